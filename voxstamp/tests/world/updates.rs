//! An update to a version 2 world spares explored land.

use std::collections::{BTreeMap, BTreeSet};

use voxstamp::{
    Choice, Entry, Grid, GridBox, IVec3, Instance, Layer, Noise, Scatter, Structure, Version,
    World, WorldFile, struct_plan::Layout, struct_prune::Rule,
};

use crate::{
    cases::{Dice, cases, layout},
    kit::{area, block, case_text, case_world, check, flat, instances, load_case},
};

/// All that a player can see of an instance.
fn looks(instance: &Instance) -> impl Ord + std::fmt::Debug + use<> {
    let (name, reach) = (instance.structure().to_owned(), instance.reach());
    (name, instance.variant(), instance.orientation(), instance.anchor(), reach.min(), reach.end())
}

fn counts(instances: &[Instance]) -> BTreeMap<&str, f64> {
    let mut counts = BTreeMap::new();
    instances.iter().for_each(|i| *counts.entry(i.structure()).or_default() += 1.0);
    counts
}

#[test]
fn a_new_desert_tree_changes_only_the_origins_that_it_takes() {
    // Fewer variants make the stamps cheap, and change no choice.
    let text = case_text("add-a-tree").replace("generator =", "variants = 2\ngenerator =");
    let before: Vec<_> = text.lines().filter(|line| !line.contains("# the update")).collect();
    let (old, new) = (load_case(&before.join("\n")), load_case(&text));
    let wide = area([-768, -128, -768], [1536, 384, 1536]);
    let [before, after] = [&old, &new].map(|world| instances(world, wide));
    let (palms, others): (Vec<_>, Vec<_>) = after.iter().partition(|i| i.structure() == "palm");
    let terrain = new.terrain().unwrap();
    let biome =
        |i: &Instance| terrain.biomes()[usize::from(terrain.biome(i.anchor()).index())].clone();
    assert!(palms.len() > 50 && palms.iter().all(|palm| biome(palm) == "desert"));

    // A palm can take an origin from a rock at the box's edge, and itself lie outside it.
    let around = new.instances(wide.grown(IVec3::splat(32), IVec3::splat(32))).unwrap();
    let taken: BTreeSet<_> =
        around.iter().filter(|i| i.structure() == "palm").map(Instance::anchor).collect();
    let spared = before.iter().filter(|old| !taken.contains(&old.anchor()));
    assert!(spared.map(|i| (i.id(), looks(i))).eq(others.iter().map(|i| (i.id(), looks(i)))));
    assert!(others.len() < before.len());
    assert!(palms.iter().all(|palm| before.iter().all(|old| old.id() != palm.id())));

    let diff = old.diff(&new, wide).unwrap();
    let total = |count: fn(&_) -> u64| diff.structures().iter().map(count).sum::<u64>() as usize;
    assert_eq!(total(voxstamp::StructureDiff::kept), others.len());
    assert_eq!(total(voxstamp::StructureDiff::added), palms.len());
    assert_eq!(total(voxstamp::StructureDiff::gone), before.len() - others.len());
    assert_eq!(total(voxstamp::StructureDiff::changed), 0);
}

#[test]
fn weights_give_the_shares_whatever_the_sizes() {
    let wide = area([-400, 0, -400], [800, 4, 800]);
    let all = instances(&case_world("shares"), wide);
    for (name, share) in [("small", 0.5), ("middle", 0.25), ("large", 0.25)] {
        assert!((counts(&all)[name] / all.len() as f64 - share).abs() < 0.015, "{name}");
    }
    let text = case_text("shares")
        .replace(", weight = 2", "")
        .replace("cell = 8", "cell = 8\nspacing = 4");
    let spaced = instances(&load_case(&text), wide);
    assert!(
        ["small", "middle", "large"]
            .iter()
            .all(|name| counts(&spaced)[name] > spaced.len() as f64 / 5.0)
    );
}

