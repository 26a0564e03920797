//! Memory over a long flight. It has a process to itself, so that no other test is measured.

use std::collections::HashMap;

use voxstamp::{
    WorldFile,
    stream::{Streamer, View},
};

const MIB: usize = 1 << 20;

#[test]
fn memory_stays_level_over_a_long_flight() {
    // Each thread has buffers, and the cache of layouts fills slowly, so both are held small.
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let world = WorldFile::showcase().builder().unwrap().with_layout_cache(MIB).build().unwrap();
    let view = View::new([3, 1, 3]).with_full_detail(2);
    fly(Streamer::new(&world, view).unwrap());
    #[cfg(feature = "gpu")]
    fly(Streamer::on_gpu(&world, view, &voxstamp::Gpu::new().unwrap()).unwrap());
}

fn fly(mut streamer: Streamer) {
    let (mut loads, mut x, mut filled) = (0, 0, None);
    // A thorough flight generates over 1 GiB of chunks.
    let (settled_in, end) = test_kit::effort((300, 900), (1000, 11_000));
    while loads < end {
        loads += streamer.update([x, 8, x / 3], 32, &mut HashMap::new()).unwrap().loaded().len();
        match streamer.is_settled() {
            true => x += 32,
            false => std::thread::sleep(std::time::Duration::from_micros(300)),
        }
        if loads > settled_in {
            let now = memory_stats::memory_stats().unwrap().physical_mem;
            assert!(
                now < *filled.get_or_insert(now) + 16 * MIB,
                "{now} bytes after {loads} loads, from {filled:?}"
            );
        }
    }
}
