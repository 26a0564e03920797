//! Sponge schematics, version 2, which every current editor for Minecraft reads.

use std::{
    collections::BTreeMap,
    io::{self, BufWriter, Write},
};

use flate2::{Compression, write::GzEncoder};
use map_format::{DenseMap, Iso, MapPos, Material, Materials};

use crate::{
    ExportError,
    color::color_of,
    error::{SMALLER, within},
    stand_in::stand_in,
};

/// Minecraft 1.21. An editor updates the names of blocks from this version to its own.
const DATA_VERSION: i32 = 3953;
const AIR: &str = "minecraft:air";

// The kinds of tag that are written.
const END: u8 = 0;
const SHORT: u8 = 2;
const INT: u8 = 3;
const BYTES: u8 = 7;
const COMPOUND: u8 = 10;

/// Writes a map as a Sponge schematic, to be pasted into Minecraft.
///
/// A material whose name has a namespace is written as that block, with its states. Any other gets a
/// stand-in: the terrains' and generators' materials a like block, and the rest the block of the nearest
/// colour. To choose others, pass a table with other names.
pub fn write_schem(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), ExportError> {
    let size = map.region().shape();
    within("voxels along a side of a .schem file", size.max_element().into(), 65_535, SMALLER)?;
    let (palette, data) = blocks(map, materials, iso);
    within("bytes of blocks in a .schem file", data.len() as u128, i32::MAX as u128, SMALLER)?;
    let longest = palette.keys().map(|name| cesu8::to_java_cesu8(name).len()).max().unwrap_or(0);
    within("bytes in a block's name", longest as u128, 65_535, "rename it with `remap`")?;

    let mut out = BufWriter::new(GzEncoder::new(writer, Compression::default()));
    tag(&mut out, COMPOUND, "Schematic", &[])?;
    tag(&mut out, INT, "Version", &2i32.to_be_bytes())?;
    tag(&mut out, INT, "DataVersion", &DATA_VERSION.to_be_bytes())?;
    for (name, side) in ["Width", "Height", "Length"].into_iter().zip(size.to_array()) {
        tag(&mut out, SHORT, name, &(side as u16).to_be_bytes())?;
    }
    tag(&mut out, INT, "PaletteMax", &(palette.len() as u32).to_be_bytes())?;
    tag(&mut out, COMPOUND, "Palette", &[])?;
    for (name, index) in &palette {
        tag(&mut out, INT, name, &index.to_be_bytes())?;
    }
    out.write_all(&[END])?;
    tag(&mut out, BYTES, "BlockData", &(data.len() as u32).to_be_bytes())?;
    out.write_all(&data)?;
    out.write_all(&[END])?;
    Ok(out.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.flush()?)
}

/// Each block's index, and the indices of all voxels as varints: X varies fastest, then Z.
fn blocks(map: &DenseMap, materials: &Materials, iso: Iso) -> (BTreeMap<String, u32>, Vec<u8>) {
    let (region, size) = (map.region(), map.region().shape());
    let mut palette = BTreeMap::from([(AIR.to_owned(), 0)]);
    let mut index_of = |material: Material, is_liquid: bool| {
        let name = materials.get(material).map_or("", |row| row.name());
        let block = match name.split_once(':') {
            // `id:7` is the name of a material that is known only by its id.
            Some((namespace, _)) if namespace != "id" => name,
            _ => stand_in(name, color_of(materials, material), is_liquid),
        };
        let next = palette.len() as u32;
        *palette.entry(block.to_owned()).or_insert(next)
    };
    // For each material, its index as a solid and as a liquid.
    let mut known = vec![[None; 2]; usize::from(Material::MAX.id()) + 1];
    let mut data = Vec::with_capacity(map.words().len());
    for (y, z) in (0..size.y).flat_map(|y| (0..size.z).map(move |z| (y, z))) {
        for x in 0..size.x {
            let word = map.words()[region.index(MapPos::new(x, y, z))];
            let mut index = 0;
            if word.density() >= iso.level() {
                let (material, is_liquid) = (word.material(), word.is_liquid(iso));
                let slot = &mut known[usize::from(material.id())][usize::from(is_liquid)];
                index = *slot.get_or_insert_with(|| index_of(material, is_liquid));
            }
            while index >= 0x80 {
                data.push(index as u8 | 0x80);
                index >>= 7;
            }
            data.push(index as u8);
        }
    }
    (palette, data)
}

/// Writes a tag's kind and name, and the start of its content.
fn tag(out: &mut impl Write, kind: u8, name: &str, content: &[u8]) -> io::Result<()> {
    let name = cesu8::to_java_cesu8(name);
    [&[kind][..], &(name.len() as u16).to_be_bytes(), &name, content]
        .into_iter()
        .try_for_each(|part| out.write_all(part))
}
