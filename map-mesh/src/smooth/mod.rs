//! Surface nets: the faces of the cubes, with each corner moved onto the surface.
//!
//! A corner lies between eight samples, its *cell*. It moves to the mean of the points at which the surface
//! crosses the cell's edges. The cubes' faces close without a gap, so these do too, if every chunk moves a
//! shared corner to the same place. A corner that touches a coarser chunk therefore joins the corner of that
//! level whose cell it lies in, and takes its place from that level's samples.

mod cell;
mod lanes;

use std::hint::select_unpredictable;

use fearless_simd::Level;
use glam::{IVec3, UVec3, Vec3};
use map_format::{Iso, Lod};

use self::cell::{Cell, offset_of};
use crate::{
    Mesh, Padded,
    looks::Looks,
    mask::{At, Mask, Rows},
    mesh::CUTS,
    occlusion::Occlusion,
    padded::Samples,
    side::{Side, for_each_side},
    tile::Tile,
};

/// Places are multiples of this share of a step. Sums of them are then exact, whichever chunk's origin they
/// are counted from.
const GRAIN: f32 = 256.0;

/// Marks in the table of corners. Any other entry is a vertex's index plus [`FIRST_VERTEX`].
const UNSEEN: u32 = 0;
const SHARP: u32 = 1;
const FIRST_VERTEX: u32 = 2;

/// Draws the surface of one tile.
pub(crate) struct Net<'a> {
    tile: &'a Tile<'a>,
    looks: &'a Looks,
    iso: Iso,
    /// The cubes that give sharp corners their occlusion.
    shading: Option<&'a Mask>,
    /// From one corner to the next in the table of corners, along x and y.
    strides: [usize; 2],
}

impl<'a> Net<'a> {
    pub(crate) fn new(
        tile: &'a Tile,
        looks: &'a Looks,
        iso: Iso,
        shading: Option<&'a Mask>,
    ) -> Self {
        let [_, height, length] = tile.shape.map(|side| side + 2);
        Self { tile, looks, iso, shading, strides: [height * length, length] }
    }

    /// With a SIMD `level`, most vertices are made ahead of the faces. A face makes those that it still lacks.
    pub(crate) fn draw(&self, level: Option<Level>, opaque: &Mask, mesh: &mut Mesh) {
        let mut sides: [Rows; 6] = Default::default();
        for_each_side!(side => {
            self.tile.faces(side, opaque, opaque, &mut sides[side.number()]);
        });
        if sides.iter().all(Rows::is_empty) {
            return;
        }
        // What is known of the lowest corner of each sample's cube.
        let mut table = vec![UNSEEN; (self.tile.shape[0] + 2) * self.strides[0]];
        if let Some(level) = level {
            self.relax_all(level, &corners_of(&sides), &mut table, mesh);
        }
        for_each_side!(side => {
            let faces = &sides[side.number()];
            mesh.indices.reserve(6 * faces.count());
            for at in faces.samples() {
                self.face(side, at, &mut table, mesh);
            }
        });
    }

    /// Where a corner lies in the table.
    #[inline(always)]
    fn slot(&self, [x, y, z]: At) -> usize {
        x * self.strides[0] + y * self.strides[1] + z
    }

    /// A corner of the tile, as one of the chunk.
    #[inline(always)]
    fn in_chunk(&self, [x, y, z]: At) -> UVec3 {
        self.tile.offset + UVec3::new(x as u32, y as u32, z as u32) - 1
    }

    #[inline(always)]
    fn face(&self, side: Side, at: At, table: &mut [u32], mesh: &mut Mesh) {
        let mut quad = [0; 4];
        for (i, entry) in quad.iter_mut().enumerate() {
            *entry = table[self.slot(side.corner(at, i))];
        }
        if quad[0].min(quad[1]).min(quad[2]).min(quad[3]) < FIRST_VERTEX {
            let occlusion = self.shading.map(|opaque| Occlusion::of(opaque, side, at));
            let occlusion = occlusion.unwrap_or_default().corners(side);
            for (i, entry) in quad.iter_mut().enumerate() {
                let corner = side.corner(at, i);
                if *entry == UNSEEN {
                    *entry = self.relax(side, at, corner, mesh);
                    table[self.slot(corner)] = *entry;
                }
                if *entry == SHARP {
                    *entry = FIRST_VERTEX + self.sharp(side, at, corner, occlusion[i], mesh);
                }
            }
        }
        let [a, b, c, d] = quad;
        cut(side, [a - FIRST_VERTEX, b - FIRST_VERTEX, c - FIRST_VERTEX, d - FIRST_VERTEX], mesh);
    }

