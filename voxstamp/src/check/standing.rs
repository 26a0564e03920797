//! Finds the pieces that float, and the buried ones that show.

use map_format::{GridBox, GridPos, IVec3};
use map_walk::{Passage, Space, Territory};
use struct_assemble::PlacedPiece;
use struct_model::Ground;
use terrain_field::{Terrain, columns_at};

use super::{Fault, FaultKind};
use crate::Instance;

/// One layer of a box.
fn layer(bounds: GridBox, y: i32) -> impl Iterator<Item = GridPos> {
    GridBox::from_corners(bounds.min().to_vec().with_y(y), bounds.end().to_vec().with_y(y + 1))
        .positions()
}

/// Whether an instance is meant to be buried: it has a `cover`, or most of its pieces lie under the land.
pub(super) fn is_underground(instance: &Instance, terrain: &dyn Terrain) -> bool {
    let is_under = |piece: &&PlacedPiece| {
        let middle = piece.bounds().min() + piece.bounds().size().as_ivec3() / 2;
        !piece.piece().drapes()
            && terrain.column(middle.x, middle.z).soil() >= piece.bounds().end().y
    };
    let pieces = instance.pieces();
    let buried = pieces.iter().filter(|piece| piece.is_covered() || is_under(piece));
    2 * buried.count() > pieces.len()
}

/// The pieces that level the ground or stand by a street, and have only air under them.
pub(super) fn floating(instance: &Instance, territory: &Territory) -> Vec<Fault> {
    let pieces = instance.pieces();
    let floats = |(_, piece): &(usize, &PlacedPiece)| {
        let by_street = piece.parent().is_some_and(|parent| pieces[parent].piece().drapes());
        let stands = by_street || matches!(piece.ground(), Some((Ground::Level(_), _)));
        let mut under = layer(piece.bounds(), piece.bounds().min().y - 1);
        stands && !piece.piece().drapes() && under.all(|at| territory.passage(at) == Passage::Open)
    };
    let fault = |(piece, own): (usize, &PlacedPiece)| Fault {
        kind: FaultKind::Floating,
        at: own.bounds().min() + (own.bounds().size().as_ivec3() / 2) * IVec3::new(1, 0, 1),
        piece: Some(piece),
    };
    pieces.iter().enumerate().filter(floats).map(fault).collect()
}

/// The pieces that should be buried, and have a column with no land over them. A hump of added rock is no land.
pub(super) fn showing(
    instance: &Instance,
    terrain: &dyn Terrain,
    is_underground: bool,
) -> Vec<Fault> {
    let pieces = instance.pieces();
    let has_cover = pieces.iter().any(PlacedPiece::is_covered);
    let fault = |(piece, own): (usize, &PlacedPiece)| {
        let is_buried = if has_cover { own.is_covered() } else { is_underground && piece > 0 };
        let roof: Vec<_> =
            layer(own.bounds(), own.bounds().end().y - 1).filter(|_| is_buried).collect();
        let columns: Vec<_> = roof.iter().map(|at| [at.x, at.z]).collect();
        let mut tops = roof.into_iter().zip(columns_at(terrain, &columns));
        let (at, _) = tops.find(|(at, column)| column.soil() <= at.y)?;
        Some(Fault { kind: FaultKind::Showing, at, piece: Some(piece) })
    };
    pieces.iter().enumerate().filter_map(fault).collect()
}
