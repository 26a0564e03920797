use std::{
    fmt::Debug,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
};

use chunk_hash::ChunkSize;
use map_format::{ChunkPos, DenseMap, Iso, Lod, MapPool, Materials, Region, Word};
use struct_ground::{Pad, Pads};
use struct_model::Level;
use struct_place::{Placement, Prefab};
use struct_plan::Grid;
use struct_prune::{Entry, Layer};

use super::{World, batch, block, generate, gpu, query, sorted};
use crate::{Faults, Gpu, GpuError, GpuPipeline, ResidentMap};

/// A kind of fault, and the error that it must give.
type Fault = (fn(&Faults, u32), GpuError);

const NO_MEMORY: Fault = (Faults::fail_allocation, GpuError::OutOfMemory);
const KILLED: Fault = (Faults::kill_command, GpuError::Unfinished);

/// It needs every kernel.
fn huts() -> World {
    let layer = Layer::new("hut", Grid::new(6)).with_entry(Entry::new("hut").with_sink(-2));
    World::new([(layer.with_spacing(1), block([3; 3]).with_foundation("brick", 4))])
}

fn chunk(x: i32) -> Region {
    Region::full([32 * x, 0, 0], [32, 8, 32]).unwrap()
}

/// Runs `attempt` with the fault at each place in turn, until it runs out of places.
fn each_place((set, _): &Fault, least: u32, mut attempt: impl FnMut(&Gpu, &dyn Fn())) {
    let is_past_the_end = |&nth: &u32| {
        let faults = Faults::default();
        attempt(&gpu(&faults), &|| set(&faults, nth));
        faults.is_pending()
    };
    let places = (1..).find(is_past_the_end).unwrap() - 1;
    assert!(places >= least, "the fault had only {places} places");
}

/// A request that meets a fault must fail with its error, and the next ones must be right.
fn survives<T: PartialEq + Debug>(
    fault: Fault,
    request: impl Fn(&mut GpuPipeline, &World, i32) -> Result<T, GpuError>,
) {
    let world = huts();
    let mut sound = world.pipeline(&gpu(&Faults::default())).unwrap();
    let expected = [0, 1].map(|x| request(&mut sound, &world, x).unwrap());
    assert_ne!(expected[0], expected[1]);
    each_place(&fault, 8, |gpu, arm| {
        let mut pipeline = world.pipeline(gpu).unwrap();
        if fault.1 == GpuError::Unfinished {
            // The buffers now hold a whole batch, which must not pass for the next one.
            request(&mut pipeline, &world, 1).unwrap();
        }
        arm();
        let first = request(&mut pipeline, &world, 0);
        if gpu.faults.is_pending() {
            return assert_eq!(first.as_ref(), Ok(&expected[0]));
        }
        assert_eq!(first.err().as_ref(), Some(&fault.1));
        for x in [1, 0] {
            assert_eq!(request(&mut pipeline, &world, x).as_ref(), Ok(&expected[x as usize]));
        }
    });
}

#[test]
fn generating_survives_each_fault() {
    for fault in [NO_MEMORY, KILLED] {
        survives(fault, |pipeline, _, x| {
            pipeline.set_timed(true);
            generate(pipeline, chunk(x))
        });
    }
}

#[test]
fn finding_survives_each_fault() {
    for fault in [NO_MEMORY, KILLED] {
        survives(fault, |pipeline, _, x| {
            pipeline.find(&query([64 * x, 0, 0], [64; 3])).map(sorted)
        });
    }
}

#[test]
fn a_batch_with_nothing_to_do_is_finished() {
    for world in [huts(), World::new([])] {
        let mut pipeline = world.pipeline(&gpu(&Faults::default())).unwrap();
        assert_eq!(pipeline.find(&query([0, 9000, 0], [8; 3])), Ok(Vec::new()));
    }
}

#[test]
fn placing_survives_each_fault() {
    for fault in [NO_MEMORY, KILLED] {
        survives(fault, |pipeline, world, x| {
            let mut maps = [DenseMap::new(chunk(0)).unwrap()];
            let hut = Placement::new(&world.prefabs[0], [5 + 9 * x, 2, 5]);
            // The pipeline was not built with this one, so its tables must grow and keep the hut's.
            let wall =
                Prefab::variants(&block([32, 8, 1]), &mut Materials::new(), Iso::DEFAULT).unwrap();
            pipeline
                .place(32, &mut maps, &[hut, Placement::new(&wall[0], [16, 0, 20 + x])])
                .map(|()| maps)
        });
    }
}

#[test]
fn shaping_survives_each_fault() {
    for fault in [NO_MEMORY, KILLED] {
        survives(fault, |pipeline, world, x| {
            let mut maps = [DenseMap::new(chunk(0)).unwrap()];
            let hut = Placement::new(&world.prefabs[0], [5, 6, 5]);
            // Enough for two rounds.
            let pads = Pads::new([Pad::new(chunk(x).bounds(), Level::new(), 5); 300]);
            pipeline.shape_and_place(32, &mut maps, &pads, &[hut]).map(|()| maps)
        });
    }
}

