//! Template pools: all that one structure can reach.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use struct_assemble::{Assembly, Member, Piece, Pool, Processor};

use crate::{PackError, element::Element, files::Kind, id::Id, json::Lenient, reader::Reader};

/// The reading of one structure's pools.
pub(crate) struct Pools<'a> {
    pub(crate) reader: Reader<'a>,
    /// Whether its pieces may stand in water.
    pub(crate) is_aquatic: bool,
    /// Whether each rigid piece empties its box of rock.
    pub(crate) is_hollowed: bool,
    /// Names that aliases bind, which need no file.
    pub(crate) aliases: BTreeSet<Id>,
    /// By the text of the element, so that pools share their pieces.
    pub(crate) elements: BTreeMap<String, Element>,
    pub(crate) processors: BTreeMap<Id, (Vec<Processor>, Option<i32>)>,
    /// Every pool that was named. One that is waiting to be read is still blank.
    read: BTreeMap<Id, Listing>,
    waiting: Vec<Id>,
}

/// A pool as its file has it.
#[derive(Default)]
struct Listing {
    /// The empty element has no piece.
    members: Vec<(Option<Piece>, u32)>,
    fallback: Option<Id>,
    /// Whether its file is sound and lists no element at all.
    is_bare: bool,
}

/// An entry's weight, unless it can never be drawn. One too large to hold counts as the largest.
pub(crate) fn weight(entry: &Value) -> Option<u32> {
    Some(entry["weight"].number().unwrap_or(1.0).ceil() as u32).filter(|&weight| weight > 0)
}

impl<'a> Pools<'a> {
    pub(crate) fn new(reader: Reader<'a>, is_aquatic: bool, is_hollowed: bool) -> Self {
        Self {
            reader,
            is_aquatic,
            is_hollowed,
            aliases: BTreeSet::new(),
            elements: BTreeMap::new(),
            processors: BTreeMap::new(),
            read: BTreeMap::new(),
            waiting: Vec::new(),
        }
    }

    /// Notes that the assembly needs a pool of this name. It will have one, even if the pack does not.
    pub(crate) fn want(&mut self, id: &Id) -> Result<(), PackError> {
        if !self.read.contains_key(id) {
            self.reader.memory.spend(256 + 3 * id.as_str().len(), id)?;
            self.read.insert(id.clone(), Listing::default());
            self.waiting.push(id.clone());
        }
        Ok(())
    }

    /// Adds a pool that is written out where an id could stand.
    pub(crate) fn add_inline(&mut self, id: &Id, json: &Value) -> Result<(), PackError> {
        let listing = self.listing(id, json)?;
        self.read.insert(id.clone(), listing);
        Ok(())
    }

    /// Reads the pools that are wanted, and those that their pieces want in turn.
    pub(crate) fn read_all(&mut self) -> Result<(), PackError> {
        while let Some(id) = self.waiting.pop() {
            let needs_no_file = id.is_empty() || self.aliases.contains(&id);
            if needs_no_file && self.reader.files.find(Kind::Pool, &id).is_none() {
                continue;
            }
            if let Some(json) = self.reader.json(Kind::Pool, &id, "nothing grows from it")? {
                self.add_inline(&id, &json)?;
            }
        }
        Ok(())
    }

    fn listing(&mut self, id: &Id, json: &Value) -> Result<Listing, PackError> {
        let fallback = json["fallback"].id().filter(|fallback| !fallback.is_empty());
        fallback.iter().try_for_each(|fallback| self.want(fallback))?;
        let entries = json["elements"].items();
        let is_bare = entries.is_empty() && !id.is_empty();
        if is_bare {
            let fault = "there are no elements, so nothing grows from it or from a pool that falls back on it";
            self.reader.warnings.damaged("pool", id, fault);
        }
        let mut members = Vec::new();
        for entry in entries {
            self.reader.memory.spend(128, id)?;
            let Some(weight) = weight(entry) else {
                self.reader.warnings.damaged(
                    "pool",
                    id,
                    "an element whose weight is below 1 is left out",
                );
                continue;
            };
            match self.element(id, &entry["element"])? {
                Element::Piece(piece) => members.push((Some(piece), weight)),
                Element::Empty => members.push((None, weight)),
                Element::Absent => {}
            }
        }
        Ok(Listing { members, fallback, is_bare })
    }

    /// Whether a layout can start from this name.
    pub(crate) fn has_pieces(&self, id: &Id) -> bool {
        self.aliases.contains(id) || self.read[id].members.iter().any(|(piece, _)| piece.is_some())
    }

    /// An assembly with every pool, that starts from `start`.
    pub(crate) fn assembly(&self, start: &Id) -> Assembly {
        // The game passes over a jigsaw whose pool or fallback is bare. Such a pool still serves as a
        // start or as a fallback, so its members go under a second name, which no id can have.
        let is_dead = |id: &Id| {
            let listing = &self.read[id];
            listing.is_bare || listing.fallback.as_ref().is_some_and(|id| self.read[id].is_bare)
        };
        let members_of = |id: &Id| if is_dead(id) { format!(":{id}") } else { id.to_string() };
        let is_alias = self.aliases.contains(start);
        let mut assembly =
            Assembly::new(if is_alias { start.to_string() } else { members_of(start) });
        for (id, listing) in &self.read {
            let members = listing.members.iter().map(|(piece, weight)| {
                piece.clone().map_or_else(Member::empty, Member::new).with_weight(*weight)
            });
            let pool = members.fold(Pool::new(), Pool::with_member);
            let pool = listing.fallback.iter().map(members_of).fold(pool, Pool::with_fallback);
            assembly = assembly.with_pool(id.as_str(), Pool::new()).with_pool(members_of(id), pool);
        }
        assembly
    }
}
