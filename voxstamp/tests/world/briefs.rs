//! The GPU's streamer in worlds that need the CPU's workers to survey them.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, ThreadId},
};

use voxstamp::{
    Column, Flat, Gpu, GridBox, GridPos, Materials, Terrain, WgslTerrain, Word, World, WorldFile,
    chunk_hash::ChunkSize,
    stream::{Streamer, Update, View},
    wgpu,
};

use crate::{
    kit::{CASES, assert_same, gpu, load_case, placed},
    lookup::assert_gpu_reads_the_table,
    streaming::{Saved, settle, view},
};

const VILLAGES: &str = "version = 2\nseed = 11
    structures = { village = { generator = 'village' }, oak = { generator = 'broadleaf', variants = 2 } }
    layers = [
      { name = 'villages', kind = 'grid', cell = 256, entries = [{ structure = 'village' }] },
      { name = 'woods', kind = 'grid', cell = 14, avoid = ['villages'], entries = [{ structure = 'oak' }] },
    ]";

/// The anchor of a village.
fn square(world: &World) -> GridPos {
    world.locate("village", [0; 3], 4096).unwrap().unwrap().anchor()
}

/// Checks the held chunks, and counts those that structures have changed.
fn assert_fresh(streamer: &Streamer, world: &World) -> usize {
    let check = |chunk: &voxstamp::chunk_hash::Chunk| {
        assert_same(chunk.map(), &world.generate(chunk.map().region()).unwrap());
        placed(world, chunk.map())
    };
    streamer.table().chunks().map(check).sum()
}

#[test]
fn a_village_is_generated_on_the_gpu_with_its_markers_and_only_near_chunks_come_back() {
    let (world, size) = (load_case(VILLAGES), ChunkSize::new(16).unwrap());
    let (viewer, view) = (square(&world), View::new([3, 2, 3]).with_chunk_size(size));
    let view = view.with_full_detail(2).with_readback(1);
    let fill = |start: fn(&World, View, &Gpu) -> Result<Streamer, voxstamp::Error>| {
        // Other tests upload through the shared `Gpu`, and this one has a count of its own.
        let gpu = Gpu::from_device(gpu().device(), gpu().queue()).unwrap();
        let (mut streamer, before) = (start(&world, view, &gpu).unwrap(), gpu.uploaded_bytes());
        let updates = settle(&mut streamer, viewer, &mut Saved::new());
        assert!(assert_fresh(&streamer, &world) > 5 && streamer.table().chunks().count() == 27);
        let loaded = updates.iter().flat_map(Update::loaded);
        for loaded in loaded.clone() {
            let area = size.region(loaded.pos(), voxstamp::Lod::FULL).unwrap().bounds();
            assert!(loaded.markers() == world.markers(area).unwrap());
        }
        assert!(loaded.flat_map(|loaded| loaded.markers()).count() > 3);
        gpu.uploaded_bytes() - before
    };
    let (briefs, chunks) = (fill(Streamer::on_gpu), fill(Streamer::uploading));
    assert!(2 * briefs < chunks, "{briefs} bytes against {chunks}");
}

/// Flat land that notes who asks it, and that can be made to wait or to panic.
#[derive(Clone)]
struct Watched {
    land: Arc<Flat>,
    askers: Arc<Mutex<Vec<ThreadId>>>,
    waits: Arc<AtomicBool>,
    panics: Arc<AtomicBool>,
}

impl Watched {
    fn new() -> Self {
        let (askers, waits, panics) = Default::default();
        Self { land: Arc::new(Flat::builder().build().unwrap()), askers, waits, panics }
    }

    fn world(&self) -> World {
        let builder = WorldFile::from_text(VILLAGES, CASES).builder().unwrap();
        builder.with_terrain(self.clone()).build().unwrap()
    }

    fn note(&self) {
        let (mut askers, asker) = (self.askers.lock().unwrap(), thread::current().id());
        if !askers.contains(&asker) {
            askers.push(asker);
        }
        drop(askers);
        while self.waits.load(Relaxed) && rayon::current_thread_index().is_some() {
            thread::sleep(std::time::Duration::from_millis(1));
        }
        assert!(!self.panics.swap(false, Relaxed), "the terrain fails once, as it was told");
    }
}

impl Terrain for Watched {
    fn word(&self, at: GridPos) -> Word {
        self.note();
        self.land.word(at)
    }

    fn column(&self, x: i32, z: i32) -> Column {
        self.note();
        self.land.column(x, z)
    }

    fn wgsl(&self) -> Option<WgslTerrain> {
        self.land.wgsl()
    }

    fn materials(&self) -> Materials {
        self.land.materials()
    }
}

