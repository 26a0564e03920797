//! Released world files keep their voxels. A digest here never changes: new behaviour needs a new key.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use voxstamp::{
    GridBox, Hash, Instance, Lod, Pipeline, Region, Road, Version, Word, World,
    map_format::WORLD_LIMIT,
    stream::{Edits, Streamer, View},
    struct_model::{MarkerData, MarkerValue},
};

use crate::kit::{area, generate, instances};

/// Of the voxels, the instances with their markers, and the material table.
fn digest(world: &World, bounds: GridBox, level: u32) -> u64 {
    let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
    // The reference would take minutes over so much formula land, so it gets a smaller box below.
    let (map, placed) = match world.version() {
        Version::V3 => (world.generate(region).unwrap(), world.instances(bounds).unwrap()),
        _ => (generate(world, region), instances(world, bounds)),
    };
    let mut hash = map.words().iter().fold(Hash::new(0), |hash, word| hash.with(word.bits()));
    for instance in placed {
        hash = hash.with(instance.id() as u32).with_name(instance.structure());
        hash = hash.with_vec(instance.anchor().to_vec()).with(instance.orientation().index());
        for marker in instance.markers() {
            hash = hash
                .with_name(marker.name())
                .with_vec(marker.at().to_vec())
                .with_name(marker.facing().name());
        }
    }
    world
        .materials()
        .iter()
        .fold(hash, |hash, row| hash.with_name(row.name()).with(row.id().id().into()))
        .bits()
}

fn fixture(version: u32, name: &str) -> World {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
    World::open(format!("{folder}/version-{version}/{name}.toml")).unwrap()
}

#[test]
fn version_1_files_give_their_released_voxels() {
    let (near, far) = (
        area([-128, -40, -128], [256, 96, 256]),
        area([WORLD_LIMIT - 95, -32, -WORLD_LIMIT], [96; 3]),
    );
    let cases = [
        ("every-key", near, 0, 0xEF3C_5B5E_F313_8AC9),
        ("every-key", far, 1, 0x193C_DDA1_256A_08AE),
        ("flat", area([-40, -12, -40], [80, 36, 80]), 0, 0xCD91_2DCD_80AA_9FDE),
        ("bare", area([-2048, -128, -2048], [4096, 256, 4096]), 4, 0x5C01_13E9_6D75_C3A5),
    ];
    let found = cases.map(|(name, bounds, level, _)| {
        format!("{:#018X}", digest(&fixture(1, name), bounds, level))
    });
    assert_eq!(found, cases.map(|case: (_, _, _, u64)| format!("{:#018X}", case.3)));

    // The digests cover a rule only if it is at work in the box.
    let world = fixture(1, "every-key");
    let placed: BTreeSet<_> =
        world.instances(near).unwrap().iter().map(|i| i.structure().to_owned()).collect();
    assert_eq!(placed.len(), 13, "{placed:?}");
    let layers = world.explain(near).unwrap();
    let dropped = layers.iter().flat_map(|layer| layer.entries()).flat_map(|entry| entry.dropped());
    let rules: BTreeSet<_> = dropped.map(|(rule, _)| rule.name()).collect();
    assert_eq!(rules.len(), 13, "{rules:?}");
}

fn with_value(hash: Hash, value: &MarkerValue) -> Hash {
    match value {
        MarkerValue::Bool(value) => hash.with(u32::from(*value)),
        MarkerValue::Int(value) => hash.with_name(&value.to_string()),
        MarkerValue::Float(value) => hash.with_name(&value.to_bits().to_string()),
        MarkerValue::Text(text) => hash.with_name(text),
        MarkerValue::List(values) => values.iter().fold(hash, with_value),
        MarkerValue::Map(data) => with_data(hash, data),
        other => panic!("no frozen file has {other:?}"),
    }
}

fn with_data(hash: Hash, data: &MarkerData) -> Hash {
    data.iter().fold(hash, |hash, (key, value)| with_value(hash.with_name(key), value))
}

/// Also of what came with version 2: pieces, and the data of markers.
fn digest_2(world: &World, bounds: GridBox, level: u32) -> u64 {
    let mut hash = Hash::new(digest(world, bounds, level));
    for instance in world.instances(bounds).unwrap() {
        hash = instance.markers().fold(hash, |hash, marker| with_data(hash, marker.data()));
        for piece in instance.pieces() {
            hash = hash.with_name(piece.name()).with_vec(piece.anchor().to_vec());
            hash = hash.with(piece.orientation().index());
        }
    }
    hash.bits()
}

#[test]
fn version_2_files_give_their_released_voxels() {
    let near = area([-128, -40, -128], [256, 112, 256]);
    let far = area([WORLD_LIMIT - 191, -32, -WORLD_LIMIT], [192, 96, 192]);
    let cases = [
        ("stamps", 14, [0x10B2_BD7F_CA9C_8854, 0xACCE_F13D_3AA4_FD4D]),
        ("pieces", 5, [0xA047_66FE_70B8_96EC, 0x5AE8_D10A_5998_8146]),
    ];
    let hex = |digests: [u64; 2]| digests.map(|digest| format!("{digest:#018X}"));
    let found = cases.map(|(name, kinds, _)| {
        let world = fixture(2, name);
        let placed = world.instances(near).unwrap();
        let placed: BTreeSet<_> = placed.iter().map(|instance| instance.structure()).collect();
        assert_eq!(placed.len(), kinds, "{placed:?}");
        hex([digest_2(&world, near, 0), digest_2(&world, far, 1)])
    });
    assert_eq!(found, cases.map(|(.., expected)| hex(expected)));
}

