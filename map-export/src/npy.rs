//! NumPy format 1.0: `<u4` words in C order, with the shape (x, y, z).

use std::io::{self, BufWriter, Write};

use glam::UVec3;
use map_format::{DenseMap, GridBox, Word};
use struct_model::Stamp;

use crate::{
    ExportError,
    error::{SMALLER, within},
    sink::Sink,
    source::{Source, offset, rows},
};

/// The most voxels in one `.npy` file: 256 GiB.
pub const MAX_NPY_VOXELS: u128 = 1 << 36;
const HEADER_BYTES: u64 = 128;

/// Writes a map as a NumPy array.
pub fn write_npy(map: &DenseMap, mut writer: impl Write) -> Result<(), ExportError> {
    header(map.region().shape(), &mut writer)?;
    words(map.words(), &mut writer)?;
    Ok(writer.flush()?)
}

/// Like [`write_npy`], a part at a time. A sink that can seek gets whole chunks, which is quicker.
pub fn npy(source: &mut Source, sink: &mut Sink) -> Result<(), ExportError> {
    let region = source.region();
    header(region.shape(), sink)?;
    let parts: Box<dyn Iterator<Item = _>> = match sink.can_seek() {
        true => Box::new(source.slabs()),
        false => Box::new(source.in_order([0, 1, 2])),
    };
    let [_, height, length] = region.shape().to_array().map(u64::from);
    source.sweep(parts, |part, source| {
        let corner = offset(region, part.first());
        for ([x, y], row) in rows(source.read(part)?, part) {
            let line = u64::from(corner.x + x) * height + u64::from(corner.y + y);
            sink.move_to(HEADER_BYTES + 4 * (line * length + u64::from(corner.z)))?;
            words(row, sink)?;
        }
        Ok(())
    })?;
    Ok(sink.flush()?)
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
    // Padded so that the data starts at `HEADER_BYTES`.
    writer.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    Ok(writer.write_all(format!("{text:117}\n").as_bytes())?)
}

fn words(words: &[Word], writer: &mut impl Write) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return writer.write_all(bytemuck::cast_slice(words));
    }
    writer.write_all(&words.iter().flat_map(|word| word.bits().to_le_bytes()).collect::<Vec<_>>())
}
