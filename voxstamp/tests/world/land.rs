//! Land from formulas, images and rivers, in whole worlds. terrain-formula's own tests hold its language.

mod files;
pub(crate) mod random;
mod rivers;

use voxstamp::{
    DenseMap, GridBox, Hash, IVec3, Lod, Pipeline, Region, World, WorldFile, file_source::Memory,
    map_format::WORLD_LIMIT,
};

use crate::kit::{area, assert_same, backends, placed, region};

const CONTINENT: &str = include_str!("land/continent.toml");
const ISLAND: &str = include_str!("land/island.toml");
const HEIGHTMAP: &str = include_str!("land/heightmap.toml");
/// The side of `drawn.r16`.
const SIDE: i32 = 256;

/// Hills with a cliff through them.
fn pixel(column: i32, row: i32) -> u16 {
    let wave = |at: i32, period: i32| (at % (2 * period) - period).abs() * 20_000 / period;
    (wave(column, 37) + wave(row + column / 3, 23) + if row > 150 { 25_535 } else { 0 }) as u16
}

fn drawn() -> Vec<u8> {
    (0..SIDE * SIDE).flat_map(|index| pixel(index % SIDE, index / SIDE).to_le_bytes()).collect()
}

fn try_load(text: &str, image: Vec<u8>) -> Result<World, voxstamp::Error> {
    WorldFile::from_text(text, "")
        .with_files(Memory::new().with_file("drawn.r16", image))
        .builder()?
        .build()
}

fn load(text: &str) -> World {
    try_load(text, drawn()).unwrap()
}

/// A box around the surface of a column.
fn around(world: &World, [x, z]: [i32; 2], size: [u32; 3]) -> GridBox {
    let middle = IVec3::new(x, world.terrain().unwrap().column(x, z).soil(), z);
    let half = IVec3::from(size.map(|side| side as i32 / 2));
    let dot = GridBox::new(middle, [1; 3]).unwrap();
    dot.grown(half, IVec3::from(size.map(|side| side as i32 - 1)) - half)
        .intersection(GridBox::WORLD)
}

fn cut(map: &DenseMap, region: Region) -> DenseMap {
    DenseMap::from_words(region, region.positions().map(|at| map.get(at).unwrap()).collect())
        .unwrap()
}

/// Every backend gives the reference's bits for the boxes, for parts of them and at coarser levels.
/// It tells in how many a structure stands.
fn obeys_the_law(world: &World, boxes: &[GridBox]) -> usize {
    let mut pipelines: Vec<_> =
        backends(world).into_iter().map(|p| p.with_chunk_size(24).unwrap()).collect();
    let one = |&bounds: &GridBox| {
        let whole =
            Pipeline::reference(world).generate(Region::new(bounds, Lod::FULL).unwrap()).unwrap();
        let part = bounds.grown(IVec3::new(-7, -3, -1), IVec3::new(-2, -5, -9));
        for (bounds, level) in [(bounds, 0), (part, 0), (bounds, 1), (bounds, 3)] {
            let expected = cut(&whole, Region::new(bounds, Lod::new(level).unwrap()).unwrap());
            pipelines
                .iter_mut()
                .for_each(|p| assert_same(&p.generate(expected.region()).unwrap(), &expected));
        }
        placed(world, &whole)
    };
    boxes.iter().map(one).sum()
}

#[test]
fn the_continent_obeys_the_law() {
    let world = load(CONTINENT);
    let anchor = |name| world.locate(name, [0; 3], 4000).unwrap().unwrap().anchor();
    let [village, oak] = ["village", "oak"].map(anchor).map(|at| [at.x, at.z]);
    let river = rivers::some(&world, 1).remove(0);
    let places = [village, oak, river[river.len() / 2], [WORLD_LIMIT - 9, 20 - WORLD_LIMIT]];
    assert!(obeys_the_law(&world, &places.map(|at| around(&world, at, [48, 64, 48]))) >= 2);

    // Far samples each lie in a plot of their own.
    let (bare, far) = (world.without_structures(), area([-900, -128, -900], [1800, 384, 1800]));
    let far = Region::new(far, Lod::new(6).unwrap()).unwrap();
    let expected = Pipeline::reference(&bare).generate(far).unwrap();
    assert_same(&bare.generate(far).unwrap(), &expected);
    #[cfg(feature = "gpu")]
    {
        assert_same(
            &Pipeline::on_gpu(&bare, crate::kit::gpu()).unwrap().generate(far).unwrap(),
            &expected,
        );
        world.verify(crate::kit::gpu()).unwrap();
    }
}

