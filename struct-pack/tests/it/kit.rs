//! Writes packs, and grows their structures.

use std::{collections::BTreeMap, fs, io::Write};

use fastnbt::nbt;
use flate2::{Compression, write::DeflateEncoder, write::GzEncoder};
use map_format::{BlockState, Hash, Iso};
use rawzip::{CompressionMethod, ZipArchiveWriter, path::EntryPath};
use serde_json::{Value, json};
use struct_assemble::{Assembler, PieceLayout};
use struct_model::Orientation;
use struct_pack::{Pack, PackStructure, Reading, Warning};
use tempfile::TempDir;
use terrain_field::{Flat, Terrain};

/// A template in the making.
#[derive(Clone)]
pub(crate) struct Template {
    size: [i32; 3],
    palette: Vec<fastnbt::Value>,
    blocks: Vec<fastnbt::Value>,
}

impl Template {
    /// A box with one block of `block` in its corner.
    pub(crate) fn new(size: [i32; 3], block: &str) -> Self {
        Self { size, palette: Vec::new(), blocks: Vec::new() }.block([0; 3], block)
    }

    pub(crate) fn block(mut self, at: [i32; 3], name: &str) -> Self {
        self.blocks.push(nbt!({ "pos": at.to_vec(), "state": self.palette.len() as i32 }));
        self.palette.push(nbt!({ "Name": name }));
        self
    }

    /// A block in a state such as `oak_log[axis=x]`, with data if any is given.
    pub(crate) fn state(mut self, at: [i32; 3], state: &str, data: &[(&str, &str)]) -> Self {
        let (state, index) = (BlockState::of_material(state), self.palette.len() as i32);
        let data: BTreeMap<_, _> = data.iter().copied().collect();
        let properties: BTreeMap<_, _> = state.properties().collect();
        self.blocks.push(nbt!({ "pos": at.to_vec(), "state": index, "nbt": data }));
        self.palette.push(nbt!({ "Name": state.name(), "Properties": properties }));
        self
    }

    /// These states side by side along X.
    pub(crate) fn row_of(states: &[&str]) -> Self {
        let empty =
            Self { size: [states.len() as i32, 1, 1], palette: Vec::new(), blocks: Vec::new() };
        (0..).zip(states).fold(empty, |row, (x, state)| row.state([x, 0, 0], state, &[]))
    }

    /// A square of one state, one layer high.
    pub(crate) fn floor(side: i32, state: &str) -> Self {
        let mut floor = Self { size: [side, 1, side], ..Self::row_of(&[state]) };
        floor
            .blocks
            .extend((1..side * side).map(|i| nbt!({ "pos": [i / side, 0, i % side], "state": 0 })));
        floor
    }

    pub(crate) fn jigsaw(mut self, at: [i32; 3], orientation: &str, data: fastnbt::Value) -> Self {
        let state = self.palette.len() as i32;
        self.blocks.push(nbt!({ "pos": at.to_vec(), "state": state, "nbt": data }));
        self.palette.push(
            nbt!({ "Name": "minecraft:jigsaw", "Properties": { "orientation": orientation } }),
        );
        self
    }

    /// A 3 by 2 by 3 room that is entered from the west, and grows from `pool` to the east.
    pub(crate) fn room(block: &str, pool: &str) -> Self {
        Self::new([3, 2, 3], block).jigsaw([0, 1, 1], "west_up", nbt!({ "name": "t:in" })).jigsaw(
            [2, 1, 1],
            "east_up",
            nbt!({ "target": "t:in", "pool": pool, "final_state": "t:sill" }),
        )
    }

    pub(crate) fn plain(&self) -> Vec<u8> {
        let Self { size, palette, blocks } = self.clone();
        fastnbt::to_bytes(&nbt!({ "size": size.to_vec(), "palette": palette, "blocks": blocks }))
            .unwrap()
    }
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn single(location: &str) -> Value {
    json!({
        "element_type": "minecraft:single_pool_element",
        "location": location,
        "projection": "rigid",
        "processors": "minecraft:empty",
    })
}

/// An object with more keys.
pub(crate) fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

/// A pack's files by their paths. All ids are in the namespace `t`.
#[derive(Clone, Default)]
pub(crate) struct Files(pub(crate) BTreeMap<String, Vec<u8>>);

impl Files {
    /// The structure `t:s`: the room `t:hall`, and then a row of `t:room` from the pool `t:rooms`.
    pub(crate) fn row() -> Self {
        Self::default()
            .structure(json!({}))
            .pool("start", "empty", [single("t:hall")])
            .pool("rooms", "empty", [single("t:room")])
            .template("hall", Template::room("t:marble", "t:rooms"))
            .template("room", Template::room("t:brick", "t:rooms"))
    }

