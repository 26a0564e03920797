use std::sync::Arc;

use map_format::GridBox;
use struct_assemble::{PieceLayout, PlacedPiece};
use struct_ground::Pads;

use super::around;
use crate::{Site, rulebook::Relation};

/// Something that stands in the world: where, and what it is made of.
#[derive(Clone, Debug)]
pub struct Standing {
    site: Site,
    body: Body,
}

/// What stands at a site.
#[derive(Clone, Debug)]
pub enum Body {
    /// One stamp, which the site names and turns.
    Stamp,
    /// Pieces, each at its own place.
    Layout(Arc<PieceLayout>),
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
            Body::Stamp => None,
            Body::Layout(layout) => Some(layout),
        }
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
        self.is_within_by(gap, other, PlacedPiece::reach)
    }

    /// Whether it is as close to another as a relation names. A street's banks are avoided, but being near them
    /// is not being near the street.
    #[inline]
    pub(crate) fn is_related(&self, relation: &Relation, other: &Self) -> bool {
        match relation.near {
            true => self.is_within_by(relation.distance, other, PlacedPiece::own_reach),
            false => self.is_within(relation.distance, other),
        }
    }

    #[inline]
    fn is_within_by(
        &self,
        gap: u32,
        other: &Self,
        reach: impl Fn(&PlacedPiece) -> GridBox,
    ) -> bool {
        let meets = |area: GridBox| match (&other.body, around(area, gap as i32)) {
            (Body::Stamp, area) => other.reach().meets(area),
            (Body::Layout(layout), area) => layout.any_in(area, |piece| reach(piece).meets(area)),
        };
        match &self.body {
            Body::Stamp => meets(self.reach()),
            Body::Layout(layout) => {
                layout.any_in(around(other.reach(), gap as i32), |piece| meets(reach(piece)))
            }
        }
    }
}

/// All that stands in a box: the answer of [`Pruner::survey`](crate::Pruner::survey).
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub(super) standing: Vec<Standing>,
    pub(super) pads: Arc<Pads>,
}

impl Survey {
    /// What stands there, by layer.
    pub fn standing(&self) -> &[Standing] {
        &self.standing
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
