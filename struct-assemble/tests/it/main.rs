//! Layouts from small hand-made pieces.

mod faults;
mod growth;
mod guarantees;
mod land;
mod village;

use map_format::{GridPos, Hash, IVec3, Iso, Material, Materials, Word};
use struct_assemble::{Assembler, Assembly, Connector, Piece, PieceLayout, Pool};
use struct_model::{Facing, Orientation, Stamp, Voxel};
use terrain_field::{Column, Flat, Terrain};

const SIDES: [Facing; 4] = [Facing::North, Facing::South, Facing::East, Facing::West];

/// A box of odd sides with one solid voxel, whose anchor is its bottom centre.
fn stamp(size: [i32; 3]) -> Stamp {
    let mut stamp = Stamp::builder();
    stamp.set([0, 0, 0], Voxel::solid(Material::from_bits(1))).include(IVec3::from(size) - 1);
    stamp.build().unwrap()
}

fn door(pool: &str) -> Connector {
    Connector::new("door").with_pool(pool)
}

/// Adds a connector at the foot of the middle of some sides.
fn with_doors(piece: Piece, sides: &[Facing], connector: &Connector) -> Piece {
    let half = piece.parts()[0].structure().variants()[0].size().as_ivec3() / 2;
    let add = |piece: Piece, &side: &Facing| {
        piece.with_connector(side.to_vec() * half, side, connector.clone())
    };
    sides.iter().fold(piece, add)
}

/// A piece whose doors draw from the pool `rooms`.
fn room(name: &str, size: [i32; 3], sides: &[Facing]) -> Piece {
    with_doors(Piece::new(name, stamp(size)), sides, &door("rooms"))
}

/// An assembly of one start and the pool `rooms`.
fn assembly(start: Piece, rooms: Pool) -> Assembly {
    Assembly::new("start")
        .with_pool("start", Pool::new().with_member(start))
        .with_pool("rooms", rooms)
}

fn assembler(assembly: &Assembly) -> Assembler {
    Assembler::new(assembly, &Materials::new(), Iso::DEFAULT).unwrap()
}

/// One layout for each seed that has one. Every layout must lie within the assembler's reach.
fn layouts_on(terrain: &dyn Terrain, assembly: &Assembly, seeds: u32) -> Vec<PieceLayout> {
    let assembler = assembler(assembly);
    let turns: Vec<Orientation> = assembler.orientations().collect();
    let layout = |seed: u32| {
        let (hash, turn) = (Hash::new(seed.into()), turns[seed as usize % turns.len()]);
        let anchor = GridPos::new(0, terrain.column(0, 0).soil() + 1, 0);
        let layout = assembler.assemble(terrain, hash, anchor, turn).ok()?;
        let reach = assembler.reach().grown(-anchor.to_vec(), anchor.to_vec());
        assert_eq!(reach.union(layout.reach()), reach);
        assert!(
            assembler.start_bounds(hash, anchor, turn).unwrap().meets(layout.pieces()[0].bounds())
        );
        Some(layout)
    };
    (0..seeds).filter_map(layout).collect()
}

fn layouts(assembly: &Assembly, seeds: u32) -> Vec<PieceLayout> {
    layouts_on(&Flat::builder().build().unwrap(), assembly, seeds)
}

fn count(layout: &PieceLayout, name: &str) -> usize {
    layout.pieces().iter().filter(|piece| piece.name() == name).count()
}

/// Rock up to a height that depends on the column, and water up to 0.
struct Land(fn(i32, i32) -> i32);

impl Terrain for Land {
    fn word(&self, at: GridPos) -> Word {
        Word::dry(if at.y <= self.0(at.x, at.z) { 255 } else { 0 }, Material::from_bits(1))
    }

    fn column(&self, x: i32, z: i32) -> Column {
        Column::new(self.0(x, z)).with_water(0)
    }
}
