//! For each sort of connector, the pieces that can join it and how.

use std::{collections::HashMap, sync::Arc};

use struct_model::Facing;

use super::{Catalog, Link, MemberRow, POSES, Port};
use crate::{AssembleError, Flaw, Subject};

/// The most steps spent on matching, which also bounds the tables' size.
const MAX_STEPS: usize = 1 << 24;

/// What all connectors with one pool, target, facing and top share.
pub(crate) struct Socket {
    pub(crate) link: Link,
    /// For each pool that the link may stand for.
    pub(crate) tables: Vec<Table>,
}

/// The part of a pool that can join a socket. Leaving out the rest changes no chance, since a piece
/// that cannot join would be drawn, fail and be followed by another draw.
pub(crate) struct Table {
    pub(crate) members: Vec<Offer>,
    pub(crate) fallback: Vec<Offer>,
    pub(crate) caps: Vec<Offer>,
    pub(crate) any_drapes: bool,
}

pub(crate) struct Offer {
    pub(crate) member: MemberRow,
    /// The empty member has none.
    pub(crate) variants: Variants,
}

/// For each variant of a piece that can join a socket, the ways in which it can.
type Variants = Arc<[Vec<Joint>]>;

/// A pose, and the one of its ports that meets the socket.
#[derive(Clone, Copy)]
pub(crate) struct Joint {
    pub(crate) pose: u32,
    pub(crate) port: u32,
}

/// What a connector asks of its child's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Demand<'a> {
    kind: &'a str,
    /// The parent's own facing.
    facing: Facing,
    top: Option<Facing>,
}

impl Catalog {
    pub(super) fn add_sockets(&mut self) -> Result<(), AssembleError> {
        let pieces: Vec<_> = self.kinds.iter().map(|kind| kind.piece.clone()).collect();
        let (mut known, mut wanted) = (HashMap::new(), Vec::new());
        for pose in &mut self.poses {
            for port in &mut pose.ports {
                let Some(link) = port.link else { continue };
                let connector = &pieces[pose.kind].0.connectors[port.connector].1;
                let top = (connector.aligned && port.top != Facing::Up).then_some(port.top);
                let key = (link, Demand { kind: &connector.target, facing: port.facing, top });
                port.socket = Some(*known.entry(key).or_insert_with(|| {
                    wanted.push(key);
                    wanted.len() - 1
                }));
            }
        }
        let mut matcher = Matcher { catalog: self, known: HashMap::new(), steps: 0 };
        let mut sockets = Vec::new();
        for (link, demand) in wanted {
            let tables = self.links.pools(link).iter().map(|&pool| matcher.table(pool, demand));
            sockets.push(Socket { link, tables: tables.collect::<Result<_, _>>()? });
        }
        self.sockets = sockets;
        Ok(())
    }

    /// The sockets on which a piece grows further, once it has joined in this way.
    pub(crate) fn onward(&self, joint: Joint) -> impl Iterator<Item = usize> {
        let ports = (0..).zip(&self.poses[joint.pose as usize].ports);
        ports.filter(move |(index, _)| *index != joint.port).filter_map(|(_, port)| port.socket)
    }
}

struct Matcher<'a> {
    catalog: &'a Catalog,
    /// By the piece's kind, and whether it serves as a cap.
    known: HashMap<(usize, bool, Demand<'a>), Variants>,
    steps: usize,
}

impl<'a> Matcher<'a> {
    fn table(&mut self, pool: usize, demand: Demand<'a>) -> Result<Table, AssembleError> {
        let catalog = self.catalog;
        let row = &catalog.pools[pool];
        let fallback = row.fallback.map_or(&[][..], |fallback| &catalog.pools[fallback].members);
        let as_member = |&kind| MemberRow { kind: Some(kind), weight: 1, min_depth: 0 };
        let caps: Vec<_> = row.caps.iter().map(as_member).collect();
        let members = self.offers(&row.members, false, demand)?;
        let fallback = self.offers(fallback, false, demand)?;
        let caps = self.offers(&caps, true, demand)?;
        if caps.is_empty() && !row.caps.is_empty() {
            let name = catalog.assembly.pools.keys().nth(pool).cloned().unwrap_or_default();
            let flaw = Flaw::NoCap { kind: demand.kind.to_owned(), facing: demand.facing };
            return Err(Subject::Pool(name).fault(flaw));
        }
        let mut kinds = members.iter().chain(&fallback).filter_map(|offer| offer.member.kind);
        let any_drapes = kinds.any(|kind| catalog.kinds[kind].drapes);
        Ok(Table { members, fallback, caps, any_drapes })
    }

    fn offers(
        &mut self,
        members: &[MemberRow],
        cap: bool,
        demand: Demand<'a>,
    ) -> Result<Vec<Offer>, AssembleError> {
        let mut offers = Vec::new();
        for &member in members {
            let variants =
                member.kind.map_or(Arc::default(), |kind| self.variants(kind, cap, demand));
            // The weight of an offer stands for its memory, and its joints for the later walks over them.
            self.steps += 8 + variants.iter().map(Vec::len).sum::<usize>();
            if self.steps > MAX_STEPS {
                return Err(Subject::Setting("start").fault(Flaw::TooManyJoints(MAX_STEPS)));
            }
            if member.kind.is_none() || !variants.is_empty() {
                offers.push(Offer { member, variants });
            }
        }
        Ok(offers)
    }

    fn variants(&mut self, kind: usize, cap: bool, demand: Demand<'a>) -> Variants {
        if let Some(known) = self.known.get(&(kind, cap, demand)) {
            return known.clone();
        }
        let catalog = self.catalog;
        let connectors = &catalog.kinds[kind].piece.0.connectors;
        let meets = |port: &Port| {
            port.facing.to_vec() == -demand.facing.to_vec()
                && demand.top.is_none_or(|top| top == port.top)
                && connectors[port.connector].1.kind == demand.kind
        };
        let needs_cap = |port: &Port| {
            let pools = port.link.map_or(&[][..], |link| catalog.links.pools(link));
            pools.iter().any(|&pool| !catalog.pools[pool].caps.is_empty())
        };
        let mut variants = Vec::new();
        for shape in catalog.kinds[kind].shapes.clone() {
            let mut joints = Vec::new();
            for pose in shape * POSES..(shape + 1) * POSES {
                let ports = &catalog.poses[pose].ports;
                self.steps += 1 + ports.len() / 8;
                // A cap grows nothing, so it must not bring an opening of its own.
                let openings = if cap { ports.iter().filter(|p| needs_cap(p)).count() } else { 0 };
                for (index, port) in (0..).zip(ports) {
                    if meets(port) && (openings == 0 || (openings == 1 && needs_cap(port))) {
                        joints.push(Joint { pose: pose as u32, port: index });
                    }
                }
            }
            variants.extend((!joints.is_empty()).then_some(joints));
        }
        let variants: Arc<[_]> = variants.into();
        self.known.insert((kind, cap, demand), variants.clone());
        variants
    }
}
