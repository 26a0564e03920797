//! The WGSL twins of the place stage, and the tables that they read.

mod catalog;
mod tables;

use glam::{IVec3, UVec2, UVec3};
use map_format::{gpu::Declarations, wgsl_struct};

pub use self::{
    catalog::{Catalog, Guests},
    tables::{Tables, TablesError},
};
use crate::{coding, paint, resolve};

/// The layouts, and the functions of painting and resolving. They read the bindings `prefabs` and
/// `place_words`. A game's terrain joins the same module, so new names start with `place`.
pub const WGSL: &str = concat!(
    include_str!("../../shaders/generated.wgsl"),
    include_str!("../../shaders/coding.wgsl"),
    include_str!("../../shaders/paint.wgsl"),
    include_str!("../../shaders/replace.wgsl"),
    include_str!("../../shaders/resolve.wgsl"),
    include_str!("../../shaders/units.wgsl"),
);

/// The side of a brick, which is one unit of work.
const BRICK: u32 = 4;
/// The keys in a unit of work.
pub const UNIT: u32 = BRICK * BRICK * BRICK;
/// Stands for an index that does not exist.
const ABSENT: u32 = u32::MAX;

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("BRICK", BRICK)
        .constant("UNIT", UNIT)
        .constant("PLACE_ABSENT", ABSENT)
        .constant("PLACE_FLOODED", coding::FLOODED)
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
    /// [`Rules`](crate::Rules) for a kernel, with the coding of keys.
    pub struct RulesRow {
        /// How many keys a voxel needs: one for each maximum, and one more if any prefab replaces.
        pub channels: u32,
        /// How many maxima the blend takes.
        maxima: u32,
        iso: u32,
        water: u32,
        water_key: u32,
        /// How many ids have a standing. [`Tables::words`] start with the `class << 16 | rank` of each, and
        /// then the id of each rank.
        ranked: u32,
        /// The class of the ids beyond.
        class_beyond: u32,
        /// The key of class 1, or 0 if the coding has no classes.
        first_class: u32,
        code_bits: u32,
        is_narrow: u32,
        /// Fills the row to a multiple of 16 bytes, as a uniform must be.
        unused: UVec2,
    }
}

wgsl_struct! {
    /// A [`Prefab`](crate::Prefab) for a kernel. Offsets point into [`Tables::words`], and a list is an
    /// offset and a count.
    pub struct PrefabRow {
        size: IVec3,
        /// For each X of the bricks and one more, the index of the first brick.
        slabs: u32,
        /// Each is its corner at 10 bits an axis, its keys, and their odds if any voxel has a chance.
        /// For a loose prefab, the key of each sample.
        bricks: u32,
        /// 0 for a loose prefab.
        brick_words: u32,
        /// Each is its Y and its chance.
        slices: u32,
        slice_count: u32,
        /// The list of the materials that it replaces, sorted.
        kinds: UVec2,
        /// For each orientation, the offset of two lists. One has the world's id for each id in the bricks,
        /// and is empty if they have the world's. The other has the swaps, sorted: each is its material, its
        /// set, and the list of its choices.
        palettes: u32,
        /// For each `Facing`, the sorted list of the footing's voxels and the layer in which they lie. Each
        /// voxel is its two other coordinates, at 16 bits.
        footings: u32,
        foundation_key: u32,
        clearance: u32,
        /// The detail level of its voxels.
        level: u32,
    }
}

wgsl_struct! {
    /// A [`Placement`](crate::Placement) for a kernel. `prepare` fills in the last three fields.
    pub struct PlacementRow {
        min: IVec3,
        prefab: u32,
        hash: UVec2,
        orientation: u32,
        flood: i32,
        foundation: u32,
        /// `PLACE_ABSENT` if the stamp is painted by samples.
        first_brick: u32,
        dropped: UVec2,
        /// Where the stamp, the foundation and the clearance end.
        units: UVec3,
    }
}
