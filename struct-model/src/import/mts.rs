//! Luanti schematics.

use glam::IVec3;
use map_format::Chance;

use super::{
    Format, ImportError, Limit, Model, blocks,
    content::{Bounds, Cells, Content, Entry, State},
    cursor::Cursor,
    error::malformed,
    inflate,
};

const FORCE: u8 = 0x80;

pub(super) fn read(bytes: &[u8]) -> Result<Model, ImportError> {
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

    // Three arrays follow each other: 16-bit name ids, first parameters and second parameters.
    let body = inflate::zlib(file.rest(), 4 * volume)?;
    let (ids, params) = body.split_at(2 * volume as usize);
    let ids = ids.as_chunks::<2>().0;

    let [sx, sy, sz] = sides.map(usize::from);
    let mut palette = Vec::new();
    let mut state_of: Vec<Option<State>> = vec![None; names.len() * 256];
    let mut states = Vec::with_capacity(ids.len());
    for row in 0..ids.len() / sx.max(1) {
        // The file's axes are left-handed, so its z runs the other way.
        let (y, z) = (row / sz, sz - 1 - row % sz);
        for node in (z * sy + y) * sx..(z * sy + y + 1) * sx {
            let (id, param) = (usize::from(u16::from_be_bytes(ids[node])), params[node]);
            let Some(name) = names.get(id) else {
                return Err(malformed(format!("a node uses name {id} of only {}", names.len())));
            };
            let state = match &mut state_of[id * 256 + usize::from(param)] {
                Some(state) => *state,
                unseen => {
                    palette.push(entry(name, param, version));
                    Limit::Entries.check(palette.len())?;
                    *unseen.insert((palette.len() - 1) as State)
                }
            };
            states.push(state);
        }
    }

    let size = IVec3::from(sides.map(i32::from));
    let cells = Cells::Dense { size, states };
    let mut content = Content::new(cells, vec![palette], Bounds::of_size(size));
    content.slices = slices.iter().map(|&slice| chance(slice, version)).collect();
    Ok(Model { format: Format::Mts, version: Some(version.into()), content })
}

fn name<'a>(file: &mut Cursor<'a>) -> Result<&'a str, ImportError> {
    let name = file.short_bytes()?;
    Limit::NameBytes.check(name.len())?;
    str::from_utf8(name).map_err(|_| malformed("a node's name is not UTF-8"))
}

fn entry(name: &str, param: u8, version: u16) -> Entry {
    let (forced, chance) = match (version, param) {
        (1, 0) => (false, Chance::ALWAYS),
        (4, _) => (param & FORCE != 0, chance(param & !FORCE, version)),
        _ => (false, chance(param, version)),
    };
    Entry { forced, chance, ..Entry::new(name, blocks::luanti_fill(name)) }
}

fn chance(value: u8, version: u16) -> Chance {
    let always = if version == 4 { 127 } else { 255 };
    Chance::ratio(value.min(always).into(), always.into())
}
