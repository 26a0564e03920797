//! World files. They can name the structure files of the version 1 fixtures.

#![no_main]

use voxstamp::{Region, WorldFile};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../voxstamp/tests/fixtures/version-1");
    // Paths stay in that folder.
    if text.contains(['/', '\\']) {
        return;
    }
    if let Ok(world) = WorldFile::from_text(text, folder).builder().and_then(|b| b.build()) {
        world.generate(Region::full([-2; 3], [4; 3]).unwrap()).unwrap();
    }
});
