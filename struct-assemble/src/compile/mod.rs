//! Turns an [`Assembly`] into tables, so that growing compares no names and turns no stamps.
//!
//! ```text
//! Kind (a piece) ─▶ Shape (a variant) ─▶ Pose (an orientation) ─▶ Port (a connector)
//!                                          ▲                        │
//!                     Table ─▶ Offer ─▶ Joint            Socket ◀───┘
//!                       ▲                                  │
//!                       └──────────────────────────────────┘
//! ```

mod goals;
mod kinds;
mod links;
mod sockets;
mod ways;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::IVec3;
use map_format::{Iso, Materials};
use struct_model::{Ground, Level, Rotate};

pub(crate) use self::{
    goals::{Goal, UNREACHABLE},
    kinds::{Kind, POSES, Port, Pose, Shape},
    links::{Bindings, Link, Links},
    sockets::{Joint, Offer, Socket, Table},
    ways::LockRow,
};
use crate::{Absence, AssembleError, Assembly, Flaw, Grade, Piece, Subject};

/// How far the ground under a draped piece may stray from its probes, before any levelling.
const DRAPE_SLACK: i32 = 8;
/// The thickest cover.
const MAX_COVER: u32 = 4096;
/// The most pieces in all pools, counting each variant.
const MAX_SHAPES: u32 = 1 << 16;

pub(crate) struct Catalog {
    pub(crate) assembly: Assembly,
    pub(crate) iso: Iso,
    pub(crate) links: Links,
    pub(crate) start: Link,
    /// In the order of the assembly's pools.
    pub(crate) pools: Vec<PoolRow>,
    pub(crate) names: Vec<Name>,
    /// The groups that share a quota, each with its index among a layout's counts.
    pub(crate) groups: BTreeMap<String, usize>,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) shapes: Vec<Shape>,
    /// [`POSES`] for each shape.
    pub(crate) poses: Vec<Pose>,
    pub(crate) sockets: Vec<Socket>,
    pub(crate) goals: Vec<Goal>,
    pub(crate) least_pieces: u32,
    pub(crate) most_pieces: u32,
    pub(crate) radius: IVec3,
    /// How far a draped piece's reach passes its box, up and down.
    pub(crate) drape_slack: i32,
    /// How far any voxel lies from the lifted anchor.
    pub(crate) reach: IVec3,
    /// The side of a cell of the index of boxes, as a power of two.
    pub(crate) cell_bits: u32,
    pub(crate) any_drapes: bool,
    /// Whether it has draped pieces, and they are graded.
    pub(crate) graded: bool,
    pub(crate) biomes: Vec<String>,
    pub(crate) locks: Vec<LockRow>,
}

pub(crate) struct PoolRow {
    pub(crate) members: Vec<MemberRow>,
    pub(crate) fallback: Option<usize>,
    pub(crate) caps: Vec<usize>,
    /// The height of its tallest member, or of its fallback's.
    pub(crate) tallest: i32,
}

#[derive(Clone, Copy)]
pub(crate) struct MemberRow {
    /// The empty member has none.
    pub(crate) kind: Option<usize>,
    pub(crate) weight: u32,
    pub(crate) min_depth: u32,
}

/// What all pieces of one name share.
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) least: u32,
    pub(crate) most: u32,
    /// The member whose count set `least`.
    counted_by: Option<Subject>,
    pub(crate) absence: Option<Absence>,
    /// The lock that guards it.
    pub(crate) lock: Option<usize>,
    pub(crate) is_cap: bool,
}

impl Catalog {
    pub(crate) fn new(
        assembly: &Assembly,
        materials: &Materials,
        biomes: &[String],
        iso: Iso,
    ) -> Result<Self, AssembleError> {
        check_settings(assembly)?;
        let links = Links::new(assembly)?;
        let start = links.find(&assembly.start).map_err(|f| Subject::Setting("start").fault(f))?;
        let pieces = assembly.pieces.clone().unwrap_or(1..=Assembly::MAX_PIECES);
        let vertical = assembly.vertical_radius.unwrap_or(assembly.radius);
        let mut catalog = Self {
            assembly: assembly.clone(),
            iso,
            links,
            start,
            pools: Vec::new(),
            names: names(assembly)?,
            groups: BTreeMap::new(),
            kinds: Vec::new(),
            shapes: Vec::new(),
            poses: Vec::new(),
            sockets: Vec::new(),
            goals: Vec::new(),
            least_pieces: (*pieces.start()).max(1),
            most_pieces: *pieces.end(),
            radius: IVec3::splat(assembly.radius as i32).with_y(vertical as i32),
            drape_slack: 0,
            reach: IVec3::ZERO,
            cell_bits: 0,
            any_drapes: false,
            graded: false,
            biomes: biomes.to_vec(),
            locks: Vec::new(),
        };
        catalog.add_pools(assembly, materials)?;
        catalog.add_locks(materials)?;
        catalog.add_sockets()?;
        catalog.add_goals()?;
        catalog.check_ways()?;
        catalog.measure(0);
        Ok(catalog)
    }

