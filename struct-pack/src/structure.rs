//! A structure's own file, which says where its pools start and how far they grow.

use std::collections::BTreeMap;

use map_format::{Hash, Iso, Materials};
use serde_json::{Value, json};
use struct_assemble::{Assembler, Assembly, Failure, Joints, Member, Pool};
use struct_model::{Bury, Ground, Level, Orientation, Rotate, Structure};
use terrain_field::{Flat, Terrain};

use crate::{
    Base, PackError, Reading, Start, Warning, WarningKind,
    files::{FileRef, Kind},
    id::{Id, has_word},
    json::Lenient,
    pool::Pools,
    reader::Reader,
    start::Realm,
};

/// The depth and the radius of a structure that gives none, which are those of the game's villages.
const DEPTH: i32 = 7;
const RADIUS: i32 = 80;
/// The layouts that are tried, to see whether the guarantees of a structure can be kept at all.
const TRIALS: u64 = 3;
/// Words in the names of the biomes whose structures may stand in water.
const WET: &str = "ocean oceans sea river beach swamp";

/// A structure of a pack: how it grows, and where it asks to be.
#[derive(Clone, Debug)]
pub struct PackStructure {
    id: Id,
    assembly: Assembly,
    start: Start,
    biomes: Vec<String>,
    pieces: Vec<String>,
    features: Vec<String>,
    blocks: Vec<String>,
    unmatched_rules: Vec<usize>,
    warnings: Vec<Warning>,
}

impl PackStructure {
    /// Its id, with the namespace.
    pub fn id(&self) -> &str {
        self.id.as_str()
    }

    /// Its pools and limits. The start's layer 0 lies one below a layout's anchor, so on the ground it
    /// replaces the top voxel.
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// The assembly alone.
    pub fn into_assembly(self) -> Assembly {
        self.assembly
    }

    /// The heights that it asks for. The assembly does not apply them.
    pub fn start(&self) -> &Start {
        &self.start
    }

    /// The ids of the biomes that it asks for. A tag that the pack does not define stays, as `#tag`.
    pub fn biomes(&self) -> &[String] {
        &self.biomes
    }

    /// The ids of the templates and features in its pools, in alphabetical order.
    pub fn piece_names(&self) -> &[String] {
        &self.pieces
    }

    /// The ids of the features among those, in alphabetical order.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    /// The block states of its templates and block rules, as the pack names them, in alphabetical order.
    pub fn blocks(&self) -> &[String] {
        &self.blocks
    }

    /// The positions of the rules given to [`Pack::structure_with`](crate::Pack::structure_with) that
    /// decide nothing in it.
    pub fn unmatched_rules(&self) -> &[usize] {
        &self.unmatched_rules
    }

    /// What is missing or not understood in the files that it reaches, each once.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Reader<'_> {
    /// Reads a structure from its file. Without one, `id` is a pool, which starts a village.
    pub(crate) fn structure(
        mut self,
        id: &Id,
        file: Option<FileRef>,
        features: BTreeMap<Id, Structure>,
    ) -> Result<PackStructure, PackError> {
        let unusable = |cause: String| PackError::Unusable { id: id.to_string(), cause };
        let json = modernised(match file {
            Some(file) => self
                .files
                .json(file)?
                .map_err(|fault| unusable(format!("{fault}; mend its file")))?,
            None => {
                self.warnings.missing(
                    "structure",
                    id,
                    "the pool of that name is grown as a village",
                );
                json!({ "type": "village", "config": { "start_pool": id.as_str(), "size": 6 } })
            }
        });
        if let Some(path) = self.files.passed_over() {
            let message = format!(
                "files such as `{path}` are not read: give the folder that holds `data` and name them \
                 in lower case, or set `reading = \"full\"`"
            );
            self.warnings.add(WarningKind::Unknown, path, &message);
        }
        let kind = json["type"].id().unwrap_or_else(|| Id::new("jigsaw"));
        let mut start_pool = &json["start_pool"];
        // A mod may name a pool for each kind of place.
        if let Some(default) =
            start_pool.get("default").filter(|_| start_pool["elements"].is_null())
        {
            self.warnings.unknown("`start_pool` of the structure", id, "its `default` is taken");
            start_pool = default;
        }
        if start_pool.id().is_none() && !start_pool.is_object() {
            return Err(unusable(format!(
                "it has no `start_pool`, so the code of its type `{kind}` builds it; use a jigsaw structure"
            )));
        }
        if kind.vanilla() != Some("jigsaw") {
            self.warnings.unknown("structure type", &kind, "it is read as `minecraft:jigsaw`");
        }
        let mut start = Start::read(&json, &mut self.warnings);
        let members = self.members(Kind::BiomeTag, &json["biomes"])?;
        let tags = members.absent.iter().map(|tag| format!("#{tag}"));
        let biomes: Vec<_> = members.ids.iter().map(Id::to_string).chain(tags).collect();
        if self.reading == Reading::Full {
            start = start.suited(id, &json, &biomes);
        }
        let (ground, is_hollowed) = self.adaptation(&json, &start);
        let is_aquatic = start.base() == Base::Floor
            || start.is_afloat()
            || biomes.iter().any(|biome| has_word(biome, WET));

        let mut pools = Pools::new(self, is_aquatic, is_hollowed);
        pools.features = features;
        let aliases = pools.bindings(&json["pool_aliases"])?;
        let first = start_pool.id().unwrap_or_else(|| Id::new(&format!("{id} (start)")));
        match start_pool.is_object() {
            true => pools.add_inline(&first, start_pool)?,
            false => pools.want(&first)?,
        }
        pools.read_all()?;
        let (can_start, mut warnings) = (pools.has_pieces(&first), pools.reader.warnings.clone());
        if !can_start {
            let causes =
                warnings.finish().into_iter().filter(|warning| warning.subject() != kind.as_str());
            let causes: String = causes.take(3).map(|warning| format!(" ({warning})")).collect();
            return Err(unusable(format!(
                "its start pool `{first}` has nothing to place{causes}; list the pack that has the rest too"
            )));
        }
        let is_void = kind.vanilla() == Some("jigsaw") && json["size"].int() == Some(0);
        if is_void {
            warnings.damaged(
                "structure",
                id,
                "the `size` is 0, with which the game places nothing",
            );
        }
        let whole = |guarantees| {
            let mut assembly = pools.assembly(&first, guarantees);
            if is_void {
                assembly =
                    assembly.with_pool(first.as_str(), Pool::new().with_member(Member::empty()));
            }
            assembly = aliases.iter().cloned().fold(limited(assembly, &json), Assembly::with_alias);
            ground.into_iter().fold(assembly, Assembly::with_ground)
        };
        let mut assembly = whole(true);
        if pools.has_guarantees() && !can_be_kept(&assembly) {
            let fault = "not all guaranteed elements can be placed, so they are only tried first";
            warnings.damaged("structure", id, fault);
            assembly = whole(false);
        }
        let assembler = Assembler::new(&assembly, &Materials::new(), Iso::DEFAULT);
        let assembler = assembler.map_err(|error| unusable(error.to_string()))?;
        let (blocks, unmatched_rules) = pools.reader.remap.finish();
        Ok(PackStructure {
            id: id.clone(),
            assembly,
            start,
            biomes,
            pieces: assembler.piece_names().map(String::from).collect(),
            features: pools.met_features.iter().map(Id::to_string).collect(),
            blocks,
            unmatched_rules,
            warnings: warnings.finish(),
        })
    }

