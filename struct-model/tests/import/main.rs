//! The importers, on files that the tests write.

mod colors;
mod damage;
mod data;
mod files;
mod litematic;
mod minecraft;
mod mts;
mod options;
mod related;
mod states;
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

/// Every option that keeps more of a file.
fn everything() -> ImportOptions {
    let options = ImportOptions::new().with_states(true).with_namespace(true).with_imap(true);
    options.with_block_data(true).with_final_states(true).with_outer_air(true)
}
