//! A map made ready for rays. Coordinates count samples from the map's lowest corner.

use glam::{DVec3, I64Vec3};
use map_format::{DenseMap, Iso, Materials, Shape, Word};
use rayon::prelude::*;

/// What a voxel holds, as one bit of a set.
pub(super) type Media = u8;
pub(super) const AIR: Media = 1;
pub(super) const LIQUID: Media = 2;
/// An opaque cube.
pub(super) const SOLID: Media = 4;
/// Solid with another shape, or see-through.
pub(super) const SHAPED: Media = 8;

/// A brick is 4 voxels wide, so that one bit for each fills a `u64`.
pub(super) const BRICK_SHIFT: u32 = 2;
/// The widths of the larger blocks that a ray can skip, as powers of two.
const SKIP_SHIFTS: [u32; 3] = [3, 4, 6];
/// For each axis, the bits of a brick's lowest layer across it, and the shift to the next layer.
const LAYERS: [(u64, u32); 3] =
    [(0xFFFF, 16), (0x000F_000F_000F_000F, 4), (0x1111_1111_1111_1111, 1)];

/// One value for each cube of `1 << shift` voxels.
pub(super) struct Blocks<T> {
    shift: u32,
    pub(super) shape: I64Vec3,
    pub(super) values: Vec<T>,
}

impl<T: Copy + Default> Blocks<T> {
    pub(super) fn new(voxels: I64Vec3, shift: u32) -> Self {
        let shape = ((voxels - 1) >> shift) + 1;
        Self { shift, shape, values: vec![T::default(); shape.element_product() as usize] }
    }

    #[inline]
    fn index(&self, voxel: I64Vec3) -> usize {
        index(voxel >> self.shift, self.shape)
    }

    /// The lowest voxel of each block, with the block's value.
    pub(super) fn iter(&self) -> impl Iterator<Item = (I64Vec3, T)> + '_ {
        let I64Vec3 { y, z, .. } = self.shape;
        let mut next = I64Vec3::ZERO;
        self.values.iter().map(move |&value| {
            let at = next;
            next = match (at.z + 1 < z, at.y + 1 < y) {
                (true, _) => at + I64Vec3::Z,
                (false, true) => I64Vec3::new(at.x, at.y + 1, 0),
                (false, false) => I64Vec3::new(at.x + 1, 0, 0),
            };
            (at << self.shift, value)
        })
    }
}

#[inline]
pub(super) fn index(at: I64Vec3, shape: I64Vec3) -> usize {
    ((at.x * shape.y + at.y) * shape.z + at.z) as usize
}

/// One bit for each voxel of a brick.
#[derive(Clone, Copy, Default)]
pub(super) struct Brick {
    pub(super) solid: u64,
    liquid: u64,
    shaped: u64,
}

impl Brick {
    /// The voxels that hold one of these media.
    #[inline]
    pub(super) fn holding(&self, media: Media) -> u64 {
        let air = !(self.solid | self.liquid | self.shaped);
        let pick = |medium: Media, bits: u64| if media & medium == 0 { 0 } else { bits };
        pick(AIR, air)
            | pick(LIQUID, self.liquid)
            | pick(SOLID, self.solid)
            | pick(SHAPED, self.shaped)
    }

    /// Adds up to four voxels along Z, the first of which has the bit `first`.
    #[inline]
    fn add(&mut self, first: u64, words: &[Word], iso: Iso, shapes: &[Option<&Shape>]) {
        for (z, word) in words.iter().enumerate() {
            let is_solid = word.is_solid(iso);
            let is_shaped =
                shapes.get(usize::from(word.material().id())).is_some_and(Option::is_some);
            self.solid |= (first << z) * u64::from(is_solid & !is_shaped);
            self.shaped |= (first << z) * u64::from(is_solid & is_shaped);
            self.liquid |= (first << z) * u64::from(word.is_liquid(iso));
        }
    }
}

#[inline]
pub(super) fn bit(at: I64Vec3) -> u64 {
    1 << ((at.x & 3) << 4 | (at.y & 3) << 2 | at.z & 3)
}

pub(super) struct Scene<'a> {
    pub(super) map: &'a DenseMap,
    pub(super) shape: I64Vec3,
    pub(super) bricks: Blocks<Brick>,
    /// By material id, the shapes that are not opaque cubes.
    shapes: Vec<Option<&'a Shape>>,
    /// The media in each block, finest first.
    skips: [Blocks<Media>; SKIP_SHIFTS.len()],
}

impl<'a> Scene<'a> {
    pub(super) fn new(map: &'a DenseMap, materials: &'a Materials, iso: Iso) -> Self {
        // A coarse sample stands for many voxels, so it is a cube.
        let shapes = if map.region().lod().level() == 0 { shapes(materials) } else { Vec::new() };
        let shape = map.region().shape().as_i64vec3();
        let mut bricks = Blocks::<Brick>::new(shape, BRICK_SHIFT);
        let (slab, across) = ((bricks.shape.y * bricks.shape.z) as usize, bricks.shape.z as usize);
        let words = map.words().par_chunks(((shape.y * shape.z) as usize) << BRICK_SHIFT);
        bricks.values.par_chunks_mut(slab).zip(words).for_each(|(bricks, words)| {
            for (i, row) in (0..).zip(words.chunks(shape.z as usize)) {
                // Most rows are all air. This way to find that out has no branch for each word.
                if (row.iter().fold(0, |all, word| all | word.bits()) as u8) < iso.level() {
                    continue;
                }
                let (x, y) = (i / shape.y, i % shape.y);
                let first = bit(I64Vec3::new(x, y, 0));
                let bricks = &mut bricks[(y >> BRICK_SHIFT) as usize * across..];
                for (brick, words) in bricks.iter_mut().zip(row.chunks(1 << BRICK_SHIFT)) {
                    match *words {
                        [a, b, c, d] if (a == b) & (a == c) & (a == d) => {
                            brick.add(first * 0b1111, &[a], iso, &shapes)
                        }
                        _ => brick.add(first, words, iso, &shapes),
                    }
                }
            }
        });
        let mut skips = SKIP_SHIFTS.map(|shift| Blocks::new(shape, shift));
        for (at, brick) in bricks.iter() {
            let present = |medium: Media| if brick.holding(medium) == 0 { 0 } else { medium };
            let media = present(AIR) | present(LIQUID) | present(SOLID) | present(SHAPED);
            for blocks in &mut skips {
                let index = blocks.index(at);
                blocks.values[index] |= media;
            }
        }
        Self { map, shape, bricks, shapes, skips }
    }

