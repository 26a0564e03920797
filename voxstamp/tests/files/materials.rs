use std::collections::BTreeSet;

use voxstamp::{Flat, Material, Region, Stamp, Voxel, World};

use crate::load;

/// The ids in the air above flat ground that is covered with the structure `a`.
fn ids_above(lines: &str) -> (World, BTreeSet<u16>) {
    let layer =
        "{ name = 'a', kind = 'grid', cell = 8, overlap = false, entries = [{ structure = 'a' }] }";
    let world = load(&format!("terrain.kind = 'flat'\nlayers = [{layer}]\n{lines}")).unwrap();
    let map = world.generate(Region::full([0, 1, 0], [32; 3]).unwrap()).unwrap();
    (world, map.words().iter().map(|word| word.material().id()).collect())
}

#[test]
fn ids_go_to_pins_then_the_terrain_then_names_in_order() {
    let (world, _) = ids_above(
        "structures.a.file = 'bush.mts'\nmaterials = { grass.id = 1, 'mod:leaves'.id = 3 }",
    );
    let ids = ["grass", "stone", "mod:leaves", "dirt", "water", "mod:glass", "mod:oak_log"]
        .map(|name| world.materials().id(name).unwrap().id());
    assert_eq!(ids, [1, 2, 3, 4, 5, 6, 7]);
    let grass = |materials: &voxstamp::Materials| {
        materials.get(materials.id("grass").unwrap()).unwrap().color()
    };
    assert_eq!(
        grass(world.materials()),
        grass(load("").unwrap().materials()),
        "a pinned id keeps its colour"
    );
}

#[test]
fn names_patterns_and_indices_map_to_ids_liquid_or_nothing() {
    let bush = "structures.a = { file = 'bush.mts', remap = [{ name = 'mod:glass', skip = true }, { name = '*log', id = 90 }] }";
    let (world, ids) = ids_above(&format!(
        "{bush}\nremap = [{{ name = 'mod:*', to = 'green' }}]\nmaterials.green.id = 91"
    ));
    assert_eq!(Vec::from_iter(ids), [0, 90, 91]);
    assert_eq!(world.materials().id("mod:glass"), None);

    let (world, ids) = ids_above(
        "structures.a = { file = 'hut.vox', remap = [{ indices = [1, 255], to = 'water', liquid = true }] }",
    );
    assert_eq!(Vec::from_iter(ids), [0, world.materials().id("water").unwrap().id()]);
    let map = world.generate(Region::full([0, 1, 0], [8; 3]).unwrap()).unwrap();
    assert!(
        map.words().iter().all(|word| word.solid() == 0)
            && map.words().iter().any(|word| word.liquid() == 255)
    );
}

#[test]
fn no_name_takes_an_id_that_a_stamp_uses_without_one() {
    let raw = Stamp::builder().set([0; 3], Voxel::solid(Material::from_bits(5))).build().unwrap();
    let world =
        World::builder(1).with_flat_terrain(Flat::builder()).with_material_color("gold", [1; 3]);
    let world = world.with_structure("raw", raw).build().unwrap();
    assert_eq!(world.materials().id("gold"), Some(Material::from_bits(6)));
}
