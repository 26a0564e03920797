//! Minecraft structure files.

use super::{
    content::{Bounds, Cells, Content, Entry, State},
    error::{ImportError, malformed},
    format::Format,
    limit::Limit,
    minecraft::{self, Gatherer},
    tag::{Compound, Tag},
};
use crate::{ModelError, Stamp};

pub(super) fn read(root: &Compound) -> Result<Content, ImportError> {
    let version = root.get("DataVersion").map(Tag::unsigned).transpose()?;
    let size = root.require("size")?.triple()?;
    if size.min_element() < 0 {
        return Err(malformed(format!("its size {size} is negative")));
    }
    if size.max_element() as u32 > Stamp::MAX_SIDE {
        return Err(ModelError::TooLong(size.max_element() as u64).into());
    }
    let bounds = Bounds::of_size(size);
    let palettes = palettes(root)?;
    let states = palettes[0].len();
    let marks = |state: usize| palettes.iter().any(|palette| palette[state].marker.is_some());

    let blocks = root.require("blocks")?.list()?;
    Limit::Voxels.check(blocks.len().saturating_mul(palettes.len()))?;
    let (mut cells, mut gatherer) = (Vec::new(), Gatherer::new());
    for block in blocks {
        let block = block?.compound()?;
        let (at, state) = (block.require("pos")?.triple()?, block.require("state")?.unsigned()?);
        if !bounds.is_some_and(|bounds| bounds.contains(at)) {
            return Err(malformed(format!("the block at {at} lies outside the size {size}")));
        }
        if state >= states as u64 {
            return Err(malformed(format!("a block uses palette entry {state} of only {states}")));
        }
        gatherer.replace(at);
        if let Some(data) = block.get("nbt") {
            gatherer.block(at, data, None, marks(state as usize))?;
        }
        cells.push((at, state as State));
    }
    // Of two blocks in one place the later wins, as it does in the game.
    cells.reverse();
    cells.sort_by_key(|(at, _)| at.to_array());
    cells.dedup_by_key(|(at, _)| *at);

    for (_, entity) in minecraft::entities(root.get("entities")) {
        let at = entity.get("pos").and_then(Tag::floats);
        if let (Some(at), Some(data), Some(bounds)) = (at, entity.get("nbt"), bounds) {
            gatherer.entity(at.into(), data, None, bounds);
        }
    }

    let content = Content::new(Format::Nbt, Cells::Listed(cells), palettes, bounds);
    let version = version.map(u32::try_from).transpose();
    let version = version.map_err(|_| malformed("its `DataVersion` needs more than 32 bits"))?;
    Ok(Content { version, details: gatherer.finish(), ..content })
}

/// At least one palette, all of one length.
fn palettes(root: &Compound) -> Result<Vec<Vec<Entry>>, ImportError> {
    let lists = match root.get("palettes") {
        Some(lists) => {
            Limit::Variants.check(lists.list()?.len())?;
            lists.list()?.collect::<Result<_, _>>()?
        }
        None => vec![root.require("palette")?],
    };
    let len = lists.first().ok_or_else(|| malformed("its `palettes` is empty"))?.list()?.len();
    Limit::Entries.check(len.saturating_mul(lists.len()))?;
    let palette = |list: &Tag| {
        let states = list.list()?;
        if states.len() != len {
            return Err(malformed("its palettes differ in length"));
        }
        states.map(|state| minecraft::entry(&state?.compound()?)).collect()
    };
    lists.iter().map(palette).collect()
}
