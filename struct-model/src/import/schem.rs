//! Sponge schematics.

use std::collections::BTreeMap;

use glam::{DVec3, IVec3};
use map_format::BlockState;

use super::{
    content::{Bounds, Cells, Content, Entry, State},
    cursor::Cursor,
    error::{ImportError, malformed},
    format::Format,
    limit::Limit,
    minecraft::{self, Gatherer},
    tag::{Compound, Tag},
};

pub(super) fn read(root: &Compound) -> Result<Content, ImportError> {
    let found = root.require("Version")?.int()?;
    if !(1..=3).contains(&found) {
        return Err(ImportError::Version { format: Format::Schem, found, supported: "1 to 3" });
    }
    let mut size = IVec3::ZERO;
    for (axis, name) in ["Width", "Height", "Length"].into_iter().enumerate() {
        let side = root.require(name)?.unsigned()?;
        Limit::Cells.check(side)?;
        size[axis] = side as i32;
    }
    let volume: u128 = size.to_array().map(|side| side as u128).iter().product();
    Limit::Cells.check(volume)?;

    let (bounds, mut gatherer) = (Bounds::of_size(size), Gatherer::new());
    let mut content_of = |blocks: &Compound, data| content(blocks, data, size, &mut gatherer);
    let content = match (found, root.get("Blocks")) {
        (1 | 2, _) => content_of(root, "BlockData")?,
        (_, Some(blocks)) => content_of(&blocks.compound()?, "Data")?,
        _ if root.has("BlockData") => return Err(malformed("version 3 has no tag `BlockData`")),
        // Version 3 may hold only biomes or entities.
        _ => Content::new(Format::Schem, Cells::Listed(Vec::new()), vec![Vec::new()], bounds),
    };
    if let Some(bounds) = bounds {
        add_entities(root, found, bounds, &mut gatherer);
    }
    Ok(Content { version: Some(found as u32), details: gatherer.finish(), ..content })
}

fn add_entities(root: &Compound, version: i64, bounds: Bounds, gatherer: &mut Gatherer) {
    let offset = root.get("Offset").filter(|_| version < 3).and_then(|tag| tag.triple().ok());
    for (tag, entity) in minecraft::entities(root.get("Entities")) {
        let Some(at) = entity.get("Pos").and_then(Tag::floats).map(DVec3::from) else { continue };
        // Before version 3, WorldEdit gives an entity's place in the world, and the box's in `Offset`.
        let moved = offset.map(|offset| at - offset.as_dvec3());
        let at = moved.filter(|moved| bounds.contains(moved.floor().as_ivec3())).unwrap_or(at);
        let nested = entity.get("Data").filter(|data| version == 3 && data.is_compound());
        gatherer.entity(at, nested.unwrap_or(tag), Some(&entity), bounds);
    }
}

fn content(
    blocks: &Compound,
    data: &str,
    size: IVec3,
    gatherer: &mut Gatherer,
) -> Result<Content, ImportError> {
    let (mut palette, mut state_of) = (Vec::new(), BTreeMap::new());
    for block in blocks.require("Palette")?.compound()?.fields {
        let index = block.unsigned()?;
        if state_of.insert(index, palette.len() as State).is_some() {
            return Err(malformed(format!("two blocks have the palette index {index}")));
        }
        palette.push(entry(&block.name()?));
    }
    let bounds = Bounds::of_size(size);
    let volume = bounds.map_or(0, |_| size.element_product() as usize);
    let states = states(blocks.require(data)?.bytes()?, &state_of, volume)?;

    let listed = blocks.get("BlockEntities").map(Tag::list).transpose()?;
    // Version 1 has another name for the list.
    let is_first = blocks.get("Version").is_some_and(|version| matches!(version.int(), Ok(1)));
    let old = blocks.get("TileEntities").filter(|_| is_first).map(Tag::list).transpose()?;
    for tag in listed.or(old).into_iter().flatten() {
        let (tag, entity) = tag.and_then(|tag| Ok((tag, tag.compound()?)))?;
        let at = entity.require("Pos")?.triple()?;
        if bounds.is_some_and(|bounds| bounds.contains(at)) {
            let state = states[((at.y * size.z + at.z) * size.x + at.x) as usize];
            // Version 3 nests what the others keep beside the position.
            let data = entity.get("Data").filter(|data| data.is_compound()).unwrap_or(tag);
            gatherer.block(
                at,
                data,
                Some(&entity),
                palette[usize::from(state)].marker.is_some(),
            )?;
        }
    }
    Ok(Content::new(Format::Schem, Cells::Dense { size, states }, vec![palette], bounds))
}

/// The entry of a block such as `minecraft:jigsaw[orientation=west_up]`.
fn entry(block: &str) -> Entry {
    let (name, list) = block.split_once('[').unwrap_or((block, ""));
    let properties = list.split([',', ']']).filter_map(|property| property.split_once('='));
    Entry::minecraft(BlockState::new(name, properties)).in_selection()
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
