//! Walks a road, from the middle of one place to the middle of the other.

use map_format::{GridBox, GridPos, IVec3};
use map_walk::{Space, Territory, Walker};
use struct_route::Road;

use super::{Fault, FaultKind, walk::walkable};
use crate::{Error, Instance, Pipeline};

/// The free voxels that a road has over it.
const HEADROOM: i32 = 3;

/// The first voxel of each stretch that a walker cannot follow, and each `center` marker of its places to which
/// the road does not lead.
pub(super) fn faults(instance: &Instance, road: &Road) -> Result<Vec<Fault>, Error> {
    let (world, path) = (instance.world(), road.path());
    let around = |at: GridPos, by: i32| {
        GridBox::from_corners(at, at + IVec3::ONE).grown(IVec3::splat(by), IVec3::splat(by))
    };
    let mut boxes: Vec<_> = path.iter().map(|&at| around(at, 1)).collect();
    let mut centres = Vec::new();
    for (at, id) in
        [path[0], path[path.len() - 1]].into_iter().zip(instance.ends().into_iter().flatten())
    {
        let near = world.instances(around(at, 4).intersection(GridBox::WORLD))?;
        for place in near.iter().filter(|place| place.id() == id) {
            let centre =
                place.markers().find(|own| own.name() == "center" && own.piece() == Some(0));
            boxes.extend(place.pieces().iter().map(walkable).filter(|_| centre.is_some()));
            centres.extend(centre.map(|own| own.at()));
        }
    }
    let (walker, mut pipeline) =
        (Walker::new(world.materials(), world.iso()), Pipeline::new(world));
    let mut territory = Territory::new(&walker, &boxes, |region| pipeline.generate(region))?;
    let is_passable = |pair: &[GridPos]| {
        let side = (pair[1].to_vec() - pair[0].to_vec()).with_y(0);
        let mut over = (0..HEADROOM).map(|up| territory.passage(pair[1] + IVec3::Y * up));
        territory.step(pair[0], side) == Some(pair[1]) && over.all(|own| own.admits())
    };
    let steps: Vec<_> = path.windows(2).map(|pair| (pair[1], is_passable(pair))).collect();
    let barred =
        steps.chunk_by(|a, b| a.1 == b.1).map(|run| run[0]).filter(|(_, is_passable)| !is_passable);
    let mut faults: Vec<_> =
        barred.map(|(at, _)| Fault { kind: FaultKind::Barred, at, piece: None }).collect();
    territory.walk(path.iter().copied());
    let missed = centres.into_iter().filter(|&at| !territory.touches(at));
    faults.extend(missed.map(|at| Fault {
        kind: FaultKind::Marker("center".into()),
        at,
        piece: None,
    }));
    Ok(faults)
}
