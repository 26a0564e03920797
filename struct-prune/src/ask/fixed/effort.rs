//! Keeps a search short where costly sites fail in their thousands, by trying columns further apart.
//!
//! These numbers decide where such a search ends, so worlds depend on them. Until [`FIRST_BUDGET`] is
//! spent every column is tried. Release 2 gave up there, and counted no step for less than is counted here,
//! so each place that it found is still found.

use glam::IVec2;

use crate::{Rule, rulebook::Rulebook};

/// The effort for which every column is tried, in units of about one terrain query.
const FIRST_BUDGET: u64 = 1 << 26;
/// Each time that this much more is spent, the stride doubles.
const NEXT_BUDGET: u64 = 1 << 21;

/// The last step that a column took. One that fails on its land alone takes none, and costs nothing.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Rules that ask about a few columns.
    Glance,
    /// Rules that go over a footprint.
    Footprint,
    /// A whole layout.
    Layout,
    /// A survey around the site, which grows its layout too.
    Survey,
}

impl Step {
    /// The step at which a site fails by a rule of its own, or of its layout.
    pub(super) fn of(rule: Rule) -> Self {
        match rule {
            Rule::Count | Rule::Pieces | Rule::Locks | Rule::Loops => Self::Layout,
            _ if rule > Rule::Slope => Self::Footprint,
            _ => Self::Glance,
        }
    }
}

/// What a search has spent.
pub(super) struct Effort {
    spent: u64,
    /// What a candidate of the layer costs at worst, with its layout and without.
    whole: u64,
    footprint: u64,
}

impl Effort {
    pub(super) fn new(book: &Rulebook, layer: usize) -> Self {
        let whole = u64::from(book.costs[layer]);
        let footprint = if book.plans[layer].seeds.is_some() { whole.min(16) } else { whole };
        Self { spent: 0, whole, footprint }
    }

    pub(super) fn spend(&mut self, step: Step) {
        self.spent += match step {
            Step::Glance => 1,
            Step::Footprint => self.footprint,
            Step::Layout => self.whole,
            Step::Survey => self.whole + (1 << 10),
        };
    }

    /// The gap between the columns that are tried now.
    pub(super) fn stride(&self) -> i32 {
        1 << self.spent.saturating_sub(FIRST_BUDGET).div_ceil(NEXT_BUDGET).min(15)
    }

    /// Whether the column at this offset from the listed place is tried now.
    pub(super) fn tries(&self, offset: IVec2) -> bool {
        offset % self.stride() == IVec2::ZERO
    }
}
