//! The language, its noise and its mistakes. voxstamp's suite has whole worlds, random formulas and the GPU.

mod ground;
mod language;
mod mistakes;
mod noise;

use map_format::Region;
use terrain_formula::Formula;

/// The values of `height` in a square of columns, row by row along Z.
fn heights(formula: &str, [x, z]: [i32; 2], side: u32) -> Vec<f64> {
    let land = Formula::builder(formula).with_sea_level(-32_000).build().unwrap();
    land.sample("height", Region::full([x, 0, z], [side, 1, side]).unwrap()).unwrap()
}
