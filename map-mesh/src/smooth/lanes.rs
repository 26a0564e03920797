//! The vertices of eight cells at once. It is the twin of `cell.rs`, and rounds as that does.

use fearless_simd::{Level, f32x8, i32x8, prelude::*, u16x16, u32x8};
use map_format::{Lod, Material, Word, dispatch};

use super::{FIRST_VERTEX, GRAIN, Net, SHARP, UNSEEN, cell::UPPER_FIRST, deciding_level};
use crate::{Mesh, looks::Kind, mask::Rows};

const LANES: usize = 8;
/// The cells that are read before any is worked on, so that their loads overlap.
const BATCH: usize = 4 * LANES;

/// Some cells, with a list for each of their parts.
struct Batch {
    /// For each of a cell's four rows along z, its two words.
    pairs: [[[Word; 2]; BATCH]; 4],
    /// The corner on each axis of the tile.
    corners: [[i32; BATCH]; 3],
    slots: [usize; BATCH],
    len: usize,
}

/// The vertices of [`LANES`] cells.
struct Vertices {
    positions: [[f32; LANES]; 3],
    normals: [[f32; LANES]; 3],
    materials: [i32; LANES],
    /// The table's entry for each, with [`FIRST_VERTEX`] for any vertex.
    entries: [i32; LANES],
}

impl Net<'_> {
    /// Fills the table for these corners. It leaves out those on a seam and those without a normal, since
    /// they take something from the first face that needs them.
    pub(super) fn relax_all(
        &self,
        level: Level,
        corners: &Rows,
        table: &mut [u32],
        mesh: &mut Mesh,
    ) {
        let mut count = mesh.positions.len();
        // Each cell writes a vertex, and only then is it known whether to keep it.
        mesh.set_vertex_count(count + corners.count());
        let (tile, mut corners) = (self.tile, corners.samples());
        let mut batch = Batch {
            pairs: [[[Word::AIR; 2]; BATCH]; 4],
            corners: [[0; BATCH]; 3],
            slots: [0; BATCH],
            len: BATCH,
        };
        let (padded, has_seam) = (tile.padded, tile.padded.has_coarser_neighbour());
        while batch.len == BATCH {
            let mut len = 0;
            while len < BATCH
                && let Some(corner @ [x, y, z]) = corners.next()
            {
                if has_seam
                    && deciding_level(padded, self.in_chunk(corner)).0.lod != padded.own().lod
                {
                    continue;
                }
                for (row, pairs) in batch.pairs.iter_mut().enumerate() {
                    pairs[len] = tile.pair([x - 1 + row / 2, y - 1 + row % 2, z - 1]);
                }
                (0..3).for_each(|axis| batch.corners[axis][len] = corner[axis] as i32);
                batch.slots[len] = self.slot(corner);
                len += 1;
            }
            batch.len = len;
            if tile.classes.may_be_special {
                for word in batch.pairs.as_flattened_mut().as_flattened_mut() {
                    let is_opaque = self.looks.kind(word.material()) == Kind::Opaque;
                    *word = if is_opaque { *word } else { Word::AIR };
                }
            }
            count = dispatch!(level, simd => self.relax_batch(simd, &batch, count, table, mesh));
        }
        mesh.set_vertex_count(count);
    }

    /// Writes vertices from the index `count` on, and gives the new count.
    #[inline(always)]
    fn relax_batch<S: Simd>(
        &self,
        simd: S,
        batch: &Batch,
        mut count: usize,
        table: &mut [u32],
        mesh: &mut Mesh,
    ) -> usize {
        let positions = &mut mesh.positions[..];
        let normals = &mut mesh.normals[..positions.len()];
        let materials = &mut mesh.materials[..positions.len()];
        for first in (0..batch.len).step_by(LANES) {
            let made = self.vertices(simd, batch, first);
            let slots = &batch.slots[first..batch.len];
            for (lane, &slot) in (0..LANES).zip(slots) {
                let of = |[x, y, z]: &[[f32; LANES]; 3]| [x[lane], y[lane], z[lane]];
                (positions[count], normals[count]) = (of(&made.positions), of(&made.normals));
                materials[count] = Material::from_bits(made.materials[lane] as u32);
                let entry = made.entries[lane] as u32;
                let is_vertex = u32::from(entry == FIRST_VERTEX);
                table[slot] = entry + is_vertex * count as u32;
                count += is_vertex as usize;
            }
        }
        count
    }

    #[inline(always)]
    fn vertices<S: Simd>(&self, simd: S, batch: &Batch, first: usize) -> Vertices {
        let (zero, none) = (i32x8::splat(simd, 0), f32x8::splat(simd, 0.0));
        let level = i32::from(self.iso.level());
        let (mut words, mut heights) = ([zero; 8], [none; 8]);
        for (row, pairs) in batch.pairs.iter().enumerate() {
            let pairs: &[i32] = bytemuck::cast_slice(&pairs[first..][..LANES]);
            let (low, high) = pairs.split_at(LANES);
            (words[2 * row], words[2 * row + 1]) =
                i32x8::from_slice(simd, low).deinterleave(i32x8::from_slice(simd, high));
        }
        // The least key is the emptiest solid sample's. Floats have a quick minimum at every level.
        let mut least = none + f32::MAX;
        for (rank, number) in (0..).zip(UPPER_FIRST) {
            let amount = solid(words[number]);
            heights[number] = (amount - level).to_float::<f32x8<S>>() + 0.5;
            let key = ((amount + 256) << 18) | (rank << 15) | ((words[number] >> 16) & 0x7FFF);
            least = least.min(amount.simd_lt(level).select(least, key.bitcast()));
        }
        let least: i32x8<S> = least.bitcast();

        let within = crossing(&heights);
        let rises = [
            rise(&heights, [0, 1, 2, 3], 4, within[1], within[2]),
            rise(&heights, [0, 1, 4, 5], 2, within[0], within[2]),
            rise(&heights, [0, 2, 4, 6], 1, within[0], within[1]),
        ];
        let square = rises[0] * rises[0] + rises[1] * rises[1] + rises[2] * rises[2];
        let scale = (none - 1.0) / square.sqrt();
        let mut entries =
            square.simd_gt(0.0).select(zero + FIRST_VERTEX as i32, zero + UNSEEN as i32);
        if self.tile.padded.own().lod == Lod::FULL {
            let is_blocky = (least >> 18).simd_eq(256 + i32::from(u8::MAX));
            entries = is_blocky.select(zero + SHARP as i32, entries);
        }
        let mut made = Vertices {
            positions: [[0.0; LANES]; 3],
            normals: [[0.0; LANES]; 3],
            materials: (least & 0x7FFF).to_array(),
            entries: entries.to_array(),
        };
        for axis in 0..3 {
            let grains = (within[axis] * GRAIN + 0.5).to_int::<i32x8<S>>().to_float::<f32x8<S>>();
            let corner = i32x8::from_slice(simd, &batch.corners[axis][first..][..LANES]);
            let cell = (corner + (self.tile.offset[axis] as i32 - 2)).to_float::<f32x8<S>>();
            made.positions[axis] = ((cell + grains / GRAIN) * self.tile.step() + 0.5).to_array();
            made.normals[axis] = (rises[axis] * scale).to_array();
        }
        made
    }
}