    fn add_pools(
        &mut self,
        assembly: &Assembly,
        materials: &Materials,
    ) -> Result<(), AssembleError> {
        let mut known = HashMap::new();
        let mut kind_of = |catalog: &mut Self, piece: &Piece| {
            let address = std::sync::Arc::as_ptr(&piece.0);
            if let Some(&kind) = known.get(&address) {
                return Ok(kind);
            }
            let shapes = catalog.shapes.len() + piece.structure().variants().len();
            let what = "the number of stamps in all pools";
            Subject::Setting("start").in_range(what, shapes as f64, 0, MAX_SHAPES)?;
            catalog.add_kind(piece, materials)?;
            known.insert(address, catalog.kinds.len() - 1);
            Ok::<_, AssembleError>(catalog.kinds.len() - 1)
        };
        for (name, pool) in &assembly.pools {
            let mut members = Vec::new();
            for member in &pool.members {
                let kind = member.piece.as_ref().map(|piece| kind_of(self, piece)).transpose()?;
                members.push(MemberRow {
                    kind,
                    weight: member.weight,
                    min_depth: member.min_depth,
                });
            }
            let caps = pool.caps.iter().map(|cap| kind_of(self, cap)).collect::<Result<_, _>>()?;
            let fallback = pool.fallback.as_ref().map(|name| self.links.pool(name)).transpose();
            let fallback = fallback.map_err(|flaw| Subject::Pool(name.clone()).fault(flaw))?;
            self.pools.push(PoolRow { members, fallback, caps, tallest: 0 });
        }
        let tallest_of = |pool: &PoolRow| {
            let kinds = pool.members.iter().filter_map(|member| member.kind);
            let shapes = kinds.flat_map(|kind| &self.shapes[self.kinds[kind].shapes.clone()]);
            shapes.map(|shape| shape.bounds.size().y as i32).max().unwrap_or(0)
        };
        let own: Vec<_> = self.pools.iter().map(tallest_of).collect();
        for (pool, &tallest) in self.pools.iter_mut().zip(&own) {
            pool.tallest = tallest.max(pool.fallback.map_or(0, |fallback| own[fallback]));
        }
        Ok(())
    }

    /// The members that may be drawn as the start, from whichever pool its name stands for.
    fn starts(&self) -> impl Iterator<Item = &MemberRow> {
        let members = self.links.pools(self.start).iter().flat_map(|&p| &self.pools[p].members);
        members.filter(|member| self.may_start(member))
    }

    pub(crate) fn may_start(&self, member: &MemberRow) -> bool {
        member.min_depth == 0 && member.kind.is_none_or(|k| self.names[self.kinds[k].name].most > 0)
    }

    /// Works out the bounds that hold for every layout, where other structures move the ground by at
    /// most `other_change`.
    pub(crate) fn measure(&mut self, other_change: u32) {
        self.any_drapes = self.kinds.iter().any(|kind| kind.drapes);
        let is_asked = self.kinds.iter().any(|kind| kind.piece.0.graded);
        self.graded = self.any_drapes && (is_asked || self.assembly.graded == Some(true));
        let change = |kind: &Kind| match kind.own_ground.or(kind.shared_ground) {
            Some(Ground::Level(level)) => level.max_change() as i32,
            _ => 0,
        };
        // Default level ground is always allowed for, so adding some to a world moves no reach.
        let usual = Level::new().max_change().max(other_change) as i32;
        self.drape_slack = DRAPE_SLACK + self.kinds.iter().map(change).fold(usual, i32::max);

        let square = |v: IVec3| IVec3::splat(v.x.max(v.z)).with_y(v.y);
        let (mut start, mut slide) = (IVec3::ZERO, IVec3::ZERO);
        for kind in self.starts().filter_map(|member| member.kind) {
            for shape in &self.shapes[self.kinds[kind].shapes.clone()] {
                let corners = [shape.bounds.min().to_vec(), shape.bounds.end().to_vec() - 1];
                start = start.max(square(corners[0].abs().max(corners[1].abs())));
                if self.assembly.start_connector.is_some() {
                    let offsets = shape.connectors.iter().map(|(at, ..)| at.abs().with_y(0));
                    slide = offsets.map(square).fold(slide, IVec3::max);
                }
            }
        }
        let beyond_box = |shape: &Shape| {
            let kind = &self.kinds[shape.kind];
            let drape = if kind.drapes { self.drape_slack } else { 0 };
            let extension = kind.foundation_depth.max(kind.clearance);
            let below = shape.bounds.min().to_vec() - shape.extent.min().to_vec();
            let above = shape.extent.end().to_vec() - shape.bounds.end().to_vec();
            let bank = IVec3::new(1, 0, 1) * Grade::BANK * i32::from(kind.drapes && self.graded);
            square(below.max(above)) + bank + IVec3::Y * (drape + extension)
        };
        let beyond = self.shapes.iter().map(beyond_box).fold(IVec3::ZERO, IVec3::max);
        self.reach = self.radius.max(start) + slide + beyond;

        let width = |shape: &Shape| shape.bounds.size().x.max(shape.bounds.size().z);
        let mut widths: Vec<_> = self.shapes.iter().map(width).collect();
        widths.sort_unstable();
        let median = widths.get(widths.len() / 2).copied().unwrap_or(1);
        self.cell_bits = median.next_power_of_two().ilog2().clamp(1, 6);
    }
}

