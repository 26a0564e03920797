use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use glam::IVec3;
use map_format::{Chance, Iso, Material, Materials};
use struct_model::{Facing, Stamp, Structure, Voxel, VoxelKind};

use crate::{PlaceError, pose::Pose, resolve::key_of, tuned::Bake};

/// One stamp with a world's material ids, ready to be placed. Clones share storage.
#[derive(Clone)]
pub struct Prefab(pub(crate) Arc<Content>);

pub(crate) struct Content {
    pub(crate) stamp: Stamp,
    /// The world's id for each of the stamp's. Ids past the end stay as they are.
    ids: Vec<Material>,
    /// Each material that instances replace, with its choices.
    pub(crate) sets: Vec<(Material, Vec<Material>)>,
    pub(crate) foundation_key: u32,
    pub(crate) depth: u32,
    pub(crate) clearance: u32,
    /// A copy of the stamp's, so that placing need not read the stamp.
    pub(crate) slices: Vec<(u32, Chance)>,
    pub(crate) has_chance: bool,
    pub(crate) carves: bool,
    pub(crate) poses: [Pose; 48],
    iso: Iso,
    /// For each direction that may point down.
    footings: [OnceLock<Vec<IVec3>>; 6],
    /// For each axis that may lie along Z.
    pub(crate) bakes: [OnceLock<Bake>; 3],
}

impl Prefab {
    /// A bare stamp. Its material names are looked up in `materials`, and added where they are new.
    pub fn new(stamp: &Stamp, materials: &mut Materials) -> Result<Self, PlaceError> {
        Ok(Self(Arc::new(Content::new(stamp, materials)?)))
    }

    /// Each variant of a structure, with the structure's foundation, clearance and material sets.
    pub fn variants(
        structure: &Structure,
        materials: &mut Materials,
        iso: Iso,
    ) -> Result<Vec<Self>, PlaceError> {
        structure.validate()?;
        let stamps = structure.variants().iter().map(|stamp| Content::new(stamp, materials));
        let stamps = stamps.collect::<Result<Vec<_>, _>>()?;
        let id = |name: &str| {
            materials.id(name).ok_or_else(|| PlaceError::UnknownMaterial(name.to_owned()))
        };
        let mut sets = Vec::new();
        for set in structure.material_sets() {
            let choices = set.choices().iter().map(|name| id(name)).collect::<Result<_, _>>()?;
            sets.push((id(set.material())?, choices));
        }
        let (foundation_key, depth) = match structure.foundation() {
            Some(below) => (key_of(Voxel::solid(id(below.material())?)), below.depth()),
            None => (0, 0),
        };
        let clearance = structure.clearance();
        let complete =
            |bare| Content { sets: sets.clone(), foundation_key, depth, clearance, iso, ..bare };
        Ok(stamps.into_iter().map(|bare| Self(Arc::new(complete(bare)))).collect())
    }

    /// The stamp.
    #[inline]
    pub fn stamp(&self) -> &Stamp {
        &self.0.stamp
    }
}

impl Content {
    fn new(stamp: &Stamp, materials: &mut Materials) -> Result<Self, PlaceError> {
        let own = stamp.materials();
        let highest = own.iter().map(|row| row.id().id()).max().unwrap_or(0);
        let id = |id: u16| {
            let id = Material::from_bits(id.into());
            own.get(id).map_or(Ok(id), |row| materials.intern(row.name(), row.color()))
        };
        Ok(Self {
            stamp: stamp.clone(),
            ids: (0..=highest).map(id).collect::<Result<_, _>>()?,
            sets: Vec::new(),
            foundation_key: 0,
            depth: 0,
            clearance: 0,
            slices: stamp.slice_chances().to_vec(),
            has_chance: stamp.voxels().any(|(_, voxel)| voxel.chance() != Chance::ALWAYS),
            carves: stamp.voxels().any(|(_, voxel)| voxel.kind() == VoxelKind::Carve),
            poses: Pose::all(stamp),
            iso: Iso::DEFAULT,
            footings: Default::default(),
            bakes: Default::default(),
        })
    }

    /// Each voxel's position, key, and chance out of 256 less one.
    pub(crate) fn voxels(&self) -> impl Iterator<Item = (IVec3, u32, u8)> + '_ {
        self.stamp.voxels().map(|(at, voxel)| {
            let own = voxel.word().material();
            let material = self.ids.get(usize::from(own.id())).copied().unwrap_or(own);
            let odds = (voxel.chance().threshold() >> 23) - 1;
            (at, key_of(voxel.with_material(material)), odds as u8)
        })
    }

    pub(crate) fn footing(&self, down: Facing) -> &[IVec3] {
        self.footings[down as usize].get_or_init(|| self.stamp.footing(down, self.iso))
    }
}

impl fmt::Debug for Prefab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Prefab").field(self.stamp()).finish()
    }
}
