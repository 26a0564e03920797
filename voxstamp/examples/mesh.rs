//! Meshes padded chunks with fast-surface-nets, and checks that no crack opens between them.

use std::{collections::HashMap, error::Error};

use fast_surface_nets::{SurfaceNetsBuffer, ndshape::ConstShape3u32, surface_nets};
use glam::Vec3Swizzles;
use voxstamp::{
    ChunkPos, GridBox, IVec3, World,
    stream::{Streamer, View},
};

/// A padded copy has the samples −1 to 33.
type Padded = ConstShape3u32<35, 35, 35>;

fn main() -> Result<(), Box<dyn Error>> {
    let world = World::showcase()?;
    let mut streamer = Streamer::new(&world, View::new([2; 3]))?;
    let viewer = world.locate("oak", [0; 3], 1000)?.ok_or("no oak")?.anchor();
    while !streamer.is_settled() {
        streamer.update(viewer, 64, &mut HashMap::new())?;
        std::thread::yield_now();
    }

    // The 27 inner chunks have all their neighbours.
    let (table, iso) = (streamer.table(), f32::from(world.iso().level()) - 0.5);
    let center = table.chunk_size().chunk_of(viewer).to_vec();
    let (mut words, mut mesh) = (Vec::new(), SurfaceNetsBuffer::default());
    let (mut edges, mut vertices, mut triangles) = (HashMap::<_, i32>::new(), HashMap::new(), 0);
    for pos in GridBox::from_corners(center - 1, center + 2).positions() {
        let first = table.copy_padded(ChunkPos::from(pos.to_vec()), &mut words)?.first().to_vec();
        let distances: Vec<f32> = words.iter().map(|word| iso - f32::from(word.solid())).collect();
        surface_nets(&distances, &Padded {}, [0; 3], [33; 3], &mut mesh);
        // Its arrays run along X first and ours along Z, so its X and Z are swapped. A renderer swaps
        // them back, and reverses each triangle.
        let cell = |vertex: u32| {
            first + IVec3::from(mesh.surface_points[vertex as usize].map(|c| c as i32)).zyx()
        };
        for (vertex, &position) in (0..).zip(&mesh.positions) {
            let position = first.as_vec3() + glam::Vec3::from(position).zyx();
            let earlier = *vertices.entry(cell(vertex)).or_insert(position);
            assert!(earlier.distance(position) < 1e-3, "two chunks disagree on a vertex");
        }
        for triangle in mesh.indices.chunks(3) {
            triangles += 1;
            for side in 0..3 {
                let (from, to) = (cell(triangle[side]), cell(triangle[(side + 1) % 3]));
                *edges.entry((from, to)).or_default() += 1;
                *edges.entry((to, from)).or_default() -= 1;
            }
        }
    }

    // In a surface without cracks, each edge is walked as often one way as the other, except at its rim.
    let inside = GridBox::from_corners((center - 1) * 32 + 1, (center + 2) * 32 - 2);
    let cracks =
        edges.iter().filter(|&(&(from, _), &balance)| balance != 0 && inside.contains(from.into()));
    assert_eq!(cracks.count(), 0);
    assert!(triangles > 10_000);
    println!("{triangles} triangles in 27 chunks, with no cracks.");
    Ok(())
}
