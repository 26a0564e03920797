//! Binary glTF 2.0.

use std::io::{BufWriter, Write};

use glam::UVec3;
use map_format::{DenseMap, Iso, Materials};
use serde_json::{Value, json};

use super::faces::{Quad, quads};
use crate::{
    Error,
    error::{SMALLER, within},
    preview::color::{color_of, from_srgb},
};

/// A position, a normal and a colour.
const VERTEX_BYTES: usize = 12 + 12 + 8;
const QUAD_BYTES: usize = 4 * VERTEX_BYTES + 6 * 4;

/// Writes a map as a mesh of coloured cubes' faces, with the nodes `solid` and `water`.
/// One unit is one voxel of full detail, and the map's first sample lies at the origin.
pub fn write_glb(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), Error> {
    let (water, solid): (Vec<_>, Vec<_>) =
        quads(map, iso).into_iter().partition(|quad| quad.liquid);
    let bytes = (solid.len() + water.len()) * QUAD_BYTES;
    within("bytes in a .glb file", bytes as u128, (1 << 32) - (1 << 16), SMALLER)?;
    let meshes: Vec<_> = [("solid", solid), ("water", water)]
        .into_iter()
        .filter(|mesh| !mesh.1.is_empty())
        .collect();
    let mut text = document(&meshes, map.region().lod().step()).to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let mut writer = BufWriter::new(writer);
    let total = 20 + text.len() + if bytes > 0 { 8 + bytes } else { 0 };
    let number = |n: usize| (n as u32).to_le_bytes();
    writer.write_all(
        [*b"glTF", number(2), number(total), number(text.len()), *b"JSON"].as_flattened(),
    )?;
    writer.write_all(&text)?;
    if bytes > 0 {
        writer.write_all([number(bytes), *b"BIN\0"].as_flattened())?;
    }
    for (_, quads) in &meshes {
        for quad in quads {
            let color = from_srgb(color_of(materials, quad.material)).extend(1.0).to_array();
            let color = color.map(|channel| ((channel * 65535.0).round() as u16).to_le_bytes());
            for corner in quad.corners {
                for vector in [corner.as_vec3(), quad.facing.to_vec().as_vec3()] {
                    writer.write_all(vector.to_array().map(f32::to_le_bytes).as_flattened())?;
                }
                writer.write_all(color.as_flattened())?;
            }
        }
        for first in (0..quads.len()).map(|quad| 4 * quad) {
            writer.write_all([0, 1, 2, 0, 2, 3].map(|i| number(first + i)).as_flattened())?;
        }
    }
    Ok(writer.flush()?)
}

fn document(meshes: &[(&str, Vec<Quad>)], step: i32) -> Value {
    const FLOAT: u32 = 5126;
    const UNSIGNED_SHORT: u32 = 5123;
    const UNSIGNED_INT: u32 = 5125;
    let mut document = json!({ "asset": { "version": "2.0", "generator": "voxstamp" }, "scene": 0, "scenes": [{}] });
    let mut push = |list: &str, item: Value| match &mut document[list] {
        Value::Array(items) => items.push(item),
        absent => *absent = json!([item]),
    };
    let mut offset = 0;
    for (i, (name, quads)) in meshes.iter().enumerate() {
        let (count, view, first) = (4 * quads.len(), 2 * i, 4 * i);
        let corners = || quads.iter().flat_map(|quad| quad.corners);
        let [min, max] =
            [corners().fold(UVec3::MAX, UVec3::min), corners().fold(UVec3::ZERO, UVec3::max)]
                .map(|corner| corner.as_vec3().to_array());
        let (vertices, indices) = (count * VERTEX_BYTES, 6 * quads.len());
        push(
            "bufferViews",
            json!({
                "buffer": 0, "byteOffset": offset, "byteLength": vertices, "byteStride": VERTEX_BYTES, "target": 34962,
            }),
        );
        push(
            "bufferViews",
            json!({
                "buffer": 0, "byteOffset": offset + vertices, "byteLength": 4 * indices, "target": 34963,
            }),
        );
        offset += vertices + 4 * indices;
        let accessor = |view: usize, offset: usize, count: usize, component: u32, kind: &str| json!({ "bufferView": view, "byteOffset": offset, "count": count, "componentType": component, "type": kind });
        let (mut positions, mut colors) = (
            accessor(view, 0, count, FLOAT, "VEC3"),
            accessor(view, 24, count, UNSIGNED_SHORT, "VEC4"),
        );
        (positions["min"], positions["max"], colors["normalized"]) =
            (json!(min), json!(max), json!(true));
        let normals = accessor(view, 12, count, FLOAT, "VEC3");
        for accessor in
            [positions, normals, colors, accessor(view + 1, 0, indices, UNSIGNED_INT, "SCALAR")]
        {
            push("accessors", accessor);
        }
        let (mode, alpha, roughness) =
            if quads[0].liquid { ("BLEND", 0.6, 0.2) } else { ("OPAQUE", 1.0, 1.0) };
        let surface = json!({ "baseColorFactor": [1, 1, 1, alpha], "metallicFactor": 0, "roughnessFactor": roughness });
        push(
            "materials",
            json!({ "name": name, "alphaMode": mode, "pbrMetallicRoughness": surface }),
        );
        let attributes = json!({ "POSITION": first, "NORMAL": first + 1, "COLOR_0": first + 2 });
        let primitive = json!({ "attributes": attributes, "indices": first + 3, "material": i });
        push("meshes", json!({ "name": name, "primitives": [primitive] }));
        push("nodes", json!({ "name": name, "mesh": i, "scale": [step, step, step] }));
    }
    // The format allows no empty list.
    if !meshes.is_empty() {
        push("buffers", json!({ "byteLength": offset }));
        document["scenes"][0]["nodes"] = (0..meshes.len()).collect();
    }
    document
}