    /// Small boxes, each as its lowest corner and its end, that cover all but the air tightly.
    pub(super) fn content(&self) -> impl Iterator<Item = [I64Vec3; 2]> + '_ {
        self.bricks.iter().filter_map(|(at, brick)| {
            let filled = Some(brick.holding(!AIR)).filter(|&bits| bits != 0)?;
            let mut corners = [at; 2];
            for (axis, (layer, shift)) in LAYERS.into_iter().enumerate() {
                let used = (0..4).filter(|&i| filled & layer << (i as u32 * shift) != 0);
                corners[0][axis] += used.clone().min()?;
                corners[1][axis] += used.max()? + 1;
            }
            Some(corners)
        })
    }

    /// Visits each voxel of `media` that a ray of this direction can enter from a voxel of none of them.
    pub(super) fn for_each_exposed(
        &self,
        direction: DVec3,
        media: Media,
        mut visit: impl FnMut(I64Vec3),
    ) {
        for (at, brick) in self.bricks.iter() {
            let own = brick.holding(media);
            if own == 0 {
                continue;
            }
            let mut covered = u64::MAX;
            for (axis, (lowest, shift)) in LAYERS.into_iter().enumerate() {
                let is_ahead = direction[axis] > 0.0;
                let before =
                    at + I64Vec3::AXES[axis] * if is_ahead { -1 } else { 1 << BRICK_SHIFT };
                let other =
                    if self.contains(before) { self.brick(before).holding(media) } else { 0 };
                // Each voxel gets the bit of the one before it, which for one layer lies in the other brick.
                covered &= match is_ahead {
                    true => own << shift & !lowest | other >> (3 * shift) & lowest,
                    false => (own & !lowest) >> shift | (other & lowest) << (3 * shift),
                };
            }
            let mut exposed = own & !covered;
            while exposed != 0 {
                let index = i64::from(exposed.trailing_zeros());
                visit(at + I64Vec3::new(index >> 4, index >> 2 & 3, index & 3));
                exposed &= exposed - 1;
            }
        }
    }

    /// The brick of a voxel in the map.
    #[inline]
    pub(super) fn brick(&self, at: I64Vec3) -> &Brick {
        &self.bricks.values[index(at >> BRICK_SHIFT, self.bricks.shape)]
    }

    /// The width, as a power of two, of the largest block around a voxel that holds none of `media`.
    /// The voxel's brick must hold none.
    #[inline]
    pub(super) fn clear_shift(&self, at: I64Vec3, media: Media) -> u32 {
        let is_clear = |blocks: &&Blocks<Media>| blocks.values[blocks.index(at)] & media == 0;
        self.skips.iter().take_while(is_clear).last().map_or(BRICK_SHIFT, |blocks| blocks.shift)
    }

    /// The shape of a word's material, unless it is an opaque cube.
    #[inline]
    pub(super) fn shape_of(&self, word: Word) -> Option<&'a Shape> {
        self.shapes.get(usize::from(word.material().id())).copied().flatten()
    }

    pub(super) fn shape_at(&self, at: I64Vec3) -> Option<&'a Shape> {
        self.shape_of(self.word(at))
    }

    #[inline]
    pub(super) fn is_solid(&self, at: I64Vec3) -> bool {
        self.contains(at) && self.brick(at).solid & bit(at) != 0
    }

    #[inline]
    pub(super) fn contains(&self, at: I64Vec3) -> bool {
        (at.x | at.y | at.z) >= 0 && at.cmplt(self.shape).all()
    }

    /// The word of the map's nearest sample.
    #[inline]
    pub(super) fn word(&self, at: I64Vec3) -> Word {
        self.map.words()[index(at.max(I64Vec3::ZERO).min(self.shape - 1), self.shape)]
    }

    /// Outside the map is air.
    #[inline]
    pub(super) fn medium(&self, at: I64Vec3) -> Media {
        if !self.contains(at) {
            return AIR;
        }
        let brick = self.brick(at);
        let has = |bits: u64, medium: Media| Media::from(bits & bit(at) != 0) * medium;
        (has(brick.solid, SOLID) | has(brick.liquid, LIQUID) | has(brick.shaped, SHAPED)).max(AIR)
    }
}

/// By material id, the shapes that are not opaque cubes. It ends with the last of them.
fn shapes(materials: &Materials) -> Vec<Option<&Shape>> {
    let mut shapes = Vec::new();
    // Of several names for one id, the first counts.
    let rows = materials.iter().filter_map(|row| materials.get(row.id()));
    for row in rows.filter(|row| !row.shape().is_opaque_cube()) {
        let id = usize::from(row.id().id());
        shapes.resize(shapes.len().max(id + 1), None);
        shapes[id] = Some(row.shape());
    }
    shapes
}
