//! What an update to a definition does to the land that players may have explored.

use std::collections::{BTreeMap, HashMap};

use map_format::{GridBox, Material, Materials};
use struct_assemble::{Part, PlacedPiece, Processor};
use struct_model::{Stamp, Structure, Voxel};
use terrain_formula::Formula;

use crate::{Error, Instance, World};

/// How two worlds differ within a box.
///
/// ```
/// use voxstamp::{GridBox, World};
///
/// let (old, new) = (World::builder(1).build()?, World::builder(1).build()?);
/// assert!(old.diff(&new, GridBox::new([0, 0, 0], [256, 64, 256])?)?.is_empty());
/// # Ok::<(), voxstamp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diff {
    structures: Vec<StructureDiff>,
    materials: Vec<MovedMaterial>,
    is_land_changed: bool,
}

/// What became of one structure's instances. An instance is known by its id and its structure's name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StructureDiff {
    name: String,
    kept: u64,
    added: u64,
    gone: u64,
    changed: u64,
}

/// A material whose old id would be misread in the new world.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MovedMaterial {
    name: String,
    old_id: Material,
    new_id: Option<Material>,
}

impl Diff {
    /// Every structure of either world, by name.
    pub fn structures(&self) -> &[StructureDiff] {
        &self.structures
    }

    /// The materials whose id moved, and those that have gone and left their id to another, by name.
    pub fn materials(&self) -> &[MovedMaterial] {
        &self.materials
    }

    /// Whether either world has [formula land](World::formula_terrain), and the other's is not the same: a
    /// formula, an image, a biome or a setting differs. This does not depend on the box.
    pub fn is_land_changed(&self) -> bool {
        self.is_land_changed
    }

    /// Whether every instance, every material id and any formula land stayed. Other terrains are not compared.
    pub fn is_empty(&self) -> bool {
        let stayed = |row: &StructureDiff| row.added + row.gone + row.changed == 0;
        !self.is_land_changed && self.materials.is_empty() && self.structures.iter().all(stayed)
    }
}

impl StructureDiff {
    /// The structure's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The instances that are the same in both worlds.
    pub fn kept(&self) -> u64 {
        self.kept
    }

    /// The instances that only the new world has.
    pub fn added(&self) -> u64 {
        self.added
    }

    /// The instances that only the old world has.
    pub fn gone(&self) -> u64 {
        self.gone
    }

    /// The instances that both have, but with another place, turn, stamp, piece or way of being placed.
    pub fn changed(&self) -> u64 {
        self.changed
    }
}

impl MovedMaterial {
    /// The material's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its id in the old world.
    pub fn old_id(&self) -> Material {
        self.old_id
    }

    /// Its id in the new world, if that still has it.
    pub fn new_id(&self) -> Option<Material> {
        self.new_id
    }
}

impl World {
    /// Compares the instances that reach `area`, and the material ids, with those of a newer world.
    pub fn diff(&self, new: &Self, area: GridBox) -> Result<Diff, Error> {
        let (before, after) = (self.instances(area)?, new.instances(area)?);
        let names = [self, new].into_iter().flat_map(|world| world.pruner().structures());
        let blank = |name: &str| StructureDiff { name: name.to_owned(), ..Default::default() };
        let mut rows: BTreeMap<_, _> = names.map(|(name, _)| (name, blank(name))).collect();

        let mut unmatched: HashMap<_, _> =
            before.iter().map(|old| ((old.id(), old.structure()), old)).collect();
        let mut likeness = Likeness::default();
        for instance in &after {
            let row = rows.entry(instance.structure()).or_default();
            match unmatched.remove(&(instance.id(), instance.structure())) {
                None => row.added += 1,
                Some(old) if likeness.is_same(old, instance) => row.kept += 1,
                Some(_) => row.changed += 1,
            }
        }
        unmatched.into_keys().for_each(|(_, name)| rows.entry(name).or_default().gone += 1);
        let materials = moved(self.materials(), new.materials());
        let [old_land, new_land] =
            [self, new].map(|world| world.formula_terrain().map(Formula::digest));
        Ok(Diff {
            structures: rows.into_values().collect(),
            materials,
            is_land_changed: old_land != new_land,
        })
    }
}

