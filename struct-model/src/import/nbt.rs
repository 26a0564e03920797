//! Minecraft structure files.

use std::collections::BTreeMap;

use super::{
    Format, ImportError, Limit, Model,
    content::{Bounds, Cells, Content, Entry, State},
    error::malformed,
    minecraft,
    tag::{Compound, Tag},
};
use crate::{ModelError, Stamp};

pub(super) fn read(root: &Compound) -> Result<Model, ImportError> {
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
    let (mut cells, mut labels) = (Vec::new(), BTreeMap::new());
    for block in blocks {
        let block = block?.compound()?;
        let (at, state) = (block.require("pos")?.triple()?, block.require("state")?.unsigned()?);
        if !bounds.is_some_and(|bounds| bounds.contains(at)) {
            return Err(malformed(format!("the block at {at} lies outside the size {size}")));
        }
        if state >= states as u64 {
            return Err(malformed(format!("a block uses palette entry {state} of only {states}")));
        }
        if let Some(data) = block.get("nbt").filter(|_| marks(state as usize)) {
            minecraft::add_label(&mut labels, at, &data.compound()?)?;
        }
        cells.push((at, state as State));
    }
    // Of two blocks in one place the later wins, as it does in the game.
    cells.reverse();
    cells.sort_by_key(|(at, _)| at.to_array());
    cells.dedup_by_key(|(at, _)| *at);

    let content = Content { labels, ..Content::new(Cells::Listed(cells), palettes, bounds) };
    let version = version.map(u32::try_from).transpose();
    let version = version.map_err(|_| malformed("its `DataVersion` needs more than 32 bits"))?;
    Ok(Model { format: Format::Nbt, version, content })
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
        states.map(|state| entry(&state?.compound()?)).collect()
    };
    lists.iter().map(palette).collect()
}

fn entry(state: &Compound) -> Result<Entry, ImportError> {
    let properties = state.get("Properties").map(Tag::compound).transpose()?;
    let direction =
        properties.and_then(|states| states.get("orientation").or(states.get("facing")));
    // Other blocks' states are never used, so a mod may give them any type.
    let direction = direction.and_then(|direction| direction.string().ok());
    Ok(minecraft::entry(&state.require("Name")?.string()?, direction.as_deref()))
}
