//! What the targets for structure files share.

use voxstamp::struct_model::import::{ImportOptions, Model, Overwrite};

/// Any bytes must give stamps or an error.
pub fn import(bytes: &[u8]) {
    let Ok(model) = Model::read(bytes) else { return };
    let whole = ImportOptions::new().with_trim(false).with_overwrite(Overwrite::All);
    for options in [ImportOptions::new(), whole] {
        for stamp in model.stamps(&options).unwrap_or_default() {
            assert!(stamp.voxels().all(|(at, _)| at.as_uvec3().cmplt(stamp.size()).all()));
        }
    }
}
