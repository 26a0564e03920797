//! A game's use of the table, against plain hash maps that know nothing of slots.

use std::collections::HashMap;

use chunk_hash::{Chunk, ChunkError, ChunkTable, Evicted, Landing, Ticket};
use map_format::{ChunkPos, GridBox, GridPos, IVec3, Lod, WORLD_LIMIT, Word};
use proptest::prelude::*;

use crate::{floor, generate, lod, new_table, terrain, view};

const SIZE: i32 = 4;
const LAST: i32 = WORLD_LIMIT / SIZE;

#[derive(Clone, Debug)]
enum Step {
    Move([i32; 3]),
    Teleport([i32; 3]),
    Sweep,
    Request(usize, u32),
    Land(usize),
    Cancel(usize),
    Remove(usize),
    Edit(usize, [i32; 3], u32),
    Upload,
}

fn step() -> impl Strategy<Value = Step> {
    let far = || prop::sample::select(vec![0, 0, 0, -3, -LAST, LAST]);
    let offset = || prop::sample::select(vec![0, 0, 0, 1, 2, 2, 3]);
    prop_oneof![
        2 => [-1..=1, -1..=1, -1..=1].prop_map(Step::Move),
        1 => prop_oneof![Just([0; 3]), [far(), far(), far()]].prop_map(Step::Teleport),
        1 => Just(Step::Sweep),
        20 => (0..999usize, 0..3u32).prop_map(|(i, level)| Step::Request(i, level)),
        20 => (0..999usize).prop_map(Step::Land),
        2 => (0..999usize).prop_map(Step::Cancel),
        2 => (0..999usize).prop_map(Step::Remove),
        15 => (0..999usize, [offset(), offset(), offset()], any::<u32>())
            .prop_map(|(i, offset, bits)| Step::Edit(i, offset, bits)),
        5 => Just(Step::Upload),
    ]
}

struct Game {
    table: ChunkTable,
    center: ChunkPos,
    in_flight: Vec<(usize, Ticket)>,
    requests: usize,
    saved: HashMap<ChunkPos, (Lod, Vec<Word>)>,
    /// A GPU's copy: generated when requested, and otherwise written only as the drain says.
    mirror: HashMap<ChunkPos, Vec<Word>>,
    // The model.
    held: HashMap<ChunkPos, Lod>,
    latest: HashMap<ChunkPos, usize>,
    edits: HashMap<GridPos, Word>,
}

fn chunk_of(at: GridPos) -> ChunkPos {
    at.to_array().map(|c| c.div_euclid(SIZE)).into()
}

impl Game {
    fn pick(&self, i: usize) -> ChunkPos {
        let view = view(&self.table, self.center);
        view[i % view.len()]
    }

    fn is_edited(&self, pos: ChunkPos) -> bool {
        self.edits.keys().any(|&at| chunk_of(at) == pos)
    }

    fn word(&self, at: GridPos) -> Word {
        self.edits.get(&at).copied().unwrap_or_else(|| terrain(at))
    }

    /// Saves what left the table, which must be just the held chunks that `leaves` picks.
    fn evict(
        &mut self,
        chunks: impl IntoIterator<Item = Chunk>,
        leaves: impl Fn(ChunkPos) -> bool,
    ) {
        for chunk in chunks {
            let pos = chunk.pos();
            assert!(leaves(pos));
            assert_eq!(self.held.remove(&pos), Some(chunk.lod()));
            assert_eq!(chunk.is_edited(), self.is_edited(pos));
            if chunk.is_edited() {
                self.saved.insert(pos, (chunk.lod(), chunk.into_map().into_words()));
            }
        }
        assert!(!self.held.keys().any(|&pos| leaves(pos)), "a chunk was not handed back");
        self.latest.retain(|&pos, _| !leaves(pos));
        self.mirror.retain(|&pos, _| !leaves(pos));
    }

    fn displace(&mut self, pos: ChunkPos, evicted: Evicted) {
        let sides = self.table.radius().as_ivec3() * 2 + 1;
        let chunk = evicted.into_chunk();
        assert!(chunk.iter().all(|old| !self.table.in_view(self.center, old.pos())), "collision");
        let shares =
            |old: ChunkPos| old.to_vec().rem_euclid(sides) == pos.to_vec().rem_euclid(sides);
        self.evict(chunk, |old| old != pos && shares(old));
    }

    fn request(&mut self, pos: ChunkPos, lod: Lod) {
        if let Some((lod, words)) = self.saved.remove(&pos) {
            let chunk = Chunk::from_words(self.table.chunk_size(), pos, lod, words).unwrap();
            let evicted = self.table.insert(chunk).unwrap();
            self.displace(pos, evicted);
            self.held.insert(pos, lod);
            return;
        }
        let (ticket, evicted) = self.table.reserve(pos, lod).unwrap();
        self.displace(pos, evicted);
        self.requests += 1;
        self.latest.insert(pos, self.requests);
        self.in_flight.push((self.requests, ticket));
        self.mirror.insert(pos, generate(ticket.region()).into_words());
    }

