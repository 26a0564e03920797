use chunk_hash::{ChunkError, DVec3, WorldSpace};
use map_format::{GridPos, WORLD_LIMIT};

#[test]
fn a_voxel_starts_exactly_at_its_corner() {
    for (scale, offset) in [(1.0, 0.0), (0.1, -7.3), (1.0 / 3.0, 9e13), (1e-6, 0.5), (250.0, 1.0)] {
        let space = WorldSpace::new(scale, [offset, -offset, 0.0]).unwrap();
        let ends = (0..500).flat_map(|i| [WORLD_LIMIT - i, i + 1 - WORLD_LIMIT]);
        for c in ends.chain(-500..500) {
            let corner = space.to_world([c; 3].into());
            assert_eq!(space.to_grid(corner), Ok([c; 3].into()));
            assert_eq!(space.to_grid(corner.map(f64::next_down)), Ok([c - 1; 3].into()));
        }
    }
    let space = WorldSpace::new(0.5, [10.0, 0.0, 0.0]).unwrap();
    assert_eq!(space.to_world(GridPos::new(-1, 2, 0)), DVec3::new(9.5, 1.0, 0.0));
}

#[test]
fn bad_spaces_and_points_are_refused() {
    let scales = [0.0, -1.0, f64::NAN, f64::INFINITY, f64::MAX].map(|scale| (scale, 0.0));
    for (scale, y) in scales.into_iter().chain([(1.0, f64::NAN), (1.0, 1e20)]) {
        assert!(matches!(WorldSpace::new(scale, [0.0, y, 0.0]), Err(ChunkError::Space(..))));
    }
    let limit = f64::from(WORLD_LIMIT);
    for y in [f64::NAN, f64::INFINITY, limit + 1.0, -limit - 0.5] {
        assert!(matches!(WorldSpace::default().to_grid([0.0, y, 0.0]), Err(ChunkError::Point(_))));
    }
}
