//! A fixed layer's `search` and `facing`.

use voxstamp::{
    Entry, Facing, Fixed, Grid, GridBox, Instance, Layer, Level, Rotate, Stamp, Structure, Voxel,
    World, WorldBuilder, WorldFile,
};

use crate::{
    cases::{Case, Dice, cases, pieces::town},
    kit::{
        area, block, case_text, case_world, check, flat, generate, instances, is, load_case, whole,
    },
};

const SIDES: [Facing; 4] = [Facing::East, Facing::West, Facing::South, Facing::North];

fn of_layer(world: &World, layer: &str, bounds: GridBox) -> Vec<Instance> {
    world.instances(bounds).unwrap().into_iter().filter(|own| own.layer() == layer).collect()
}

/// A world in which a fixed layer has every kind of neighbour, and a function that adds that layer.
fn neighbourhood(case: &Case) -> (WorldBuilder, impl Fn(Fixed) -> Layer + use<>) {
    let dice = &mut Dice::new(case.seed);
    let level = Level::new().with_margin(1).with_blend(4).with_max_change(3 + dice.roll(9));
    let mut world =
        case.with_terrain(World::builder(case.seed), dice).with_assembly("town", town(dice));
    world = world.with_structure(
        "hut",
        block("brick", [5, 4, 6]).with_rotate(Rotate::Yaw).with_ground(level),
    );
    world = world.with_structure("post", block("oak", [2, 5, 3]));
    for (name, cell) in [("a", 40), ("b", 70)] {
        let entry = Entry::new(dice.pick(&["hut", "post", "town"])).with_water_depth(0..=99);
        world = world.with_layer(Layer::new(name, Grid::new(cell)).with_entry(entry));
    }
    world = dice.maybe(4, world, |world, _| {
        world.with_layer(
            Layer::new("shy", Grid::new(20)).with_entry(Entry::new("hut")).with_avoid("once"),
        )
    });
    let entry = Entry::new(dice.pick(&["hut", "hut", "post", "post", "town"]))
        .with_water_depth(0..=dice.pick(&[0, 99, 99]));
    let entry = dice.maybe(3, entry, |entry, dice| entry.with_max_slope(dice.share()));
    let [spacing, gap, within] = [0; 3].map(|_| (!dice.one_in(3)).then(|| dice.roll(9)));
    let near = dice.pick(&["a", "b"]);
    let layer = move |origins| {
        let mut layer = Layer::fixed("once", origins).with_entry(entry.clone());
        layer = spacing.into_iter().fold(layer, Layer::with_spacing);
        layer = gap.into_iter().fold(layer, |layer, gap| layer.with_avoid_gap("a", gap));
        within.into_iter().fold(layer, |layer, within| layer.with_near(near, within + 6))
    };
    (world, layer)
}

#[test]
fn a_search_takes_the_first_column_at_which_a_listed_place_stands() {
    const RADIUS: i32 = 12;
    let side = -RADIUS..=RADIUS;
    let mut disc: Vec<_> =
        side.clone().flat_map(|x| side.clone().map(move |z| (x * x + z * z, x, z))).collect();
    disc.retain(|&(square, ..)| square <= RADIUS * RADIUS);
    disc.sort_unstable();
    check(48, 16, cases(), |case| {
        let (case, mut moved) = (case.inland(), 0);
        let ((world, layer), [x, y, z]) = (neighbourhood(&case), case.center);
        let build = |columns: &[[i32; 2]], search| {
            let origins = columns.iter().fold(Fixed::new(), |all, &[x, z]| all.with_column(x, z));
            world.clone().with_layer(layer(origins.with_search(search))).build()
        };
        let mut expected = Vec::new();
        for count in 1..=2 {
            // With no search, a place is judged by a survey alone.
            let columns = disc.iter().map(|&(_, dx, dz)| [x + dx, z + dz]);
            let tried =
                columns.map(|column| (column, build(&[&expected[..], &[column]].concat(), 0)));
            let is_refused =
                |error: &voxstamp::Error| !error.to_string().contains("loses its place");
            let first = { tried }.find(|(_, world)| !world.as_ref().is_err_and(is_refused));
            let searched = build(&vec![[x, z]; count], RADIUS as u32);
            let Some((column, Ok(listed))) = first else {
                assert!(searched.is_err());
                break;
            };
            let bounds = area([x - 80, y - 300, z - 80], [160, 600, 160]);
            assert_eq!(
                of_layer(&searched.unwrap(), "once", bounds),
                of_layer(&listed, "once", bounds)
            );
            moved += usize::from(column != [x, z]);
            expected.push(column);
        }
        moved
    });
}

fn anchor_of(world: &World, structure: &str) -> [i32; 2] {
    let anchor = world.locate(structure, [0; 3], 3000).unwrap().unwrap().anchor();
    [anchor.x, anchor.z]
}

#[test]
fn a_village_at_the_spawn_finds_room() {
    // On seed 2 the nearest room lies beyond what a search that does not thin out can afford.
    for seed in test_kit::effort(&[2][..], &[2, 0, 1]) {
        let file = WorldFile::from_text(&case_text("spawn-village"), ".").with_seed(*seed);
        let [x, z] = anchor_of(&file.builder().unwrap().build().unwrap(), "village");
        assert!(*seed != 2 || (35 * 35..=77 * 77 + 20 * 20).contains(&(x * x + z * z)), "{x},{z}");
    }
}

