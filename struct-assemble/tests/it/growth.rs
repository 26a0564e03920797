//! Which pieces join, where, and how often.

use struct_assemble::{Alias, Member, Part};
use struct_model::{Facing::*, Rotate, Structure};

use super::*;

fn leaf(name: &str) -> Piece {
    with_doors(Piece::new(name, stamp([3; 3])), &[North], &Connector::new("door"))
}

fn one_door() -> Piece {
    room("start", [3; 3], &[South])
}

fn share(layouts: &[PieceLayout], name: &str) -> f64 {
    layouts.iter().filter(|layout| count(layout, name) > 0).count() as f64 / layouts.len() as f64
}

#[test]
fn weights_give_shares_however_large() {
    for unit in [1, u32::MAX / 5] {
        let rooms = Pool::new()
            .with_member(Member::new(leaf("a")).with_weight(unit))
            .with_member(Member::new(leaf("b")).with_weight(3 * unit))
            .with_member(Member::empty().with_weight(unit))
            .with_member(
                Member::new(room("never fits", [201, 3, 3], &[North])).with_weight(5 * unit),
            );
        let layouts = layouts(&assembly(one_door(), rooms), 4000);
        assert!((share(&layouts, "a") - 0.2).abs() < 0.03);
        assert!((share(&layouts, "b") - 0.6).abs() < 0.03);
    }
}

#[test]
fn the_fallback_ends_a_chain_one_past_the_depth() {
    let hall = room("hall", [3; 3], &[North, South]);
    let ends = Pool::new().with_member(room("end", [3; 3], &[North, South]));
    let rooms = Pool::new().with_member(hall).with_fallback("ends");
    let chain = assembly(one_door(), rooms).with_pool("ends", ends.clone()).with_depth(3);
    let layout = &layouts(&chain, 1)[0];
    let rows: Vec<_> =
        layout.pieces().iter().map(|p| (p.name(), p.depth(), p.anchor().z)).collect();
    let expected =
        [("start", 0, 0), ("hall", 1, 3), ("hall", 2, 6), ("hall", 3, 9), ("end", 4, 12)];
    assert_eq!(rows, expected);

    let empty = Pool::new().with_member(Member::empty()).with_fallback("ends");
    let stopped = assembly(one_door(), empty).with_pool("ends", ends);
    assert_eq!(layouts(&stopped, 1)[0].pieces().len(), 1);
}

#[test]
fn matching_reads_only_the_parents_target_and_the_childs_kind() {
    let plug = |name, kind: &str| {
        let connector = Connector::new(kind).with_target("something else");
        with_doors(Piece::new(name, stamp([3; 3])), &[North], &connector)
    };
    let start = Piece::new("start", stamp([3; 3]));
    let start = with_doors(start, &[South], &door("rooms").with_target("plug"));
    let rooms = Pool::new().with_member(plug("right", "plug")).with_member(plug("wrong", "door"));
    assert_eq!(share(&layouts(&assembly(start, rooms), 50), "right"), 1.0);
}

#[test]
fn an_aligned_joint_keeps_one_turn_and_a_free_one_takes_all() {
    for (aligned, turns) in [(true, 1), (false, 4)] {
        let up = door("rooms").with_top(East).with_aligned(aligned);
        let start = Piece::new("start", stamp([3; 3])).with_connector([0, 2, 0], Up, up);
        let roof = Piece::new("roof", stamp([3; 3]));
        let roof = roof.with_connector([0; 3], Down, Connector::new("door").with_top(North));
        let layouts = layouts(&assembly(start, Pool::new().with_member(roof)), 100);
        let tops = layouts.iter().map(|layout| layout.pieces()[1].orientation().turn_facing(North));
        let tops: std::collections::HashSet<_> = tops.collect();
        assert!(tops.len() == turns && tops.contains(&East));
    }
}

