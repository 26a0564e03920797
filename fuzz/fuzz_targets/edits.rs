//! Edits from a network. Any bytes must give an error that changes nothing, or edits that read back.

#![no_main]

use std::{collections::HashMap, sync::LazyLock};

use voxstamp::{
    Flat, Word, World,
    chunk_hash::ChunkSize,
    stream::{Edits, Streamer, View},
};

static WORLD: LazyLock<World> =
    LazyLock::new(|| World::builder(1).with_flat_terrain(Flat::builder()).build().unwrap());

fn streamer() -> Streamer {
    Streamer::new(&WORLD, View::new([0; 3]).with_chunk_size(ChunkSize::new(8).unwrap())).unwrap()
}

/// The bytes up to the chunk's position, which a fuzzer would hardly guess.
static HEAD: LazyLock<Vec<u8>> =
    LazyLock::new(|| streamer().draft([([0; 3], Word::AIR)]).unwrap()[0].to_bytes()[..7].to_vec());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for bytes in [bytes, &[&HEAD, bytes].concat()] {
        let Ok(edits) = Edits::from_bytes(bytes) else { continue };
        assert_eq!(Edits::from_bytes(&edits.to_bytes()).as_ref(), Ok(&edits));
        let (mut streamer, mut store) = (streamer(), HashMap::new());
        let is_applied = streamer.apply(&edits).is_ok();
        streamer.save(&mut store).unwrap();
        assert_eq!(store.len(), usize::from(is_applied));
        for chunk in store.values() {
            assert!(chunk.map().iter().filter(|(_, word)| word.flag()).eq(edits.voxels()));
        }
    }
});