fn moved(old: &Materials, new: &Materials) -> Vec<MovedMaterial> {
    let rows = old.iter().map(|row| MovedMaterial {
        name: row.name().to_owned(),
        old_id: row.id(),
        new_id: new.id(row.name()),
    });
    let misleads = |row: &MovedMaterial| match row.new_id {
        Some(id) => id != row.old_id,
        None => new.get(row.old_id).is_some(),
    };
    let mut moved: Vec<_> = rows.filter(misleads).collect();
    moved.sort_by(|a, b| a.name.cmp(&b.name));
    moved
}

/// Remembers which stamps of the two worlds are alike, since thousands of instances share a few.
#[derive(Default)]
struct Likeness(HashMap<[(*const Structure, usize); 2], bool>);

impl Likeness {
    fn is_same(&mut self, old: &Instance, new: &Instance) -> bool {
        let place = |i: &Instance| (i.anchor(), i.orientation(), i.reach());
        place(old) == place(new)
            && same_road(old, new)
            && self.is_alike([old, new].map(|i| (i.definition(), i.variant())))
            && pairwise(old.pieces(), new.pieces(), |old, new| self.is_same_piece(old, new))
    }

    fn is_same_piece(&mut self, old: &PlacedPiece, new: &PlacedPiece) -> bool {
        let place = |p: &PlacedPiece| {
            (p.anchor(), p.orientation(), p.variant(), p.reach(), p.ground(), p.piece().drapes())
        };
        let mut is_first = true;
        let same_part = |a: &Part, b: &Part| {
            let counts = [a, b].map(|part| part.structure().variants().len());
            // An overlay draws its own variant, so all of its variants count.
            let (mut variants, is_drawn_alike) = match std::mem::take(&mut is_first) {
                true => (old.variant()..old.variant() + 1, true),
                false => (0..counts[0], counts[0] == counts[1]),
            };
            is_drawn_alike
                && variants.all(|variant| self.is_alike([a, b].map(|p| (p.structure(), variant))))
                && pairwise(a.processors(), b.processors(), same_processor)
        };
        (old.name(), place(old)) == (new.name(), place(new))
            && pairwise(old.piece().parts(), new.piece().parts(), same_part)
    }

    /// Whether two variants write the same voxels wherever they stand.
    fn is_alike(&mut self, pair: [(&Structure, usize); 2]) -> bool {
        let key = pair.map(|(structure, variant)| (std::ptr::from_ref(structure), variant));
        let [(old, old_variant), (new, new_variant)] = pair;
        *self.0.entry(key).or_insert_with(|| {
            let [old_rules, new_rules] = [old, new].map(|s| {
                (s.foundation().map(|f| f.material()), s.material_sets(), s.replace(), s.ground())
            });
            old_rules == new_rules
                && same_stamp(&old.variants()[old_variant], &new.variants()[new_variant])
        })
    }
}

/// Whether both are no roads, or roads of one course and the same materials.
fn same_road(old: &Instance, new: &Instance) -> bool {
    let [old, new] = [old, new].map(|own| {
        let (road, rules) = (own.road()?, own.world().pruner().road_rules(own.layer())?);
        Some((road.path(), road.spans(), road.width(), rules.materials()))
    });
    old == new
}

fn pairwise<T>(old: &[T], new: &[T], mut is_same: impl FnMut(&T, &T) -> bool) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_same(old, new))
}

/// Stamps and processors number their materials for themselves, so voxels are compared by name.
fn named(voxel: Voxel, materials: &Materials) -> (Voxel, Result<&str, Material>) {
    let id = voxel.word().material();
    (voxel.with_material(Material::AIR), materials.get(id).map(|row| row.name()).ok_or(id))
}

fn same_processor(old: &Processor, new: &Processor) -> bool {
    let [old_rules, new_rules] = [old, new].map(|own| {
        own.rules().iter().map(move |rule| {
            let output = rule.output().map(|voxel| named(voxel, own.materials()));
            (rule.input(), rule.existing(), rule.chance(), output)
        })
    });
    old.limit() == new.limit() && old_rules.eq(new_rules)
}

fn same_stamp(old: &Stamp, new: &Stamp) -> bool {
    let [old_voxels, new_voxels] = [old, new]
        .map(|stamp| stamp.voxels().map(move |(at, voxel)| (at, named(voxel, stamp.materials()))));
    let [old_rest, new_rest] = [old, new].map(|s| (s.anchor(), s.markers(), s.slice_chances()));
    old_rest == new_rest && old_voxels.eq(new_voxels)
}
