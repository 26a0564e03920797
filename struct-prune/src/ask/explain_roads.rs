//! Counts what becomes of the links of a layer of roads.

use map_format::GridBox;

use super::{EntryReport, PieceReport};
use crate::{
    PruneError,
    survey::{Network, Surveyor},
};

/// The links in a box's columns, and the report of the layer's roads. What stands beside them counts as their pieces.
///
/// A road counts at its anchor, and a link that has none halfway between its places.
pub(super) fn count(
    surveyor: Surveyor,
    layer: usize,
    area: GridBox,
) -> Result<(u64, EntryReport), PruneError> {
    let (book, mut candidates) = (surveyor.book, 0);
    let own = &book.layers[layer];
    let beside: std::collections::BTreeSet<_> =
        own.structures().filter(|name| *name != own.name).collect();
    let mut report =
        EntryReport::blank(&own.name, beside.into_iter().map(PieceReport::blank).collect());
    let Some(network) = Network::of(surveyor, layer) else { return Ok((0, report)) };
    for link in network.links(area)? {
        let road = network.road(&link)?;
        let [from, to] = link.ends.map(|end| end.anchor);
        let home = road.as_ref().map_or(from + (to - from) / 2, |built| built.road.site().anchor);
        if !area.contains(home.with_y(area.min().y).into()) {
            continue;
        }
        candidates += 1;
        match road {
            Ok(built) => report
                .count(built.beside.iter().map(|own| &*book.structures[own.site().structure()].0)),
            Err(rule) => *report.dropped.entry(rule).or_default() += 1,
        }
    }
    Ok((candidates, report))
}
