//! Which pieces can appear at all, and the way to each piece that every layout must have.

use std::collections::{BTreeSet, VecDeque};

use super::{Catalog, Offer, POSES};
use crate::{Absence, AssembleError, Flaw, Subject};

/// The distance of a socket from which no pieces lead to a goal.
pub(crate) const UNREACHABLE: u16 = u16::MAX;
/// The most names that have a least count.
const MAX_GOALS: u32 = 256;
/// The search for absent pieces gives up after this many steps, and then blames none.
const MAX_STEPS: usize = 1 << 25;

/// A name of which every layout must have some pieces.
pub(crate) struct Goal {
    pub(crate) name: usize,
    pub(crate) min_depth: u32,
    /// For each socket, the fewest pieces from there to one of this name, that one included.
    pub(crate) distances: Vec<u16>,
}

/// How an offer stands in its table.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Member,
    Fallback,
    Cap,
}

impl Catalog {
    pub(super) fn add_goals(&mut self) -> Result<(), AssembleError> {
        if self.starts().next().is_none() {
            return Err(Subject::Setting("start").fault(Flaw::NoStart));
        }
        if let Some(wanted) = &self.assembly.start_connector {
            let pieces = self.starts().filter_map(|member| Some(&self.kinds[member.kind?].piece));
            if !pieces.flat_map(|piece| &piece.0.connectors).any(|(_, own)| own.kind == *wanted) {
                let flaw = Flaw::NoStartConnector(wanted.clone());
                return Err(Subject::Setting("start_connector").fault(flaw));
            }
        }
        let absences = self.absences().unwrap_or_default();
        for (name, absence) in self.names.iter_mut().zip(absences) {
            name.absence = absence;
        }
        let required = || self.names.iter().enumerate().filter(|(_, name)| name.least > 0);
        for (_, name) in required() {
            if let (Some(absence), Some(subject)) = (name.absence, &name.counted_by) {
                return Err(subject.fault(Flaw::Impossible { piece: name.text.clone(), absence }));
            }
        }
        let what = "the number of pieces that have a least count";
        Subject::Setting("start").in_range(what, required().count() as f64, 0, MAX_GOALS)?;
        let all: u64 = required().map(|(_, name)| u64::from(name.least)).sum();
        // A piece at depth d has d pieces before it.
        let chains =
            required().map(|(i, name)| u64::from(self.min_depth(i)) + u64::from(name.least));
        let needed = chains.fold(all, u64::max);
        if needed > self.most_pieces.into() {
            let flaw = Flaw::TooFewAllowed { needed, allowed: self.most_pieces };
            return Err(Subject::Setting("pieces").fault(flaw));
        }
        if all > 0 {
            let sources = self.sources();
            let mut goals: Vec<_> = required().map(|(name, _)| self.goal(name, &sources)).collect();
            // The deepest goal needs the longest free way, so it goes first.
            goals.sort_by_key(|goal| std::cmp::Reverse(goal.min_depth));
            self.goals = goals;
        }
        Ok(())
    }

    fn offers(&self, socket: usize) -> impl Iterator<Item = (Role, &Offer, usize)> {
        let lists = self.sockets[socket].tables.iter().flat_map(|table| {
            [
                (Role::Member, &table.members),
                (Role::Fallback, &table.fallback),
                (Role::Cap, &table.caps),
            ]
        });
        lists.flat_map(|(role, offers)| {
            offers.iter().filter_map(move |offer| Some((role, offer, offer.member.kind?)))
        })
    }

    fn min_depth(&self, name: usize) -> u32 {
        let members = self.pools.iter().flat_map(|pool| &pool.members);
        let named = members.filter(|m| m.kind.is_some_and(|kind| self.kinds[kind].name == name));
        named.map(|member| member.min_depth).min().unwrap_or(0)
    }

