//! Views whose GPU memory follows their detail levels, and whose far chunks lie on the GPU alone.

use std::collections::{BTreeMap, BTreeSet};

use voxstamp::{
    ChunkPos, DenseMap, GridPos, IVec3, Lod, Word, World,
    chunk_hash::{Chunk, ChunkSize},
    stream::{Streamer, Update, View},
};

use crate::{
    kit::assert_same,
    own_terrain::huts,
    streaming::{GOLD, Saved},
};

/// A streamer, beside a plain record of what it should hold.
struct Flight {
    world: World,
    view: View,
    streamer: Streamer,
    viewer: GridPos,
    saved: Saved,
    edits: BTreeMap<ChunkPos, Vec<(GridPos, Word)>>,
    /// What the updates have reported: each loaded chunk's level, and whether the table has its words.
    reported: BTreeMap<ChunkPos, (Lod, bool)>,
    markers: usize,
}

impl Flight {
    fn new(world: &World, view: View, streamer: Streamer) -> Self {
        let (viewer, saved, edits, reported, markers) = Default::default();
        Self { world: world.clone(), view, streamer, viewer, saved, edits, reported, markers }
    }

    fn frame(&mut self, budget: u32) {
        let update = self.streamer.update(self.viewer, budget, &mut self.saved).unwrap();
        self.note(&update);
    }

    fn note(&mut self, update: &Update) {
        let table = self.streamer.table();
        let state = |pos| match table.chunk(pos) {
            Some(chunk) => (chunk.lod(), true),
            None => (table.gpu_only(pos).unwrap(), false),
        };
        assert!(update.evicted().iter().all(|pos| self.reported.remove(pos).is_some()));
        for loaded in update.loaded() {
            assert_eq!(self.reported.insert(loaded.pos(), state(loaded.pos())), None);
            self.markers += loaded.markers().len();
        }
        assert!(
            update.changed().iter().all(|&pos| self.reported.insert(pos, state(pos)).is_some())
        );
    }

    fn settle(&mut self, budget: u32) {
        self.frame(budget);
        while !self.streamer.is_settled() {
            std::thread::sleep(std::time::Duration::from_micros(200));
            self.frame(budget);
        }
    }

    fn edit(&mut self, at: GridPos, word: Word) -> bool {
        let (pos, is_done) = (self.size().chunk_of(at), self.streamer.set(at, word).is_ok());
        if is_done {
            self.edits.entry(pos).or_default().push((at, word.with_flag(true)));
        }
        is_done
    }

    fn size(&self) -> ChunkSize {
        self.view.chunk_size()
    }

    fn offset(&self, pos: ChunkPos) -> IVec3 {
        pos.to_vec() - self.size().chunk_of(self.viewer).to_vec()
    }

    /// A fresh chunk with the edits.
    fn expected(&self, pos: ChunkPos, lod: Lod) -> DenseMap {
        let mut map = self.world.generate(self.size().region(pos, lod).unwrap()).unwrap();
        for &(at, word) in self.edits.get(&pos).into_iter().flatten() {
            map.get_mut(at).into_iter().for_each(|own| *own = word);
        }
        map
    }

    /// The table is what was reported. Once settled it is the whole view, as fresh chunks with the edits.
    fn check_table(&self, readback: u32) {
        let table = self.streamer.table();
        let held = table.chunks().map(|chunk| (chunk.pos(), (chunk.lod(), true)));
        let all = held.chain(table.gpu_only_chunks().map(|(pos, lod)| (pos, (lod, false))));
        assert!(all.collect::<BTreeMap<_, _>>() == self.reported);
        if !self.streamer.is_settled() {
            return;
        }
        assert_eq!(self.reported.len(), table.slot_count());
        for (&pos, &(lod, is_held)) in &self.reported {
            let (offset, is_edited) = (self.offset(pos), self.edits.contains_key(&pos));
            assert!(
                lod == self.view.lod_at(offset) || (is_edited && lod < self.view.lod_at(offset))
            );
            assert_eq!(
                is_held,
                is_edited || offset.abs().max_element() as u32 <= readback,
                "{pos}"
            );
        }
        for chunk in table.chunks() {
            assert_same(chunk.map(), &self.expected(chunk.pos(), chunk.lod()));
        }
    }

