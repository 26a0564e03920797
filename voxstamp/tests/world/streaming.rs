//! The streamer, on every backend.

use std::collections::{BTreeSet, HashMap};

use voxstamp::{
    ChunkPos, Error, GridBox, GridPos, IVec3, Lod, Material, Word, World,
    chunk_hash::{Chunk, ChunkSize},
    map_format::WORLD_LIMIT,
    stream::{Store, Stored, Streamer, Update, View},
};

use crate::{
    cases::{Case, Dice, pieces::mixed},
    kit::{assert_same, check, flat},
    own_terrain::{Ramps, huts},
};

pub(crate) type Saved = HashMap<ChunkPos, Chunk>;

pub(crate) const GOLD: Word = Word::dry(255, Material::from_bits(999));

/// Chunks of 8, at levels 0, 1 and 2.
pub(crate) fn view() -> View {
    View::new([3, 1, 2]).with_chunk_size(ChunkSize::new(8).unwrap()).with_full_detail(1)
}

fn streamers(world: &World) -> Vec<Streamer> {
    vec![
        Streamer::new(world, view()).unwrap(),
        #[cfg(feature = "gpu")]
        Streamer::on_gpu(world, view(), crate::kit::gpu()).unwrap(),
    ]
}

pub(crate) fn settle(
    streamer: &mut Streamer,
    viewer: impl Into<GridPos> + Copy,
    saved: &mut impl Store,
) -> Vec<Update> {
    let mut updates = vec![streamer.update(viewer, 24, saved).unwrap()];
    while !streamer.is_settled() {
        std::thread::sleep(std::time::Duration::from_micros(200));
        updates.push(streamer.update(viewer, 24, saved).unwrap());
    }
    updates
}

#[test]
fn streamed_chunks_and_markers_equal_generate() {
    check(16, 30, mixed(), |case: Case| {
        let (world, mut found) = (case.world(), 0);
        let viewer = case.bounds(&world).min() + (case.bounds(&world).size() / 2).as_ivec3();
        for mut streamer in streamers(&world) {
            let updates = settle(&mut streamer, viewer, &mut Saved::new());
            let (table, loaded) = (streamer.table(), updates.iter().flat_map(Update::loaded));
            assert_eq!(loaded.clone().count(), table.chunks().count());
            for loaded in loaded {
                let (chunk, center) =
                    (table.chunk(loaded.pos()).unwrap(), table.chunk_size().chunk_of(viewer));
                assert_eq!(chunk.lod(), view().lod_at(loaded.pos().to_vec() - center.to_vec()));
                assert_same(chunk.map(), &world.generate(chunk.map().region()).unwrap());
                assert_eq!(loaded.markers(), world.markers(chunk.map().region().bounds()).unwrap());
                found += loaded.markers().len();
            }
        }
        found
    });
}

#[test]
fn detail_halves_as_the_distance_doubles() {
    let levels = |view: View| {
        (0..10).map(|x| view.lod_at(IVec3::new(1.min(x), 0, -x)).level()).collect::<Vec<_>>()
    };
    assert_eq!(levels(View::new([9; 3]).with_full_detail(2)), [0, 0, 0, 1, 1, 2, 2, 2, 2, 3]);
    assert_eq!(levels(view().with_full_detail(0)), [0, 1, 2, 2, 3, 3, 3, 3, 3, 3]);
    assert_eq!(levels(view().with_full_detail(u32::MAX)), [0; 10]);
}

#[test]
fn the_nearest_chunks_start_first_within_the_budget() {
    for mut streamer in streamers(&flat(1).build().unwrap()) {
        streamer.update([4; 3], 0, &mut Saved::new()).unwrap();
        assert_eq!(streamer.table().tickets().count(), 0);
        streamer.update([4; 3], 7, &mut Saved::new()).unwrap();
        let distances =
            streamer.table().tickets().map(|ticket| ticket.pos().to_vec().length_squared());
        assert_eq!(distances.fold((0, 0), |(count, most), d| (count + 1, d.max(most))), (7, 1));
    }
}

