//! The JSON that several commands print.

use std::io::{self, Write};

use serde_json::{Value, json};
use voxstamp::{Facing, IVec3, Instance, map_format::MaterialInfo};

use crate::failure::Result;

pub(crate) fn print(value: &Value) -> Result {
    Ok(writeln!(io::stdout(), "{value}")?)
}

pub(crate) fn instance(instance: &Instance) -> Value {
    let markers = instance.markers().map(|m| marker(m.name(), m.at().to_vec(), m.facing()));
    json!({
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
    })
}

pub(crate) fn marker(name: &str, at: IVec3, facing: Facing) -> Value {
    json!({ "name": name, "at": at.to_array(), "facing": facing.name() })
}

pub(crate) fn material(row: &MaterialInfo) -> Value {
    let [red, green, blue] = row.color();
    let color = format!("#{red:02x}{green:02x}{blue:02x}");
    json!({ "id": row.id().id(), "name": row.name(), "color": color })
}
