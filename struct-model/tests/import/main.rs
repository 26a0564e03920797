//! The importers, on files that the tests write.

mod damage;
mod files;
mod minecraft;
mod mts;
mod options;
mod vox;

use struct_model::{
    Stamp, Voxel,
    import::{ImportError, ImportOptions, Limit, Model},
};

fn stamp_with(bytes: &[u8], options: &ImportOptions) -> Stamp {
    let mut stamps = Model::read(bytes).unwrap().stamps(options).unwrap();
    assert_eq!(stamps.len(), 1);
    stamps.remove(0)
}

fn stamp(bytes: &[u8]) -> Stamp {
    stamp_with(bytes, &ImportOptions::new())
}

/// Each voxel's position and material name, in index order.
fn named(stamp: &Stamp) -> Vec<([i32; 3], &str)> {
    let name = |voxel: Voxel| stamp.materials().get(voxel.word().material()).unwrap().name();
    stamp.voxels().map(|(at, voxel)| (at.to_array(), name(voxel))).collect()
}

fn table(stamp: &Stamp) -> Vec<&str> {
    stamp.materials().iter().skip(1).map(|row| row.name()).collect()
}

fn error(bytes: &[u8]) -> ImportError {
    Model::read(bytes).and_then(|model| model.stamps(&ImportOptions::new())).unwrap_err()
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let message = error(bytes).to_string();
    assert!(message.contains(words), "`{message}` lacks `{words}`");
}

#[track_caller]
fn assert_over(bytes: &[u8], limit: Limit) {
    assert_refused(bytes, &ImportError::TooLarge(limit).to_string());
}
