//! The WGSL twins of the place stage, and the tables that they read.

use std::collections::{BTreeMap, HashMap};

use glam::{IVec3, UVec2, UVec3};
use map_format::{
    gpu::{Declarations, hash_to_vec},
    wgsl_struct,
};
use struct_model::Facing;

use crate::{Blend, Placement, Prefab, Rules, paint, prefab::Content, resolve};

/// The layouts, `prepare`, `paint_*` and `resolve`. They read the bindings `prefabs` and `place_words`.
pub const WGSL: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/paint.wgsl"),
    include_str!("../shaders/resolve.wgsl"),
);

/// The side of a brick, which is one unit of work.
const BRICK: u32 = 4;
/// The keys in a unit of work.
pub const UNIT: u32 = BRICK * BRICK * BRICK;

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("BRICK", BRICK)
        .constant("UNIT", UNIT)
        .constant("KEY_FORCED", resolve::KEY_FORCED)
        .constant("KEY_DENSITY", resolve::KEY_DENSITY)
        .constant("KEY_MATERIAL", resolve::KEY_MATERIAL)
        .table("CHANNELS", &resolve::CHANNELS)
        .constant("DRAW_VOXELS", paint::DRAW_VOXELS)
        .constant("DRAW_SLICE", paint::DRAW_SLICE)
        .constant("DRAW_SET", paint::DRAW_SET)
        .layout::<RulesRow>()
        .layout::<PrefabRow>()
        .layout::<PlacementRow>()
        .finish()
}

wgsl_struct! {
    /// [`Rules`] for a kernel.
    pub struct RulesRow {
        /// How many keys a voxel needs: one for each maximum that is taken.
        pub channels: u32,
        iso: u32,
        water: u32,
        water_key: u32,
    }
}

impl From<Rules> for RulesRow {
    fn from(rules: Rules) -> Self {
        let channels = if rules.blend == Blend::ChannelMax { 3 } else { 1 };
        let (iso, water) = (rules.iso.level().into(), rules.water.id().into());
        Self { channels, iso, water, water_key: paint::water_key(rules) }
    }
}

wgsl_struct! {
    /// A [`Prefab`] for a kernel. Offsets point into [`Tables::words`].
    pub struct PrefabRow {
        size: IVec3,
        /// For each X of the bricks and one more, the index of the first brick.
        slabs: u32,
        /// Each is its corner at 10 bits an axis, its keys, and their odds if any voxel has a chance.
        bricks: u32,
        brick_words: u32,
        /// Each is its Y and its chance.
        slices: u32,
        slice_count: u32,
        /// Each is its material, and the offset and count of its choices.
        sets: u32,
        set_count: u32,
        /// For each `Facing`, an offset and a count of footing voxels: `x | y << 16`, then `z`.
        footings: u32,
        foundation_key: u32,
        clearance: u32,
    }
}

wgsl_struct! {
    /// A [`Placement`] for a kernel. `prepare` fills in the last three fields.
    pub struct PlacementRow {
        min: IVec3,
        prefab: u32,
        hash: UVec2,
        orientation: u32,
        flood: i32,
        foundation: u32,
        first_brick: u32,
        dropped: UVec2,
        /// Where the bricks, the foundation and the clearance end.
        units: UVec3,
    }
}

/// Everything that painting reads of some prefabs.
#[derive(Debug, Default)]
pub struct Tables {
    /// In the order given.
    pub prefabs: Vec<PrefabRow>,
    /// Lists of any length.
    pub words: Vec<u32>,
}

/// Tells the kernels' index of each prefab.
#[derive(Debug, Default)]
pub struct Index(HashMap<usize, (u32, Prefab)>);

impl Index {
    /// The index of these prefabs. It holds them, so that no other can take their address.
    pub fn new(prefabs: &[Prefab]) -> Self {
        Self((0..).zip(prefabs).map(|(i, p)| (address(p), (i, p.clone()))).collect())
    }

