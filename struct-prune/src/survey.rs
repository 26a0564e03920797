use std::sync::Arc;

use struct_assemble::PieceLayout;
use struct_ground::Pads;

use crate::{Site, grow::Layouts};

/// All that stands in a box: the answer of [`Pruner::survey`](crate::Pruner::survey).
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub(crate) sites: Vec<Site>,
    pub(crate) layouts: Layouts,
    pub(crate) pads: Arc<Pads>,
}

impl Survey {
    /// The sites, by layer.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// Every pad that shapes the ground in its box, even those of structures that the query leaves out.
    pub fn pads(&self) -> &Pads {
        &self.pads
    }

    /// The layout of one of its sites, if that is of an assembled structure.
    #[inline]
    pub fn layout(&self, site: &Site) -> Option<&Arc<PieceLayout>> {
        self.layouts.get(site)
    }
}

/// The survey of sites that the kernels found, none of which has a layout.
impl From<Vec<Site>> for Survey {
    fn from(sites: Vec<Site>) -> Self {
        Self { sites, ..Self::default() }
    }
}
