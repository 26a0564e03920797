//! Prints how many pieces a pack's structure has on flat ground, on average.
//!
//! `cargo run -p struct-pack --example mean_pieces -- PACK ID [EXPECTED]`
//!
//! With `EXPECTED`, it fails unless the mean lies within 10% of that.

use std::error::Error;

use map_format::{Hash, Iso};
use struct_assemble::Assembler;
use struct_pack::Pack;
use terrain_field::{Flat, Terrain};

const LAYOUTS: u64 = 1000;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [path, id, expected @ ..] = &arguments[..] else {
        return Err("give a pack, the id of a structure, and perhaps the expected mean".into());
    };
    let structure = Pack::open(path)?.structure(id)?;
    structure.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let terrain = Flat::builder().build()?;
    let assembler = Assembler::new(structure.assembly(), &terrain.materials(), Iso::DEFAULT)?;

    let turns = assembler.orientations().cycle();
    let counts: Vec<_> = ((0..LAYOUTS).zip(turns))
        .filter_map(|(seed, turn)| {
            assembler.assemble(&terrain, Hash::new(seed), [0, 1, 0].into(), turn).ok()
        })
        .map(|layout| layout.pieces().len() as f64)
        .collect();
    let layouts = counts.len() as f64;
    let mean = counts.iter().sum::<f64>() / layouts;
    let error = counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>().sqrt() / layouts;
    println!("{id}: {mean:.1} ± {error:.1} pieces, in {layouts} layouts of {LAYOUTS} tried");
    for expected in expected {
        if !(0.9..=1.1).contains(&(mean / expected.parse::<f64>()?)) {
            return Err(format!("the mean is not within 10% of {expected}").into());
        }
    }
    Ok(())
}
