//! Lays prefabs out as the kernels read them. [`PrefabRow`] describes each list.

use std::collections::BTreeMap;

use glam::{IVec3, UVec2, UVec3};
use map_format::Material;
use struct_model::Facing;

use super::{BRICK, PrefabRow, RulesRow, UNIT};
use crate::{
    Blend, SharedRules,
    coding::Coding,
    loose::Samples,
    paint::water_key,
    palette::Palette,
    prefab::Content,
    resolve::{CHANNELS, key_of},
};

/// Everything that painting reads of some prefabs.
#[derive(Debug)]
pub struct Tables {
    /// The rows that come before these in their buffer.
    pub first_prefab: u32,
    /// In the order given.
    pub prefabs: Vec<PrefabRow>,
    /// The words that come before these in their buffer.
    pub first_word: u32,
    /// Lists of any length.
    pub words: Vec<u32>,
    limit: u64,
    rules: SharedRules,
    /// Those that have room for every key so far.
    codings: Vec<Coding<'static>>,
    replaces: bool,
}

/// Prefabs that the kernels cannot place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TablesError {
    /// The tables would need at least this many words, which is above the limit.
    TooLarge(u64),
    /// No coding has room for both the materials and a forced word that is neither dry nor flooded.
    NoCoding,
}

impl Tables {
    pub(super) fn new(rules: SharedRules, limit: u64) -> Self {
        let mut words = Vec::new();
        if let Some(order) = rules.terms().order {
            words.extend(
                order.standings.iter().map(|s| u32::from(s.class) << 16 | u32::from(s.rank)),
            );
            words.extend(ids(&order.ids));
        }
        // A kernel's look-up costs little, so it always codes by rank.
        let codings = Coding::all(rules.terms()).filter(|c| c.order.is_none() || !c.is_direct());
        let codings = codings.map(|coding| coding.with_order(None)).collect();
        let prefabs = Vec::new();
        Self {
            first_prefab: 0,
            prefabs,
            first_word: 0,
            words,
            limit,
            rules,
            codings,
            replaces: false,
        }
    }

    /// Empty tables that follow these.
    pub(super) fn sequel(&self) -> Self {
        Self {
            first_prefab: self.first_prefab + self.prefabs.len() as u32,
            prefabs: Vec::new(),
            first_word: self.end(),
            words: Vec::new(),
            codings: self.codings.clone(),
            rules: self.rules.clone(),
            ..*self
        }
    }

    /// The rules for these prefabs and those before them.
    pub(super) fn rules(&self) -> Result<RulesRow, TablesError> {
        let (rules, coding) =
            (self.rules.terms(), self.codings.first().ok_or(TablesError::NoCoding)?);
        let maxima = if rules.blend == Blend::ChannelMax { CHANNELS.len() as u32 } else { 1 };
        Ok(RulesRow {
            channels: maxima + u32::from(self.replaces),
            maxima,
            iso: rules.iso.level().into(),
            water: rules.water.id().into(),
            water_key: water_key(rules),
            ranked: rules.order.map_or(0, |order| order.ids.len() as u32),
            class_beyond: rules.order.map_or(0, |order| order.beyond.class.into()),
            first_class: coding.iso.map_or(0, |_| coding.first_class()),
            code_bits: coding.code_bits(),
            is_narrow: coding.is_narrow.into(),
            unused: UVec2::ZERO,
        })
    }

    /// Adds a prefab, and gives its row.
    pub(super) fn add(&mut self, prefab: &Content) -> Result<u32, TablesError> {
        let stamp = &prefab.stamp;
        let voxels = match &prefab.samples {
            Some(samples) => self.add_samples(samples)?,
            None => self.add_bricks(prefab)?,
        };
        let slices = stamp.slice_chances().iter().flat_map(|&(y, stays)| [y, stays.threshold()]);
        let footings = Facing::ALL.map(|down| self.add_footing(prefab, down));
        let row = PrefabRow {
            size: prefab.poses[0].size,
            slices: self.push(slices),
            slice_count: stamp.slice_chances().len() as u32,
            kinds: self.list(ids(&prefab.kinds)).into(),
            palettes: self.add_palettes(prefab),
            footings: self.push(footings.into_iter().flatten()),
            foundation_key: prefab.foundation_key,
            clearance: prefab.clearance,
            ..voxels
        };
        self.reserve(0)?;
        self.admit(prefab.foundation_key);
        self.replaces |= !prefab.kinds.is_empty();
        self.prefabs.push(row);
        Ok(self.first_prefab + self.prefabs.len() as u32 - 1)
    }

    fn add_samples(&mut self, samples: &Samples) -> Result<PrefabRow, TablesError> {
        self.reserve(samples.words.len() as u64)?;
        for alike in samples.words.chunk_by(|a, b| a == b) {
            self.admit(key_of(alike[0]));
        }
        let bricks = self.push(samples.words.iter().map(|&word| key_of(word)));
        Ok(PrefabRow { bricks, level: samples.region.lod().level(), ..PrefabRow::default() })
    }

