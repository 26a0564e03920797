use std::collections::BTreeMap;

use glam::Vec3;
use voxstamp::{
    DenseMap, Error, GridBox, GridPos, IVec3, Iso, Lod, Material, Materials, Pipeline, Region,
    Version, Word, World,
    export::{self, Format, Glb},
    map_export::in_parts,
    map_mesh::{Mesher, Style},
    struct_model::import::{ImportOptions, Model},
};

use crate::fixtures;

fn world() -> World {
    World::open(fixtures().join("flat.toml")).unwrap()
}

#[test]
fn a_streamed_npy_is_the_map_behind_its_header() {
    let (world, bounds) = (world(), GridBox::new([-333, -9, -150], [1400, 50, 301]).unwrap());
    for level in [0, 2] {
        let (region, mut whole, mut streamed) =
            (Region::new(bounds, Lod::new(level).unwrap()).unwrap(), Vec::new(), Vec::new());
        let mut map = DenseMap::new(region).unwrap();
        let expected = Pipeline::new(&world).fill(&mut map).unwrap();
        export::write_npy(&map, &mut whole).unwrap();
        let report = export::stream_npy(&mut Pipeline::new(&world), region, &mut streamed).unwrap();
        assert!(whole == streamed && whole[128..] == *bytemuck::cast_slice::<_, u8>(map.words()));
        assert_eq!(
            (report.chunks(), report.structures()),
            (expected.chunks(), expected.structures())
        );
        let [x, y, z] = region.shape().to_array();
        let header = String::from_utf8_lossy(&whole[10..128]);
        assert_eq!(
            header.trim_end(),
            format!("{{'descr': '<u4', 'fortran_order': False, 'shape': ({x}, {y}, {z}), }}")
        );
    }
}

#[test]
fn a_vox_export_imports_back_to_the_same_voxels() {
    let world = world();
    for size in [[9, 14, 6], [301, 20, 520], [3, 260, 257]] {
        let map = world.generate(Region::full([-7, 8 - size[1] as i32, 2], size).unwrap()).unwrap();
        let mut file = Vec::new();
        export::write_vox(&map, world.materials(), world.iso(), &mut file).unwrap();
        let stamp = Model::read(&file).unwrap().stamps(&ImportOptions::new()).unwrap().remove(0);
        let color =
            |materials: &Materials, word: Word| materials.get(word.material()).unwrap().color();
        let filled = map.iter().filter(|(_, word)| word.density() >= 128);
        let expected = filled.map(|(at, word)| {
            (at.to_vec() - map.region().first().to_vec(), color(world.materials(), word))
        });
        assert!(
            stamp
                .voxels()
                .map(|(at, voxel)| (at, color(stamp.materials(), voxel.word())))
                .eq(expected)
        );
        assert!(stamp.voxel_count() > 100);
    }
}

#[test]
fn a_vox_export_can_be_empty_but_cannot_pass_255_colours() {
    let (mut map, mut file) =
        (DenseMap::new(Region::full([0; 3], [256, 1, 1]).unwrap()).unwrap(), Vec::new());
    export::write_vox(&map, &Materials::new(), Iso::DEFAULT, &mut file).unwrap();
    assert_eq!(
        Model::read(&file).unwrap().stamps(&ImportOptions::new()).unwrap()[0].voxel_count(),
        0
    );
    (1..)
        .zip(map.words_mut())
        .for_each(|(id, word)| *word = Word::dry(255, Material::from_bits(id)));
    let error = export::write_vox(&map, &Materials::new(), Iso::DEFAULT, Vec::new()).unwrap_err();
    assert!(matches!(error, Error::TooLarge { needed: 256, limit: 255, .. }));
}

/// A row with one voxel of each name, and its table.
fn row_of(names: &[String], color: impl Fn(usize) -> [u8; 3]) -> (DenseMap, Materials) {
    let mut table = Materials::new();
    let word = |(i, name): (usize, &String)| Word::dry(255, table.intern(name, color(i)).unwrap());
    let words = names.iter().enumerate().map(word).collect();
    (
        DenseMap::from_words(Region::full([0; 3], [names.len() as u32, 1, 1]).unwrap(), words)
            .unwrap(),
        table,
    )
}

/// The name of each voxel of a file, as version 2 imports it.
fn imported(file: &[u8]) -> Vec<(IVec3, String)> {
    let stamp = Model::read(file)
        .unwrap()
        .stamps(&Version::V2.import_options().with_trim(false))
        .unwrap()
        .remove(0);
    let name = |word: Word| stamp.materials().get(word.material()).unwrap().name().to_owned();
    stamp.voxels().map(|(at, voxel)| (at, name(voxel.word()))).collect()
}