    pub(crate) fn file(mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.insert(path.into(), bytes.into());
        self
    }

    pub(crate) fn json(self, path: &str, json: Value) -> Self {
        self.file(&format!("data/t/{path}.json"), json.to_string())
    }

    pub(crate) fn structure(self, changes: Value) -> Self {
        let usual = json!({
            "type": "minecraft:jigsaw",
            "start_pool": "t:start",
            "size": 3,
            "start_height": { "absolute": 0 },
            "project_start_to_heightmap": "WORLD_SURFACE_WG",
            "max_distance_from_center": 80,
            "use_expansion_hack": false,
            "biomes": "minecraft:plains",
        });
        self.json("worldgen/structure/s", with(usual, changes))
    }

    pub(crate) fn pool(
        self,
        name: &str,
        fallback: &str,
        elements: impl IntoIterator<Item = Value>,
    ) -> Self {
        let elements: Value = elements
            .into_iter()
            .map(|element| json!({ "weight": 1, "element": element }))
            .collect();
        self.json(
            &format!("worldgen/template_pool/{name}"),
            json!({ "fallback": fallback, "elements": elements }),
        )
    }

    pub(crate) fn template(self, name: &str, template: Template) -> Self {
        self.file(&format!("data/t/structure/{name}.nbt"), gzip(&template.plain()))
    }

    pub(crate) fn renamed(self, rename: impl Fn(&str) -> String) -> Self {
        Self(self.0.into_iter().map(|(path, bytes)| (rename(&path), bytes)).collect())
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub(crate) fn folder(&self) -> TempDir {
        let folder = TempDir::new().unwrap();
        for (path, bytes) in &self.0 {
            let path = folder.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        folder
    }

    /// An archive in which every other file is compressed.
    pub(crate) fn zip(&self) -> Vec<u8> {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        for (index, (path, bytes)) in self.0.iter().enumerate() {
            let method = [CompressionMethod::DEFLATE, CompressionMethod::STORE][index % 2];
            let file = archive.new_file(EntryPath::verbatim(path.as_bytes()));
            let (mut entry, config) = file.compression_method(method).start().unwrap();
            let sink: Box<dyn Write> = match index % 2 {
                0 => Box::new(DeflateEncoder::new(&mut entry, Compression::fast())),
                _ => Box::new(&mut entry),
            };
            let mut writer = config.wrap(sink);
            writer.write_all(bytes).unwrap();
            let descriptor = writer.finish().unwrap().1;
            entry.finish(descriptor).unwrap();
        }
        archive.finish().unwrap()
    }

    pub(crate) fn open(&self) -> Pack {
        Pack::from_archive(self.zip()).unwrap()
    }

    pub(crate) fn load(&self) -> PackStructure {
        self.open().structure("t:s").unwrap()
    }

    pub(crate) fn open_full(&self) -> Pack {
        self.open().with_reading(Reading::Full).unwrap()
    }

    pub(crate) fn load_full(&self) -> PackStructure {
        self.open_full().structure("t:s").unwrap()
    }

    /// The structure `t:s` of one template, with these processors.
    pub(crate) fn processed(template: Template, processors: Value) -> Self {
        let element = with(single("t:a"), json!({ "processors": processors }));
        Self::default()
            .structure(json!({}))
            .pool("start", "empty", [element])
            .template("a", template)
    }

    /// The first error in opening the pack and loading `t:s`.
    pub(crate) fn error(&self) -> String {
        Pack::from_archive(self.zip())
            .and_then(|mut pack| pack.structure("t:s"))
            .unwrap_err()
            .to_string()
    }
}

/// The layout at 0, 1, 0, on flat ground whose top is at 0.
pub(crate) fn try_grow(structure: &PackStructure, seed: u64) -> Option<PieceLayout> {
    let terrain = Flat::builder().build().unwrap();
    let assembler =
        Assembler::new(structure.assembly(), &terrain.materials(), Iso::DEFAULT).unwrap();
    assembler.assemble(&terrain, Hash::new(seed), [0, 1, 0].into(), Orientation::IDENTITY).ok()
}

pub(crate) fn grow(structure: &PackStructure) -> PieceLayout {
    try_grow(structure, 0).unwrap()
}

/// The names of a layout's pieces, with spaces between and without the namespace `t`.
pub(crate) fn names(layout: &PieceLayout) -> String {
    let names: Vec<_> =
        layout.pieces().iter().map(|piece| piece.name().trim_start_matches("t:")).collect();
    names.join(" ")
}

/// Each warning's kind and subject.
pub(crate) fn warned(warnings: &[Warning]) -> Vec<String> {
    warnings
        .iter()
        .map(|warning| format!("{} {}", warning.kind().name(), warning.subject()))
        .collect()
}
