//! Data packs. An input is a list of edits to a sound pack, so that changes reach every kind of file.
//!
//! An edit is the file, a position of two bytes, the bytes to remove, and the bytes to insert after their
//! number. The file after the last is the archive itself. The input's length chooses the reading.

#![no_main]

use std::io::Write;

use fastnbt::nbt;
use rawzip::ZipArchiveWriter;
use voxstamp::{
    Entry, Flat, Grid, Layer, Region, World,
    struct_pack::{Pack, Reading},
};

const JSON: [(&str, &str); 6] = [
    (
        "data/t/worldgen/structure/s.json",
        r##"{"type":"jigsaw","start_pool":"t:p","size":3,"max_distance_from_center":20,"biomes":"#t:b",
        "start_height":{"type":"uniform","min_inclusive":{"absolute":0},"max_inclusive":{"below_top":9}},
        "use_expansion_hack":true,"terrain_adaptation":"beard_box","start_jigsaw_name":"t:j",
        "pool_aliases":[{"groups":[{"data":[{"alias":"t:a","targets":[{"data":"t:p","weight":2}]}]}]}]}"##,
    ),
    (
        "data/t/worldgen/template_pool/p.json",
        r#"{"fallback":"t:p","elements":[{"weight":9,"element":{"element_type":"legacy_single_pool_element",
        "location":"t:r","processors":"t:l","projection":"terrain_matching"}},
        {"weight":3,"element":{"elements":[{"location":"t:r"},{"feature":"oak"}],"projection":"rigid"}},
        {"element":{"element_type":"lithostitched:guaranteed","count":1,"min_depth":1,"delegate":{"location":"t:r"}}},
        {"weight":1,"element":{"element_type":"empty_pool_element"}}]}"#,
    ),
    (
        "data/t/worldgen/processor_list/l.json",
        r##"{"processors":[{"processor_type":"capped","limit":2,"delegate":{"processor_type":"rule","rules":[
        {"input_predicate":{"predicate_type":"random_block_match","block":"t:x","probability":0.5},
        "location_predicate":{"predicate_type":"tag_match","tag":"t:g"},
        "position_predicate":{"predicate_type":"linear_pos","max_dist":9,"min_chance":1},
        "block_entity_modifier":{"type":"append_loot","loot_table":"t:x"},
        "output_state":{"Name":"oak_log","Properties":{"axis":"x"}}}]}},
        {"processor_type":"block_age","mossiness":0.5},
        {"processor_type":"lithostitched:condition","random_mode":"per_piece","if_true":{"type":"lithostitched:any_of",
        "conditions":[{"type":"lithostitched:random_chance","chance":0.5},{"type":"lithostitched:not",
        "condition":{"type":"lithostitched:matching_blocks","blocks":"#t:g","match_type":"location"}}]},
        "then":{"processor_type":"lithostitched:set_block","state_provider":{"entries":[{"data":"chest"},{"data":"cave_air"}]}},
        "else":{"processor_type":"lithostitched:apply_random","processor_lists":["t:l",{"weight":2,
        "data":[{"processor_type":"lithostitched:block_swap","blocks":{"t:x":"t:y"}}]}]}},
        {"processor_type":"block_rot","integrity":0.9},{"processor_type":"gravity","offset":1}]}"##,
    ),
    (
        "data/t/worldgen/structure_set/s.json",
        r#"{"structures":[{"structure":"t:s","weight":1}],"placement":{"spacing":9,"separation":2,
        "frequency":0.5,"exclusion_zone":{"other_set":"t:s","chunk_count":2}}}"#,
    ),
    ("data/t/tags/block/g.json", r##"{"values":["#dirt",{"id":"#t:g"}], /* loose */ }"##),
    (
        "pack.mcmeta",
        r#"{"pack":{"pack_format":48},"filter":{"block":[{"path":"a.*"}]},
        "overlays":{"entries":[{"directory":"o","formats":[1,50]}]}}"#,
    ),
];

fn template() -> Vec<u8> {
    let jigsaw =
        |orientation| nbt!({ "Name": "jigsaw", "Properties": { "orientation": orientation } });
    let data =
        nbt!({ "name": "t:j", "target": "t:j", "pool": "t:a", "final_state": "t:x[facing=east]" });
    let template = nbt!({
        "size": [3, 2, 3],
        "palette": [{ "Name": "t:x" }, jigsaw("west_up"), jigsaw("east_up")],
        "blocks": [
            { "pos": [0, 0, 0], "state": 0 },
            { "pos": [0, 1, 1], "state": 1, "nbt": data.clone() },
            { "pos": [2, 1, 1], "state": 2, "nbt": data },
        ],
    });
    fastnbt::to_bytes(&template).unwrap()
}

/// Applies the edits that are for one file.
fn edited(mut bytes: Vec<u8>, file: usize, mut edits: &[u8]) -> Vec<u8> {
    while let [which, low, high, removed, count, rest @ ..] = edits {
        let (inserted, later) = rest.split_at(rest.len().min((*count).into()));
        if usize::from(*which) % (JSON.len() + 2) == file {
            let at = usize::from(u16::from_le_bytes([*low, *high])) % (bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + usize::from(*removed)), inserted.iter().copied());
        }
        edits = later;
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let files = JSON.iter().map(|&(path, text)| (path, text.into()));
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (file, (path, bytes)) in files.chain([("data/t/structure/r.nbt", template())]).enumerate() {
        let (mut entry, config) = archive.new_file(path).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&edited(bytes, file, edits)).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    let archive = edited(archive.finish().unwrap(), JSON.len() + 1, edits);
    let reading = if edits.len().is_multiple_of(2) { Reading::Full } else { Reading::Basic };
    let read = |pack: Pack| {
        let mut pack = pack.with_reading(reading)?;
        pack.structure_sets().and_then(|_| pack.structure("t:s"))
    };
    let structure = Pack::from_archive(archive).and_then(read);
    assert!(structure.is_ok() || !edits.is_empty(), "the unedited pack must load: {structure:?}");
    let Ok(structure) = structure else { return };
    let world = World::builder(1)
        .with_flat_terrain(Flat::builder())
        .with_assembly("s", structure.into_assembly().with_radius(20).with_vertical_radius(20))
        .with_layer(Layer::new("sites", Grid::new(32)).with_entry(Entry::new("s")));
    if let Ok(world) = world.build() {
        let region = Region::full([0, -2, 0], [32, 6, 32]).unwrap();
        world.generate(region).unwrap();
        for instance in world.instances(region.bounds()).unwrap() {
            instance.markers().for_each(drop);
        }
    }
});