#[test]
fn a_vox_export_counts_colours_and_not_materials() {
    let names: Vec<_> = (0..359).map(|i| i.to_string()).collect();
    let ((map, table), mut file) = (row_of(&names, |i| [1, 2, (i % 59) as u8]), Vec::new());
    export::write_vox(&map, &table, Iso::DEFAULT, &mut file).unwrap();
    let colors = (0..359).map(|i| format!("#0102{:02x}", i % 59));
    assert!(imported(&file).into_iter().map(|(_, name)| name).eq(colors));
}

#[test]
fn a_schem_survives_export_and_import_in_every_block_and_state() {
    let (mut table, mut file) = (Materials::new(), Vec::new());
    let mut words = vec![
        Word::AIR,
        Word::flooded(0, table.intern("minecraft:water[level=3]", [1; 3]).unwrap()),
    ];
    // So many states need indices of two bytes.
    let wires = (0..300).map(|power| format!("mod:wire_🔌[east=up,power={power}]"));
    for name in wires.chain(["minecraft:oak_stairs[facing=west,half=top,shape=inner_left]".into()])
    {
        words.push(Word::dry(255, table.intern(&name, [1; 3]).unwrap()));
    }
    let region = Region::full([-3, 60, 9], [7, 11, 13]).unwrap();
    let cells = words.iter().copied().cycle().take(region.voxels() as usize).collect();
    let map = DenseMap::from_words(region, cells).unwrap();
    export::write_schem(&map, &table, Iso::DEFAULT, &mut file).unwrap();
    let named = |(at, word): (GridPos, Word)| {
        (
            at.to_vec() - region.first().to_vec(),
            table.get(word.material()).unwrap().name().to_owned(),
        )
    };
    let expected: Vec<_> = map.iter().filter(|&(_, word)| word != Word::AIR).map(named).collect();
    assert_eq!(imported(&file), expected);
}

#[test]
fn a_schem_has_minecraft_blocks_for_all_other_materials() {
    let names = ["grass", "leaves", "#902020", "id:7", "water"].map(String::from);
    let ((mut map, table), mut file) = (row_of(&names, |_| [0x90, 0x20, 0x20]), Vec::new());
    map.words_mut()[4] = Word::flooded(0, table.id("water").unwrap());
    export::write_schem(&map, &table, Iso::DEFAULT, &mut file).unwrap();
    let blocks =
        ["grass_block", "oak_leaves[persistent=true]", "red_concrete", "red_concrete", "water"];
    let found: Vec<_> = imported(&file).into_iter().map(|(_, name)| name).collect();
    assert_eq!(found, blocks.map(|block| format!("minecraft:{block}")));

    let long = DenseMap::new(Region::full([0; 3], [1, 1, 65_536]).unwrap()).unwrap();
    let error = export::write_schem(&long, &table, Iso::DEFAULT, Vec::new()).unwrap_err();
    assert!(matches!(error, Error::TooLarge { limit: 65_535, .. }));
    assert!(matches!(
        export::write_schem(&map, &table, Iso::DEFAULT, &mut [0; 40][..]),
        Err(Error::Write(_))
    ));
}

/// The triangles of each mesh in a `.glb`, each with its first vertex's normal.
fn meshes(file: &[u8]) -> BTreeMap<String, Vec<([Vec3; 3], Vec3)>> {
    let number = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap()) as usize;
    assert!(file.starts_with(b"glTF") && number(8) == file.len());
    let document: serde_json::Value = serde_json::from_slice(&file[20..][..number(12)]).unwrap();
    let index = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
    let mesh = |mesh: &serde_json::Value| {
        let accessor = |id| &document["accessors"][index(id)];
        let start = |id| {
            let view = &document["bufferViews"][index(&accessor(id)["bufferView"])];
            28 + number(12) + index(&view["byteOffset"]) + index(&accessor(id)["byteOffset"])
        };
        let (attributes, indices) =
            (&mesh["primitives"][0]["attributes"], &mesh["primitives"][0]["indices"]);
        let [positions, normals, first] =
            [&attributes["POSITION"], &attributes["NORMAL"], indices].map(start);
        let vector = |at: usize, i: usize| {
            Vec3::from(
                [0, 4, 8]
                    .map(|c| f32::from_bits(number(at + 32 * number(first + 4 * i) + c) as u32)),
            )
        };
        let triangle =
            |i| ([0, 1, 2].map(|corner| vector(positions, i + corner)), vector(normals, i));
        (
            mesh["name"].as_str().unwrap().to_owned(),
            (0..index(&accessor(indices)["count"])).step_by(3).map(triangle).collect(),
        )
    };
    document["meshes"].as_array().into_iter().flatten().map(mesh).collect()
}

