//! Sponge schematics, version 2, which every current editor for Minecraft reads.

mod known;
mod luanti;
mod old;
mod palette;
mod stand_in;

use std::io::{self, BufWriter, Write};

use flate2::{Compression, write::GzEncoder};
use map_format::{DenseMap, Iso, MapPos, Materials};

use self::palette::{Census, Palette};
use crate::{
    ExportError, ExportWarning,
    error::{SMALLER, within},
    sink::Sink,
    source::{Source, offset, runs},
};

/// Minecraft 1.21. An editor updates the names of blocks from this version to its own.
const DATA_VERSION: i32 = 3953;

// The kinds of tag that are written.
const END: u8 = 0;
const SHORT: u8 = 2;
const INT: u8 = 3;
const BYTES: u8 = 7;
const COMPOUND: u8 = 10;

/// Writes a map as a Sponge schematic, to be pasted into Minecraft.
///
/// A block of Minecraft or of a mod is written with its states, and an old one under today's name. Luanti's
/// nodes and the terrains' and generators' materials get a like block, and the rest the block of the nearest
/// colour. To choose others, pass a table with other names.
pub fn write_schem(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), ExportError> {
    schem(&mut Source::held(map), materials, iso, &mut Sink::forward(writer)).map(drop)
}

/// Like [`write_schem`], a part at a time.
pub fn schem(
    source: &mut Source,
    materials: &Materials,
    iso: Iso,
    sink: &mut Sink,
) -> Result<Vec<ExportWarning>, ExportError> {
    let size = source.region().shape();
    within("voxels along a side of a .schem file", size.max_element().into(), 65_535, SMALLER)?;
    let mut census = Census::new(iso);
    source.sweep(source.tiles(), |tile, source| {
        runs(source.read(tile)?, tile).for_each(|(word, len)| census.add(word, len));
        Ok(())
    })?;
    let palette = Palette::new(&census, materials);
    within("bytes of blocks in a .schem file", palette.bytes.into(), i32::MAX as u128, SMALLER)?;
    let lengths = palette.blocks.keys().map(|name| cesu8::to_java_cesu8(name).len());
    let longest = lengths.max().unwrap_or(0);
    within("bytes in a block's name", longest as u128, 65_535, "rename it with `remap`")?;

    let mut out = BufWriter::new(GzEncoder::new(sink, Compression::default()));
    tag(&mut out, COMPOUND, "Schematic", &[])?;
    tag(&mut out, INT, "Version", &2i32.to_be_bytes())?;
    tag(&mut out, INT, "DataVersion", &DATA_VERSION.to_be_bytes())?;
    for (name, side) in ["Width", "Height", "Length"].into_iter().zip(size.to_array()) {
        tag(&mut out, SHORT, name, &(side as u16).to_be_bytes())?;
    }
    tag(&mut out, INT, "PaletteMax", &(palette.blocks.len() as u32).to_be_bytes())?;
    tag(&mut out, COMPOUND, "Palette", &[])?;
    for (name, index) in &palette.blocks {
        tag(&mut out, INT, name, &index.to_be_bytes())?;
    }
    out.write_all(&[END])?;
    tag(&mut out, BYTES, "BlockData", &(palette.bytes as u32).to_be_bytes())?;
    write_blocks(source, &palette, &mut out)?;
    out.write_all(&[END])?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.flush()?;
    Ok(palette.warnings)
}

/// Writes the index of each voxel's block as a varint. X varies fastest, then Z.
fn write_blocks(
    source: &mut Source,
    palette: &Palette,
    out: &mut impl Write,
) -> Result<(), ExportError> {
    let mut row = Vec::new();
    source.sweep(source.in_order([1, 2, 0]), |part, source| {
        let (map, shape) = (source.read(part)?, part.shape());
        let (whole, corner) = (map.region(), offset(map.region(), part.first()));
        let stride = whole.shape().y as usize * whole.shape().z as usize;
        for (y, z) in (0..shape.y).flat_map(|y| (0..shape.z).map(move |z| (y, z))) {
            let start = whole.index(MapPos::new(corner.x, corner.y + y, corner.z + z));
            row.clear();
            for &word in map.words()[start..].iter().step_by(stride).take(shape.x as usize) {
                let mut index = palette.index(word);
                while index >= 0x80 {
                    row.push(index as u8 | 0x80);
                    index >>= 7;
                }
                row.push(index as u8);
            }
            out.write_all(&row)?;
        }
        Ok(())
    })
}

/// Writes a tag's kind and name, and the start of its content.
fn tag(out: &mut impl Write, kind: u8, name: &str, content: &[u8]) -> io::Result<()> {
    let name = cesu8::to_java_cesu8(name);
    [&[kind][..], &(name.len() as u16).to_be_bytes(), &name, content]
        .into_iter()
        .try_for_each(|part| out.write_all(part))
}