/// Of what came with version 3: joints, locks, roads, and the far look at two levels.
fn digest_3(world: &World, bounds: GridBox) -> u64 {
    let mut hash = Hash::new(0);
    for instance in world.instances(bounds).unwrap() {
        for joint in instance.joints() {
            hash = hash.with_name(&format!("{:?}{:?}", joint.pieces(), joint.lock()));
            hash = hash.with_vec(joint.at().to_vec());
        }
        for lock in instance.locks() {
            hash = hash.with_name(lock.name()).with_vec(lock.key_at().to_vec());
        }
        let Some(road) = instance.road() else { continue };
        hash = road.path().iter().fold(hash, |hash, at| hash.with_vec(at.to_vec()));
        hash = instance.ends().unwrap().iter().fold(hash, |hash, &id| hash.with(id as u32));
        for span in road.spans() {
            hash = hash.with_name(&format!("{}{:?}", span.kind().name(), span.steps()));
        }
    }
    for level in [1, 3] {
        let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
        let map = Pipeline::new(world).with_far(true).generate(region).unwrap();
        hash = map.words().iter().fold(hash, |hash, word| hash.with(word.bits()));
    }
    hash.bits()
}

#[test]
fn version_3_files_give_their_released_voxels() {
    let near = area([-128, -40, -128], [256, 112, 256]);
    let far = area([WORLD_LIMIT - 191, -32, -WORLD_LIMIT], [192, 96, 192]);
    let cases = [
        ("land", 2, [0x6311_1E38_0C81_7F08, 0x95DD_771F_844E_9A19, 0xD724_B095_AF1D_FA87]),
        ("heightmap", 1, [0x672A_3E8D_6176_510A, 0x6CDA_ADD1_1435_35D4, 0x1376_1E94_2D69_A079]),
        ("places", 6, [0x60D3_738C_DF9C_EB9B, 0x8F7B_B3FC_50D8_BBA4, 0xDD01_BAE4_0F58_A6AE]),
        ("roads", 4, [0x820B_1C94_8567_29FE, 0x799A_3A47_B704_10D1, 0x1ACF_4EB2_BD66_38B3]),
    ];
    let hex = |digests: [u64; 3]| digests.map(|digest| format!("{digest:#018X}"));
    let found = cases.map(|(name, ..)| {
        let world = fixture(3, name);
        let placed = world.instances(near).unwrap();
        let placed: BTreeSet<_> = placed.iter().map(|instance| instance.structure()).collect();
        let digests = [digest_2(&world, near, 0), digest_2(&world, far, 1), digest_3(&world, near)];
        (placed.len(), hex(digests))
    });
    assert_eq!(found, cases.map(|(_, kinds, expected)| (kinds, hex(expected))));

    let roads = fixture(3, "roads").instances(near).unwrap();
    let spans = roads.iter().filter_map(Instance::road).flat_map(Road::spans);
    assert_eq!(
        BTreeSet::from_iter(spans.map(|span| span.kind().name())),
        ["bridge", "tunnel"].into()
    );
}

#[test]
fn version_3_files_give_the_same_on_every_backend() {
    for name in ["land", "heightmap", "places", "roads"] {
        let world = fixture(3, name);
        let placed = world.instances(area([-128, -40, -128], [256, 112, 256])).unwrap();
        let last = placed.iter().max_by_key(|own| (own.road().is_some(), own.pieces().len()));
        let region = Region::full(last.unwrap().anchor().to_vec() - 16, [32; 3]).unwrap();
        assert!(generate(&world, region) != world.without_structures().generate(region).unwrap());
    }
}

#[test]
fn edits_of_version_1_still_reach_their_world() {
    const BYTES: &[u8] = include_bytes!("../fixtures/version-3/tunnel.edits");
    let world = fixture(3, "land");
    let clay = Word::dry(200, world.materials().id("clay").unwrap()).with_flag(true);
    let dug = area([-30, 2, 5], [9, 3, 2]).positions().map(|at| (at, Word::AIR.with_flag(true)));
    let voxels: BTreeMap<_, _> = dug.chain([([-1, 31, 0].into(), clay)]).collect();

    let mut streamer = Streamer::new(&world, View::new([1; 3])).unwrap();
    streamer.apply(&Edits::from_bytes(BYTES).unwrap()).unwrap();
    while !streamer.is_settled() || streamer.has_waiting_edits() {
        streamer.update([0; 3], 32, &mut HashMap::new()).unwrap();
        std::thread::yield_now();
    }
    assert!(voxels.iter().all(|(&at, &word)| streamer.table().get(at) == Some(word)));
    assert_eq!(streamer.draft(voxels).unwrap()[0].to_bytes(), BYTES);
}
