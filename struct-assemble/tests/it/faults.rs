//! Bad input ends with a clear error or with no layout.

use struct_assemble::{Absence, Alias, Failure, Member};
use struct_model::{Facing::*, Rotate};

use super::*;

fn hall() -> Piece {
    room("hall", [3; 3], &SIDES)
}

fn halls(member: Member) -> Assembly {
    assembly(hall(), Pool::new().with_member(hall()).with_member(member))
}

fn boss() -> Member {
    Member::new(room("boss", [5; 3], &[North]))
}

#[test]
fn mistakes_name_their_place_and_their_cure() {
    let capped =
        |cap| assembly(hall(), Pool::new().with_member(boss().with_count(0..=1)).with_cap(cap));
    let twice =
        halls(boss()).with_alias(Alias::new("a", "rooms")).with_alias(Alias::new("a", "start"));
    let cases = [
        (Assembly::new("nowhere"), "`start`: there is no pool `nowhere`"),
        (
            assembly(hall(), Pool::new().with_fallback("x")),
            "the pool `rooms`: there is no pool `x`",
        ),
        (halls(boss().with_weight(0)), "member 1 of the pool `rooms`: the weight is 0"),
        (
            halls(boss().with_count(1..=1).with_min_depth(9)),
            "must have `boss`, but it never appears",
        ),
        (halls(boss().with_count(9..=9)).with_pieces(1..=5), "the counts need 9 pieces"),
        (halls(Member::empty().with_count(1..=1)), "cannot be counted"),
        (halls(boss()).with_radius(1 << 20), "`radius`: the radius is 1048576; use 1 to 2048"),
        (halls(boss()).with_rotate(Rotate::All), "pieces stay upright"),
        (
            halls(hall().with_connector([9, 0, 0], East, door("rooms")).into()),
            "outside the piece's box",
        ),
        (halls(hall().with_max_slope(f64::NAN).into()), "the slope is NaN"),
        (capped(room("tunnel", [3; 3], &[North, South])), "no cap can close"),
        (capped(room("boss", [3; 3], &[North])), "caps cannot be counted"),
        (twice, "`a` is bound twice"),
        (Assembly::new("none").with_pool("none", Pool::new()), "no piece can be the start"),
    ];
    for (assembly, expected) in cases {
        let error = Assembler::new(&assembly, &Materials::new(), Iso::DEFAULT).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn pieces_that_never_appear_are_told_with_the_reason() {
    let hatch = with_doors(Piece::new("hatch", stamp([3; 3])), &[North], &Connector::new("hatch"));
    let rooms = Pool::new()
        .with_member(hall())
        .with_member(hatch)
        .with_member(boss().with_min_depth(9))
        .with_member(room("giant", [301, 3, 3], &[North]))
        .with_member(Member::new(room("banned", [3; 3], &[North])).with_count(0..=0))
        .with_member(Member::new(room("late", [3; 3], &[North])).with_min_depth(8));
    let spare = Pool::new().with_member(room("spare", [3; 3], &[North]));
    let assembler = assembler(&assembly(hall(), rooms).with_pool("spare", spare));
    let expected = [
        ("banned", Absence::CountIsZero),
        ("boss", Absence::Depth),
        ("giant", Absence::TooLarge),
        ("hatch", Absence::NoConnector),
        ("spare", Absence::PoolUnused),
    ];
    assert_eq!(assembler.absences().collect::<Vec<_>>(), expected);
}

#[test]
fn a_pool_that_names_itself_stops_at_the_limits() {
    let endless = Pool::new().with_member(hall()).with_fallback("rooms");
    let endless = assembly(hall(), endless).with_depth(Assembly::MAX_PIECES).with_radius(2048);
    assert_eq!(layouts(&endless, 1)[0].pieces().len(), Assembly::MAX_PIECES as usize);
}

#[test]
fn counts_that_have_no_room_give_no_layout() {
    let cases = [
        (halls(boss().with_count(500..=500)), Failure::Count),
        (halls(boss()).with_pieces(5000..=5000), Failure::Pieces),
    ];
    for (assembly, failure) in cases {
        let assembler = assembler(&assembly.with_radius(20).with_depth(100));
        let (flat, anchor) = (Flat::builder().build().unwrap(), GridPos::default());
        let layout = assembler.assemble(&flat, Hash::new(1), anchor, Orientation::IDENTITY);
        assert_eq!(layout.unwrap_err(), failure);
    }
}
