//! Surface nets: the faces of the cubes, with each corner moved onto the surface.
//!
//! A corner lies between eight samples, its *cell*. It moves to the mean of the points at which the surface
//! crosses the cell's edges. The cubes' faces close without a gap, so these do too, if every chunk moves a
//! shared corner to the same place. A corner that touches a coarser chunk therefore joins the corner of that
//! level whose cell it lies in, and takes its place from that level's samples.

use glam::{IVec3, UVec3, Vec3, Vec3Swizzles, Vec4};
use map_format::{Iso, Lod, Material, Word};

use crate::{
    Mesh, Padded,
    looks::{Kind, Looks},
    padded::Samples,
    tile::{At, PADDED, Side, Tile, for_each_side, ones},
};

/// Places are multiples of this share of a step. Sums of them are then exact, whichever chunk's origin they
/// are counted from.
const GRAIN: f32 = 256.0;

/// Marks in the table of corners. Any other entry is a vertex's index plus [`FIRST_VERTEX`].
const UNSEEN: u32 = 0;
const SHARP: u32 = 1;
const FIRST_VERTEX: u32 = 2;

/// Draws the surface of a tile's opaque samples.
pub(crate) fn draw(tile: &Tile, looks: &Looks, iso: Iso, occlusion: bool, mesh: &mut Mesh) {
    let mut net = Net { tile, looks, iso, occlusion, mesh, corners: Vec::new() };
    for_each_side!(side => {
        tile.faces(side, &tile.opaque, &tile.opaque, |x, y, bits| {
            for z in ones(bits) {
                net.face(side, [x, y, z]);
            }
        });
    });
}

struct Net<'a> {
    tile: &'a Tile<'a>,
    looks: &'a Looks,
    iso: Iso,
    occlusion: bool,
    mesh: &'a mut Mesh,
    /// What is known of the lowest corner of each sample's cube.
    corners: Vec<u32>,
}

impl Net<'_> {
    #[inline(always)]
    fn face(&mut self, side: Side, at: At) {
        if self.corners.is_empty() {
            self.corners = vec![UNSEEN; PADDED.pow(3)];
        }
        let ([u, v], level) = (side.tangents(), at[side.axis] + usize::from(side.positive));
        let mut quad = [0; 4];
        for (i, [du, dv]) in side.corners().into_iter().enumerate() {
            let corner = side.point(level, at[u] + du, at[v] + dv);
            let slot = (corner[0] * PADDED + corner[1]) * PADDED + corner[2];
            if self.corners[slot] == UNSEEN {
                self.corners[slot] = self.relax(side, at, corner);
            }
            quad[i] = match self.corners[slot] {
                SHARP => self.sharp(side, at, corner, i),
                entry => entry - FIRST_VERTEX,
            };
        }

        let place = |i: usize| Vec3::from(self.mesh.positions[quad[i] as usize]);
        let places = [place(0), place(1), place(2), place(3)];
        let shorter =
            places[0].distance_squared(places[2]) <= places[1].distance_squared(places[3]);
        for [a, b, c] in if shorter { [[0, 1, 2], [0, 2, 3]] } else { [[1, 2, 3], [1, 3, 0]] } {
            // Corners that joined on a seam leave triangles with no area.
            if places[a] != places[b] && places[b] != places[c] && places[c] != places[a] {
                self.mesh.indices.extend_from_slice(&[quad[a], quad[b], quad[c]]);
            }
        }
    }

    /// A vertex for one face alone, at a corner that stays where it is.
    fn sharp(&mut self, side: Side, at: At, corner: At, which: usize) -> u32 {
        let tile = self.tile;
        let position = tile.origin() + Vec3::from(corner.map(|i| i as f32)) * tile.step();
        let occlusion = if self.occlusion { tile.occlusion(side, at)[which] } else { 0 };
        self.mesh.push_vertex(position.into(), side.normal(), tile.word(at).material(), occlusion)
    }

    /// The table's entry for a corner of the face of `at`.
    fn relax(&mut self, side: Side, at: At, corner: At) -> u32 {
        let padded = self.tile.padded;
        let corner = self.tile.offset + UVec3::from(corner.map(|i| i as u32)) - 1;
        let (samples, corner) = deciding_level(padded, corner);
        let cell = Cell::read(samples, corner, self.looks);
        if samples.lod == Lod::FULL && cell.is_blocky(self.iso) {
            return SHARP;
        }
        let within = cell.crossing(self.iso);
        let normal = (-cell.gradient(within)).try_normalize().map_or(side.normal(), Vec3::into);
        let material = cell.material(self.iso).unwrap_or_else(|| self.tile.word(at).material());
        // A sample stands for the middle of its voxel at every level, which keeps the levels in line.
        let within = (within * GRAIN + 0.5).as_ivec3().as_vec3() / GRAIN;
        let position = (corner.as_vec3() - 1.0 + within) * samples.lod.step() as f32 + 0.5;
        FIRST_VERTEX + self.mesh.push_vertex(position.into(), normal, material, 0)
    }
}

