//! The height at which a structure asks to start.

use std::ops::RangeInclusive;

use serde_json::Value;

use crate::{json::Lenient, warning::Warnings};

/// The lowest and the highest Y of the game's overworld.
const WORLD: RangeInclusive<i32> = -64..=319;
/// The game allows no height beyond this.
const FARTHEST: i32 = 2048;

/// What a [`Start`]'s heights count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Base {
    /// The game's Y = 0, under a sea whose top is at [`Start::SEA_LEVEL`].
    Zero,
    /// The first free voxel above the ground, or above the water on it.
    Surface,
    /// The first voxel above the ground, even under water.
    Floor,
}

/// Where a [`Start`] lies, by the middle of its heights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Realm {
    /// Deep in the ground.
    Underground,
    /// On the ground or the sea, or near enough to be meant so.
    Surface,
    /// High in the air.
    Sky,
}

/// The heights that a structure asks for. Its start piece's lowest layer lies one below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    base: Base,
    heights: RangeInclusive<i32>,
}

impl Start {
    /// The Y of the highest water voxel of the game's seas.
    #[doc(hidden)]
    pub const SEA_LEVEL: i32 = 62;

    /// What the heights count from.
    #[doc(hidden)]
    pub fn base(&self) -> Base {
        self.base
    }

    /// The lowest and the highest that it may draw.
    #[doc(hidden)]
    pub fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    /// How far the middle of its heights lies above the surface. The game's sea stands for the surface
    /// where the heights count from zero.
    #[doc(hidden)]
    pub fn rise(&self) -> i32 {
        let surface = if self.base == Base::Zero { Self::SEA_LEVEL + 1 } else { 0 };
        self.heights.start().midpoint(*self.heights.end()) - surface
    }

    /// Whether it is buried, stands or floats.
    pub fn realm(&self) -> Realm {
        // The game's lowlands lie up to about 20 above its sea.
        let highest = if self.base == Base::Zero { 20 } else { 8 };
        match self.rise() {
            ..-8 => Realm::Underground,
            rise if rise > highest => Realm::Sky,
            _ => Realm::Surface,
        }
    }

    /// Old structures and mods' types may give no height. They stand on the surface.
    pub(crate) fn read(structure: &Value, warnings: &mut Warnings) -> Self {
        let heights = heights(&structure["start_height"], warnings);
        let heightmap = structure["project_start_to_heightmap"].name().map(str::to_uppercase);
        let base = match heightmap {
            Some(name) if name.starts_with("OCEAN_FLOOR") => Base::Floor,
            None if heights.is_some() => Base::Zero,
            _ => Base::Surface,
        };
        Self { base, heights: heights.unwrap_or(0..=0) }
    }
}

/// The span of a height provider. How it is weighted within the span is not kept.
fn heights(provider: &Value, warnings: &mut Warnings) -> Option<RangeInclusive<i32>> {
    if let Some(y) = anchor(provider).or_else(|| anchor(&provider["value"])) {
        return Some(y..=y);
    }
    let ends = [&provider["min_inclusive"], &provider["max_inclusive"]].map(anchor);
    let span = match ends {
        [Some(low), Some(high)] => Some(low..=high.max(low)),
        _ => (provider["distribution"].items().iter())
            .filter_map(|choice| heights(&choice["data"], warnings))
            .reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end())),
    };
    if span.is_none() && !provider.is_null() {
        let kind = provider["type"].name().unwrap_or("start_height");
        warnings.unknown("height", kind, "the structure starts on the surface");
    }
    span
}

fn anchor(anchor: &Value) -> Option<i32> {
    let number = |value: &Value| Some(value.int()?.clamp(-FARTHEST, FARTHEST));
    (number(anchor).or_else(|| number(&anchor["absolute"])))
        .or_else(|| Some(WORLD.start() + number(&anchor["above_bottom"])?))
        .or_else(|| Some(WORLD.end() - number(&anchor["below_top"])?))
}
