//! What `struct-model` offered.

use std::{
    fmt::{Debug, Display},
    io,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use voxstamp::{
    IVec3, UVec3,
    map_format::{Chance, Hash, Iso, MapError, Material, Materials, Word},
    struct_model::{
        Check, Facing, Form, Foundation, Marker, MaterialSet, ModelError, Orientation, Rotate,
        Spray, Stamp, StampBuilder, Structure, Voxel, VoxelKind,
        generate::{
            AncientTree, Boulder, Broadleaf, Cactus, Conifer, Generator, Palm, Ruin, Tower, Vault,
        },
        import::{
            Format, ImportError, ImportOptions, Limit, MaterialRule, Model, Overwrite, Selector,
        },
    },
};

use super::{Threads, Unwinds, Value};

struct LeastGenerator;
impl Generator for LeastGenerator {
    fn variant(&self, _: Hash) -> Result<Stamp, ModelError> {
        unreachable!()
    }
}
struct MostGenerator;
impl Generator for MostGenerator {
    fn variant(&self, _: Hash) -> Result<Stamp, ModelError> {
        unreachable!()
    }
    fn pool(&self, _: Hash, _: u32) -> Result<Vec<Stamp>, ModelError> {
        unreachable!()
    }
}
calls! { dyn Generator:
    fn variant(this: &dyn Generator, hash: Hash) -> Result<Stamp, ModelError>;
    fn pool(this: &dyn Generator, hash: Hash, count: u32) -> Result<Vec<Stamp>, ModelError>;
}

implements!(Broadleaf: Default, Generator, Value, Threads, Unwinds);
calls! { Broadleaf:
    fn new() -> Broadleaf;
    fn with_height(this: Broadleaf, height: RangeInclusive<u32>) -> Broadleaf;
    fn with_form(this: Broadleaf, form: Form) -> Broadleaf;
}

implements!(Conifer: Default, Generator, Value, Threads, Unwinds);
calls! { Conifer:
    fn new() -> Conifer;
    fn with_height(this: Conifer, height: RangeInclusive<u32>) -> Conifer;
    fn with_form(this: Conifer, form: Form) -> Conifer;
}

implements!(Palm: Default, Generator, Value, Threads, Unwinds);
calls! { Palm:
    fn new() -> Palm;
    fn with_height(this: Palm, height: RangeInclusive<u32>) -> Palm;
    fn with_form(this: Palm, form: Form) -> Palm;
}

implements!(Cactus: Default, Generator, Value, Threads, Unwinds);
calls! { Cactus:
    fn new() -> Cactus;
    fn with_height(this: Cactus, height: RangeInclusive<u32>) -> Cactus;
    fn with_form(this: Cactus, form: Form) -> Cactus;
}

implements!(Boulder: Default, Generator, Value, Threads, Unwinds);
calls! { Boulder:
    fn new() -> Boulder;
    fn with_width(this: Boulder, width: RangeInclusive<u32>) -> Boulder;
    fn with_form(this: Boulder, form: Form) -> Boulder;
}

implements!(AncientTree: Default, Generator, Value, Threads, Unwinds);
calls! { AncientTree:
    fn new() -> AncientTree;
    fn with_width(this: AncientTree, width: RangeInclusive<u32>) -> AncientTree;
    fn with_form(this: AncientTree, form: Form) -> AncientTree;
}

implements!(Tower: Default, Generator, Value, Threads, Unwinds);
calls! { Tower:
    fn new() -> Tower;
    fn with_height(this: Tower, height: RangeInclusive<u32>) -> Tower;
    fn with_form(this: Tower, form: Form) -> Tower;
}

implements!(Ruin: Default, Generator, Value, Threads, Unwinds);
calls! { Ruin:
    fn new() -> Ruin;
    fn with_width(this: Ruin, width: RangeInclusive<u32>) -> Ruin;
    fn with_form(this: Ruin, form: Form) -> Ruin;
}

implements!(Vault: Default, Generator, Value, Threads, Unwinds);
calls! { Vault:
    fn new() -> Vault;
    fn with_width(this: Vault, width: RangeInclusive<u32>) -> Vault;
    fn with_form(this: Vault, form: Form) -> Vault;
}

implements!(ImportError: Debug, std::error::Error, Display, From<ModelError>, Threads);
variants! { ImportError:
    EmptyFile,
    UnknownFormat,
    FeatureOff(&'static str),
    Truncated(&'static str),
    Checksum,
    Malformed(String),
    Cycle(i32),
    TooLarge(Limit),
    Model(ModelError),
}
open_variant!(ImportError::Io { path: PathBuf, source: io::Error });
open_variant!(ImportError::RelatedFormat { what: &'static str, cure: &'static str });
open_variant!(ImportError::Version { format: Format, found: i64, supported: &'static str });

implements!(Limit: Copy, Display, Value, Threads, Unwinds);
variants! { Limit:
    FileBytes,
    DecompressedBytes,
    Cells,
    Nesting,
    SceneNodes,
    Instances,
    Voxels,
    Entries,
    Variants,
    Markers,
    NameBytes,
}
calls! { Limit:
    const fn max(this: Limit) -> u64;
}

implements!(ImportOptions: Default, Value, Threads, Unwinds);
calls! { ImportOptions:
    fn new() -> ImportOptions;
    fn with_overwrite(this: ImportOptions, overwrite: Overwrite) -> ImportOptions;
    fn with_carve(this: ImportOptions, carve: bool) -> ImportOptions;
    fn with_trim(this: ImportOptions, trim: bool) -> ImportOptions;
    fn with_anchor(this: ImportOptions, anchor: impl Into<IVec3>) -> ImportOptions;
    fn with_rule(this: ImportOptions, rule: MaterialRule) -> ImportOptions;
    fn rules(this: &ImportOptions) -> &[MaterialRule];
}

implements!(MaterialRule: Value, Threads, Unwinds);
calls! { MaterialRule:
    fn new(selector: Selector) -> MaterialRule;
    fn skip(selector: Selector) -> MaterialRule;
    fn with_name(this: MaterialRule, name: impl Into<String>) -> MaterialRule;
    fn with_liquid(this: MaterialRule, liquid: bool) -> MaterialRule;
    fn selector(this: &MaterialRule) -> &Selector;
}

implements!(Selector: Value, Threads, Unwinds);
variants! { Selector:
    Name(String), Pattern(String), Indices(RangeInclusive<u8>),
}

implements!(Overwrite: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Overwrite:
    File, None, Solid, All,
}

implements!(Format: Copy, std::hash::Hash, Display, Value, Threads, Unwinds);
variants! { Format:
    Vox, Mts, Schem, Nbt,
}
calls! { Format:
    fn name(this: Format) -> &'static str;
}

implements!(Model: Clone, Debug, Threads, Unwinds);
calls! { Model:
    fn read(bytes: &[u8]) -> Result<Model, ImportError>;
    fn open(path: impl AsRef<Path>) -> Result<Model, ImportError>;
    fn format(this: &Model) -> Format;
    fn version(this: &Model) -> Option<u32>;
    fn stamps(this: &Model, options: &ImportOptions) -> Result<Vec<Stamp>, ImportError>;
    fn names(this: &Model) -> Vec<&str>;
    fn palette_indices(this: &Model) -> Vec<(u8, &str)>;
    fn unmatched_rules(this: &Model, options: &ImportOptions) -> Vec<usize>;
}

implements!(StampBuilder: Clone, Debug, Default, Threads, Unwinds);
calls! { StampBuilder:
    fn material(this: &mut StampBuilder, name: &str, color: [u8; 3]) -> Result<Material, ModelError>;
    fn materials_mut(this: &mut StampBuilder) -> &mut Materials;
    fn set(this: &mut StampBuilder, at: impl Into<IVec3>, voxel: Voxel) -> &mut StampBuilder;
    fn skip(this: &mut StampBuilder, at: impl Into<IVec3>) -> &mut StampBuilder;
    fn get(this: &StampBuilder, at: impl Into<IVec3>) -> Option<Voxel>;
    fn include(this: &mut StampBuilder, at: impl Into<IVec3>) -> &mut StampBuilder;
    fn anchor(this: &mut StampBuilder, at: impl Into<IVec3>) -> &mut StampBuilder;
    fn marker['s](this: &'s mut StampBuilder, name: &str, at: impl Into<IVec3>, facing: Facing) -> &'s mut StampBuilder;
    fn slice_chance(this: &mut StampBuilder, y: i32, chance: Chance) -> &mut StampBuilder;
    fn build(this: &StampBuilder) -> Result<Stamp, ModelError>;
    fn cuboid(this: &mut StampBuilder, min: impl Into<IVec3>, size: impl Into<UVec3>, voxel: Voxel, form: Form) -> Result<&mut StampBuilder, ModelError>;
    fn sphere(this: &mut StampBuilder, centre: impl Into<IVec3>, radius: u32, voxel: Voxel, form: Form) -> Result<&mut StampBuilder, ModelError>;
    fn capsule(this: &mut StampBuilder, from: impl Into<IVec3>, to: impl Into<IVec3>, radius: u32, voxel: Voxel, form: Form) -> Result<&mut StampBuilder, ModelError>;
    fn cylinder(this: &mut StampBuilder, base: impl Into<IVec3>, radius: u32, height: u32, voxel: Voxel, form: Form) -> Result<&mut StampBuilder, ModelError>;
    fn spray['s](this: &'s mut StampBuilder, spray: &Spray, hash: Hash, voxel: Voxel, form: Form) -> Result<&'s mut StampBuilder, ModelError>;
}

implements!(Check: Display, Value, Threads, Unwinds);
calls! { Check:
    fn new(at: impl Into<IVec3>) -> Check;
    fn solid(at: impl Into<IVec3>) -> Check;
    fn air(at: impl Into<IVec3>) -> Check;
    fn liquid(at: impl Into<IVec3>) -> Check;
    fn with_solid(this: Check, solid: RangeInclusive<u8>) -> Check;
    fn with_liquid(this: Check, liquid: RangeInclusive<u8>) -> Check;
    fn with_material(this: Check, name: impl Into<String>) -> Check;
    fn at(this: &Check) -> IVec3;
    fn material(this: &Check) -> Option<&str>;
    fn ranges(this: &Check, iso: Iso) -> [RangeInclusive<u8>; 3];
    fn passes(this: &Check, word: Word, iso: Iso, material: Option<Material>) -> bool;
}

implements!(ModelError: Clone, Debug, PartialEq, std::error::Error, Display, From<MapError>, Threads, Unwinds);
variants! { ModelError:
    TooLong(u64), TooManyVoxels, Empty, Map(MapError),
}
open_variant!(ModelError::OutOfRange { what: &'static str, value: i64, min: i64, max: i64 });

implements!(Facing: Copy, std::hash::Hash, Value, Threads, Unwinds);
const _: [Facing; 6] = Facing::ALL;
variants! { Facing:
    East, West, Up, Down, South, North,
}
const _: fn(Facing) =
    |(Facing::East | Facing::West | Facing::Up | Facing::Down | Facing::South | Facing::North)| ();
calls! { Facing:
    fn to_vec(this: Facing) -> IVec3;
    fn name(this: Facing) -> &'static str;
}

implements!(Marker: Value, Threads, Unwinds);
calls! { Marker:
    fn name(this: &Marker) -> &str;
    fn at(this: &Marker) -> IVec3;
    fn facing(this: &Marker) -> Facing;
}

implements!(Orientation: Copy, Default, PartialOrd, Ord, std::hash::Hash, Value, Threads, Unwinds);
const _: Orientation = Orientation::IDENTITY;
calls! { Orientation:
    const fn from_index(index: u32) -> Option<Orientation>;
    fn all() -> impl ExactSizeIterator<Item = Orientation>;
    const fn index(this: Orientation) -> u32;
    const fn is_mirrored(this: Orientation) -> bool;
    fn source(this: Orientation, turned: Facing) -> Facing;
    fn turn_offset(this: Orientation, offset: IVec3) -> IVec3;
    fn turn_size(this: Orientation, size: UVec3) -> UVec3;
    fn turn_voxel(this: Orientation, at: IVec3, size: UVec3) -> IVec3;
    fn turn_facing(this: Orientation, facing: Facing) -> Facing;
}

implements!(Rotate: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Rotate:
    None, Yaw, Tilt, YawTilt, All,
}
calls! { Rotate:
    fn orientations(this: Rotate, mirror: bool) -> impl Iterator<Item = Orientation> + Clone;
}

implements!(Form: Copy, Default, std::hash::Hash, Value, Threads, Unwinds);
variants! { Form:
    Smooth, Blocky,
}

implements!(Spray: Value, Threads, Unwinds);
calls! { Spray:
    fn new(min: impl Into<IVec3>, size: impl Into<UVec3>, count: u32) -> Spray;
    fn with_radius(this: Spray, radius: RangeInclusive<u32>) -> Spray;
}

implements!(Stamp: Value, Threads, Unwinds);
const _: u32 = Stamp::MAX_SIDE;
const _: usize = Stamp::MAX_VOXELS;
const _: usize = Stamp::MAX_CHANCE_SLICES;
calls! { Stamp:
    fn with_overwrite(this: &Stamp, overwrite: Overwrite, iso: Iso) -> Result<Stamp, ModelError>;
    fn carving(this: &Stamp) -> Result<Stamp, ModelError>;
    fn smoothed(this: &Stamp) -> Result<Stamp, ModelError>;
    fn builder() -> StampBuilder;
    fn to_builder(this: &Stamp) -> StampBuilder;
    fn size(this: &Stamp) -> UVec3;
    fn anchor(this: &Stamp) -> IVec3;
    fn voxel_count(this: &Stamp) -> usize;
    fn markers(this: &Stamp) -> &[Marker];
    fn materials(this: &Stamp) -> &Materials;
    fn slice_chances(this: &Stamp) -> &[(u32, Chance)];
    fn get(this: &Stamp, at: impl Into<IVec3>) -> Option<Voxel>;
    fn voxels(this: &Stamp) -> impl Iterator<Item = (IVec3, Voxel)> + '_;
    fn footing(this: &Stamp, down: Facing, iso: Iso) -> Vec<IVec3>;
}

implements!(Foundation: Value, Threads, Unwinds);
calls! { Foundation:
    fn material(this: &Foundation) -> &str;
    fn depth(this: &Foundation) -> u32;
}

implements!(MaterialSet: Value, Threads, Unwinds);
calls! { MaterialSet:
    fn material(this: &MaterialSet) -> &str;
    fn choices(this: &MaterialSet) -> &[String];
}

implements!(Structure: Clone, Debug, From<Stamp>, Threads, Unwinds);
const _: usize = Structure::MAX_VARIANTS;
const _: usize = Structure::MAX_CHECKS;
const _: usize = Structure::MAX_MATERIAL_SETS;
const _: u32 = Structure::MAX_EXTENSION;
calls! { Structure:
    fn new(stamp: Stamp) -> Structure;
    fn from_variants(variants: impl IntoIterator<Item = Stamp>) -> Structure;
    fn with_variants(this: Structure, variants: impl IntoIterator<Item = Stamp>) -> Structure;
    fn with_rotate(this: Structure, rotate: Rotate) -> Structure;
    fn with_mirror(this: Structure, mirror: bool) -> Structure;
    fn with_check(this: Structure, check: Check) -> Structure;
    fn with_foundation(this: Structure, material: impl Into<String>, depth: u32) -> Structure;
    fn with_clearance(this: Structure, clearance: u32) -> Structure;
    fn with_material_set(this: Structure, material: impl Into<String>, choices: impl IntoIterator<Item = impl Into<String>>) -> Structure;
    fn variants(this: &Structure) -> &[Stamp];
    fn orientations(this: &Structure) -> impl Iterator<Item = Orientation> + Clone + use<>;
    fn checks(this: &Structure) -> &[Check];
    fn foundation(this: &Structure) -> Option<&Foundation>;
    fn clearance(this: &Structure) -> u32;
    fn material_sets(this: &Structure) -> &[MaterialSet];
    fn longest_side(this: &Structure) -> u32;
    fn validate(this: &Structure) -> Result<(), ModelError>;
}

implements!(Voxel: Copy, std::hash::Hash, Value, Threads, Unwinds);
const _: Voxel = Voxel::AIR;
const _: Voxel = Voxel::CARVE;
calls! { Voxel:
    const fn blended(solid: u8, material: Material) -> Voxel;
    const fn solid(material: Material) -> Voxel;
    const fn forced(word: Word) -> Voxel;
    const fn liquid(material: Material) -> Voxel;
    const fn with_chance(this: Voxel, chance: Chance) -> Voxel;
    const fn with_material(this: Voxel, material: Material) -> Voxel;
    const fn chance(this: Voxel) -> Chance;
    const fn kind(this: Voxel) -> VoxelKind;
    const fn word(this: Voxel) -> Word;
}

implements!(VoxelKind: Copy, Value, Threads, Unwinds);
variants! { VoxelKind:
    Blended(u8, Material), Forced(Word), Carve,
}
