//! What a definition asks for comes out in the right amounts, with no pattern.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{GridPos, IVec3};
use struct_model::{Rotate, Structure};
use struct_plan::{Grid, Scatter};
use struct_prune::{Datum, Entry, Height, Layer, Pruner, Site};

use crate::kit::{Land, area, block, only, with_rules};

/// Within four and a half standard deviations of a count that is at most Poisson in its spread.
#[track_caller]
fn assert_near(count: usize, expected: f64) {
    assert!(
        (count as f64 - expected).abs() <= 4.5 * expected.sqrt(),
        "{count} is far from {expected}"
    );
}

fn tally<K: Ord>(sites: &[Site], key: impl Fn(&Site) -> K) -> BTreeMap<K, usize> {
    let mut counts = BTreeMap::new();
    sites.iter().for_each(|site| *counts.entry(key(site)).or_default() += 1);
    counts
}

#[test]
fn frequencies_fall_through_from_the_largest() {
    let mut pruner = Pruner::builder(2);
    let mut layer = Layer::new("all", Grid::new(4).with_overlap(false));
    for (name, side, frequency) in [("small", 1, 0.8), ("large", 3, 0.1), ("middle", 2, 0.5)] {
        pruner = pruner.with_structure(name, block(name, [side; 3]));
        layer = layer.with_entry(Entry::new(name).with_frequency(frequency));
    }
    let land = Land::flat(pruner.with_layer(layer));
    let all = land.sites(area([-400, 0, -400], [800, 4, 800]));
    let counts = tally(&all, Site::structure);
    for (name, share) in [("large", 0.1), ("middle", 0.9 * 0.5), ("small", 0.9 * 0.5 * 0.8)] {
        assert_near(counts[&land.pruner.structure_index(name).unwrap()], 40_000.0 * share);
    }
}

#[test]
fn orientations_and_variants_are_equally_likely() {
    let turns = [
        (Rotate::None, 1),
        (Rotate::Yaw, 4),
        (Rotate::Tilt, 3),
        (Rotate::YawTilt, 12),
        (Rotate::All, 24),
    ];
    for ((rotate, count), mirror) in
        turns.into_iter().flat_map(|turn| [(turn, false), (turn, true)])
    {
        let stamps = ["a", "b"].map(|name| block(name, [1, 2, 3]).variants()[0].clone());
        let structure = Structure::from_variants(stamps).with_rotate(rotate).with_mirror(mirror);
        let all = only(3, structure, Grid::new(4)).sites(area([-300, -4, -300], [600, 9, 600]));
        let counts = tally(&all, |site| (site.orientation(), site.variant()));
        assert_eq!(counts.len(), 2 * count * (1 + usize::from(mirror)));
        counts.values().for_each(|&n| assert_near(n, all.len() as f64 / counts.len() as f64));
    }
}

#[test]
fn a_height_preference_has_its_shape() {
    let height = Height::new(Datum::Zero, -4, 0, 8).with_power(2.0).with_multiplier(1.5);
    let entry = Entry::new("thing").with_frequency(0.8).with_height(height);
    let land = with_rules(4, block("brick", [1; 3]), Scatter::new(4).with_points(16.0), entry);
    let counts = tally(&land.sites(area([-64, -16, -64], [128, 32, 128])), |i| i.anchor().y);
    for y in -16..16 {
        let ramp = (1.0 - f64::from(y) / if y < 0 { -4.0 } else { 8.0 }).max(0.0);
        assert_near(counts.get(&y).copied().unwrap_or(0), 4096.0 * (1.2 * ramp * ramp).min(1.0));
    }
}

#[test]
fn clusters_keep_their_cover_in_patches() {
    let land = only(5, block("brick", [1; 3]), Grid::new(8).with_cluster(64, 0.3));
    let all = land.sites(area([-1024, 0, -1024], [2048, 4, 2048]));
    assert!((0.27..0.33).contains(&(all.len() as f64 / 65536.0)), "{}", all.len());
    let cells: BTreeSet<_> = all.iter().map(|i| (i.anchor().x >> 3, i.anchor().z >> 3)).collect();
    let with_neighbour = cells.iter().filter(|(x, z)| cells.contains(&(x + 1, *z))).count();
    assert!(with_neighbour * 10 > cells.len() * 6, "without patches it would be 3 in 10");
}

#[test]
fn origins_repeat_along_no_axis_and_mirror_about_none() {
    for center in [0, 1 << 29] {
        let land = only(6, block("brick", [1; 3]), Scatter::new(2));
        let all = land.sites(area([center - 32; 3], [64; 3]));
        let origins: BTreeSet<_> = all.iter().map(|i| i.anchor() + IVec3::splat(-center)).collect();
        assert_eq!(origins.len(), 32768);
        let images: [fn([i32; 3]) -> [i32; 3]; 9] = [
            |[x, y, z]| [!x, y, z],
            |[x, y, z]| [x, !y, z],
            |[x, y, z]| [!x, !y, !z],
            |[x, y, z]| [x ^ 2, y, z],
            |[x, y, z]| [x, y ^ 2, z],
            |[x, y, z]| [x, y, z ^ 16],
            |[x, y, z]| [x ^ -2, y, z],
            |[x, y, z]| [x ^ 2, y ^ 2, z ^ 2],
            |[x, y, z]| [z ^ 32 ^ -64, y, x],
        ];
        for image in images {
            let shared = origins
                .iter()
                .filter(|at| origins.contains(&GridPos::from(image(at.to_array()))))
                .count();
            // Each coincidence counts from both of its ends.
            assert_near(shared / 2, 32768.0 / 16.0);
        }
        tally(&all, |i| i.anchor().to_array().map(|c| c & 1))
            .values()
            .for_each(|&n| assert_near(n, 4096.0));
    }
}
