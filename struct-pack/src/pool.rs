//! Template pools: all that one structure can reach.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use struct_assemble::{Assembly, Member, Piece, Pool};
use struct_model::Structure;

use crate::{
    PackError,
    chain::Chain,
    element::{Element, locations},
    files::Kind,
    id::Id,
    json::Lenient,
    processor::BasicChain,
    reader::Reader,
    terms::Terms,
};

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
    /// By the text of an element's `processors`, in one reading or the other.
    pub(crate) basic_chains: BTreeMap<String, BasicChain>,
    pub(crate) full_chains: BTreeMap<String, Chain>,
    /// The caller's structures for features, and the features that the pools name.
    pub(crate) features: BTreeMap<Id, Structure>,
    pub(crate) met_features: BTreeSet<Id>,
    /// The pool that is being read, and those to which some other one leads.
    current: Option<Id>,
    followers: BTreeSet<Id>,
    /// Every pool that was named. One that is waiting to be read is still blank.
    read: BTreeMap<Id, Listing>,
    waiting: Vec<Id>,
}

/// A pool as its file has it.
#[derive(Default)]
struct Listing {
    /// The empty element has no piece.
    members: Vec<(Option<Piece>, u32, Terms)>,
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
            basic_chains: BTreeMap::new(),
            full_chains: BTreeMap::new(),
            features: BTreeMap::new(),
            met_features: BTreeSet::new(),
            current: None,
            followers: BTreeSet::new(),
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

    /// Like [`Pools::want`], for a pool that the present one names.
    pub(crate) fn lead_to(&mut self, id: &Id) -> Result<(), PackError> {
        if self.current.as_ref() != Some(id) {
            self.followers.insert(id.clone());
        }
        self.want(id)
    }

    /// Of the pools that were read and have pieces, those to which no other leads, or else all.
    pub(crate) fn starts(&self) -> Vec<Id> {
        let usable = self.read.keys().filter(|id| self.has_pieces(id)).cloned();
        let (followers, starts): (Vec<_>, Vec<_>) =
            usable.partition(|id| self.followers.contains(id));
        if starts.is_empty() { followers } else { starts }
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
        self.current = Some(id.clone());
        let fallback = json["fallback"].id().filter(|fallback| !fallback.is_empty());
        fallback.iter().try_for_each(|fallback| self.lead_to(fallback))?;
        let entries = json["elements"].items();
        let is_bare = entries.is_empty() && !id.is_empty();
        if is_bare {
            let fault = "there are no elements, so nothing grows from it or from a pool that falls back on it";
            self.reader.warnings.damaged("pool", id, fault);
        }
        let drawn = entries.iter().filter(|entry| weight(entry).is_some());
        self.reader.preload(drawn.flat_map(|entry| locations(&entry["element"])).collect())?;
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
                Element::Piece(piece) => {
                    members.push((Some(piece), weight, self.terms(&entry["element"])))
                }
                Element::Empty => members.push((None, weight, Terms::default())),
                Element::Absent => {}
            }
        }
        Ok(Listing { members, fallback, is_bare })
    }

    /// Whether a layout can start from this name.
    pub(crate) fn has_pieces(&self, id: &Id) -> bool {
        self.aliases.contains(id) || self.read[id].members.iter().any(|(piece, ..)| piece.is_some())
    }

    /// Whether any element asks to be in every layout.
    pub(crate) fn has_guarantees(&self) -> bool {
        self.read.values().flat_map(|listing| &listing.members).any(|(.., terms)| terms.least > 0)
    }

    /// The groups that hold several kinds of piece. They share one count, so none can be guaranteed.
    fn mixed_groups(&self) -> BTreeSet<&str> {
        let mut first = BTreeMap::new();
        let members = self.read.values().flat_map(|listing| &listing.members);
        let grouped = members.filter_map(|(piece, _, terms)| {
            Some((terms.most.and(terms.group.as_deref())?, piece.as_ref()?.name()))
        });
        let others = grouped.filter(|&(group, name)| *first.entry(group).or_insert(name) != name);
        others.map(|(group, _)| group).collect()
    }

    /// An assembly with every pool, that starts from `start`. Without `guarantees`, the elements that ask
    /// to be in every layout are only tried first.
    pub(crate) fn assembly(&self, start: &Id, guarantees: bool) -> Assembly {
        let mixed = self.mixed_groups();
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
            let members = listing.members.iter().map(|(piece, weight, terms)| {
                let is_alone = terms.group.as_deref().is_none_or(|group| !mixed.contains(group));
                let member = piece.clone().map_or_else(Member::empty, Member::new);
                terms.applied_to(member, *weight, guarantees && is_alone)
            });
            let pool = members.fold(Pool::new(), Pool::with_member);
            let pool = listing.fallback.iter().map(members_of).fold(pool, Pool::with_fallback);
            assembly = assembly.with_pool(id.as_str(), Pool::new()).with_pool(members_of(id), pool);
        }
        assembly
    }
}
