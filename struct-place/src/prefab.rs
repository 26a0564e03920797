use std::{
    collections::BTreeSet,
    fmt,
    sync::{Arc, OnceLock},
};

use glam::IVec3;
use map_format::{Chance, Iso, Material, Materials};
use struct_model::{
    Facing, MaterialSet, ModelError, Orientation, Stamp, Structure, Voxel, VoxelKind,
};

use crate::{
    PlaceError,
    loose::Samples,
    palette::{Palette, all_known, known},
    pose::Pose,
    resolve::key_of,
    tuned::Bakes,
};

/// One stamp with a world's material ids, ready to be placed. Clones share storage.
#[derive(Clone)]
pub struct Prefab(pub(crate) Arc<Content>);

pub(crate) struct Content {
    pub(crate) stamp: Stamp,
    /// The voxels of a loose prefab, whose stamp is empty.
    pub(crate) samples: Option<Samples>,
    /// The terrain's materials that it replaces, sorted. With none it is placed in the usual way.
    pub(crate) kinds: Vec<Material>,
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
    /// The look as it was made. Most prefabs have no other, so it lies here and spares them a cache miss.
    upright: Look,
    turned: Vec<Look>,
}

/// A prefab's materials in the orientations that share them.
#[derive(Default)]
pub(crate) struct Look {
    pub(crate) palette: Palette,
    /// For each axis that may lie along Z.
    pub(crate) bakes: [Bakes; 3],
}

impl Prefab {
    /// A bare stamp. Its material names are looked up in `materials`, and added where they are new.
    ///
    /// Block states turn with a placement, and the turned ones are added too. In a tilt that one of them
    /// cannot follow, they all stay as they were made.
    pub fn new(stamp: &Stamp, materials: &mut Materials) -> Result<Self, PlaceError> {
        let mut content = Content::new(stamp, Pose::all(stamp), Palette::new(stamp, materials)?);
        let can_follow =
            |&turn: &_| !matches!(stamp.turned_materials(turn), Err(ModelError::Tilt(_)));
        content.turn(Orientation::all().filter(can_follow), &[], materials)?;
        Ok(Self(Arc::new(content)))
    }

    /// Each variant of a structure, with the structure's foundation, clearance, material sets and
    /// `replace`. Block states turn in [the structure's orientations](Structure::orientations).
    pub fn variants(
        structure: &Structure,
        materials: &mut Materials,
        iso: Iso,
    ) -> Result<Vec<Self>, PlaceError> {
        structure.validate()?;
        // A set or the foundation may name a material of any variant.
        let palettes = structure.variants().iter().map(|stamp| Palette::new(stamp, materials));
        let palettes = palettes.collect::<Result<Vec<_>, _>>()?;
        let (foundation_key, depth) = match structure.foundation() {
            Some(below) => {
                (key_of(Voxel::solid(known(materials, below.material())?).word()), below.depth())
            }
            None => (0, 0),
        };
        for set in structure.material_sets() {
            all_known(materials, set.material())?;
        }
        let mut kinds = BTreeSet::new();
        for name in structure.replace() {
            kinds.extend(all_known(materials, name)?);
        }
        let prefab = |(stamp, palette)| {
            let mut content = Content {
                kinds: kinds.iter().copied().collect(),
                foundation_key,
                depth,
                clearance: structure.clearance(),
                iso,
                ..Content::new(stamp, Pose::all(stamp), palette)
            };
            content.turn(structure.orientations(), structure.material_sets(), materials)?;
            Ok(Self(Arc::new(content)))
        };
        structure.variants().iter().zip(palettes).map(prefab).collect()
    }

    /// The stamp.
    #[inline]
    pub fn stamp(&self) -> &Stamp {
        &self.0.stamp
    }

    /// The terrain's materials that it replaces, sorted.
    #[doc(hidden)]
    pub fn replaces(&self) -> &[Material] {
        &self.0.kinds
    }
}

impl Content {
    pub(crate) fn new(stamp: &Stamp, poses: [Pose; 48], palette: Palette) -> Self {
        Self {
            stamp: stamp.clone(),
            samples: None,
            kinds: Vec::new(),
            foundation_key: 0,
            depth: 0,
            clearance: 0,
            slices: stamp.slice_chances().to_vec(),
            has_chance: stamp.voxels().any(|(_, voxel)| voxel.chance() != Chance::ALWAYS),
            carves: stamp.voxels().any(|(_, voxel)| voxel.kind() == VoxelKind::Carve),
            poses,
            iso: Iso::DEFAULT,
            footings: Default::default(),
            upright: Look { palette, ..Look::default() },
            turned: Vec::new(),
        }
    }

    /// Adds the material sets, and gives each of these orientations the look of its block states.
    fn turn(
        &mut self,
        turns: impl Iterator<Item = Orientation>,
        sets: &[MaterialSet],
        materials: &mut Materials,
    ) -> Result<(), PlaceError> {
        let (stamp, bare) = (self.stamp.clone(), self.upright.palette.clone());
        self.upright.palette = bare.turned(&stamp, Orientation::IDENTITY, sets, materials)?;
        for turn in turns.filter(|_| stamp.has_states()) {
            let palette = bare.turned(&stamp, turn, sets, materials)?;
            let same = self.looks().position(|look| look.palette == palette);
            let look = same.unwrap_or_else(|| {
                self.turned.push(Look { palette, ..Look::default() });
                self.turned.len()
            });
            self.poses[turn.index() as usize].look = look as u8;
        }
        Ok(())
    }

    /// In the order of [`Pose::look`].
    pub(crate) fn looks(&self) -> impl Iterator<Item = &Look> {
        std::iter::once(&self.upright).chain(&self.turned)
    }

    /// The palette, if all orientations have the same.
    pub(crate) fn only_palette(&self) -> Option<&Palette> {
        self.turned.is_empty().then_some(&self.upright.palette)
    }

    #[inline]
    pub(crate) fn look(&self, pose: &Pose) -> &Look {
        self.turned.get(usize::from(pose.look).wrapping_sub(1)).unwrap_or(&self.upright)
    }

    /// Each voxel's position, key, and chance out of 256 less one.
    #[inline]
    pub(crate) fn voxels(&self, palette: &Palette) -> impl Iterator<Item = (IVec3, u32, u8)> {
        self.stamp.voxels().map(|(at, voxel)| {
            let (key, odds) = palette.key_and_odds(voxel);
            (at, key, odds)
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
