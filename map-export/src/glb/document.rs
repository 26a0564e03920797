//! The JSON that describes a `.glb`'s meshes.

use std::collections::BTreeMap;

use glam::Vec3;
use map_mesh::{Mesh, Pass};
use serde_json::{Value, json};

/// A position, a normal and a colour.
pub(super) const VERTEX_BYTES: u64 = 12 + 12 + 8;

/// The size of all meshes of one pass.
pub(super) struct Extent {
    pub(super) vertices: u64,
    indices: u64,
    min: Vec3,
    max: Vec3,
}

impl Extent {
    pub(super) const EMPTY: Self = Self { vertices: 0, indices: 0, min: Vec3::MAX, max: Vec3::MIN };

    pub(super) fn add(&mut self, offset: Vec3, mesh: &Mesh) {
        self.vertices += mesh.positions().len() as u64;
        self.indices += mesh.indices().len() as u64;
        for at in mesh.positions().iter().map(|&at| offset + Vec3::from(at)) {
            (self.min, self.max) = (self.min.min(at), self.max.max(at));
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.vertices * VERTEX_BYTES + self.indices * 4
    }
}

/// Each pass is a node, whose vertices and then indices follow those of the pass before it.
pub(super) fn document(nodes: &BTreeMap<Pass, Extent>) -> Value {
    const FLOAT: u32 = 5126;
    const UNSIGNED_SHORT: u32 = 5123;
    const UNSIGNED_INT: u32 = 5125;
    let asset = json!({ "version": "2.0", "generator": "voxstamp" });
    let mut document = json!({ "asset": asset, "scene": 0, "scenes": [{}] });
    let mut push = |list: &str, item: Value| match &mut document[list] {
        Value::Array(items) => items.push(item),
        absent => *absent = json!([item]),
    };
    let mut offset = 0;
    for (i, (&pass, node)) in nodes.iter().enumerate() {
        let (name, count, view, first) = (pass.name(), node.vertices, 2 * i, 4 * i);
        let (min, max) = (node.min.to_array(), node.max.to_array());
        let (vertices, indices) = (count * VERTEX_BYTES, node.indices);
        push(
            "bufferViews",
            json!({
                "buffer": 0, "byteOffset": offset, "byteLength": vertices,
                "byteStride": VERTEX_BYTES, "target": 34962,
            }),
        );
        push(
            "bufferViews",
            json!({
                "buffer": 0, "byteOffset": offset + vertices, "byteLength": 4 * indices, "target": 34963,
            }),
        );
        offset += vertices + 4 * indices;
        let accessor = |view: usize, offset: u64, count: u64, component: u32, kind: &str| {
            json!({
                "bufferView": view, "byteOffset": offset, "count": count,
                "componentType": component, "type": kind,
            })
        };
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
        let (mode, alpha, roughness) = match pass {
            Pass::Water => ("BLEND", 0.6, 0.2),
            // Each vertex has its own opacity.
            Pass::Clear => ("BLEND", 1.0, 0.2),
            _ => ("OPAQUE", 1.0, 1.0),
        };
        let surface = json!({
            "baseColorFactor": [1, 1, 1, alpha], "metallicFactor": 0, "roughnessFactor": roughness,
        });
        push(
            "materials",
            json!({ "name": name, "alphaMode": mode, "pbrMetallicRoughness": surface }),
        );
        let attributes = json!({ "POSITION": first, "NORMAL": first + 1, "COLOR_0": first + 2 });
        let primitive = json!({ "attributes": attributes, "indices": first + 3, "material": i });
        push("meshes", json!({ "name": name, "primitives": [primitive] }));
        push("nodes", json!({ "name": name, "mesh": i }));
    }
    // The format allows no empty list.
    if !nodes.is_empty() {
        push("buffers", json!({ "byteLength": offset }));
        document["scenes"][0]["nodes"] = (0..nodes.len()).collect();
    }
    document
}
