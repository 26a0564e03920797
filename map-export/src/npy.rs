//! NumPy format 1.0: `<u4` words in C order, with the shape (x, y, z).

use std::{
    cmp::Ordering,
    io::{self, BufWriter, Write},
    num::NonZeroU32,
};

use glam::{IVec3, UVec3};
use map_format::{DenseMap, GridBox, Region, Word};
use struct_model::Stamp;

use crate::{
    ExportError,
    error::{SMALLER, within},
};

/// The most voxels in one `.npy` file: 256 GiB.
pub const MAX_NPY_VOXELS: u128 = 1 << 36;
/// The voxels that [`write_npy_in_parts`] holds, unless one slab of chunks is more.
const PART: u128 = 1 << 24;
/// Above this it cuts through chunks, and repeats some planning to stay within memory.
const LARGEST_PART: u128 = 1 << 28;

/// Writes a map as a NumPy array.
pub fn write_npy(map: &DenseMap, mut writer: impl Write) -> Result<(), ExportError> {
    header(map.region().shape(), &mut writer)?;
    words(map.words(), &mut writer)?;
    Ok(writer.flush()?)
}

/// Writes a region as a NumPy array without holding all of it. `fill` must set every word of each part.
///
/// A part is one slab of chunks that are `chunk` samples wide, or 64 MiB of thin slabs.
#[doc(hidden)]
pub fn write_npy_in_parts<E: From<ExportError>>(
    region: Region,
    chunk: NonZeroU32,
    mut writer: impl Write,
    mut fill: impl FnMut(&mut DenseMap) -> Result<(), E>,
) -> Result<(), E> {
    header(region.shape(), &mut writer)?;
    let mut storage = Vec::new();
    for part in parts(region, chunk.get(), PART, LARGEST_PART) {
        let mut map = DenseMap::recycled(part, storage).map_err(ExportError::Map)?;
        fill(&mut map)?;
        words(map.words(), &mut writer).map_err(ExportError::Write)?;
        storage = map.into_words();
    }
    Ok(writer.flush().map_err(ExportError::Write)?)
}

/// Writes a stamp as a NumPy array, with every chance voxel present. Forced voxels have the flag, and
/// skipped positions are air without it.
pub fn write_stamp_npy(stamp: &Stamp, writer: impl Write) -> Result<(), ExportError> {
    let (mut writer, size) = (BufWriter::new(writer), stamp.size());
    header(size, &mut writer)?;
    let (mut voxels, mut row) = (stamp.voxels().peekable(), vec![Word::AIR; size.z as usize]);
    for line in GridBox::from_corners([0; 3], size.as_ivec3().with_z(1)).positions() {
        row.fill(Word::AIR);
        while let Some((at, voxel)) = voxels.next_if(|(at, _)| at.with_z(0) == line.to_vec()) {
            row[at.z as usize] = voxel.word();
        }
        words(&row, &mut writer)?;
    }
    Ok(writer.flush()?)
}

fn header(shape: UVec3, writer: &mut impl Write) -> Result<(), ExportError> {
    let voxels = shape.to_array().map(u128::from).iter().product();
    within("voxels in an .npy file", voxels, MAX_NPY_VOXELS, SMALLER)?;
    let UVec3 { x, y, z } = shape;
    let text = format!("{{'descr': '<u4', 'fortran_order': False, 'shape': ({x}, {y}, {z}), }}");
    // Padded so that the data starts at byte 128.
    writer.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    Ok(writer.write_all(format!("{text:117}\n").as_bytes())?)
}

fn words(words: &[Word], writer: &mut impl Write) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return writer.write_all(bytemuck::cast_slice(words));
    }
    writer.write_all(&words.iter().flat_map(|word| word.bits().to_le_bytes()).collect::<Vec<_>>())
}

/// Parts whose words follow each other in C order. Cuts fall on multiples of `chunk` samples if that
/// keeps a part within `largest` voxels.
fn parts(region: Region, chunk: u32, usual: u128, largest: u128) -> impl Iterator<Item = Region> {
    let shape = region.shape().to_array().map(u128::from);
    let inner = |axis: usize| shape[axis + 1..].iter().product::<u128>();
    let axis = (0..2).find(|&axis| inner(axis) <= largest).unwrap_or(2);
    let slab = inner(axis) * u128::from(chunk);
    let samples = match slab <= largest {
        true => (usual / slab).max(1) * u128::from(chunk),
        false => largest / inner(axis),
    };
    let cuts = move |along: usize| {
        let (min, end) =
            (region.first().to_array()[along], region.bounds().end().to_array()[along]);
        let (min, end) = (i64::from(min), i64::from(end));
        let (start, width) = match along.cmp(&axis) {
            Ordering::Less => (0, region.lod().step().into()),
            Ordering::Equal => (0, (samples as i64) << region.lod().level()),
            Ordering::Greater => (min, end - min),
        };
        let at = move |i: i64| (start + i * width).clamp(min, end) as i32;
        let indices = (min - start).div_euclid(width)..=(end - 1 - start).div_euclid(width);
        indices.map(move |i| (at(i), at(i + 1)))
    };
    let boxes =
        cuts(0).flat_map(move |x| cuts(1).flat_map(move |y| cuts(2).map(move |z| [x, y, z])));
    boxes.filter_map(move |sides| {
        let (min, end) = (IVec3::from(sides.map(|s| s.0)), IVec3::from(sides.map(|s| s.1)));
        region.clipped(GridBox::from_corners(min, end))
    })
}

#[cfg(test)]
mod tests {
    use map_format::Lod;

    use super::*;

    #[test]
    fn parts_follow_each_other_in_c_order_and_stay_within_their_limit() {
        for level in 0..3 {
            let bounds = GridBox::new([-21, -9, -13], [50, 23, 31]).unwrap();
            let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
            for largest in [1, 5, 40, 800, 3000, 1 << 20] {
                let parts: Vec<_> = parts(region, 4, largest / 2, largest).collect();
                assert!(parts.iter().all(|part| part.voxels() <= largest));
                assert!(parts.iter().flat_map(|part| part.positions()).eq(region.positions()));
            }
        }
    }
}
