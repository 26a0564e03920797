use std::num::NonZeroU32;

use map_format::{Batch, IVec3, MapError, Region, WORLD_LIMIT};
use proptest::{collection::vec, prelude::*};

use crate::{boxes, seeded};

/// The indices of a batch's chunks, after checking it and, in turn, its halves.
fn checked(batch: &Batch, chunks: &[Region]) -> Vec<usize> {
    let (cells, directory) = (batch.cells(), batch.directory());
    assert!(cells.max_element() <= Batch::MAX_SIDE);
    for (i, (chunk, &index)) in (0..).zip(batch.chunks().iter().zip(batch.indices())) {
        assert_eq!(*chunk, chunks[index]);
        assert_eq!(batch.bounds().union(chunk.bounds()), batch.bounds());
        let cell = chunk.first().to_vec().div_euclid(IVec3::splat(batch.span() as i32));
        assert_eq!(batch.cell_of(chunk.first()).to_vec(), cell);
        let at = (cell - batch.first_cell().to_vec()).as_uvec3();
        assert_eq!(directory[((at.x * cells.y + at.y) * cells.z + at.z) as usize], Some(i));
    }
    let indices = sorted(batch.indices().iter().copied());
    match batch.halves() {
        Some(halves) => assert_eq!(sorted(halves.iter().flat_map(|h| checked(h, chunks))), indices),
        None => assert_eq!(indices.len(), 1),
    }
    indices
}

fn sorted(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<_> = indices.collect();
    indices.sort_unstable();
    indices
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn each_chunk_is_in_one_batch(boxes in vec(boxes(), 1..3), span in 1..12u32) {
        let regions = boxes.iter().flatten().map(|b| Region::full(b.min(), b.size()).unwrap());
        let chunks: Vec<_> = regions.flat_map(|r| r.chunks(NonZeroU32::new(span).unwrap())).collect();
        let batches = Batch::group(span, &chunks)?;
        let indices = sorted(batches.iter().flat_map(|batch| checked(batch, &chunks)));
        prop_assert_eq!(indices, (0..chunks.len()).collect::<Vec<_>>());
    }
}

#[test]
fn neighbours_share_a_batch_and_distant_chunks_do_not() {
    let batches = |span, xs: &[i32]| {
        let chunks: Vec<_> = xs.iter().map(|&x| Region::full([x, 0, 0], [1; 3]).unwrap()).collect();
        Batch::group(span, &chunks).unwrap().len()
    };
    assert_eq!(batches(16, &[-16, 0, 16]), 1);
    assert_eq!(batches(16, &[0, 0]), 2);
    assert_eq!(batches(1, &[-WORLD_LIMIT, WORLD_LIMIT]), 2);
    assert_eq!(batches(16, &[]), 0);
}

#[test]
fn chunks_off_the_lattice_are_errors() {
    let across = Region::full([-1, 0, 0], [2, 1, 1]).unwrap();
    assert_eq!(Batch::group(16, &[across]), Err(MapError::OffLattice(across.bounds(), 16)));
    assert_eq!(Batch::group(0, &[]), Err(MapError::Span(0)));
}
