//! What the definition shows about a structure that never appears.

use map_format::GridPos;
use struct_model::Check;
use struct_plan::Grid;
use struct_prune::{Choice, Datum, Entry, Height, Layer, Pruner, Rule, Snap};
use terrain_field::Flat;
use test_kit::check;

use crate::kit::{Land, area, block, only, with_rules};

const ORIGIN: GridPos = GridPos::new(0, 0, 0);

fn obstacles(land: &Land) -> Option<Vec<Rule>> {
    let found = land.pruner.obstacles(&*land.terrain, "thing").unwrap();
    found.map(|rules| rules.into_iter().map(|(_, rule)| rule).collect())
}

fn thing() -> Entry {
    Entry::new("thing")
}

#[test]
fn a_rule_that_can_never_pass_is_named_and_ends_an_endless_search() {
    let brick = || block("brick", [2; 3]);
    let with = |entry| with_rules(1, brick(), Grid::new(8), entry);
    let layers = |layers: &[Layer]| {
        let pruner = Pruner::builder(1).with_structure("thing", brick());
        let pruner = pruner.with_structure("other", brick());
        Land::flat(layers.iter().cloned().fold(pruner, |pruner, layer| pruner.with_layer(layer)))
    };
    let (layer, other) = (|name| Layer::new(name, Grid::new(8)), Entry::new("other"));
    let torn = brick().with_check(Check::solid([0, -1, 0])).with_check(Check::air([0, -1, 0]));
    let lonely = [
        layer("a").with_entry(thing()).with_near("b", 9),
        layer("b").with_entry(other.clone().with_elevation(50..=60)),
    ];
    for (land, rule) in [
        (with(thing().with_elevation(5000..=5001)), Rule::Elevation),
        (with(thing().with_frequency(0.0)), Rule::Frequency),
        (with(thing().with_water_depth(9..=20)), Rule::Water),
        (with(thing().with_height(Height::new(Datum::Zero, 70, 80, 90))), Rule::Height),
        (with(thing().with_height(Height::new(Datum::Surface, 1, 2, 3))), Rule::Height),
        (only(1, torn, Grid::new(8)), Rule::Check(1)),
        (layers(&[layer("a").with_entry(other.clone()).with_entry(thing())]), Rule::Taken),
        (layers(&lonely), Rule::Near),
    ] {
        assert_eq!(obstacles(&land), Some(vec![rule]));
        assert_eq!(land.locate("thing", ORIGIN, u32::MAX).unwrap(), None);
    }
}

/// The numbers are small, so that each rule often just passes or just fails.
#[test]
fn a_structure_that_appears_has_no_obstacle() {
    let rules = (0..4u8, -5..6i32, 0..3i32, 0..3usize, -2..3i32, -2..4i32);
    check(400, 40, rules, |(rule, low, span, snap, sink, sea)| {
        let entry = thing().with_snap([Snap::Soil, Snap::Rock, Snap::Water][snap]).with_sink(sink);
        let (wet, high) = (entry.clone().with_water_depth(0..=9), low + span);
        let entry = match rule {
            0 => wet.with_elevation(low..=high),
            1 => wet.with_height(Height::new(Datum::Surface, low, low, high)),
            2 => wet.with_height(Height::new(Datum::Zero, low, low, high)),
            _ => entry.with_water_depth(low.unsigned_abs()..=9),
        };
        let pruner = Pruner::builder(1).with_structure("thing", block("brick", [1; 3]));
        let pruner = pruner.with_layer(Layer::new("a", Grid::new(4)).with_entry(entry));
        let terrain = Flat::builder().with_soil(span as u32).with_sea_level(sea);
        let land = Land::on(terrain.build().unwrap(), pruner);
        let appears = land.explain(area([0; 3], [16; 3]))[0].entries()[0].placed() > 0;
        assert!(!appears || obstacles(&land).is_none());
        usize::from(appears)
    });
}

#[test]
fn a_fruitless_search_reports_its_progress_and_a_sample_names_the_rule() {
    for choice in [Choice::LongestFirst, Choice::Fair] {
        let hanging = block("brick", [3; 3]).with_check(Check::solid([0, 9, 0]));
        let layer = Layer::new("a", Grid::new(4)).with_choice(choice);
        let layer = layer.with_entry(Entry::new("other").with_frequency(0.5));
        let pruner = Pruner::builder(1).with_structure("thing", hanging);
        let pruner = pruner.with_structure("other", block("brick", [1; 3]));
        let land = Land::flat(pruner.with_layer(layer.with_entry(thing().with_frequency(0.5))));
        let (terrain, mut heard) = (&*land.terrain, Vec::new());
        let found =
            land.pruner.search(terrain, ("thing", None), ORIGIN, 900, &mut |d| heard.push(d));
        assert!(found.unwrap().is_none() && heard.is_sorted());
        assert!((400..=900).contains(heard.last().unwrap()), "{heard:?}");
        let suspects = land.pruner.suspects(terrain, "thing", ORIGIN, 90).unwrap();
        let suspects: Vec<_> =
            suspects.iter().map(|(key, rule)| (key.to_string(), *rule)).collect();
        assert_eq!(suspects, [("layers[0].entries[1]".to_owned(), Rule::Check(0))]);
    }
}
