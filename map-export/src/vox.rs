//! MagicaVoxel `.vox`, version 150 with a scene graph.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Write,
};

use glam::UVec3;
use map_format::{DenseMap, GridBox, Iso, MapPos, Material, Materials};

use crate::{
    ExportError,
    color::color_of,
    error::{SMALLER, within},
};

/// The longest side of a model.
const SIDE: u32 = 256;
const COLORS: usize = 255;

/// Writes the solid and liquid voxels of a map as a MagicaVoxel scene, in models of at most 256³.
/// It holds 255 colours. Where there are more materials than that, those of one colour share its index.
pub fn write_vox(
    map: &DenseMap,
    materials: &Materials,
    iso: Iso,
    mut writer: impl Write,
) -> Result<(), ExportError> {
    let (mut used, mut voxels, mut last) = (BTreeSet::new(), 0, None);
    for word in map.words().iter().filter(|word| word.density() >= iso.level()) {
        voxels += 1;
        if last.replace(word.material()) != last {
            used.insert(word.material());
        }
    }
    let (indices, colors) = palette(&used, materials)?;
    // Its chunk sizes are signed 32-bit numbers.
    within("voxels in a .vox file", voxels, 500_000_000, SMALLER)?;

    // The file has Z up, and its Y runs against the map's Z.
    let region = map.region();
    let whole = UVec3::new(region.shape().x, region.shape().z, region.shape().y);
    let (mut body, mut centres) = (Vec::new(), Vec::new());
    let models = GridBox::from_corners([0; 3], whole.map(|side| side.div_ceil(SIDE)).as_ivec3());
    for corner in models.positions().map(|at| at.to_vec().as_uvec3() * SIDE) {
        let size = (whole - corner).min(UVec3::splat(SIDE));
        let mut cells = Vec::new();
        for at in
            GridBox::from_corners([0; 3], [size.x, size.z, size.y].map(|n| n as i32)).positions()
        {
            let [x, z, y] = at.to_array().map(|c| c as u32);
            let at = MapPos::new(corner.x + x, corner.z + z, whole.y - 1 - corner.y - y);
            let word = map.words()[region.index(at)];
            if word.density() >= iso.level() {
                cells.extend([
                    x as u8,
                    y as u8,
                    z as u8,
                    indices[usize::from(word.material().id())],
                ]);
            }
        }
        // A scene needs a model, even if it is empty.
        if !cells.is_empty() || (voxels == 0 && centres.is_empty()) {
            chunk(&mut body, b"SIZE", &[&ints(size.as_ivec3().to_array())]);
            chunk(&mut body, b"XYZI", &[&ints([cells.len() as i32 / 4]), &cells]);
            centres.push((corner + size / 2).as_ivec3() - (whole / 2).with_z(0).as_ivec3());
        }
    }
    scene(&mut body, &centres);
    let colors = colors.into_iter().chain(std::iter::repeat([0; 3]));
    let palette: Vec<_> = colors.take(256).flat_map(|[r, g, b]| [r, g, b, 255]).collect();
    chunk(&mut body, b"RGBA", &[&palette]);

    for part in [&b"VOX "[..], &ints([150]), b"MAIN", &ints([0, body.len() as i32]), &body] {
        writer.write_all(part)?;
    }
    Ok(writer.flush()?)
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

/// A root transform, a group, and a transform with a shape for each model.
fn scene(body: &mut Vec<u8>, centres: &[glam::IVec3]) {
    let count = centres.len() as i32;
    chunk(body, b"nTRN", &[&ints([0, 0, 1, -1, -1, 1, 0])]);
    chunk(body, b"nGRP", &[&ints([1, 0, count]), &ints((0..count).map(|model| 2 + 2 * model))]);
    for (model, centre) in (0..).zip(centres) {
        let (id, at) = (2 + 2 * model, format!("{} {} {}", centre.x, centre.y, centre.z));
        let head = ints([id, 0, id + 1, -1, 0, 1, 1, 2]);
        chunk(body, b"nTRN", &[&head, b"_t", &ints([at.len() as i32]), at.as_bytes()]);
        chunk(body, b"nSHP", &[&ints([id + 1, 0, 1, model, 0])]);
    }
    chunk(body, b"LAYR", &[&ints([0, 0, -1])]);
}

fn chunk(body: &mut Vec<u8>, id: &[u8; 4], parts: &[&[u8]]) {
    body.extend(id);
    body.extend(ints([parts.iter().map(|part| part.len() as i32).sum(), 0]));
    parts.iter().for_each(|part| body.extend(*part));
}

fn ints(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(i32::to_le_bytes).collect()
}