#[test]
fn building_reports_each_failed_allocation() {
    let world = huts();
    // Compiles the kernels, so that every attempt makes the same allocations.
    world.pipeline(&gpu(&Faults::default())).unwrap();
    each_place(&NO_MEMORY, 15, |gpu, arm| {
        arm();
        let built = world.pipeline(gpu).and_then(|_| ResidentMap::new(gpu, size(), [1; 3]));
        assert_eq!(built.err(), (!gpu.faults.is_pending()).then_some(GpuError::OutOfMemory));
    });
}

fn size() -> ChunkSize {
    ChunkSize::new(16).unwrap()
}

/// One frame of an engine, which submits its encoder whatever we return. Without an error scope of its own,
/// it panics if the encoder is invalid.
fn frame(gpu: &Gpu, map: &mut ResidentMap, pipeline: &mut GpuPipeline) -> Vec<GpuError> {
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let results = [
        map.poll(pipeline, &mut MapPool::new()).map(drop),
        map.upload().map(drop),
        map.record(pipeline, &mut encoder),
    ];
    gpu.queue().submit([encoder.finish()]);
    results.into_iter().filter_map(Result::err).collect()
}

#[test]
fn a_resident_map_forgets_no_chunk_and_spoils_no_encoder() {
    let world = huts();
    // These lie too far apart for one batch.
    let wanted = [0, 1, 20].map(|x| ChunkPos::new(x, 0, 0));
    let mut sound = world.pipeline(&gpu(&Faults::default())).unwrap();
    let expected = wanted.map(|pos| generate(&mut sound, size().region(pos, Lod::FULL).unwrap()));
    for fault in [NO_MEMORY, KILLED] {
        each_place(&fault, 40, |gpu, arm| {
            let mut pipeline = world.pipeline(gpu).unwrap();
            let mut map = ResidentMap::new(gpu, size(), [10, 0, 0]).unwrap();
            wanted.into_iter().for_each(|pos| _ = map.request(pos, Lod::FULL).unwrap());
            arm();
            let mut errors = Vec::new();
            while map.in_flight() > 0 {
                errors.extend(frame(gpu, &mut map, &mut pipeline));
                gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
            }
            assert_eq!(errors, Vec::from_iter((!gpu.faults.is_pending()).then(|| fault.1.clone())));
            assert_eq!(
                wanted.map(|pos| Ok(map.table().chunk(pos).unwrap().map().clone())),
                expected
            );
        });
    }
}

#[test]
fn keys_of_a_killed_batch_never_reach_the_one_in_flight_behind_it() {
    let world = huts();
    let expected = generate(&mut world.pipeline(&gpu(&Faults::default())).unwrap(), chunk(1));
    each_place(&KILLED, 20, |gpu, arm| {
        let mut pipeline = world.pipeline(gpu).unwrap();
        arm();
        let _killed =
            pipeline.submit(crate::prepare::Request::Generate(&batch(chunk(0)), None, None));
        if !gpu.faults.is_pending() {
            assert_eq!(generate(&mut pipeline, chunk(1)), expected);
        }
    });
}

/// Nothing here is caught, so a panic inside wgpu fails the test as it would end a game that aborts on panics.
#[test]
fn an_engines_panic_is_its_own_and_a_lost_device_leaves_the_edits() {
    let gpu = Gpu::new().unwrap();
    let mut pipeline = World::new([]).pipeline(&gpu).unwrap();
    let mut map = ResidentMap::new(&gpu, size(), [1; 3]).unwrap();
    let request = |map: &mut ResidentMap, x| _ = map.request(ChunkPos::new(x, 0, 0), Lod::FULL);
    request(&mut map, 0);
    while map.in_flight() > 0 {
        assert_eq!(frame(&gpu, &mut map, &mut pipeline), []);
    }
    let edit = [1, 0, 1].into();
    map.table_mut().set(edit, Word::AIR).unwrap();

    request(&mut map, 1);
    map.submit(Some(&mut pipeline)).unwrap();
    gpu.queue().on_submitted_work_done(|| resume_unwind(Box::new("the engine's bug")));
    let polling = catch_unwind(AssertUnwindSafe(|| gpu.wait(|| None::<()>)));
    assert_eq!(polling.unwrap_err().downcast_ref(), Some(&"the engine's bug"));

    request(&mut map, -1);
    gpu.device().destroy();
    for _ in 0..2 {
        assert_eq!(frame(&gpu, &mut map, &mut pipeline), [const { GpuError::DeviceLost }; 3]);
    }
    assert_eq!(map.table().get_exact(edit), Some(Word::AIR.with_flag(true)));
}
