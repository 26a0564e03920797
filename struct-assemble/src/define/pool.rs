use std::ops::RangeInclusive;

use crate::Piece;

/// The pieces that a connector may grow.
///
/// Its members are tried in a random order, by weight, until one fits. Then come the members of its
/// fallback, and last its caps. Past the assembly's depth the pool's own members are left out.
#[derive(Clone, Debug, Default)]
pub struct Pool {
    pub(crate) members: Vec<Member>,
    pub(crate) fallback: Option<String>,
    pub(crate) caps: Vec<Piece>,
}

impl Pool {
    /// A pool with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a member, or a bare piece with a weight of 1.
    #[must_use]
    pub fn with_member(mut self, member: impl Into<Member>) -> Self {
        self.members.push(member.into());
        self
    }

    /// Names the pool whose members are tried when none of its own fits. That pool's own fallback and
    /// caps are not used.
    #[must_use]
    pub fn with_fallback(self, pool: impl Into<String>) -> Self {
        Self { fallback: Some(pool.into()), ..self }
    }

    /// Adds a piece that closes a connector on which nothing else grows.
    ///
    /// No connector of a pool with caps stays open: a piece is placed only where there is room for a
    /// cap on each. Caps grow nothing, and do not count among a layout's pieces.
    #[must_use]
    pub fn with_cap(mut self, cap: Piece) -> Self {
        self.caps.push(cap);
        self
    }

    /// Its members.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Its caps.
    pub fn caps(&self) -> &[Piece] {
        &self.caps
    }
}

/// One piece of a pool, with the rules for when it is drawn.
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) piece: Option<Piece>,
    pub(crate) weight: u32,
    pub(crate) count: Option<RangeInclusive<u32>>,
    pub(crate) min_depth: u32,
}

impl Member {
    /// A piece with a weight of 1, any number of times, at any depth.
    pub fn new(piece: Piece) -> Self {
        Self { piece: Some(piece), ..Self::empty() }
    }

    /// A member that ends the search when it is drawn: the connector gets a cap, or nothing.
    pub fn empty() -> Self {
        Self { piece: None, weight: 1, count: None, min_depth: 0 }
    }

    /// Sets its share of the draws, from 1. Large weights cost no more than small ones.
    #[must_use]
    pub fn with_weight(self, weight: u32) -> Self {
        Self { weight, ..self }
    }

    /// Sets how many pieces of this name every layout has, from whichever pools they come.
    #[must_use]
    pub fn with_count(self, count: RangeInclusive<u32>) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Sets the least depth at which it is drawn. The start has depth 0, and its children 1.
    #[must_use]
    pub fn with_min_depth(self, min_depth: u32) -> Self {
        Self { min_depth, ..self }
    }

    /// Its piece, unless it is the empty member.
    pub fn piece(&self) -> Option<&Piece> {
        self.piece.as_ref()
    }

    /// Its share of the draws.
    pub fn weight(&self) -> u32 {
        self.weight
    }

    /// How many pieces of its name every layout has, if it says.
    pub fn count(&self) -> Option<RangeInclusive<u32>> {
        self.count.clone()
    }
}

impl From<Piece> for Member {
    fn from(piece: Piece) -> Self {
        Self::new(piece)
    }
}