#[test]
fn a_glb_encloses_the_solid_voxels_and_keeps_water_apart() {
    let (world, mut file) = (world(), Vec::new());
    let map = world.generate(Region::full([0, -6, 0], [21, 26, 17]).unwrap()).unwrap();
    export::write_glb(&map, world.materials(), world.iso(), &mut file).unwrap();
    let meshes = meshes(&file);
    let doubled_area = |&([a, b, c], normal): &([Vec3; 3], Vec3)| (b - a).cross(c - a).dot(normal);
    assert!(meshes.values().flatten().all(|triangle| doubled_area(triangle) > 0.0));
    let volume: f64 =
        meshes["solid"].iter().map(|([a, b, c], _)| f64::from(a.dot(b.cross(*c)))).sum();
    assert_eq!(
        volume / 6.0,
        map.words().iter().filter(|word| word.is_solid(world.iso())).count() as f64
    );
    let is_open = |at| map.get(at).is_none_or(|word| word.density() < 128);
    let tops = map
        .iter()
        .filter(|&(at, word)| word.is_liquid(world.iso()) && is_open(at + IVec3::Y))
        .count();
    let surface: f32 =
        meshes["water"].iter().filter(|triangle| triangle.1 == Vec3::Y).map(doubled_area).sum();
    assert!(tops > 50 && surface == 2.0 * tops as f32);
}

#[test]
fn a_smooth_glb_is_closed_around_about_as_much_as_the_cubes() {
    let world = World::builder(1).build().unwrap();
    for level in [0, 1] {
        let bounds = GridBox::new([-21, -40, 50], [90, 80, 30]).unwrap();
        let map = world.generate(Region::new(bounds, Lod::new(level).unwrap()).unwrap()).unwrap();
        let mesher = Mesher::new(world.materials(), world.iso()).with_style(Style::Smooth);
        let mut file = Vec::new();
        export::write_glb_with(&map, &mesher, &mut file).unwrap();
        let solid = &meshes(&file)["solid"];
        assert!(solid.iter().filter(|(_, normal)| normal.abs().max_element() < 0.99).count() > 500);
        let corners = || solid.iter().map(|(corners, _)| corners.map(Vec3::as_dvec3));
        assert!(
            corners().map(|[a, b, c]| (b - a).cross(c - a)).sum::<glam::DVec3>().length() < 1e-6
        );
        let volume = corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum::<f64>();
        let cubes = map.words().iter().filter(|word| word.is_solid(world.iso())).count();
        assert!((volume / (cubes << (3 * level)) as f64 - 1.0).abs() < 0.05, "{volume} {cubes}");
    }
}

#[test]
fn an_empty_glb_has_no_mesh() {
    let (map, mut file) =
        (DenseMap::new(Region::full([0; 3], [4; 3]).unwrap()).unwrap(), Vec::new());
    export::write_glb(&map, &Materials::new(), Iso::DEFAULT, &mut file).unwrap();
    assert!(meshes(&file).is_empty());
}

/// The block that each name becomes in a `.schem`, and the warnings.
fn pasted(names: &[&str]) -> (Vec<String>, Vec<export::ExportWarning>) {
    let names: Vec<_> = names.iter().map(|&name| name.to_owned()).collect();
    let ((map, table), mut file) = (row_of(&names, |_| [0x90, 0x20, 0x20]), Vec::new());
    let (source, mut sink) =
        (&mut in_parts::Source::held(&map), in_parts::Sink::forward(&mut file));
    let warnings = in_parts::schem(source, &table, Iso::DEFAULT, &mut sink).unwrap();
    drop(sink);
    (imported(&file).into_iter().map(|(_, name)| name).collect(), warnings)
}

#[test]
fn a_schem_has_todays_names_and_states_for_old_blocks() {
    let pairs = [
        ("grass", "short_grass"),
        ("grass[snowy=false]", "grass_block[snowy=false]"),
        ("grass_path", "dirt_path"),
        ("sign[rotation=3]", "oak_sign[rotation=3]"),
        (
            "cobblestone_wall[east=true,up=true,west=false]",
            "cobblestone_wall[east=low,up=true,west=none]",
        ),
        ("cauldron[level=0]", "cauldron"),
        ("cauldron[level=2]", "water_cauldron[level=2]"),
        ("wool[color=silver]", "light_gray_wool"),
        ("stained_glass_pane[color=red,east=true]", "red_stained_glass_pane[east=true]"),
        ("log2[axis=x,variant=dark_oak]", "dark_oak_log[axis=x]"),
        ("stone[variant=smooth_granite]", "polished_granite"),
        ("stonebrick[variant=mossy_stonebrick]", "mossy_stone_bricks"),
        ("leaves[check_decay=true,decayable=false,variant=birch]", "birch_leaves[persistent=true]"),
        ("stone_slab[half=top,variant=cobblestone]", "cobblestone_slab[type=top]"),
        ("double_wooden_slab[variant=spruce]", "spruce_slab[type=double]"),
        ("torch[facing=east]", "wall_torch[facing=east]"),
        ("red_flower[type=allium]", "allium"),
        ("oak_slab[type=top]", "oak_slab[type=top]"),
        ("piston_head[facing=up,type=sticky]", "piston_head[facing=up,type=sticky]"),
    ];
    let names = pairs.map(|(old, _)| format!("minecraft:{old}"));
    let (blocks, warnings) = pasted(&names.each_ref().map(String::as_str));
    assert_eq!(blocks, pairs.map(|(_, new)| format!("minecraft:{new}")));
    assert_eq!(warnings, []);
}

