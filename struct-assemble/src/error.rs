use std::fmt;

use struct_model::{Facing, ModelError};

/// An assembly that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{subject}: {flaw}")]
pub struct AssembleError {
    subject: Subject,
    flaw: Box<Flaw>,
}

impl AssembleError {
    /// The part of the assembly that is wrong.
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// What is wrong with it.
    pub fn flaw(&self) -> &Flaw {
        &self.flaw
    }
}

/// A generator's stamp that cannot be made is a fault of its assembly.
impl From<ModelError> for AssembleError {
    fn from(error: ModelError) -> Self {
        Subject::Setting("generator").fault(error)
    }
}

/// A part of an assembly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A setting of the whole, by its key in a world file, such as `radius`.
    Setting(&'static str),
    /// The pool of this name.
    Pool(String),
    /// A pool's member.
    #[non_exhaustive]
    Member {
        /// The pool's name.
        pool: String,
        /// The member's place in it.
        index: usize,
    },
    /// The piece of this name.
    Piece(String),
}

impl Subject {
    pub(crate) fn fault(&self, flaw: impl Into<Flaw>) -> AssembleError {
        AssembleError { subject: self.clone(), flaw: Box::new(flaw.into()) }
    }

    /// Fails unless `value` lies from `min` to `max`.
    pub(crate) fn in_range(
        &self,
        what: &'static str,
        value: impl Into<f64>,
        min: impl Into<f64>,
        max: impl Into<f64>,
    ) -> Result<(), AssembleError> {
        let (value, min, max) = (value.into(), min.into(), max.into());
        if (min..=max).contains(&value) {
            return Ok(());
        }
        Err(self.fault(Flaw::OutOfRange { what, value, min, max }))
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setting(key) => write!(f, "`{key}`"),
            Self::Pool(pool) => write!(f, "the pool `{pool}`"),
            Self::Member { pool, index } => write!(f, "member {index} of the pool `{pool}`"),
            Self::Piece(piece) => write!(f, "the piece `{piece}`"),
        }
    }
}

/// What is wrong with a part of an assembly.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A number is outside its range.
    #[error("{what} is {value}; use {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// What it was.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// It names a pool that does not exist.
    #[error("there is no pool `{0}`; add it, or name another")]
    UnknownPool(String),
    /// It names a piece that no pool has.
    #[error("there is no piece `{0}`; name one that a pool has")]
    UnknownPiece(String),
    /// A piece names a biome that the terrain lacks.
    #[error(
        "the terrain has no biome `{name}`; {}",
        if known.is_empty() { "remove `biomes`".into() } else { format!("use one of {}", known.join(", ")) }
    )]
    #[non_exhaustive]
    UnknownBiome {
        /// The name that was given.
        name: String,
        /// The terrain's.
        known: Vec<String>,
    },
    /// A piece that was added to a pool cannot be joined to anything.
    #[error("`{0}` has no connector and no `door` marker; give it one of the two")]
    NoWayToJoin(String),
    /// A check names a material that the world lacks.
    #[error("a check names the material `{0}`, which the world lacks; name one of the terrain's")]
    UnknownMaterial(String),
    /// One layout could bind an alias twice.
    #[error("the alias `{0}` is bound twice; remove one binding")]
    RepeatedAlias(String),
    /// The start pool has no piece that can be the start.
    #[error("no piece can be the start; give the start pool one that has no `min_depth`")]
    NoStart,
    /// No piece of the start pool has the start connector.
    #[error("no start piece has a connector of the kind `{0}`; name one that it has")]
    NoStartConnector(String),
    /// A connector does not lie in its piece's box.
    #[error("the connector at {0:?} from the anchor lies outside the piece's box; move it inside")]
    ConnectorOutside([i32; 3]),
    /// None of a pool's caps can close a connector that names the pool.
    #[error(
        "no cap can close a connector that faces {} and wants the kind `{kind}`; add a cap that has \
         such a connector on the opposite side, and no other connector that needs a cap",
        facing.name()
    )]
    #[non_exhaustive]
    NoCap {
        /// The kind that the connector wants.
        kind: String,
        /// Which way it faces.
        facing: Facing,
    },
    /// A piece that has a count is also a cap.
    #[error("`{0}` is also a cap, and caps cannot be counted; give the cap a name of its own")]
    CountedCap(String),
    /// Two members of one name have counts that no number meets.
    #[error("`{0}` has another count that this one excludes; give it one count")]
    CountsDiffer(String),
    /// A piece that every layout must have can never appear.
    #[error("every layout must have `{piece}`, but it never appears: {absence}")]
    #[non_exhaustive]
    Impossible {
        /// The piece's name.
        piece: String,
        /// Why it never appears.
        absence: Absence,
    },
    /// The counts need more pieces than a layout may have.
    #[error(
        "the counts need {needed} pieces, but at most {allowed} are allowed; lower them or raise \
         `pieces`"
    )]
    #[non_exhaustive]
    TooFewAllowed {
        /// The fewest pieces that meet every count.
        needed: u64,
        /// The most that a layout may have.
        allowed: u32,
    },
    /// A setting that a piece or an assembly cannot have.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The tables that match connectors to pieces would be too large.
    #[error("the pieces can be joined in more than {0} ways; use fewer or smaller pools")]
    TooManyJoints(usize),
    /// A piece's structure is invalid.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// Why a piece is in no layout of its assembly, on any terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Absence {
    /// No connector of a piece that can appear draws from its pool.
    PoolUnused,
    /// None of its connectors matches one that draws from its pool.
    NoConnector,
    /// It cannot be reached at a depth that both its `min_depth` and the assembly's `depth` allow.
    Depth,
    /// Its box is larger than the radius allows.
    TooLarge,
    /// Its count is 0.
    CountIsZero,
}

impl Absence {
    /// A short name for programs to read, such as `pool-unused`.
    pub fn name(self) -> &'static str {
        match self {
            Self::PoolUnused => "pool-unused",
            Self::NoConnector => "no-connector",
            Self::Depth => "depth",
            Self::TooLarge => "too-large",
            Self::CountIsZero => "count-is-zero",
        }
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PoolUnused => {
                "no piece that appears within `depth` draws from its pool; name the pool in a connector"
            }
            Self::NoConnector => {
                "none of its connectors matches one that draws from its pool; check their kinds and facings"
            }
            Self::Depth => {
                "it is not reached between its `min_depth` and `depth`; lower the one or raise the other"
            }
            Self::TooLarge => "its box does not fit within `radius`; raise that",
            Self::CountIsZero => "its `count` is 0; raise that",
        })
    }
}

/// Why an origin has no layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The start pool gave its empty member, or a piece without the start connector.
    #[error("the start pool gave no piece")]
    Start,
    /// The terrain does not suit the start piece.
    #[error("the terrain does not suit the start piece")]
    Fit,
    /// The start's connectors had no room for their caps.
    #[error("the start has no room for its caps")]
    Caps,
    /// No try placed every piece that has a least count.
    #[error("no try met every count")]
    Count,
    /// No try reached the least number of pieces.
    #[error("no try grew enough pieces")]
    Pieces,
    /// No try closed the least number of loops.
    #[error("no try closed enough loops")]
    Loops,
    /// No try had a way to each guarded piece, with a joint for its lock.
    #[error("no try placed every lock")]
    Locks,
}
