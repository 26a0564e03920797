//! A user's terrain: in Rust, in WGSL, and held in a table.

use voxstamp::{
    Check, Column, Entry, Error, Grid, GridBox, GridPos, IVec3, Lod, Material, Materials, Terrain,
    Word, World, WorldBuilder,
    chunk_hash::{Chunk, ChunkSize, ChunkTable},
    terrain_field::TerrainError,
};

use crate::{
    cases::{Case, cases},
    kit::{assert_same, backends, block, check, generate, is, placed, region, whole, with_rules},
};

const CLAY: Material = Material::from_bits(1);

/// Ramps, with no WGSL.
pub(crate) struct Ramps;

impl Terrain for Ramps {
    fn word(&self, at: GridPos) -> Word {
        if at.y <= self.column(at.x, at.z).soil() { Word::dry(255, CLAY) } else { Word::AIR }
    }

    fn column(&self, x: i32, z: i32) -> Column {
        Column::new((x.wrapping_add(z.wrapping_mul(2)) >> 2) & 7)
    }

    fn materials(&self) -> Materials {
        let mut materials = Materials::new();
        materials.insert(CLAY, "clay", [170, 110, 80]).unwrap();
        materials
    }
}

pub(crate) fn huts(world: WorldBuilder) -> World {
    let hut =
        block("wall", [5, 4, 3]).with_foundation("clay", 5).with_check(Check::solid([0, -1, 0]));
    with_rules(world, hut, Grid::new(9), Entry::new("thing").with_frequency(0.8))
}

#[test]
fn a_rust_terrain_keeps_its_ids_and_works_on_every_backend() {
    let world = huts(World::builder(1).with_terrain(Ramps));
    let map = generate(&world, region([-70, -4, -70], [140, 20, 140]));
    assert!(placed(&world, &map) == 1 && is(&world, &map, GridPos::new(0, -1, 0), "clay"));
    assert_eq!(world.materials().id("clay"), Some(CLAY));
}

#[test]
fn structures_go_into_a_map_that_the_user_filled() {
    for world in [
        huts(World::builder(1).with_terrain(Ramps)),
        huts(World::builder(1).with_material_color("clay", [0; 3])),
    ] {
        for size in [[30; 3], [90, 40, 70]] {
            let mut expected = world.generate(region([170, -8, -20], size)).unwrap();
            let mut base = world.without_structures().generate(expected.region()).unwrap();
            assert_ne!(base, expected);
            for map in [&mut base, &mut expected] {
                map.words_mut()[0] = Word::dry(255, Material::MAX);
            }
            for mut pipeline in backends(&world) {
                let mut map = base.clone();
                pipeline.place(&mut map).unwrap();
                assert_same(&map, &expected);
            }
        }
    }
}

#[cfg(feature = "gpu")]
#[test]
fn a_wgsl_terrain_equals_its_rust_twin_and_works_without_it() {
    let source = "
        fn my_top(column: vec2<i32>) -> i32 { return ((column.x + 2 * column.y) >> 2u) & 7; }
        fn terrain_word(at: vec3<i32>) -> u32 {
            return select(WORD_AIR, word_dry(255u, terrain_params[0].x), at.y <= my_top(at.xz));
        }
        fn terrain_biome(at: vec3<i32>) -> u32 { return 0u; }
        fn terrain_column(at: vec2<i32>) -> Column { return Column(my_top(at), my_top(at), my_top(at)); }";
    let wgsl = voxstamp::WgslTerrain::new(source)
        .with_params([[1, 0, 0, 0]])
        .with_materials(Ramps.materials());
    let both = huts(World::builder(1).with_terrain(Ramps).with_wgsl_terrain(wgsl.clone()));
    let expected = generate(&both, region([-40, -4, -40], [80, 20, 80]));
    assert_eq!(placed(&both, &expected), 1);

    let alone = huts(World::builder(1).with_wgsl_terrain(wgsl));
    let mut pipeline = voxstamp::Pipeline::on_gpu(&alone, crate::kit::gpu()).unwrap();
    assert_same(&pipeline.generate(expected.region()).unwrap(), &expected);
    assert!(matches!(alone.generate(expected.region()), Err(Error::NeedsRustTerrain)));
}

#[test]
fn held_terrain_gives_the_same_structures_once_the_missing_chunks_are_held() {
    check(28, 14, cases(), |case| {
        let case =
            Case { size: [20; 3], center: case.center.map(|c| c - c.signum() * 500), ..case };
        let (world, size) = (case.world(), ChunkSize::DEFAULT);
        let (base, area) = (world.without_structures(), case.bounds(&world));
        let mut table = ChunkTable::new(size, [12; 3]).unwrap();
        let instances = loop {
            match world.instances_from(&table, area) {
                Ok(instances) => break instances,
                Err(Error::Terrain(TerrainError::Missing(chunks))) => {
                    for pos in chunks {
                        assert!(table.chunk(pos).is_none(), "{pos} is held");
                        let map = base.generate(size.region(pos, Lod::FULL).unwrap()).unwrap();
                        assert!(
                            table
                                .insert(Chunk::new(size, map).unwrap())
                                .unwrap()
                                .into_chunk()
                                .is_none()
                        );
                    }
                }
                Err(other) => panic!("{other}"),
            }
        };
        assert_eq!(instances, world.instances(area).unwrap());
        let mut map = base.generate(whole(area)).unwrap();
        world.place_from(&table, &mut map).unwrap();
        assert_same(&map, &world.generate(whole(area)).unwrap());
        usize::from(!instances.is_empty() && table.chunks().next().is_some())
    });
}

#[test]
fn held_terrain_is_what_gets_judged() {
    let (world, size) =
        (huts(crate::kit::flat(1).with_material_color("clay", [0; 3])), ChunkSize::DEFAULT);
    let (mut table, area) =
        (ChunkTable::new(size, [1; 3]).unwrap(), crate::kit::area([8, 0, 8], [16; 3]));
    let missing = world.instances_from(&table, area).unwrap_err().to_string();
    assert!(missing.contains("(0,0,0)") && missing.contains("(0,-1,0)"), "{missing}");
    for y in [-1, 0] {
        let map = world
            .without_structures()
            .generate(size.region([0, y, 0].into(), Lod::FULL).unwrap())
            .unwrap();
        assert!(table.insert(Chunk::new(size, map).unwrap()).unwrap().into_chunk().is_none());
    }
    for at in GridBox::from_corners([0; 3], IVec3::new(32, 1, 32)).positions() {
        table.set(at, Word::AIR).unwrap();
    }
    let lowered = world.instances_from(&table, area).unwrap();
    assert!(!lowered.is_empty() && lowered.iter().all(|hut| hut.anchor().y == 0));
}
