//! How many origins there are, and that every box agrees on them.

use std::collections::BTreeSet;

use map_format::{GridBox, Hash, WORLD_LIMIT};
use struct_plan::{Grid, Layout, Origin, Planner, Scatter, Sieve};

#[test]
fn each_tier_has_its_share_of_origins() {
    let planner =
        Planner::new(Hash::new(1), Scatter::new(8).with_points(2.4).with_falloff(3.0), 40).unwrap();
    assert_eq!(planner.tiers(), 5);
    for tier in 0..5 {
        let area = GridBox::new([-128; 3], [256; 3]).unwrap();
        let count = planner.span(tier, area).origins().count() as f64;
        let expected = 32768.0 * 2.4 / f64::from(3u32.pow(tier));
        assert!(
            (count - expected).abs() <= 4.5 * expected.sqrt(),
            "{count} is far from {expected}"
        );
    }
}

#[test]
fn the_origins_of_a_box_are_among_those_of_a_larger_one() {
    let layouts: [Layout; 2] = [Scatter::new(7).with_points(1.6).into(), Grid::new(7).into()];
    for layout in layouts {
        let planner = Planner::new(Hash::new(2), layout, 5).unwrap();
        let origins = |min: i32, side: u32| -> BTreeSet<_> {
            let span = planner.span(0, GridBox::new([min; 3], [side; 3]).unwrap());
            span.origins().map(|origin| origin.position()).collect()
        };
        for min in [-15, -WORLD_LIMIT + 20, WORLD_LIMIT - 60] {
            let (small, large) = (origins(min, 30), origins(min - 20, 70));
            assert!(small.len() >= 16 && small.len() < large.len() && small.is_subset(&large));
        }
    }
}

#[test]
fn every_instruction_level_lists_the_origins_of_the_reference() {
    let layouts: [Layout; 6] = [
        Scatter::new(7).with_points(1.6).into(),
        Scatter::new(9).with_points(0.3).into(),
        Scatter::new(32).with_points(70.0).into(),
        Scatter::new(20).with_points(32.5).with_falloff(2.0).into(),
        Grid::new(3).with_cluster(20, 0.6).into(),
        Grid::new(7).with_margin(2).into(),
    ];
    let sieves = [Sieve::default(), Sieve { purpose: 16, least: 3 << 30 }];
    for (seed, layout) in (0..).zip(layouts) {
        let (planner, mut listed) = (Planner::new(Hash::new(seed), layout, 40).unwrap(), 0);
        for (min, side) in [(-15, 45), (3, 2), (-WORLD_LIMIT, 37), (WORLD_LIMIT - 50, 51)] {
            for (tier, sieve) in (0..2).flat_map(|tier| sieves.map(|sieve| (tier, sieve))) {
                let span = planner.span(tier, GridBox::new([min; 3], [side; 3]).unwrap());
                let stays = |origin: &Origin| origin.hash().draw(sieve.purpose) >= sieve.least;
                let expected: Vec<_> = span.origins().filter(stays).collect();
                for (name, level) in map_format::simd::levels() {
                    let mut origins = Vec::new();
                    span.list(level, sieve, &mut origins);
                    assert_eq!(origins, expected, "{layout:?} at {min} with {name}");
                }
                listed += expected.len();
            }
        }
        assert!(listed > 100, "{layout:?} has {listed} origins");
    }
}