fn check_settings(assembly: &Assembly) -> Result<(), AssembleError> {
    let (most, widest) = (Assembly::MAX_PIECES, Assembly::MAX_RADIUS);
    Subject::Setting("depth").in_range("the depth", assembly.depth, 0, most)?;
    Subject::Setting("radius").in_range("the radius", assembly.radius, 1, widest)?;
    let vertical = assembly.vertical_radius.unwrap_or(1);
    Subject::Setting("vertical_radius").in_range("the radius", vertical, 1, widest)?;
    Subject::Setting("lift").in_range("the lift", assembly.lift, -f64::from(widest), widest)?;
    Subject::Setting("cover").in_range("the cover", assembly.cover.unwrap_or(0), 0, MAX_COVER)?;
    if let Some(pieces) = &assembly.pieces {
        let subject = Subject::Setting("pieces");
        subject.in_range("the most pieces", *pieces.end(), 1, most)?;
        subject.in_range("the fewest pieces", *pieces.start(), 0, *pieces.end())?;
    }
    if !matches!(assembly.rotate, Rotate::None | Rotate::Yaw) {
        let flaw = Flaw::Unsupported("pieces stay upright; use `none` or `yaw`");
        return Err(Subject::Setting("rotate").fault(flaw));
    }
    let ground = assembly.ground.map_or(Ok(()), Ground::validate);
    ground.map_err(|error| Subject::Setting("ground").fault(error))
}

/// Every piece's name, sorted, with the count that all members of that name allow.
fn names(assembly: &Assembly) -> Result<Vec<Name>, AssembleError> {
    let pools = || assembly.pools.values();
    let doors = assembly.locks.iter().filter_map(|lock| lock.door.as_ref());
    let caps = pools().flat_map(|pool| &pool.caps).chain(doors);
    let caps: BTreeSet<_> = caps.map(Piece::name).collect();
    let members = pools().flat_map(|pool| &pool.members).filter_map(|m| m.piece.as_ref());
    let uncounted = |text: &str| Name {
        text: text.to_owned(),
        least: 0,
        most: u32::MAX,
        counted_by: None,
        absence: None,
        lock: None,
        is_cap: caps.contains(text),
    };
    let all = members.map(Piece::name).chain(caps.iter().copied());
    let mut names: BTreeMap<_, _> = all.map(|text| (text, uncounted(text))).collect();
    for (pool_name, pool) in &assembly.pools {
        for (index, member) in pool.members.iter().enumerate() {
            let subject = Subject::Member { pool: pool_name.clone(), index };
            subject.in_range("the weight", member.weight, 1, u32::MAX)?;
            let Some(count) = &member.count else { continue };
            subject.in_range("the least count", *count.start(), 0, *count.end())?;
            let Some(name) = member.piece.as_ref().and_then(|p| names.get_mut(p.name())) else {
                let flaw = Flaw::Unsupported("the empty member cannot be counted; remove `count`");
                return Err(subject.fault(flaw));
            };
            if caps.contains(name.text.as_str()) {
                return Err(subject.fault(Flaw::CountedCap(name.text.clone())));
            }
            if *count.start() > name.least {
                (name.least, name.counted_by) = (*count.start(), Some(subject.clone()));
            }
            name.most = name.most.min(*count.end());
            if name.least > name.most {
                return Err(subject.fault(Flaw::CountsDiffer(name.text.clone())));
            }
        }
    }
    Ok(names.into_values().collect())
}
