//! Tells a save, or another machine, which world this is.
//!
//! A save keeps materials by name, so `samples` and `rules` do not depend on their ids.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
};

#[cfg(feature = "disk")]
use chunk_store::Identity;
use map_format::{DenseMap, GridBox, Hash, Material, MaterialInfo, Materials, Region, Word};
use struct_assemble::Assembly;
use struct_model::Stamp;
use terrain_field::Terrain;

use super::{World, assembled::Draft, materials::unnamed};

/// Saves hold this digest, so the way in which it is computed is frozen.
#[cfg(feature = "disk")]
const SAMPLES: &str = "voxstamp samples 1";

/// Assemblies and material priorities, by name.
#[derive(Debug)]
pub(super) struct Given {
    assemblies: BTreeMap<String, Assembly>,
    priorities: BTreeMap<String, i32>,
}

impl Given {
    pub(super) fn new(drafts: Vec<Draft>, priorities: BTreeMap<String, i32>) -> Self {
        let assemblies = drafts.into_iter().map(|draft| (draft.name, draft.assembly)).collect();
        Self { assemblies, priorities }
    }
}

impl World {
    /// A number that two machines can compare to tell whether they have the same world. It covers the seed,
    /// every stamp and rule, samples of the terrain, and the id of each material. Colours do not count.
    ///
    /// It is equal on every platform, but may differ between releases of voxstamp. It generates some
    /// structures, so keep the result.
    pub fn digest(&self) -> u64 {
        self.digests().whole
    }

    pub(crate) fn digests(&self) -> Digests {
        let row = |row: &MaterialInfo| Hash::new(row.id().id().into()).with_name(row.name());
        let materials = sum(self.materials().iter().map(row));
        let lasting = with_bits(with_bits(samples(self), self.seed()), materials);
        Digests { whole: with_bits(lasting, rules(self).bits()).bits(), lasting: lasting.draw(0) }
    }
}

/// What tells one world from another over a network.
#[derive(Clone, Copy)]
pub(crate) struct Digests {
    /// [`World::digest`].
    pub(crate) whole: u64,
    /// Leaves out the rules, whose digest changes between releases. The bytes of edits hold it, so the way
    /// in which it is computed is frozen.
    pub(crate) lasting: u32,
}

#[cfg(feature = "disk")]
impl From<&World> for Identity {
    fn from(world: &World) -> Self {
        Self::new(world.seed(), world.materials().clone())
            .with_digest(SAMPLES, samples(world).bits())
            .with_digest(rules_name(), rules(world).bits())
    }
}

/// The name of a structure or of a piece, with its stamps. An assembly has only its pieces'.
fn stamp_sets(world: &World) -> Vec<(&str, &[Stamp])> {
    let (pruner, mut sets) = (world.pruner(), Vec::new());
    for (index, (name, structure)) in pruner.structures().enumerate() {
        let Some(assembler) = pruner.assembler(index) else {
            sets.push((name, structure.variants()));
            continue;
        };
        for piece in assembler.pieces() {
            sets.extend(piece.parts().iter().map(|p| (piece.name(), p.structure().variants())));
        }
    }
    sets
}

/// A digest of a set, which the order and the repeats of its members do not change.
fn sum(members: impl Iterator<Item = Hash>) -> u64 {
    members.map(Hash::bits).collect::<BTreeSet<_>>().into_iter().fold(0, u64::wrapping_add)
}

/// Every stamp, some columns of terrain, and the instances in some boxes.
fn samples(world: &World) -> Hash {
    let stamps = stamp_sets(world).into_iter();
    let stamps =
        stamps.map(|(name, set)| set.iter().fold(Hash::new(0).with_name(name), with_stamp));
    let mut hash = Hash::new(sum(stamps));
    let Ok(terrain) = world.terrain() else { return hash };
    hash = with_columns(hash, terrain, world.materials());
    for [x, z] in [[-64, -64], [3000, -700], [-9000, 20_000], [70_000, 41_000]] {
        let area = GridBox::from_corners([x, -128, z], [x + 128, 384, z + 128]);
        let instances = world.instances(area).unwrap_or_default();
        let ids = instances.iter().map(|instance| {
            let named = Hash::new(instance.id()).with_name(instance.structure());
            named.with_vec(instance.anchor().to_vec())
        });
        hash = with_bits(hash, sum(ids));
    }
    hash
}

