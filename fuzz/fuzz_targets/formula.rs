//! Formulas. The lines of the text are `height`, `hollow`, a biome's `where`, and the fields `a` and `b`.

#![no_main]

use voxstamp::{
    DenseMap, Region, Terrain,
    terrain_formula::{BiomeRule, Formula, Image, Pixels},
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.lines();
    let image = Image::new(Pixels::new(2, 2, vec![0, 9, 65_535, 700]).unwrap());
    let mut land = Formula::builder(lines.next().unwrap_or("")).with_image("image", image);
    land = lines.next().into_iter().fold(land, |land, line| land.with_hollow(line));
    if let Some(line) = lines.next() {
        land = land.with_biome(BiomeRule::new("biome").with_where(line));
    }
    for (name, line) in ["a", "b"].into_iter().zip(lines) {
        land = land.with_field(name, line);
    }
    match land.build() {
        Err(error) => drop(error.to_string()),
        Ok(land) => {
            let top = land.column(0, 0).soil();
            assert!(land.top_range().unwrap().contains(&top));
            let region = Region::full([-2, top - 4, -2], [4, 8, 4]).unwrap();
            let [tuned, plain] = [land.clone(), land.reference()].map(|land| {
                let mut map = DenseMap::new(region).unwrap();
                land.fill(&mut map);
                map
            });
            assert_eq!(tuned, plain);
        }
    }
});