#[test]
fn expansion_lets_a_flat_street_hold_a_house() {
    let street = room("street", [9, 1, 9], &[North]).with_connector([0; 3], South, door("houses"));
    let house =
        with_doors(Piece::new("house", stamp([3, 7, 3])), &[North], &Connector::new("door"));
    let town = assembly(one_door(), Pool::new().with_member(street))
        .with_pool("houses", Pool::new().with_member(house));
    assert_eq!(count(&layouts(&town, 1)[0], "house"), 0);
    let layout = &layouts(&town.with_expansion(true), 1)[0];
    let [_, street, house] = layout.pieces() else { panic!("{layout:?}") };
    assert_eq!(street.bounds().size().y, 9);
    assert_eq!(street.bounds().union(house.bounds()), street.bounds());
}

#[test]
fn priorities_order_connectors_and_waiting_pieces() {
    let start = |east: Connector| {
        let start = with_doors(Piece::new("start", stamp([3; 3])), &[East], &east);
        with_doors(start, &[West], &door("rooms"))
    };
    let rooms = || Pool::new().with_member(room("hall", [3; 3], &[North, South]));
    let selected = assembly(start(door("rooms").with_selection_priority(1)), rooms());
    assert!(layouts(&selected, 20).iter().all(|layout| layout.pieces()[1].anchor().x == 3));
    let placed = assembly(start(door("rooms").with_placement_priority(1)), rooms());
    assert!(layouts(&placed, 20).iter().all(|layout| layout.pieces()[3].anchor().x == 6));
}

#[test]
fn an_alias_is_drawn_once_for_a_layout() {
    let theme = |pool: &str| vec![Alias::new("rooms", pool)];
    let themed = Assembly::new("start")
        .with_pool("start", Pool::new().with_member(room("start", [3; 3], &SIDES)))
        .with_pool("red", Pool::new().with_member(leaf("red")))
        .with_pool("blue", Pool::new().with_member(leaf("blue")))
        .with_alias(Alias::one_of([(1, theme("red")), (3, theme("blue"))]));
    let layouts = layouts(&themed, 2000);
    assert!(layouts.iter().all(|layout| count(layout, "red") == 4 || count(layout, "blue") == 4));
    assert!((share(&layouts, "red") - 0.25).abs() < 0.04);
}

#[test]
fn the_start_connector_takes_the_anchors_column() {
    let start = Piece::new("start", stamp([9, 3, 5]));
    let start = start.with_connector([4, 1, 2], East, Connector::new("pin"));
    let pinned = assembly(start, Pool::new()).with_rotate(Rotate::Yaw).with_lift(5);
    for layout in layouts(&pinned.clone().with_start_connector("pin"), 4) {
        let start = &layout.pieces()[0];
        assert_eq!(
            start.anchor() + start.orientation().turn_offset([4, 0, 2].into()),
            [0, 6, 0].into()
        );
    }
    let misspelt = pinned.with_start_connector("other");
    let error = struct_assemble::Assembler::new(&misspelt, &Default::default(), Default::default());
    assert!(error.unwrap_err().to_string().contains("no start piece has a connector of the kind"));
}

#[test]
fn an_overlay_grows_the_box_and_mirrors_follow_their_keys() {
    let tall = leaf("tall").with_overlay(Part::new(stamp([1, 9, 1])));
    let either = Piece::new("either", Structure::new(stamp([3; 3])).with_mirror(true));
    let rooms =
        Pool::new().with_member(tall).with_member(with_doors(either, &[North], &door("rooms")));
    let layouts = layouts(&assembly(one_door(), rooms).with_mirror(true), 200);
    let mut differs = 0;
    for layout in &layouts {
        let [start, child] = layout.pieces() else { panic!("{layout:?}") };
        let same_side = start.orientation().is_mirrored() == child.orientation().is_mirrored();
        assert!(child.name() == "either" || (same_side && child.bounds().size().y == 9));
        differs += u32::from(!same_side);
    }
    assert!((30..70).contains(&differs), "{differs}");
}
