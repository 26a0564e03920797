//! A village: a square, streets that wind out from it, and plots along them.
//!
//! ```text
//!            plots
//!              │
//! square ─▶ streets ─▶ links ─┐      a link is a bend or a junction
//!              ▲              │
//!              └──────────────┘
//! ```

mod buildings;
mod drawing;
mod land;
mod streets;
mod wing;

use std::ops::RangeInclusive;

use map_format::Hash;
use struct_model::{Level, ModelError, Rotate, Structure};

use self::drawing::{Drawing, Port};
use super::{Edition, PieceGenerator};
use crate::{AssembleError, Assembly, Connector, Member, Piece, Pool};

/// A square with streets that follow the land, lined with houses, fields and lamps.
///
/// Every layout has one `square`, one `chapel`, at least two of `field`, and a `house` count within its
/// range. It may have an `inn`, a `smithy`, a `windmill` and some of `barn`, `orchard` and `yard`. Each
/// building stands on level ground of its own, and its open doorway faces a `street` at the street's
/// height. No piece lies in water or on a cliff, and a site without room for all this has no village.
///
/// Markers: `center`, and in the buildings `door`, `spawn` and `chest`. From the second edition each street
/// ends in a `gate`, by which roads leave.
///
/// ```
/// use map_format::Hash;
/// use struct_assemble::generate::{PieceGenerator, Village};
///
/// let hamlet = Village::new().with_houses(4..=6).assembly(Hash::new(7))?.with_radius(48);
/// # Ok::<(), struct_assemble::AssembleError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Village {
    houses: RangeInclusive<u32>,
    edition: Edition,
}

impl Village {
    /// The most houses for which the radius and the depth are known to leave room.
    pub const MAX_HOUSES: u32 = 1000;

    /// A village of 8 to 24 houses.
    pub fn new() -> Self {
        Self { houses: 8..=24, edition: Edition::First }
    }

    /// Sets the range of the number of houses. The radius and the depth grow with its upper end.
    #[must_use]
    pub fn with_houses(self, houses: RangeInclusive<u32>) -> Self {
        Self { houses, ..self }
    }

    /// Sets its design. The default is the first.
    #[must_use]
    pub fn with_edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }
}

impl Default for Village {
    fn default() -> Self {
        Self::new()
    }
}

impl PieceGenerator for Village {
    fn assembly(&self, hash: Hash) -> Result<Assembly, AssembleError> {
        let kit = Kit(hash, self.edition);
        let square = kit.piece("square", 4, streets::square, Stand::Level)?;
        let street = kit.piece("street", 12, streets::street, Stand::Street)?;
        let end = kit.piece("end", 1, streets::end, Stand::Cap)?;
        let link = |name, draw, weight| {
            kit.piece(name, 16, draw, Stand::Street)
                .map(|link| Member::new(link).with_weight(weight))
        };
        let links = Pool::new().with_member(link("bend", streets::bend, 3)?).with_member(link(
            "junction",
            streets::junction,
            2,
        )?);

        // A house and its share of streets and fields take about 27 voxels squared. The houses that must
        // stand get twice that room, since hills and water take some of it.
        let most = *self.houses.end().max(&self.houses.start().saturating_mul(2));
        let radius = (most.min(Assembly::MAX_PIECES) * 180).isqrt().max(28) + 12;
        Ok(Assembly::new("squares")
            .with_pool("squares", Pool::new().with_member(square))
            .with_pool(Port::Street.name(), Pool::new().with_member(street).with_cap(end.clone()))
            .with_pool(Port::Link.name(), links.with_cap(end))
            .with_pool(Port::Plot.name(), self.plots(&kit)?)
            .with_pool("gaps", gaps(&kit)?)
            .with_radius(radius)
            .with_vertical_radius(radius.min(64))
            .with_depth((radius / 16 * 2).saturating_sub(2).max(4))
            .with_rotate(Rotate::Yaw))
    }
}

