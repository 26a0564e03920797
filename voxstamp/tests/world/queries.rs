//! `locate` and `explain`.

use voxstamp::{Error, Grid, GridBox, GridPos, IVec3, Instance, struct_prune::PruneError};

use crate::{
    cases::{Dice, cases},
    kit::{block, check, flat, only},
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