    /// Steps, a diagonal leap within the view, a teleport and the way back, with edits at each stop.
    fn tour(&mut self, mut check: impl FnMut(&Self)) {
        let reach = self.view.radius().x as i32 * 16;
        let stops = [[0, 0], [32, 0], [64, 32], [reach, -reach], [-900_000, 555], [-reach, 0]];
        for (stop, [x, z]) in stops.into_iter().enumerate() {
            self.viewer = GridPos::new(x, 8, z);
            self.settle(1024);
            assert!(
                self.edit(self.viewer, GOLD) && self.edit(GridPos::new(x + 33, -9, z), Word::AIR)
            );
            self.frame(0);
            if stop == 3 || stop == 5 {
                check(self);
            }
        }
        let restored = self.streamer.table().chunks().filter(|chunk| chunk.is_edited());
        assert!(restored.map(Chunk::pos).collect::<BTreeSet<_>>().len() >= 6);
    }
}

fn huts_on_hills() -> World {
    huts(World::builder(1).with_material_color("clay", [0; 3]))
}

const COUNTRYSIDE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/countryside.toml");

/// A kilometre each way in a thorough run. Even the smaller one would not fit 128 MiB at full detail.
fn far_view() -> (World, View) {
    match test_kit::thorough() {
        true => (World::open(COUNTRYSIDE).unwrap(), View::new([32, 3, 32]).with_full_detail(3)),
        false => (huts_on_hills(), View::new([9, 1, 9]).with_full_detail(1)),
    }
}

#[test]
fn a_far_view_streams_a_flight_with_edits_on_the_cpu() {
    let (world, view) = far_view();
    let mut flight = Flight::new(&world, view, Streamer::new(&world, view).unwrap());
    flight.tour(|flight| flight.check_table(u32::MAX));
}

#[cfg(feature = "gpu")]
mod on_gpu {
    use voxstamp::{
        Error, Facing, Gpu, Grid, Stamp, Voxel,
        chunk_hash::{ChunkError, gpu as lookup},
        gpu_runtime::{Faults, GpuError},
        map_format::WORLD_LIMIT,
        wgpu,
    };

    use super::*;
    use crate::{
        kernel,
        kit::{flat, gpu, only},
        lookup::reader,
        own_terrain::Ramps,
    };

    const PROBE: &str = "
        @group(1) @binding(0) var<storage, read> questions: array<vec4<i32>>;
        @group(1) @binding(1) var<storage, read_write> answers: array<vec4<u32>>;

        @compute @workgroup_size(64)
        fn ask(@builtin(global_invocation_id) id: vec3<u32>) {
            if id.x < arrayLength(&answers) {
                let at = questions[id.x].xyz;
                let sample = chunk_get(at);
                let is_empty = u32(chunk_is_empty(chunk_of(at)));
                answers[id.x] = vec4(u32(sample.found) + sample.lod, sample.word, chunk_empty_span(at), is_empty);
            }
        }";

