use std::{collections::BTreeMap, sync::Arc};

use glam::{IVec3, UVec3};
use map_format::{Chance, Material, Materials};

use crate::{
    Facing, Marker, ModelError, Stamp, Voxel,
    error::in_range,
    paint::is_shell,
    stamp::{Content, Run},
};

const STRIP: usize = 16;

/// Collects voxels at any coordinates, in any order. The stamp's box is the smallest around the voxels,
/// the markers and the [included](StampBuilder::include) points.
#[derive(Clone, Debug, Default)]
pub struct StampBuilder {
    /// Keyed by x, y and z / 16.
    strips: BTreeMap<[i32; 3], [Voxel; STRIP]>,
    overfull: bool,
    /// Whether a shape has drawn a shell.
    pub(crate) has_shell: bool,
    included: Option<(IVec3, IVec3)>,
    anchor: Option<IVec3>,
    slices: BTreeMap<i32, Chance>,
    markers: Vec<Marker>,
    materials: Materials,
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
        let (key, lane) = split(at);
        // Stop growing at the limit, so that a runaway source cannot exhaust memory before `build`.
        if self.strips.len() >= Stamp::MAX_VOXELS / STRIP && !self.strips.contains_key(&key) {
            self.overfull = true;
        } else {
            self.strips.entry(key).or_insert([Voxel::SKIPPED; STRIP])[lane] = voxel;
        }
        self
    }

    /// Removes a voxel, so that the world there stays as it is.
    pub fn skip(&mut self, at: impl Into<IVec3>) -> &mut Self {
        let (key, lane) = split(at.into());
        if let Some(strip) = self.strips.get_mut(&key) {
            strip[lane] = Voxel::SKIPPED;
        }
        self
    }

    /// The voxel at a position, unless it is skipped.
    pub fn get(&self, at: impl Into<IVec3>) -> Option<Voxel> {
        let (key, lane) = split(at.into());
        Some(self.strips.get(&key)?[lane]).filter(|voxel| !voxel.is_skipped())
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
        self.markers.push(Marker { name: name.to_owned(), at: at.into(), facing });
        self
    }

    /// Gives the slice at `y` a chance of staying. See [`Stamp::slice_chances`].
    pub fn slice_chance(&mut self, y: i32, chance: Chance) -> &mut Self {
        self.slices.insert(y, chance);
        self
    }

    /// The stamp, moved so that its box starts at zero.
    pub fn build(&self) -> Result<Stamp, ModelError> {
        if self.overfull {
            return Err(ModelError::TooManyVoxels);
        }
        let points = self.voxels().map(|(at, _)| at).chain(self.markers.iter().map(Marker::at));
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
            && self.voxels().filter(|(at, _)| at.y == min.y).map(|(_, v)| is_shell(v)).min()
                == Some(true);
        let centre = IVec3::new(size.x as i32 / 2, floats.into(), size.z as i32 / 2);
        let anchor = self.anchor.map_or(centre, |anchor| anchor.saturating_sub(min));
        let side = i64::from(Stamp::MAX_SIDE);
        for offset in anchor.to_array() {
            in_range("the anchor's offset from the stamp's corner", offset, -side, side)?;
        }
        let slices: Vec<_> = (self.slices.iter())
            .map(|(&y, &chance)| (y.wrapping_sub(min.y) as u32, chance))
            .filter(|&(y, chance)| y < size.y && chance != Chance::ALWAYS)
            .collect();
        let most = Stamp::MAX_CHANCE_SLICES as i64;
        in_range("the number of slices with a chance", slices.len(), 0, most)?;

        let (mut runs, mut words, mut odds) = (Vec::<Run>::new(), Vec::new(), Vec::new());
        for (at, voxel) in self.voxels() {
            let at = (at - min).to_array().map(|c| c as u16);
            match runs.last_mut() {
                Some(run) if [run.at[0], run.at[1], run.at[2] + run.len] == at => run.len += 1,
                _ => runs.push(Run { at, len: 1, start: words.len() as u32 }),
            }
            words.push(voxel.word);
            odds.push((voxel.odds - 1) as u8);
        }
        let moved = |marker: &Marker| Marker { at: marker.at - min, ..marker.clone() };
        let markers = self.markers.iter().map(moved).collect();
        let materials = self.materials.clone();
        Ok(Stamp(Arc::new(Content { size, anchor, runs, words, odds, slices, markers, materials })))
    }

    /// Every voxel that is not skipped, in index order.
    pub(crate) fn voxels(&self) -> impl Iterator<Item = (IVec3, Voxel)> + '_ {
        self.strips.iter().flat_map(|(&[x, y, z], strip)| {
            let lanes = (0..).zip(strip).filter(|(_, voxel)| !voxel.is_skipped());
            lanes.map(move |(lane, &voxel)| (IVec3::new(x, y, z * STRIP as i32 + lane), voxel))
        })
    }
}

fn split(at: IVec3) -> ([i32; 3], usize) {
    let strip = STRIP as i32;
    ([at.x, at.y, at.z.div_euclid(strip)], at.z.rem_euclid(strip) as usize)
}

fn widened(bounds: Option<(IVec3, IVec3)>, at: IVec3) -> Option<(IVec3, IVec3)> {
    let (min, max) = bounds.unwrap_or((at, at));
    Some((min.min(at), max.max(at)))
}