#[test]
fn the_island_has_its_pixels_eases_into_noise_and_has_trees_on_both() {
    let world = load(ISLAND);
    let top = |x, z| world.terrain().unwrap().column(x, z).soil();
    for (column, row) in
        (0..SIDE).flat_map(|column| (0..SIDE).step_by(5).map(move |row| (column, row)))
    {
        assert_eq!(top(column - 128, row - 128), i32::from(pixel(column, row)) * 100 / 65_535);
    }
    for z in (-200..200).step_by(7) {
        assert!((127..300).all(|x| top(x, z).abs_diff(top(x + 1, z)) <= 2), "a cliff at z = {z}");
    }
    let boxes = [[0, 0], [127, 30], [400, -300]].map(|at| around(&world, at, [56, 48, 56]));
    assert_eq!(obeys_the_law(&world, &boxes), 3);
}

#[test]
fn a_heightmap_has_its_pixels_with_no_steps_between_and_sea_around() {
    let world = load(HEIGHTMAP);
    let heights = world
        .formula_terrain()
        .unwrap()
        .sample("height", region([0, 0, 40], [1021, 1, 1]))
        .unwrap();
    for (column, run) in (0..).zip(heights.windows(5).step_by(4)) {
        assert_eq!(run[0].floor() as i32, i32::from(pixel(column, 10)) * 120 / 65_535 - 60);
        let rise = run[4] - run[0];
        assert!(
            run.windows(2).all(|pair| (0.0..0.5).contains(&((pair[1] - pair[0]) / rise))),
            "{run:?}"
        );
    }
    let outside = world.terrain().unwrap().column(-500, 2000);
    assert_eq!((outside.soil(), outside.water()), (-60, 0));
    obeys_the_law(&world, &[[0, 0], [500, 602]].map(|at| around(&world, at, [40, 80, 40])));
}

#[test]
fn an_image_of_4096_squared_works_on_every_backend() {
    let mut image = vec![0; 2 << 24];
    let rough = (0..40_000).map(|index: u32| Hash::new(index.into()).draw(0) as u8);
    image.iter_mut().rev().zip(rough).for_each(|(byte, value)| *byte = value);
    let world = try_load(&HEIGHTMAP.replace("scale = 4", "scale = 1"), image).unwrap();
    let corner = region([4080, -64, 4080], [24, 128, 24]);
    let expected = Pipeline::reference(&world).generate(corner).unwrap();
    assert!(expected.iter().any(|(at, word)| at.y > 50 && word.is_solid(world.iso())));
    backends(&world).iter_mut().for_each(|p| assert_same(&p.generate(corner).unwrap(), &expected));
}

#[test]
fn things_snap_to_the_floors_of_hollows_and_ore_stays_in_their_rock() {
    let world = load(
        "version = 3
        terrain = { kind = 'formula', height = '60', hollow = 'depth > 6 && noise3(40) > 0.2' }
        materials.gold.color = '#ffd700'
        structures.rock = { generator = 'boulder', width = 3 }
        structures.ore = { generator = 'boulder', width = 5, replace = ['stone'], material_sets = { stone = ['gold'], moss = ['gold'] } }
        layers = [
            { name = 'floors', kind = 'scatter', cell = 12, entries = [{ structure = 'rock', snap = 'floor' }] },
            { name = 'ores', kind = 'scatter', cell = 12, entries = [{ structure = 'ore' }] },
        ]",
    );
    let (bounds, terrain) = (area([0, -10, 0], [48, 48, 48]), world.terrain().unwrap());
    let mut instances = crate::kit::instances(&world, bounds);
    instances.retain(|instance| instance.structure() == "rock");
    assert!(instances.len() > 5);
    for at in instances.iter().map(|instance| instance.anchor()) {
        assert!(
            !terrain.word(at).is_solid(world.iso())
                && terrain.word(at + IVec3::NEG_Y).is_solid(world.iso())
        );
    }
    assert_eq!(obeys_the_law(&world, &[bounds]), 1);
    let (map, gold) =
        (world.generate(crate::kit::whole(bounds)).unwrap(), world.materials().id("gold").unwrap());
    let ore: Vec<_> = map.iter().filter(|(_, word)| word.material() == gold).collect();
    assert!(ore.len() > 100 && ore.iter().all(|&(at, _)| terrain.word(at).is_solid(world.iso())));
}
