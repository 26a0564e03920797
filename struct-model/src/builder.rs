use std::{collections::BTreeMap, sync::Arc};

use glam::{IVec3, UVec3};
use map_format::{Chance, Material, Materials};

use crate::{
    Facing, Marker, MarkerData, ModelError, Stamp, Voxel, anchor,
    error::in_range,
    paint::is_shell,
    stamp::{Content, Run},
    strips::Strips,
};

/// Collects voxels at any coordinates, in any order. The stamp's box is the smallest around the voxels,
/// the markers and the [included](StampBuilder::include) points.
#[derive(Clone, Debug, Default)]
pub struct StampBuilder {
    pub(crate) strips: Strips,
    /// Whether a shape has drawn a shell.
    pub(crate) has_shell: bool,
    included: Option<(IVec3, IVec3)>,
    anchor: Option<IVec3>,
    slices: BTreeMap<i32, Chance>,
    markers: Vec<Marker>,
    materials: Materials,
    has_states: bool,
}

impl StampBuilder {
    /// The stamp's id for a material name. A new name gets this preview colour.
    pub fn material(&mut self, name: &str, color: [u8; 3]) -> Result<Material, ModelError> {
        Ok(self.materials.intern(name, color)?)
    }

    /// The stamp's material table.
    pub fn materials_mut(&mut self) -> &mut Materials {
        &mut self.materials
    }

    /// Puts a voxel in place of whatever was there.
    pub fn set(&mut self, at: impl Into<IVec3>, voxel: Voxel) -> &mut Self {
        let at = at.into();
        if voxel.is_skipped() {
            return self.skip(at);
        }
        self.strips.update(at, |_| voxel);
        self
    }

    /// Removes a voxel, so that the world there stays as it is.
    pub fn skip(&mut self, at: impl Into<IVec3>) -> &mut Self {
        self.strips.skip(at.into());
        self
    }

    /// The voxel at a position, unless it is skipped.
    pub fn get(&self, at: impl Into<IVec3>) -> Option<Voxel> {
        Some(self.strips.get(at.into())).filter(|voxel| !voxel.is_skipped())
    }

    /// Makes the box hold a point, even if it is skipped.
    pub fn include(&mut self, at: impl Into<IVec3>) -> &mut Self {
        self.included = widened(self.included, at.into());
        self
    }

    /// Sets the anchor. The default is the bottom centre: `(size.x / 2, 0, size.z / 2)` of the box.
    /// If a smooth shape's shell is all that the lowest layer holds, it is one higher.
    pub fn anchor(&mut self, at: impl Into<IVec3>) -> &mut Self {
        self.anchor = Some(at.into());
        self
    }

    /// Adds a named point.
    pub fn marker(&mut self, name: &str, at: impl Into<IVec3>, facing: Facing) -> &mut Self {
        self.marker_with_data(name, at, facing, MarkerData::default())
    }

    /// Adds a named point that carries data.
    pub fn marker_with_data(
        &mut self,
        name: &str,
        at: impl Into<IVec3>,
        facing: Facing,
        data: MarkerData,
    ) -> &mut Self {
        self.markers.push(Marker { name: name.to_owned(), at: at.into(), facing, data });
        self
    }

    /// Says whether the names of its materials are block states that turn with the stamp, such as
    /// `minecraft:oak_log[axis=x]`. By default they are only names.
    pub fn states(&mut self, has_states: bool) -> &mut Self {
        self.has_states = has_states;
        self
    }

    /// Gives the slice at `y` a chance of staying. See [`Stamp::slice_chances`].
    pub fn slice_chance(&mut self, y: i32, chance: Chance) -> &mut Self {
        self.slices.insert(y, chance);
        self
    }

    /// The stamp, moved so that its box starts at zero.
    pub fn build(&self) -> Result<Stamp, ModelError> {
        if self.strips.is_overfull() {
            return Err(ModelError::TooManyVoxels);
        }
        let voxels = self.voxels();
        let points = voxels.clone().map(|(at, _)| at).chain(self.markers.iter().map(Marker::at));
        let (min, size) = match points.fold(self.included, widened) {
            None => (IVec3::ZERO, UVec3::ZERO),
            Some((min, max)) => {
                let longest = (max.as_i64vec3() - min.as_i64vec3()).max_element() as u64 + 1;
                if longest > Stamp::MAX_SIDE.into() {
                    return Err(ModelError::TooLong(longest));
                }
                (min, (max - min + 1).as_uvec3())
            }
        };
        // A shape stands on its body: on its shell it would float.
        let floats = self.has_shell
            && self.anchor.is_none()
            && voxels.clone().filter(|(at, _)| at.y == min.y).map(|(_, v)| is_shell(v)).min()
                == Some(true);
        let centre = IVec3::new(size.x as i32 / 2, floats.into(), size.z as i32 / 2);
        let anchor = anchor::checked(self.anchor.map_or(centre, |at| at.saturating_sub(min)))?;
        let slices: Vec<_> = (self.slices.iter())
            .map(|(&y, &chance)| (y.wrapping_sub(min.y) as u32, chance))
            .filter(|&(y, chance)| y < size.y && chance != Chance::ALWAYS)
            .collect();
        let most = Stamp::MAX_CHANCE_SLICES as i64;
        in_range("the number of slices with a chance", slices.len(), 0, most)?;

        let (mut runs, mut words, mut odds) = (Vec::<Run>::new(), Vec::new(), Vec::new());
        voxels.for_each(|(at, voxel)| {
            let at = (at - min).to_array().map(|c| c as u16);
            match runs.last_mut() {
                Some(run) if [run.at[0], run.at[1], run.at[2] + run.len] == at => run.len += 1,
                _ => runs.push(Run { at, len: 1, start: words.len() as u32 }),
            }
            words.push(voxel.word);
            odds.push((voxel.odds - 1) as u8);
        });
        let moved = |marker: &Marker| Marker { at: marker.at - min, ..marker.clone() };
        let markers = self.markers.iter().map(moved).collect();
        let (materials, has_states) = (self.materials.clone(), self.has_states);
        Ok(Stamp(Arc::new(Content {
            size,
            anchor,
            runs,
            words,
            odds,
            slices,
            markers,
            materials,
            has_states,
        })))
    }

    /// Every voxel that is not skipped, in index order.
    pub(crate) fn voxels(&self) -> impl Iterator<Item = (IVec3, Voxel)> + Clone + '_ {
        self.strips.iter()
    }
}

fn widened(bounds: Option<(IVec3, IVec3)>, at: IVec3) -> Option<(IVec3, IVec3)> {
    let (min, max) = bounds.unwrap_or((at, at));
    Some((min.min(at), max.max(at)))
}
