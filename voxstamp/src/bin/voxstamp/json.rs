//! The JSON that several commands print.

use std::io::{self, Write};

use serde_json::{Value, json};
pub(crate) use voxstamp::map_export::in_parts::marker_data;
use voxstamp::{
    Facing, IVec3, Instance, PlacedJoint, PlacedPiece, RoadSpan, map_format::MaterialInfo,
    struct_model::MarkerData,
};

use crate::failure::Result;

pub(crate) fn print(value: &Value) -> Result {
    Ok(writeln!(io::stdout(), "{value}")?)
}

pub(crate) fn instance(instance: &Instance) -> Value {
    let markers = instance.markers().map(|own| {
        let mut object = marker(own.name(), own.at().to_vec(), own.facing(), own.data());
        if let Some(index) = own.piece() {
            (object["piece"], object["piece_index"]) =
                (json!(instance.pieces()[index].name()), json!(index));
        }
        object
    });
    let mut object = json!({
        // As text, since many readers hold only 53 bits of a number.
        "id": format!("{:016x}", instance.id()),
        "structure": instance.structure(),
        "layer": instance.layer(),
        "variant": instance.variant(),
        "min": instance.bounds().min().to_array(),
        "size": instance.bounds().size().to_array(),
        "anchor": instance.anchor().to_array(),
        "orientation": instance.orientation().index(),
        "markers": markers.collect::<Value>(),
    });
    if let Some((road, ends)) = instance.road().zip(instance.ends()) {
        for (key, id) in ["from", "to"].into_iter().zip(ends) {
            object[key] = json!(format!("{id:016x}"));
        }
        object["width"] = json!(road.width());
        object["path"] = road.path().iter().map(|at| json!(at.to_array())).collect();
        let span = |own: &RoadSpan| json!({ "kind": own.kind().name(), "first": own.steps().start(), "last": own.steps().end() });
        object["spans"] = road.spans().iter().map(span).collect();
    }
    if !instance.pieces().is_empty() {
        object["pieces"] = instance.pieces().iter().map(piece).collect();
        let joint = |joint: &PlacedJoint| {
            let [a, b] = joint.pieces();
            let mut object = json!({ "a": a, "b": b, "at": joint.at().to_array() });
            if let Some(lock) = joint.lock() {
                object["lock"] = json!(instance.locks()[lock].name());
            }
            object
        };
        object["joints"] = instance.joints().iter().map(joint).collect();
    }
    object
}

pub(crate) fn piece(piece: &PlacedPiece) -> Value {
    json!({
        "piece": piece.name(),
        "variant": piece.variant(),
        "min": piece.bounds().min().to_array(),
        "size": piece.bounds().size().to_array(),
        "anchor": piece.anchor().to_array(),
        "orientation": piece.orientation().index(),
        "parent": piece.parent(),
        "depth": piece.depth(),
        "cap": piece.is_cap(),
    })
}

pub(crate) fn marker(name: &str, at: IVec3, facing: Facing, data: &MarkerData) -> Value {
    let mut marker = json!({ "name": name, "at": at.to_array(), "facing": facing.name() });
    if !data.is_empty() {
        marker["data"] = marker_data(data);
    }
    marker
}

pub(crate) fn material(row: &MaterialInfo) -> Value {
    let [red, green, blue] = row.color();
    let color = format!("#{red:02x}{green:02x}{blue:02x}");
    let mut material = json!({ "id": row.id().id(), "name": row.name(), "color": color });
    if row.block().properties().next().is_some() {
        material["block"] = json!(row.block().name());
        material["properties"] = row.block().properties().collect();
    }
    material
}
