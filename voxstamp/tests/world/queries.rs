//! `locate` and `explain`.

use voxstamp::{
    Entry, Error, Grid, GridBox, GridPos, IVec3, Instance, Layer, Scatter, Snap, World,
    map_format::WORLD_LIMIT, struct_prune::PruneError,
};

use crate::{
    cases::{Dice, cases, layout, pieces::mixed},
    kit::{area, block, case_world, check, flat, only},
};

/// A box grown on every side, within the world.
fn around(bounds: GridBox, by: [i32; 3]) -> GridBox {
    bounds.grown(by.into(), by.into()).intersection(GridBox::WORLD)
}

#[test]
fn locate_agrees_with_a_search_of_the_list() {
    check(64, 60, mixed(), |case| {
        let (world, dice) = (case.world(), &mut Dice::new(case.seed));
        let (near, radius) = (case.bounds(&world).min(), dice.roll(110));
        let all =
            world.instances(around(GridBox::from_corners(near, near), [radius as i32 + 60; 3]));
        let distance = |i: &Instance| (i.anchor().to_vec() - near.to_vec()).length_squared() as u32;
        let mut all = all.unwrap();
        all.retain(|i| distance(i) <= radius * radius);
        let found = |(name, _)| {
            let found = world.locate(name, near, radius).unwrap();
            let own = all.iter().filter(|i| i.structure() == name);
            assert_eq!(found.as_ref(), own.min_by_key(|i| (distance(i), i.id())));
            usize::from(found.is_some())
        };
        world.pruner().structures().map(found).sum()
    });
}

/// Whether a layer's origins stand on columns, from the world's own description.
fn is_grid(layer: &Layer) -> bool {
    !format!("{layer:?}").contains("Scatter(")
}

#[test]
fn explain_counts_the_instances_of_the_list() {
    check(96, 400, mixed(), |case| {
        let world = case.world();
        let bounds = case.bounds(&world);
        let all = world.instances(around(bounds, [60, 400, 60])).unwrap();
        let (reports, mut found) = (world.explain(bounds).unwrap(), 0);
        for (report, layer) in reports.iter().zip(world.pruner().layers()) {
            let counts = |i: &&Instance| {
                let is_anchored = is_grid(layer) || !i.pieces().is_empty();
                let home = if is_anchored { i.anchor() } else { i.bounds().min() }.to_vec();
                let home = home.clamp(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT));
                let on_top = is_grid(layer) && layer.name() != "fixed";
                let home = if on_top { home.with_y(bounds.min().y) } else { home };
                i.layer() == layer.name() && bounds.contains(home.into())
            };
            let placed: u64 = report.entries().iter().map(|entry| entry.placed()).sum();
            let listed = all.iter().filter(counts).count();
            // A fixed layer's columns count at any height, and its points only at their own.
            let columns = usize::from(layer.name() == "fixed");
            assert!(
                (listed..=listed + columns).contains(&(placed as usize)),
                "{}: {placed} for {listed}",
                layer.name()
            );
            found += listed;
        }
        found
    });
}

#[test]
fn explain_of_a_box_is_the_sum_over_its_halves() {
    check(32, 500, mixed(), |case| {
        let world = case.world();
        let counts = |bounds: GridBox| -> Vec<u64> {
            let layers = world.explain(bounds).unwrap();
            let entries = layers.iter().flat_map(|layer| layer.entries());
            entries
                .map(|entry| entry.placed())
                .chain(layers.iter().map(|own| own.candidates()))
                .collect()
        };
        let whole = case.bounds(&world);
        let middle = whole.min().x + whole.size().x as i32 / 2;
        let west = GridBox::from_corners(whole.min(), whole.end().to_vec().with_x(middle));
        let east = GridBox::from_corners(whole.min().to_vec().with_x(middle), whole.end());
        let sums: Vec<_> = counts(west).iter().zip(counts(east)).map(|(a, b)| a + b).collect();
        assert_eq!(sums, counts(whole));
        sums.iter().sum::<u64>() as usize
    });
}

#[test]
fn explain_counts_a_village_that_was_moved_within_its_cell() {
    let (world, bounds) = (case_world("explain-overlap"), area([505, 0, 415], [106, 28, 112]));
    assert_eq!(world.instances(bounds).unwrap().len(), 1);
    assert_eq!(world.explain(bounds).unwrap()[0].entries()[0].placed(), 1);
}

#[test]
fn explain_counts_a_cave_thing_in_its_own_box() {
    let layer = Layer::new("caves", Scatter::new(40))
        .with_entry(Entry::new("thing").with_snap(Snap::Floor));
    let world = World::builder(3).with_structure("thing", block("brick", [2; 3])).with_layer(layer);
    let world = world.build().unwrap();
    let all = world.instances(area([0, -40, 0], [200, 80, 200])).unwrap();
    assert!(all.len() > 5);
    for instance in all {
        assert_eq!(
            world.explain(instance.bounds()).unwrap()[0].entries()[0].placed(),
            1,
            "{instance:?}"
        );
    }
}

#[test]
fn locate_finds_what_reaches_in_from_beyond_the_edge() {
    let mut beyond = 0;
    for seed in 0..20 {
        let world = only(flat(seed), block("brick", [15, 1, 15]), layout(&mut Dice::new(seed)));
        let corner = GridPos::new(WORLD_LIMIT, 1, -WORLD_LIMIT);
        let all = world.instances(around(GridBox::from_corners(corner, corner), [99; 3])).unwrap();
        let distance =
            |i: &&Instance| ((i.anchor().to_vec() - corner.to_vec()).length_squared(), i.id());
        let nearest = all.iter().min_by_key(distance).filter(|i| distance(i).0 <= 60 * 60);
        assert_eq!(world.locate("thing", corner, 60).unwrap().as_ref(), nearest);
        beyond += usize::from(nearest.is_some_and(|i| !GridBox::WORLD.contains(i.anchor())));
    }
    assert!(beyond > 3);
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
