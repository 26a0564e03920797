use std::{collections::HashSet, ops::RangeInclusive};

use map_format::{Hash, IVec3};
use struct_model::{
    Form, ModelError, Stamp,
    generate::{
        AncientTree, Boulder, Broadleaf, Cactus, Conifer, Generator, Palm, Ruin, Tower, Vault,
    },
};
use test_kit::{effort, thorough};

use crate::{around, flood, has_shell, solids};

/// A built-in generator, with the limits of its size and the digest of its default output.
struct Kind {
    name: &'static str,
    default: Box<dyn Generator>,
    with: fn(RangeInclusive<u32>, Form) -> Box<dyn Generator>,
    limits: [u32; 2],
    digest: u64,
}

fn kinds() -> [Kind; 9] {
    macro_rules! kind {
        ($name:ident, $setter:ident, $limits:expr, $digest:expr) => {
            Kind {
                name: stringify!($name),
                default: Box::new($name::default()),
                with: |size, form| Box::new($name::new().$setter(size).with_form(form)),
                limits: $limits,
                digest: $digest,
            }
        };
    }
    [
        kind!(Broadleaf, with_height, [5, 64], 0xC0BC_0EA5_B824_A4D6),
        kind!(Conifer, with_height, [6, 64], 0x038C_445D_C70D_27EB),
        kind!(Palm, with_height, [6, 32], 0x5F96_147C_96BC_1DDF),
        kind!(Cactus, with_height, [4, 24], 0x74AF_F538_3EE2_FE21),
        kind!(Boulder, with_width, [3, 64], 0xC436_68DD_C46F_5F33),
        kind!(AncientTree, with_width, [48, 256], 0x44EE_7B43_16A0_8179),
        kind!(Tower, with_height, [18, 128], 0xF76E_5728_92C6_7F10),
        kind!(Ruin, with_width, [23, 96], 0x0E9F_9455_B533_31C8),
        kind!(Vault, with_width, [13, 48], 0x25A1_DB25_27B1_3A3B),
    ]
}

impl Kind {
    fn pool(&self) -> Vec<Stamp> {
        self.default.pool(Hash::new(1), if self.name == "AncientTree" { 2 } else { 24 }).unwrap()
    }

    /// The first few of the pool in a quick run, and all of it in a thorough one.
    fn samples(&self) -> Vec<Stamp> {
        if thorough() {
            return self.pool();
        }
        // An ancient tree of the default width takes longer than all the other kinds together.
        match self.name {
            "AncientTree" => (self.with)(48..=56, Form::Smooth).pool(Hash::new(1), 2),
            _ => self.default.pool(Hash::new(1), 4),
        }
        .unwrap()
    }

    fn sized(&self, size: u32, form: Form) -> Stamp {
        (self.with)(size..=size, form).variant(Hash::new(size.into())).unwrap()
    }
}

fn digest(hash: Hash, stamp: &Stamp) -> Hash {
    let hash = hash.with_vec(stamp.size().as_ivec3()).with_vec(stamp.anchor());
    let hash = stamp.materials().iter().fold(hash, |hash, row| hash.with_name(row.name()));
    let hash = (stamp.markers().iter()).fold(hash, |hash, m| {
        hash.with_name(m.name()).with_vec(m.at()).with_name(m.facing().name())
    });
    stamp.voxels().fold(hash, |hash, (at, voxel)| {
        hash.with_vec(at).with(voxel.word().bits()).with(voxel.chance().threshold())
    })
}

/// Released worlds depend on these voxels. A different shape needs a new generator or a new setting.
#[test]
fn output_is_frozen() {
    let found = kinds().map(|kind| {
        let [min, max] = kind.limits;
        let mut stamps = kind.pool();
        stamps.extend([kind.sized(min, Form::Blocky), kind.sized(max.min(64), Form::Smooth)]);
        format!("{} {:#018X}", kind.name, stamps.iter().fold(Hash::new(0), digest).bits())
    });
    assert_eq!(found, kinds().map(|kind| format!("{} {:#018X}", kind.name, kind.digest)));
}

