//! Binary glTF 2.0.

mod document;
mod place;

use std::{
    collections::BTreeMap,
    io::{self, Write},
    num::NonZeroU32,
};

use glam::{IVec3, Vec3};
use map_format::{DenseMap, GridBox, Iso, MapError, Materials, Region};
use map_mesh::{Mesh, Mesher, Meshes, Padded, Pass};
use rayon::prelude::*;

use self::document::{Extent, VERTEX_BYTES, document};
pub use self::place::{Place, marker_data};
use crate::{
    ExportError,
    error::{SMALLER, within},
    sink::Sink,
    source::{Source, TILE_UNIT},
};

/// The chunks that are meshed side by side.
const BATCH: usize = 64;

/// A chunk's meshes, and its place from the box's first sample.
type Chunk = (Vec3, Meshes);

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
    glb(&mut Source::held(map), mesher, &Place::new(None), &mut Sink::forward(writer))
}

/// Like [`write_glb_with`], a part at a time.
///
/// The file starts with the meshes' sizes. Meshes that are too large to keep until those are known are made
/// again, if the sink can seek to their places.
pub fn glb(
    source: &mut Source,
    mesher: &Mesher,
    place: &Place,
    sink: &mut Sink,
) -> Result<(), ExportError> {
    let room = if sink.can_seek() { source.spare_bytes() } else { u64::MAX };
    let (mut extents, mut kept, mut bytes) = (BTreeMap::new(), Some(Vec::new()), 0);
    for_each_batch(source, mesher, &mut |batch| {
        for (offset, meshes) in &batch {
            for (pass, mesh) in meshes.iter() {
                extents.entry(pass).or_insert(Extent::EMPTY).add(*offset, mesh);
            }
        }
        bytes = extents.values().map(Extent::bytes).sum();
        kept = kept.take().filter(|_| bytes <= room);
        kept.iter_mut().zip([batch]).for_each(|(kept, batch)| kept.extend(batch));
        fits(bytes)
    })?;

    let mut document = document(&extents);
    place.add_to(&mut document, source.region());
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = 20 + text.len() as u64 + if bytes > 0 { 8 + bytes } else { 0 };
    fits(total)?;
    let number = |n: u64| (n as u32).to_le_bytes();
    let header = [*b"glTF", number(2), number(total), number(text.len() as u64), *b"JSON"];
    sink.write_all(header.as_flattened())?;
    sink.write_all(&text)?;
    if bytes > 0 {
        sink.write_all([number(bytes), *b"BIN\0"].as_flattened())?;
    }

    let mut start = total - bytes;
    let cursor = |(&pass, extent): (&Pass, &Extent)| {
        let (vertices, indices) = (start, start + extent.vertices * VERTEX_BYTES);
        start += extent.bytes();
        Cursor { pass, vertices, indices, next_vertex: 0 }
    };
    let mut cursors: Vec<_> = extents.iter().map(cursor).collect();
    let mut write = |batch: Vec<Chunk>| {
        Ok(cursors.iter_mut().try_for_each(|cursor| cursor.write(&batch, mesher, sink))?)
    };
    match kept {
        Some(all) => write(all)?,
        None => for_each_batch(source, mesher, &mut write)?,
    }
    sink.move_to(total)?;
    Ok(sink.flush()?)
}

fn fits(bytes: u64) -> Result<(), ExportError> {
    within("bytes in a .glb file", bytes.into(), u32::MAX.into(), SMALLER)
}

/// Meshes the whole box. Outside it is air, so the solid is closed at its sides.
fn for_each_batch(
    source: &mut Source,
    mesher: &Mesher,
    visit: &mut dyn FnMut(Vec<Chunk>) -> Result<(), ExportError>,
) -> Result<(), ExportError> {
    let region = source.region();
    let span = NonZeroU32::new(TILE_UNIT << region.lod().level()).unwrap_or(NonZeroU32::MAX);
    source.sweep(source.tiles(), |tile, source| {
        let rim: Vec<_> =
            rim(region, tile).map(|side| source.copy(side)).collect::<Result<_, _>>()?;
        let map = source.read(tile)?;
        let word = |at| map.get(at).or_else(|| rim.iter().find_map(|side| side.get(at)));
        let mesh = |chunk: &Region| {
            let padded = Padded::from_fn(*chunk, |at| word(at).unwrap_or_default())?;
            let offset = chunk.first().to_vec().wrapping_sub(region.first().to_vec()).as_uvec3();
            Ok::<_, MapError>((offset.as_vec3(), mesher.mesh(&padded)))
        };
        for chunks in tile.chunks(span).collect::<Vec<_>>().chunks(BATCH) {
            let mut batch: Vec<_> = chunks.par_iter().map(mesh).collect::<Result<_, _>>()?;
            batch.retain(|(_, meshes)| !meshes.is_empty());
            visit(batch)?;
        }
        Ok(())
    })
}

/// The layers of the region's samples that lie against a tile's sides, with its edges and corners.
fn rim(region: Region, tile: Region) -> impl Iterator<Item = Region> {
    let step = IVec3::splat(region.lod().step());
    let first = tile.first().to_vec() - step;
    let last = tile.grid_pos((tile.shape() - 1).into()).to_vec() + step;
    let sides = (0..3).flat_map(move |axis| [(axis, first[axis]), (axis, last[axis])]);
    sides.filter_map(move |(axis, at)| {
        let (mut min, mut max) = (first, last);
        (min[axis], max[axis]) = (at, at);
        region.clipped(GridBox::from_corners(min, max + 1))
    })
}

/// Where in the file the next vertices and indices of a pass go.
struct Cursor {
    pass: Pass,
    vertices: u64,
    indices: u64,
    next_vertex: u32,
}

impl Cursor {
    fn write(&mut self, batch: &[Chunk], mesher: &Mesher, sink: &mut Sink) -> io::Result<()> {
        let own = batch.iter().filter_map(|(offset, meshes)| {
            meshes.iter().find(|(pass, _)| *pass == self.pass).map(|(_, mesh)| (*offset, mesh))
        });
        let own: Vec<_> = own.collect();
        for &(offset, mesh) in &own {
            sink.move_to(self.vertices)?;
            sink.write_all(&vertex_bytes(offset, mesh, mesher))?;
            self.vertices += mesh.positions().len() as u64 * VERTEX_BYTES;
        }
        for (_, mesh) in own {
            let indices = mesh.indices().iter().map(|i| (self.next_vertex + i).to_le_bytes());
            sink.move_to(self.indices)?;
            sink.write_all(indices.collect::<Vec<_>>().as_flattened())?;
            self.indices += mesh.indices().len() as u64 * 4;
            self.next_vertex += mesh.positions().len() as u32;
        }
        Ok(())
    }
}

fn vertex_bytes(offset: Vec3, mesh: &Mesh, mesher: &Mesher) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(mesh.positions().len() * VERTEX_BYTES as usize);
    let looks = mesh.normals().iter().zip(mesher.colors(mesh));
    for (&position, (&normal, color)) in mesh.positions().iter().zip(looks) {
        for vector in [(offset + Vec3::from(position)).to_array(), normal] {
            bytes.extend(vector.map(f32::to_le_bytes).as_flattened());
        }
        let color = color.map(|channel| ((channel * 65535.0).round() as u16).to_le_bytes());
        bytes.extend(color.as_flattened());
    }
    bytes
}
