use std::{ops::RangeInclusive, sync::Arc};

use glam::IVec3;
use struct_model::{Facing, MarkerData, Structure};

use crate::{Connector, Processor};

/// A structure with connectors. Clones share storage, so one piece can serve many pools.
///
/// A placed piece picks one of the structure's variants, and takes whichever of the four turns about
/// the vertical fits. The structure's mirror, checks, foundation, clearance, material sets and ground
/// hold for each placed piece. A stamp may have no voxels, as when the piece is only a marker.
#[derive(Clone, Debug)]
pub struct Piece(pub(crate) Arc<Content>);

#[derive(Clone, Debug)]
pub(crate) struct Content {
    pub(crate) name: String,
    /// The piece's own structure, and then its overlays.
    pub(crate) parts: Vec<Part>,
    pub(crate) connectors: Vec<(Site, Connector)>,
    pub(crate) drape: bool,
    pub(crate) max_slope: Option<f64>,
    pub(crate) water_depth: Option<RangeInclusive<u32>>,
    pub(crate) quota: Option<(String, u32)>,
    pub(crate) overhangs: bool,
    pub(crate) graded: bool,
    pub(crate) cover: Option<u32>,
    pub(crate) biomes: Option<Vec<String>>,
    pub(crate) marker_data: Vec<(String, MarkerData)>,
}

/// Where a connector lies.
#[derive(Clone, Debug)]
pub(crate) enum Site {
    /// At this offset from the anchor.
    At(IVec3, Facing),
    /// At each marker of this name.
    Markers(String),
    /// Where one who walks out of each `door` marker leaves the box.
    Doors,
}

impl Site {
    pub(crate) const DOOR: &str = "door";
}

/// Some of a piece's voxels: a structure, and the processors that its voxels pass through.
#[derive(Clone, Debug)]
pub struct Part {
    structure: Structure,
    processors: Vec<Processor>,
    has_stand_ins: bool,
}

impl Part {
    /// A part with no processors.
    pub fn new(structure: impl Into<Structure>) -> Self {
        Self { structure: structure.into(), processors: Vec::new(), has_stand_ins: false }
    }

    /// Puts another structure in place of its own.
    #[must_use]
    pub fn with_structure(self, structure: Structure) -> Self {
        Self { structure, ..self }
    }

    /// Adds a processor, which sees what the earlier ones leave.
    #[must_use]
    pub fn with_processor(mut self, processor: Processor) -> Self {
        self.processors.push(processor);
        self
    }

    /// Says whether some of its materials exist only for its processors to see. A world then gets only
    /// those that the last processor can leave.
    #[doc(hidden)]
    #[must_use]
    pub fn with_stand_ins(self, has_stand_ins: bool) -> Self {
        Self { has_stand_ins, ..self }
    }

    /// What [`Part::with_stand_ins`] set.
    #[doc(hidden)]
    pub fn has_stand_ins(&self) -> bool {
        self.has_stand_ins
    }

    /// The stamps and their rules.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The processors, in order.
    pub fn processors(&self) -> &[Processor] {
        &self.processors
    }
}

impl Piece {
    /// The steepest ground for a draped piece that sets no limit of its own.
    pub const DRAPE_SLOPE: f64 = 0.75;

    /// A rigid piece with no connectors. Several pieces may share a name, and then count as one kind.
    pub fn new(name: impl Into<String>, structure: impl Into<Structure>) -> Self {
        Self::from_part(name, Part::new(structure))
    }

    /// Like [`Piece::new`], for a structure with processors.
    pub fn from_part(name: impl Into<String>, part: Part) -> Self {
        Self(Arc::new(Content {
            name: name.into(),
            parts: vec![part],
            connectors: Vec::new(),
            drape: false,
            max_slope: None,
            water_depth: None,
            quota: None,
            overhangs: false,
            graded: false,
            cover: None,
            biomes: None,
            marker_data: Vec::new(),
        }))
    }

    fn edited(mut self, edit: impl FnOnce(&mut Content)) -> Self {
        edit(Arc::make_mut(&mut self.0));
        self
    }

    /// Adds a connector to every variant, at an offset from the stamp's anchor that lies in its box.
    #[must_use]
    pub fn with_connector(
        self,
        at: impl Into<IVec3>,
        facing: Facing,
        connector: Connector,
    ) -> Self {
        self.edited(|piece| piece.connectors.push((Site::At(at.into(), facing), connector)))
    }

