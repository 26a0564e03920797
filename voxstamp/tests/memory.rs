//! Memory over a long time. The tests have a process to themselves, and take turns, so that nothing else
//! is measured.

use std::{
    collections::HashMap,
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
};

use voxstamp::{
    Region, WorldFile,
    stream::{Streamer, View},
};

const MIB: usize = 1 << 20;

fn turn() -> MutexGuard<'static, ()> {
    static TURN: LazyLock<Mutex<()>> = LazyLock::new(|| {
        // Each thread has buffers, so there are few.
        rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
        Mutex::new(())
    });
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn memory() -> usize {
    memory_stats::memory_stats().unwrap().physical_mem
}

#[test]
fn memory_stays_level_over_many_different_worlds() {
    let _turn = turn();
    // With so high an id, each world's order of materials takes a quarter of a MiB.
    let use_world = |id: u32| {
        let text = format!(
            "version = 2
            terrain.kind = 'flat'
            materials.leaves.id = {id}
            structures.oak = {{ generator = 'broadleaf', variants = 1, height = 6 }}
            layers = [{{ name = 'woods', kind = 'grid', cell = 8, entries = [{{ structure = 'oak' }}] }}]"
        );
        let world = WorldFile::from_text(&text, ".").builder().unwrap().build().unwrap();
        let chunk = world.generate(Region::full([0; 3], [16; 3]).unwrap()).unwrap();
        assert!(chunk.words().iter().any(|word| u32::from(word.material().id()) == id));
    };
    (32_000..32_010).for_each(use_world);
    let before = memory();
    (32_010..32_110).for_each(use_world);
    assert!(memory() < before + 12 * MIB, "{} bytes, from {before}", memory());
}

#[test]
fn memory_stays_level_over_a_long_flight() {
    let _turn = turn();
    // The cache of layouts fills slowly, so it is held small.
    let file = WorldFile::from_text(include_str!("fixtures/countryside.toml"), ".");
    let world = file.builder().unwrap().with_layout_cache(MIB).build().unwrap();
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
            let now = memory();
            assert!(
                now < *filled.get_or_insert(now) + 16 * MIB,
                "{now} bytes after {loads} loads, from {filled:?}"
            );
        }
    }
}
