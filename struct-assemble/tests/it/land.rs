//! Terrain is part of the fit.

use struct_assemble::{Joints, Member};
use struct_model::{Check, Facing::*, Level, Structure};

use super::*;

fn village() -> Assembly {
    let street = |name, size, sides: &[Facing]| room(name, size, sides).with_drape(true);
    let lane = street("street", [3, 2, 13], &[North, South]);
    let lane = with_doors(lane, &[East, West], &Connector::new("porch").with_pool("houses"));
    let house = Piece::new("house", stamp([7; 3]));
    let houses = Pool::new().with_member(with_doors(house, &[North], &Connector::new("porch")));
    let streets = Pool::new().with_member(Member::new(lane).with_weight(3)).with_member(street(
        "street",
        [3, 2, 3],
        &SIDES,
    ));
    let level = Level::new().with_max_change(3);
    assembly(room("square", [9, 3, 9], &SIDES), streets)
        .with_pool("houses", houses)
        .with_ground(level)
}

#[test]
fn streets_stop_at_cliffs_and_lakes() {
    let land = Land(|x, _| match x {
        ..-20 => -1,
        20.. => 12,
        _ => 0,
    });
    let layouts = layouts_on(&land, &village(), 50);
    assert_eq!(layouts.len(), 50);
    for bounds in layouts.iter().map(PieceLayout::bounds) {
        assert!(bounds.min().x >= -20 && bounds.end().x <= 20, "{bounds}");
    }
    assert!(layouts.iter().any(|layout| layout.bounds().size().z > 100));
}

#[test]
fn on_a_hillside_doors_meet_their_streets_and_nothing_lies_over_anything() {
    let land = Land(|x, z| 200 + (2 * x + z).div_euclid(5));
    for joints in [Joints::Exact, Joints::Jigsaw] {
        let mut houses = 0;
        for layout in layouts_on(&land, &village().with_joints(joints), 30) {
            let pieces = layout.pieces();
            for (index, piece) in pieces.iter().enumerate() {
                let columns = piece.bounds().grown(IVec3::Y * 999, IVec3::Y * 999);
                assert!(pieces[..index].iter().all(|other| !other.bounds().meets(columns)));
                if piece.name() == "house" {
                    let porch = piece.anchor() + piece.orientation().turn_offset([0, 0, -4].into());
                    let street = land.0(porch.x, porch.z);
                    assert_eq!((piece.anchor().y - 1, piece.ground().unwrap().1), (street, street));
                    houses += 1;
                }
            }
        }
        assert!(houses > 300, "{houses}");
    }
}

#[test]
fn a_start_that_needs_too_much_levelling_has_no_layout() {
    assert!(layouts_on(&Land(|x, _| 100 + x), &village(), 5).is_empty());
}

#[test]
fn rigid_pieces_share_one_ground_up_a_stair() {
    let stair = room("stair", [3, 5, 3], &[North]).with_connector([0, 4, 1], South, door("rooms"));
    let stairs = assembly(room("start", [3; 3], &[South]), Pool::new().with_member(stair));
    let layout = &layouts(&stairs.with_depth(2).with_ground(Level::new()), 1)[0];
    assert!(layout.pieces().iter().all(|piece| piece.ground().unwrap().1 == 0));
    assert!(layout.pieces().iter().any(|piece| piece.anchor().y != 1));
}

#[test]
fn checks_and_foundations_of_a_piece_decide_where_it_stands() {
    let land = Land(|_, z| 50 - z.max(0) / 3);
    let pier = |structure| {
        let pier = with_doors(Piece::new("pier", structure), &[North, South], &door("rooms"));
        let piers = assembly(room("start", [3; 3], &[South]), Pool::new().with_member(pier));
        layouts_on(&land, &piers, 1).remove(0)
    };
    let plain = Structure::new(stamp([3; 3]));
    assert_eq!(count(&pier(plain.clone()), "pier"), 8);
    assert_eq!(count(&pier(plain.clone().with_check(Check::solid([0, -4, 0]))), "pier"), 3);
    let founded = pier(plain.with_foundation("stone", 3));
    assert_eq!(founded.pieces().iter().map(|piece| piece.foundation()).max(), Some(3));
    assert!(count(&founded, "pier") < 8);
}