    /// The ground that stands for `terrain_adaptation`, and whether pieces hollow their boxes.
    ///
    /// The game only nudges the terrain near a piece. Far under or over the surface, or at sea, level
    /// ground would dig a pit or raise a mountain that the game does not.
    fn adaptation(&mut self, json: &Value, start: &Start) -> (Option<Ground>, bool) {
        let name = json["terrain_adaptation"].name().unwrap_or("none").to_lowercase();
        match (name.as_str(), start.realm()) {
            ("beard_thin" | "beard_box", Realm::Surface) if !start.is_afloat() => {
                (Some(Level::new().into()), false)
            }
            ("beard_box", Realm::Underground) => (None, true),
            ("bury" | "encapsulate", _) => (Some(Bury::new().into()), false),
            ("none" | "beard_thin" | "beard_box", _) => (None, false),
            _ => {
                self.warnings.unknown("terrain adaptation", name, "the terrain stays as it is");
                (None, false)
            }
        }
    }
}

/// Whether some layout on flat ground has all the pieces that an assembly guarantees. The game would
/// place one that lacks them, while here every site would be dropped.
fn can_be_kept(assembly: &Assembly) -> bool {
    let terrain = Flat::builder().build().expect("the defaults are valid");
    Assembler::new(assembly, &terrain.materials(), Iso::DEFAULT).is_ok_and(|assembler| {
        let grow = |seed| {
            assembler.assemble(&terrain, Hash::new(seed), [0, 1, 0].into(), Orientation::IDENTITY)
        };
        (0..TRIALS).any(|seed| !matches!(grow(seed), Err(Failure::Count)))
    })
}

fn limited(assembly: Assembly, json: &Value) -> Assembly {
    let depth = json["size"].int().or(json["max_depth"].int()).unwrap_or(DEPTH);
    let distance = &json["max_distance_from_center"];
    let radius = |radius: i32| radius.clamp(1, Assembly::MAX_RADIUS as i32) as u32;
    let horizontal = distance.int().or(distance["horizontal"].int()).unwrap_or(RADIUS);
    // The two-part form leaves the vertical free unless it is given; the game's world is 384 high.
    let vertical =
        distance["vertical"].int().unwrap_or(if distance.is_object() { 384 } else { horizontal });
    let assembly = assembly
        .with_joints(Joints::Jigsaw)
        .with_rotate(Rotate::Yaw)
        .with_depth(depth.clamp(0, Assembly::MAX_PIECES as i32) as u32)
        .with_radius(radius(horizontal))
        .with_vertical_radius(radius(vertical))
        .with_expansion(json["use_expansion_hack"].flag() == Some(true));
    let connector = json["start_jigsaw_name"].id().map(|name| name.to_string());
    connector.into_iter().fold(assembly, Assembly::with_start_connector)
}

/// Rewrites a structure from before 1.19, whose keys lie under `config` and whose type implies the rest.
fn modernised(mut json: Value) -> Value {
    let Some(keys) = json.as_object_mut() else { return json };
    let Some(Value::Object(config)) = keys.remove("config") else { return json };
    keys.extend(config);
    let kind = keys.get("type").and_then(Lenient::id);
    let is_level = keys.get("adapt_noise").and_then(Lenient::flag);
    let mut imply = |key: &str, value: Value| _ = keys.entry(key).or_insert(value);
    let is_village = match kind.as_ref().and_then(Id::vanilla) {
        Some("village" | "pillager_outpost") => Some(true),
        Some("bastion_remnant") => Some(false),
        _ => None,
    };
    match is_village {
        Some(true) => imply("use_expansion_hack", true.into()),
        Some(false) => imply("start_height", 33.into()),
        None => {}
    }
    if is_level.or(is_village) == Some(true) {
        imply("terrain_adaptation", "beard_thin".into());
    }
    if is_village.is_some() && keys.contains_key("start_pool") {
        keys.insert("type".into(), "minecraft:jigsaw".into());
    }
    json
}
