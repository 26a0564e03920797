//! The sea stays level, and reaches its shore.

use glam::IVec3;
use map_format::{GridBox, GridPos, Word};
use map_mesh::{Meshes, Style};

use crate::kit::{LAVA, Land, STONE, WATER, area, ground, mesh, mesher, triangles};

#[test]
fn the_sea_is_level_across_detail_levels() {
    for (style, sea_level) in [Style::Cubes, Style::Smooth].into_iter().cycle().zip(-4..8) {
        let sea = |at: GridPos| if at.y <= sea_level { Word::flooded(0, WATER) } else { Word::AIR };
        let level = |at: GridPos| (at.x + 2 * at.y + 3 * at.z).rem_euclid(4) as u32;
        let land = Land::new(8, GridBox::from_corners([-1; 3], [2; 3]), level, sea);
        let mesher = mesher().with_style(style).with_sea_level(sea_level);
        let triangles = land.triangles(&mesher, Meshes::water);
        assert!(triangles.iter().flat_map(|t| t.corners).all(|at| at.y == sea_level as f32 + 1.0));
        assert_eq!(triangles.iter().map(|t| t.area().y).sum::<f32>(), 24.0 * 24.0);
    }
}

#[test]
fn water_covers_all_smooth_ground_that_lies_under_its_level() {
    for slope in [0.05, 0.4, 3.0] {
        // The ground passes the water's top, which is at y = 3, at x = 20.3.
        let beach = |at: GridPos| {
            let solid = ground(3.0 + (at.x as f32 - 19.8) * slope - at.y as f32 - 0.5).solid();
            let material = if solid < 128 { WATER } else { STONE };
            if at.y < 3 { Word::flooded(solid, material) } else { Word::dry(solid, STONE) }
        };
        let meshes = mesh(&mesher().with_style(Style::Smooth), [40, 6, 1], beach);
        let water = triangles(meshes.water(), IVec3::ZERO);
        assert!(
            water.iter().all(|t| t.material == WATER && t.corners.iter().all(|at| at.y == 3.0))
        );
        let end = water.iter().flat_map(|t| t.corners).map(|at| at.x).fold(0.0, f32::max);
        assert!(end >= 20.3 && area(meshes.water()) == end, "{slope}: {end}");
    }
}

#[test]
fn a_pool_keeps_its_liquid_and_stays_off_a_blocky_rim() {
    for (rim, expected) in [(255, 1.0), (200, 9.0)] {
        let pool = |at: GridPos| match at.to_array() {
            [2, 0, 2] => Word::flooded(0, LAVA),
            [_, ..=0, _] => Word::dry(rim, STONE),
            _ => Word::AIR,
        };
        let meshes = mesh(&mesher().with_style(Style::Smooth), [5, 2, 5], pool);
        assert_eq!(area(meshes.water()), expected);
        assert!(meshes.water().materials().iter().all(|&material| material == LAVA));
    }
}
