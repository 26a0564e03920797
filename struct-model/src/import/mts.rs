//! Luanti schematics.

use std::collections::BTreeMap;

use glam::IVec3;
use map_format::Chance;

use super::{
    blocks,
    content::{Bounds, Cells, Content, Entry, State},
    cursor::Cursor,
    error::{ImportError, malformed},
    format::Format,
    inflate,
    limit::Limit,
};

const FORCE: u8 = 0x80;

pub(super) fn read(bytes: &[u8]) -> Result<Content, ImportError> {
    let mut file = Cursor::new(bytes, "the .mts header");
    file.take(4)?;
    let version = file.u16_be()?;
    if !(1..=4).contains(&version) {
        let (format, found) = (Format::Mts, version.into());
        return Err(ImportError::Version { format, found, supported: "1 to 4" });
    }
    let sides = [file.u16_be()?, file.u16_be()?, file.u16_be()?];
    let volume: u64 = sides.map(u64::from).iter().product();
    Limit::Cells.check(volume)?;
    let slices = file.take(if version >= 3 { sides[1].into() } else { 0 })?;
    let names = (0..file.u16_be()?).map(|_| name(&mut file)).collect::<Result<Vec<_>, _>>()?;

    let body = inflate::zlib(file.rest(), 4 * volume)?;
    let nodes = |param2_mask| nodes(&body, &names, sides, version, param2_mask);
    // An import without states must not fail for the entries that only `param2` adds.
    let ((palette, states), states_excess) = match nodes(u8::MAX) {
        Err(ImportError::TooLarge(limit)) => (nodes(0)?, Some(limit)),
        all => (all?, None),
    };

    let size = IVec3::from(sides.map(i32::from));
    let cells = Cells::Dense { size, states };
    let content = Content::new(Format::Mts, cells, vec![palette], Bounds::of_size(size));
    let slices = slices.iter().map(|&slice| chance(slice, version)).collect();
    Ok(Content { version: Some(version.into()), slices, states_excess, ..content })
}

/// An entry for each name with each pair of parameters that it has, and each cell's entry.
fn nodes(
    body: &[u8],
    names: &[&str],
    sides: [u16; 3],
    version: u16,
    param2_mask: u8,
) -> Result<(Vec<Entry>, Vec<State>), ImportError> {
    // Three arrays follow each other: 16-bit name ids, first parameters and second parameters.
    let (ids, params) = body.split_at(body.len() / 2);
    let (ids, (first, second)) = (ids.as_chunks::<2>().0, params.split_at(params.len() / 2));

    let [sx, sy, sz] = sides.map(usize::from);
    let (mut palette, mut state_of) = (Vec::new(), BTreeMap::new());
    let mut states = Vec::with_capacity(ids.len());
    // Neighbours are mostly alike, which saves the look-up.
    let mut last = (None, 0);
    for row in 0..ids.len() / sx.max(1) {
        // The file's axes are left-handed, so its z runs the other way.
        let (y, z) = (row / sz, sz - 1 - row % sz);
        for node in (z * sy + y) * sx..(z * sy + y + 1) * sx {
            let key @ (id, params) =
                (u16::from_be_bytes(ids[node]), [first[node], second[node] & param2_mask]);
            if last.0 != Some(key) {
                let Some(name) = names.get(usize::from(id)) else {
                    return Err(malformed(format!(
                        "a node uses name {id} of only {}",
                        names.len()
                    )));
                };
                let state = *state_of.entry(key).or_insert_with(|| {
                    palette.push(entry(name, params, version));
                    palette.len() - 1
                });
                Limit::Entries.check(palette.len())?;
                last = (Some(key), state as State);
            }
            states.push(last.1);
        }
    }
    Ok((palette, states))
}

fn name<'a>(file: &mut Cursor<'a>) -> Result<&'a str, ImportError> {
    let name = file.short_bytes()?;
    Limit::NameBytes.check(name.len())?;
    str::from_utf8(name).map_err(|_| malformed("a node's name is not UTF-8"))
}

fn entry(name: &str, [param, param2]: [u8; 2], version: u16) -> Entry {
    let (forced, chance) = match (version, param) {
        (1, 0) => (false, Chance::ALWAYS),
        (4, _) => (param & FORCE != 0, chance(param & !FORCE, version)),
        _ => (false, chance(param, version)),
    };
    Entry { forced, chance, param2: Some(param2), ..Entry::new(name, blocks::luanti_fill(name)) }
}

fn chance(value: u8, version: u16) -> Chance {
    let always = if version == 4 { 127 } else { 255 };
    Chance::ratio(value.min(always).into(), always.into())
}
