use map_format::GridBox;

use super::{Findings, Needs, Surveyor};
use crate::{PruneError, rulebook::Rulebook};

/// What is wanted of a stage.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    /// A box in which the ground must be known, with all that shapes it.
    pub(crate) area: Option<GridBox>,
    /// The sites whose fate must be known besides. Only the last stage is asked for any.
    pub(crate) layers: Needs,
}

impl Demand {
    /// What one stage asks of those before it.
    pub(crate) fn of(area: GridBox) -> Self {
        Self { area: Some(area), layers: Needs::new() }
    }
}

/// One step of a survey. What it finds at a place may depend only on the definition, the terrain, and
/// what earlier stages find within a bounded distance. That is why any box can be surveyed alone.
pub(super) trait Stage: Sync {
    /// The box in which it needs the stages before it, if it needs them at all. A larger demand must never
    /// need less.
    fn needs(&self, book: &Rulebook, demand: &Demand) -> Option<GridBox>;

    /// The layers whose origins it will go through, and where. It tells the cost before any work is done.
    fn layers(&self, book: &Rulebook, demand: &Demand) -> Needs;

    /// Adds its own findings to those of the stages before it.
    fn run(
        &self,
        surveyor: &Surveyor,
        demand: &Demand,
        before: Findings,
    ) -> Result<Findings, PruneError>;
}
