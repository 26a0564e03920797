//! Words, boxes, maps, batches and the hash.

mod batches;
mod blocks;
mod box_index;
mod hashes;
mod maps;
mod words;

use map_format::{GridBox, IVec3, WORLD_LIMIT};
use proptest::{array::uniform3, prelude::*, test_runner::RngSeed};

fn seeded() -> ProptestConfig {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(1), None);
    ProptestConfig { cases: 256, rng_seed, failure_persistence, ..ProptestConfig::default() }
}

/// Two small boxes near each other, that straddle zero, lie below it or touch the world's edge.
fn boxes() -> impl Strategy<Value = [GridBox; 2]> {
    let centre = prop_oneof![Just(0), -999..-20, Just(-WORLD_LIMIT), Just(WORLD_LIMIT)];
    let corners = || (uniform3(-14..=0), uniform3(1..14));
    (uniform3(centre), uniform3(-6..=0), [corners(), corners()]).prop_map(
        |(centre, shift, corners)| {
            let [a, b] = corners
                .map(|(min, end)| [min, end].map(|at| IVec3::from(centre) + IVec3::from(at)));
            let shift = IVec3::from(shift);
            let moved = b.map(|at| {
                at + IVec3::select(IVec3::from(centre).cmplt(IVec3::ZERO), -shift, shift)
            });
            [a, moved]
                .map(|[min, end]| GridBox::from_corners(min, end).intersection(GridBox::WORLD))
        },
    )
}
