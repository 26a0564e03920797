//! Structure sets: which structures share one pattern of sites, and how dense it is.

use map_format::Chance;
use serde_json::Value;

use crate::{PackError, files::Kind, id::Id, json::Lenient, pool::weight, reader::Reader};

/// The side of the game's chunks, in which sets give their distances.
const CHUNK: u32 = 16;
/// The widest spacing that the game allows, in chunks.
const MAX_CHUNKS: i32 = 4096;

/// Every structure set of a pack.
#[derive(Clone, Debug)]
pub struct StructureSets {
    pub(crate) sets: Vec<StructureSet>,
    pub(crate) warnings: Vec<crate::Warning>,
}

impl StructureSets {
    /// The sets, in the order of their ids.
    pub fn sets(&self) -> &[StructureSet] {
        &self.sets
    }

    /// What is damaged or unknown in them.
    pub fn warnings(&self) -> &[crate::Warning] {
        &self.warnings
    }
}

/// Structures that take turns on one pattern of sites. Distances are in voxels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StructureSet {
    id: Id,
    structures: Vec<(Id, u32)>,
    spread: Spread,
    frequency: Chance,
    exclusion: Option<(Id, u32)>,
}

/// The pattern of a [`StructureSet`]'s sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spread {
    /// One site in each square cell.
    #[non_exhaustive]
    Cells {
        /// The side of a cell.
        cell: u32,
        /// The width of the strip of each cell that holds no site. It is less than `cell`.
        separation: u32,
    },
    /// A fixed number of sites, on rings about the origin.
    #[non_exhaustive]
    Rings {
        /// Ring `r`, from 0, has the radius `distance * (4 + 6 * r)`.
        distance: u32,
        /// The sites on the first ring. Later rings have more.
        spread: u32,
        /// The sites in all.
        count: u32,
    },
}

impl StructureSet {
    /// Its id.
    pub fn id(&self) -> &str {
        self.id.as_str()
    }

    /// The ids of its structures that the pack has, each with its weight.
    pub fn structures(&self) -> impl Iterator<Item = (&str, u32)> {
        self.structures.iter().map(|(id, weight)| (id.as_str(), *weight))
    }

    /// The pattern of its sites.
    pub fn spread(&self) -> Spread {
        self.spread
    }

    /// The chance that a site is used.
    pub fn frequency(&self) -> Chance {
        self.frequency
    }

    /// Another set of the pack, and how far from its sites this one keeps.
    pub fn exclusion(&self) -> Option<(&str, u32)> {
        self.exclusion.as_ref().map(|(id, distance)| (id.as_str(), *distance))
    }
}

impl Reader<'_> {
    pub(crate) fn set(&mut self, id: &Id) -> Result<Option<StructureSet>, PackError> {
        let Some(json) = self.json(Kind::StructureSet, id, "it is left out")? else {
            return Ok(None);
        };
        let mut structures = Vec::new();
        for entry in json["structures"].items() {
            let Some(structure) = entry["structure"].id().or_else(|| entry.id()) else {
                self.warnings.damaged("structure set", id, "an entry names no `structure`");
                continue;
            };
            if self.files.find(Kind::Structure, &structure).is_none() {
                self.warnings.missing("structure", structure, "its set goes without it");
            } else if let Some(weight) = weight(entry) {
                self.memory.spend(structure.as_str().len() + 64, id)?;
                structures.push((structure, weight));
            }
        }
        let placement = &json["placement"];
        let frequency = placement["frequency"].number().unwrap_or(1.0).clamp(0.0, 1.0);
        let frequency = Chance::new(frequency).expect("it lies from 0 to 1");
        let (spread, exclusion) = (self.spread(id, placement), self.exclusion(placement));
        Ok(Some(StructureSet { id: id.clone(), structures, spread, frequency, exclusion }))
    }

    /// A mod's own type of placement mostly adds keys to one of the game's, so the keys decide.
    fn spread(&mut self, set: &Id, placement: &Value) -> Spread {
        let number = |key: &str, least| Some(placement[key].int()?.clamp(least, MAX_CHUNKS) as u32);
        if let Some(kind) = placement["type"].id()
            && !matches!(kind.vanilla(), Some("random_spread" | "concentric_rings"))
        {
            self.warnings.unknown("placement type", kind, "only the game's own keys are read");
        }
        if let (Some(distance), Some(count)) = (number("distance", 0), number("count", 1)) {
            let spread = number("spread", 1).unwrap_or(1);
            return Spread::Rings { distance: distance * CHUNK, spread, count };
        }
        let spacing = number("spacing", 1).unwrap_or_else(|| {
            self.warnings.damaged("structure set", set, "there is no `spacing`, so it is 32");
            32
        });
        let separation = number("separation", 0).unwrap_or(0).min(spacing - 1);
        Spread::Cells { cell: spacing * CHUNK, separation: separation * CHUNK }
    }

    fn exclusion(&mut self, placement: &Value) -> Option<(Id, u32)> {
        let zone = &placement["exclusion_zone"];
        let other = zone["other_set"].id()?;
        if self.files.find(Kind::StructureSet, &other).is_none() {
            self.warnings.missing("structure set", other, "nothing keeps away from it");
            return None;
        }
        Some((other, zone["chunk_count"].int().unwrap_or(1).clamp(1, 16) as u32 * CHUNK))
    }
}
