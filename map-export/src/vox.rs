//! MagicaVoxel `.vox`, version 150 with a scene graph.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, Write},
};

use glam::{I64Vec3, IVec3, UVec3, Vec3Swizzles};
use map_format::{DenseMap, GridBox, Iso, Material, Materials, Region};

use crate::{
    ExportError, ExportWarning,
    color::color_of,
    error::{SMALLER, within},
    sink::Sink,
    source::{Source, offset, rows, runs},
};

/// The longest side of a model.
const SIDE: u32 = 256;
const COLORS: usize = 255;
/// MagicaVoxel shows the voxels from −1000 to 999 on each axis.
const REACH: i64 = 1000;
/// The bytes of a model's two chunks, without its voxels.
const MODEL_BYTES: u64 = 24 + 16;

/// Writes the solid and liquid voxels of a map as a MagicaVoxel scene, in models of at most 256³.
/// It holds 255 colours. Where there are more materials than that, those of one colour share its index.
pub fn write_vox(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    writer: impl Write,
) -> Result<(), ExportError> {
    vox(&mut Source::held(map), materials, iso, &mut Sink::forward(writer)).map(drop)
}

/// Like [`write_vox`], a model at a time.
pub fn vox(
    source: &mut Source,
    materials: &Materials,
    iso: Iso,
    sink: &mut Sink,
) -> Result<Vec<ExportWarning>, ExportError> {
    let region = source.region();
    let (mut used, mut counts) = (BTreeSet::new(), BTreeMap::new());
    source.sweep(source.tiles(), |tile, source| {
        let map = source.read(tile)?;
        for model in Model::meeting(region, tile) {
            let part = tile.clipped(model.part(region).bounds()).expect("they meet");
            for (word, len) in runs(map, part).filter(|run| run.0.density() >= iso.level()) {
                used.insert(word.material());
                *counts.entry(model).or_insert(0) += len;
            }
        }
        Ok(())
    })?;
    let (indices, colors) = palette(&used, materials)?;
    let voxels: u64 = counts.values().sum();
    // A scene needs a model, even if it is empty.
    if counts.is_empty() {
        counts.insert(Model([0; 3]), 0);
    }

    let (shift, span) = placing(region, counts.keys().copied());
    let centres = counts.keys().map(|model| (model.corner() + model.size(region) / 2).as_i64vec3());
    let scene = scene(centres.map(|centre| centre + shift));
    let colors = colors.into_iter().chain(std::iter::repeat([0; 3]));
    let colors: Vec<_> = colors.take(256).flat_map(|[r, g, b]| [r, g, b, 255]).collect();
    let tail = || scene.clone().chain([chunk(b"RGBA", &[&colors])]);
    let tail_bytes: u64 = tail().map(|bytes| bytes.len() as u64).sum();
    let bytes = counts.len() as u64 * MODEL_BYTES + 4 * voxels + tail_bytes;
    // Its chunk sizes are signed 32-bit numbers.
    within("voxels in a .vox file", voxels.into(), 500_000_000, SMALLER)?;
    within("bytes in a .vox file", bytes.into(), i32::MAX as u128, SMALLER)?;

    sink.write_all(&[&b"VOX "[..], &ints([150]), b"MAIN", &ints([0, bytes as i32])].concat())?;
    for (model, &count) in &counts {
        let (part, count) = (model.part(region), count as i32);
        sink.write_all(&chunk(b"SIZE", &[&ints(model.size(region).as_ivec3().to_array())]))?;
        sink.write_all(&[&b"XYZI"[..], &ints([4 + 4 * count, 0, count])].concat())?;
        write_cells(source.read(part)?, part, iso, &indices, sink)?;
    }
    tail().try_for_each(|bytes| sink.write_all(&bytes))?;
    sink.flush()?;
    let is_beyond = i64::from(span) > 2 * REACH;
    Ok(is_beyond.then_some(ExportWarning::BeyondMagicaVoxel(span)).into_iter().collect())
}

/// A model's place in the grid of models. It is on the file's axes: Z is up, and Y runs against the map's Z.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Model([u32; 3]);

impl Model {
    fn meeting(region: Region, part: Region) -> impl Iterator<Item = Self> {
        let first = offset(region, part.first());
        let [a, b] = [first, first + part.shape() - 1]
            .map(|at| (UVec3::new(at.x, region.shape().z - 1 - at.z, at.y) / SIDE).as_ivec3());
        let models = GridBox::from_corners(a.min(b), a.max(b) + IVec3::ONE).positions();
        models.map(|at| Self(at.to_vec().as_uvec3().to_array()))
    }

