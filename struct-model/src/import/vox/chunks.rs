//! The chunks of a `.vox` file, on the file's own axes.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;

use super::transform::Transform;
use crate::{
    ModelError, Stamp,
    import::{
        cursor::Cursor,
        error::{ImportError, malformed},
        format::Format,
        limit::Limit,
    },
};

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) version: u32,
    pub(super) models: Vec<Grid<'a>>,
    /// Whether the models are frames of the old kind of animation.
    pub(super) animated: bool,
    /// The colours of indices 1 to 255.
    pub(super) colors: Vec<[u8; 3]>,
    /// The stored index that the editor shows in each slot, from slot 1. Empty if none was moved.
    pub(super) order: &'a [u8],
    pub(super) nodes: BTreeMap<i32, Node<'a>>,
    pub(super) hidden_layers: BTreeSet<i32>,
}

pub(super) struct Grid<'a> {
    pub(super) size: IVec3,
    /// `[x, y, z, colour index]`.
    pub(super) voxels: &'a [[u8; 4]],
}

pub(super) struct Node<'a> {
    pub(super) hidden: bool,
    pub(super) kind: NodeKind<'a>,
}

pub(super) enum NodeKind<'a> {
    Transform { child: i32, layer: i32, transform: Transform },
    Group { children: &'a [[u8; 4]] },
    Shape { model: Option<usize> },
}

pub(super) fn read(bytes: &[u8]) -> Result<File<'_>, ImportError> {
    let mut data = Cursor::new(bytes, "a .vox chunk");
    data.take(4)?;
    let found = data.i32_le()?;
    if !(150..=200).contains(&found) {
        let (format, found) = (Format::Vox, found.into());
        return Err(ImportError::Version { format, found, supported: "150 or 200" });
    }
    let (id, _, children) = header(&mut data)?;
    if id != *b"MAIN" {
        return Err(malformed("its first chunk is not MAIN"));
    }
    let beyond = data.rest().len().checked_sub(children);
    let beyond = beyond.ok_or(ImportError::Truncated("the MAIN chunk"))?;

    let mut file = File { version: found as u32, colors: default_colors(), ..File::default() };
    let mut size = None;
    loop {
        // Whole chunks past the stated end of MAIN still count, since a writer may understate it.
        let inside = data.rest().len() > beyond;
        let chunk = header(&mut data)
            .and_then(|(id, body, children)| data.take(children).map(|_| (id, body)));
        match chunk {
            Ok((id, body)) => file.add(&id, Cursor::new(body, "a .vox chunk"), &mut size)?,
            Err(error) if inside => return Err(error),
            Err(_) if size.is_some() => return Err(unpaired()),
            Err(_) => return Ok(file),
        }
        Limit::SceneNodes.check(file.models.len() + file.nodes.len() + file.hidden_layers.len())?;
    }
}

/// A chunk's id, its content and the length of its children.
fn header<'a>(data: &mut Cursor<'a>) -> Result<([u8; 4], &'a [u8], usize), ImportError> {
    let (id, content, children) = (data.array()?, data.len_le()?, data.len_le()?);
    Ok((id, data.take(content)?, children))
}

impl<'a> File<'a> {
    /// `size` holds a SIZE chunk until its voxels come.
    fn add(
        &mut self,
        id: &[u8; 4],
        mut body: Cursor<'a>,
        size: &mut Option<IVec3>,
    ) -> Result<(), ImportError> {
        match id {
            b"PACK" => self.animated = true,
            b"SIZE" if size.is_some() => return Err(unpaired()),
            b"SIZE" => {
                let sides = [body.len_le()?, body.len_le()?, body.len_le()?];
                if let Some(&side) = sides.iter().find(|&&side| side > Stamp::MAX_SIDE as usize) {
                    return Err(ModelError::TooLong(side as u64).into());
                }
                *size = Some(sides.map(|side| side as i32).into());
            }
            b"XYZI" => {
                let (size, voxels) = (size.take().ok_or_else(unpaired)?, words(&mut body)?);
                let outside = |voxel: &[u8; 4]| (0..3).any(|i| i32::from(voxel[i]) >= size[i]);
                if voxels.iter().any(outside) {
                    return Err(malformed(format!("a voxel lies outside its model of {size}")));
                }
                self.models.push(Grid { size, voxels });
            }
            b"RGBA" => {
                let colors = body.take(255 * 4)?.as_chunks::<4>().0;
                self.colors = colors.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
            }
            b"IMAP" => self.order = body.rest(),
            b"nTRN" | b"nGRP" | b"nSHP" => {
                let (number, hidden) = (body.i32_le()?, Attributes::read(&mut body)?.hidden);
                let kind = node(id, &mut body)?;
                if self.nodes.insert(number, Node { hidden, kind }).is_some() {
                    return Err(malformed(format!("two scene nodes have the id {number}")));
                }
            }
            b"LAYR" => {
                let (layer, hidden) = (body.i32_le()?, Attributes::read(&mut body)?.hidden);
                self.hidden_layers.extend(hidden.then_some(layer));
            }
            b"TDCZ" => {
                let what = "a Teardown .vox file with compressed models (TDCZ chunks)";
                let cure = "use the MagicaVoxel file that it was made from";
                return Err(ImportError::RelatedFormat { what, cure });
            }
            _ => {}
        }
        Ok(())
    }
}

