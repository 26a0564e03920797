use chunk_hash::{
    ChunkError,
    gpu::{self, ChunkEntry, ChunkHeader},
};
use map_format::Lod;

use crate::new_table;

#[test]
fn only_an_absent_entry_is_all_zeros() {
    let bytes = |entry: ChunkEntry| {
        let mut buffer = encase::StorageBuffer::new(Vec::<u8>::new());
        buffer.write(&entry).unwrap();
        buffer.into_inner()
    };
    assert_eq!(bytes(ChunkEntry::ABSENT), [0; 16]);
    assert_ne!(bytes(ChunkEntry::new([0; 3].into(), Lod::FULL)), [0; 16]);
}

#[test]
fn the_header_sizes_the_buffers() {
    let header = ChunkHeader::new(&new_table(32, [2, 1, 0])).unwrap();
    assert_eq!((header.directory_bytes(), header.words_bytes()), (15 * 16, 15 * 32768 * 4));
    assert_eq!(ChunkHeader::new(&new_table(256, [3; 3])), Err(ChunkError::TooManyWords(343 << 24)));
}

#[test]
fn the_source_has_current_declarations_and_the_chosen_group() {
    let source = gpu::source(2);
    assert!(source.contains(&gpu::declarations()));
    assert_eq!((source.matches("@group(").count(), source.matches("@group(2)").count()), (3, 3));
}
