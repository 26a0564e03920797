//! Litematica schematics.

use std::collections::BTreeMap;

use glam::{DVec3, I64Vec3, IVec3};

use super::{
    blocks::Fill,
    content::{Bounds, Cells, Content, Entry, State},
    error::{ImportError, malformed},
    format::Format,
    limit::Limit,
    minecraft::{self, Gatherer},
    tag::{Compound, Tag},
};

pub(super) fn read(root: &Compound) -> Result<Content, ImportError> {
    let found = root.require("Version")?.int()?;
    if !(4..=7).contains(&found) {
        return Err(ImportError::Version { format: Format::Litematic, found, supported: "4 to 7" });
    }
    let (mut regions, mut cells) = (Vec::new(), 0);
    for tag in root.require("Regions")?.compound()?.fields {
        let region = Region::new(tag)?;
        cells += volume(region.size);
        Limit::Cells.check(cells)?;
        regions.extend((volume(region.size) > 0).then_some(region));
    }
    let min = regions.iter().map(|region| region.min).reduce(I64Vec3::min).unwrap_or_default();
    let end = regions.iter().map(|region| region.min + region.size).fold(min, I64Vec3::max);
    Limit::Cells.check(volume(end - min))?;
    regions.iter().try_for_each(|region| region.blocks().map(drop))?;

    let size = (end - min).as_ivec3();
    let mut whole = Whole {
        size,
        // State 0 is for the cells that lie in no region.
        states: vec![0; volume(end - min) as usize],
        palette: vec![Entry::new("", Fill::Keep)],
        state_of: BTreeMap::new(),
        gatherer: Gatherer::new(),
    };
    for region in &regions {
        whole.add_blocks(region, (region.min - min).as_ivec3())?;
        whole.add_details(region, min)?;
    }
    let (cells, details) = (Cells::Dense { size, states: whole.states }, whole.gatherer.finish());
    let content =
        Content::new(Format::Litematic, cells, vec![whole.palette], Bounds::of_size(size));
    Ok(Content { version: Some(found as u32), details, ..content })
}

fn volume(size: I64Vec3) -> u128 {
    size.to_array().map(|side| side as u128).iter().product()
}

/// A compound of `x`, `y` and `z`.
fn vector(fields: &Compound) -> Result<I64Vec3, ImportError> {
    let part = |key| {
        let value = i32::try_from(fields.require(key)?.int()?);
        value.map(i64::from).map_err(|_| malformed("a position needs more than 32 bits"))
    };
    Ok(I64Vec3::new(part("x")?, part("y")?, part("z")?))
}

struct Region<'a> {
    tag: Tag<'a>,
    /// The corner that was marked first, from which entities count.
    position: I64Vec3,
    min: I64Vec3,
    size: I64Vec3,
}

impl<'a> Region<'a> {
    fn new(tag: Tag<'a>) -> Result<Self, ImportError> {
        let fields = tag.compound()?;
        let position = vector(&fields.require("Position")?.compound()?)?;
        let size = vector(&fields.require("Size")?.compound()?)?;
        // A negative size runs down from the position, though the data always runs up.
        let min = position + (size + 1).min(I64Vec3::ZERO);
        Ok(Self { tag, position, min, size: size.abs() })
    }

    /// The palette, and each cell's index in it.
    fn blocks(&self) -> Result<(Tag<'a>, impl Iterator<Item = usize> + use<'a>), ImportError> {
        let fields = self.tag.compound()?;
        let palette = fields.require("BlockStatePalette")?;
        let len = palette.list()?.len();
        Limit::Entries.check(len)?;
        let bits = (usize::BITS - len.saturating_sub(1).leading_zeros()).max(2) as u64;
        let (longs, cells) = (fields.require("BlockStates")?.longs()?, volume(self.size) as u64);
        if (longs.len() as u64) < (cells * bits).div_ceil(64) {
            return Err(malformed(format!(
                "a region holds fewer blocks than the {cells} of its size"
            )));
        }
        // One stream of bits, lowest first, in which an index may straddle two longs.
        let long = |index| longs.get(index).map_or(0, |&long| u128::from(u64::from_be_bytes(long)));
        let indices = (0..cells).map(move |cell| {
            let (first, shift) = ((cell * bits / 64) as usize, cell * bits % 64);
            ((long(first) | long(first + 1) << 64) >> shift) as usize & ((1 << bits) - 1)
        });
        Ok((palette, indices))
    }
}

/// The box around all regions.
struct Whole {
    size: IVec3,
    states: Vec<State>,
    palette: Vec<Entry>,
    /// By the text of a block state, so that regions share entries.
    state_of: BTreeMap<String, State>,
    gatherer: Gatherer,
}

impl Whole {
    fn index(&self, at: IVec3) -> usize {
        ((at.y * self.size.z + at.z) * self.size.x + at.x) as usize
    }

    fn add_blocks(&mut self, region: &Region, corner: IVec3) -> Result<(), ImportError> {
        let (palette, indices) = region.blocks()?;
        let mut states = Vec::new();
        for block in palette.list()? {
            let entry = minecraft::entry(&block?.compound()?)?.in_selection();
            let next = self.palette.len() as State;
            let state = *self.state_of.entry(entry.state.to_string()).or_insert(next);
            if state == next {
                Limit::Entries.check(self.palette.len() + 1)?;
                self.palette.push(entry);
            }
            states.push(state);
        }
        let size = region.size.as_ivec3();
        for (cell, index) in (0..).zip(indices) {
            let missing = || malformed(format!("a block's index {index} is not in the palette"));
            let state = *states.get(index).ok_or_else(missing)?;
            let row = cell / size.x;
            let at = corner + IVec3::new(cell % size.x, row / size.z, row % size.z);
            let slot = self.index(at);
            let is_empty = self.palette[usize::from(state)].is_empty();
            // Where regions overlap, the air of one must not erase the blocks of another.
            if self.states[slot] == 0 {
                self.states[slot] = state;
            } else if !is_empty && self.states[slot] != state {
                self.states[slot] = state;
                self.gatherer.replace(at);
            }
        }
        Ok(())
    }

    fn add_details(&mut self, region: &Region, min: I64Vec3) -> Result<(), ImportError> {
        let (fields, Some(bounds)) = (region.tag.compound()?, Bounds::of_size(self.size)) else {
            return Ok(());
        };
        for (tag, data) in minecraft::entities(fields.get("TileEntities")) {
            let at = vector(&data)?;
            if at.min_element() >= 0 && at.cmplt(region.size).all() {
                let at = (region.min - min + at).as_ivec3();
                let is_marker =
                    self.palette[usize::from(self.states[self.index(at)])].marker.is_some();
                self.gatherer.block(at, tag, None, is_marker)?;
            }
        }
        for (tag, data) in minecraft::entities(fields.get("Entities")) {
            if let Some(at) = data.get("Pos").and_then(Tag::floats) {
                let at = DVec3::from(at) + (region.position - min).as_dvec3();
                self.gatherer.entity(at, tag, None, bounds);
            }
        }
        Ok(())
    }
}
