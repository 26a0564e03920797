//! Opening a world, and looking into a pack.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    Pack, Version, World, WorldFile,
    file_source::Memory,
    struct_pack::{PackError, Realm},
};

use crate::{
    arrays::Arrays,
    border,
    fault::{Result, bad},
};

/// Its arrays are the files, and then the world file's text.
#[derive(Deserialize)]
pub(crate) struct Open {
    path: String,
    files: Vec<String>,
    /// In decimal, since JSON's numbers have only 53 bits.
    seed: Option<String>,
}

impl Open {
    pub(crate) fn load(self, arrays: &mut Arrays) -> Result<World> {
        let paths = self.files.iter().chain([&self.path]);
        let files: Memory = paths.map(|path| (path, arrays.take())).collect();
        let mut file = WorldFile::open_from(files, &self.path)?;
        if let Some(seed) = self.seed {
            let cure =
                |_| bad(format!("the seed is {seed}; use a whole number from 0 to 2^64 - 1"));
            file = file.with_seed(seed.parse().map_err(cure)?);
        }
        let tell = |done, total| border::progress(done as f64, total as f64);
        Ok(file.builder_with_progress(tell)?.build()?)
    }
}

/// The structures of an archive, as a world file of the latest version would read them.
pub(crate) fn inspect_pack(archive: Vec<u8>) -> Result {
    let mut pack = Pack::from_archive(archive)?.with_reading(Version::V3.pack_reading())?;
    let (mut structures, mut unusable) = (Vec::new(), Vec::<Value>::new());
    for id in Vec::from_iter(pack.structure_ids().map(String::from)) {
        match pack.structure(&id) {
            Ok(structure) => {
                let realm = match structure.start().realm() {
                    Realm::Underground => "underground",
                    Realm::Sky => "sky",
                    _ => "surface",
                };
                let (pieces, biomes) = (structure.piece_names(), structure.biomes());
                structures
                    .push(json!({ "id": id, "realm": realm, "pieces": pieces, "biomes": biomes }));
            }
            // A limit may count the earlier structures too, and those are still of use.
            Err(error @ (PackError::Unusable { .. } | PackError::TooLarge { .. })) => {
                unusable.push(json!({ "id": id, "message": error.to_string() }));
            }
            Err(error) => return Err(error.into()),
        }
    }
    Ok(json!({ "structures": structures, "unusable": unusable }))
}
