use std::collections::HashSet;

use map_format::{Chance, GridBox, Hash, IVec3, WORLD_LIMIT, below};

fn cells(centre: i32) -> impl Iterator<Item = IVec3> {
    GridBox::from_corners([centre - 16; 3], [centre + 16; 3]).positions().map(|at| at.to_vec())
}

fn draw(cell: IVec3, purpose: u32) -> u32 {
    Hash::new(7).with_vec(cell).draw(purpose)
}

/// Released worlds depend on these bits.
#[test]
fn the_hash_is_frozen() {
    let hash = Hash::new(0x0123_4567_89AB_CDEF).with_name("trees").with_vec(IVec3::new(-1, 2, -3));
    assert_eq!((hash.bits(), hash.draw(5)), (0x1D61_31F4_8875_8CEB, 0x583D_92F3));
    assert_eq!(Hash::from_bits(hash.bits()), hash);
}

#[test]
fn related_draws_are_independent() {
    type Other = fn(IVec3) -> u32;
    let others: [Other; 7] = [
        |at| draw(at, 1),
        |at| draw(at + IVec3::X, 0),
        |at| draw(at + IVec3::Y, 0),
        |at| draw(at + IVec3::Z, 0),
        |at| draw(at.with_x(!at.x), 0),
        |at| draw(IVec3::new(at.y, at.z, at.x), 0),
        |at| Hash::new(8).with_vec(at).draw(0),
    ];
    for centre in [0, -WORLD_LIMIT, WORLD_LIMIT] {
        for (i, other) in others.iter().enumerate() {
            for shift in [0, 14, 28] {
                let mut counts = [0.0; 256];
                for at in cells(centre) {
                    counts
                        [((draw(at, 0) >> shift & 15) << 4 | other(at) >> shift & 15) as usize] +=
                        1.0;
                }
                // 255 degrees of freedom give a standard deviation of 23.
                let chi: f64 =
                    counts.iter().map(|count| (count - 128.0) * (count - 128.0) / 128.0).sum();
                assert!((140.0..400.0).contains(&chi), "{chi} for {i} at {centre}");
            }
        }
    }
}

#[test]
fn each_input_bit_flips_each_output_bit_half_the_time() {
    for (axis, bit) in (0..96).map(|i| (i / 32, i % 32)) {
        let flip = IVec3::AXES[axis] << bit as u32;
        let changes: Vec<_> =
            cells(0).step_by(8).map(|at| draw(at, 0) ^ draw(at ^ flip, 0)).collect();
        for out in 0..32 {
            let flipped = changes.iter().filter(|&change| change >> out & 1 == 1).count();
            assert!(
                flipped.abs_diff(2048) < 230,
                "{flipped} from bit {bit} of axis {axis} to {out}"
            );
        }
    }
}

#[test]
fn streams_never_coincide() {
    let streams = cells(0).flat_map(|at| (0..4).map(move |i| Hash::new(0).with_vec(at).with(i)));
    assert_eq!(streams.collect::<HashSet<_>>().len(), 4 << 15);
    let names = |a, b| Hash::new(0).with_name(a).with_name(b);
    assert_ne!(names("ab", "c"), names("a", "bc"));
    assert_ne!(Hash::new(1), Hash::new(1 << 32));
}

#[test]
fn chances_are_exact_at_the_ends_and_fair_between() {
    assert!(!Chance::new(0.0).unwrap().passes(0) && Chance::new(1.0).unwrap().passes(u32::MAX));
    assert!([-0.1, 1.1, f64::NAN].iter().all(|&p| Chance::new(p).is_err()));
    assert_eq!(Chance::new(0.25), Ok(Chance::ratio(1, 4)));
    let passed = cells(0).filter(|&at| Chance::ratio(1, 8).passes(draw(at, 0))).count();
    assert!(passed.abs_diff(4096) < 240, "{passed}");
    assert_eq!([0, 1 << 31, u32::MAX].map(|draw| below(draw, 10)), [0, 5, 9]);
}
