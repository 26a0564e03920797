//! Draws a child for one connector, and keeps room for the caps of the child's own.

use std::{cmp::Reverse, ops::ControlFlow};

use super::{Growth, Node, Opening, Reserve, fit::Mouth};
use crate::{
    Joints,
    compile::{Goal, Joint, Offer},
};

/// The work of weighing one way to join, besides the boxes that it looks at.
const JOINT_WORK: u64 = 4;

/// Which of a pool's pieces a draw may give.
#[derive(Clone, Copy)]
pub(super) enum Wish<'a> {
    /// Any, or nothing if the empty member is drawn.
    Any,
    /// One that has this many further connectors with pools.
    Branches(usize),
    /// One of this name.
    Named(usize),
    /// One with a further connector from which at most this many pieces reach the goal.
    Towards(&'a Goal, u32),
    /// One pose, joined by one port.
    Exactly(Joint),
}

/// How a draw ends early: with a piece placed, or with the empty member.
type Drawn = ControlFlow<bool>;

impl<'a> Growth<'a> {
    /// Tries to grow a child on an opening, and closes the opening if one fits.
    pub(super) fn attach(&mut self, index: usize, wish: Wish) -> bool {
        let opening = self.openings[index];
        let mouth = self.mouth(opening.node, opening.port);
        let (table, limit) = (opening.table, self.catalog.assembly.depth);
        if mouth.depth > limit + 1 {
            return false;
        }
        // The child takes the room that was kept for the cap.
        self.keep_cap(opening.cap, false);
        let members = if mouth.depth <= limit { &table.members[..] } else { &[] };
        let priority = mouth.port.placement_priority;
        let mut accept = |growth: &mut Self, node, port| growth.accept(node, Some(port), priority);
        let grown = !self.is_blocked(&mouth, table)
            && [members, &table.fallback]
                .into_iter()
                .try_for_each(|offers| self.draw(&mouth, offers, wish, &mut accept))
                == Drawn::Break(true);
        if grown {
            self.close(index);
        } else {
            self.keep_cap(opening.cap, true);
        }
        grown
    }

    pub(super) fn keep_cap(&mut self, cap: Option<usize>, needed: bool) {
        if let Some(reserve) = cap.map(|cap| &mut self.reserves[cap]) {
            reserve.needed = needed;
            self.index.set_holds(reserve.claim, needed);
        }
    }

    /// Draws offers by weight, each at most once, until `take` accepts a piece that fits.
    fn draw(
        &mut self,
        mouth: &Mouth,
        offers: &[Offer],
        wish: Wish,
        take: &mut impl FnMut(&mut Self, Node, u32) -> bool,
    ) -> Drawn {
        let (catalog, base) = (self.catalog, self.offer_stack.len());
        let mut total = 0;
        for (index, Offer { member, .. }) in offers.iter().enumerate() {
            let allowed = match (member.kind.map(|kind| catalog.kinds[kind].name), wish) {
                (None, _) => matches!(wish, Wish::Any),
                (Some(name), Wish::Named(wanted)) if name != wanted => false,
                (_, Wish::Exactly(joint))
                    if member.kind != Some(catalog.poses[joint.pose as usize].kind) =>
                {
                    false
                }
                (Some(name), _) => {
                    self.counts[name] < catalog.names[name].most
                        && self.may_lie_in(name, mouth.zone(), matches!(wish, Wish::Named(_)))
                }
            };
            let quota = member.kind.and_then(|kind| catalog.kinds[kind].quota);
            let has_room = quota.is_none_or(|(group, most)| self.counts[group] < most);
            if allowed && has_room && member.min_depth <= mouth.depth {
                self.offer_stack.push((member.weight, index));
                total += u64::from(member.weight);
            }
        }
        self.work += offers.len() as u64;

        let mut drawn = Drawn::Continue(());
        while total > 0 && drawn.is_continue() && !self.is_spent() {
            let left = &self.offer_stack[base..];
            let pick = self.dice.weighted_of(total, left.iter().map(|offer| offer.0)).unwrap_or(0);
            self.work += 1 + pick as u64 / 4;
            let (weight, index) = self.offer_stack.swap_remove(base + pick);
            total -= u64::from(weight);
            let variants = &offers[index].variants;
            let (later, sooner) =
                variants.split_at(self.dice.below(variants.len() as u32) as usize);
            if offers[index].member.kind.is_none() {
                drawn = Drawn::Break(false);
            } else if sooner.iter().chain(later).any(|joints| self.join(mouth, joints, wish, take))
            {
                drawn = Drawn::Break(true);
            }
        }
        self.offer_stack.truncate(base);
        drawn
    }

