use std::fmt;

use map_format::MapError;
use struct_model::ModelError;
use struct_plan::PlanError;

use crate::{Rule, limits};

/// A definition that cannot be used, or a question that cannot be answered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PruneError {
    /// A part of the definition is wrong.
    #[error("{0}: {1}")]
    Definition(Key, Box<Problem>),
    /// A question names something that does not exist.
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    /// A box has too many candidates to go through.
    #[error(
        "the box has {0} candidates, above the limit of {max} for one query; ask for smaller boxes",
        max = limits::CANDIDATES
    )]
    TooManyCandidates(u128),
    /// A box has too many structures to hold.
    #[error(
        "the box has more structures than the limit of {max} for one query; ask for smaller boxes",
        max = limits::SITES
    )]
    TooManySites,
    /// The structures of a box have too many pieces to hold.
    #[error(
        "the layouts that may reach the box have more than {max} pieces, the limit for one query; \
         ask for a smaller box, raise the layer's `cell`, or lower the structure's `pieces`, \
         `depth` or `radius`",
        max = limits::PIECES
    )]
    TooManyPieces,
    /// A box is too large to find all its roads.
    #[error(
        "the box is too large to find its roads in one query; ask for at most 32,000 by 32,000 columns"
    )]
    TooManyRoads,
    /// A box is empty or out of range.
    #[error(transparent)]
    Map(#[from] MapError),
}

/// What is wrong with a part of a definition.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// It names something that does not exist.
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    /// Its name is taken.
    #[error("the name `{0}` is used twice; rename one")]
    Duplicate(String),
    /// A number is outside its range.
    #[error("{value} is out of range; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// What it was.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// A list is too long or empty.
    #[error("there are {count} of these; give {min} to {max}")]
    #[non_exhaustive]
    Count {
        /// How many there were.
        count: usize,
        /// The fewest allowed.
        min: usize,
        /// The most allowed.
        max: usize,
    },
    /// A scatter layer's entry has a rule that needs a surface.
    #[error("only grid layers stand on the surface; remove this, or make the layer a grid")]
    GridOnly,
    /// A scatter layer's entry has a structure that levels the ground.
    #[error(
        "this structure levels the ground, so it must stand on the surface; put it in a grid or a fixed layer, or remove its `ground`"
    )]
    LevelInScatter,
    /// An entry whose structure levels the ground snaps to something else.
    #[error(
        "this structure levels the ground, so it stands on the soil; remove this, or its `ground`"
    )]
    LevelOnSoil,
    /// A grid's entry has a snap that searches a cave.
    #[error(
        "only scatter layers search for a floor, a ceiling or a wall; use another snap, or make the layer a scatter"
    )]
    ScatterOnly,
    /// An entry has a search, and nothing to search for.
    #[error(
        "this entry searches for nothing; add `snap` with \"floor\", \"ceiling\" or \"wall\", or remove this"
    )]
    NothingToSearch,
    /// A longest-first layer's entry has a rule of fair choice.
    #[error("only a fair layer has bids; give the layer `choice = \"fair\"`, or remove this")]
    FairOnly,
    /// A fixed layer lists one origin twice.
    #[error("this place is listed twice; remove one, or give the layer `search` and `spacing`")]
    Repeated,
    /// A fixed layer has to search, and there is no Rust terrain to ask.
    #[error("searching needs the terrain in Rust; give that too, or remove `search`")]
    NeedsTerrain,
    /// An origin of a fixed layer gets no structure.
    #[error("no structure can stand {}: {}", searched(*.within, *.stride), .rule.cure())]
    #[non_exhaustive]
    NoSite {
        /// The last rule that any site reached.
        rule: Rule,
        /// How far the search went.
        within: u32,
        /// The widest gap between the columns that it tried. It is 1 unless very many costly sites failed.
        stride: u32,
    },
    /// A fixed place faces up or down.
    #[error("a place faces a side; use north, east, south or west")]
    FacesNoSide,
    /// The site of a fixed layer stood until another fixed layer was placed.
    #[error(
        "the structure here loses its place to one of another fixed layer, since then {}; \
         move one of them, or let that layer `avoid` this one",
        .0.meaning()
    )]
    Displaced(Rule),
    /// A place lies outside the world.
    #[error(transparent)]
    Map(#[from] MapError),
    /// A structure cannot be kept inside its cell.
    #[error(
        "`{0}` is {1} voxels wide and cannot stay in its cell; widen the cell or allow overlap"
    )]
    WiderThanCell(String, u32),
    /// Layers depend on each other in a circle, through `avoid` or `near`.
    #[error("`avoid` goes in a circle, or `near` or `between` does: {}; remove one link, or use `spacing` within a layer", .0.join(" → "))]
    Cycle(Vec<String>),
    /// A chunk would have too many candidates.
    #[error(
        "a 32³ chunk would need {0} candidates, above the limit of {max}; \
         lower `points`, `spacing`, `gap`, `within` or `search`, or raise `cell` or `falloff`",
        max = limits::CHUNK_CANDIDATES
    )]
    TooDense(u128),
    /// A chunk would need too many layouts.
    #[error(
        "about {0} layouts could reach one 32³ chunk, above the limit of {max}; \
         raise `cell`, or lower `frequency` or the structure's `radius`",
        max = limits::CHUNK_LAYOUTS
    )]
    TooManyLayouts(u128),
    /// A layer of roads joins another of roads.
    #[error("roads join places, and this is a layer of roads; name the layers that those join")]
    RoadsBetweenRoads,
    /// An entry names a layer of roads as its structure.
    #[error("this is a layer of roads, which places them itself; name a structure")]
    RoadAsEntry,
    /// An entry that stands by no road has `every`.
    #[error("only the entries of a layer of roads stand along one; remove this")]
    RoadsOnly,
    /// A layer of roads, or one of its entries, has a rule that means nothing there.
    #[error("this means nothing in a layer of roads; remove it")]
    NotForRoads,
    /// An entry of a layer of roads has pieces or shapes the ground.
    #[error(
        "only plain stamps stand on a road's verge; put this structure in a layer of its own that is `near` the roads"
    )]
    BuildingBesideRoad,
    /// The roads near a chunk would be chosen among too many places.
    #[error(
        "about {0} places could decide the roads of one chunk, above the limit of {max}; \
         lower `reach`, or raise the `cell` of the layers in `between`",
        max = limits::ROAD_PLACES
    )]
    TooManyPlaces(u128),
    /// A layout is invalid.
    #[error(transparent)]
    Plan(#[from] PlanError),
    /// A structure is invalid.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// Where a search has looked.
fn searched(within: u32, stride: u32) -> String {
    match (within, stride) {
        (0, _) => "here".to_owned(),
        (_, 1) => format!("within {within} of here"),
        _ => format!("within {within} of here, trying columns up to {stride} apart"),
    }
}

/// Why an entry can never be chosen.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// Its frequency, its weight or its height's multiplier is 0.
    #[error(
        "this entry can never be chosen: its `frequency` or `weight` is 0; raise that, or remove the entry"
    )]
    Idle,
    /// No height of the terrain meets its rules.
    #[error(
        "this entry can never be chosen: no height of this terrain meets its `elevation`, `height` \
         and `depth`; widen them"
    )]
    OutOfReach,
    /// The entry with this index is tried first, and takes every origin that it could.
    #[error(
        "this entry can never be chosen: entries[{0}] is tried first and takes every origin; lower \
         that one's `frequency`, or give the layer `choice = \"fair\"`"
    )]
    Hidden(usize),
    /// The entry with this index makes the same bids with more weight.
    #[error(
        "this entry can never be chosen: entries[{0}] bids under the same name with more weight; \
         give one of them a `name`"
    )]
    SharedName(usize),
}

