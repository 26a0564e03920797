use std::sync::Arc;

use map_format::GridBox;
use struct_assemble::{PieceLayout, PlacedPiece};
use struct_ground::Pads;

use struct_route::Road;

use super::{Kept, around};
use crate::{Site, rulebook::Relation};

/// Something that stands in the world: where, and what it is made of.
#[derive(Clone, Debug)]
// Behind the body, a site is copied in pieces that straddle its own, and each copy stalls the processor.
#[repr(C)]
pub struct Standing {
    site: Site,
    body: Body,
}

/// What stands at a site.
#[derive(Clone, Debug)]
pub enum Body {
    /// One stamp, which the site names and turns.
    Stamp,
    /// The same, on the verge of a road.
    Beside,
    /// Pieces, each at its own place.
    Layout(Arc<PieceLayout>),
    /// A road, with the ids of the places at its first and its last step.
    Road(Arc<(Arc<Road>, [u64; 2])>),
}

impl Standing {
    /// The stamp of a site.
    #[inline]
    pub fn stamp(site: Site) -> Self {
        Self { site, body: Body::Stamp }
    }

    /// The layout that a site has grown. The site's box becomes that of the pieces.
    pub(crate) fn grown(seed: Site, layout: Arc<PieceLayout>) -> Self {
        let (bounds, reach) = (layout.bounds(), layout.reach());
        let min = reach.min().to_vec().with_y(bounds.min().y);
        let size = reach.end().to_vec().with_y(bounds.end().y) - min;
        let (foundation, clearance) = (min.y - reach.min().y, reach.end().y - bounds.end().y);
        Self { site: Site { min, size, foundation, clearance, ..seed }, body: Body::Layout(layout) }
    }

    pub(super) fn beside(site: Site) -> Self {
        Self { site, body: Body::Beside }
    }

    pub(super) fn routed(site: Site, road: Arc<Road>, ends: [u64; 2]) -> Self {
        Self { site, body: Body::Road(Arc::new((road, ends))) }
    }

    /// Where and how it stands.
    #[inline]
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// What it is made of.
    #[inline]
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// Its pieces, if it has any.
    #[inline]
    pub fn layout(&self) -> Option<&Arc<PieceLayout>> {
        match &self.body {
            Body::Layout(layout) => Some(layout),
            _ => None,
        }
    }

    /// Its road, if it is one.
    #[inline]
    pub fn road(&self) -> Option<&Road> {
        match &self.body {
            Body::Road(road) => Some(&road.0),
            _ => None,
        }
    }

    /// Whether it reaches a box. A road's own box is mostly empty, so it counts part by part.
    #[inline]
    pub fn meets(&self, area: GridBox) -> bool {
        // Kept apart, so that the test of a stamp is small enough to inline.
        #[inline(never)]
        fn has_part_in(road: &Road, area: GridBox) -> bool {
            road.parts_in(area).next().is_some()
        }
        self.reach().meets(area) && self.road().is_none_or(|road| has_part_in(road, area))
    }

    /// The box of its stamp, or of each of its pieces.
    pub(super) fn boxes(&self) -> impl Iterator<Item = GridBox> {
        let pieces = self.layout().into_iter().flat_map(|layout| layout.pieces());
        pieces.map(PlacedPiece::bounds).chain(self.layout().is_none().then(|| self.site.bounds()))
    }

    /// A box around all that it writes.
    #[inline]
    pub fn reach(&self) -> GridBox {
        self.site.reach()
    }

    /// Whether fewer than `gap` voxels part it from another. A layout counts piece by piece, so a tree
    /// may stand between a village's houses.
    #[inline]
    pub(crate) fn is_within(&self, gap: u32, other: &Self) -> bool {
        self.is_within_by(gap, other, true)
    }

    /// Whether it is as close to another as a relation names. A street's banks are avoided, but being near them
    /// is not being near the street.
    #[inline]
    pub(crate) fn is_related(&self, relation: &Relation, other: &Self) -> bool {
        self.is_within_by(relation.distance, other, !relation.near)
    }

    #[inline]
    fn is_within_by(&self, gap: u32, other: &Self, has_banks: bool) -> bool {
        let meets = |own| other.any_part(around(own, gap as i32), has_banks, |_| true);
        match &self.body {
            Body::Stamp | Body::Beside => meets(self.reach()),
            _ => self.any_part(around(other.reach(), gap as i32), has_banks, meets),
        }
    }

    /// Whether any of its parts that meet a box passes a test.
    #[inline]
    fn any_part(&self, area: GridBox, has_banks: bool, test: impl Fn(GridBox) -> bool) -> bool {
        let passes = |part: GridBox| part.meets(area) && test(part);
        match &self.body {
            Body::Stamp | Body::Beside => passes(self.reach()),
            Body::Layout(layout) if has_banks => layout.any_in(area, |piece| passes(piece.reach())),
            Body::Layout(layout) => layout.any_in(area, |piece| passes(piece.own_reach())),
            Body::Road(road) if has_banks => road.0.parts_in(area).any(test),
            Body::Road(road) => road.0.ways_in(area).any(test),
        }
    }
}

impl Kept for Standing {
    fn bytes(&self) -> usize {
        self.layout().map_or(0, |layout| layout.bytes()) + self.road().map_or(0, Road::bytes)
    }
}

/// All that stands in a box: the answer of [`Pruner::survey`](crate::Pruner::survey).
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub(super) standing: Vec<Standing>,
    pub(super) pads: Arc<Pads>,
    pub(super) is_far: bool,
}

impl Survey {
    /// What stands there, by layer.
    pub fn standing(&self) -> &[Standing] {
        &self.standing
    }

    /// Whether it was made for the far look.
    pub fn is_far(&self) -> bool {
        self.is_far
    }

    /// The site of each.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site> {
        self.standing.iter().map(|own| own.site)
    }

    /// Every pad that shapes the ground in its box, even those of structures that the query leaves out.
    pub fn pads(&self) -> &Pads {
        &self.pads
    }
}

/// The survey of sites that the kernels found, all of which are stamps.
impl From<Vec<Site>> for Survey {
    fn from(sites: Vec<Site>) -> Self {
        Self { standing: sites.into_iter().map(Standing::stamp).collect(), ..Self::default() }
    }
}
