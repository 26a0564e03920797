//! What is at hand while one origin is judged, and the rules that pass an entry over.

use glam::IVec3;
use map_format::{Chance, Hash};
use struct_ground::Shaped;
use struct_plan::Origin;
use terrain_field::{Biome, Column, Terrain};

use super::column::{top_of, within_depth, within_distance};
use crate::{
    Rule, Site, Snap,
    rulebook::{
        Rulebook,
        tables::{EntryRow, LayerRow, NONE, Tables},
    },
};

/// The rules and the land on which origins are judged.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub(crate) book: &'a Rulebook,
    /// The terrain before any building shaped it. Entries are always chosen on this.
    pub(crate) base: &'a dyn Terrain,
    /// The ground as the buildings have shaped it. With it, stamps stand on that ground, and buildings
    /// are passed over, since they have been judged already.
    pub(crate) shaped: Option<&'a Shaped<'a>>,
    /// Only sites matter that have a column whose X and Z lack these bits.
    pub(crate) seen: i32,
}

impl<'a> Judge<'a> {
    /// Judges everything on the base terrain.
    pub(crate) fn on_base(book: &'a Rulebook, base: &'a dyn Terrain) -> Self {
        Self { book, base, shaped: None, seen: 0 }
    }

    /// Whether a box has a column that matters.
    #[inline]
    pub(crate) fn sees(&self, min: IVec3, end: IVec3) -> bool {
        ((end.x - 1) & !self.seen >= min.x) & ((end.z - 1) & !self.seen >= min.z)
    }

    #[inline]
    pub(crate) fn tables(&self) -> &'a Tables {
        &self.book.tables
    }

    /// The site with the box that must suit the terrain. For a structure of pieces that is its start's.
    #[inline]
    pub(crate) fn footprint(&self, site: &Site) -> Result<Site, Rule> {
        if self.tables().entries[site.entry as usize].grows == 0 {
            return Ok(*site);
        }
        let (assembler, hash) = (self.book.assembler(site.structure()), Hash::from_bits(site.id()));
        let start =
            assembler.and_then(|own| own.start_bounds(hash, site.anchor(), site.orientation()));
        let start = start.ok_or(Rule::Start)?;
        Ok(Site { min: start.min().to_vec(), size: start.size().as_ivec3(), ..*site })
    }
}

/// An origin, with what the base terrain has said of it so far. Most origins never need to ask.
pub(crate) struct Spot<'a> {
    pub(crate) judge: Judge<'a>,
    pub(crate) origin: &'a Origin,
    /// Whether its anchor will stand on the column's top, so that its own height means nothing.
    pub(crate) on_top: bool,
    pub(crate) column: Option<Column>,
    biome: Option<Biome>,
}

impl<'a> Spot<'a> {
    #[inline]
    pub(crate) fn new(judge: Judge<'a>, layer: &LayerRow, origin: &'a Origin) -> Self {
        let on_top = layer.grid != 0 && origin.tier() == 0;
        Self { judge, origin, on_top, column: None, biome: None }
    }

    /// Spares it the questions about its own column.
    #[inline]
    pub(crate) fn knowing(self, known: Option<(Column, Biome)>) -> Self {
        let (column, biome) = known.unzip();
        Self { column, biome, ..self }
    }

    #[inline]
    fn top(&mut self, snap: u32) -> i32 {
        let (at, terrain) = (self.origin.position(), self.judge.base);
        top_of(*self.column.get_or_insert_with(|| terrain.column(at.x, at.z)), snap)
    }

    #[inline]
    fn biome(&mut self) -> Biome {
        if let Some(biome) = self.biome {
            return biome;
        }
        let at = self.origin.position();
        // A grid's biome is the one on the ground, whatever the entry stands on.
        let y = if self.on_top { self.top(Snap::Soil as u32) + 1 } else { at.y };
        *self.biome.insert(self.judge.base.biome([at.x, y, at.z].into()))
    }

    /// Fails with the rule that keeps an entry from this origin.
    #[inline]
    pub(crate) fn allows(&mut self, entry: &EntryRow) -> Result<(), Rule> {
        let (tables, at) = (self.judge.tables(), self.origin.position().to_vec());
        if entry.has_distance != 0 && !within_distance(entry, at) {
            return Err(Rule::Distance);
        }
        if entry.biomes != NONE && !tables.in_set(entry.biomes, self.biome().index().into()) {
            return Err(Rule::Biome);
        }
        // A search may still bring the anchor into the range.
        if entry.has_depth != 0
            && !self.on_top
            && !within_depth(entry, self.top(Snap::Soil as u32), at.y, entry.search)
        {
            return Err(Rule::Depth);
        }
        Ok(())
    }

    /// The share of its peak frequency that an entry with a height preference has here.
    #[inline]
    pub(crate) fn preference(&mut self, entry: &EntryRow) -> Chance {
        let y = match self.on_top {
            true => self.top(entry.snap) + 1 - entry.sink,
            false => self.origin.position().y,
        };
        let datum = if entry.from_surface != 0 { self.top(Snap::Soil as u32) + 1 } else { 0 };
        let (height, [low, center, high]) = (y.wrapping_sub(datum), entry.height.to_array());
        if height < low || height > high {
            return Chance::NEVER;
        }
        let tables = self.judge.tables();
        let side = if height < center { entry.sides.x } else { entry.sides.y };
        let step = height.abs_diff(center) >> tables.word(side);
        Chance::from_threshold(tables.word(side + 1 + step))
    }
}