/// A place in a definition, as a world file spells it: `layers[0].entries[2].frequency`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Key(Vec<(String, bool)>);

impl Key {
    /// The key of a field or a named item under this one.
    #[must_use]
    pub fn field(&self, name: &str) -> Self {
        Self([&self.0[..], &[(name.to_owned(), false)]].concat())
    }

    /// The key of a list's item under this one.
    #[must_use]
    pub fn item(&self, index: usize) -> Self {
        Self([&self.0[..], &[(index.to_string(), true)]].concat())
    }

    /// The steps from the top: names, and list indices in decimal.
    pub fn steps(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(step, _)| step.as_str())
    }

    /// The error for a problem here.
    pub fn fault(self, problem: impl Into<Problem>) -> PruneError {
        PruneError::Definition(self, Box::new(problem.into()))
    }

    /// Fails unless the field's value lies from `min` to `max`.
    pub(crate) fn in_range(
        &self,
        field: &str,
        value: impl Into<f64>,
        min: impl Into<f64>,
        max: impl Into<f64>,
    ) -> Result<(), PruneError> {
        let (value, min, max) = (value.into(), min.into(), max.into());
        if (min..=max).contains(&value) {
            return Ok(());
        }
        Err(self.field(field).fault(Problem::OutOfRange { value, min, max }))
    }

    /// Fails unless the list has from `min` to `max` items.
    pub(crate) fn counted(&self, count: usize, min: usize, max: usize) -> Result<(), PruneError> {
        if (min..=max).contains(&count) {
            return Ok(());
        }
        Err(self.clone().fault(Problem::Count { count, min, max }))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(i, (step, is_index))| match (i, is_index) {
            (_, true) => write!(f, "[{step}]"),
            (0, false) => f.write_str(step),
            (_, false) => write!(f, ".{step}"),
        })
    }
}

/// A name that is not among the known ones, with the nearest that is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} `{name}`; {advice}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    advice: String,
}

impl UnknownName {
    /// The error for `name`, where `kind` says what it should have named, such as `structure`.
    pub fn new<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self { kind, name: name.to_owned(), advice: map_format::advice(kind, name, known) }
    }
}

/// Where `name` stands among `known`.
pub(crate) fn index_of<'a>(
    kind: &'static str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, UnknownName> {
    known.clone().position(|other| other == name).ok_or_else(|| UnknownName::new(kind, name, known))
}
