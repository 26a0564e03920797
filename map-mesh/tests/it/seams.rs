//! Chunks of any detail levels meet without a crack.

use chunk_hash::ChunkError;
use glam::{IVec3, Vec3};
use map_format::{GridBox, GridPos, WORLD_LIMIT, Word};
use map_mesh::{Meshes, Padded, Style};
use test_kit::{Dice, check};

use crate::kit::{
    GRASS, Land, STONE, WATER, area, cracks, expected_faces, faces, ground, liquid_shows, mesher,
    solid_shows,
};

/// An island of wavy rock, water and blocks in 27 chunks. The levels of two neighbours may be any.
fn island(seed: u64) -> (Land, GridBox) {
    let mut dice = Dice::new(seed);
    let side = dice.pick(&[2u32, 8, 8, 16]);
    let (inner, coarsest) = (GridBox::from_corners([-1; 3], [2; 3]), side.ilog2());
    let voxels = GridBox::new([-(side as i32); 3], [3 * side; 3]).unwrap();
    let waves = [(); 3].map(|()| Vec3::from([(); 3].map(|()| dice.share() as f32 - 0.5)));
    let word = |at: GridPos| {
        let [a, b, c] = waves.map(|wave| wave.dot(at.to_vec().as_vec3()).sin());
        let rock = ground(5.0 * (a + b + c));
        match at {
            _ if !voxels.contains(at) => Word::AIR,
            _ if at.x > 3 && at.z > -2 => {
                if a > b {
                    Word::dry(255, GRASS)
                } else {
                    Word::AIR
                }
            }
            _ if at.y <= 0 && rock.solid() < 128 => Word::flooded(rock.solid(), WATER),
            _ => rock,
        }
    };
    // The shell is not meshed. As the coarser side of every seam, it has no face to draw.
    let levels = 1 + dice.roll(coarsest + 1);
    let level = |at| if inner.contains(at) { dice.roll(levels) } else { levels - 1 };
    (Land::new(side, inner, level, word), voxels)
}

#[test]
fn cubes_show_each_open_face_of_the_table_once() {
    check(80, 80_000, 0..u64::MAX, |seed| {
        let (land, voxels) = island(seed);
        let word = |at| land.table.get(at).unwrap();
        let solid = faces(&land.triangles(&mesher(), Meshes::solid));
        assert!(solid == expected_faces(voxels, word, solid_shows));
        let water = faces(&land.triangles(&mesher(), Meshes::water));
        assert!(water == expected_faces(voxels, word, liquid_shows));
        solid.len()
    });
}

#[test]
fn a_smooth_surface_is_closed() {
    check(160, 100_000, 0..u64::MAX, |seed| {
        let triangles =
            island(seed).0.triangles(&mesher().with_style(Style::Smooth), Meshes::solid);
        assert_eq!(cracks(&triangles), 0);
        assert!(triangles.iter().flat_map(|t| t.normals).all(|normal| normal.is_normalized()));
        triangles.len()
    });
}

#[test]
fn chunks_of_many_tiles_meet_too() {
    let inner = GridBox::from_corners([0; 3], [2, 1, 1]);
    let level = |at: GridPos| if inner.contains(at) { at.x as u32 } else { 4 };
    let ball =
        |at: GridPos| ground(20.0 - at.to_vec().as_vec3().distance(Vec3::new(55.0, 30.0, 30.0)));
    let land = Land::new(64, inner, level, ball);
    let smooth = land.triangles(&mesher().with_style(Style::Smooth), Meshes::solid);
    assert!(smooth.len() > 5000 && cracks(&smooth) == 0);
    let (voxels, word) =
        (GridBox::from_corners([33, 8, 8], [80, 54, 54]), |at| land.table.get(at).unwrap());
    assert!(
        faces(&land.triangles(&mesher(), Meshes::solid))
            == expected_faces(voxels, word, solid_shows)
    );
}

/// A closed surface could still have spikes or folds on its seams.
#[test]
fn a_slope_stays_a_slope_across_levels() {
    let up = Vec3::new(0.3, 1.0, -0.2).normalize();
    let slope = |at: GridPos| ground(1.3 - up.dot(at.to_vec().as_vec3() + 0.5));
    for fine_middle in [true, false] {
        let ring = |at: GridPos| at.to_vec().abs().max_element() as u32;
        let level = |at| if fine_middle { ring(at) } else { 2 - ring(at) };
        let land = Land::new(16, GridBox::from_corners([-1; 3], [2; 3]), level, slope);
        let triangles = land.triangles(&mesher().with_style(Style::Smooth), Meshes::solid);
        let errors = triangles.iter().flat_map(|t| t.corners).map(|at| (up.dot(at) - 1.3).abs());
        let (close, far): (Vec<_>, Vec<_>) = errors.partition(|&error| error < 0.1);
        assert!(
            close.len() > 3000 && far.len() * 20 < close.len(),
            "{} {}",
            close.len(),
            far.len()
        );
        assert!(far.iter().all(|&error| error < 2.0), "{far:?}");
    }
}

#[test]
fn beyond_the_worlds_edge_is_air() {
    // The last chunk is one sample thick.
    for (corner, side) in [(-WORLD_LIMIT / 4, 4.0), (WORLD_LIMIT / 4, 2.0)] {
        let inner = GridBox::new([corner; 3], [1; 3]).unwrap();
        let land = Land::new(4, inner, |_| 1, |_| Word::dry(255, STONE));
        let chunk = Padded::copy(&land.table, IVec3::splat(corner).into()).unwrap();
        assert_eq!(area(mesher().mesh(&chunk).solid()), 3.0 * side * side);
    }
}

#[test]
fn a_copy_names_the_neighbours_that_it_lacks() {
    let copy = Padded::copy(&island(1).0.table, IVec3::new(2, 0, 0).into());
    assert!(matches!(copy, Err(ChunkError::Missing(missing)) if missing.len() == 9));
}