/// Random steps, teleports and edits, against a plain map of the edits and a set of the loaded chunks.
#[test]
fn a_flight_loses_no_edit_and_reports_every_change() {
    let worlds = [
        huts(flat(1).with_material_color("clay", [0; 3])),
        huts(World::builder(1).with_terrain(Ramps)),
    ];
    for (world, mut streamer) in
        worlds.iter().flat_map(|world| streamers(world).into_iter().map(move |s| (world, s)))
    {
        let (dice, mut viewer, saved) = (&mut Dice::new(1), GridPos::default(), &mut Saved::new());
        let (mut edits, mut loaded, mut restored) = (HashMap::new(), BTreeSet::new(), 0);
        for frame in 0..test_kit::effort(200, 400) {
            viewer = match dice.roll(40) {
                0 => dice
                    .pick(&[[0; 3], [-500, 3, 77], [WORLD_LIMIT - 9, 0, 9 - WORLD_LIMIT]])
                    .into(),
                _ => (viewer.to_vec() + IVec3::new(dice.offset(5), 0, dice.offset(5)))
                    .clamp(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT))
                    .into(),
            };
            let at = GridPos::from(
                (viewer.to_vec() + IVec3::from([0; 3].map(|_| dice.offset(16))))
                    & !dice.pick(&[0, 3]),
            );
            let (pos, word) = (
                streamer.table().chunk_size().chunk_of(at),
                Word::dry(frame as u8, GOLD.material()),
            );
            let is_edit = streamer.set(at, word).is_ok();
            edits.extend(is_edit.then_some((at, word.with_flag(true))));
            let updates = match dice.one_in(12) {
                true => settle(&mut streamer, viewer, saved),
                false => vec![streamer.update(viewer, dice.roll(30), saved).unwrap()],
            };
            assert!(
                !is_edit
                    || updates[0].changed().contains(&pos)
                    || updates[0].evicted().contains(&pos)
            );
            for update in updates {
                assert!(update.evicted().iter().all(|pos| loaded.remove(pos)));
                assert!(update.loaded().iter().all(|chunk| loaded.insert(chunk.pos())));
                restored += update.loaded().iter().filter(|chunk| chunk.is_restored()).count();
            }
            assert_eq!(streamer.table().chunks().map(Chunk::pos).collect::<BTreeSet<_>>(), loaded);
            for chunk in streamer.table().chunks().skip(frame % 9).step_by(9) {
                let mut expected = world.generate(chunk.map().region()).unwrap();
                for (&at, &word) in
                    edits.iter().filter(|(at, _)| chunk.map().region().bounds().contains(**at))
                {
                    *expected.get_mut(at).unwrap() = word;
                }
                assert_same(chunk.map(), &expected);
            }
            #[cfg(feature = "gpu")]
            if streamer.is_settled()
                && streamer.resident().is_some()
                && frame % test_kit::effort(16, 1) == 0
            {
                crate::lookup::assert_gpu_reads_the_table(&streamer, viewer);
            }
        }
        streamer.save(saved).unwrap();
        assert!(
            edits.len() > test_kit::effort(25, 50) && restored > test_kit::effort(5, 20),
            "{} edits, {restored} restored",
            edits.len()
        );
        for (at, word) in edits {
            assert_eq!(
                saved[&streamer.table().chunk_size().chunk_of(at)].map().get(at),
                Some(word)
            );
        }
    }
}

#[test]
fn a_bad_viewer_or_a_store_of_another_size_is_an_error_that_loses_nothing() {
    let mut streamer = Streamer::new(&flat(1).build().unwrap(), view()).unwrap();
    let foreign =
        Chunk::from_words(ChunkSize::new(1).unwrap(), ChunkPos::default(), Lod::FULL, vec![GOLD])
            .unwrap();
    let mut saved = Saved::from([(foreign.pos(), foreign)]);
    assert!(matches!(streamer.update([i32::MAX, 0, 0], 9, &mut saved), Err(Error::Map(_))));
    assert!(matches!(streamer.update([0; 3], 9, &mut saved), Err(Error::WrongChunk(_))));
    assert_eq!(saved.drain().count(), 1);
    settle(&mut streamer, [0; 3], &mut saved);
    assert!(
        GridBox::from_corners([-24, -8, -16], [32, 16, 24])
            .positions()
            .all(|at| streamer.table().get(at).is_some())
    );
}

/// Of each three calls, one fails and one load is not ready.
#[derive(Default)]
struct Flaky(Saved, u32);

impl Store for Flaky {
    fn save(&mut self, chunk: &Chunk) -> std::io::Result<()> {
        self.1 += 1;
        if self.1 % 3 == 1 { Err(std::io::Error::other("full")) } else { self.0.save(chunk) }
    }

