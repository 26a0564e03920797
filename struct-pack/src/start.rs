//! The height at which a structure asks to start.

use std::ops::RangeInclusive;

use serde_json::Value;

use crate::{
    id::{Id, has_word},
    json::Lenient,
    warning::Warnings,
};

/// The lowest and the highest Y of the game's overworld.
const WORLD: RangeInclusive<i32> = -64..=319;
/// The game allows no height beyond this.
const FARTHEST: i32 = 2048;

/// The heights over the surface of a structure of which only the realm is known.
const UNDERGROUND: RangeInclusive<i32> = -56..=-32;
const ALOFT: RangeInclusive<i32> = 64..=112;
/// A structure of the sea that starts deeper than this lies under its floor.
const DRAUGHT: i32 = 24;

/// Words in the names of biomes, and in those of structures and their types.
const NETHER: &str = "nether crimson warped basalt soul bastion";
const SEA: &str = "ocean oceans sea river";
const SKY: &str = "sky floating flying cloud airship balloon";
const CAVES: &str = "underground cave caves cavern mineshaft stronghold catacombs";
const VESSELS: &str = "ship ships boat galleon raft";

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
    is_afloat: bool,
    guess: Option<&'static str>,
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

    /// Whether it lies in the sea's surface, as a ship does.
    #[doc(hidden)]
    pub fn is_afloat(&self) -> bool {
        self.is_afloat
    }

    /// Why these heights are not the pack's own, if they are not.
    #[doc(hidden)]
    pub fn guess(&self) -> Option<&'static str> {
        self.guess
    }

    /// Whether it is buried, stands or floats.
    pub fn realm(&self) -> Realm {
        // The game's lowlands lie up to about 20 above its sea.
        let highest = if self.base == Base::Zero { 20 } else { 8 };
        match self.rise() {
            _ if self.is_afloat => Realm::Surface,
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
        Self { base, heights: heights.unwrap_or(0..=0), is_afloat: false, guess: None }
    }

    /// The heights that suit the structure `id` in ordinary land. Those in its file may be meant for the
    /// sea, for the Nether's caverns, or as an offset from what a mod's code finds.
    pub(crate) fn suited(self, id: &Id, structure: &Value, biomes: &[String]) -> Self {
        let kind = structure["type"].id().filter(|kind| kind.vanilla() != Some("jigsaw"));
        let is_called = |words: &str| {
            has_word(id.as_str(), words) || kind.iter().any(|kind| has_word(kind.as_str(), words))
        };
        let text = |key: &str| structure[key].name().unwrap_or_default().to_lowercase();
        let count = |words: &str| biomes.iter().filter(|biome| has_word(biome, words)).count();
        let is_buried = matches!(&*text("terrain_adaptation"), "bury" | "encapsulate");
        let is_projected = !text("project_start_to_heightmap").is_empty();
        let guessed = |heights, why| Self {
            base: Base::Surface,
            heights,
            is_afloat: false,
            guess: Some(why),
        };

        let is_nether =
            2 * count(NETHER) > biomes.len() || is_called("nether") && count(NETHER) > 0;
        let own = if is_nether && !is_projected {
            let heights = if is_buried { UNDERGROUND } else { 0..=0 };
            guessed(heights, "its height is meant for the Nether's caverns")
        } else if kind.is_some() && !is_projected && self.heights == (0..=0) {
            const WHY: &str = "a mod's code decides its height";
            let is_deep = has_word(&text("step"), "underground strongholds");
            match own_heights(structure) {
                Some(heights) => Self { base: Base::Zero, ..guessed(heights, WHY) },
                None if is_called(SKY) => guessed(ALOFT, WHY),
                None if is_deep || is_buried || is_called(CAVES) => guessed(UNDERGROUND, WHY),
                None => guessed(0..=0, WHY),
            }
        } else {
            self
        };

        // One height for all places tells that the structure knows where the surface is: at sea.
        let is_fixed = own.base == Base::Zero;
        let is_marine = 2 * count(SEA) + usize::from(is_fixed && count(SEA) > 0) > biomes.len()
            || is_called(VESSELS) && (is_fixed || own.guess.is_some() || count(SEA) > 0);
        let is_at_sea_level =
            own.base != Base::Floor && own.rise() >= -DRAUGHT && own.realm() != Realm::Sky;
        Self { is_afloat: is_marine && is_at_sea_level && !is_nether && !is_buried, ..own }
    }
}

/// The heights under the keys that mods' types often have in place of `start_height`.
fn own_heights(structure: &Value) -> Option<RangeInclusive<i32>> {
    let find = |keys: [&str; 3]| keys.into_iter().find_map(|key| anchor(&structure[key]));
    let low = find(["min_y", "min_height", "fixed_y_spawn"])?;
    Some(low..=find(["max_y", "max_height", "fixed_y_spawn"])?.max(low))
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
