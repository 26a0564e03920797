//! The shape of the smooth surface.

use glam::{IVec3, Vec3};
use map_format::{GridPos, Word};
use map_mesh::Style;

use crate::kit::{GRASS, STONE, cracks, ground, mesh, mesher, triangles};

#[test]
fn a_ball_is_round_and_wears_its_outer_layer() {
    let center = Vec3::new(20.0, 20.3, 29.6);
    let ball = |at: GridPos| {
        let depth = 12.0 - center.distance(at.to_vec().as_vec3() + 0.5);
        ground(depth).with_material(if depth < 1.0 { GRASS } else { STONE })
    };
    let meshes = mesh(&mesher().with_style(Style::Smooth), [40, 40, 50], ball);
    let triangles = triangles(meshes.solid(), IVec3::ZERO);
    assert!(triangles.len() > 5000 && cracks(&triangles) == 0);
    for triangle in triangles {
        assert!(triangle.material == GRASS && triangle.area().dot(triangle.normals[0]) > 0.0);
        for (corner, normal) in triangle.corners.into_iter().zip(triangle.normals) {
            assert!((corner.distance(center) - 12.0).abs() < 0.1);
            assert!(normal.dot((corner - center).normalize()) > 0.99);
        }
    }
}

#[test]
fn a_wall_is_sharp_where_the_grounds_amounts_fade_out_around_it() {
    let post = |at: GridPos| match at.to_array() {
        [2, ..5, 2] => Word::dry(255, GRASS),
        _ => ground(0.5 - at.y as f32),
    };
    let meshes = mesh(&mesher().with_style(Style::Smooth), [5, 7, 5], post);
    let mut upper = triangles(meshes.solid(), IVec3::ZERO);
    upper.retain(|t| t.corners.iter().all(|at| at.y >= 2.0));
    assert_eq!(upper.len(), 2 * (3 * 4 + 1));
    assert!(upper.iter().all(|t| t.material == GRASS && t.normals == [t.area() * 2.0; 3]));
}

#[test]
fn blocks_keep_their_edges() {
    let steps = |at: GridPos| match at.to_array() {
        [1..4, 1, 1..4] | [2, 2, 2] => Word::dry(255, STONE),
        _ => Word::AIR,
    };
    let meshes = mesh(&mesher().with_style(Style::Smooth), [5; 3], steps);
    let triangles = triangles(meshes.solid(), IVec3::ZERO);
    assert_eq!(triangles.len(), 2 * (9 + 9 + 12 + 4));
    assert!(triangles.iter().all(|t| t.normals == [t.area() * 2.0; 3]));
    assert!(meshes.solid().occlusion().contains(&1));
}