    /// For each socket, the sockets on which a piece that has it can grow.
    fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.sockets.len()];
        for socket in 0..self.sockets.len() {
            for (_, offer, _) in self.offers(socket).filter(|(role, ..)| *role != Role::Cap) {
                for next in self.next_sockets(offer) {
                    if sources[next].last() != Some(&socket) {
                        sources[next].push(socket);
                    }
                }
            }
        }
        sources
    }

    /// The sockets that an offer's pieces bring. Two joints of one pose bring all of its sockets, so
    /// further ones are passed over.
    fn next_sockets<'a>(&'a self, offer: &'a Offer) -> impl Iterator<Item = usize> + 'a {
        let poses =
            offer.variants.iter().flat_map(|joints| joints.chunk_by(|a, b| a.pose == b.pose));
        poses.flat_map(|joints| joints.iter().take(2)).flat_map(|&joint| self.onward(joint))
    }

    fn goal(&self, name: usize, sources: &[Vec<usize>]) -> Goal {
        let gives = |&socket: &usize| self.offers(socket).any(|(.., k)| self.kinds[k].name == name);
        let mut queue: VecDeque<_> = (0..self.sockets.len()).filter(gives).collect();
        let mut distances = vec![UNREACHABLE; self.sockets.len()];
        queue.iter().for_each(|&socket| distances[socket] = 1);
        while let Some(socket) = queue.pop_front() {
            for &source in &sources[socket] {
                if distances[source] == UNREACHABLE && distances[socket] < UNREACHABLE - 1 {
                    distances[source] = distances[socket] + 1;
                    queue.push_back(source);
                }
            }
        }
        Goal { name, min_depth: self.min_depth(name), distances }
    }

    /// For each name, why it never appears. It follows the sockets that each depth can have, and takes
    /// no account of room, so it blames only what is certain.
    fn absences(&self) -> Option<Vec<Option<Absence>>> {
        let mut found = vec![Some(Absence::PoolUnused); self.names.len()];
        // Absences are ordered by how near a piece came to appearing, and the nearest miss is told.
        let mut note = |kind: usize, absence: Option<Absence>| {
            let known = &mut found[self.kinds[kind].name];
            *known = known.zip(absence).map(|(a, b)| a.max(b));
        };
        let mut sockets = BTreeSet::new();
        for &pool in self.links.pools(self.start) {
            for member in &self.pools[pool].members {
                let Some(kind) = member.kind else { continue };
                if !self.may_start(member) {
                    note(
                        kind,
                        Some(
                            [Absence::CountIsZero, Absence::Depth]
                                [member.min_depth.min(1) as usize],
                        ),
                    );
                    continue;
                }
                note(kind, None);
                let shapes = &self.kinds[kind].shapes;
                let poses = &self.poses[shapes.start * POSES..shapes.end * POSES];
                sockets.extend(poses.iter().flat_map(|pose| &pose.ports).filter_map(|p| p.socket));
            }
        }
        let members = self.pools.iter().flat_map(|pool| &pool.members);
        let depths: BTreeSet<_> = members.map(|member| member.min_depth).collect();
        let (limit, mut steps, mut depth) = (self.assembly.depth, 0, 1);
        while depth <= limit + 2 && !sockets.is_empty() {
            let mut next = BTreeSet::new();
            for &socket in &sockets {
                for &pool in self.links.pools(self.sockets[socket].link) {
                    let pool = &self.pools[pool];
                    let fallback = pool.fallback.iter().flat_map(|&f| &self.pools[f].members);
                    let kinds = pool.members.iter().chain(fallback).filter_map(|m| m.kind);
                    for kind in kinds.chain(pool.caps.iter().copied()) {
                        note(kind, Some(Absence::NoConnector));
                        steps += 1;
                    }
                }
                for (role, offer, kind) in self.offers(socket) {
                    let absence = self.obstacle(role, offer, kind, depth);
                    note(kind, absence);
                    if absence.is_none() && role != Role::Cap {
                        next.extend(self.next_sockets(offer).inspect(|_| steps += 1));
                    }
                }
                if steps > MAX_STEPS {
                    return None;
                }
            }
            // Once the sockets repeat, nothing changes before the next depth that some rule names.
            let change = depths.range(depth + 1..).next().map_or(limit, |&at| at.min(limit));
            depth = if next == sockets { change.max(depth + 1) } else { depth + 1 };
            sockets = next;
        }
        Some(found)
    }

    /// What keeps an offer from being placed at a depth, wherever it is.
    fn obstacle(&self, role: Role, offer: &Offer, kind: usize, depth: u32) -> Option<Absence> {
        let (kind, limit) = (&self.kinds[kind], self.assembly.depth);
        let deepest = match role {
            Role::Member => limit,
            Role::Fallback => limit + 1,
            Role::Cap => limit + 2,
        };
        let room = 2 * self.radius + 1;
        let fits = |shape: &super::Shape| shape.bounds.size().as_ivec3().cmple(room).all();
        if self.names[kind.name].most == 0 {
            Some(Absence::CountIsZero)
        } else if !self.shapes[kind.shapes.clone()].iter().any(fits) {
            Some(Absence::TooLarge)
        } else {
            (!(offer.member.min_depth..=deepest).contains(&depth)).then_some(Absence::Depth)
        }
    }
}