    fn corner(self) -> UVec3 {
        UVec3::from(self.0) * SIDE
    }

    fn size(self, region: Region) -> UVec3 {
        (region.shape().xzy() - self.corner()).min(UVec3::splat(SIDE))
    }

    /// Its samples.
    fn part(self, region: Region) -> Region {
        let (corner, size) = (self.corner().xzy(), self.size(region).xzy());
        let first = corner.with_z(region.shape().z - corner.z - size.z);
        let [min, last] = [first, first + size - 1].map(|at| region.grid_pos(at.into()).to_vec());
        region.clipped(GridBox::from_corners(min, last + 1)).expect("a model has samples")
    }
}

/// What to add to the models' places, and the scene's longest side. The box stands on the middle of the
/// editor's floor, unless it must move for its models to be within reach.
fn placing(region: Region, models: impl Iterator<Item = Model>) -> (I64Vec3, u32) {
    let (low, high) = models.fold((UVec3::MAX, UVec3::ZERO), |(low, high), model| {
        (low.min(model.corner()), high.max(model.corner() + model.size(region)))
    });
    let usual = -(region.shape().xzy() / 2).with_z(0).as_i64vec3();
    let (least, most) = (-REACH - low.as_i64vec3(), REACH - high.as_i64vec3());
    let shift = I64Vec3::select(least.cmple(most), usual.max(least).min(most), (least + most) / 2);
    (shift, (high - low).max_element())
}

fn write_cells(
    map: &DenseMap,
    part: Region,
    iso: Iso,
    indices: &[u8],
    sink: &mut Sink,
) -> io::Result<()> {
    let mut cells = Vec::new();
    for ([x, up], row) in rows(map, part) {
        cells.clear();
        let filled = row.iter().rev().enumerate().filter(|(_, word)| word.density() >= iso.level());
        for (y, word) in filled {
            cells.push([x as u8, y as u8, up as u8, indices[usize::from(word.material().id())]]);
        }
        sink.write_all(cells.as_flattened())?;
    }
    Ok(())
}

/// The index of each material id, and the colours of the indices from 1.
fn palette(
    used: &BTreeSet<Material>,
    materials: &Materials,
) -> Result<(Vec<u8>, Vec<[u8; 3]>), ExportError> {
    let (mut indices, mut colors) = (vec![0; usize::from(Material::MAX.id()) + 1], Vec::new());
    let mut index_of = BTreeMap::new();
    for &id in used {
        let color = color_of(materials, id);
        // While there is room each material keeps an index of its own, by which an editor can select it.
        let key = (color, (used.len() <= COLORS).then_some(id));
        indices[usize::from(id.id())] = *index_of.entry(key).or_insert_with(|| {
            colors.push(color);
            colors.len() as u8
        });
    }
    let cure = "give several materials one colour in [materials], or write .schem, .glb or .npy";
    within("colours in a .vox file", colors.len() as u128, COLORS as u128, cure)?;
    Ok((indices, colors))
}

/// The chunks of a root transform, a group, and a transform with a shape for each model.
fn scene(
    centres: impl ExactSizeIterator<Item = I64Vec3> + Clone,
) -> impl Iterator<Item = Vec<u8>> + Clone {
    let count = centres.len() as i32;
    let root = chunk(b"nTRN", &[&ints([0, 0, 1, -1, -1, 1, 0])]);
    let group = chunk(b"nGRP", &[&ints([1, 0, count]), &ints((0..count).map(|i| 2 + 2 * i))]);
    let models = (0..).zip(centres).flat_map(|(model, centre)| {
        let (id, at) = (2 + 2 * model, format!("{} {} {}", centre.x, centre.y, centre.z));
        let head = ints([id, 0, id + 1, -1, 0, 1, 1, 2]);
        [
            chunk(b"nTRN", &[&head, b"_t", &ints([at.len() as i32]), at.as_bytes()]),
            chunk(b"nSHP", &[&ints([id + 1, 0, 1, model, 0])]),
        ]
    });
    [root, group].into_iter().chain(models).chain([chunk(b"LAYR", &[&ints([0, 0, -1])])])
}

fn chunk(id: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&id[..], &ints([content.len() as i32, 0]), &content].concat()
}

fn ints(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(i32::to_le_bytes).collect()
}
