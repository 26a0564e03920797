//! The world's materials for a stamp's own, in one orientation.

use map_format::{BlockState, Material, MaterialInfo, Materials};
use struct_model::{MaterialSet, Orientation, Stamp, Voxel};

use crate::{PlaceError, resolve::key_of, states};

/// What a stamp's materials become. Block states turn with a stamp, so it may have several.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Palette {
    /// The world's id for each of the stamp's. Ids past the end stay as they are.
    pub(crate) ids: Vec<Material>,
    /// Sorted by material, each of which comes once.
    pub(crate) swaps: Vec<Swap>,
}

/// A material that each instance replaces with its pick.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Swap {
    pub(crate) material: Material,
    /// The index of its material set. All states of a block share one, and so get the same pick.
    pub(crate) set: u32,
    pub(crate) choices: Vec<Material>,
}

/// The id of a name that must be in the table.
pub(crate) fn known(materials: &Materials, name: &str) -> Result<Material, PlaceError> {
    let as_state = || materials.id(BlockState::of_material(name).as_str());
    materials.id(name).or_else(as_state).ok_or_else(|| PlaceError::UnknownMaterial(name.to_owned()))
}

/// The ids that a name stands for: a block's name stands for all its states.
pub(crate) fn all_known(materials: &Materials, name: &str) -> Result<Vec<Material>, PlaceError> {
    let states = materials.iter().filter(|row| row.block().name() == name);
    let ids: Vec<_> = states.map(MaterialInfo::id).collect();
    Ok(if ids.is_empty() { vec![known(materials, name)?] } else { ids })
}

impl Palette {
    /// The stamp as it was made, with no sets. Names that the table lacks are added to it.
    pub(crate) fn new(stamp: &Stamp, materials: &mut Materials) -> Result<Self, PlaceError> {
        let own = stamp.materials();
        let highest = own.iter().map(|row| row.id().id()).max().unwrap_or(0);
        let id = |id: u16| {
            let id = Material::from_bits(id.into());
            own.get(id).map_or(Ok(id), |row| materials.intern(row.name(), row.color()))
        };
        Ok(Self { ids: (0..=highest).map(id).collect::<Result<_, _>>()?, swaps: Vec::new() })
    }

    /// The key of one of the stamp's voxels, and its chance out of 256 less one.
    #[inline]
    pub(crate) fn key_and_odds(&self, voxel: Voxel) -> (u32, u8) {
        let key = key_of(voxel.with_material(self.id(voxel.word().material())).word());
        (key, ((voxel.chance().threshold() >> 23) - 1) as u8)
    }

    /// The palette of [`Palette::new`] after a turn, and with material sets.
    pub(crate) fn turned(
        &self,
        stamp: &Stamp,
        turn: Orientation,
        sets: &[MaterialSet],
        materials: &mut Materials,
    ) -> Result<Self, PlaceError> {
        let mut palette = self.clone();
        for (own, state) in stamp.turned_materials(turn)? {
            let color = stamp.materials().get(own).map_or([0; 3], MaterialInfo::color);
            palette.ids[usize::from(own.id())] = materials.intern(state.as_str(), color)?;
        }
        for (index, set) in sets.iter().enumerate() {
            // After a turn, the name of a state would stand for other voxels than it did.
            let is_state = stamp.has_states() && set.material().ends_with(']');
            let choices = set.choices().iter().map(|name| known(materials, name));
            let choices = choices.collect::<Result<_, _>>()?;
            if let Some(material) = materials.id(set.material()).filter(|_| !is_state) {
                palette.add(material, index, choices);
            }
        }
        for swap in states::swaps(stamp, sets, turn)? {
            let material = known(materials, swap.state.as_str())?;
            // States that share their block's id cannot be told apart, and the block's own swap holds.
            if swap.set.material() == swap.state.name()
                && materials.id(swap.state.name()) == Some(material)
                && swap.state.as_str() != swap.state.name()
            {
                continue;
            }
            let choice = |(state, name): (&BlockState, &String)| {
                let source = materials.get(known(materials, name)?);
                Ok(materials.intern(state.as_str(), source.map_or([0; 3], MaterialInfo::color))?)
            };
            let choices = swap.choices.iter().zip(swap.set.choices()).map(choice);
            palette.add(material, swap.index, choices.collect::<Result<_, PlaceError>>()?);
        }
        Ok(palette)
    }

    /// The world's id for one of the stamp's.
    #[inline]
    pub(crate) fn id(&self, own: Material) -> Material {
        self.ids.get(usize::from(own.id())).copied().unwrap_or(own)
    }

    pub(crate) fn swap(&self, material: Material) -> Option<&Swap> {
        self.swaps
            .binary_search_by_key(&material, |swap| swap.material)
            .ok()
            .map(|at| &self.swaps[at])
    }

    /// Every id of the world's that it holds.
    pub(crate) fn materials(&self) -> impl Iterator<Item = Material> {
        let swapped =
            self.swaps.iter().flat_map(|swap| swap.choices.iter().chain([&swap.material]));
        self.ids.iter().chain(swapped).copied()
    }

    /// Adds a swap, in place of any other of its material.
    fn add(&mut self, material: Material, set: usize, choices: Vec<Material>) {
        let swap = Swap { material, set: set as u32, choices };
        match self.swaps.binary_search_by_key(&material, |held| held.material) {
            Ok(at) => self.swaps[at] = swap,
            Err(at) => self.swaps.insert(at, swap),
        }
    }
}
