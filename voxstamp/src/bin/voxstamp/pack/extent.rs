//! How much room a structure takes.

use voxstamp::{
    Flat, Hash, Iso, Terrain,
    struct_assemble::{Assembler, Assembly},
    struct_model::{Ground, Orientation},
};

/// The layouts that are measured.
const TRIALS: u64 = 3;

/// The size of a structure's layouts on flat ground.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// The mean of their two horizontal sides.
    pub(super) width: u32,
    /// The most that one reaches below the start's lowest layer, and above it.
    pub(super) below: i32,
    pub(super) above: i32,
    /// The farthest that any layout could reach from its anchor, sideways.
    pub(super) reach: u32,
    /// Whether it levels the ground.
    pub(super) levels: bool,
}

impl Extent {
    pub(super) fn of(assembly: &Assembly) -> Self {
        let terrain = Flat::builder().build().expect("the defaults are valid");
        let Ok(assembler) = Assembler::new(assembly, &terrain.materials(), Iso::DEFAULT) else {
            return Self::default();
        };
        let grow = |seed| {
            assembler.assemble(&terrain, Hash::new(seed), [0, 1, 0].into(), Orientation::IDENTITY)
        };
        let boxes = Vec::from_iter((0..TRIALS).filter_map(|seed| Some(grow(seed).ok()?.bounds())));
        let sides: u32 = boxes.iter().map(|own| own.size().x + own.size().z).sum();
        Self {
            width: sides.checked_div(2 * boxes.len() as u32).unwrap_or(0),
            below: boxes.iter().map(|own| -own.min().y).fold(0, i32::max),
            above: boxes.iter().map(|own| own.end().y - 1).fold(0, i32::max),
            reach: assembler.reach().size().x / 2,
            levels: assembler.grounds().any(|ground| matches!(ground, Ground::Level(_))),
        }
    }
}
