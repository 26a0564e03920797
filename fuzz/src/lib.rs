//! What the targets for structure files share.

use voxstamp::{
    Version,
    struct_model::{
        Orientation,
        import::{ImportOptions, Model, Overwrite},
    },
};

/// Any bytes must give stamps or an error.
pub fn import(bytes: &[u8]) {
    let Ok(model) = Model::read(bytes) else { return };
    let whole = ImportOptions::new().with_trim(false).with_overwrite(Overwrite::All);
    for options in [ImportOptions::new(), whole, Version::V2.import_options()] {
        for stamp in model.stamps(&options).unwrap_or_default() {
            assert!(stamp.voxels().all(|(at, _)| at.as_uvec3().cmplt(stamp.size()).all()));
            // Turned, tilted and mirrored: any state must give another or an error.
            for turn in [1, 4, 24].into_iter().filter_map(Orientation::from_index) {
                _ = stamp.turned_materials(turn);
            }
        }
    }
}
