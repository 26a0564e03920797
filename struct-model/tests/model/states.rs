//! Block states turn as their stamp does.

use std::collections::BTreeSet;

use map_format::{BlockState, GridBox, IVec3, Shape, UVec3};
use proptest::prelude::*;
use struct_model::{ModelError, Orientation, Rotate, Stamp};
use test_kit::{Dice, check};

const SIDES: &str = "north east south west";
const SIX: &str = "north east south west up down";
const BOOL: &str = "true false";
const HEIGHTS: &str = "none low tall";
const ANGLES: &str = "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15";

/// A block for each kind of property that turns, with every value of each.
const BLOCKS: &[(&str, &[(&str, &str)])] = &[
    (
        "oak_stairs",
        &[
            ("facing", SIDES),
            ("half", "top bottom"),
            ("shape", "straight inner_left inner_right outer_left outer_right"),
        ],
    ),
    (
        "oak_door",
        &[("facing", SIDES), ("hinge", "left right"), ("open", BOOL), ("half", "upper lower")],
    ),
    ("oak_trapdoor", &[("facing", SIDES), ("half", "top bottom"), ("open", BOOL)]),
    ("oak_slab", &[("type", "top bottom double")]),
    ("oak_fence", &[("north", BOOL), ("east", BOOL), ("south", BOOL), ("west", BOOL)]),
    (
        "stone_brick_wall",
        &[
            ("north", HEIGHTS),
            ("east", HEIGHTS),
            ("south", HEIGHTS),
            ("west", HEIGHTS),
            ("up", "true"),
        ],
    ),
    (
        "glow_lichen",
        &[
            ("north", "true"),
            ("east", BOOL),
            ("south", BOOL),
            ("west", BOOL),
            ("up", BOOL),
            ("down", BOOL),
        ],
    ),
    ("chain", &[("axis", "x y z")]),
    ("end_rod", &[("facing", SIX)]),
    ("wall_torch", &[("facing", SIDES)]),
    ("oak_sign", &[("rotation", ANGLES)]),
    ("chest", &[("facing", SIDES), ("type", "single left right")]),
    ("oak_shelf", &[("facing", SIDES), ("side_chain", "left right center unconnected")]),
    ("jigsaw", &[("orientation", "north_up east_up up_west down_south")]),
    (
        "rail",
        &[(
            "shape",
            "north_south east_west ascending_east ascending_north north_east south_east south_west north_west",
        )],
    ),
];

/// A Luanti node for each kind of `param2`, with the number of values that name a direction.
const NODES: &[(&str, u32)] = &[
    ("stairs:stair_wood[", 24),
    ("stairs:stair_inner_wood[", 24),
    ("stairs:stair_outer_wood[", 24),
    ("doors:door_wood_a[", 4),
    ("mcl_core:vine[", 6),
    ("a:b[paramtype2=4dir,", 256),
    ("a:b[paramtype2=degrotate,", 240),
    ("a:b[paramtype2=colordegrotate,", 24),
];

fn any_state() -> impl Strategy<Value = BlockState> {
    any::<u64>().prop_map(|seed| {
        let mut dice = Dice::new(seed);
        if dice.one_in(3) {
            let (start, values) = dice.pick(NODES);
            return state(&format!("{start}param2={}]", dice.roll(values)));
        }
        let (name, properties) = dice.pick(BLOCKS);
        let value = |&(key, values): &(_, &'static str)| {
            (key, dice.pick(&values.split(' ').collect::<Vec<_>>()))
        };
        BlockState::new(&format!("minecraft:{name}"), properties.iter().map(value))
    })
}

fn state(text: &str) -> BlockState {
    text.parse().unwrap()
}

/// The orientation that takes the axes to these directions.
fn orientation(axes: [IVec3; 3]) -> Orientation {
    Orientation::all().find(|turn| IVec3::AXES.map(|axis| turn.turn_offset(axis)) == axes).unwrap()
}

#[test]
fn turns_and_mirrors_of_states_compose_as_the_orientations_do() {
    let pairs: Vec<_> = Orientation::all()
        .flat_map(|first| Orientation::all().map(move |second| (first, second)))
        .map(|(a, b)| {
            (a, b, orientation(IVec3::AXES.map(|axis| b.turn_offset(a.turn_offset(axis)))))
        })
        .collect();
    check(400, 30_000, any_state(), |state| {
        let turned: Vec<_> = Orientation::all().map(|turn| turn.turn_state(&state).ok()).collect();
        let by = |turn: Orientation| turned[turn.index() as usize].as_ref();
        assert!(Rotate::Yaw.orientations(true).all(|turn| by(turn).is_some()));
        let mut changed = 0;
        for &(first, second, both) in &pairs {
            let Some(twice) = by(first).and_then(|once| second.turn_state(once).ok()) else {
                continue;
            };
            assert_eq!(Some(&twice), by(both), "{first:?} and then {second:?}");
            changed += usize::from(twice != state);
        }
        changed
    });
}

