use std::sync::Arc;

use map_format::GridBox;
use struct_ground::Pads;

use super::{Kept, Standing, around};
use crate::{Rule, Site, rulebook::Rulebook};

/// What the stages have found so far. It is complete and right in the box that was demanded, and may hold
/// some of what lies around that.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// One for each layer, or none if no stage has run.
    pub(crate) verdicts: Vec<Verdict>,
    /// They shape the ground.
    pub(crate) pads: Arc<Pads>,
}

/// The sites of one layer that passed their own rules, sorted by their fate.
#[derive(Debug, Default)]
pub(crate) struct Verdict {
    pub(crate) kept: Vec<Standing>,
    /// Those whose layout did not grow, or that lost to a neighbour.
    pub(crate) dropped: Vec<(Site, Rule)>,
    /// The box for which spacing is yet to be judged. Until then `kept` has the rivals around that box too.
    pub(super) unspaced: Option<GridBox>,
}

impl Verdict {
    pub(super) fn of(kept: Vec<Standing>) -> Self {
        Self { kept, ..Self::default() }
    }

    pub(super) fn drop_where(&mut self, rule: Rule, fails: impl Fn(&Standing) -> bool) {
        let failed = self.kept.extract_if(.., |own| fails(own));
        self.dropped.extend(failed.map(|own| (*own.site(), rule)));
    }

    pub(super) fn append(&mut self, other: &mut Self) {
        self.kept.append(&mut other.kept);
        self.dropped.append(&mut other.dropped);
    }
}

impl Findings {
    /// A copy of what can matter to a part of its box, without the sites that were dropped.
    pub(super) fn near(&self, area: GridBox, book: &Rulebook) -> Self {
        let near = around(area, book.shaping.as_ref().map_or(0, |shaping| shaping.reach));
        let part = |verdict: &Verdict| {
            Verdict::of(
                verdict.kept.iter().filter(|own| own.reach().meets(near)).cloned().collect(),
            )
        };
        Self { verdicts: self.verdicts.iter().map(part).collect(), pads: self.pads.clone() }
    }
}

impl Kept for Findings {
    /// Layouts count here too, since the findings keep them alive after the cache has let them go.
    fn bytes(&self) -> usize {
        let of_layer = |verdict: &Verdict| verdict.kept.bytes() + size_of_val(&verdict.dropped[..]);
        self.pads.bytes() + self.verdicts.iter().map(of_layer).sum::<usize>()
    }
}