impl Village {
    /// Depths go up by two for each stretch of street: 2 is at the square, and 6 on the outskirts.
    fn plots(&self, kit: &Kit) -> Result<Pool, ModelError> {
        let building =
            |name, variants, draw| kit.piece(name, variants, draw, Stand::Level).map(Member::new);
        let field = Member::new(kit.piece("field", 12, land::field, Stand::Field)?);
        let fields = 2..=2 + self.houses.end() / 4;
        let members = [
            building("house", 48, buildings::house)?
                .with_weight(12)
                .with_count(self.houses.clone()),
            building("chapel", 3, buildings::chapel)?.with_count(1..=1),
            building("inn", 2, buildings::inn)?.with_weight(3).with_count(0..=1),
            building("smithy", 1, buildings::smithy)?.with_weight(2).with_count(0..=1),
            building("barn", 2, buildings::barn)?
                .with_weight(2)
                .with_count(0..=2)
                .with_min_depth(4),
            building("windmill", 2, buildings::windmill)?
                .with_weight(6)
                .with_count(0..=1)
                .with_min_depth(6),
            field.with_weight(6).with_count(fields).with_min_depth(4),
        ];
        let shrub = kit.piece("shrub", 3, land::shrub, Stand::Cap)?;
        Ok(members
            .into_iter()
            .fold(Pool::new(), Pool::with_member)
            .with_fallback("gaps")
            .with_cap(shrub))
    }
}

/// What fills a plot on which nothing larger fits.
fn gaps(kit: &Kit) -> Result<Pool, ModelError> {
    Ok(Pool::new()
        .with_member(
            Member::new(kit.piece("orchard", 6, land::orchard, Stand::Free)?).with_weight(2),
        )
        .with_member(kit.piece("yard", 6, land::yard, Stand::Field)?))
}

/// How a piece meets the terrain.
#[derive(Clone, Copy)]
enum Stand {
    Level,
    /// Rigid, on the ground as it is.
    Free,
    Street,
    Field,
    /// Draped over any ground, since a street may have to end just because of the ground ahead.
    Cap,
}

/// Draws pieces, each from a hash of its own name.
struct Kit(Hash, Edition);

impl Kit {
    fn piece(
        &self,
        name: &str,
        variants: u32,
        draw: fn(&mut Drawing),
        stand: Stand,
    ) -> Result<Piece, ModelError> {
        let variant = |index| {
            let mut drawing = Drawing::new(self.0.with_name(name).with(index), self.1)?;
            draw(&mut drawing);
            drawing.finish()
        };
        let structure =
            Structure::from_variants((0..variants).map(variant).collect::<Result<Vec<_>, _>>()?);
        let is_second = self.1 >= Edition::Second;
        let piece = match stand {
            // A graded street may lie well over or under the land, and its plots go with it.
            Stand::Level | Stand::Free if is_second => {
                let ground = Level::new().with_blend(7).with_max_change(9);
                Piece::new(name, structure.with_ground(ground))
            }
            Stand::Street | Stand::Field if is_second => {
                Piece::new(name, structure).with_graded_drape()
            }
            Stand::Level => {
                let ground = Level::new().with_blend(6).with_max_change(5);
                Piece::new(name, structure.with_ground(ground))
            }
            Stand::Free => Piece::new(name, structure).with_max_slope(0.25).with_water_depth(0..=0),
            Stand::Street => Piece::new(name, structure).with_drape(true).with_max_slope(0.5),
            Stand::Field => Piece::new(name, structure).with_drape(true).with_max_slope(0.5),
            Stand::Cap => {
                Piece::new(name, structure).with_drape(true).with_water_depth(0..=u32::MAX)
            }
        };
        // Only an entry is ever joined to, so a piece always faces the one that it grew from.
        let entry = Port::Entry.name();
        let piece = piece.with_marker_connectors(entry, Connector::new(entry));
        Ok([Port::Street, Port::Link, Port::Plot].into_iter().fold(piece, |piece, port| {
            let connector = Connector::new(port.name()).with_target(entry).with_pool(port.name());
            piece.with_marker_connectors(port.name(), connector)
        }))
    }
}
