//! The streamer's one call into the CPU's painter.

use map_format::{DenseMap, GridBox, Lod};
use struct_place::PlacedMarker;
use struct_prune::Query;

use crate::{Error, Instance, World, scene::Scene};

pub(super) type Markers = Vec<(Instance, PlacedMarker)>;

/// Fills maps that lie close together, planning once for all of them, and gives the markers of each.
/// For the far look they must have one level.
pub(super) fn generate(
    world: &World,
    maps: &mut [DenseMap],
    is_far: bool,
) -> Result<Vec<Markers>, Error> {
    let boxes = maps.iter().map(|map| map.region().bounds());
    let Some(bounds) = boxes.reduce(GridBox::union) else { return Ok(Vec::new()) };
    let scene = Scene::new(world, &query(bounds, maps[0].region().lod(), is_far))?;
    let columns = |map: &DenseMap| (map.region().first().to_vec().with_y(0), map.region().lod());
    for stack in maps.chunk_by_mut(|a, b| columns(a) == columns(b)) {
        scene.paint_stack(stack);
    }
    Ok(maps.iter().map(|map| scene.markers(map.region().bounds())).collect())
}

/// The query for chunks of a level within a box.
pub(super) fn query(bounds: GridBox, lod: Lod, is_far: bool) -> Query {
    if is_far { Query::new(bounds).with_far(lod) } else { Query::new(bounds) }
}
