//! A box that holds too much is refused before the work.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use voxstamp::{
    Column, Entry, Error, Flat, Grid, GridPos, Layer, Materials, Terrain, Word, World, WorldFile,
    struct_prune::PruneError,
};

use crate::kit::{area, block, case_text};

/// Flat land that counts its columns, and stops a survey that reads far too many.
struct Counted(Flat, Arc<AtomicU64>);

impl Terrain for Counted {
    fn word(&self, at: GridPos) -> Word {
        self.0.word(at)
    }

    fn column(&self, x: i32, z: i32) -> Column {
        assert!(self.1.fetch_add(1, Ordering::Relaxed) < 2_000_000, "the work has begun");
        self.0.column(x, z)
    }

    fn materials(&self) -> Materials {
        self.0.materials()
    }
}

fn counted() -> Counted {
    Counted(Flat::builder().build().unwrap(), Arc::default())
}

fn refusals(world: &World, side: u32) -> [PruneError; 2] {
    let bounds = area([0, -100, 0], [side, 256, side]);
    [world.instances(bounds).err(), world.explain(bounds).err()].map(|error| match error {
        Some(Error::Prune(error)) => error,
        other => panic!("{other:?}"),
    })
}

#[test]
fn too_many_candidates_sites_or_pieces_are_refused_before_any_stage_works() {
    let world = |text: &str| {
        WorldFile::from_text(text, ".").builder().unwrap().with_terrain(counted()).build().unwrap()
    };
    let text = case_text("list-too-large");
    let [list, _] = refusals(&world(&text), 1_000_000);
    assert!(matches!(list, PruneError::TooManyCandidates(_)), "{list}");
    // The villages would fit, and come first.
    assert_eq!(refusals(&world(&text), 42_000), [const { PruneError::TooManySites }; 2]);
    let villages = world(&text.replace("cell = 10", "cell = 1000"));
    assert_eq!(refusals(&villages, 90_000), [const { PruneError::TooManyPieces }; 2]);
}

#[test]
fn a_box_with_many_candidates_and_few_sites_is_not_refused() {
    let layer =
        Layer::new("rare", Grid::new(1)).with_entry(Entry::new("post").with_frequency(0.001));
    let world =
        World::builder(1).with_terrain(counted()).with_structure("post", block("oak", [1; 3]));
    let found =
        world.with_layer(layer).build().unwrap().instances(area([0, 0, 0], [4200, 9, 4200]));
    assert!((16_000..19_000).contains(&found.unwrap().len()));
}
