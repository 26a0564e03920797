use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use map_format::Material;
use struct_model::{Ground, Rotate};

use crate::{DoorLock, Member, Piece, Pool};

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
    pub(crate) graded: Option<bool>,
    pub(crate) cover: Option<u32>,
    pub(crate) loops: RangeInclusive<u32>,
    pub(crate) locks: Vec<DoorLock>,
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
    /// The most loops of a layout.
    pub const MAX_LOOPS: u32 = 256;
    /// The most locks.
    pub const MAX_LOCKS: u32 = 16;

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
            graded: None,
            cover: None,
            loops: 0..=0,
            locks: Vec::new(),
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

    /// Sets whether its draped pieces share a profile that rises at most one in two, to which the ground is cut
    /// and filled. Otherwise each of their columns follows the ground. The default is that of the world's version.
    #[must_use]
    pub fn with_graded(self, graded: bool) -> Self {
        Self { graded: Some(graded), ..self }
    }

    /// Like [`Assembly::with_graded`], unless that was called.
    #[doc(hidden)]
    #[must_use]
    pub fn with_graded_by_default(self, graded: bool) -> Self {
        Self { graded: self.graded.or(Some(graded)), ..self }
    }

    /// Keeps this many voxels of the base terrain over every column of each piece's box. It spares the start,
    /// the pieces that lead down from it until one is covered, and their caps.
    #[must_use]
    pub fn with_cover(self, cover: u32) -> Self {
        Self { cover: Some(cover), ..self }
    }

    /// Sets how many loops every layout has.
    #[must_use]
    pub fn with_loops(self, loops: RangeInclusive<u32>) -> Self {
        Self { loops, ..self }
    }

    /// Sets its locks, in the order in which they are opened.
    #[must_use]
    pub fn with_locks(self, locks: impl IntoIterator<Item = DoorLock>) -> Self {
        Self { locks: locks.into_iter().collect(), ..self }
    }

    /// Its pools, in the order of their names.
    pub fn pools(&self) -> impl Iterator<Item = (&str, &Pool)> + Clone {
        self.pools.iter().map(|(name, pool)| (name.as_str(), pool))
    }

    /// The colour of each material that its stamps and processors name, but air.
    #[doc(hidden)]
    pub fn material_colors(&self) -> BTreeMap<String, [u8; 3]> {
        let tables = self.pieces().flat_map(Piece::parts).flat_map(|part| {
            let of_stamps = part.structure().variants().iter().map(|stamp| stamp.materials());
            of_stamps.chain(part.processors().iter().map(|processor| processor.materials()))
        });
        let rows = tables.flat_map(|table| table.iter()).filter(|row| row.id() != Material::AIR);
        rows.map(|row| (row.name().to_owned(), row.color())).collect()
    }

    /// Its locks.
    pub fn locks(&self) -> &[DoorLock] {
        &self.locks
    }

    /// Every member, cap and door. One that serves several pools comes several times.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> + Clone {
        let pools = self.pools.values();
        pools
            .flat_map(|pool| pool.members.iter().filter_map(Member::piece).chain(&pool.caps))
            .chain(self.locks.iter().filter_map(|lock| lock.door.as_ref()))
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

    /// Adds the pools that it may make a name stand for.
    pub(crate) fn add_targets<'a>(&'a self, name: &str, pools: &mut BTreeSet<&'a str>) {
        match &self.0 {
            Binding::Direct { alias, pool } => pools.extend((alias == name).then_some(&**pool)),
            Binding::OneOf(groups) => {
                groups
                    .iter()
                    .flat_map(|group| &group.1)
                    .for_each(|own| own.add_targets(name, pools));
            }
        }
    }
}
