//! Gradient noise in integers. Its twin is `shaders/noise.wgsl`.
//!
//! An octave lies on a lattice of triangles, or of tetrahedra, that is turned by a random angle. Each corner
//! has a random slope and also a random height: with slopes alone, noise is zero at every corner, and
//! ridges and coasts would all run through them. Lattice coordinates wrap, so the noise is the same at
//! 2³⁰ as at 0.

mod kinds;
mod octave;
mod space;

use map_format::Hash;

pub(crate) use self::{
    kinds::{Kind, ridge, spread},
    octave::{CORNERS, EDGE, Octave, PRIMES},
    space::Noise3,
};
use crate::Problem;

pub(crate) const MAX_WAVELENGTH: u32 = 1 << 16;
pub(crate) const MAX_OCTAVES: u32 = 16;
/// The octaves of a whole terrain. They all fit the GPU's parameters.
const MAX_ALL_OCTAVES: usize = 88;
const MAX_ALL_OCTAVES3: usize = 16;

/// One call of a noise over the plane.
#[derive(Clone, Debug)]
pub(crate) struct Noise {
    pub(crate) kind: Kind,
    /// In whole voxels.
    pub(crate) wavelength: u32,
    pub(crate) octaves: Vec<Octave>,
}

impl Noise {
    /// `wavelength` is a fine length.
    pub(crate) fn new(kind: Kind, hash: Hash, wavelength: u32, octaves: u32) -> Self {
        let octaves =
            halvings(hash, wavelength, octaves).map(|(hash, fine)| Octave::new(hash, fine));
        Self { kind, wavelength: wavelength >> 8, octaves: octaves.collect() }
    }

    /// The value at a column that is moved by two numbers.
    pub(crate) fn value(&self, at: [i32; 2], by: [i32; 2]) -> i32 {
        self.kind.value(&self.octaves, at, by)
    }
}

/// The seed and the fine wavelength of each octave. Those finer than a voxel are left out.
fn halvings(hash: Hash, wavelength: u32, octaves: u32) -> impl Iterator<Item = (Hash, u32)> {
    (0..octaves)
        .map(move |index| (hash.with(index), wavelength >> index))
        .filter(|octave| octave.1 >= 256)
}

/// The bits of a lattice coordinate that lie within a cell. A voxel's step then has at least 8 bits, so
/// rounding it hardly bends the lattice, and an octave repeats only after millions of its voxels or
/// 65,536 of its cells.
fn cell_bits(fine_wavelength: u32) -> u32 {
    (fine_wavelength.ilog2() + 1).max(16)
}

/// A quotient, rounded to the nearest, as a step of a coordinate that wraps.
fn step(above: i128, below: i128) -> u32 {
    (2 * above + below).div_euclid(2 * below) as u32
}

pub(crate) fn check_cost(noises: &[Noise], noises3: &[Noise3]) -> Result<(), Problem> {
    let cure = "use fewer octaves, and a field for what is repeated";
    let count = noises.iter().map(|noise| noise.octaves.len()).sum();
    Problem::within(count, MAX_ALL_OCTAVES, "octaves in a terrain", cure)?;
    let count = noises3.iter().map(|noise| noise.octaves.len()).sum();
    Problem::within(count, MAX_ALL_OCTAVES3, "octaves of `noise3` in a terrain", cure)
}
