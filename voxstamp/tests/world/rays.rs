//! Rays through a streamer's voxels.

use std::collections::HashMap;

use voxstamp::{
    GridPos, World,
    stream::{Ray, RayError, Streamer, View},
};

fn streamer_at(world: &World, at: [i32; 3]) -> Streamer {
    let mut streamer = Streamer::new(world, View::new([1; 3])).unwrap();
    while !streamer.is_settled() {
        streamer.update(at, 64, &mut HashMap::new()).unwrap();
    }
    streamer
}

#[test]
fn a_ray_stops_where_small_steps_along_it_do() {
    let world = World::builder(3).build().unwrap();
    let (mut hits, mut misses) = (0, 0);
    for x in [0, (1 << 30) - 200] {
        let top = world.terrain().unwrap().column(x, 0).soil();
        let streamer = streamer_at(&world, [x, top, 0]);
        let origin = [f64::from(x) + 0.37, f64::from(top) + 4.21, 0.83];
        for n in 0..200 {
            let [turn, tilt] = [f64::from(n) * 2.4, f64::from(n % 20) * 0.1 - 1.5];
            let to = [turn.cos() * tilt.cos(), tilt.sin(), turn.sin() * tilt.cos()];
            let voxel =
                |t: f64| GridPos::from([0, 1, 2].map(|a| (origin[a] + t * to[a]).floor() as i32));
            let is_solid = |at: GridPos| streamer.table().get(at).unwrap().is_solid(world.iso());
            let hit = streamer.cast(&Ray::new(origin, to, 25.0).unwrap());
            let end = hit.map_or(25.0, |hit| hit.distance);
            assert!((0..500).all(|step| !is_solid(voxel(end * f64::from(step) / 500.0))));
            if let Some(hit) = hit {
                assert!(is_solid(hit.at) && voxel(end + 1e-5) == hit.at);
                assert_eq!(voxel(end - 1e-5).to_vec(), hit.at.to_vec() + hit.normal);
            }
            *if hit.is_some() { &mut hits } else { &mut misses } += 1;
        }
    }
    assert!(hits > 100 && misses > 20, "{hits}, {misses}");
}

#[test]
fn numbers_that_make_no_ray_are_refused() {
    assert!(matches!(Ray::new([f64::NAN; 3], [1.0; 3], 1.0), Err(RayError::Origin(_))));
    assert!(matches!(Ray::new([0.0; 3], [0.0; 3], 1.0), Err(RayError::Direction(_))));
    assert!(matches!(Ray::new([0.0; 3], [1.0; 3], -1.0), Err(RayError::Reach(_))));
}
