use map_format::{Batch, GridBox, Lod, Region};
use struct_plan::Grid;
use struct_prune::{Entry, Layer};

use super::{World, block, gpu};
use crate::Faults;

/// The keys that invocations work out for 64×16×64 samples at each level, whether they land or not.
fn work<const N: usize>(world: &World, levels: [u32; N]) -> [u32; N] {
    let offer = "brush: PlaceBrush, offer: Offer) {";
    let counting = format!("{offer} atomicAdd(&state.tally, 1u);");
    let mut pipeline =
        world.pipeline(&gpu(&Faults::default().with_patch(offer, &counting))).unwrap();
    levels.map(|level| {
        let bounds = GridBox::new([0, -(4 << level), 0], [64, 16, 64].map(|side| side << level));
        let region = Region::new(bounds.unwrap(), Lod::new(level).unwrap()).unwrap();
        let chunks: Vec<_> = region.chunks((32 << level).try_into().unwrap()).collect();
        let (mut work, mut bricks) = (0, 0);
        let result = pipeline.generate(Batch::group(32 << level, &chunks).unwrap(), |readback| {
            work += readback.state.tally;
            let words = readback.chunks().flat_map(|(_, words)| words);
            bricks += words.filter(|word| word.material().id() > 4).count();
        });
        assert!(result.is_ok() && bricks > 100, "level {level} shows {bricks} bricks");
        work
    })
}

#[test]
fn coarse_painting_follows_the_samples() {
    let church = block([48, 64, 96]);
    let on_stilts = block([48, 40, 96]).with_foundation("brick", 30).with_clearance(30);
    for (structure, sink) in [(church, 0), (on_stilts, -24)] {
        let entry = Entry::new("church").with_sink(sink);
        let layer = Layer::new("church", Grid::new(128).with_overlap(false)).with_entry(entry);
        let [fine, coarse] = work(&World::new([(layer, structure)]), [2, 5]);
        assert!(fine > 0 && coarse <= 3 * fine, "{coarse} keys against {fine}");
        assert!(fine <= 64 * 16 * 64, "{fine} keys");
    }
}