/// The level that decides where a corner of the chunk goes, and the corner of that level that it joins.
#[inline]
fn deciding_level(padded: &Padded, mut corner: UVec3) -> (&Samples, UVec3) {
    let (mut samples, mut end) = (padded.own(), padded.region().shape());
    if !padded.has_coarser_neighbour() {
        return (samples, corner);
    }
    // Joining can carry a corner to the chunk's edge, where it touches yet more chunks.
    loop {
        let outward = IVec3::from(corner.cmpeq(end)) - IVec3::from(corner.cmpeq(UVec3::ZERO));
        let touched = (0..8).map(|i| padded.level(outward * offset_of(i).as_ivec3()));
        let coarsest = touched.fold(samples.lod, Lod::max);
        if coarsest == samples.lod {
            return (samples, corner);
        }
        let ratio = 1 << (coarsest.level() - samples.lod.level());
        [corner, end] = [corner, end].map(|at| at.map(|c| c.div_ceil(ratio)));
        samples = padded.at_level(coarsest);
    }
}

/// Where the sample with this number lies in a cell.
#[inline(always)]
fn offset_of(number: usize) -> UVec3 {
    UVec3::new(number as u32 >> 2, number as u32 >> 1 & 1, number as u32 & 1)
}

/// The eight samples around a corner.
struct Cell {
    words: [Word; 8],
    /// Their solid amounts. What is drawn in another way, such as glass, counts as air.
    amounts: [u8; 8],
}

impl Cell {
    #[inline]
    fn read(samples: &Samples, corner: UVec3, looks: &Looks) -> Self {
        let first = samples.index(corner);
        let words = std::array::from_fn(|i| samples.words[first + samples.index(offset_of(i))]);
        let amount = |word: Word| match looks.kind(word.material()) {
            Kind::Opaque => word.solid(),
            _ => 0,
        };
        Self { words, amounts: std::array::from_fn(|i| amount(words[i])) }
    }

    /// Whether every solid sample is full, as in a building. Such a corner stays sharp. The others need not
    /// be empty, since the ground's amounts fade out over the first voxels of a wall.
    #[inline]
    fn is_blocky(&self, iso: Iso) -> bool {
        self.amounts.iter().all(|&amount| amount < iso.level() || amount == u8::MAX)
    }

    /// The point of the surface, from 0 to 1 on each axis.
    #[inline]
    fn crossing(&self, iso: Iso) -> Vec3 {
        let heights = self.amounts.map(|amount| f32::from(amount) - f32::from(iso.level()) + 0.5);
        let mut count = 0.0;
        // The four edges along an axis at once, since no branch could guess which of them are crossed.
        let mut edges = |starts: [usize; 4], stride: usize| {
            let ends = |skip: usize| {
                let [a, b, c, d] = starts;
                Vec4::new(
                    heights[a + skip],
                    heights[b + skip],
                    heights[c + skip],
                    heights[d + skip],
                )
            };
            let (from, to) = (ends(0), ends(stride));
            let crossed = (from * to).cmplt(Vec4::ZERO);
            let ones = Vec4::select(crossed, Vec4::ONE, Vec4::ZERO);
            count += ones.element_sum();
            let along = Vec4::select(crossed, from / (from - to), Vec4::ZERO).element_sum();
            // The sums along the edges, and on the lower and the higher of the other two axes.
            Vec3::new(along, ones.z + ones.w, ones.y + ones.w)
        };
        let mut sum =
            edges([0, 1, 2, 3], 4) + edges([0, 1, 4, 5], 2).yxz() + edges([0, 2, 4, 6], 1).yzx();
        if count == 0.0 {
            // On a seam, the coarser samples can miss what the finer ones see. Those that come nearest to
            // the surface tell best where it is.
            let nearest = heights.iter().fold(f32::MAX, |least, height| least.min(height.abs()));
            for number in (0..8).filter(|&number| heights[number].abs() == nearest) {
                sum += offset_of(number).as_vec3();
                count += 1.0;
            }
        }
        sum / count
    }

    /// How the amounts, blended across the cell, grow at a point of it.
    #[inline]
    fn gradient(&self, at: Vec3) -> Vec3 {
        let rise = |starts: [usize; 4], stride: usize, u: f32, v: f32| {
            let [a, b, c, d] =
                starts.map(|i| f32::from(self.amounts[i + stride]) - f32::from(self.amounts[i]));
            (a + (b - a) * v) * (1.0 - u) + (c + (d - c) * v) * u
        };
        Vec3::new(
            rise([0, 1, 2, 3], 4, at.y, at.z),
            rise([0, 1, 4, 5], 2, at.x, at.z),
            rise([0, 2, 4, 6], 1, at.x, at.y),
        )
    }

    /// The material of the solid sample that lies nearest the surface: the emptiest, and among equals an
    /// upper one, so that grass shows and not the soil under it.
    #[inline]
    fn material(&self, iso: Iso) -> Option<Material> {
        let solid =
            [2, 3, 6, 7, 0, 1, 4, 5].into_iter().filter(|&i| self.amounts[i] >= iso.level());
        solid.min_by_key(|&i| self.amounts[i]).map(|i| self.words[i].material())
    }
}