#[test]
fn no_update_surveys_or_waits_for_a_survey_and_a_late_brief_fills_only_what_is_still_wanted() {
    let (terrain, saved) = (Watched::new(), &mut Saved::new());
    let start = square(&Watched::new().world());
    let (world, end) = (terrain.world(), start + voxstamp::IVec3::new(16, 0, 8));
    let mut streamer = Streamer::on_gpu(&world, view(), gpu()).unwrap();
    terrain.askers.lock().unwrap().clear();

    terrain.waits.store(true, Relaxed);
    let updates = [start, start, end].map(|viewer| streamer.update(viewer, 200, saved));
    terrain.waits.store(false, Relaxed);
    assert!(updates.into_iter().all(|update| update.unwrap().loaded().is_empty()));
    settle(&mut streamer, end, saved);
    let askers = terrain.askers.lock().unwrap().clone();
    assert!(!askers.is_empty() && !askers.contains(&thread::current().id()));
    assert!(assert_fresh(&streamer, &world) > 20);
    assert_gpu_reads_the_table(&streamer, end);
}

#[test]
fn a_survey_that_panics_is_run_again_even_for_chunks_on_the_gpu_alone() {
    let (terrain, saved) = (Watched::new(), &mut Saved::new());
    let world = terrain.world();
    let mut streamer = Streamer::on_gpu(&world, view().with_readback(0), gpu()).unwrap();
    let start = square(&world);
    settle(&mut streamer, start, saved);
    let (mut panics, end) = (0, start + voxstamp::IVec3::new(8, 0, 0));
    for _ in 0..4 {
        terrain.panics.store(true, Relaxed);
        let go = || settle(&mut streamer, end, saved);
        panics += usize::from(std::panic::catch_unwind(std::panic::AssertUnwindSafe(go)).is_err());
    }
    terrain.panics.store(false, Relaxed);
    settle(&mut streamer, end, saved);
    let (table, center) = (streamer.table(), view().chunk_size().chunk_of(end).to_vec());
    assert!(table.gpu_only_chunks().all(|(pos, lod)| lod == view().lod_at(pos.to_vec() - center)));
    assert!(panics > 0 && table.gpu_only_chunks().count() + 1 == table.slot_count());
    assert_eq!(assert_fresh(&streamer, &world), 1);
}

#[test]
fn rivers_stream_from_briefs_in_a_world_without_layers() {
    let world = load_case(include_str!("land/continent.toml")).without_structures();
    let (terrain, area) = (world.terrain().unwrap(), GridBox::from_corners([0; 3], [200, 1, 200]));
    let columns = area.positions().map(|at| (at, terrain.column(8 * at.x, 8 * at.z)));
    let wet = columns.filter(|(_, column)| column.water() > column.soil());
    let (at, river) = wet.max_by_key(|(_, column)| column.water()).unwrap();
    let mut streamer = Streamer::on_gpu(&world, view(), gpu()).unwrap();
    settle(&mut streamer, [8 * at.x, river.water(), 8 * at.z], &mut Saved::new());
    assert!(assert_fresh(&streamer, &world) == 0 && river.water() > 4, "{river:?}");
}

#[test]
fn what_the_device_cannot_hold_is_made_by_the_workers_and_uploaded() {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let instance = wgpu::Instance::new(descriptor);
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let required_limits =
        wgpu::Limits { max_storage_buffer_binding_size: 3 << 17, ..Default::default() };
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    let gpu = Gpu::from_device(&device, &queue).unwrap();
    // The first has too many structures in a chunk, and the second a stamp that is too large.
    for thing in ["file = 'models/dot.vox'", "generator = 'ancient-tree'"] {
        let cell = if thing.contains("dot") { 1 } else { 64 };
        let world = load_case(&format!(
            "version = 2\nterrain = {{ kind = 'flat' }}
            structures = {{ thing = {{ {thing} }}, village = {{ generator = 'village' }} }}
            layers = [
              {{ name = 'villages', kind = 'grid', cell = 256, entries = [{{ structure = 'village' }}] }},
              {{ name = 'things', kind = 'scatter', cell = {cell}, points = 1, entries = [{{ structure = 'thing' }}] }},
            ]"
        ));
        assert_eq!(world.gpu_pipeline(&gpu).is_ok(), cell == 1);
        let mut streamer = Streamer::on_gpu(&world, View::new([1, 0, 0]), &gpu).unwrap();
        let before = gpu.uploaded_bytes();
        settle(&mut streamer, [0; 3], &mut Saved::new());
        let whole_chunks = (gpu.uploaded_bytes() - before) / (4 * 32 * 32 * 32);
        assert!(assert_fresh(&streamer, &world) > 0 && whole_chunks == 3, "{whole_chunks}");
    }
}
