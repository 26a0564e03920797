use std::{collections::BTreeMap, ops::RangeInclusive};

use struct_model::{Ground, Rotate};

use crate::Pool;

/// A structure that grows from pieces: its pools, and the limits that every layout keeps.
#[derive(Clone, Debug)]
pub struct Assembly {
    pub(crate) start: String,
    pub(crate) pools: BTreeMap<String, Pool>,
    pub(crate) aliases: Vec<Alias>,
    pub(crate) depth: u32,
    pub(crate) radius: u32,
    pub(crate) vertical_radius: Option<u32>,
    pub(crate) pieces: Option<RangeInclusive<u32>>,
    pub(crate) start_connector: Option<String>,
    pub(crate) lift: i32,
    pub(crate) rotate: Rotate,
    pub(crate) mirror: bool,
    pub(crate) ground: Option<Ground>,
    pub(crate) joints: Joints,
    pub(crate) expansion: bool,
}

/// How pieces meet where one of the two drapes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Joints {
    /// The two connectors meet face to face, as they do between rigid pieces.
    #[default]
    Exact,
    /// As Minecraft's packs assume: the child's connector lies in the first free voxel over the ground
    /// at the parent's, however high that one is. The connector by which a piece was joined may also
    /// grow a child of its own.
    Jigsaw,
}

impl Assembly {
    /// The most pieces of a layout, besides its caps. It is also the greatest depth.
    pub const MAX_PIECES: u32 = 16_384;
    /// The widest radius.
    pub const MAX_RADIUS: u32 = 2048;

    /// An assembly whose first piece comes from the pool, or the alias, of this name.
    /// It has a depth of 8 and a radius of 96, and its start never turns.
    pub fn new(start: impl Into<String>) -> Self {
        Self {
            start: start.into(),
            pools: BTreeMap::new(),
            aliases: Vec::new(),
            depth: 8,
            radius: 96,
            vertical_radius: None,
            pieces: None,
            start_connector: None,
            lift: 0,
            rotate: Rotate::None,
            mirror: false,
            ground: None,
            joints: Joints::Exact,
            expansion: false,
        }
    }

    /// Adds a pool that connectors can name, in place of an earlier one of that name.
    #[must_use]
    pub fn with_pool(mut self, name: impl Into<String>, pool: Pool) -> Self {
        self.pools.insert(name.into(), pool);
        self
    }

    /// Adds a name that stands for a pool, which each layout resolves once.
    #[must_use]
    pub fn with_alias(mut self, alias: Alias) -> Self {
        self.aliases.push(alias);
        self
    }

    /// Sets the greatest depth of a pool's own members. A fallback's may lie one deeper.
    #[must_use]
    pub fn with_depth(self, depth: u32) -> Self {
        Self { depth, ..self }
    }

    /// Sets how far along each axis a piece's box may lie from the start's anchor. The start itself
    /// may be larger.
    #[must_use]
    pub fn with_radius(self, radius: u32) -> Self {
        Self { radius, ..self }
    }

    /// Sets another radius for the vertical.
    #[must_use]
    pub fn with_vertical_radius(self, radius: u32) -> Self {
        Self { vertical_radius: Some(radius), ..self }
    }

    /// Sets how many pieces a layout has, besides its caps. Each layout draws the size at which it
    /// stops from this range. Without one, it grows as far as it can.
    #[must_use]
    pub fn with_pieces(self, pieces: RangeInclusive<u32>) -> Self {
        Self { pieces: Some(pieces), ..self }
    }

    /// Moves the start sideways, so that its connector of this kind lies in the layout's anchor column.
    /// A start that has none gives no layout.
    #[must_use]
    pub fn with_start_connector(self, kind: impl Into<String>) -> Self {
        Self { start_connector: Some(kind.into()), ..self }
    }

    /// Raises the start's anchor, and its ground, this far above the layout's anchor.
    #[must_use]
    pub fn with_lift(self, lift: i32) -> Self {
        Self { lift, ..self }
    }

    /// Sets the turns that the start may take: [`Rotate::None`] or [`Rotate::Yaw`].
    #[must_use]
    pub fn with_rotate(self, rotate: Rotate) -> Self {
        Self { rotate, ..self }
    }

    /// Sets whether half of its layouts are made of mirrored pieces.
    #[must_use]
    pub fn with_mirror(self, mirror: bool) -> Self {
        Self { mirror, ..self }
    }

    /// Gives a ground to every rigid piece that has none of its own.
    ///
    /// Rigid pieces that are joined to each other share one height of this ground, also up and down
    /// stairs. A piece's own ground lies just under its anchor.
    #[must_use]
    pub fn with_ground(self, ground: impl Into<Ground>) -> Self {
        Self { ground: Some(ground.into()), ..self }
    }

    /// Sets how pieces meet where one of the two drapes.
    #[must_use]
    pub fn with_joints(self, joints: Joints) -> Self {
        Self { joints, ..self }
    }

    /// Sets whether a piece at most 16 high grows upwards to hold the tallest piece that its inward
    /// connectors may ask for. It lets a flat street hold houses, and is Minecraft's *expansion hack*.
    #[must_use]
    pub fn with_expansion(self, expansion: bool) -> Self {
        Self { expansion, ..self }
    }
}

/// Binds names to pools. A bound name hides a pool of that name, and a target is never an alias.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias(pub(crate) Binding);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Direct { alias: String, pool: String },
    OneOf(Vec<(u32, Vec<Alias>)>),
}

impl Alias {
    /// Makes `alias` stand for `pool`.
    pub fn new(alias: impl Into<String>, pool: impl Into<String>) -> Self {
        Self(Binding::Direct { alias: alias.into(), pool: pool.into() })
    }

    /// Each layout draws one group by its weight, and all of that group's aliases apply.
    pub fn one_of(groups: impl IntoIterator<Item = (u32, Vec<Self>)>) -> Self {
        Self(Binding::OneOf(groups.into_iter().collect()))
    }
}
