//! What block states and ties by name add to placing.

use voxstamp::{
    Entry, Flat, Grid, GridBox, Layer, Pipeline, Region, Rotate, Stamp, Structure, Version, Voxel,
    World,
};

use crate::{
    Result,
    measure::{Target, median_round, pool, row, run},
};

/// Hollow huts of stairs, logs and planks, in eight orientations.
fn huts(version: Version) -> Result<World> {
    let mut stamp = Stamp::builder();
    let names = ["oak_stairs[facing=east,shape=outer_left]", "oak_log[axis=x]", "oak_planks"];
    let inside = GridBox::from_corners([1, 0, 1], [10, 7, 8]);
    for at in GridBox::new([0; 3], [11, 8, 9])?.positions().filter(|&at| !inside.contains(at)) {
        let name = format!("minecraft:{}", names[(at.x + at.y + at.z) as usize % names.len()]);
        let material = stamp.material(&name, [120, 90, 50])?;
        stamp.set(at.to_vec(), Voxel::solid(material));
    }
    let hut = Structure::new(stamp.states(version == Version::V2).build()?);
    let layer = Layer::new("huts", Grid::new(16)).with_entry(Entry::new("hut"));
    let world = World::builder(1).with_version(version).with_flat_terrain(Flat::builder());
    let world = world.with_structure("hut", hut.with_rotate(Rotate::Yaw).with_mirror(true));
    Ok(world.with_layer(layer).build()?)
}

pub(crate) fn states() -> Result {
    let (one, region) = (pool(1)?, Region::full([0; 3], [2048, 32, 2048])?);
    let time = |world: &World| {
        let report = run(&one, &mut Pipeline::new(world), region)?;
        Ok(report.structures_time().unwrap_or_default().as_secs_f64())
    };
    let (with, without) = (huts(Version::V2)?, huts(Version::V1)?);
    let [with, without] = median_round([&mut || time(&with), &mut || time(&without)])?;
    let (name, figure) = (
        "huts with turned states and ties by name, against none",
        format!("{:.1} ms against {:.1} ms", with * 1e3, without * 1e3),
    );
    row(name, &figure, with / without, Target::AtMost(1.2));
    Ok(())
}
