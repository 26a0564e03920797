//! Closes loops.
//!
//! Branches almost never meet by luck. But a way that has turned half round, and is then laid once more, always
//! comes back to its beginning, whatever the sizes of its pieces:
//!
//! ```text
//!   hub ─▶ a ─▶ b        The half `a b` is drawn freely, until it heads the way that the hub's other door faces.
//!    ▲          │        Then come the hub and the half again, each turned half round.
//!    │          ▼
//!    b ◀─ a ◀─ hub
//! ```

use glam::IVec3;

use super::{Growth, attach::Wish};
use crate::{
    PlacedJoint,
    compile::{Joint, POSES},
};

/// The rings that are tried for each loop.
const TRIES: u32 = 48;
/// Each time that this many have failed, a new hub is grown.
const TRIES_FOR_A_HUB: u32 = 6;
/// The most pieces of the half that is drawn.
const LONGEST_HALF: u32 = 4;

impl Growth<'_> {
    /// Whether the layout now has its least number of loops.
    pub(super) fn close_loops(&mut self) -> bool {
        let (least, most) = self.catalog.assembly.loops.clone().into_inner();
        let wanted = least + self.dice.below(most - least + 1);
        for attempt in 1..=TRIES * wanted {
            if self.closures.len() as u32 == wanted || self.is_spent() {
                break;
            }
            match self.two_doors().filter(|_| attempt % TRIES_FOR_A_HUB != 0) {
                Some(doors) => self.try_ring(doors),
                None => self.grow_a_hub(),
            }
        }
        self.closures.len() as u32 >= least
    }

    /// A random one of some openings that are still open.
    fn any_open(&mut self, openings: impl Iterator<Item = usize>) -> Option<usize> {
        let open: Vec<_> = openings.filter(|&index| !self.openings[index].closed).collect();
        self.work += open.len() as u64;
        open.get(self.dice.below(open.len() as u32) as usize).copied()
    }

    /// Two open openings of one node that may repeat.
    fn two_doors(&mut self) -> Option<[usize; 2]> {
        let catalog = self.catalog;
        let is_hub = |&node: &usize| {
            let name = catalog.kinds[catalog.poses[self.nodes[node].pose].kind].name;
            let open =
                self.openings[self.openings_of[node].clone()].iter().filter(|own| !own.closed);
            open.count() >= 2
                && self.counts[name] < catalog.names[name].most
                && self.nodes[node].depth + 3 <= catalog.assembly.depth
        };
        let hubs: Vec<_> = (0..self.nodes.len()).filter(is_hub).collect();
        self.work += self.openings.len() as u64;
        let doors =
            self.openings_of[*hubs.get(self.dice.below(hubs.len() as u32) as usize)?].clone();
        let out = self.any_open(doors.clone())?;
        Some([out, self.any_open(doors.filter(|&door| door != out))?])
    }

    fn grow_a_hub(&mut self) {
        let has_room = (self.nodes.len() as u32) < self.catalog.most_pieces;
        if let Some(opening) = self.any_open(0..self.openings.len()).filter(|_| has_room) {
            _ = [2, 1].into_iter().any(|count| self.attach(opening, Wish::Branches(count)));
        }
    }

    /// Lays a ring from one opening of a node to another, or leaves the layout as it was.
    fn try_ring(&mut self, [out, back]: [usize; 2]) {
        let (nodes, openings) = (self.nodes.len(), self.openings.len());
        let (claims, reserves) = (self.index.len(), self.reserves.len());
        let (counts, live) = (self.counts.clone(), self.live);
        self.keep_cap(self.openings[back].cap, false);
        let closure = self.lay_ring(out, back);
        self.closing = None;
        if let Some(closure) = closure {
            self.close(back);
            return self.closures.push(closure);
        }
        self.nodes.truncate(nodes);
        self.openings_of.truncate(nodes);
        self.openings.truncate(openings);
        self.index.truncate(claims);
        self.reserves.truncate(reserves);
        self.waiting.retain(|(_, node)| (node.0 as usize) < nodes);
        (self.counts, self.live, self.openings[out].closed) = (counts, live, false);
        for door in [out, back] {
            self.keep_cap(self.openings[door].cap, true);
        }
    }

    fn lay_ring(&mut self, out: usize, back: usize) -> Option<PlacedJoint> {
        let (hub, port) = (self.openings[back].node, self.openings[back].port);
        let (goal, hub_node) = (self.mouth(hub, port), self.nodes[hub as usize]);
        let room = self.catalog.most_pieces.checked_sub(self.nodes.len() as u32 + 1)? / 2;
        let shortest = 1 + self.dice.below(LONGEST_HALF - 1);

        // The pieces to lay again: how each was joined, and the port by which it was left.
        let mut half = vec![(Joint { pose: hub_node.pose as u32, port }, self.openings[out].port)];
        let mut opening = out;
        loop {
            if half.len() as u32 > LONGEST_HALF.min(room)
                || !self.attach(opening, Wish::Branches(1))
            {
                return None;
            }
            let number = self.nodes.len() - 1;
            let (node, exits) = (self.nodes[number], self.openings_of[number].clone());
            let has_turned = |&exit: &usize| {
                let own = self.mouth(number as u32, self.openings[exit].port);
                own.port.facing == goal.port.facing && own.front.y == goal.front.y
            };
            let last = exits.clone().find(has_turned).filter(|_| half.len() as u32 >= shortest);
            opening = last.or_else(|| self.any_open(exits))?;
            half.push((
                Joint { pose: node.pose as u32, port: node.port },
                self.openings[opening].port,
            ));
            if last.is_some() {
                break;
            }
        }

        for (index, &(joint, exit)) in half.iter().enumerate() {
            let is_last = index + 1 == half.len();
            self.closing = is_last.then_some(goal.front);
            let joint = Joint { pose: self.turned_round(joint.pose as usize)? as u32, ..joint };
            self.attach(opening, Wish::Exactly(joint)).then_some(())?;
            let mut exits = self.openings_of[self.nodes.len() - 1].clone();
            if !is_last {
                opening = exits.find(|&own| self.openings[own].port == exit)?;
            }
        }
        // Pieces that follow the ground may have come back at another height.
        let (number, last) = (self.nodes.len() as u32 - 1, *self.nodes.last()?);
        let end = &self.catalog.poses[last.pose].ports[half.last()?.1 as usize];
        let at = self.resting(&last, end.at);
        let meets =
            at.to_vec() + end.facing.to_vec() == self.resting(&hub_node, goal.port.at).to_vec();
        (meets && last.anchor + end.at == goal.front).then_some(PlacedJoint {
            pieces: [hub, number],
            at,
            facing: end.facing,
            lock: None,
        })
    }

    /// The pose of the same shape that is turned half round.
    fn turned_round(&self, pose: usize) -> Option<usize> {
        let poses = &self.catalog.poses;
        let tip = |pose: usize| poses[pose].orientation.turn_offset(IVec3::new(1, 0, 2));
        let first = poses[pose].shape * POSES;
        (first..first + POSES).find(|&other| tip(other) == -tip(pose))
    }
}
