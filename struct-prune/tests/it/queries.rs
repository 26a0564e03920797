//! `locate` and `explain`.

use map_format::{GridBox, GridPos, IVec3};
use struct_model::Check;
use struct_plan::{Grid, Scatter};
use struct_prune::{Entry, Layer, Pruner, Rule, Site};
use terrain_field::Noise;
use test_kit::check;

use crate::kit::{Land, area, block, only, with_rules};

/// Far enough that the search goes through many boxes, and must not stop at the first find.
#[test]
fn locate_finds_the_nearest_of_rare_structures() {
    check(40, 40 * 300, (0..1000u64, -999..999, -999..999), |(seed, x, z)| {
        let entry = Entry::new("thing").with_frequency(1e-5);
        let (land, near) =
            (with_rules(seed, block("brick", [1; 3]), Grid::new(4), entry), GridPos::new(x, 0, z));
        let distance = |i: &Site| (i.anchor().to_vec() - near.to_vec()).length_squared();
        let found = land.locate("thing", near, u32::MAX).unwrap().unwrap();
        let reach = IVec3::splat(distance(&found).isqrt() + 2);
        let all = land.sites(GridBox::from_corners(near, near).grown(reach, reach));
        assert_eq!(all.into_iter().min_by_key(distance), Some(found));
        reach.x as usize
    });
}

#[test]
fn explain_counts_the_sites_that_the_list_has() {
    let layer = |name| {
        Layer::new(name, Grid::new(8).with_overlap(false))
            .with_entry(Entry::new("thing").with_frequency(0.7))
    };
    let pruner = Pruner::builder(1)
        .with_structure("thing", block("brick", [5; 3]))
        .with_layer(layer("a").with_spacing(2));
    let (land, area) = (
        Land::on(
            Noise::builder().with_seed(1).build().unwrap(),
            pruner.with_layer(layer("b").with_avoid("a")),
        ),
        area([0, -64, 0], [256; 3]),
    );
    for (index, (layer, rule)) in
        land.explain(area).iter().zip([Rule::Spacing, Rule::Avoid]).enumerate()
    {
        let (entry, all) = (&layer.entries()[0], land.sites(area));
        assert_eq!(entry.placed(), all.iter().filter(|i| i.layer() == index).count() as u64);
        assert!(
            entry.placed() > 0
                && entry.blocker().is_none()
                && entry.dropped().any(|(r, _)| r == rule)
        );
    }
}

#[test]
fn explain_names_a_check_that_can_never_pass() {
    let structure = block("brick", [2; 3])
        .with_check(Check::solid([0, -1, 0]))
        .with_check(Check::air([0, -1, 0]));
    for land in [only(1, structure.clone(), Grid::new(8)), only(1, structure, Scatter::new(8))] {
        let report = land.explain(area([-32; 3], [64; 3]));
        assert_eq!(report[0].entries()[0].blocker(), Some(Rule::Check(1)));
    }
}
