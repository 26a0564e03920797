//! The second stage turns the buildings into *pads*: the boxes around which the ground is levelled or filled.

use std::sync::Arc;

use map_format::GridBox;
use struct_assemble::PlacedPiece;
use struct_ground::{Pad, Pads};

use crate::{
    PruneError,
    rulebook::{Rulebook, Shaping},
    survey::{Body, Demand, Findings, Needs, Stage, Standing, Surveyor, around, columns},
};

pub(super) struct Ground;

impl Stage for Ground {
    fn needs(&self, book: &Rulebook, demand: &Demand) -> Option<GridBox> {
        Some(around(demand.area?, book.shaping.as_ref()?.reach))
    }

    fn layers(&self, _: &Rulebook, _: &Demand) -> Needs {
        Needs::new()
    }

    fn run(
        &self,
        surveyor: &Surveyor,
        demand: &Demand,
        before: Findings,
    ) -> Result<Findings, PruneError> {
        let Some((shaping, area)) = surveyor.book.shaping.as_ref().zip(demand.area) else {
            return Ok(before);
        };
        let buildings = before.verdicts.iter().flat_map(|verdict| &verdict.kept);
        let pads = buildings.flat_map(|building| pads_of(shaping, building, area));
        let pads = Pads::new(pads.map(|pad| pad.flooded(surveyor.terrain)));
        Ok(Findings { pads: Arc::new(pads), ..before })
    }
}

/// A building's pads that reach a box, before any water has run into them.
pub(in crate::survey) fn pads_of(
    shaping: &Shaping,
    building: &Standing,
    area: GridBox,
) -> Vec<Pad> {
    let site = building.site();
    let of_piece = |piece: &PlacedPiece| {
        piece.ground().map(|(ground, top)| Pad::new(piece.bounds(), ground, top))
    };
    let of_stamp = |ground| Pad::new(site.bounds(), ground, site.level);
    let mut pads: Vec<_> = match building.body() {
        Body::Stamp => shaping.grounds[site.structure()].map(of_stamp).into_iter().collect(),
        Body::Beside | Body::Road(_) => Vec::new(),
        Body::Layout(layout) => {
            layout.pieces_in(columns(around(area, shaping.reach))).filter_map(of_piece).collect()
        }
    };
    pads.retain(|pad| pad.reach().meets(area));
    pads
}