#[test]
fn a_castle_finds_the_village_that_it_must_be_near() {
    let world = case_world("castle-near-village");
    let tower = world.locate("tower", [0; 3], 1000).unwrap().unwrap();
    let near = tower.reach().grown([30; 3].into(), [30; 3].into());
    assert!(!of_layer(&world, "villages", near).is_empty());
    assert!(tower.anchor().x.pow(2) + tower.anchor().z.pow(2) <= 205 * 205 + 175 * 175);
}

#[test]
fn a_hopeless_search_thins_out_and_still_reaches_its_radius() {
    // Only the second entry can stand, and only far away. Each try of the first counts as a large layout.
    let text = "version = 2
        terrain = { kind = 'flat' }
        structures.hall = { file = 'models/dot.vox', connectors = [{ at = [0, 0, 0], facing = 'east', kind = 'door', pool = 'halls' }] }
        structures.maze = { start = 'halls', pieces = [4000, 4000], depth = 4000, radius = 200 }
        structures.dot = { file = 'models/dot.vox' }
        pools.halls.pieces = [{ structure = 'hall' }, { structure = 'link' }]
        structures.link = { file = 'models/dot.vox', checks = [{ at = [0, 9, 0], is = 'solid' }], connectors = [{ at = [0, 0, 0], facing = 'east', kind = 'door', pool = 'halls' }, { at = [0, 0, 0], facing = 'west', kind = 'door', pool = 'halls' }] }
        [[layers]]
        name = 'once'
        kind = 'fixed'
        at = [[0, 0]]
        search = 16000
        entries = [{ structure = 'maze', distance = { max = 5000 } }, { structure = 'dot', distance = { min = 9000 } }]";
    let world = load_case(text);
    let anchor = world.locate("dot", [0; 3], u32::MAX).unwrap().unwrap().anchor();
    // The stride decides this, so it must never change.
    assert_eq!([anchor.x, anchor.z], [-8192, -4096]);
}

#[test]
fn a_refusal_speaks_of_what_the_user_wrote() {
    let text = case_text("spawn-village").replace("search = 2000", "search = 3\n");
    let text = text.replace("seed = 2", "terrain = { kind = 'flat', sea_level = 9 }");
    let text =
        text.replace("structure = \"village\"", "structure = \"village\", water_depth = [0, 99]");
    let message =
        WorldFile::from_text(&text, ".").builder().unwrap().build().unwrap_err().to_string();
    assert!(message.contains("too steep or too wet") && message.contains("`biomes`"), "{message}");
    assert!(!message.contains("`fit`"), "{message}");
}

/// A stair with a gold block in front of it, on its +Z side.
fn porch() -> Structure {
    let mut stamp = Stamp::builder();
    let stair = stamp.material("minecraft:oak_stairs[facing=south]", [9; 3]).unwrap();
    let gold = stamp.material("gold", [9; 3]).unwrap();
    stamp
        .states(true)
        .anchor([0; 3])
        .set([0; 3], Voxel::solid(stair))
        .set([0, 0, 40], Voxel::solid(gold));
    stamp.build().unwrap().into()
}

#[test]
fn a_place_faces_its_side_on_every_backend_whatever_the_structures_own_turns() {
    for (rotate, mirror) in [(Rotate::None, false), (Rotate::Yaw, true)] {
        let places = (0..).zip(SIDES).fold(Fixed::new(), |all, (i, side)| match i % 2 {
            0 => all.with_column_facing(3 * i, 3 * i, side),
            _ => all.with_point_facing([3 * i, 1, 3 * i], side),
        });
        let world =
            flat(1).with_structure("porch", porch().with_rotate(rotate).with_mirror(mirror));
        let world = world.with_layer(Layer::fixed("once", places).with_entry(Entry::new("porch")));
        let (world, bounds) = (world.build().unwrap(), area([-48, 0, -48], [112, 3, 112]));
        let map = generate(&world, whole(bounds));
        for (instance, side) in instances(&world, bounds).iter().zip(SIDES) {
            let stair =
                format!("minecraft:oak_stairs[facing={}]", format!("{side:?}").to_lowercase());
            assert!(is(&world, &map, instance.anchor(), &stair), "{side:?}");
            assert!(is(&world, &map, instance.anchor() + side.to_vec() * 40, "gold"), "{side:?}");
        }
    }
}

#[test]
fn a_world_file_gives_a_facing_to_a_layer_or_to_one_place() {
    let text = |at: &str| {
        format!(
            "version = 2
             terrain = {{ kind = 'flat' }}
             structures.town = {{ generator = 'village' }}
             layers = [{{ name = 'once', kind = 'fixed', facing = 'east', at = [{at}], entries = [{{ structure = 'town' }}] }}]"
        )
    };
    let world = load_case(&text("[0, 0], { at = [500, 0], facing = 'north' }"));
    let all = world.instances(area([0, 0, 0], [501, 9, 1])).unwrap();
    let fronts: Vec<_> =
        all.iter().map(|own| own.pieces()[0].orientation().turn_facing(Facing::South)).collect();
    assert_eq!(fronts, [Facing::East, Facing::North]);

    for (at, advice) in [
        ("{ at = [0, 0], facing = 'up' }", "at[0].facing: a place faces a side"),
        ("{ facing = 'west' }", "a place is [x, z]"),
        ("7", "a place is [x, z]"),
        ("[0, 0], { at = [0, 0], facing = 'west' }", "listed twice"),
    ] {
        let error = WorldFile::from_text(&text(at), ".")
            .builder()
            .and_then(WorldBuilder::build)
            .unwrap_err();
        assert!(error.to_string().contains(advice), "{error}");
    }
}
