//! The first piece. Every try of a layout has the same one, so its box is known before any grows.

use glam::IVec3;
use map_format::{GridBox, GridPos, Hash};
use struct_model::Orientation;

use super::{Dice, moved};
use crate::compile::{Bindings, Catalog, MemberRow, POSES, Port};

/// Anchors stop here, out of reach of the world, so that no sum overflows.
const FAR: IVec3 = IVec3::splat(3 << 29);

pub(crate) struct Start {
    pub(super) hash: Hash,
    pub(super) bindings: Bindings,
    /// Whether pieces that have no mirror of their own are mirrored in this layout.
    pub(super) mirrored: bool,
    pub(super) pose: usize,
    pub(super) anchor: IVec3,
    pub(crate) bounds: GridBox,
}

impl Start {
    pub(crate) fn draw(
        catalog: &Catalog,
        hash: Hash,
        anchor: GridPos,
        orientation: Orientation,
    ) -> Option<Self> {
        // The caller has drawn from its own hash, so this takes one that is independent of it.
        let hash = hash.with_name("pieces");
        let mut dice = Dice::new(hash);
        let bindings = catalog.links.draw(&mut dice);
        let members = &catalog.pools[bindings.pool(&catalog.links, catalog.start)?].members;

        // A piece that every layout must have, and that no connector can grow, has to be the start.
        let must_start = |member: &MemberRow| {
            let name = member.kind.map(|kind| catalog.kinds[kind].name);
            let goal = catalog.goals.iter().find(|goal| Some(goal.name) == name);
            goal.is_some_and(|goal| !goal.distances.contains(&1))
        };
        let forced = members.iter().any(must_start);
        let weight = |member: &MemberRow| {
            let allowed = catalog.may_start(member) && (!forced || must_start(member));
            if allowed { member.weight } else { 0 }
        };
        let kind = &catalog.kinds[members[dice.weighted(members.iter().map(weight))?].kind?];

        let shape = kind.shapes.start + dice.below(kind.shapes.len() as u32) as usize;
        let mirrored = catalog.assembly.mirror && orientation.is_mirrored();
        let own_mirror = kind.mirrors && dice.below(2) == 1;
        let turn = orientation.index() as usize % 4 + 4 * usize::from(mirrored != own_mirror);
        let pose = &catalog.poses[shape * POSES + turn];

        let mut anchor = anchor.to_vec().clamp(-FAR, FAR) + IVec3::Y * catalog.assembly.lift;
        if let Some(wanted) = &catalog.assembly.start_connector {
            let is_wanted =
                |port: &&Port| kind.piece.0.connectors[port.connector].1.kind == *wanted;
            let ports = pose.ports.iter().filter(is_wanted);
            anchor -= ports.max_by_key(|port| (port.selection_priority, dice.roll()))?.at.with_y(0);
        }
        let bounds = moved(pose.bounds, anchor);
        Some(Self { hash, bindings, mirrored, pose: shape * POSES + turn, anchor, bounds })
    }
}