    /// Turns every marker of this name into a connector, so that each variant can have its own.
    #[must_use]
    pub fn with_marker_connectors(self, marker: impl Into<String>, connector: Connector) -> Self {
        self.edited(|piece| piece.connectors.push((Site::Markers(marker.into()), connector)))
    }

    /// Adds voxels and markers that are written after the earlier parts', from the same lowest corner.
    /// The piece's box grows to hold them.
    #[must_use]
    pub fn with_overlay(self, part: Part) -> Self {
        self.edited(|piece| piece.parts.push(part))
    }

    /// Sets whether each column moves by itself, so that the anchor's layer lies in the first free
    /// voxel over the ground or the water.
    #[must_use]
    pub fn with_drape(self, drape: bool) -> Self {
        self.edited(|piece| piece.drape = drape)
    }

    /// Makes it drape, and makes every assembly that has it [graded](crate::Assembly::with_graded).
    #[must_use]
    pub fn with_graded_drape(self) -> Self {
        self.edited(|piece| (piece.drape, piece.graded) = (true, true))
    }

    /// Keeps this many voxels of the base terrain over every column of its box.
    #[must_use]
    pub fn with_cover(self, cover: u32) -> Self {
        self.edited(|piece| piece.cover = Some(cover))
    }

    /// Limits it to places where the corners and the middle of its box lie in the named biomes.
    #[must_use]
    pub fn with_biomes(self, biomes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.edited(|piece| piece.biomes = Some(biomes.into_iter().map(Into::into).collect()))
    }

    /// Limits the rise over the run between neighbouring probes of the ground under its box. They lie
    /// at most 4 columns apart. The default is [`Piece::DRAPE_SLOPE`] if it drapes, and otherwise none.
    #[must_use]
    pub fn with_max_slope(self, slope: f64) -> Self {
        self.edited(|piece| piece.max_slope = Some(slope))
    }

    /// Sets how many voxels of water may cover each probe. The default is none if it drapes or stands
    /// on level ground, and otherwise any number.
    #[must_use]
    pub fn with_water_depth(self, depth: RangeInclusive<u32>) -> Self {
        self.edited(|piece| piece.water_depth = Some(depth))
    }

    /// Lets it be drawn only while the layout has fewer than `most` pieces of this group, whatever their names.
    #[doc(hidden)]
    #[must_use]
    pub fn with_quota(self, group: impl Into<String>, most: u32) -> Self {
        self.edited(|piece| piece.quota = Some((group.into(), most)))
    }

    /// Makes it claim only the voxels of its connectors and take none of the assembly's ground, so that it
    /// may reach over its neighbours as a tree does.
    #[doc(hidden)]
    #[must_use]
    pub fn with_overhang(self) -> Self {
        self.edited(|piece| piece.overhangs = true)
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its own structure, and then its overlays.
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// Whether it drapes over the ground.
    pub fn drapes(&self) -> bool {
        self.0.drape
    }

    /// The names of the markers that a game sees of it, with repeats.
    #[doc(hidden)]
    pub fn marker_names(&self) -> impl Iterator<Item = &str> {
        let stamps = self.parts().iter().flat_map(|part| part.structure().variants());
        let names = stamps.flat_map(|stamp| stamp.markers()).map(|marker| marker.name());
        names.filter(|name| !self.is_connector_marker(name))
    }

    /// What amendments add to the data of its markers of one name.
    #[doc(hidden)]
    pub fn added_data<'a>(&'a self, marker: &'a str) -> impl Iterator<Item = &'a MarkerData> {
        self.0.marker_data.iter().filter(move |(name, _)| name == marker).map(|(_, data)| data)
    }

    pub(crate) fn structure(&self) -> &Structure {
        &self.0.parts[0].structure
    }

    pub(crate) fn mirrors(&self) -> bool {
        self.structure().orientations().any(|turn| turn.is_mirrored())
    }

    /// Whether markers of this name are connectors, which a game does not see.
    #[doc(hidden)]
    pub fn is_connector_marker(&self, name: &str) -> bool {
        self.0.connectors.iter().any(|(site, _)| matches!(site, Site::Markers(own) if own == name))
    }
}
