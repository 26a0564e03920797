//! Binary glTF 2.0.

use std::{
    collections::BTreeMap,
    io::{BufWriter, Write},
    num::NonZeroU32,
};

use glam::Vec3;
use map_format::{DenseMap, Iso, MapError, Materials, Region};
use map_mesh::{Mesh, Mesher, Meshes, Padded, Pass};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::{
    ExportError,
    error::{SMALLER, within},
};

/// A position, a normal and a colour.
const VERTEX_BYTES: usize = 12 + 12 + 8;
/// The side of the parts in which a map is meshed, in samples.
const PART: u32 = 32;

/// The meshes of one pass, each with its place in the map.
#[derive(Default)]
struct Node<'a>(Vec<(Vec3, &'a Mesh)>);

impl Node<'_> {
    fn vertices(&self) -> usize {
        self.0.iter().map(|(_, mesh)| mesh.positions().len()).sum()
    }

    fn indices(&self) -> usize {
        self.0.iter().map(|(_, mesh)| mesh.indices().len()).sum()
    }

    fn positions(&self) -> impl Iterator<Item = Vec3> {
        let parts = self.0.iter();
        parts.flat_map(|&(offset, mesh)| {
            mesh.positions().iter().map(move |&at| offset + Vec3::from(at))
        })
    }

    fn write(&self, mesher: &Mesher, writer: &mut impl Write) -> std::io::Result<()> {
        let looks =
            self.0.iter().flat_map(|(_, mesh)| mesh.normals().iter().zip(mesher.colors(mesh)));
        for (position, (&normal, color)) in self.positions().zip(looks) {
            for vector in [position.to_array(), normal] {
                writer.write_all(vector.map(f32::to_le_bytes).as_flattened())?;
            }
            let color = color.map(|channel| ((channel * 65535.0).round() as u16).to_le_bytes());
            writer.write_all(color.as_flattened())?;
        }
        let mut first = 0;
        for (_, mesh) in &self.0 {
            for index in mesh.indices() {
                writer.write_all(&(first + index).to_le_bytes())?;
            }
            first += mesh.positions().len() as u32;
        }
        Ok(())
    }
}

/// Writes a map as a mesh of coloured cubes' faces, with the nodes `solid` and `water`.
/// One unit is one voxel of full detail, and the map's first sample lies at the origin.
pub fn write_glb(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), ExportError> {
    let cubes = Mesher::new(materials, iso).with_occlusion(false).with_shapes(false);
    write_glb_with(map, &cubes, writer)
}

/// Like [`write_glb`], in the style of `mesher`. Its occlusion darkens the vertices' colours, and glass
/// and ice go into a third node, `clear`.
pub fn write_glb_with(
    map: &DenseMap,
    mesher: &Mesher,
    writer: impl Write,
) -> Result<(), ExportError> {
    let parts = mesh_in_parts(map, mesher)?;
    let mut nodes = BTreeMap::<Pass, Node>::new();
    for (offset, meshes) in &parts {
        meshes
            .iter()
            .for_each(|(pass, mesh)| nodes.entry(pass).or_default().0.push((*offset, mesh)));
    }
    let bytes: usize =
        nodes.values().map(|node| node.vertices() * VERTEX_BYTES + node.indices() * 4).sum();
    within("bytes in a .glb file", bytes as u128, (1 << 32) - (1 << 16), SMALLER)?;
    let mut text = document(&nodes).to_string().into_bytes();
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
    nodes.values().try_for_each(|node| node.write(mesher, &mut writer))?;
    Ok(writer.flush()?)
}

/// Outside the map is air, so the solid is closed at the map's sides.
fn mesh_in_parts(map: &DenseMap, mesher: &Mesher) -> Result<Vec<(Vec3, Meshes)>, MapError> {
    let region = map.region();
    let span = NonZeroU32::new(PART << region.lod().level()).unwrap_or(NonZeroU32::MAX);
    let mesh = |part: Region| {
        let padded = Padded::from_fn(part, |at| map.get(at).unwrap_or_default())?;
        let offset = part.first().to_vec().wrapping_sub(region.first().to_vec()).as_uvec3();
        Ok((offset.as_vec3(), mesher.mesh(&padded)))
    };
    region.chunks(span).collect::<Vec<_>>().into_par_iter().map(mesh).collect()
}

fn document(nodes: &BTreeMap<Pass, Node>) -> Value {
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
        let (name, count, view, first) = (pass.name(), node.vertices(), 2 * i, 4 * i);
        let min = node.positions().fold(Vec3::MAX, Vec3::min).to_array();
        let max = node.positions().fold(Vec3::MIN, Vec3::max).to_array();
        let (vertices, indices) = (count * VERTEX_BYTES, node.indices());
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
        let accessor = |view: usize, offset: usize, count: usize, component: u32, kind: &str| {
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