    /// A vertex for one face alone, at a corner that stays where it is.
    #[inline(always)]
    fn sharp(&self, side: Side, at: At, [x, y, z]: At, occlusion: u8, mesh: &mut Mesh) -> u32 {
        let (tile, corner) = (self.tile, IVec3::new(x as i32, y as i32, z as i32));
        let position = tile.origin() + corner.as_vec3() * tile.step();
        mesh.push_vertex(position.into(), side.normal(), tile.word(at).material(), occlusion)
    }

    /// The table's entry for a corner of the face of `at`.
    #[inline(never)]
    fn relax(&self, side: Side, at: At, corner: At, mesh: &mut Mesh) -> u32 {
        let padded = self.tile.padded;
        let (samples, corner) = deciding_level(padded, self.in_chunk(corner));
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
        FIRST_VERTEX + mesh.push_vertex(position.into(), normal, material, 0)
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
        if outward == IVec3::ZERO {
            return (samples, corner);
        }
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

/// The corners of the faces on each side.
fn corners_of(sides: &[Rows; 6]) -> Rows {
    let (mut mask, mut corners) = (Mask::new(), Rows::default());
    for_each_side!(side => {
        let outward = usize::from(side.positive);
        for (x, y, bits) in sides[side.number()].iter() {
            match side.axis {
                0 => (y..y + 2).for_each(|y| mask.insert(x + outward, y, bits | bits << 1)),
                1 => (x..x + 2).for_each(|x| mask.insert(x, y + outward, bits | bits << 1)),
                _ => (0..4).for_each(|i| mask.insert(x + i / 2, y + i % 2, bits << outward)),
            }
        }
    });
    mask.list(&mut corners);
    corners
}

/// Adds the triangles of a face, cut along its shorter diagonal.
#[inline(always)]
fn cut(side: Side, quad: [u32; 4], mesh: &mut Mesh) {
    let place = |i: usize| Vec3::from(mesh.positions[quad[i] as usize]);
    let places = [place(0), place(1), place(2), place(3)];
    let is_first = places[0].distance_squared(places[2]) <= places[1].distance_squared(places[3]);
    // The first edge runs along one tangent, and the second along the other.
    let [u, v] = side.tangents();
    let (along, across) = if side.corners()[1] == [1, 0] { (u, v) } else { (v, u) };
    let is_before = |axis: usize, [a, b]: [usize; 2], [c, d]: [usize; 2]| {
        let [a, b, c, d] = [places[a][axis], places[b][axis], places[c][axis], places[d][axis]];
        (if a > b { a } else { b }) < (if c < d { c } else { d })
    };
    if is_before(along, [0, 3], [1, 2]) && is_before(across, [0, 1], [2, 3]) {
        // No two corners are in the same place, as is nearly always so.
        let corner = |i: usize| select_unpredictable(is_first, quad[i], quad[(i + 1) % 4]);
        let [a, b, c, d] = [corner(0), corner(1), corner(2), corner(3)];
        mesh.indices.extend_from_slice(&[a, b, c, a, c, d]);
    } else {
        cut_with_care(quad, is_first, mesh);
    }
}

/// Corners that joined on a seam leave triangles with no area, which this leaves out.
#[inline(never)]
fn cut_with_care(quad: [u32; 4], is_first: bool, mesh: &mut Mesh) {
    for triangle in CUTS[usize::from(!is_first)].as_chunks::<3>().0 {
        let triangle = triangle.map(|corner| quad[corner as usize]);
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        if a != b && b != c && c != a {
            mesh.indices.extend_from_slice(&triangle);
        }
    }
}
