//! The definition as flat integer tables, which the Rust reference and the kernels both read.

use std::ops::Range;

use glam::{IVec2, IVec3, UVec2};
use map_format::{GridBox, WORLD_LIMIT, wgsl_struct};

/// An offset or a setting that is absent.
pub(crate) const NONE: u32 = u32::MAX;
/// Words in a set of biomes or layers.
pub(crate) const SET_WORDS: usize = 8;
/// Words in a test of a site's neighbours: the distance, the set of their layers, and the mark that one sets.
pub(crate) const TEST_WORDS: u32 = 3;
/// The mark of a site that is too close to another. The higher bits are those of `near`.
pub(crate) const MARK_DROPPED: u32 = 1;
/// Values of [`EntryRow::whole`]: biomes at the height of the box, or biomes and water on the columns' tops.
pub(crate) const WHOLE_IN_PLACE: u32 = 1;
pub(crate) const WHOLE_ON_TOP: u32 = 2;
/// A terrain's tops are cut here, so that no sum overflows.
pub(crate) const TOP_LIMIT: i32 = WORLD_LIMIT + (1 << 20);
/// Words in a check: x, y, z; three lower bounds; three upper bounds; the material.
pub(crate) const CHECK_WORDS: u32 = 6;

wgsl_struct! {
    /// A layer's rules. Offsets point into [`Tables::words`].
    pub struct LayerRow {
        pub(crate) first_entry: u32,
        pub(crate) entries: u32,
        /// For each tier, the first of the entries that it is offered to, and one past the last.
        pub(crate) offered: u32,
        pub(crate) fair: u32,
        /// For a fair layer, the table of logarithms. For a longest-first one, at `level·entries + i`:
        /// the probability, out of 2³², that the 2^level entries from i all miss by frequency. That is 0
        /// where they would pass the end.
        pub(crate) odds: u32,
        pub(crate) levels: u32,
        /// Whether an origin is an anchor, as in a grid or a fixed layer, and not a lowest corner.
        pub(crate) grid: u32,
        /// The cell that structures must stay in.
        pub(crate) confine: u32,
        pub(crate) inset: i32,
        pub(crate) spacing: u32,
        /// The kernels' form of `avoid` and `near`.
        pub(crate) first_test: u32,
        pub(crate) tests: u32,
        pub(crate) near_marks: u32,
        /// The round of its first test, which follows the last of every layer that it depends on.
        pub(crate) round: u32,
        /// Whether choosing an entry can depend on the tops of the origin's column.
        pub(crate) needs_tops: u32,
        pub(crate) needs_biome: u32,
    }
}

wgsl_struct! {
    /// An entry's rules, with those of its structure.
    pub struct EntryRow {
        /// Low, center and high.
        pub(crate) height: IVec3,
        pub(crate) from_surface: u32,
        /// The tables below and above the center.
        pub(crate) sides: UVec2,
        pub(crate) water_depth: UVec2,
        pub(crate) elevation: IVec2,
        pub(crate) depth: IVec2,
        /// The column from which `distance` counts.
        pub(crate) around: IVec2,
        pub(crate) distance: UVec2,
        /// The digest of its structure's name, which enters the ids of a fair layer.
        pub(crate) name: UVec2,
        pub(crate) has_water: u32,
        pub(crate) has_depth: u32,
        pub(crate) has_distance: u32,
        /// The digest of its own name, from which its tickets are drawn.
        pub(crate) salt: u32,
        /// The digest of its rules, which settles a tie with an entry of the same name.
        pub(crate) tie: u32,
        /// The threshold of its frequency at the preferred height. It is never 0.
        pub(crate) peak: u32,
        pub(crate) weight: u32,
        /// Its priority, over its length in a longest-first layer.
        pub(crate) rank: u32,
        pub(crate) whole: u32,
        pub(crate) search: i32,
        pub(crate) biomes: u32,
        pub(crate) snap: u32,
        pub(crate) sink: i32,
        /// Out of 256.
        pub(crate) max_slope: u32,
        pub(crate) structure: u32,
        pub(crate) longest: u32,
        pub(crate) first_shape: u32,
        pub(crate) shapes: u32,
        pub(crate) first_turn: u32,
        pub(crate) turns: u32,
        pub(crate) first_check: u32,
        pub(crate) checks: u32,
        pub(crate) foundation: i32,
        pub(crate) clearance: i32,
        /// Whether anything carves, and so needs the water's height.
        pub(crate) carves: u32,
        /// Whether its structure grows from pieces. Its one shape then holds every layout.
        pub(crate) grows: u32,
    }
}

wgsl_struct! {
    /// One variant's box.
    pub struct ShapeRow {
        pub(crate) size: IVec3,
        /// For each `Facing`, an offset and a count of footing voxels: `x | y << 16`, then `z`.
        pub(crate) footings: u32,
        pub(crate) anchor: IVec3,
    }
}

wgsl_struct! {
    /// What one query needs of one layer.
    pub struct Task {
        pub(crate) rules: LayerRow,
        pub(crate) layer: u32,
        /// Only sites that reach this box matter.
        pub(crate) min: IVec3,
        /// Nor do structures shorter than this.
        pub(crate) min_size: u32,
        pub(crate) end: IVec3,
        pub(crate) iso: u32,
    }
}

impl Task {
    #[inline]
    pub(crate) fn area(&self) -> GridBox {
        GridBox::from_corners(self.min, self.end)
    }
}

/// Everything that pruning reads, besides the terrain.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// In the order of the definition.
    pub layers: Vec<LayerRow>,
    /// Each layer's entries, those of the highest tier first.
    pub entries: Vec<EntryRow>,
    /// Each structure's variants.
    pub shapes: Vec<ShapeRow>,
    /// Lists of any length.
    pub words: Vec<u32>,
}

impl Tables {
    /// Appends a list, and gives its offset.
    pub(crate) fn push(&mut self, words: impl IntoIterator<Item = u32>) -> u32 {
        let offset = self.words.len() as u32;
        self.words.extend(words);
        offset
    }

    /// Appends a set of numbers below 256.
    pub(crate) fn push_set(&mut self, members: &[usize]) -> u32 {
        let mut set = [0; SET_WORDS];
        members.iter().for_each(|member| set[member / 32] |= 1 << (member % 32));
        self.push(set)
    }

    #[inline]
    pub(crate) fn word(&self, offset: u32) -> u32 {
        self.words[offset as usize]
    }

    /// The entries of a layer that an origin of this tier is offered to.
    #[inline]
    pub(crate) fn offered(&self, layer: &LayerRow, tier: u32) -> Range<u32> {
        self.word(layer.offered + 2 * tier)..self.word(layer.offered + 2 * tier + 1)
    }

    #[inline]
    pub(crate) fn in_set(&self, set: u32, member: u32) -> bool {
        self.word(set + member / 32) >> (member % 32) & 1 != 0
    }
}
