//! Where a child lies on a connector, and whether there is room for it.

use std::cell::OnceCell;

use glam::IVec3;
use map_format::GridBox;
use struct_model::Ground;

use super::{Growth, Node, holds, index::Claim, moved};
use crate::{
    Joints,
    compile::{Joint, Kind, Port, Pose, Table},
};

/// Only pieces up to this height are expanded.
const EXPANDED_HEIGHT: i32 = 16;
/// The highest step from a rigid piece's connector to the draped piece that joins it.
const MAX_STEP: i32 = 1;

/// A connector in the world, with all that its candidates share.
pub(super) struct Mouth<'a> {
    parent: Node,
    number: u32,
    drapes: bool,
    pub(super) port: &'a Port,
    /// The child's depth.
    pub(super) depth: u32,
    /// The voxel that the connector faces.
    pub(super) front: IVec3,
    space: Option<u32>,
    /// The first free voxel over the connector's column.
    surface: OnceCell<i32>,
}

impl Mouth<'_> {
    pub(super) fn zone(&self) -> u32 {
        self.parent.zone
    }
}

impl<'a> Growth<'a> {
    pub(super) fn mouth(&self, number: u32, port: u32) -> Mouth<'a> {
        let parent = self.nodes[number as usize];
        let pose = &self.catalog.poses[parent.pose];
        let port = &pose.ports[port as usize];
        let front = parent.anchor + port.at + port.facing.to_vec();
        let drapes = self.catalog.kinds[pose.kind].drapes;
        let own = match drapes && self.catalog.graded && number > 0 {
            true => moved(self.expanded(pose), parent.anchor),
            false if number == 0 => self.start.bounds,
            false => parent.claim.bounds,
        };
        let inward = own.contains(front.into());
        Mouth {
            parent,
            number,
            drapes,
            port,
            depth: parent.depth + 1,
            front,
            space: if inward { Some(number) } else { parent.claim.space },
            surface: OnceCell::new(),
        }
    }

    /// Whether the voxel that every child would need is taken, which spares trying each of them.
    pub(super) fn is_blocked(&mut self, mouth: &Mouth, table: &Table) -> bool {
        if table.any_drapes && !mouth.drapes {
            return false;
        }
        let (mut at, mut rise) = (mouth.front, mouth.parent.claim.rise);
        if mouth.drapes {
            if table.any_drapes && self.catalog.assembly.joints == Joints::Exact {
                return false;
            }
            rise = self.surface_at(mouth) - self.flat;
            at.y = self.joint_height(mouth);
        }
        let claim = Claim { bounds: GridBox::from_corners(at, at + 1), rise, space: mouth.space };
        !self.index.is_free(&claim, &mut self.work)
    }

    fn surface_at(&self, mouth: &Mouth) -> i32 {
        *mouth.surface.get_or_init(|| self.surface(mouth.parent.anchor + mouth.port.at))
    }

    /// The height of the child's connector, where the joint follows the ground.
    fn joint_height(&self, mouth: &Mouth) -> i32 {
        match self.catalog.assembly.joints {
            Joints::Exact => self.surface_at(mouth) + (mouth.front.y - mouth.parent.anchor.y),
            Joints::Jigsaw => self.surface_at(mouth),
        }
    }

    pub(super) fn fit_start(&mut self) -> Option<Node> {
        let (pose, anchor, mut bounds) = (self.start.pose, self.start.anchor, self.start.bounds);
        let kind = &self.catalog.kinds[self.catalog.poses[pose].kind];
        if kind.drapes && self.catalog.graded {
            bounds = self.over_grade(bounds, anchor.y, self.flat);
        }
        self.stand(Node {
            pose,
            anchor,
            claim: Claim { bounds, rise: 0, space: None },
            bounds,
            level: anchor.y,
            ground: kind.own_ground.or(kind.shared_ground),
            foundation: 0,
            flood: None,
            parent: None,
            port: 0,
            depth: 0,
            zone: 0,
            covered: false,
        })
    }

    /// The child that a joint gives, if it has room and the terrain suits it.
    #[inline]
    pub(super) fn fit(&mut self, mouth: &Mouth, joint: Joint) -> Option<Node> {
        let pose = &self.catalog.poses[joint.pose as usize];
        let (kind, parent) = (&self.catalog.kinds[pose.kind], &mouth.parent);
        let port = pose.ports[joint.port as usize].at;
        let (mut anchor, mut rise) = (mouth.front - port, parent.claim.rise);
        let is_exact = self.catalog.assembly.joints == Joints::Exact;
        let is_graded = kind.drapes && self.catalog.graded;
        if kind.drapes && is_exact {
            let ground = match parent.ground {
                _ if is_graded => self.surface(mouth.front),
                Some(Ground::Level(_)) => parent.level,
                _ => self.surface_at(mouth),
            };
            if !mouth.drapes && (anchor.y - ground).abs() > MAX_STEP {
                return None;
            }
            (anchor.y, rise) = (ground, ground - self.flat);
        } else if kind.drapes || mouth.drapes {
            anchor.y = self.joint_height(mouth) - port.y;
            rise = self.surface_at(mouth) - self.flat;
        }

        let mut bounds = moved(self.expanded(pose), anchor);
        if is_graded {
            // A street must not start a step away from the height at which it would start on flat ground.
            let step = self.surface(mouth.front) - self.flat - parent.claim.rise;
            if !is_exact && !mouth.drapes && step.abs() > MAX_STEP {
                return None;
            }
            // It claims its whole box, so no two boxes ever meet.
            bounds = self.over_grade(bounds, anchor.y, self.flat + rise);
        }
        let inside = match mouth.space.map(|host| self.nodes[host as usize].claim) {
            Some(host) if self.catalog.graded => holds(host.bounds, bounds),
            // A street holds its houses as it would on flat ground, however the land rises along it.
            Some(host) => holds(moved(host.bounds, IVec3::Y * (rise - host.rise)), bounds),
            None => holds(self.outer, bounds),
        };
        let claim = Claim { bounds, rise, space: mouth.space };
        if !inside || !self.index.is_free(&claim, &mut self.work) {
            return None;
        }

        if kind.drapes && !is_graded && !self.can_cross(mouth, kind) {
            return None;
        }

        // The child's connector lies as high over the shared ground as the parent's does.
        let shared_level = anchor.y + port.y - (mouth.front.y - parent.level);
        let has_own_level = kind.drapes || kind.own_ground.is_some();
        let over_parent = || {
            let everywhere = IVec3::Y * (1 << 20);
            !mouth.drapes && holds(parent.bounds.grown(everywhere, everywhere), bounds)
        };
        // A piece in or on its parent needs no ground of its own, since the parent's covers it.
        let shared = kind.shared_ground.filter(|ground| match ground {
            Ground::Level(_) => !over_parent(),
            _ => mouth.drapes || !holds(parent.bounds, bounds),
        });
        self.stand(Node {
            pose: joint.pose as usize,
            anchor,
            claim,
            bounds,
            level: if has_own_level { anchor.y } else { shared_level },
            ground: kind.own_ground.or(shared),
            foundation: 0,
            flood: None,
            parent: Some(mouth.number),
            port: joint.port,
            depth: mouth.depth,
            zone: parent.zone,
            covered: false,
        })
    }

    /// A draped piece's box, stretched over the profile. `anchor` is the height of its anchor, and `ground` that
    /// of the street at its joint.
    fn over_grade(&self, bounds: GridBox, anchor: i32, ground: i32) -> GridBox {
        let [low, high] = self.grade().range(bounds);
        let from =
            |height: i32| bounds.grown(IVec3::Y * (height - low), IVec3::Y * (high - height));
        // A pack's joint may leave the anchor off the ground, and the pieces inside go by the joint.
        from(anchor).union(from(ground)).union(bounds)
    }

    /// Whether a draped piece can take the step across a joint. The probes of the two pieces would
    /// both miss a cliff that lies just between them.
    fn can_cross(&self, mouth: &Mouth, kind: &Kind) -> bool {
        let step = self.surface(mouth.front).abs_diff(self.surface_at(mouth));
        kind.max_slope.is_none_or(|slope| step <= 1 + slope.div_ceil(256))
    }

    /// A pose's box, raised to hold the tallest piece that may grow inside it.
    #[inline]
    fn expanded(&self, pose: &Pose) -> GridBox {
        let (catalog, height) = (self.catalog, pose.bounds.size().y as i32);
        if !catalog.assembly.expansion || height > EXPANDED_HEIGHT {
            return pose.bounds;
        }
        let links = catalog.shapes[pose.shape].inner_links.iter();
        let pools = links.filter_map(|&link| self.start.bindings.pool(&catalog.links, link));
        match pools.map(|pool| catalog.pools[pool].tallest).max() {
            None | Some(0) => pose.bounds,
            Some(tallest) => {
                pose.bounds.grown(IVec3::ZERO, IVec3::Y * (tallest + 2 - height).max(0))
            }
        }
    }
}