fn mixed(layout: impl Into<Layout>, entries: impl IntoIterator<Item = Entry>) -> World {
    let layer = entries.into_iter().fold(Layer::new("mix", layout), Layer::with_entry);
    let world = flat(3).with_version(Version::V2).with_structure("a", block("brick", [1; 3]));
    let world = world.with_structure("b", block("brick", [2; 3]));
    world.with_structure("long", block("brick", [20, 1, 1])).with_layer(layer).build().unwrap()
}

#[test]
fn frequency_bids_and_weight_decides_among_the_bidders() {
    let a = Entry::new("a").with_frequency(0.5).with_weight(3.0);
    let world = mixed(Grid::new(4), [a, Entry::new("b").with_frequency(0.4)]);
    let all = instances(&world, area([0; 3], [600, 4, 600]));
    let shares = [("a", 0.5 * 0.6 + 0.2 * 0.75), ("b", 0.5 * 0.4 + 0.2 * 0.25)];
    for (name, share) in shares {
        assert!((counts(&all)[name] / 22_500.0 - share).abs() < 0.012, "{name}");
    }
}

#[test]
fn entries_of_one_name_share_their_bids_until_they_are_named() {
    let (high, low) =
        (Entry::new("a").with_frequency(0.3), Entry::new("a").with_frequency(0.3).with_sink(1));
    let heights = |entries: [Entry; 2]| {
        let all = instances(&mixed(Grid::new(4), entries), area([0; 3], [400, 4, 400]));
        [0, 1].map(|y| all.iter().filter(|i| i.anchor().y == y).count() as f64 / 10_000.0)
    };
    assert!(heights([high.clone(), low.clone()]).iter().all(|share| (share - 0.15).abs() < 0.015));
    assert!(
        heights([high, low.with_name("sunk")]).iter().all(|share| (share - 0.255).abs() < 0.015)
    );
}

#[test]
fn a_scatter_origin_is_offered_only_to_its_own_tier() {
    let (cloud, wide) = (Scatter::new(8).with_points(2.0), area([0; 3], [64; 3]));
    let small = |world: World| {
        let all = instances(&world, wide);
        all.iter().filter(|i| i.structure() == "a").map(looks).collect::<Vec<_>>()
    };
    let alone = small(mixed(cloud, [Entry::new("a")]));
    assert_eq!(alone.len(), 1024);
    assert_eq!(
        small(mixed(cloud, [Entry::new("long").with_frequency(0.1), Entry::new("a")])),
        alone
    );
}

#[test]
fn priority_and_not_size_wins_in_spacing() {
    for choice in [Choice::Fair, Choice::LongestFirst] {
        let build = |entries: &[Entry], spacing| {
            let layer = Layer::new("mix", Grid::new(6)).with_choice(choice).with_spacing(spacing);
            let world = flat(1).with_structure("small", block("brick", [1; 3]));
            let world = world.with_structure("large", block("brick", [5; 3]));
            world
                .with_layer(entries.iter().cloned().fold(layer, Layer::with_entry))
                .build()
                .unwrap()
        };
        let entries =
            [Entry::new("small").with_priority(1), Entry::new("large").with_frequency(0.9)];
        let all = instances(&build(&entries, 3), area([0; 3], [300, 4, 300]));
        let report = build(&entries, 3).explain(area([0; 3], [300, 4, 300])).unwrap();
        let lost = |name| {
            let entry = report[0].entries().iter().find(|entry| entry.structure() == name).unwrap();
            let lost = entry.dropped().find(|(rule, _)| *rule == Rule::Spacing).unwrap().1;
            lost as f64 / (lost + entry.placed()) as f64
        };
        assert!(counts(&all).len() == 2 && 2.0 * lost("small") < lost("large"), "{choice:?}");
    }
}