/// The sixteenths of its voxel that a block fills, after they are turned.
fn filled(state: &BlockState, turn: Orientation) -> BTreeSet<[i32; 3]> {
    let shape = Shape::of(state);
    let boxes =
        shape.boxes().iter().map(|part| [part.min(), part.max()].map(|at| at.map(i32::from)));
    let cells = boxes.flat_map(|[min, max]| GridBox::from_corners(min, max).positions());
    cells.map(|at| turn.turn_voxel(at.to_vec(), UVec3::splat(16)).to_array()).collect()
}

/// Shapes are worked out from the properties by other code, so each side checks the other.
#[test]
fn a_turned_state_has_the_turned_shape() {
    check(400, 600, (any_state(), 0..48usize), |(state, tilt)| {
        // A sign's board and a rail's curve are drawn along the nearest axis.
        if state.name().ends_with("sign") || state.name().ends_with("rail") {
            return 0;
        }
        let turns = Rotate::Yaw
            .orientations(true)
            .skip(tilt % 2)
            .step_by(2)
            .chain(Orientation::all().nth(tilt));
        let compare = |turn: Orientation| {
            let turned = turn.turn_state(&state).ok()?;
            assert!(
                filled(&turned, Orientation::IDENTITY) == filled(&state, turn),
                "{turn:?} gives {turned}"
            );
            (turned != state).then_some(())
        };
        turns.filter_map(compare).count()
    });
}

#[test]
fn each_property_turns_and_mirrors_as_geometry_says() {
    let [x, y, z] = IVec3::AXES;
    let (clockwise, flip_x, flip_z) = ([z, y, -x], [-x, y, z], [x, y, -z]);
    // A state, and what a clockwise turn and the two mirrors make of one of its properties.
    let rows = [
        ("minecraft:furnace", "facing", ["east", "north", "south"]),
        ("mod:lamp[facing=west]", "facing", ["north", "east", "west"]),
        ("minecraft:oak_log[axis=x]", "axis", ["z", "x", "x"]),
        ("minecraft:oak_sign[rotation=1]", "rotation", ["5", "15", "7"]),
        ("minecraft:rail[shape=north_east]", "shape", ["south_east", "north_west", "south_east"]),
        (
            "minecraft:rail[shape=ascending_west]",
            "shape",
            ["ascending_north", "ascending_east", "ascending_west"],
        ),
        ("minecraft:chest[type=left]", "type", ["left", "right", "right"]),
        ("minecraft:oak_slab[type=top]", "type", ["top"; 3]),
        (
            "minecraft:crafter[orientation=up_east]",
            "orientation",
            ["up_south", "up_west", "up_east"],
        ),
        ("default:tree[param2=4]", "param2", ["13", "4", "10"]),
        ("default:tree[param2=52]", "param2", ["55", "52", "54"]),
        ("default:torch_wall[param2=2]", "param2", ["5", "3", "2"]),
        ("a:b[param2=10,paramtype2=degrotate]", "param2", ["70", "230", "110"]),
        ("default:leaves[param2=1]", "param2", ["1"; 3]),
    ];
    for (text, key, expected) in rows {
        let turned = [clockwise, flip_x, flip_z]
            .map(|axes| orientation(axes).turn_state(&state(text)).unwrap());
        assert_eq!(turned.each_ref().map(|state| state.property(key).unwrap()), expected, "{text}");
    }
    let door = orientation(flip_x).turn_state(&state("doors:door_wood_a[param2=1]")).unwrap();
    assert_eq!(door.as_str(), "doors:door_wood_b[param2=3]");
}

#[test]
fn a_tilt_is_refused_only_where_no_state_can_say_it() {
    let tilt = Orientation::from_index(4).unwrap();
    assert_eq!(tilt.turn_state(&state("minecraft:oak_log")).unwrap().property("axis"), Some("z"));
    for text in
        ["minecraft:oak_stairs", "minecraft:oak_slab[type=top]", "doors:door_wood_a[param2=0]"]
    {
        let error = tilt.turn_state(&state(text)).unwrap_err();
        assert!(
            matches!(error, ModelError::Tilt(_)) && error.to_string().contains("rotate = \"yaw\"")
        );
    }
}

#[test]
fn only_a_stamp_with_states_turns_its_materials() {
    let (mut builder, half_turn) = (Stamp::builder(), Orientation::from_index(2).unwrap());
    builder.material("minecraft:stone", [1; 3]).unwrap();
    let furnace = builder.material("minecraft:furnace[facing=east]", [2; 3]).unwrap();
    assert_eq!(builder.build().unwrap().turned_materials(half_turn).unwrap(), []);
    let turned = builder.states(true).build().unwrap().turned_materials(half_turn).unwrap();
    assert_eq!(turned, [(furnace, state("minecraft:furnace[facing=west]"))]);
}
