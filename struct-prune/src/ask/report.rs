//! The answer of `explain`.

use std::collections::{BTreeMap, HashMap};

use struct_assemble::{Absence, Assembler};

use crate::Rule;

/// What became of a layer's origins in a box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayerReport {
    pub(super) name: String,
    pub(super) candidates: u64,
    pub(super) entries: Vec<EntryReport>,
}

impl LayerReport {
    /// The layer's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The origins in the box, or for roads the pairs of places to join. Each entry's drops and instances add up to this.
    pub fn candidates(&self) -> u64 {
        self.candidates
    }

    /// The entries: in the order in which an origin tries them, or as listed if the layer is fair.
    pub fn entries(&self) -> &[EntryReport] {
        &self.entries
    }
}

/// What became of a layer's origins, as one entry saw them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryReport {
    pub(super) structure: String,
    pub(super) dropped: BTreeMap<Rule, u64>,
    pub(super) placed: u64,
    pub(super) pieces: Vec<PieceReport>,
}

/// How often the pieces of one name appear in the instances of an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PieceReport {
    name: String,
    placed: u64,
    instances: u64,
    absence: Option<Absence>,
}

impl PieceReport {
    /// One for each name, in alphabetical order.
    pub(super) fn blanks(assembler: &Assembler) -> Vec<Self> {
        let absent: HashMap<_, _> = assembler.absences().collect();
        let blank = |name| Self { absence: absent.get(name).copied(), ..Self::blank(name) };
        assembler.piece_names().map(blank).collect()
    }

    pub(super) fn blank(name: &str) -> Self {
        Self { name: name.to_owned(), placed: 0, instances: 0, absence: None }
    }

    /// The piece's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many there are in all instances together.
    pub fn placed(&self) -> u64 {
        self.placed
    }

    /// How many instances have at least one.
    pub fn instances(&self) -> u64 {
        self.instances
    }

    /// Why no instance can ever have one, if that is so.
    pub fn absence(&self) -> Option<Absence> {
        self.absence
    }
}

impl EntryReport {
    /// The pieces of an assembled structure, by name, or what stands beside roads. Any other has none.
    pub fn pieces(&self) -> &[PieceReport] {
        &self.pieces
    }

    pub(super) fn blank(structure: &str, pieces: Vec<PieceReport>) -> Self {
        Self { structure: structure.to_owned(), dropped: BTreeMap::new(), placed: 0, pieces }
    }

    /// Counts an instance, with the name of each of its pieces.
    pub(super) fn count<'a>(&mut self, pieces: impl Iterator<Item = &'a str>) {
        self.placed += 1;
        let mut counts = HashMap::<_, u64>::new();
        for name in pieces {
            *counts.entry(name).or_default() += 1;
        }
        for piece in &mut self.pieces {
            let count = counts.get(&*piece.name).copied().unwrap_or(0);
            piece.placed += count;
            piece.instances += count.min(1);
        }
    }

    /// The structure's name.
    pub fn structure(&self) -> &str {
        &self.structure
    }

    /// How many candidates each rule dropped, in the order of the rules. Idle rules are left out.
    pub fn dropped(&self) -> impl Iterator<Item = (Rule, u64)> + '_ {
        self.dropped.iter().map(|(&rule, &count)| (rule, count))
    }

    /// How many became instances.
    pub fn placed(&self) -> u64 {
        self.placed
    }

    /// If none did, the rule that dropped every candidate that reached it.
    pub fn blocker(&self) -> Option<Rule> {
        self.dropped.keys().next_back().copied().filter(|_| self.placed == 0)
    }
}