#[test]
fn a_schem_replaces_or_names_whatever_would_paste_as_air() {
    let (blocks, warnings) = pasted(&[
        "default:pine_tree[param2=0]",
        "mcl_core:packed_ice",
        "mymod:statue[param2=1]",
        "minecraft:wheat[age=9]",
        "minecraft:pale_oak_planks",
        "create:cogwheel[axis=x]",
    ]);
    let like = ["spruce_log", "packed_ice", "red_concrete", "wheat", "pale_oak_planks"];
    assert_eq!(blocks[..5], like.map(|name| format!("minecraft:{name}")));
    assert_eq!(blocks[5], "create:cogwheel[axis=x]");
    let [unknown, replaced] = [0, 1].map(|i| warnings[i].to_string());
    assert!(unknown.contains(": create:cogwheel, minecraft:pale_oak_planks; rename"), "{unknown}");
    for pair in ["default:pine_tree as minecraft:spruce_log", "wheat[age=9] as minecraft:wheat"] {
        assert!(replaced.contains(pair), "{replaced}");
    }
}

/// The lowest and the highest voxel of a `.vox` of full columns, on the file's upward axis.
fn heights(file: &[u8]) -> (i32, i32) {
    let after = |key: &'static [u8]| {
        let places = (0..file.len()).filter(move |&at| file[at..].starts_with(key));
        places.map(move |at| &file[at + key.len()..])
    };
    let int = |bytes: &[u8]| i32::from_le_bytes(*bytes.first_chunk().unwrap());
    let spans = after(b"SIZE").zip(after(b"_t")).map(|(size, place)| {
        let (height, place) = (int(&size[16..]), &place[4..][..int(place) as usize]);
        let middle: i32 =
            str::from_utf8(place).unwrap().rsplit(' ').next().unwrap().parse().unwrap();
        (middle - height / 2, middle - height / 2 + height - 1)
    });
    spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap()
}

#[test]
fn a_tall_vox_moves_into_magicavoxels_reach() {
    let world = world();
    // The box's lowest voxel, its height, and where the ground in it lies in the file.
    for (low, height, expected) in [(-1100, 1000, (0, 999)), (-2100, 2000, (-1000, 999))] {
        let map = world.generate(Region::full([0, low, 0], [2, height, 2]).unwrap()).unwrap();
        let mut file = Vec::new();
        export::write_vox(&map, world.materials(), world.iso(), &mut file).unwrap();
        assert_eq!(heights(&file), expected);
    }
}

#[test]
fn a_box_of_many_parts_is_streamed_to_the_same_file_and_counted_once() {
    let (world, region) = (world(), Region::full([-3, -4, -2100], [9, 20, 4200]).unwrap());
    let mut map = DenseMap::new(region).unwrap();
    let expected = Pipeline::new(&world).fill(&mut map).unwrap();
    let (materials, iso, mut held) = (world.materials(), world.iso(), [const { Vec::new() }; 3]);
    let mesher = Mesher::new(materials, iso);
    export::write_vox(&map, materials, iso, &mut held[0]).unwrap();
    export::write_schem(&map, materials, iso, &mut held[1]).unwrap();
    export::write_glb_with(&map, &mesher, &mut held[2]).unwrap();
    for (format, held) in
        [Format::Vox, Format::Schem, Format::Glb(Glb::new(mesher))].iter().zip(held)
    {
        let mut file = std::io::Cursor::new(Vec::new());
        let (report, _) =
            export::stream(&mut Pipeline::new(&world), region, format, &mut file).unwrap();
        assert!(file.into_inner() == held && format.passes(region) == 2, "{format:?}");
        assert_eq!(
            (report.chunks(), report.structures()),
            (expected.chunks(), expected.structures())
        );
    }
}