#[test]
fn a_ninth_variant_takes_a_ninth_and_moves_no_other() {
    let world = |count: u32| {
        let stamps = (1..=count).map(|side| block("brick", [1, side, 1]).variants()[0].clone());
        let layer = Layer::new("woods", Grid::new(4)).with_entry(Entry::new("oak"));
        let world = flat(1).with_version(Version::V2).with_layer(layer);
        world.with_structure("oak", Structure::from_variants(stamps)).build().unwrap()
    };
    let wide = area([0; 3], [400, 2, 400]);
    let (old, new) = (instances(&world(8), wide), instances(&world(9), wide));
    assert!(
        old.iter()
            .zip(&new)
            .all(|(a, b)| a.id() == b.id() && [a.variant(), 8].contains(&b.variant()))
    );
    for variant in 0..9 {
        assert!(new.iter().filter(|i| i.variant() == variant).count().abs_diff(1111) < 110);
    }
    let ninth = new.iter().filter(|i| i.variant() == 8).count() as u64;
    let diff = world(8).diff(&world(9), wide).unwrap();
    assert_eq!(
        (diff.structures()[0].changed(), diff.structures()[0].kept()),
        (ninth, 10_000 - ninth)
    );
}

#[test]
fn diff_names_the_material_ids_that_moved() {
    let world = |names: &[&str]| {
        let add = |world: voxstamp::WorldBuilder, name: &&str| {
            world.with_structure(*name, block(name, [1; 3]))
        };
        names.iter().fold(flat(1), add).build().unwrap()
    };
    let diff = world(&["clay", "tin"])
        .diff(&world(&["amber", "brass", "clay"]), area([0; 3], [9; 3]))
        .unwrap();
    let rows =
        diff.materials().iter().map(|m| (m.name(), m.old_id().id(), m.new_id().map(|id| id.id())));
    assert_eq!(rows.collect::<Vec<_>>(), [("clay", 5, Some(7)), ("tin", 6, None)]);
    assert!(!diff.is_empty());
}

#[test]
fn adding_removing_or_reordering_an_entry_changes_only_what_the_design_allows() {
    check(48, 1000, cases(), |case| {
        let (case, dice) = (case.inland(), &mut Dice::new(!case.seed));
        let (layout, spacing) = (layout(dice), dice.one_in(2).then(|| dice.roll(6)));
        let grid = matches!(layout, Layout::Grid(_));
        let names = ["a", "b", "c", "new"];
        let structures = names.map(|_| case.structure(dice, !grid));
        let mut entries: Vec<_> = (0..2 + dice.roll(9))
            .map(|_| {
                let name = dice.pick(&names[..3]);
                case.entry(dice, name, grid, Choice::Fair)
            })
            .collect();
        let newcomer = case.entry(dice, "new", grid, Choice::Fair);
        let build = |entries: &[Entry], spacing: Option<u32>| {
            let layer = entries.iter().cloned().fold(Layer::new("mix", layout), Layer::with_entry);
            let world = World::builder(case.seed).with_version(Version::V2);
            let world = case.with_terrain(world, &mut Dice::new(case.seed));
            let world = names
                .iter()
                .zip(&structures)
                .fold(world, |w, (name, s)| w.with_structure(*name, s.clone()));
            world.with_layer(spacing.into_iter().fold(layer, Layer::with_spacing)).build().unwrap()
        };
        let old = build(&entries, spacing);
        let inner = case.bounds(&old).grown(IVec3::splat(24), IVec3::splat(24));
        let seen = |world: &World, area: GridBox| -> BTreeMap<_, _> {
            world.instances(area).unwrap().into_iter().map(|i| ((i.id(), looks(&i)), i)).collect()
        };
        let (before, unspaced) = (seen(&old, inner), build(&entries, None));

        entries.sort_by_cached_key(|_| dice.roll(1000));
        assert!(seen(&build(&entries, spacing), inner).keys().eq(before.keys()));

        // Before spacing, the newcomer adds its own instances, and others only go: one for each origin it takes.
        entries.insert(dice.roll(entries.len() as u32) as usize, newcomer);
        let outer = inner.grown(IVec3::splat(100), IVec3::splat(100));
        let (with, without) = (build(&entries, None), &unspaced);
        let [all_before, all_after] = [without, &with].map(|world| seen(world, outer));
        let added = all_after.iter().filter(|(key, _)| !all_before.contains_key(key));
        let gone = all_before.iter().filter(|(key, _)| !all_after.contains_key(key));
        assert!(added.clone().all(|(_, i)| i.structure() == "new"));
        let report = with.explain(outer.grown(IVec3::splat(80), IVec3::splat(80))).unwrap();
        let own = report[0].entries().iter().find(|entry| entry.structure() == "new").unwrap();
        let after_choosing = own.dropped().filter(|(rule, _)| *rule > Rule::Frequency);
        assert!(
            gone.clone().count() as u64
                <= own.placed() + after_choosing.map(|(_, n)| n).sum::<u64>()
        );

        // With spacing, any further change lies beside one of those.
        let gap = IVec3::splat(spacing.unwrap_or(0) as i32);
        let touched: Vec<_> = added.chain(gone).map(|(_, i)| i.reach().grown(gap, gap)).collect();
        let after = seen(&build(&entries, spacing), inner);
        for (key, instance) in before.iter().chain(&after) {
            let stayed = before.contains_key(key) && after.contains_key(key);
            assert!(
                stayed || touched.iter().any(|area| area.meets(instance.reach())),
                "{instance:?}"
            );
        }
        before.len()
    });
}

