//! Memory over a long flight. It has a process to itself, so that no other test is measured.

use std::collections::HashMap;

use voxstamp::{
    World,
    stream::{Streamer, View},
};

const MIB: usize = 1 << 20;

#[test]
fn memory_stays_level_over_ten_thousand_loads() {
    let (world, view) = (World::showcase().unwrap(), View::new([3, 1, 3]).with_full_detail(2));
    fly(Streamer::new(&world, view).unwrap());
    #[cfg(feature = "gpu")]
    fly(Streamer::on_gpu(&world, view, &voxstamp::Gpu::new().unwrap()).unwrap());
}

fn fly(mut streamer: Streamer) {
    let (mut loads, mut x, mut filled) = (0, 0, None);
    while loads < 11_000 {
        loads += streamer.update([x, 8, x / 3], 32, &mut HashMap::new()).unwrap().loaded().len();
        match streamer.is_settled() {
            true => x += 32,
            false => std::thread::sleep(std::time::Duration::from_micros(300)),
        }
        if loads > 1000 {
            let now = memory_stats::memory_stats().unwrap().physical_mem;
            // The flight generates over 1 GiB of chunks.
            assert!(
                now < *filled.get_or_insert(now) + 16 * MIB,
                "{now} bytes after {loads} loads, from {filled:?}"
            );
        }
    }
}
