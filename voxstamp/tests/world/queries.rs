//! `locate` and `explain`.

use voxstamp::{
    Check, Entry, Error, Grid, GridBox, GridPos, IVec3, Instance, Layer, Scatter, World,
    struct_prune::{PruneError, Rule},
};

use crate::{
    cases::{Dice, cases},
    kit::{area, block, check, flat, only},
};

#[test]
fn locate_agrees_with_a_search_of_the_list() {
    check(48, 50, cases(), |case| {
        let (world, dice) = (case.world(), &mut Dice::new(case.seed));
        let (near, radius) = (case.bounds(&world).min(), dice.roll(110));
        let around = IVec3::splat(radius as i32 + 40);
        let all = world.instances(
            GridBox::from_corners(near, near).grown(around, around).intersection(GridBox::WORLD),
        );
        let distance = |i: &Instance| (i.anchor().to_vec() - near.to_vec()).length_squared() as u32;
        let mut all = all.unwrap();
        all.retain(|i| distance(i) <= radius * radius && GridBox::WORLD.contains(i.anchor()));
        // At the world's edge an anchor can lie inside while its whole box lies outside, in no list.
        let found = |name: &str| {
            let found = world.locate(name, near, radius).unwrap();
            if found.as_ref().is_none_or(|found| found.reach().meets(GridBox::WORLD)) {
                let nearest = all
                    .iter()
                    .filter(|i| i.structure() == name)
                    .min_by_key(|i| (distance(i), i.id()));
                assert_eq!(found.as_ref(), nearest);
            }
            usize::from(found.is_some())
        };
        ["a", "b", "c"].map(found).iter().sum()
    });
}

/// Far enough that the search goes through many boxes, and must not stop at the first find.
#[test]
fn locate_finds_the_nearest_of_rare_structures() {
    check(40, 40 * 300, (0..1000u64, -999..999, -999..999), |(seed, x, z)| {
        let entry = Entry::new("thing").with_frequency(1e-5);
        let (world, near) = (
            crate::kit::with_rules(flat(seed), block("brick", [1; 3]), Grid::new(4), entry),
            GridPos::new(x, 0, z),
        );
        let distance = |i: &Instance| (i.anchor().to_vec() - near.to_vec()).length_squared();
        let found = world.locate("thing", near, u32::MAX).unwrap().unwrap();
        let reach = IVec3::splat(distance(&found).isqrt() + 2);
        let all = world.instances(GridBox::from_corners(near, near).grown(reach, reach)).unwrap();
        assert_eq!(all.into_iter().min_by_key(distance), Some(found));
        reach.x as usize
    });
}

#[test]
fn locate_suggests_a_name() {
    let error = only(flat(1), block("brick", [1; 3]), Grid::new(8))
        .locate("thign", GridPos::default(), 9)
        .unwrap_err();
    assert!(error.to_string().contains("did you mean `thing`"));
    assert!(matches!(error, Error::Prune(PruneError::Unknown(_))));
}

#[test]
fn explain_accounts_for_every_candidate() {
    check(40, 1000, cases(), |case| {
        let world = case.world();
        let reports = world.explain(case.bounds(&world)).unwrap();
        for layer in &reports {
            for entry in layer.entries() {
                assert_eq!(
                    entry.placed() + entry.dropped().map(|(_, count)| count).sum::<u64>(),
                    layer.candidates()
                );
            }
        }
        reports.iter().map(|layer| layer.candidates() as usize).sum()
    });
}

#[test]
fn explain_counts_the_instances_that_the_list_has() {
    let layer = |name| {
        Layer::new(name, Grid::new(8).with_overlap(false))
            .with_entry(Entry::new("thing").with_frequency(0.7))
    };
    let world = World::builder(1)
        .with_structure("thing", block("brick", [5; 3]))
        .with_layer(layer("a").with_spacing(2));
    let (world, area) = (
        world.with_layer(layer("b").with_avoid("a")).build().unwrap(),
        area([0, -64, 0], [256; 3]),
    );
    for (layer, rule) in world.explain(area).unwrap().iter().zip([Rule::Spacing, Rule::Avoid]) {
        let (entry, all) = (&layer.entries()[0], world.instances(area).unwrap());
        assert_eq!(entry.placed(), all.iter().filter(|i| i.layer() == layer.name()).count() as u64);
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
    for world in
        [only(flat(1), structure.clone(), Grid::new(8)), only(flat(1), structure, Scatter::new(8))]
    {
        let report = world.explain(area([-32; 3], [64; 3])).unwrap();
        assert_eq!(report[0].entries()[0].blocker(), Some(Rule::Check(1)));
    }
}
