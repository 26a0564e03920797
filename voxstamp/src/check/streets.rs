//! Finds the tall steps in streets.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{GridPos, IVec3};
use map_walk::{Space, Territory};
use struct_model::Ground;

use super::{Fault, FaultKind, walk::walkable};
use crate::Instance;

/// The tallest step of each street that has one of more than a voxel.
///
/// A street is a draped piece that leads on to another piece. Its way is where its stamp has a floor under the anchor's
/// layer, and nothing that stands on that.
pub(super) fn steps(instance: &Instance, territory: &Territory) -> Vec<Fault> {
    let (pieces, iso) = (instance.pieces(), instance.world().iso());
    let parents: BTreeSet<_> = pieces.iter().filter_map(|piece| piece.parent()).collect();
    // A pack's street may hold a house or a pond, on level ground of its own.
    let levelling =
        pieces.iter().filter(|piece| matches!(piece.ground(), Some((Ground::Level(_), _))));
    let levelling: Vec<_> = levelling.map(|piece| (piece.parent(), piece.bounds())).collect();
    let mut ways = BTreeMap::new();
    for index in parents.into_iter().filter(|&index| pieces[index].piece().drapes()) {
        let piece = &pieces[index];
        let stamp = &piece.piece().parts()[0].structure().variants()[piece.variant()];
        let is_solid = |at: IVec3| stamp.get(at).is_some_and(|voxel| voxel.word().is_solid(iso));
        let is_way = |at: &IVec3| {
            at.y == stamp.anchor().y - 1
                && is_solid(*at)
                && (1..=2).all(|up| !is_solid(at + IVec3::Y * up))
        };
        let plots: Vec<_> =
            levelling.iter().filter(|own| own.0 == Some(index)).map(|own| own.1).collect();
        let heights = walkable(piece).min().y..walkable(piece).end().y;
        for own in stamp.voxels().map(|(at, _)| at).filter(is_way) {
            let GridPos { x, z, .. } =
                piece.anchor() + piece.orientation().turn_offset(own - stamp.anchor());
            if plots.iter().any(|plot| plot.contains(GridPos::new(x, plot.min().y, z))) {
                continue;
            }
            let floors = heights.clone().filter(|&y| territory.stands(GridPos::new(x, y, z)));
            // A cave below has a floor too, so it is the highest on which the walker has been, or else the highest.
            let floor = floors.max_by_key(|&y| (territory.is_reached(GridPos::new(x, y, z)), y));
            ways.extend(floor.map(|y| ([x, z], (y, index))));
        }
    }
    let mut tallest = BTreeMap::new();
    for (&[x, z], &(y, piece)) in &ways {
        for &(other, _) in [[x + 1, z], [x, z + 1]].iter().filter_map(|next| ways.get(next)) {
            let known = tallest.entry(piece).or_insert((1, GridPos::new(x, y, z)));
            if y.abs_diff(other) > known.0 {
                *known = (y.abs_diff(other), GridPos::new(x, y, z));
            }
        }
    }
    let tall = tallest.into_iter().filter(|(_, (height, _))| *height > 1);
    tall.map(|(piece, (height, at))| Fault {
        kind: FaultKind::Step(height),
        at,
        piece: Some(piece),
    })
    .collect()
}