    /// Reads a map as a user's shader does.
    struct Probe<'a>(&'a Gpu, wgpu::ComputePipeline, test_kit::Dice);

    /// What a check has seen.
    #[derive(Debug, Default)]
    struct Seen {
        /// Chunks that shaders read at a coarser level than the table has.
        coarsened: usize,
        /// Answers of an empty chunk, of an empty part, and of neither.
        spans: [usize; 3],
    }

    impl<'a> Probe<'a> {
        fn new(gpu: &'a Gpu, streamer: &Streamer) -> Self {
            let source = format!("{}{PROBE}", lookup::WGSL);
            Self(gpu, reader(gpu, streamer, &source), test_kit::Dice::new(test_kit::seed()))
        }

        /// Every loaded chunk is there for shaders, as a fresh one with the edits, and is noted rightly.
        fn check(&mut self, flight: &Flight, points: usize, seen: &mut Seen) {
            let (side, mut questions) = (flight.size().get(), Vec::new());
            for &pos in flight.reported.keys() {
                let bounds = flight.size().region(pos, Lod::FULL).unwrap().bounds();
                let edits =
                    flight.edits.get(&pos).into_iter().flatten().map(|edit| edit.0.to_vec());
                let mut random =
                    || bounds.min().to_vec() + bounds.size().map(|n| self.2.roll(n)).as_ivec3();
                let own = edits.chain(std::iter::repeat_with(&mut random)).take(points);
                questions.extend(own.map(|at| at.extend(0).to_array()));
            }
            if questions.is_empty() {
                return;
            }
            let group = flight.streamer.resident().unwrap().bind_group();
            let answers: Vec<[u32; 4]> = kernel::run_on(self.0, &self.1, &[group], &questions);
            let asked = questions.chunks(points).zip(answers.chunks(points));
            for ((&pos, &(own, _)), (questions, answers)) in flight.reported.iter().zip(asked) {
                let level =
                    answers[0][0].checked_sub(1).unwrap_or_else(|| panic!("a hole at {pos}"));
                let lod = Lod::new(level).unwrap();
                if flight.streamer.is_settled() && lod != own {
                    assert!(own < lod && lod <= flight.view.lod_at(flight.offset(pos)), "{pos}");
                    seen.coarsened += 1;
                }
                let map = flight.expected(pos, lod);
                let is_empty = map.words().iter().all(|word| word.density() == 0);
                let part = (side / 4).max(1 << level);
                for (&[x, y, z, _], &answer) in questions.iter().zip(answers) {
                    let floor = |step: u32| IVec3::new(x, y, z) & -(step as i32);
                    let cube =
                        voxstamp::GridBox::from_corners(floor(part), floor(part) + part as i32);
                    let mut samples = map.region().clipped(cube).unwrap().positions();
                    let has_density = samples.any(|at| map.get(at).unwrap().density() != 0);
                    let kind = usize::from(!is_empty) + usize::from(has_density);
                    let word = map.get(floor(1 << level).into()).unwrap().bits();
                    let expected = [level + 1, word, [side, part, 0][kind], is_empty.into()];
                    assert_eq!(answer, expected, "at {x}, {y}, {z}");
                    seen.spans[kind] += 1;
                }
            }
        }
    }

    fn with_default_limits() -> Gpu {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        let instance = wgpu::Instance::new(descriptor);
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        let (device, queue) =
            pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        Gpu::from_device(&device, &queue).unwrap()
    }

    #[test]
    fn a_far_view_streams_a_flight_with_edits_within_the_default_limits() {
        let (gpu, (world, view)) = (with_default_limits(), far_view());
        let mut flights = vec![(world, view, u32::MAX)];
        if test_kit::thorough() {
            // Workers survey the countryside. The GPU makes this world by itself.
            let huts = huts_on_hills();
            flights.extend([(huts.clone(), view, u32::MAX), (huts, view.with_readback(2), 2)]);
        }
        for (world, view, readback) in flights {
            let mut flight =
                Flight::new(&world, view, Streamer::on_gpu(&world, view, &gpu).unwrap());
            let (mut probe, mut seen) = (Probe::new(&gpu, &flight.streamer), Seen::default());
            flight.tour(|flight| {
                flight.check_table(readback);
                probe.check(flight, 16, &mut seen);
            });
            assert!(seen.coarsened == 0 && seen.spans.iter().all(|&count| count > 100), "{seen:?}");
        }

        let kilometre = View::new([32, 3, 32]).with_full_detail(3);
        let bytes = |view| {
            let streamer =
                Streamer::on_gpu(&World::builder(1).with_terrain(Ramps).build()?, view, &gpu)?;
            Ok::<_, Error>(streamer.resident().unwrap().bytes() >> 20)
        };
        assert_eq!(
            [kilometre, kilometre.with_edit_room(0)].map(|view| bytes(view).unwrap()),
            [108, 76]
        );
        let error = bytes(kilometre.with_full_detail(6)).unwrap_err();
        assert!(matches!(error, Error::Gpu(GpuError::Limit { .. })), "{error}");
    }

    /// Chunks of 8 at four levels, with far too little room for the edits.
    fn tight(room: u32) -> View {
        View::new([5, 1, 3])
            .with_chunk_size(ChunkSize::new(8).unwrap())
            .with_full_detail(1)
            .with_edit_room(room)
    }

    /// They shape the ground, so workers survey them.
    fn levelled_huts() -> World {
        let hut = crate::kit::block("wall", [5, 4, 3]).with_ground(voxstamp::Level::new());
        only(World::builder(1), hut, Grid::new(24))
    }

    /// Random moves, budgets and edits. Shaders never see a hole or a wrong word, even in mid-flight.
    #[test]
    fn a_tight_map_always_settles_and_never_shows_a_wrong_word() {
        let made_on_gpu = huts(flat(1).with_material_color("clay", [0; 3]));
        let briefed = levelled_huts();
        let uploaded = huts(World::builder(1).with_terrain(Ramps));
        let (dice, seen) = (&mut test_kit::Dice::new(test_kit::seed()), &mut Seen::default());
        for (world, room, readback) in [
            (&made_on_gpu, 0, 9),
            (&made_on_gpu, 2, 1),
            (&made_on_gpu, 0, 0),
            (&briefed, 0, 1),
            (&uploaded, 1, 2),
            (&uploaded, 0, 0),
        ] {
            let view = tight(room).with_readback(readback);
            let mut flight =
                Flight::new(world, view, Streamer::on_gpu(world, view, gpu()).unwrap());
            let mut probe = Probe::new(gpu(), &flight.streamer);
            let frames = test_kit::effort(50, 600);
            for frame in 1..=frames {
                let near = flight.viewer.to_vec() + IVec3::from([0; 3].map(|_| dice.offset(10)));
                let word = dice.pick(&[GOLD, Word::AIR]);
                flight.edit((near & !dice.pick(&[0, 3])).into(), word);
                flight.viewer = match dice.roll(30) {
                    0 => [WORLD_LIMIT - 20, 0, -77].into(),
                    1..12 => [dice.offset(24), dice.offset(6), dice.offset(16)].into(),
                    _ => flight.viewer,
                };
                match frame % 10 == 0 && flight.viewer.x < 100 {
                    true => flight.settle(dice.pick(&[12, 200])),
                    false => flight.frame(dice.roll(120)),
                }
                if frame % test_kit::effort(5, 1) == 0 && flight.viewer.x < 100 {
                    flight.check_table(readback);
                    probe.check(&flight, 4, seen);
                }
            }
        }
        assert!(seen.coarsened > 0 && seen.spans.iter().all(|&count| count > 100), "{seen:?}");
    }

    #[test]
    fn a_tight_map_is_true_again_after_killed_passes_and_failed_allocations() {
        [huts_on_hills(), levelled_huts()].iter().for_each(survives_faults);
    }

    fn survives_faults(world: &World) {
        let view = tight(1).with_readback(1);
        let (faults, dice) = (Faults::default(), &mut test_kit::Dice::new(test_kit::seed()));
        let streamer = Streamer::on_gpu(world, view, &gpu().with_faults(&faults)).unwrap();
        let mut flight = Flight::new(world, view, streamer);
        let (mut probe, mut errors) = (Probe::new(gpu(), &flight.streamer), 0);
        let rounds = test_kit::effort(6, 100);
        for round in 0..rounds {
            flight.edit(flight.viewer, GOLD);
            flight.viewer = [dice.offset(24), 0, dice.offset(16)].into();
            [Faults::kill_command, Faults::fail_allocation][round % 2](&faults, 1 + dice.roll(15));
            let start = std::time::Instant::now();
            while {
                assert!(start.elapsed().as_secs() < 300, "round {round} never settles");
                let outcome = flight.streamer.update(flight.viewer, 99, &mut flight.saved);
                outcome.iter().for_each(|update| flight.note(update));
                errors += usize::from(outcome.is_err());
                outcome.is_err() || !flight.streamer.is_settled()
            } {
                std::thread::sleep(std::time::Duration::from_micros(200));
            }
            flight.check_table(1);
            probe.check(&flight, 4, &mut Seen::default());
        }
        assert!(errors >= rounds / 2, "{errors}");
    }

    #[test]
    fn a_chunk_on_the_gpu_alone_has_its_markers_and_refuses_edits_until_it_is_near() {
        let mut post = Stamp::builder();
        let wood = Voxel::solid(post.material("wood", [9; 3]).unwrap());
        let post = post.set([0; 3], wood).marker("bird", [0, 1, 0], Facing::North).build().unwrap();
        let (world, view) = (only(flat(1), post, Grid::new(5)), tight(0).with_readback(1));
        let mut flight = Flight::new(&world, view, Streamer::on_gpu(&world, view, gpu()).unwrap());
        flight.settle(99);
        let all =
            world.markers(voxstamp::GridBox::from_corners([-40, -8, -24], [48, 16, 32])).unwrap();
        assert!(flight.markers == all.len() && all.len() > 100);

        let (at, pos) = (GridPos::new(24, 0, 0), ChunkPos::new(3, 0, 0));
        let table = flight.streamer.table();
        assert_eq!((table.get(at), table.gpu_only(pos)), (None, Lod::new(2).ok()));
        let error = flight.streamer.set(at, GOLD).unwrap_err();
        assert!(matches!(error, Error::Chunk(ChunkError::GpuOnly(far)) if far == pos), "{error}");
        flight.viewer = GridPos::new(16, 0, 0);
        flight.settle(99);
        assert!(flight.edit(at, GOLD) && flight.streamer.table().gpu_only(pos).is_none());
    }
}
