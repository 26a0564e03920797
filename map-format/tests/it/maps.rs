use std::num::NonZeroU32;

use map_format::{
    DenseMap, GridBox, GridPos, Hash, IVec3, Lod, MapError, Region, WORLD_LIMIT, Word,
};
use proptest::prelude::*;

use crate::{boxes, seeded};

fn region(bounds: GridBox, level: u32) -> Result<Region, MapError> {
    Region::new(bounds, Lod::new(level)?)
}

fn word_at(at: GridPos) -> Word {
    Word::from_bits(Hash::new(0).with_vec(at.to_vec()).draw(0) | 1)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn boxes_behave_as_sets([a, b] in boxes(), shift in -20..20) {
        let b = GridBox::from_corners(b.min() + IVec3::X * shift, b.end() + IVec3::X * shift);
        let shared: Vec<_> = a.positions().filter(|&at| b.contains(at)).collect();
        prop_assert_eq!(a.meets(b), !shared.is_empty());
        prop_assert_eq!(a.intersection(b).size().element_product() as usize, shared.len());
        prop_assert_eq!(a.intersection(b).positions().collect::<Vec<_>>(), shared);
        prop_assert!(a.positions().chain(b.positions()).all(|at| a.union(b).contains(at)));
        let mut halves: Vec<_> = a.halves().into_iter().flat_map(GridBox::positions).collect();
        halves.sort();
        prop_assert_eq!(halves, a.positions().collect::<Vec<_>>());
    }

    #[test]
    fn a_region_holds_the_divisible_positions([bounds, _] in boxes(), level in 0..5u32, span in 1..20u32) {
        let sampled = |at: &GridPos| at.to_array().iter().all(|c| c % (1 << level) == 0);
        let expected: Vec<_> = bounds.positions().filter(sampled).collect();
        let Ok(region) = region(bounds, level) else {
            prop_assert!(expected.is_empty());
            return Ok(());
        };
        prop_assert_eq!(&region.positions().collect::<Vec<_>>(), &expected);
        for at in bounds.grown(IVec3::ONE, IVec3::ONE).positions() {
            prop_assert_eq!(region.map_pos(at).map(|at| region.index(at)), expected.binary_search(&at).ok());
        }
        let chunks = region.chunks(NonZeroU32::new(span).unwrap());
        let mut pieces: Vec<_> = chunks.flat_map(Region::positions).collect();
        pieces.sort();
        prop_assert_eq!(pieces, expected);
    }

    #[test]
    fn copying_takes_the_shared_samples_and_no_others([a, b] in boxes(), levels in [0..3u32, 0..3u32]) {
        let (Ok(from), Ok(to)) = (region(a, levels[0]), region(b, levels[1])) else {
            return Err(TestCaseError::reject("a box has no samples"));
        };
        let source = DenseMap::from_words(from, from.positions().map(word_at).collect())?;
        let mut map = DenseMap::new(to)?;
        map.copy_from(&source);
        for (at, word) in map.iter() {
            prop_assert_eq!(word, if from.map_pos(at).is_some() { word_at(at) } else { Word::AIR });
        }
    }
}

#[test]
fn coarse_detail_keeps_the_last_layer() {
    let xs = |min, size| -> Vec<i32> {
        let bounds = GridBox::new([min, 0, 0], [size, 1, 1]).unwrap();
        region(bounds, 2).unwrap().positions().map(|at| at.x).collect()
    };
    assert_eq!(xs(0, 9), [0, 4, 8]);
    assert_eq!(xs(-11, 8), [-8, -4]);
    assert_eq!(xs(WORLD_LIMIT - 4, 5), [WORLD_LIMIT - 4, WORLD_LIMIT]);
}

#[test]
fn the_whole_world_is_a_region_but_no_map() {
    let world = region(GridBox::WORLD, 0).unwrap();
    let corner = GridPos::from([WORLD_LIMIT; 3]);
    assert_eq!(world.voxels(), ((1 << 31) + 1u128).pow(3));
    assert_eq!(world.map_pos(corner).map(|at| world.grid_pos(at)), Some(corner));
    assert_eq!(region(GridBox::WORLD, 10).unwrap().shape().x, (1 << 21) + 1);
    assert!(matches!(DenseMap::new(world), Err(MapError::TooLarge(_))));
}

#[test]
fn bad_boxes_are_errors() {
    use MapError::{EmptyBox, Length, NoSamples, OutOfRange};
    assert_eq!(GridBox::new([0; 3], [1, 0, 1]), Err(EmptyBox([1, 0, 1])));
    assert!(matches!(
        GridBox::new([0, WORLD_LIMIT, 0], [1, 2, 1]),
        Err(OutOfRange { axis: 'y', .. })
    ));
    assert!(matches!(
        GridBox::new([0, 0, -WORLD_LIMIT - 1], [1; 3]),
        Err(OutOfRange { axis: 'z', .. })
    ));
    assert!(matches!(GridBox::new([0; 3], [u32::MAX; 3]), Err(OutOfRange { axis: 'x', .. })));
    let small = GridBox::new([1; 3], [3; 3]).unwrap();
    assert!(matches!(region(small, 2), Err(NoSamples(..))));
    assert_eq!(region(small, 11), Err(MapError::Lod(11)));
    let short = DenseMap::from_words(region(small, 0).unwrap(), vec![Word::AIR; 26]);
    assert!(matches!(short, Err(Length { expected: 27, found: 26, .. })));
}
