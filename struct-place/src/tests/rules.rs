//! What becomes of one position, with the right word spelt out.

use map_format::{Iso, Material, Materials, Region, Word};
use struct_model::{Stamp, Structure, Voxel};

use crate::{Blend, Placement, Placer, Prefab, Rules};

const STONE: Material = Material::from_bits(1);
const DIRT: Material = Material::from_bits(2);
const BARK: Material = Material::from_bits(3);
const LEAVES: Material = Material::from_bits(4);
const MOSS: Material = Material::from_bits(5);

/// Bark has a high priority and moss a low one. Stone is listed after leaves, against their ids.
fn rules() -> Rules {
    Rules::new().with_order([(BARK, 1), (DIRT, 0), (LEAVES, 0), (STONE, 0), (MOSS, -1)]).unwrap()
}

/// The word after structures of one voxel, each with the materials that it replaces.
#[track_caller]
fn placed(rules: Rules, terrain: Word, voxels: &[(Voxel, &[&str])]) -> Word {
    let mut materials = Materials::new();
    materials.insert(STONE, "stone", [0; 3]).unwrap();
    materials.insert(DIRT, "dirt", [0; 3]).unwrap();
    let prefab = |&(voxel, kinds): &(Voxel, &[&str])| {
        let stamp = Stamp::builder().set([0; 3], voxel).build().unwrap();
        let structure = Structure::new(stamp).with_replace(kinds.iter().copied());
        Prefab::variants(&structure, &mut materials, Iso::DEFAULT).unwrap().remove(0)
    };
    let mut prefabs: Vec<_> = voxels.iter().map(prefab).collect();
    let [first, second] = [Placer::reference(rules), Placer::new(rules)].map(|mut placer| {
        let (region, mut words) = (Region::full([0; 3], [1, 1, 16]).unwrap(), [terrain; 16]);
        prefabs.reverse();
        placer
            .place_words(region, &mut words, prefabs.iter().map(|p| Placement::new(p, [0; 3])))
            .unwrap();
        words[0]
    });
    assert_eq!(first, second);
    first
}

#[track_caller]
fn assert_beats(winner: Voxel, loser: Voxel) {
    let alone = placed(rules(), Word::AIR, &[(winner, &[])]);
    assert_ne!(placed(rules(), Word::AIR, &[(loser, &[])]), alone);
    assert_eq!(placed(rules(), Word::AIR, &[(winner, &[]), (loser, &[])]), alone);
}

#[test]
fn priority_decides_between_solids_and_the_list_between_equals() {
    let forced = |solid, material| Voxel::forced(Word::dry(solid, material));
    for voxel in [Voxel::blended, forced] {
        assert_beats(voxel(128, BARK), voxel(255, LEAVES));
        assert_beats(voxel(128, LEAVES), voxel(255, MOSS));
        assert_beats(voxel(128, MOSS), voxel(127, BARK));
        assert_beats(voxel(100, MOSS), voxel(99, BARK));
        assert_beats(voxel(201, LEAVES), voxel(200, STONE));
        assert_beats(voxel(200, STONE), voxel(200, LEAVES));
    }
    assert_beats(forced(255, MOSS), Voxel::solid(BARK));
    assert_beats(Voxel::AIR, Voxel::solid(BARK));
    assert_beats(forced(128, MOSS), Voxel::liquid(BARK));
    assert_beats(Voxel::forced(Word::new(200, 200, BARK)), forced(255, STONE));
}

#[test]
fn channel_max_follows_the_order_against_the_terrain_too() {
    let rules = rules().with_blend(Blend::ChannelMax);
    let over =
        |terrain, material| placed(rules, Word::dry(9, terrain), &[(Voxel::solid(material), &[])]);
    assert_eq!(over(STONE, LEAVES), Word::dry(255, STONE));
    assert_eq!(over(DIRT, LEAVES), Word::dry(255, LEAVES));
    assert_eq!(over(STONE, BARK), Word::dry(255, BARK));
    assert_eq!(over(Material::AIR, MOSS), Word::dry(255, MOSS));
}

#[test]
fn replacing_changes_only_the_material_of_solid_terrain_of_its_kinds() {
    let ore = (Voxel::solid(MOSS), &["stone"][..]);
    for stone in [Word::dry(128, STONE), Word::flooded(200, STONE).with_flag(true)] {
        assert_eq!(placed(rules(), stone, &[ore]), stone.with_material(MOSS));
        for idle in [Voxel::AIR, Voxel::CARVE, Voxel::liquid(MOSS), Voxel::blended(127, MOSS)] {
            assert_eq!(placed(rules(), stone, &[(idle, &["stone"])]), stone);
        }
    }
    for other in [Word::dry(127, STONE), Word::dry(255, DIRT), Word::AIR] {
        assert_eq!(placed(rules(), other, &[ore]), other);
    }
}

#[test]
fn a_voxel_that_does_nothing_hides_no_ore() {
    let (stone, ore) = (Word::dry(255, STONE), (Voxel::blended(130, MOSS), &["stone"][..]));
    let after = |other| placed(rules(), stone, &[ore, other]).material();
    assert_eq!(after((Voxel::solid(BARK), &[])), MOSS, "a blended voxel in solid ground");
    assert_eq!(after((Voxel::solid(BARK), &["dirt"])), MOSS, "ore for other ground");
    assert_eq!(after((Voxel::blended(128, BARK), &["stone"])), BARK);
    assert_eq!(after((Voxel::AIR, &[])), Material::AIR);
}