    /// A placement's row, if its prefab is known.
    pub fn row(&self, placement: &Placement) -> Option<PlacementRow> {
        Some(PlacementRow {
            min: placement.bounds().min().to_vec(),
            prefab: self.0.get(&address(placement.prefab))?.0,
            hash: hash_to_vec(placement.hash),
            orientation: placement.orientation.index(),
            flood: placement.flood,
            foundation: placement.foundation,
            ..PlacementRow::default()
        })
    }
}

fn address(prefab: &Prefab) -> usize {
    std::sync::Arc::as_ptr(&prefab.0).addr()
}

impl Tables {
    /// The tables, or the number of words that they would need if that is above `limit`.
    pub fn new(prefabs: &[Prefab], limit: u64) -> Result<Self, u64> {
        let mut tables = Self::default();
        for prefab in prefabs {
            tables.add(&prefab.0, limit)?;
        }
        Ok(tables)
    }

    fn push(&mut self, words: impl IntoIterator<Item = u32>) -> u32 {
        let offset = self.words.len() as u32;
        self.words.extend(words);
        offset
    }

    fn add(&mut self, prefab: &Content, limit: u64) -> Result<(), u64> {
        let stamp = &prefab.stamp;
        let corner = |at: IVec3| (at.as_uvec3() / BRICK).dot(UVec3::new(1 << 20, 1 << 10, 1));
        let mut starts: BTreeMap<u32, usize> = BTreeMap::new();
        starts.extend(stamp.voxels().map(|(at, _)| (corner(at), 0)));
        let brick_words = 1 + UNIT + if prefab.has_chance { UNIT / 4 } else { 0 };
        let bricks = self.words.len();
        let needed = bricks as u64 + starts.len() as u64 * u64::from(brick_words);
        if needed > limit {
            return Err(needed);
        }
        for (&corner, start) in &mut starts {
            *start = self.push([corner]) as usize + 1;
            self.words.resize(*start + brick_words as usize - 1, 0);
        }
        for (at, key, odds) in prefab.voxels() {
            let start = starts[&corner(at)];
            let lane = (at.as_uvec3() % BRICK).dot(UVec3::new(BRICK * BRICK, BRICK, 1)) as usize;
            self.words[start + lane] = key;
            if prefab.has_chance {
                self.words[start + UNIT as usize + lane / 4] |= u32::from(odds) << (8 * (lane % 4));
            }
        }
        let corners: Vec<_> = starts.into_keys().collect();
        let slab = |x| corners.partition_point(|corner| corner >> 20 < x) as u32;
        let slices = stamp.slice_chances().iter().flat_map(|&(y, stays)| [y, stays.threshold()]);
        let sets = prefab.sets.iter().flat_map(|(material, choices)| {
            let offset = self.push(choices.iter().map(|choice| choice.id().into()));
            [material.id().into(), offset, choices.len() as u32]
        });
        let sets: Vec<_> = sets.collect();
        let footings = Facing::ALL.map(|down| {
            let feet = if prefab.depth > 0 { prefab.footing(down) } else { &[] };
            let words = feet.iter().flat_map(|at| [(at.x | at.y << 16) as u32, at.z as u32]);
            [self.push(words), feet.len() as u32]
        });
        let row = PrefabRow {
            size: stamp.size().as_ivec3(),
            slabs: self.push((0..=stamp.size().x.div_ceil(BRICK)).map(slab)),
            bricks: bricks as u32,
            brick_words,
            slices: self.push(slices),
            slice_count: stamp.slice_chances().len() as u32,
            sets: self.push(sets),
            set_count: prefab.sets.len() as u32,
            footings: self.push(footings.into_iter().flatten()),
            foundation_key: prefab.foundation_key,
            clearance: prefab.clearance,
        };
        self.prefabs.push(row);
        Ok(())
    }
}
