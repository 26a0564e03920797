//! Sponge schematics.

use std::collections::BTreeMap;

use glam::IVec3;

use super::{
    Format, ImportError, Limit, Model,
    content::{Bounds, Cells, Content, Entry, Fill, State},
    cursor::Cursor,
    error::malformed,
    minecraft,
    tag::{Compound, Tag},
};

pub(super) fn read(root: &Compound) -> Result<Model, ImportError> {
    let found = root.require("Version")?.int()?;
    if !(2..=3).contains(&found) {
        return Err(ImportError::Version { format: Format::Schem, found, supported: "2 or 3" });
    }
    let mut size = IVec3::ZERO;
    for (axis, name) in ["Width", "Height", "Length"].into_iter().enumerate() {
        let side = root.require(name)?.unsigned()?;
        Limit::Cells.check(side)?;
        size[axis] = side as i32;
    }
    let volume: u128 = size.to_array().map(|side| side as u128).iter().product();
    Limit::Cells.check(volume)?;

    let content = match (found, root.get("Blocks")) {
        (2, _) => content(root, "BlockData", size, volume as usize)?,
        (_, Some(blocks)) => content(&blocks.compound()?, "Data", size, volume as usize)?,
        _ if root.has("BlockData") => return Err(malformed("version 3 has no tag `BlockData`")),
        // Version 3 may hold only biomes or entities.
        _ => Content::new(Cells::Listed(Vec::new()), vec![Vec::new()], Bounds::of_size(size)),
    };
    Ok(Model { format: Format::Schem, version: Some(found as u32), content })
}

fn content(
    blocks: &Compound,
    data: &str,
    size: IVec3,
    volume: usize,
) -> Result<Content, ImportError> {
    let (mut palette, mut state_of) = (Vec::new(), BTreeMap::new());
    for block in blocks.require("Palette")?.compound()?.fields {
        let index = block.unsigned()?;
        if state_of.insert(index, palette.len() as State).is_some() {
            return Err(malformed(format!("two blocks have the palette index {index}")));
        }
        palette.push(entry(&block.name()?));
    }
    let states = states(blocks.require(data)?.bytes()?, &state_of, volume)?;

    let (bounds, mut labels) = (Bounds::of_size(size), BTreeMap::new());
    let entities = blocks.get("BlockEntities").map(Tag::list).transpose()?;
    for entity in entities.into_iter().flatten() {
        let entity = entity?.compound()?;
        let at = entity.require("Pos")?.triple()?;
        if !bounds.is_some_and(|bounds| bounds.contains(at)) {
            continue;
        }
        let state = states[((at.y * size.z + at.z) * size.x + at.x) as usize];
        if palette[usize::from(state)].marker.is_some() {
            // Version 3 nests what version 2 keeps beside the position.
            let nested = entity.get("Data").map(Tag::compound).transpose()?;
            minecraft::add_label(&mut labels, at, nested.as_ref().unwrap_or(&entity))?;
        }
    }
    Ok(Content { labels, ..Content::new(Cells::Dense { size, states }, vec![palette], bounds) })
}

/// The entry of a block such as `minecraft:jigsaw[orientation=west_up]`.
fn entry(block: &str) -> Entry {
    let (name, states) = block.split_once('[').unwrap_or((block, ""));
    let state = |key| states.split([',', ']']).find_map(|state| state.strip_prefix(key));
    let entry = minecraft::entry(name, state("orientation=").or(state("facing=")));
    // The whole selection is stored, so most of its air only surrounds the structure.
    Entry { forced: entry.fill != Fill::Air, ..entry }
}

fn states(
    data: &[u8],
    state_of: &BTreeMap<u64, State>,
    volume: usize,
) -> Result<Vec<State>, ImportError> {
    let wrong_count = |more_or_fewer| {
        malformed(format!("it holds {more_or_fewer} blocks than the {volume} that its size says"))
    };
    if data.len() < volume {
        return Err(wrong_count("fewer"));
    }
    let mut data = Cursor::new(data, "the block data");
    let mut states = Vec::with_capacity(volume);
    // Neighbours are mostly alike, which saves the look-up.
    let mut last = (u64::MAX, 0);
    for _ in 0..volume {
        let index = varint(&mut data)?;
        if index != last.0 {
            let missing = || malformed(format!("a block's index {index} is not in the palette"));
            last = (index, *state_of.get(&index).ok_or_else(missing)?);
        }
        states.push(last.1);
    }
    if data.rest().is_empty() { Ok(states) } else { Err(wrong_count("more")) }
}

fn varint(data: &mut Cursor) -> Result<u64, ImportError> {
    let mut value = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = data.u8()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(malformed("a block's index is longer than five bytes"))
}
