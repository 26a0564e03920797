//! Side views of small territories: `S` is the start, and `G` the goal.

use map_format::{DenseMap, GridBox, GridPos, IVec3, Iso, Materials, WORLD_LIMIT, Word};
use map_walk::{Passage, Space, Territory, Walker};

const LEGEND: [(char, &str); 9] = [
    ('#', "stone"),
    ('D', "minecraft:oak_door[facing=east,half=lower,open=false]"),
    ('H', "minecraft:ladder[facing=east]"),
    ('T', "minecraft:oak_trapdoor[half=top]"),
    ('|', "minecraft:oak_fence"),
    ('*', "minecraft:poppy"),
    ('i', "minecraft:wall_torch[facing=east]"),
    ('_', "minecraft:stone_slab[type=bottom]"),
    ('~', "water"),
];

fn territory(picture: &str, corner: IVec3) -> (Territory, GridPos, GridPos) {
    let rows: Vec<Vec<char>> = picture.split('/').rev().map(|row| row.chars().collect()).collect();
    let mut materials = Materials::new();
    let ids = LEGEND.map(|(_, name)| materials.intern(name, [0; 3]).unwrap());
    let bounds = GridBox::new(corner, [rows[0].len() as u32, rows.len() as u32, 1]).unwrap();
    let letter = |at: GridPos| {
        let own = at.to_vec() - corner;
        if bounds.contains(at) { rows[own.y as usize][own.x as usize] } else { ' ' }
    };
    let word = |at| match LEGEND.iter().position(|row| row.0 == letter(at)) {
        Some(index) if letter(at) == '~' => Word::flooded(0, ids[index]),
        Some(index) => Word::dry(255, ids[index]),
        None => Word::AIR,
    };
    let read = |region: map_format::Region| {
        DenseMap::from_words(region, region.positions().map(word).collect())
    };
    let territory =
        Territory::new(&Walker::new(&materials, Iso::DEFAULT), &[bounds], read).unwrap();
    let [start, goal] =
        ['S', 'G'].map(|own| bounds.positions().find(|&at| letter(at) == own).unwrap());
    (territory, start, goal)
}

#[test]
fn a_walker_goes_only_where_its_rules_allow_and_can_always_come_back() {
    let cases = [
        ("a step", "  G/S ##/####", true),
        ("a step of two", "  G /  ##/S ##/####", false),
        ("a step under a low ceiling", "##  /  G /S ##/####", false),
        ("a gap", "S G/# #", false),
        ("a crawlway", " # /S G/###", false),
        ("water", "S G/#~#/###", false),
        ("a door", " # / D /SDG/###", true),
        ("a fence", "S|G/###", false),
        ("a flower and a torch", "###/ i /S*G/###", true),
        ("slabs", "  G/  _/S_#/###", true),
        ("a ladder", "  G/ H#/ H#/SH#/###", true),
        ("a ladder to a trapdoor", "  G/#T#/ H#/SH#/###", true),
        ("a ladder to a ceiling", "  G/###/ H#/SH#/###", false),
    ];
    // Across the border of two stacks, and at the world's edge.
    for corner in [IVec3::new(-2, -3, 31), IVec3::new(WORLD_LIMIT - 3, 0, -WORLD_LIMIT)] {
        for (name, picture, is_open) in cases {
            let width = picture.split('/').map(str::len).max().unwrap();
            let rows: Vec<_> = picture.split('/').map(|row| format!("{row:width$}")).collect();
            for is_back in [false, true] {
                let (mut territory, start, goal) = territory(&rows.join("/"), corner);
                let (from, to) = if is_back { (goal, start) } else { (start, goal) };
                assert!(territory.walk([from]) > 0, "{name}");
                assert_eq!(territory.is_reached(to), is_open, "{name}");
            }
        }
    }
}

#[test]
fn a_walk_goes_on_once_a_closed_part_is_allowed() {
    let (mut territory, start, goal) = territory("S   G/#####", IVec3::ZERO);
    let door = GridBox::new([2, 0, 0], [1, 2, 1]).unwrap();
    territory.allow(door, false);
    assert_eq!(territory.walk([start]), 2);
    assert!(territory.touches([2, 1, 0].into()) && !territory.touches([3, 1, 0].into()));
    territory.allow(door, true);
    assert_eq!(territory.walk([[1, 1, 0].into()]), 3);
    assert!(territory.is_reached(goal));
}

#[test]
fn boxes_may_lie_at_opposite_ends_of_the_world() {
    let ends = [-WORLD_LIMIT, WORLD_LIMIT].map(|at| GridPos::new(at, 0, at));
    let boxes = ends.map(|at| GridBox::new(at, [1; 3]).unwrap());
    let walker = Walker::new(&Materials::new(), Iso::DEFAULT);
    let read = |region: map_format::Region| {
        DenseMap::from_words(region, region.positions().map(|_| Word::AIR).collect())
    };
    let territory = Territory::new(&walker, &boxes, read).unwrap();
    assert_eq!(ends.map(|at| territory.passage(at)), [Passage::Open; 2]);
    assert_eq!(territory.passage(GridPos::new(0, 0, 0)), Passage::Barrier);
}
