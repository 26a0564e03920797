use glam::{IVec3, UVec2};
use map_format::{GridBox, GridPos, gpu::hash_from_vec, wgsl_struct};
use struct_model::Orientation;

/// The `flood` of a site on dry land.
pub(crate) const NO_FLOOD: i32 = -i32::MAX;

wgsl_struct! {
    /// Where and how one structure stands.
    pub struct Site {
        pub(crate) min: IVec3,
        pub(crate) layer: u32,
        pub(crate) size: IVec3,
        pub(crate) structure: u32,
        pub(crate) anchor: IVec3,
        pub(crate) variant: u32,
        pub(crate) hash: UVec2,
        pub(crate) orientation: u32,
        pub(crate) flood: i32,
        pub(crate) entry: u32,
        pub(crate) longest: u32,
        pub(crate) foundation: i32,
        pub(crate) clearance: i32,
        pub(crate) rank: u32,
        /// The marks that the kernels must find for it, one for each `near` of its layer.
        pub(crate) near_marks: u32,
        /// The top of the ground that it levels. The kernels leave it 0, as for any site that levels none.
        pub(crate) level: i32,
    }
}

impl Site {
    /// A number that depends only on the seed, the layer's name, the origin and, in a fair layer, the
    /// structure's name. Two sites share one with a probability of about 2⁻⁶⁴.
    #[inline]
    pub fn id(&self) -> u64 {
        hash_from_vec(self.hash).bits()
    }

    /// The index of its layer, in the order of the definition.
    #[inline]
    pub fn layer(&self) -> usize {
        self.layer as usize
    }

    /// The index of its structure, in the order of the definition.
    #[inline]
    pub fn structure(&self) -> usize {
        self.structure as usize
    }

    /// The index of its stamp among the structure's variants.
    #[inline]
    pub fn variant(&self) -> usize {
        self.variant as usize
    }

    /// How the stamp is turned.
    #[inline]
    pub fn orientation(&self) -> Orientation {
        Orientation::from_index(self.orientation).unwrap_or_default()
    }

    /// The turned stamp's box, or one around all its pieces.
    #[inline]
    pub fn bounds(&self) -> GridBox {
        GridBox::from_corners(self.min, self.min + self.size)
    }

    /// The box with its foundation and clearance.
    #[inline]
    pub fn reach(&self) -> GridBox {
        let (below, above) = (IVec3::Y * self.foundation, IVec3::Y * self.clearance);
        GridBox::from_corners(self.min - below, self.min + self.size + above)
    }

    /// Where the stamp's anchor lies.
    #[inline]
    pub fn anchor(&self) -> GridPos {
        self.anchor.into()
    }

    /// How far its foundation goes down here.
    #[inline]
    pub fn foundation(&self) -> u32 {
        self.foundation as u32
    }

    /// The height up to which water fills what it carves, if it carves and its anchor's column is flooded.
    #[inline]
    pub fn flood(&self) -> Option<i32> {
        (self.flood != NO_FLOOD).then_some(self.flood)
    }

    /// Of two sites that are too close, the higher rank stays. Of two roads that meet, it keeps its heights.
    #[doc(hidden)]
    #[inline]
    pub fn rank(&self) -> (u32, u64) {
        (self.rank, self.id())
    }

    #[inline]
    pub(crate) fn moved(self, offset: IVec3) -> Self {
        Self { min: self.min + offset, anchor: self.anchor + offset, ..self }
    }
}
