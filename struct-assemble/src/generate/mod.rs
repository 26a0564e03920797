//! Seeded generators of whole assemblies. They use only this crate's public interface.

mod dungeon;
mod village;

use map_format::Hash;

pub use self::{dungeon::Dungeon, village::Village};
use crate::{AssembleError, Assembly};

/// Which design a built-in generator follows. Each keeps its voxels for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// That of version 2 of the world file.
    #[default]
    First,
    /// That of version 3. Every floor of a village can be reached, and a dungeon is buried and has loops and locks.
    Second,
}

/// A source of pieces and the pools that join them.
pub trait PieceGenerator: Send + Sync {
    /// One assembly, from which any number of layouts grow. It must depend on nothing but `self` and
    /// `hash`. Name the same materials for every hash, so that a world's ids do not depend on its seed.
    fn assembly(&self, hash: Hash) -> Result<Assembly, AssembleError>;
}
