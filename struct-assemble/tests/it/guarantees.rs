//! Counts, depths, sizes and caps always hold, and nearly every origin has a layout.

use std::collections::HashSet;

use map_format::WORLD_LIMIT;
use struct_assemble::Member;
use struct_model::{Facing::*, Rotate};

use super::*;

fn rooms() -> Pool {
    Pool::new()
        .with_member(Member::new(room("corridor", [5, 5, 9], &[North, South])).with_weight(5))
        .with_member(Member::new(room("corner", [5; 3], &[North, East])).with_weight(2))
        .with_member(Member::new(room("hall", [11, 7, 11], &SIDES)).with_weight(3))
        .with_member(Member::new(room("treasury", [7, 5, 7], &[North])).with_count(0..=2))
        .with_cap(room("wall", [5, 5, 1], &[North]))
}

fn dungeon(rooms: Pool) -> Assembly {
    assembly(room("entrance", [9, 6, 9], &SIDES), rooms).with_rotate(Rotate::Yaw)
}

fn boss(min_depth: u32) -> Member {
    Member::new(room("boss", [15, 9, 15], &[North])).with_count(1..=1).with_min_depth(min_depth)
}

fn size(layout: &PieceLayout) -> usize {
    layout.pieces().iter().filter(|piece| !piece.is_cap()).count()
}

/// No two boxes meet, and every door faces another.
fn assert_closed(layout: &PieceLayout) {
    let (pieces, mut doors) = (layout.pieces(), HashSet::new());
    for (index, piece) in pieces.iter().enumerate() {
        assert!(pieces[..index].iter().all(|other| !other.bounds().meets(piece.bounds())));
        assert_eq!(piece.parent().map_or(0, |parent| pieces[parent].depth() + 1), piece.depth());
        let sides: &[Facing] = match piece.name() {
            "entrance" | "hall" => &SIDES,
            "corridor" => &[North, South],
            "corner" => &[North, East],
            _ => &[North],
        };
        let half = piece.piece().parts()[0].structure().variants()[0].size().as_ivec3() / 2;
        for &side in sides {
            let at = piece.anchor() + piece.orientation().turn_offset(side.to_vec() * half);
            doors.insert((at, piece.orientation().turn_offset(side.to_vec())));
        }
    }
    assert!(doors.iter().all(|&(at, facing)| doors.contains(&(at + facing, -facing))));
}

#[test]
fn every_dungeon_keeps_its_guarantees() {
    let dungeon = dungeon(rooms().with_member(boss(4))).with_depth(12).with_pieces(20..=60);
    let layouts = layouts(&dungeon, 1000);
    assert_eq!(layouts.len(), 1000);
    for layout in &layouts {
        assert_closed(layout);
        assert!((20..=60).contains(&size(layout)) && count(layout, "treasury") <= 2);
        let bosses: Vec<_> =
            layout.pieces().iter().filter(|piece| piece.name() == "boss").collect();
        assert!(bosses.len() == 1 && (4..=12).contains(&bosses[0].depth()));
    }
    assert!(layouts.iter().map(size).collect::<HashSet<_>>().len() > 35);
}

#[test]
fn a_deep_goal_is_met_with_no_piece_to_spare() {
    let layouts =
        layouts(&dungeon(rooms().with_member(boss(9))).with_depth(9).with_pieces(1..=10), 100);
    assert_eq!(layouts.len(), 100);
    assert!(layouts.iter().all(|layout| size(layout) == 10 && count(layout, "boss") == 1));
}

#[test]
fn a_goal_behind_a_rare_piece_is_met() {
    let gate = with_doors(
        room("gate", [5; 3], &[North]),
        &[South],
        &Connector::new("seal").with_pool("lair"),
    );
    let lair = with_doors(Piece::new("lair", stamp([9; 3])), &[North], &Connector::new("seal"));
    let common = Member::new(room("corridor", [5, 5, 9], &[North, South])).with_weight(1_000_000);
    let dungeon = dungeon(rooms().with_member(gate).with_member(common))
        .with_pool("lair", Pool::new().with_member(Member::new(lair).with_count(3..=3)))
        .with_pieces(10..=20);
    let layouts = layouts(&dungeon, 100);
    assert_eq!(layouts.len(), 100);
    assert!(layouts.iter().all(|layout| count(layout, "lair") == 3));
}

#[test]
fn pools_of_mostly_dead_ends_still_reach_their_size() {
    let closet = Member::new(room("closet", [5; 3], &[North])).with_weight(200);
    let dungeon = dungeon(rooms().with_member(closet)).with_depth(20).with_pieces(40..=50);
    assert_eq!(layouts(&dungeon, 100).len(), 100);
}

#[test]
fn five_thousand_pieces_grow_in_a_radius_of_1024() {
    let vast = dungeon(rooms().with_member(boss(30))).with_depth(400).with_radius(1024);
    let layouts = layouts(&vast.with_pieces(5000..=5000), 2);
    assert_eq!(layouts.len(), 2);
    assert_eq!(size(&layouts[0]), 5000);
    assert_closed(&layouts[0]);
}

#[test]
fn a_layout_is_the_same_anywhere_in_the_world() {
    let assembler = assembler(&dungeon(rooms().with_member(boss(4))).with_pieces(20..=60));
    let flat = Flat::builder().build().unwrap();
    let offsets = |corner: i32| {
        let anchor = GridPos::from([corner; 3]);
        let layout =
            assembler.assemble(&flat, Hash::new(3), anchor, Orientation::IDENTITY).unwrap();
        layout.pieces().iter().map(|piece| piece.anchor().to_vec() - corner).collect::<Vec<_>>()
    };
    for corner in [-7, -WORLD_LIMIT, WORLD_LIMIT] {
        assert_eq!(offsets(corner), offsets(0));
    }
}