    /// Takes a request out of flight, and tells whether the table should still want it.
    fn arrive(&mut self, i: usize) -> Option<(Ticket, bool)> {
        let (request, ticket) = self.in_flight.remove(i.checked_rem(self.in_flight.len())?);
        let current = self.latest.get(&ticket.pos()) == Some(&request);
        if current {
            self.latest.remove(&ticket.pos());
        }
        Some((ticket, current))
    }

    fn land(&mut self, ticket: Ticket, current: bool) {
        let (pos, lod) = (ticket.pos(), ticket.region().lod());
        let kept = self.is_edited(pos) && self.held.get(&pos).is_some_and(|&old| old < lod);
        match self.table.land(ticket, generate(ticket.region())).unwrap() {
            Landing::Stale(_) => assert!(!current),
            Landing::KeptEdited(_) => assert!(current && kept),
            Landing::Landed(old) => {
                assert!(current && !kept);
                assert_eq!(old.map(|map| map.region().lod()), self.held.insert(pos, lod));
            }
        }
    }

    fn edit(&mut self, at: GridPos, word: Word) {
        let result = self.table.set(at, word);
        match self.held.get(&chunk_of(at)) {
            _ if !GridBox::WORLD.contains(at) => assert!(matches!(result, Err(ChunkError::Map(_)))),
            None => assert_eq!(result, Err(ChunkError::Missing(vec![chunk_of(at)]))),
            Some(&lod) if floor(at, lod) != at => {
                assert_eq!(result, Err(ChunkError::BetweenSamples(at, lod)));
            }
            Some(_) => {
                assert_eq!(result, Ok(self.word(at)));
                self.edits.insert(at, word.with_flag(true));
            }
        }
    }

    fn upload(&mut self) {
        for change in self.table.drain_dirty() {
            let words = self.table.chunk(change.pos()).unwrap().map().words();
            let copy = self.mirror.entry(change.pos()).or_default();
            copy.resize(words.len(), Word::AIR);
            copy[change.words()].copy_from_slice(&words[change.words()]);
            assert_eq!(copy, words);
        }
        for chunk in self.table.chunks().filter(|chunk| !self.latest.contains_key(&chunk.pos())) {
            assert_eq!(self.mirror[&chunk.pos()], chunk.map().words());
        }
    }

    fn run(&mut self, step: Step) {
        let clamp = |to: IVec3| to.clamp(IVec3::splat(-LAST), IVec3::splat(LAST)).into();
        match step {
            Step::Move(by) => self.center = clamp(self.center.to_vec() + IVec3::from(by)),
            Step::Teleport(to) => self.center = to.into(),
            Step::Sweep => {
                let view = view(&self.table, self.center);
                let chunks = self.table.retain(|pos| view.contains(&pos));
                self.evict(chunks, |pos| !view.contains(&pos));
            }
            Step::Request(i, level) => self.request(self.pick(i), lod(level)),
            Step::Land(i) => {
                let Some((ticket, current)) = self.arrive(i) else { return };
                self.land(ticket, current);
            }
            Step::Cancel(i) => {
                let Some((ticket, current)) = self.arrive(i) else { return };
                assert_eq!(self.table.cancel(ticket), current);
            }
            Step::Remove(i) => {
                let pos = self.pick(i);
                let chunk = self.table.remove(pos).into_chunk();
                self.evict(chunk, |old| old == pos);
            }
            Step::Edit(i, offset, bits) => {
                let at = self.pick(i).to_vec() * SIZE + IVec3::from(offset);
                self.edit(at.into(), Word::from_bits(bits));
            }
            Step::Upload => self.upload(),
        }
    }

    fn check(&self) {
        assert_eq!(self.table.chunks().count(), self.held.len());
        assert_eq!(self.table.tickets().count(), self.latest.len());
        for pos in view(&self.table, self.center).into_iter().chain(self.held.keys().copied()) {
            let (min, held) = (pos.to_vec() * SIZE, self.held.get(&pos));
            for at in GridBox::from_corners(min, min + SIZE).positions() {
                let sample =
                    held.filter(|_| GridBox::WORLD.contains(at)).map(|&lod| floor(at, lod));
                let word = sample.map(|sample| self.word(sample));
                assert_eq!(self.table.get(at), word, "at {at}");
                assert_eq!(self.table.get_exact(at), word.filter(|_| sample == Some(at)));
            }
        }
        for (&at, &word) in &self.edits {
            let saved = self.saved.contains_key(&chunk_of(at));
            assert!(saved || self.table.get_exact(at) == Some(word), "lost the edit at {at}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 500, ..test_kit::config(64) })]

    #[test]
    fn no_collision_no_stale_read_no_lost_edit(
        radius in [0..3u32, 0..2u32, 0..2u32],
        steps in prop::collection::vec(step(), 400),
    ) {
        let mut game = Game {
            table: new_table(SIZE as u32, radius),
            center: ChunkPos::default(),
            in_flight: Vec::new(),
            requests: 0,
            saved: HashMap::new(),
            mirror: HashMap::new(),
            held: HashMap::new(),
            latest: HashMap::new(),
            edits: HashMap::new(),
        };
        for step in steps {
            game.run(step);
            game.check();
        }
        // Every saved chunk comes back with its edits.
        let mut saved: Vec<_> = game.saved.keys().copied().collect();
        saved.sort();
        for pos in saved {
            game.center = pos;
            game.request(pos, Lod::FULL);
            game.check();
        }
    }
}