    fn add_bricks(&mut self, prefab: &Content) -> Result<PrefabRow, TablesError> {
        let corner = |at: IVec3| (at.as_uvec3() / BRICK).dot(UVec3::new(1 << 20, 1 << 10, 1));
        let mut starts: BTreeMap<u32, usize> = BTreeMap::new();
        starts.extend(prefab.stamp.voxels().map(|(at, _)| (corner(at), 0)));
        let brick_words = 1 + UNIT + if prefab.has_chance { UNIT / 4 } else { 0 };
        self.reserve(starts.len() as u64 * u64::from(brick_words))?;
        let bricks = self.end();
        for (&corner, start) in &mut starts {
            self.words.push(corner);
            *start = self.words.len();
            self.words.resize(*start + brick_words as usize - 1, 0);
        }
        // All orientations share the bricks, so where their palettes differ they hold the stamp's own ids.
        let own = Palette::default();
        let palette = prefab.only_palette().unwrap_or(&own);
        let upright = &prefab.look(&prefab.poses[0]).palette;
        for ((at, key, odds), placed) in prefab.voxels(palette).zip(prefab.voxels(upright)) {
            let start = starts[&corner(at)];
            let lane = (at.as_uvec3() % BRICK).dot(UVec3::new(BRICK * BRICK, BRICK, 1)) as usize;
            self.words[start + lane] = key;
            if prefab.has_chance {
                self.words[start + UNIT as usize + lane / 4] |= u32::from(odds) << (8 * (lane % 4));
            }
            self.admit(placed.1);
        }
        let corners: Vec<_> = starts.into_keys().collect();
        let slab = |x| corners.partition_point(|corner| corner >> 20 < x) as u32;
        let slabs = self.push((0..=prefab.stamp.size().x.div_ceil(BRICK)).map(slab));
        Ok(PrefabRow { slabs, bricks, brick_words, ..PrefabRow::default() })
    }

    fn add_palettes(&mut self, prefab: &Content) -> u32 {
        let mut offsets = Vec::new();
        for palette in prefab.looks().map(|look| &look.palette) {
            self.keep_codings(|coding| palette.materials().all(|id| coding.holds(id)));
            let mut swaps = Vec::new();
            for swap in &palette.swaps {
                let [choices, count] = self.list(ids(&swap.choices));
                swaps.extend([swap.material.id().into(), swap.set, choices, count]);
            }
            let swaps = [self.push(swaps), palette.swaps.len() as u32];
            let turned = if prefab.only_palette().is_some() { &[] } else { &palette.ids[..] };
            let turned = self.list(ids(turned));
            offsets.push(self.push(turned.into_iter().chain(swaps)));
        }
        self.push(prefab.poses.iter().map(|pose| offsets[usize::from(pose.look)]))
    }

    fn add_footing(&mut self, prefab: &Content, down: Facing) -> [u32; 3] {
        let (feet, axis) =
            (if prefab.depth > 0 { prefab.footing(down) } else { &[] }, down as usize / 2);
        let (high, low) = [(1, 2), (0, 2), (0, 1)][axis];
        let [offset, count] = self.list(feet.iter().map(|at| (at[high] << 16 | at[low]) as u32));
        [offset, count, feet.first().map_or(0, |at| at[axis] as u32)]
    }

    /// Gives up the codings that have no room for a key.
    fn admit(&mut self, key: u32) {
        self.keep_codings(|coding| coding.holds_key(key));
    }

    fn keep_codings(&mut self, has_room: impl Fn(Coding) -> bool) {
        let order = self.rules.terms().order;
        self.codings.retain(|coding| has_room(coding.with_order(order)));
    }

    /// Fails unless this many more words stay within the limit.
    fn reserve(&self, words: u64) -> Result<(), TablesError> {
        let needed = u64::from(self.first_word) + self.words.len() as u64 + words;
        if needed > self.limit { Err(TablesError::TooLarge(needed)) } else { Ok(()) }
    }

    fn end(&self) -> u32 {
        self.first_word + self.words.len() as u32
    }

    /// Adds words, and gives their offset.
    fn push(&mut self, words: impl IntoIterator<Item = u32>) -> u32 {
        let offset = self.end();
        self.words.extend(words);
        offset
    }

    /// Adds words, and gives their offset and count.
    fn list(&mut self, words: impl IntoIterator<Item = u32>) -> [u32; 2] {
        let offset = self.push(words);
        [offset, self.end() - offset]
    }
}

fn ids(materials: &[Material]) -> impl Iterator<Item = u32> {
    materials.iter().map(|material| material.id().into())
}