#[test]
fn variants_differ_and_each_is_one_piece() {
    for kind in kinds() {
        let pool = kind.samples();
        let distinct: HashSet<_> = pool.iter().map(|stamp| digest(Hash::new(0), stamp)).collect();
        assert!(distinct.len() * 4 >= pool.len() * 3, "{}", kind.name);
        let small =
            (kind.limits[0]..).take(effort(2, 6)).map(|size| kind.sized(size, Form::Blocky));
        for stamp in pool.into_iter().chain(small) {
            let body = solids(&stamp);
            let lowest = *body.iter().min_by_key(|at| (at.y, at.x, at.z)).unwrap();
            let joined = flood(lowest, |at| around(at).filter(|at| body.contains(at)).collect());
            assert_eq!(joined.len(), body.len(), "{} {stamp:?}", kind.name);
            assert_eq!(body.contains(&IVec3::NEG_Y), kind.name != "Vault", "{}", kind.name);
        }
    }
}

#[test]
fn forms_agree_and_sizes_are_as_asked() {
    for kind in kinds() {
        let [min, max] = kind.limits;
        let sizes = [min, min + 1, min + 6, min + 11, max.min(100)];
        for size in sizes.into_iter().take(effort(2, 5)) {
            let [smooth, blocky] = [Form::Smooth, Form::Blocky].map(|form| kind.sized(size, form));
            let (body, name) = (solids(&blocky), kind.name);
            assert!(body == solids(&smooth) && has_shell(&smooth), "{name} {size}");
            assert!(blocky.voxels().all(|(_, v)| matches!(v.word().solid(), 0 | 255)), "{name}");
            let (found, slack) = match name {
                "Boulder" | "AncientTree" | "Vault" => {
                    (blocky.size().x.max(blocky.size().z), 1 + size / 5)
                }
                "Ruin" => (blocky.size().x, 7),
                "Tower" => (blocky.size().y - 1, 0),
                _ => ((blocky.size().y as i32 - blocky.anchor().y) as u32, 1 + size / 16),
            };
            assert!(found.abs_diff(size) <= slack, "{name} of {size} is {found}");
        }
    }
}

#[test]
fn bad_ranges_and_counts_are_errors() {
    for kind in kinds() {
        let [min, max] = kind.limits;
        for range in [min - 1..=max, min..=max + 1, max..=min, 0..=u32::MAX] {
            let result = (kind.with)(range, Form::Smooth).variant(Hash::new(0));
            assert!(matches!(result, Err(ModelError::OutOfRange { .. })), "{}", kind.name);
        }
        assert!([0, 4097].iter().all(|&count| kind.default.pool(Hash::new(0), count).is_err()));
    }
}

#[test]
fn a_larger_pool_begins_with_a_smaller_one() {
    let pool = |seed, count| Palm::new().pool(Hash::new(seed), count).unwrap();
    assert_eq!(pool(1, 5)[..3], pool(1, 3));
    assert_ne!(pool(1, 3), pool(2, 3));
}

/// Otherwise a world's material ids, and the names that it may use, would depend on its seed.
#[test]
fn every_variant_names_the_same_materials() {
    for kind in kinds() {
        let first = kind.sized(kind.limits[0], Form::Blocky);
        assert!(
            kind.samples().iter().all(|stamp| stamp.materials() == first.materials()),
            "{}",
            kind.name
        );
    }
}

#[test]
fn the_estimate_of_a_pool_lies_a_little_below_its_voxels() {
    let mut dice = test_kit::Dice::new(test_kit::seed());
    for Kind { name, with, limits: [low, high], .. } in kinds() {
        for form in [Form::Smooth, Form::Blocky] {
            // The ancient tree varies least, and costs most.
            let count = if name == "AncientTree" { 2 } else { 12 };
            let size = low + dice.roll(if thorough() { (high - low) / 3 } else { 4 });
            let generator = with(size..=size, form);
            let hashes = || (0..count).map(|index| Hash::new(1).with(index));
            let made: usize = hashes().map(|h| generator.variant(h).unwrap().voxel_count()).sum();
            let least: u64 = hashes().map(|hash| generator.least_voxels(hash, true)).sum();
            let share = least as f64 / made as f64;
            assert!((0.2..=1.0).contains(&share), "{name} of {size}, {form:?}: {share}");
        }
    }
}