fn unpaired() -> ImportError {
    malformed("its SIZE and XYZI chunks do not come in pairs")
}

/// Four-byte items that follow their count.
fn words<'a>(body: &mut Cursor<'a>) -> Result<&'a [[u8; 4]], ImportError> {
    let count = body.len_le()?;
    Ok(body.take(count.saturating_mul(4))?.as_chunks().0)
}

fn node<'a>(id: &[u8; 4], body: &mut Cursor<'a>) -> Result<NodeKind<'a>, ImportError> {
    Ok(match id {
        b"nTRN" => {
            let (child, _reserved, layer) = (body.i32_le()?, body.i32_le()?, body.i32_le()?);
            let transform = lowest_frame(body, |body| {
                Attributes::read(body).map(|frame| (frame.frame, frame.transform))
            })?;
            NodeKind::Transform { child, layer, transform: transform.unwrap_or_default() }
        }
        b"nGRP" => NodeKind::Group { children: words(body)? },
        _ => NodeKind::Shape {
            model: lowest_frame(body, |body| {
                let model = body.len_le()?;
                Ok((Attributes::read(body)?.frame, model))
            })?,
        },
    })
}

/// Reads a counted list of keyframes, and keeps the value of the earliest.
fn lowest_frame<T>(
    body: &mut Cursor,
    read: impl Fn(&mut Cursor) -> Result<(i32, T), ImportError>,
) -> Result<Option<T>, ImportError> {
    let mut lowest: Option<(i32, T)> = None;
    for _ in 0..body.len_le()? {
        let (frame, value) = read(body)?;
        if lowest.as_ref().is_none_or(|&(lowest, _)| frame < lowest) {
            lowest = Some((frame, value));
        }
    }
    Ok(lowest.map(|(_, value)| value))
}

/// The keys of a dictionary that bear on where voxels are.
#[derive(Default)]
struct Attributes {
    hidden: bool,
    frame: i32,
    transform: Transform,
}

impl Attributes {
    fn read(body: &mut Cursor) -> Result<Self, ImportError> {
        let mut found = Self::default();
        for _ in 0..body.len_le()? {
            let mut string = || body.len_le().and_then(|len| body.take(len));
            let (key, value) = (string()?, string()?);
            let invalid = || {
                let (key, value) = (key.escape_ascii(), &value[..value.len().min(64)]);
                malformed(format!("a scene node has `{key}` = `{}`", value.escape_ascii()))
            };
            match key {
                b"_hidden" => found.hidden = value == b"1",
                b"_f" => [found.frame] = integers(value).ok_or_else(invalid)?,
                b"_t" => found.transform.shift = integers(value).ok_or_else(invalid)?.into(),
                b"_r" => {
                    let axes = integers(value).and_then(|[code]| Transform::axes(code));
                    found.transform.axes = axes.ok_or_else(invalid)?;
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

fn integers<const N: usize>(text: &[u8]) -> Option<[i32; N]> {
    let words = str::from_utf8(text).ok()?.split_ascii_whitespace().take(N + 1);
    words.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The 6×6×6 colour cube from white down, without black, then ramps of red, green, blue and grey.
fn default_colors() -> Vec<[u8; 3]> {
    let cube = (1..216u8).rev().map(|i| [i / 36, i / 6 % 6, i % 6].map(|level| level * 0x33));
    let ramps = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]].into_iter().flat_map(|channels| {
        let levels = (1..15u8).rev().filter(|level| level % 3 != 0);
        levels.map(move |level| channels.map(|on| on * level * 0x11))
    });
    cube.chain(ramps).collect()
}
