//! A third-party noise crate as the terrain. Its floats make it seamless on one machine, though
//! another may round them differently.

use std::error::Error;

use fastnoise_lite::FastNoiseLite;
use voxstamp::{
    Column, Entry, Grid, GridPos, Hash, Layer, Material, Materials, Pipeline, Region, Structure,
    Terrain, Word, World,
    struct_model::generate::{Conifer, Generator},
};

/// The game's own id.
const TURF: Material = Material::from_bits(12);

struct Downs(FastNoiseLite);

impl Terrain for Downs {
    fn column(&self, x: i32, z: i32) -> Column {
        Column::new((14.0 * self.0.get_noise_2d(x as f32, z as f32)) as i32)
    }

    fn word(&self, at: GridPos) -> Word {
        if at.y <= self.column(at.x, at.z).soil() { Word::dry(255, TURF) } else { Word::AIR }
    }

    // Naming the id keeps the structures' materials off it.
    fn materials(&self) -> Materials {
        let mut materials = Materials::new();
        materials.insert(TURF, "turf", [110, 160, 70]).expect("the name is new");
        materials
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let world = World::builder(3)
        .with_terrain(Downs(FastNoiseLite::with_seed(3)))
        .with_material_id("wood", Material::new(20)?)
        .with_structure("fir", Structure::from_variants(Conifer::new().pool(Hash::new(3), 4)?))
        .with_layer(
            Layer::new("woods", Grid::new(14)).with_spacing(0).with_entry(Entry::new("fir")),
        )
        .build()?;

    // A game that fills its own chunks asks only for the structures.
    let region = Region::full([-48, -16, -48], [96, 64, 96])?;
    let mut map = voxstamp::DenseMap::new(region)?;
    world.terrain()?.fill(&mut map);
    Pipeline::new(&world).place(&mut map)?;
    assert_eq!(map, world.generate(region)?);

    let mut firs = world.instances(region.bounds())?;
    firs.retain(|fir| region.bounds().contains(fir.anchor()));
    for fir in &firs {
        let trunk = fir.anchor();
        assert_eq!(map.get(trunk).map(|word| word.material().id()), Some(20));
        assert_eq!(world.terrain()?.column(trunk.x, trunk.z).soil(), trunk.y - 1);
    }
    assert!(firs.len() > 10);
    println!("{} firs stand on the downs.", firs.len());
    Ok(())
}
