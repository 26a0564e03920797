//! The streamer's one call into the CPU's painter.

use map_format::{DenseMap, GridBox};
use struct_place::PlacedMarker;
use struct_prune::Query;

use crate::{
    Error, Instance, World,
    scene::{Base, Scene},
};

pub(super) type Markers = Vec<(Instance, PlacedMarker)>;

/// Fills maps that lie close together, planning once for all of them, and gives the markers of each.
pub(super) fn generate(world: &World, maps: &mut [DenseMap]) -> Result<Vec<Markers>, Error> {
    let boxes = maps.iter().map(|map| map.region().bounds());
    let Some(bounds) = boxes.reduce(GridBox::union) else { return Ok(Vec::new()) };
    let scene = Scene::new(world, &Query::new(bounds))?;
    let fill = |map: &mut DenseMap| {
        scene.paint(map, Base::Terrain);
        scene.markers(map.region().bounds())
    };
    Ok(maps.iter_mut().map(fill).collect())
}
