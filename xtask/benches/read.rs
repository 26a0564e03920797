//! Random reads of the same voxels through the table, one flat array and a `HashMap` of chunks.

use std::{collections::HashMap, hint::black_box};

use chunk_hash::{Chunk, ChunkSize, ChunkTable};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use map_format::{ChunkPos, GridBox, GridPos, Hash, Lod, Region, Word, below};

/// Enough that the voxels read do not stay in a core's own cache.
const READS: u32 = 1 << 18;

fn words(region: Region) -> Vec<Word> {
    let word = |at: GridPos| Word::from_bits(Hash::new(0).with_vec(at.to_vec()).draw(0) >> 1);
    region.positions().map(word).collect()
}

fn sum(positions: &[GridPos], read: impl Fn(GridPos) -> Option<Word>) -> u32 {
    let bits = black_box(positions).iter().map(|&at| read(at).map_or(0, Word::bits));
    bits.fold(0, u32::wrapping_add)
}

fn read(c: &mut Criterion) {
    for radius in [1, 4] {
        let size = ChunkSize::DEFAULT;
        let (min, side) = (-32 * radius, 32 * (2 * radius as u32 + 1));
        let flat = words(Region::full([min; 3], [side; 3]).unwrap());
        let mut table = ChunkTable::new(size, [radius as u32; 3]).unwrap();
        let mut hashed = HashMap::new();
        for pos in GridBox::from_corners([-radius; 3], [radius + 1; 3]).positions() {
            let pos = ChunkPos::from(pos.to_vec());
            let words = words(size.region(pos, Lod::FULL).unwrap());
            hashed.insert(pos, words.clone());
            let _ = table.insert(Chunk::from_words(size, pos, Lod::FULL, words).unwrap()).unwrap();
        }
        let draw = |i, axis| min + below(Hash::new(1).with(i).draw(axis), side) as i32;
        let positions: Vec<_> =
            (0..READS).map(|i| GridPos::new(draw(i, 0), draw(i, 1), draw(i, 2))).collect();

        let from_table = |at| table.get(at);
        let from_flat = |at: GridPos| {
            let [x, y, z] = at.to_array().map(|c| (c - min) as u32);
            (x < side && y < side && z < side).then(|| flat[((x * side + y) * side + z) as usize])
        };
        let from_hashed = |at: GridPos| {
            let words = hashed.get(&size.chunk_of(at))?;
            Some(words[((at.x & 31) << 10 | (at.y & 31) << 5 | at.z & 31) as usize])
        };
        assert_eq!(sum(&positions, from_table), sum(&positions, from_flat));
        assert_eq!(sum(&positions, from_hashed), sum(&positions, from_flat));

        let mut group = c.benchmark_group(format!("read/radius-{radius}"));
        group.throughput(Throughput::Elements(READS.into()));
        group.bench_function("flat", |b| b.iter(|| sum(&positions, from_flat)));
        group.bench_function("table", |b| b.iter(|| sum(&positions, from_table)));
        group.bench_function("hash-map", |b| b.iter(|| sum(&positions, from_hashed)));
        group.finish();
    }
}

criterion_group!(benches, read);
criterion_main!(benches);