    /// Tries one variant's turns in a random order, and in each turn its connectors by priority.
    fn join(
        &mut self,
        mouth: &Mouth,
        joints: &[Joint],
        wish: Wish,
        take: &mut impl FnMut(&mut Self, Node, u32) -> bool,
    ) -> bool {
        let (catalog, base) = (self.catalog, self.joint_stack.len());
        let (mut last_pose, mut turn_rank) = (u32::MAX, 0);
        for &joint in joints {
            let pose = &catalog.poses[joint.pose as usize];
            let on_side = pose.orientation.is_mirrored() == self.start.mirrored;
            self.work += JOINT_WORK;
            if !(on_side || catalog.kinds[pose.kind].mirrors) || !self.grants(wish, joint) {
                continue;
            }
            if joint.pose != last_pose {
                (last_pose, turn_rank) = (joint.pose, self.dice.roll());
            }
            let priority = i32::MAX.abs_diff(pose.ports[joint.port as usize].selection_priority);
            // The last part makes every rank distinct, so that no sort can order them another way.
            let parts = [turn_rank, priority, self.dice.roll(), self.joint_stack.len() as u32];
            let rank = parts.into_iter().fold(0, |rank, part| rank << 32 | u128::from(part));
            self.joint_stack.push((rank, joint));
        }
        self.joint_stack[base..].sort_unstable_by_key(|&(rank, _)| rank);
        let joined = (base..self.joint_stack.len()).any(|index| {
            let joint = self.joint_stack[index].1;
            !self.is_spent()
                && self.fit(mouth, joint).is_some_and(|node| take(self, node, joint.port))
        });
        self.joint_stack.truncate(base);
        joined
    }

    fn grants(&mut self, wish: Wish, joint: Joint) -> bool {
        let mut onward = self.catalog.onward(joint).inspect(|_| self.work += 1);
        match wish {
            Wish::Any | Wish::Named(_) => true,
            Wish::Exactly(own) => (own.pose, own.port) == (joint.pose, joint.port),
            Wish::Branches(count) => onward.nth(count - 1).is_some(),
            Wish::Towards(goal, most) => onward.any(|next| u32::from(goal.distances[next]) <= most),
        }
    }

    /// Adds a piece that fits, unless one of its connectors would have no room for its cap.
    /// `joined` is the port by which it meets its parent.
    pub(super) fn accept(&mut self, node: Node, joined: Option<u32>, priority: i32) -> bool {
        let (catalog, number) = (self.catalog, self.nodes.len() as u32);
        let (claims, reserves, first) =
            (self.index.len(), self.reserves.len(), self.openings.len());
        let pose = &catalog.poses[node.pose];
        self.index.take(node.claim, &mut self.work);
        self.nodes.push(node);
        for (index, port) in (0..).zip(&pose.ports) {
            let is_joined = Some(index) == joined;
            if is_joined && catalog.assembly.joints == Joints::Exact {
                continue;
            }
            let closes = self.closing == Some(node.anchor + port.at);
            let Some(socket) = port.socket.filter(|_| !closes) else { continue };
            let row = &catalog.sockets[socket];
            let Some(position) = self.start.bindings.position(row.link) else { continue };
            let table = &row.tables[position];
            let mut cap = None;
            if !table.caps.is_empty() && !is_joined {
                cap = self.reserve(number, index, &table.caps);
                if cap.is_none() {
                    self.index.truncate(claims);
                    self.reserves.truncate(reserves);
                    self.openings.truncate(first);
                    self.nodes.pop();
                    return false;
                }
            } else if table.members.is_empty() && table.fallback.is_empty() {
                continue;
            }
            // Openings are memory too, so they weigh more than a look at a box.
            self.work += 32;
            self.openings.push(Opening {
                node: number,
                port: index,
                socket,
                table,
                cap,
                closed: false,
            });
        }

        let own = &mut self.openings[first..];
        for last in (1..own.len()).rev() {
            own.swap(last, self.dice.below(last as u32 + 1) as usize);
        }
        own.sort_by_key(|opening| Reverse(pose.ports[opening.port as usize].selection_priority));
        if node.depth < catalog.assembly.depth {
            self.live += own.len() as u32;
        }
        if node.depth <= catalog.assembly.depth && !own.is_empty() {
            self.waiting.push((priority, Reverse(number)));
        }
        self.openings_of.push(first..self.openings.len());
        self.counts[catalog.kinds[pose.kind].name] += 1;
        if let Some((group, _)) = catalog.kinds[pose.kind].quota {
            self.counts[group] += 1;
        }
        true
    }

    /// Keeps room for one of `caps` on a port, and gives the index of the reserve.
    fn reserve(&mut self, node: u32, port: u32, caps: &[Offer]) -> Option<usize> {
        let mut keep = |growth: &mut Self, node: Node, _| {
            let claim = growth.index.take(node.claim, &mut growth.work);
            growth.reserves.push(Reserve { node, claim, needed: true });
            growth.work += 128;
            true
        };
        let mouth = self.mouth(node, port);
        let drawn = self.draw(&mouth, caps, Wish::Any, &mut keep);
        drawn.is_break().then(|| self.reserves.len() - 1)
    }
}
