use glam::IVec3;
use map_format::{GridBox, GridPos, Hash, Material};
use struct_model::{Facing, Marker, MarkerData, Orientation};

use crate::{
    Prefab,
    paint::{dropped_slices, picked, resting_height},
    palette::Palette,
    pose::Pose,
};

/// The `flood` of a placement on dry land.
const DRY: i32 = i32::MIN;
/// Anchors stop here, out of reach of the world, so that no sum overflows.
const FAR: IVec3 = IVec3::splat(3 << 29);

/// One prefab at one place.
#[derive(Clone, Copy, Debug)]
pub struct Placement<'a> {
    pub(crate) prefab: &'a Prefab,
    anchor: IVec3,
    pub(crate) orientation: Orientation,
    pub(crate) hash: Hash,
    pub(crate) foundation: u32,
    pub(crate) flood: i32,
}

impl<'a> Placement<'a> {
    /// The prefab as it was made, with its anchor at `anchor`.
    #[inline]
    pub fn new(prefab: &'a Prefab, anchor: impl Into<GridPos>) -> Self {
        let (anchor, hash) = (anchor.into().to_vec().clamp(-FAR, FAR), Hash::default());
        Self { prefab, anchor, orientation: Orientation::IDENTITY, hash, foundation: 0, flood: DRY }
    }

    /// Turns it about its anchor.
    #[inline]
    #[must_use]
    pub fn with_orientation(self, orientation: Orientation) -> Self {
        Self { orientation, ..self }
    }

    /// Sets the hash that decides its chance voxels, chance slices and material sets.
    #[inline]
    #[must_use]
    pub fn with_hash(self, hash: Hash) -> Self {
        Self { hash, ..self }
    }

    /// Builds its foundation this far down, or as far as its structure allows if that is less.
    #[inline]
    #[must_use]
    pub fn with_foundation(self, depth: u32) -> Self {
        Self { foundation: depth.min(self.prefab.0.depth), ..self }
    }

    /// Fills what it carves with water up to this height, even where the terrain was solid.
    #[inline]
    #[must_use]
    pub fn with_flood(self, flood: Option<i32>) -> Self {
        Self { flood: flood.unwrap_or(DRY), ..self }
    }

    /// The turned stamp's box.
    #[inline]
    pub fn bounds(&self) -> GridBox {
        let min = self.anchor - self.pose().to_anchor;
        GridBox::from_corners(min, min + self.pose().size)
    }

    #[inline]
    pub(crate) fn pose(&self) -> &'a Pose {
        &self.prefab.0.poses[self.orientation.index() as usize]
    }

    /// The box with its foundation and clearance.
    #[inline]
    pub fn reach(&self) -> GridBox {
        let bounds = self.bounds();
        let (below, above) = (self.foundation as i32, self.prefab.0.clearance as i32);
        GridBox::from_corners(bounds.min() + IVec3::NEG_Y * below, bounds.end() + IVec3::Y * above)
    }

    /// The stamp's markers, in the world. Those in a slice that is left out are left out too.
    pub fn markers(&self) -> impl Iterator<Item = PlacedMarker> + use<'a> {
        let (stamp, turn) = (self.prefab.stamp(), self.orientation);
        let (anchor, dropped) = (self.anchor, dropped_slices(self));
        stamp.markers().iter().filter_map(move |marker| {
            let at = marker.at().with_y(resting_height(stamp, dropped, marker.at().y)?);
            let at = anchor + turn.turn_offset(at - stamp.anchor());
            Some(PlacedMarker::new(marker, at.into(), turn.turn_facing(marker.facing())))
        })
    }

    /// The world's id that it writes for one of the stamp's own: turned, and then its set's pick.
    #[doc(hidden)]
    pub fn material(&self, own: Material) -> Material {
        picked(self, self.palette().id(own))
    }

    #[inline]
    pub(crate) fn palette(&self) -> &'a Palette {
        &self.prefab.0.look(self.pose()).palette
    }
}

/// A stamp's marker at its place in the world.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlacedMarker {
    name: String,
    at: GridPos,
    facing: Facing,
    data: MarkerData,
    piece: Option<usize>,
}

impl PlacedMarker {
    /// A stamp's marker at a place that the caller worked out.
    #[doc(hidden)]
    pub fn new(marker: &Marker, at: GridPos, facing: Facing) -> Self {
        Self {
            name: marker.name().to_owned(),
            at,
            facing,
            data: marker.data().clone(),
            piece: None,
        }
    }

    /// The same marker as one of a layout's piece, with more data.
    #[doc(hidden)]
    #[must_use]
    pub fn of_piece<'a>(self, piece: usize, more: impl Iterator<Item = &'a MarkerData>) -> Self {
        let fields = more.flat_map(MarkerData::iter);
        let data = fields.fold(self.data, |all, (key, value)| all.with(key, value.clone()));
        Self { data, piece: Some(piece), ..self }
    }

    /// The index of its piece, if its structure is made of pieces.
    pub fn piece(&self) -> Option<usize> {
        self.piece
    }

    /// What it marks.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its voxel. The chunk that holds this voxel owns the marker.
    pub fn at(&self) -> GridPos {
        self.at
    }

    /// Which way it looks.
    pub fn facing(&self) -> Facing {
        self.facing
    }

    /// What it carries, such as a chest's loot table.
    pub fn data(&self) -> &MarkerData {
        &self.data
    }
}
