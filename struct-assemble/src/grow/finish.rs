//! Turns the nodes of a try that has succeeded into a layout.

use glam::IVec3;
use map_format::{GridBox, GridPos};

use super::{Growth, Node};
use crate::{Grade, PieceLayout, PlacedJoint, PlacedLock, PlacedPiece};

impl Growth<'_> {
    pub(super) fn finish(mut self) -> PieceLayout {
        let caps = self.reserves.iter().filter(|reserve| reserve.needed).map(|cap| &cap.node);
        let doors = self.barred.iter().filter_map(|lock| lock.door.as_ref());
        let all = || (0..).zip(self.nodes.iter().chain(caps.clone()).chain(doors.clone()));
        let mut layout = PieceLayout::new(all().map(|(n, node)| self.placed(n, node)).collect());

        let joint = |(number, node): (u32, &Node)| {
            let port = &self.catalog.poses[node.pose].ports[node.port as usize];
            let lock = self.barred.iter().position(|lock| lock.node == number);
            PlacedJoint {
                pieces: [node.parent.unwrap_or(0), number],
                at: self.resting(node, port.at),
                facing: port.facing,
                lock: lock.map(|lock| lock as u8),
            }
        };
        layout.joints = all().skip(1).map(joint).chain(self.closures.iter().copied()).collect();
        let lock = |index: usize| {
            let (key_piece, offset, key_facing) = self.key(index);
            PlacedLock {
                name: self.catalog.assembly.locks[index].name.clone(),
                joint: layout.joints[self.barred[index].node as usize - 1],
                key_at: self.resting(&self.nodes[key_piece as usize], offset),
                key_piece,
                key_facing,
            }
        };
        layout.locks = (0..self.barred.len()).map(lock).collect();
        layout.grade = self.grade.take();
        layout
    }

    /// Where a voxel of a piece lies, from its offset to the anchor.
    pub(super) fn resting(&self, node: &Node, offset: IVec3) -> GridPos {
        let at = node.anchor + offset;
        let drapes = self.catalog.kinds[self.catalog.poses[node.pose].kind].drapes;
        if drapes { at.with_y(self.surface(at) + offset.y) } else { at }.into()
    }

    fn placed(&self, number: u32, node: &Node) -> PlacedPiece {
        let (catalog, pose) = (self.catalog, &self.catalog.poses[node.pose]);
        let kind = &catalog.kinds[pose.kind];
        let graded = kind.drapes && catalog.graded;
        let drape = if kind.drapes && !graded { catalog.drape_slack } else { 0 };
        let below = pose.bounds.min().to_vec() - pose.extent.min().to_vec();
        let above = pose.extent.end().to_vec() - pose.bounds.end().to_vec();
        let mut reach = node.bounds.grown(
            below + IVec3::Y * (drape + node.foundation),
            above + IVec3::Y * (drape + kind.clearance),
        );
        if graded {
            let bank = IVec3::new(Grade::BANK, 0, Grade::BANK);
            reach = reach.grown(bank, bank);
            let [low, high] = self.grade().range(reach);
            let (min, end) = (reach.min().to_vec(), reach.end().to_vec());
            let earthworks = (min.with_y(low - Grade::REACH), end.with_y(high + Grade::REACH));
            reach = reach.union(GridBox::from_corners(earthworks.0, earthworks.1));
        }
        PlacedPiece {
            piece: kind.piece.clone(),
            number,
            index: pose.kind as u32,
            variant: (pose.shape - kind.shapes.start) as u32,
            orientation: pose.orientation,
            anchor: node.anchor.into(),
            bounds: node.bounds,
            reach,
            parent: node.parent,
            depth: node.depth,
            cap: number as usize >= self.nodes.len(),
            graded,
            covered: node.covered,
            ground: node.ground.map(|ground| (ground, node.level - 1)),
            foundation: node.foundation as u32,
            flood: node.flood,
            hash: self.start.hash.with_vec(node.anchor).with(number),
        }
    }
}
