//! The built-in dungeon: its pools, and the rules that age its walls.

mod chamber;
mod passages;
mod rooms;

use map_format::{Chance, Hash, Materials};
use struct_model::{Check, Level, ModelError, Rotate, Stamp, Structure};

use self::chamber::{CRACKED, DOOR, FLAGSTONE, FOOT, MASONRY, MOSS, solid};
use super::{Edition, PieceGenerator};
use crate::{
    AssembleError, Assembly, BlockRule, Blocks, Connector, DoorLock, Member, Part, Piece, Pool,
    Processor,
};

/// The variants of each piece.
const VARIANTS: u32 = 4;
/// The least ground over a piece of the second edition.
const COVER: u32 = 3;

/// A gatehouse on level ground, whose stair winds down to 30 to 70 halls and passages.
///
/// Every dungeon has one `throne-room`, at least 5 pieces from the gatehouse, and one to three of the
/// `treasury`. Its other pieces are `corridor`, `corner`, `crossing`, `stairs`, `hall`, `crypt`,
/// `library` and `cistern`, and a `wall` closes each door that leads nowhere. Stairs only go down, and
/// a piece needs solid terrain over its middle. The gatehouse's door is the only opening, and a walker
/// two voxels tall who climbs one voxel at a step can reach every piece from it.
///
/// Materials: `masonry`, `cracked_masonry`, `flagstone`, `marble`, `moss`, `wood`, `planks`, `books`,
/// `banner`, `gold`, `light` and `water`. Markers: `door`, `spawn`, `chest` and `boss`.
///
/// The [second edition](Edition::Second) lies wholly under the land, and has one to three loops. A `brass-door`
/// bars the way to its treasuries and an `iron-door` that to its throne room, each with a `lock` and a `key`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dungeon {
    edition: Edition,
}

impl Dungeon {
    /// The generator. Set another size on the [`Assembly`] that it gives.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets its design. The default is the first.
    #[must_use]
    pub fn with_edition(self, edition: Edition) -> Self {
        Self { edition }
    }
}

type Draw = fn(Hash) -> Result<Stamp, ModelError>;

impl PieceGenerator for Dungeon {
    fn assembly(&self, hash: Hash) -> Result<Assembly, AssembleError> {
        let (age, is_second) = (age()?, self.edition >= Edition::Second);
        let stamps = |name: &str, draw: Draw| {
            let stamps = (0..VARIANTS).map(|variant| draw(hash.with_name(name).with(variant)));
            stamps.collect::<Result<Vec<_>, _>>().map(Structure::from_variants)
        };
        let piece = |name: &str, structure: Structure, pool: &str| {
            // Nothing joins the foot of a stair from below, so a dungeon never climbs into the open.
            let foot = Connector::new(FOOT).with_target(DOOR).with_pool(pool);
            Piece::from_part(name, Part::new(structure).with_processor(age.clone()))
                .with_marker_connectors(DOOR, Connector::new(DOOR).with_pool(pool))
                .with_marker_connectors(FOOT, foot)
        };
        let buried = |name: &str, draw: Draw, pool: &str| {
            let structure = stamps(name, draw)?;
            if is_second {
                return Ok(Member::new(piece(name, structure, pool).with_cover(COVER)));
            }
            let above = |stamp: &Stamp| stamp.size().y as i32 - stamp.anchor().y;
            let roof = structure.variants().iter().map(above).max().unwrap_or(0);
            let structure = structure.with_check(Check::solid([0, roof + 2, 0]));
            Ok::<_, ModelError>(Member::new(piece(name, structure, pool)))
        };
        // A room's doors lead to passages, and a passage mostly leads to a room.
        let passage = |name, draw| buried(name, draw, "rooms");
        let room = |name, draw| buried(name, draw, "passages");
        let corridor = passage("corridor", passages::corridor)?;
        let corner = passage("corner", passages::corner)?;
        let wall = piece("wall", Structure::new(passages::wall()?), "rooms");
        let wall = if is_second { wall.with_cover(COVER) } else { wall };

        let passages = Pool::new()
            .with_member(corridor.clone().with_weight(8))
            .with_member(corner.clone().with_weight(2))
            .with_member(passage("stairs", passages::stairs)?.with_min_depth(2))
            .with_cap(wall.clone());
        let rooms = Pool::new()
            .with_member(corridor.with_weight(1))
            .with_member(corner.with_weight(1))
            .with_member(room("crossing", passages::crossing)?.with_weight(2))
            .with_member(room("hall", rooms::hall)?.with_weight(4))
            .with_member(room("crypt", rooms::crypt)?.with_weight(3))
            .with_member(room("library", rooms::library)?.with_weight(2).with_count(0..=3))
            .with_member(room("cistern", rooms::cistern)?.with_weight(2).with_count(0..=3))
            .with_member(room("treasury", rooms::treasury)?.with_count(1..=3).with_min_depth(3))
            .with_member(
                room("throne-room", rooms::throne_room)?.with_count(1..=1).with_min_depth(5),
            )
            .with_cap(wall);
        let gatehouse = stamps("gatehouse", passages::gatehouse)?.with_ground(Level::new());
        let assembly = Assembly::new("gatehouses")
            .with_pool(
                "gatehouses",
                Pool::new().with_member(piece("gatehouse", gatehouse, "passages")),
            )
            .with_pool("passages", passages)
            .with_pool("rooms", rooms)
            .with_depth(16)
            .with_radius(96)
            .with_vertical_radius(64)
            .with_pieces(30..=70)
            .with_rotate(Rotate::Yaw);
        if !is_second {
            return Ok(assembly);
        }
        let lock = |name: &str, guards: &str, metal: chamber::Swatch| {
            let door = Piece::new(format!("{name}-door"), passages::locked_door(metal)?);
            let door = door.with_marker_connectors(DOOR, Connector::new(DOOR));
            Ok::<_, ModelError>(DoorLock::new(name, guards).with_door(door))
        };
        let brass = lock("brass", "treasury", ("brass_door", [214, 160, 52]))?;
        let iron = lock("iron", "throne-room", ("iron_door", [176, 186, 200]))?;
        Ok(assembly.with_loops(1..=3).with_locks([brass, iron]))
    }
}

/// Cracks and moss, which fall differently on every placed piece.
fn age() -> Result<Processor, ModelError> {
    let mut materials = Materials::new();
    let mut rule = |(from, _): chamber::Swatch, (to, color): chamber::Swatch, one_in| {
        let output = solid(materials.intern(to, color)?);
        let rule = BlockRule::replace(Blocks::named([from]), output);
        Ok::<_, ModelError>(rule.with_chance(Chance::ratio(1, one_in)))
    };
    let rules = [rule(MASONRY, CRACKED, 5)?, rule(MASONRY, MOSS, 24)?, rule(FLAGSTONE, MOSS, 28)?];
    Ok(Processor::new(materials, rules))
}
