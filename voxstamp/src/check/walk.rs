//! Walks an instance, and finds what the walker has missed.

use std::collections::HashSet;

use map_format::{GridBox, GridPos, IVec3};
use map_walk::{SIDES, Space, Territory, Walker};
use struct_assemble::{PlacedJoint, PlacedLock, PlacedPiece};
use struct_model::Ground;
use struct_place::PlacedMarker;

use super::{Fault, FaultKind};
use crate::{Error, Instance, Pipeline};

/// The markers of a start piece at which a walker sets out.
const ENTRANCES: [&str; 3] = ["entrance", "center", "door"];
/// How far over and under its box a street that follows levelled ground is sought.
const STRAY: i32 = 6;
/// A lock bars this far to each side of its marker, and twice as far up.
const DOORWAY: i32 = 2;
/// The fewest voxels of a floor. Less is a shelf, and one that is under three wide is a ledge.
const ROOM: usize = 12;

/// Where a walker's feet may be in a piece.
pub(super) fn walkable(piece: &PlacedPiece) -> GridBox {
    let stray = IVec3::Y * STRAY * i32::from(piece.piece().drapes());
    piece.bounds().grown(stray, stray + IVec3::Y)
}

/// The territory of an instance after the walk, and its markers.
pub(super) fn walked(instance: &Instance) -> Result<(Territory, Vec<PlacedMarker>), Error> {
    let (world, markers) = (instance.world(), instance.markers().collect::<Vec<_>>());
    let (walker, mut pipeline) =
        (Walker::new(world.materials(), world.iso()), Pipeline::new(world));
    let boxes: Vec<_> = instance.pieces().iter().map(walkable).collect();
    let mut territory = Territory::new(&walker, &boxes, |region| pipeline.generate(region))?;
    instance.locks().iter().for_each(|lock| territory.allow(barred(lock), false));

    let is_entrance =
        |own: &&PlacedMarker| own.piece() == Some(0) && ENTRANCES.contains(&own.name());
    let mut entrances: Vec<_> =
        markers.iter().filter(is_entrance).map(|own| own.at()).take(1).collect();
    if entrances.is_empty() {
        let joints = instance.joints().iter().filter(|joint| joint.pieces()[0] == 0);
        entrances.extend(joints.map(|joint| joint.at() + joint.facing().to_vec()));
    }
    let around =
        |at: GridPos| GridBox::from_corners(at + IVec3::NEG_ONE, at + IVec3::splat(2)).positions();
    if territory.walk(entrances.into_iter().flat_map(around)) == 0 {
        territory.walk(boxes[0].positions());
    }
    for lock in instance.locks() {
        if territory.touches(lock.key_at()) {
            let doorway = barred(lock);
            boxes.iter().for_each(|own| territory.allow(own.intersection(doorway), true));
            let before = doorway.grown(IVec3::ONE, IVec3::ONE).positions();
            territory.walk(before.filter(|&at| territory.is_reached(at)).collect::<Vec<_>>());
        }
    }
    Ok((territory, markers))
}

/// The layer of a locked doorway.
fn barred(lock: &PlacedLock) -> GridBox {
    let (at, across) = (lock.joint().at(), IVec3::ONE - lock.joint().facing().to_vec().abs());
    GridBox::from_corners(at, at + IVec3::ONE)
        .grown(across * DOORWAY, across * IVec3::new(1, 2, 1) * DOORWAY)
}

/// The markers, doorways and upper floors that the walker has not come to.
pub(super) fn unreached(
    instance: &Instance,
    territory: &Territory,
    markers: &[PlacedMarker],
    is_underground: bool,
) -> Vec<Fault> {
    let (pieces, mut faults) = (instance.pieces(), Vec::new());
    for marker in markers.iter().filter(|marker| !territory.touches(marker.at())) {
        let kind = FaultKind::Marker(marker.name().into());
        faults.push(Fault { kind, at: marker.at(), piece: marker.piece().or(Some(0)) });
    }
    // Above ground a joint may as well hold a lamp or a sail.
    let is_doorway = |joint: &&PlacedJoint| {
        let piece = &pieces[joint.pieces()[1]];
        let levels = matches!(piece.ground(), Some((Ground::Level(_), _)));
        joint.facing().to_vec().y == 0 && !piece.is_cap() && (is_underground || levels)
    };
    for joint in
        instance.joints().iter().filter(is_doorway).filter(|own| !territory.touches(own.at()))
    {
        faults.push(Fault {
            kind: FaultKind::Doorway,
            at: joint.at(),
            piece: Some(joint.pieces()[1]),
        });
    }
    for (piece, own) in pieces.iter().enumerate().filter(|(_, own)| !own.piece().drapes()) {
        let floor = (!is_underground).then(|| unreached_floor(own, territory)).flatten();
        faults.extend(floor.map(|at| Fault { kind: FaultKind::Floor, at, piece: Some(piece) }));
    }
    faults
}

/// A voxel of a roofed floor above a piece's lowest, on which the walker has not been.
fn unreached_floor(piece: &PlacedPiece, territory: &Territory) -> Option<GridPos> {
    let (min, end) = (piece.bounds().min().to_vec(), piece.bounds().end());
    let upper =
        GridBox::from_corners(min.with_y(piece.anchor().y + 2), end).intersection(piece.bounds());
    let is_missed = |&at: &GridPos| {
        let mut over = (at.y + 2..end.y).map(|y| territory.passage(GridPos::new(at.x, y, at.z)));
        territory.stands(at) && !territory.is_reached(at) && over.any(|own| !own.admits())
    };
    let missed: Vec<_> = upper.positions().filter(is_missed).collect();
    let mut left: HashSet<_> = missed.iter().copied().collect();
    missed.into_iter().find(|&first| {
        let (mut floor, mut next) = (Vec::from_iter(left.take(&first)), 0);
        while let Some(&at) = floor.get(next) {
            floor.extend(SIDES.into_iter().filter_map(|side| left.take(&(at + side))));
            next += 1;
        }
        let is_inner = |at: &GridPos| SIDES.iter().all(|&side| floor.contains(&(*at + side)));
        floor.len() >= ROOM && floor.iter().any(is_inner)
    })
}