/// Every rule, even one so rare that no sample shows it.
fn rules(world: &World) -> Hash {
    let (pruner, blend) = (world.pruner(), world.shared_rules().plain().blend());
    let structures: BTreeMap<_, _> = pruner.structures().collect();
    let Given { assemblies, priorities } = &*world.0.given;
    let general = (world.version(), world.iso(), blend, pruner.layers(), structures);
    let hash = described(&(general, assemblies, priorities));
    let rest = stamp_sets(world).into_iter().map(|(name, set)| {
        let rest: Vec<_> = set.iter().map(|s| (s.markers(), s.slice_chances())).collect();
        described(&(name, rest))
    });
    // The samples cannot see a terrain that exists only in WGSL.
    let wgsl = world.0.terrains.wgsl.as_ref().filter(|_| world.terrain().is_err());
    let wgsl = described(&wgsl.map(|wgsl| (wgsl.source(), wgsl.params())));
    let hash = with_bits(with_bits(hash, sum(rest)), wgsl.bits());
    // Nor can they see one pixel of an image, or a rare biome.
    world.formula_terrain().map_or(hash, |land| with_bits(hash, land.digest()))
}

/// The digest of the rules hashes `Debug` text, which a new field changes. So its name holds the digest of
/// a specimen of each type, and builds whose texts differ never compare it.
#[cfg(feature = "disk")]
fn rules_name() -> String {
    use struct_assemble::{BlockRule, Blocks, Connector, Part, Piece, Pool, Processor};
    use struct_model::{Bury, Check, Facing, Level, Structure, Voxel};
    use struct_plan::{Grid, Scatter};
    use struct_prune::{Datum, Entry, Fixed, Height, Layer};

    let stamp = Stamp::builder().set([0; 3], Voxel::AIR).marker("m", [0; 3], Facing::North).build();
    let stamp = stamp.expect("one voxel is within the limits");
    let structure = Structure::new(stamp.clone())
        .with_check(Check::new([0; 3]))
        .with_foundation("m", 1)
        .with_material_set("m", ["m"]);
    let processor = Processor::new(Materials::new(), [BlockRule::replace(Blocks::ANY, Voxel::AIR)]);
    let piece = Piece::from_part("p", Part::new(structure).with_processor(processor));
    let piece = piece.with_connector([0; 3], Facing::North, Connector::new("c"));
    let specimens = (
        Assembly::new("p").with_pool("p", Pool::new().with_member(piece)),
        [Layer::new("l", Grid::new(1)), Layer::new("l", Scatter::new(1))],
        Layer::fixed("l", Fixed::new().with_column(0, 0)),
        Entry::new("s").with_height(Height::new(Datum::Surface, 0, 0, 0)),
        (Level::new(), Bury::new(), stamp.markers()),
    );
    format!("voxstamp rules {} {:016x}", env!("CARGO_PKG_VERSION"), described(&specimens).bits())
}

fn described(value: &impl Debug) -> Hash {
    Hash::new(0).with_name(&format!("{value:?}"))
}

fn with_stamp(hash: Hash, stamp: &Stamp) -> Hash {
    let mut words = Words::new(stamp.materials());
    let voxels = stamp.voxels().map(|(at, voxel)| {
        let placed = words.add(Hash::new(0).with_vec(at - stamp.anchor()), voxel.word());
        placed.with(voxel.chance().threshold()).bits()
    });
    with_bits(hash, voxels.fold(0, u64::wrapping_add))
}

fn with_columns(mut hash: Hash, terrain: &dyn Terrain, materials: &Materials) -> Hash {
    let mut words = Words::new(materials);
    for column in 0..64 {
        // From a few voxels to a million away from the origin.
        let [x, z] = [0, 1].map(|axis| Hash::new(column).draw(axis) as i32 >> (11 + column % 16));
        let region = Region::full([x, -128, z], [1, 512, 1]).expect("it lies in the world");
        let mut map = DenseMap::new(region).expect("it is small");
        terrain.fill(&mut map);
        hash = map.words().iter().fold(hash, |hash, &word| words.add(hash, word));
        hash = hash.with(terrain.column(x, z).soil().cast_unsigned());
    }
    hash
}

fn with_bits(hash: Hash, bits: u64) -> Hash {
    hash.with(bits as u32).with((bits >> 32) as u32)
}

/// Hashes words by the names of their materials.
struct Words<'a> {
    materials: &'a Materials,
    /// The last material with the hash of its name, since neighbours mostly share one.
    last: Option<(Material, u32)>,
}

impl<'a> Words<'a> {
    fn new(materials: &'a Materials) -> Self {
        Self { materials, last: None }
    }

    fn add(&mut self, hash: Hash, word: Word) -> Hash {
        let id = word.material();
        let name = || self.materials.get(id).map_or_else(|| unnamed(id), |row| row.name().into());
        let last = self.last.filter(|last| last.0 == id);
        let last = last.unwrap_or_else(|| (id, Hash::new(0).with_name(&name()).draw(0)));
        self.last = Some(last);
        hash.with(word.with_material(Material::AIR).bits()).with(last.1)
    }
}
