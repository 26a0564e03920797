use chunk_hash::{ChunkSize, Edits, EditsError};
use map_format::{ChunkPos, GridBox, GridPos, Lod, Material, WORLD_LIMIT, Word};
use test_kit::Dice;

use crate::terrain;

const STONE: Word = Word::dry(255, Material::from_bits(3));

fn edits(size: u32, voxels: impl IntoIterator<Item = (GridPos, Word)>) -> Edits {
    Edits::new(0x0403_0201, ChunkSize::new(size).unwrap(), voxels.into_iter()).unwrap()
}

fn sample() -> Edits {
    let voxels = [([-32, 0, 64], STONE), ([-32, 0, 65], STONE), ([-32, 4, 66], Word::AIR)];
    edits(32, voxels.into_iter().chain([([-1, 31, 95], STONE)]).map(|(at, word)| (at.into(), word)))
}

/// Other machines, and later releases, read these.
#[rustfmt::skip]
const FROZEN: [u8; 42] = [
    0xED, 1,  1, 2, 3, 4,  5,  255, 255, 255, 255,  0, 0, 0, 0,  2, 0, 0, 0,  3,
    0,  1,  0, 255, 255, 3, 128,
    128, 1,  0,  0, 0, 255, 0, 128,
    252, 254, 1,  0,  1,
    // Not part of them.
    0, 0,
];

#[test]
fn the_bytes_of_version_1_are_frozen() {
    assert_eq!(sample().to_bytes(), FROZEN[..40]);
    assert_eq!(Edits::from_bytes(&FROZEN[..40]), Ok(sample()));
}

#[test]
fn any_voxels_come_back_within_the_most_bytes() {
    let dice = &mut Dice::new(test_kit::seed());
    for _ in 0..300 {
        let size = ChunkSize::new(dice.pick(&[1, 2, 8, 16])).unwrap();
        let last = WORLD_LIMIT / size.get() as i32;
        let pos = ChunkPos::from([0; 3].map(|_| dice.pick(&[-last, -1, 0, 77, last])));
        let (rarity, is_plain) = (dice.pick(&[1, 2, 200]), dice.one_in(2));
        let all = size.region(pos, Lod::FULL).unwrap().positions().enumerate();
        let some = all.filter(|&(nth, _)| nth == 0 || dice.one_in(rarity));
        let word = |at| if is_plain { STONE } else { terrain(at) }.with_flag(true);
        let voxels: Vec<_> = some.map(|(_, at)| (at, word(at))).collect();
        let bytes = edits(size.get(), voxels.clone()).to_bytes();
        assert!(bytes.len() <= Edits::max_bytes(size));
        let back = Edits::from_bytes(&bytes).unwrap();
        assert!(
            back.voxels().eq(voxels.clone()) && (back.pos(), back.count()) == (pos, voxels.len())
        );
    }
}

#[test]
fn a_voxel_takes_under_32_bytes_and_a_tunnel_a_hundredth_of_its_chunk() {
    for size in [1, 32, 256] {
        let voxel = (GridPos::from([WORLD_LIMIT - 1; 3]), Word::from_bits(u32::MAX));
        assert!(edits(size, [voxel]).to_bytes().len() < 32);
    }
    for shape in [[32, 3, 3], [3, 32, 3], [3, 3, 32]] {
        let tunnel = GridBox::new([0; 3], shape).unwrap().positions().map(|at| (at, Word::AIR));
        assert!(edits(32, tunnel).to_bytes().len() < 4 * 32768 / 100);
    }
}

#[test]
fn bad_bytes_get_the_error_that_fits() {
    let read = |bytes: &[u8]| Edits::from_bytes(bytes).unwrap_err();
    let with = |at: usize, new: &[u8]| {
        let mut bytes = FROZEN[..40].to_vec();
        bytes[at..][..new.len()].copy_from_slice(new);
        read(&bytes)
    };
    (0..40).for_each(|length| assert_eq!(read(&FROZEN[..length]), EditsError::Truncated));
    assert_eq!(read(&FROZEN), EditsError::Oversized);
    assert_eq!(with(1, &[2]), EditsError::Newer(2));
    // A run that ends beyond the chunk, runs beyond counting, and a chunk too small for these.
    for error in [with(38, &[1]), with(19, &[255; 12]), with(6, &[2])] {
        assert_eq!(error, EditsError::Oversized);
    }
    let (outside, thin) = (i32::MAX.to_le_bytes(), (WORLD_LIMIT / 32).to_le_bytes());
    let none = read(&[&FROZEN[..19], &[0]].concat());
    let wrong =
        [with(0, b"<"), with(1, &[0]), with(6, &[9]), with(6, &[200]), with(39, &[3]), none];
    for error in wrong.into_iter().chain([with(7, &outside), with(7, &thin)]) {
        assert!(matches!(error, EditsError::Malformed(_)), "{error}");
    }
}
