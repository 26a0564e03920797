//! Integer gradient noise in the XZ plane. Shared by the voxstamp crates; not a stable interface.

use crate::Hash;

/// The noise's usual amplitude. Its standard deviation is about 0.37 of this, and it stays within twice it.
pub const NOISE_ONE: i32 = 4096;
/// The multipliers that hash a lattice corner.
pub const NOISE_PRIMES: [u32; 4] = [0x8DA6_B343, 0xD816_3841, 0x7FEB_352D, 0x846C_A68B];

crate::wgsl_struct! {
    /// One layer of noise. Its lattice is turned, so that no feature follows the world's axes.
    pub struct Octave {
        /// The lattice's cosine, in 2⁻¹⁶ cells a voxel.
        pub along: u32,
        /// The lattice's sine, in the same unit.
        pub across: u32,
        /// Shifts the lattice: 16 bits for each axis.
        pub shift: u32,
        /// Picks the gradients.
        pub seed: u32,
    }
}

impl Octave {
    /// An octave whose lattice cell is about `wavelength` voxels wide, from 1 to 16,384.
    pub fn new(hash: Hash, wavelength: u32) -> Self {
        // Pythagorean triples give exact turns without trigonometry.
        const TURNS: [[u32; 3]; 4] = [[4, 3, 5], [12, 5, 13], [8, 15, 17], [7, 24, 25]];
        let [cos, sin, length] = TURNS[hash.draw(0) as usize % TURNS.len()];
        let step = |side: u32| ((side << 17) / (length * wavelength.clamp(1, 1 << 14))).div_ceil(2);
        // An odd step repeats only after 2³² voxels.
        Self { along: step(cos) | 1, across: step(sin), shift: hash.draw(1), seed: hash.draw(2) }
    }
}

/// The octave's value at a column. The arithmetic wraps, so it is as good at 2³⁰ as at 0.
#[inline(always)]
pub fn noise(octave: Octave, x: i32, z: i32) -> i32 {
    let Octave { along, across, shift, seed } = octave;
    let (x, z) = (x as u32, z as u32);
    let u = x.wrapping_mul(along).wrapping_add(z.wrapping_mul(across)).wrapping_add(shift & 0xFFFF);
    let v = z.wrapping_mul(along).wrapping_sub(x.wrapping_mul(across)).wrapping_add(shift >> 16);
    let [pu, pv, p0, p1] = NOISE_PRIMES;
    let line = |t: u32, prime: u32| (t >> 16).wrapping_mul(prime);
    let (u0, u1) = (line(u, pu) ^ seed, line(u.wrapping_add(0x1_0000), pu) ^ seed);
    let (v0, v1) = (line(v, pv), line(v.wrapping_add(0x1_0000), pv));
    let (fu, fv) = ((u >> 4 & 0xFFF) as i32, (v >> 4 & 0xFFF) as i32);
    let corner = |key: u32, du: i32, dv: i32| {
        let h = key.wrapping_mul(p0);
        let h = (h ^ h >> 15).wrapping_mul(p1) as i32;
        ((h >> 24) * du + (h << 8 >> 24) * dv) >> 3
    };
    let fade = |f: i32| (((f * f) >> 12) * (3 * 4096 - 2 * f)) >> 12;
    let lerp = |a: i32, b: i32, t: i32| a + (((b - a) * t) >> 12);
    let near = lerp(corner(u0 ^ v0, fu, fv), corner(u1 ^ v0, fu - 4096, fv), fade(fu));
    let far = lerp(corner(u0 ^ v1, fu, fv - 4096), corner(u1 ^ v1, fu - 4096, fv - 4096), fade(fu));
    lerp(near, far, fade(fv)) >> 3
}
