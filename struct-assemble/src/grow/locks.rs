//! Places the locks and their keys.
//!
//! The way to each guarded piece is dug by itself, and its lock goes on a joint of the new stretch. So all that lies
//! behind the lock is new: no earlier key or guarded piece can be shut in. Loops are rings of new pieces, which
//! never lead around a lock.

use glam::IVec3;
use struct_model::Facing;

use super::{Growth, Node, holds, index::Claim, moved};
use crate::compile::POSES;

/// How much deeper each guarded piece lies than the one before.
const STRETCH: u32 = 4;

/// A lock at its place.
pub(super) struct Barred {
    /// The node whose joint with its parent it bars.
    pub(super) node: u32,
    pub(super) door: Option<Node>,
}

impl Growth<'_> {
    /// Whether every lock was placed. `size` is the number of pieces that the layout aims at.
    pub(super) fn dig_locks(&mut self, size: u32) -> bool {
        (0..self.catalog.locks.len()).all(|lock| self.dig_lock(lock, size).is_some())
    }

    /// Whether a piece of some name may lie in a zone. One whose lock is next may only be dug for.
    #[inline]
    pub(super) fn may_lie_in(&self, name: usize, zone: u32, is_dug_for: bool) -> bool {
        match self.catalog.names[name].lock {
            None => true,
            Some(lock) if lock < self.barred.len() => zone >> lock == 1,
            Some(lock) => is_dug_for && lock == self.barred.len(),
        }
    }

    fn dig_lock(&mut self, lock: usize, size: u32) -> Option<()> {
        let (catalog, first) = (self.catalog, self.nodes.len() as u32);
        let row = &catalog.locks[lock];
        let goal = catalog.goals.iter().find(|goal| goal.name == row.guards)?;
        // Each guarded piece lies a stretch beyond all that is there, if the limits leave room for that.
        let deepest = self.nodes.iter().map(|node| node.depth).max().unwrap_or(0);
        let wanted = (deepest + STRETCH).max(goal.min_depth);
        let has_room = wanted <= catalog.assembly.depth && 2 * (first + STRETCH) <= size;
        let is_deep = has_room && self.reach(goal, wanted, &mut Vec::new());
        (is_deep || self.dig_one(goal, size, &mut Vec::new())).then_some(())?;
        let before = |&node: &u32| self.nodes[node as usize].parent.filter(|&own| own >= first);
        let way: Vec<_> =
            std::iter::successors(Some(self.nodes.len() as u32 - 1), before).collect();

        // The last lock is the guarded piece's own door. An earlier one leaves room behind it for the next key.
        let back = match () {
            () if catalog.names[row.guards].least > 1 => way.len(),
            () if lock + 1 < catalog.locks.len() => 1 + self.dice.below(2) as usize,
            () => 0,
        };
        let (nearer, further) = way.split_at((back + 1).min(way.len()));
        let barred = nearer.iter().rev().chain(further).find_map(|&node| match row.door {
            Some(kind) => self.door(kind, node).map(|door| Barred { node, door: Some(door) }),
            None => Some(Barred { node, door: None }),
        })?;
        for index in barred.node as usize..self.nodes.len() {
            let inherited = self.nodes[index].parent.map_or(0, |own| self.nodes[own as usize].zone);
            self.nodes[index].zone |= inherited | u32::from(index == barred.node as usize) << lock;
        }
        self.barred.push(barred);
        Some(())
    }

    /// A door of some kind in the doorway by which a node is entered, if one fits there.
    fn door(&self, kind: usize, number: u32) -> Option<Node> {
        let (catalog, host) = (self.catalog, self.nodes[number as usize]);
        let entry = &catalog.poses[host.pose].ports[host.port as usize];
        let doorway = self.resting(&host, entry.at).to_vec();
        let shapes = &catalog.kinds[kind].shapes;
        (shapes.start * POSES..shapes.end * POSES).find_map(|pose| {
            let own = &catalog.poses[pose];
            let port = own.ports.iter().position(|port| port.facing == entry.facing)?;
            let anchor = doorway - own.ports[port].at;
            let bounds = moved(own.bounds, anchor);
            holds(host.bounds, bounds).then_some(Node {
                pose,
                anchor,
                claim: Claim { bounds, ..host.claim },
                bounds,
                ground: None,
                foundation: 0,
                parent: Some(number),
                port: port as u32,
                depth: host.depth + 1,
                ..host
            })
        })
    }

    /// The node that holds a lock's key, the key's offset from its anchor, and the way back to its doorway.
    pub(super) fn key(&self, lock: usize) -> (u32, IVec3, Facing) {
        let catalog = self.catalog;
        // Behind the lock before it, and no later one.
        let is_due = |node: &Node| (node.zone << 1 | 1) >> lock == 1;
        let rank = |&(number, node): &(u32, &Node)| {
            let is_rigid = !catalog.kinds[catalog.poses[node.pose].kind].drapes;
            // A room is a better place than a passage, and a deep one is more of a find.
            let width = node.bounds.size().x.min(node.bounds.size().z);
            (is_rigid, number > 0, width.min(9), node.depth, number)
        };
        let due = (0..).zip(&self.nodes).filter(|(_, node)| is_due(node)).max_by_key(rank);
        let (number, node) =
            due.expect("the start, or the piece that the lock before guards, is due");

        let pose = &catalog.poses[node.pose];
        let (kind, shape) = (&catalog.kinds[pose.kind], &catalog.shapes[pose.shape]);
        let stamp = &kind.piece.structure().variants()[pose.shape - kind.shapes.start];
        let is_solid = |at: IVec3| {
            stamp.get(at + stamp.anchor()).is_some_and(|voxel| voxel.word().is_solid(catalog.iso))
        };
        let can_stand =
            |&at: &IVec3| is_solid(at - IVec3::Y) && !is_solid(at) && !is_solid(at + IVec3::Y);
        // Straight in from the doorway, as far as the middle, so the key can be walked to.
        let (doorway, facing, _) = shape.connectors[node.port as usize];
        let half = shape.bounds.size().as_ivec3().dot(facing.to_vec()).abs() / 2;
        let inward = (1..=half).map(|steps| doorway - facing.to_vec() * steps);
        let at = inward.take_while(can_stand).last().unwrap_or(doorway);
        (number, pose.orientation.turn_offset(at), pose.orientation.turn_facing(facing))
    }
}