#[test]
fn explain_which_runs_the_plain_choice_counts_what_the_tuned_one_finds() {
    check(24, 300, cases(), |case| {
        let dice = &mut Dice::new(case.seed);
        let mut layer = Layer::new("many", Grid::new(8).with_overlap(false));
        let mut world = World::builder(case.seed)
            .with_version(Version::V2)
            .with_noise_terrain(Noise::builder());
        let sea_at_zero = crate::cases::Case { center: [0; 3], flat: false, ..case };
        for bloc in 0..1 + dice.roll(4) {
            let rules = dice.roll(u32::MAX).into();
            for member in 0..1 + dice.roll(20) {
                let name = format!("{bloc}-{member}");
                layer = layer.with_entry(sea_at_zero.entry(
                    &mut Dice::new(rules),
                    &name,
                    true,
                    Choice::Fair,
                ));
                world = world.with_structure(name, block("brick", [1; 3]));
            }
        }
        let (world, wide) =
            (world.with_layer(layer).build().unwrap(), area([-128, -400, -128], [256, 800, 256]));
        let (all, report) = (instances(&world, wide), world.explain(wide).unwrap());
        for entry in report[0].entries() {
            assert_eq!(
                counts(&all).get(entry.structure()).map_or(0, |&n| n as u64),
                entry.placed()
            );
            assert_eq!(entry.placed() + entry.dropped().map(|(_, n)| n).sum::<u64>(), 1024);
        }
        all.len()
    });
}

#[test]
fn loading_warns_of_an_entry_that_can_never_be_chosen() {
    let warnings = |version: u32, entries: &str| {
        let text = format!(
            "version = {version}\nstructures.a = {{ generator = 'cactus', variants = 1 }}\n\
             [[layers]]\nname = 'x'\nkind = 'grid'\ncell = 9\nentries = [\n{{ structure = 'a' }},\n{{ structure = 'a', {entries} }}]"
        );
        let world = WorldFile::from_text(&text, ".").builder().unwrap().build().unwrap();
        world.warnings().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
    };
    for (version, entry, expected) in [
        (1, "frequency = 0.5", "entries[0] is tried first"),
        (2, "weight = 0", "`weight` is 0"),
        (2, "weight = 0.5", "give one of them a `name`"),
        (2, "elevation = [5000, 5001]", "no height of this terrain"),
    ] {
        let found = warnings(version, entry);
        assert!(
            found.starts_with("line 9: layers[0].entries[1]: ") && found.contains(expected),
            "{found}"
        );
    }
    assert_eq!(warnings(2, "weight = 0.5, name = 'other'"), "");
}
