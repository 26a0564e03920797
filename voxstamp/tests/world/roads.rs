//! Roads between places.

mod law;
mod neighbours;
mod refusals;
mod walks;

use voxstamp::{GridBox, GridPos, IVec3, Instance, SpanKind, World};

use crate::kit::{area, case_text, load_case};

/// The case, with another seed.
fn on_noise(seed: u32) -> String {
    case_text("roads").replace("seed = 3", &format!("seed = {seed}"))
}

/// Its layers on a continent with rivers.
fn on_continent(seed: u32) -> String {
    let land = include_str!("land/continent.toml");
    let land = &land[land.find("[terrain]").unwrap()..land.find("[structures]").unwrap()];
    let text = on_noise(seed).replace("[structures]", &format!("{land}[structures]"));
    text.replace("\"plains\", \"forest\"", "\"meadow\"").replace("\"forest\"", "\"meadow\"")
}

fn land(side: u32) -> GridBox {
    area([0, -256, 0], [side, 640, side])
}

/// The instances of a structure that reach a box. It spares the search for trees.
fn named(world: &World, structure: &str, area: GridBox) -> Vec<Instance> {
    let longest =
        world.pruner().longest_side(world.pruner().structure_index(structure).unwrap()).unwrap();
    let mut all = voxstamp::Pipeline::new(world).with_min_size(longest).instances(area).unwrap();
    all.retain(|own| own.structure() == structure);
    all
}

/// The case's world, with the middle of its first long span of a kind.
fn with_span(kind: SpanKind) -> (String, GridPos) {
    let text = on_noise(3);
    let roads = named(&load_case(&text), "roads", land(3072));
    let mut spans = roads
        .iter()
        .flat_map(|own| own.road().unwrap().spans().iter().map(move |span| (own, span)));
    let (road, span) =
        spans.find(|(_, span)| span.kind() == kind && span.steps().count() > 16).unwrap();
    (text, road.road().unwrap().path()[span.steps().start().midpoint(*span.steps().end())])
}

fn around(at: GridPos, by: i32) -> GridBox {
    GridBox::from_corners(at, at + IVec3::ONE).grown(IVec3::splat(by), IVec3::splat(by))
}
