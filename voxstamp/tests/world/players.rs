//! Many viewers on one streamer, and edits that travel as bytes.

mod edits;
mod markers;
mod session;
mod views;

use std::{collections::BTreeMap, io};

use test_kit::Dice;
use voxstamp::{
    ChunkPos, GridBox, GridPos, Lod, Word, World,
    chunk_hash::Chunk,
    stream::{Store, Stored, Streamer, Update, View},
};

use crate::{
    kit::{assert_same, flat},
    own_terrain::huts,
    streaming::{Saved, view},
};

/// The last word that was given to each voxel.
type Model = BTreeMap<GridPos, Word>;

fn world(seed: u64) -> World {
    huts(flat(seed).with_material_color("clay", [0; 3]).with_material_color("gold", [9; 3]))
}

fn gold(world: &World, density: u8) -> Word {
    Word::dry(density, world.materials().id("gold").unwrap()).with_flag(true)
}

fn streamer(world: &World) -> Streamer {
    Streamer::new(world, view()).unwrap()
}

fn viewers<const N: usize>(places: [[i32; 3]; N]) -> Vec<(u64, GridPos)> {
    (1..).zip(places.map(GridPos::from)).collect()
}

fn pause() {
    std::thread::sleep(std::time::Duration::from_micros(200));
}

fn settle(streamer: &mut Streamer, all: &[(u64, GridPos)], store: &mut impl Store) -> Vec<Update> {
    let mut updates = vec![streamer.update_many(all, 64, store).unwrap()];
    while !streamer.is_settled() {
        pause();
        updates.push(streamer.update_many(all, 64, store).unwrap());
    }
    updates
}

/// The chunks of the world in a view, each with its level.
fn wanted(view: View, viewer: GridPos) -> impl Iterator<Item = (ChunkPos, Lod)> {
    let (size, radius) = (view.chunk_size(), view.radius().as_ivec3());
    let offsets = GridBox::from_corners(-radius, radius + 1).positions().map(GridPos::to_vec);
    let all = offsets.map(move |offset| (size.chunk_of(viewer) + offset, view.lod_at(offset)));
    all.filter(move |&(pos, lod)| size.region(pos, lod).is_ok())
}

/// A chunk is as generated, with every edit of the model that lies in it.
fn assert_true_to(world: &World, chunk: &Chunk, model: &Model) {
    let mut expected = world.generate(chunk.map().region()).unwrap();
    for (&at, &word) in model.iter().filter(|(at, _)| chunk.map().region().bounds().contains(**at))
    {
        *expected.get_mut(at).unwrap_or_else(|| panic!("no sample for the edit at {at}")) = word;
    }
    assert_same(chunk.map(), &expected);
}

/// A store that fails or stalls at random, while it has dice.
#[derive(Default)]
struct Moody {
    kept: Saved,
    dice: Option<Dice>,
}

impl Moody {
    fn is_unwell(&mut self) -> bool {
        self.dice.as_mut().is_some_and(|dice| dice.one_in(8))
    }
}

impl Store for Moody {
    fn save(&mut self, chunk: &Chunk) -> io::Result<()> {
        if self.is_unwell() {
            Err(io::ErrorKind::StorageFull.into())
        } else {
            self.kept.save(chunk)
        }
    }

    fn load(&mut self, pos: ChunkPos) -> io::Result<Stored> {
        match self.kept.contains_key(&pos) {
            true if self.is_unwell() => Err(io::ErrorKind::TimedOut.into()),
            true if self.is_unwell() => Ok(Stored::Pending),
            _ => self.kept.load(pos),
        }
    }
}