/// The twin of [`Word::solid`]. Its product fits the low half of a lane, where multiplying is quick.
#[inline(always)]
fn solid<S: Simd>(words: i32x8<S>) -> i32x8<S> {
    let [density, viscosity]: [u16x16<S>; 2] =
        [(words & 0xFF).bitcast(), ((words >> 8) & 0xFF).bitcast()];
    let product = (density * viscosity).bitcast::<u32x8<S>>() + 128;
    ((product + (product >> 8)) >> 8).cast_signed()
}

/// The twin of `Cell::crossing`, for cells that the surface crosses.
#[inline(always)]
fn crossing<S: Simd>(heights: &[f32x8<S>; 8]) -> [f32x8<S>; 3] {
    let x = edges(heights, [0, 1, 2, 3], 4);
    let y = edges(heights, [0, 1, 4, 5], 2);
    let z = edges(heights, [0, 2, 4, 6], 1);
    let count = x.count + y.count + z.count;
    [
        (x.along + y.lower + z.lower) / count,
        (x.lower + y.along + z.higher) / count,
        (x.higher + y.higher + z.along) / count,
    ]
}

/// Sums over the points at which the surface crosses the four edges along one axis.
struct Edges<S: Simd> {
    count: f32x8<S>,
    /// Their places along the edges, and on the lower and the higher of the other two axes.
    along: f32x8<S>,
    lower: f32x8<S>,
    higher: f32x8<S>,
}

#[inline(always)]
fn edges<S: Simd>(heights: &[f32x8<S>; 8], starts: [usize; 4], stride: usize) -> Edges<S> {
    let none = f32x8::splat(heights[0].simd, 0.0);
    let (mut ones, mut along) = ([none; 4], [none; 4]);
    for (edge, start) in starts.into_iter().enumerate() {
        let (from, to) = (heights[start], heights[start + stride]);
        let is_crossed = (from * to).simd_lt(0.0);
        ones[edge] = is_crossed.select(none + 1.0, none);
        along[edge] = is_crossed.select(from / (from - to), none);
    }
    Edges {
        count: (ones[0] + ones[1]) + (ones[2] + ones[3]),
        along: (along[0] + along[1]) + (along[2] + along[3]),
        lower: ones[2] + ones[3],
        higher: ones[1] + ones[3],
    }
}

/// One axis of `Cell::gradient`.
#[inline(always)]
fn rise<S: Simd>(
    heights: &[f32x8<S>; 8],
    [a, b, c, d]: [usize; 4],
    stride: usize,
    u: f32x8<S>,
    v: f32x8<S>,
) -> f32x8<S> {
    let (a, b) = (heights[a + stride] - heights[a], heights[b + stride] - heights[b]);
    let (c, d) = (heights[c + stride] - heights[c], heights[d + stride] - heights[d]);
    (a + (b - a) * v) * (f32x8::splat(u.simd, 1.0) - u) + (c + (d - c) * v) * u
}