    fn load(&mut self, pos: ChunkPos) -> std::io::Result<Stored> {
        self.1 += 1;
        [self.0.load(pos), Err(std::io::Error::other("busy")), Ok(Stored::Pending)]
            .into_iter()
            .nth(self.1 as usize % 3)
            .unwrap()
    }
}

#[test]
fn a_store_that_fails_or_stalls_loses_no_edit() {
    for mut streamer in streamers(&flat(1).build().unwrap()) {
        let (mut store, mut failures) = (Flaky::default(), 0);
        for (turn, x) in [0, 900, 0, 900, 0].into_iter().enumerate() {
            store.1 = 0;
            while {
                let outcome = streamer.update([x, 0, 0], 9, &mut store);
                assert!(matches!(outcome, Ok(_) | Err(Error::Store(..))));
                failures += usize::from(outcome.is_err());
                outcome.is_err() || !streamer.is_settled()
            } {}
            assert_eq!(streamer.table().chunks().count(), streamer.table().slot_count());
            streamer.set([x, turn as i32, 0], GOLD).unwrap();
        }
        assert!(failures > 100);
        assert_eq!(
            [0, 2].map(|y| streamer.table().get([0, y, 0].into())),
            [Some(GOLD.with_flag(true)); 2]
        );
    }
}

#[test]
fn a_stored_chunk_without_flags_is_never_generated_over() {
    let built = Chunk::from_words(
        ChunkSize::new(8).unwrap(),
        ChunkPos::default(),
        Lod::FULL,
        vec![GOLD; 512],
    )
    .unwrap();
    let (mut streamer, saved) = (
        Streamer::new(&flat(1).build().unwrap(), view()).unwrap(),
        &mut Saved::from([(built.pos(), built)]),
    );
    for x in [0, 24, 0] {
        settle(&mut streamer, [x, 0, 0], saved);
        assert_eq!(streamer.table().get([1; 3].into()), Some(GOLD.with_flag(true)));
    }
}

#[cfg(feature = "gpu")]
#[test]
fn destroying_the_device_in_mid_flight_is_an_error_that_keeps_every_edit() {
    let (gpu, saved) = (voxstamp::Gpu::new().unwrap(), &mut Saved::new());
    let mut streamer = Streamer::on_gpu(&flat(1).build().unwrap(), view(), &gpu).unwrap();
    settle(&mut streamer, [0; 3], saved);
    let edits = [[-24, 0, 0], [1, 2, 3], [9, 2, 3]].map(GridPos::from);
    edits[..2].iter().for_each(|&at| _ = streamer.set(at, GOLD).unwrap());
    streamer.update([8, 0, 0], 50, saved).unwrap();
    assert!(!streamer.is_settled());
    gpu.device().destroy();
    streamer.set(edits[2], GOLD).unwrap();
    for x in [8, 16, 16] {
        let error = streamer.update([x, 0, 0], 50, saved).unwrap_err();
        assert!(
            matches!(error, Error::Gpu(voxstamp::gpu_runtime::GpuError::DeviceLost)),
            "{error}"
        );
    }
    streamer.save(saved).unwrap();

    let mut next = Streamer::on_gpu(&flat(1).build().unwrap(), view(), crate::kit::gpu()).unwrap();
    settle(&mut next, [0; 3], saved);
    assert_eq!(edits.map(|at| next.table().get(at)), [Some(GOLD.with_flag(true)); 3]);
}

#[cfg(feature = "gpu")]
#[test]
fn it_records_into_the_callers_encoder_and_survives_dropped_ones_and_overflows() {
    let gpu =
        voxstamp::Gpu::from_device(crate::kit::gpu().device(), crate::kit::gpu().queue()).unwrap();
    let dense = voxstamp::Scatter::new(2).with_points(0.6);
    let world = crate::kit::only(flat(1), crate::kit::block("brick", [1; 3]), dense);
    let mut streamer = Streamer::on_gpu(&world, view(), &gpu).unwrap();
    for frame in 0.. {
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        streamer.record(&mut encoder, [0; 3], 200, &mut Saved::new()).unwrap();
        if frame > 1 {
            gpu.queue().submit([encoder.finish()]);
        }
        if streamer.is_settled() {
            break;
        }
    }
    assert_eq!(streamer.table().chunks().count(), streamer.table().slot_count());
    streamer
        .table()
        .chunks()
        .for_each(|c| assert_same(c.map(), &world.generate(c.map().region()).unwrap()));
    crate::lookup::assert_gpu_reads_the_table(&streamer, GridPos::default());
}
