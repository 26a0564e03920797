//! Painting and resolving, with placements that no layer made.

use std::num::NonZeroU32;

use voxstamp::{
    Blend, DenseMap, Hash, IVec3, Lod, Material, Region, Voxel, Word,
    gpu_runtime::{GpuError, GpuPipeline},
    struct_model::Orientation,
    struct_place::{Placement, Placer, Prefab, Rules},
};

use crate::{
    cases::{Case, Dice, cases},
    kit::{assert_same, check, gpu, region},
};

/// So many materials and priorities that only the narrow coding has room for them.
fn crowded(rules: Rules) -> Rules {
    let standing = |id: u32| (Material::from_bits(id * 7919 % 9000), id as i32 % 5 - 2);
    rules.with_order((0..9000).map(standing)).unwrap()
}

/// Random voxels in a part of a region, perhaps at another detail level.
fn loose(dice: &mut Dice, within: Region) -> Prefab {
    let cut = -IVec3::from([0; 3].map(|_| dice.roll(5) as i32));
    let own = Region::new(within.bounds().grown(cut, cut), Lod::new(dice.roll(3)).unwrap())
        .unwrap_or(within);
    let sample = |_| {
        let (amount, id) = (dice.roll(256) as u8, Material::from_bits(dice.roll(12)));
        let voxels =
            [Voxel::blended(amount, id), Voxel::forced(Word::flooded(amount, id)), Voxel::CARVE];
        voxels.get(dice.roll(20) as usize).map_or(Word::from_bits(0), |voxel| voxel.word())
    };
    Prefab::loose(own, own.positions().map(sample).collect()).unwrap()
}

#[test]
fn any_prefabs_on_any_terrain() {
    check(64, 54, cases(), |case: Case| {
        let (world, dice) = (case.world(), &mut Dice::new(!case.seed));
        let (region, mut materials) = (case.region(&world), world.materials().clone());
        let rules = dice.maybe(4, world.rules(), |rules, _| crowded(rules));
        let variants =
            |long| Prefab::variants(&case.structure(dice, long), &mut materials, world.iso());
        let prefabs = [true, false, false].map(variants).map(Result::unwrap).concat();
        let place = |_| {
            let anchor = region.first() + IVec3::from([0; 3].map(|_| dice.roll(60) as i32 - 10));
            Placement::new(&prefabs[dice.roll(prefabs.len() as u32) as usize], anchor)
                .with_orientation(Orientation::from_index(dice.roll(48)).unwrap())
                .with_hash(Hash::new(dice.roll(u32::MAX).into()))
                .with_foundation(dice.roll(9))
                .with_flood(dice.one_in(2).then_some(anchor.y + 2))
        };
        let mut placements = [0; 24].map(place).to_vec();
        let loose = dice.one_in(2).then(|| loose(dice, region));
        placements
            .extend(loose.iter().map(|l| Placement::loose(l).with_flood(Some(case.center[1]))));
        let mut base = world.without_structures().generate(region).unwrap();
        // Words that no built-in terrain makes: partly filled with water.
        for word in base.words_mut().iter_mut().step_by(7) {
            *word = Word::from_bits(dice.roll(1 << 19));
        }
        let (mut expected, mut tuned) = (base.clone(), base.clone());
        Placer::reference(rules).place(&mut expected, &placements);
        Placer::new(rules).place(&mut tuned, &placements);
        assert_same(&tuned, &expected);

        let cut = |chunk| {
            let mut map = DenseMap::new(chunk).unwrap();
            map.copy_from(&base);
            map
        };
        let mut maps: Vec<_> =
            region.chunks(NonZeroU32::new(case.chunk_size).unwrap()).map(cut).collect();
        // The other prefabs are uploaded for the call.
        let held = prefabs.iter().take(dice.roll(7) as usize).cloned();
        let kernels = GpuPipeline::builder(gpu()).with_prefabs(held).with_rules(rules);
        kernels.build().unwrap().place(case.chunk_size, &mut maps, &placements).unwrap();
        let mut joined = DenseMap::new(region).unwrap();
        maps.iter().for_each(|map| joined.copy_from(map));
        assert_same(&joined, &expected);
        usize::from(expected != base)
    });
}

#[test]
fn a_word_of_solid_liquid_and_air_is_placed_whole_or_refused() {
    let (area, id) = (region([0; 3], [1; 3]), Material::from_bits(30_000));
    let word = Word::new(200, 190, id);
    let prefab = Prefab::loose(area, vec![Voxel::forced(word).word()]).unwrap();
    let place = |rules: Rules| {
        let mut maps = [0; 2].map(|_| DenseMap::new(area).unwrap());
        Placer::new(rules).place(&mut maps[0], [Placement::loose(&prefab)]);
        assert_eq!(maps[0].words(), [word]);
        let mut kernels = GpuPipeline::builder(gpu()).with_rules(rules).build().unwrap();
        kernels.place(32, &mut maps[1..], &[Placement::loose(&prefab)]).map(|()| maps[1].words()[0])
    };
    assert_eq!(place(Rules::new().with_order([(id, 3)]).unwrap()), Ok(word));
    assert_eq!(place(crowded(Rules::new().with_blend(Blend::ChannelMax))), Ok(word));
    assert!(matches!(place(crowded(Rules::new())), Err(GpuError::Mismatch(_))));
}
