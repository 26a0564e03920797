//! Listing and locating structures. `package/src/structures.ts` reads the replies.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    Instance, Pipeline, PlacedJoint, PlacedMarker, PlacedPiece, Road, RoadSpan, World,
    struct_model::{MarkerData, MarkerValue},
};

use crate::{
    fault::Result,
    space::{Area, bounds},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct List {
    #[serde(rename = "box")]
    area: Area,
    #[serde(default)]
    min_size: u32,
}

impl List {
    pub(crate) fn answer(&self, world: &World) -> Result {
        let mut pipeline = Pipeline::new(world).with_min_size(self.min_size);
        Ok(pipeline.instances(self.area.bounds()?)?.iter().map(instance).collect())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Locate {
    structure: String,
    piece: Option<String>,
    #[serde(default)]
    from: [i32; 3],
    radius: Option<u32>,
}

impl Locate {
    pub(crate) fn answer(&self, world: &World) -> Result {
        let Self { structure, piece, from, radius } = self;
        let radius = radius.map_or_else(|| world.default_radius(structure, *from), Ok)?;
        let Some(piece) = piece else {
            return Ok(world.locate(structure, *from, radius)?.as_ref().map(instance).into());
        };
        let found = world.locate_piece(structure, piece, *from, radius)?.map(|(own, index)| {
            let mut object = instance(&own);
            object["locatedPiece"] = index.into();
            object
        });
        Ok(found.into())
    }
}

pub(crate) fn markers(world: &World, area: Area) -> Result {
    Ok(world.markers(area.bounds()?)?.iter().map(|(own, placed)| marker(own, placed)).collect())
}

/// As `voxstamp list --json` writes it.
fn id(id: u64) -> String {
    format!("{id:016x}")
}

fn instance(own: &Instance) -> Value {
    let joint = |joint: &PlacedJoint| {
        let ([a, b], lock) = (joint.pieces(), joint.lock().map(|lock| own.locks()[lock].name()));
        json!({ "a": a, "b": b, "at": joint.at().to_array(), "lock": lock })
    };
    json!({
        "id": id(own.id()),
        "structure": own.structure(),
        "layer": own.layer(),
        "anchor": own.anchor().to_array(),
        "bounds": bounds(own.bounds()),
        "variant": own.variant(),
        "orientation": own.orientation().index(),
        "markers": Value::from_iter(own.markers().map(|placed| marker(own, &placed))),
        "pieces": Value::from_iter(own.pieces().iter().map(piece)),
        "joints": Value::from_iter(own.joints().iter().map(joint)),
        "road": own.road().zip(own.ends()).map(|(own, ends)| road(own, ends)),
    })
}

fn road(road: &Road, [from, to]: [u64; 2]) -> Value {
    let span = |span: &RoadSpan| {
        let (first, last) = span.steps().into_inner();
        json!({ "kind": span.kind().name(), "first": first, "last": last })
    };
    json!({
        "from": id(from),
        "to": id(to),
        "width": road.width(),
        "path": Value::from_iter(road.path().iter().map(|at| json!(at.to_array()))),
        "spans": Value::from_iter(road.spans().iter().map(span)),
    })
}

fn piece(piece: &PlacedPiece) -> Value {
    json!({
        "name": piece.name(),
        "anchor": piece.anchor().to_array(),
        "bounds": bounds(piece.bounds()),
        "variant": piece.variant(),
        "orientation": piece.orientation().index(),
        "parent": piece.parent(),
        "depth": piece.depth(),
        "isCap": piece.is_cap(),
    })
}

pub(crate) fn marker(own: &Instance, marker: &PlacedMarker) -> Value {
    json!({
        "name": marker.name(),
        "instanceId": id(own.id()),
        "structure": own.structure(),
        "at": marker.at().to_array(),
        "facing": marker.facing().to_vec().to_array(),
        "data": data(marker.data()),
    })
}

fn data(data: &MarkerData) -> Value {
    data.iter().map(|(key, own)| json!([key, value(own)])).collect()
}

/// Numbers go as text, since JSON holds neither 64 bits nor infinity.
fn value(own: &MarkerValue) -> Value {
    match own {
        MarkerValue::Bool(is) => (*is).into(),
        MarkerValue::Text(text) => text.as_str().into(),
        MarkerValue::Int(integer) => json!({ "integer": integer.to_string() }),
        MarkerValue::Float(real) => json!({ "real": real.to_string().replace("inf", "Infinity") }),
        MarkerValue::List(items) => json!({ "list": Value::from_iter(items.iter().map(value)) }),
        MarkerValue::Map(map) => json!({ "map": data(map) }),
        _ => Value::Null,
    }
}
