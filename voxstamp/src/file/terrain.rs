//! The `[terrain]` table.

mod formula;

use terrain_field::{Flat, FlatBuilder, Noise, NoiseBuilder};

use super::{
    node::{Node, Result},
    stamps::Context,
};
use crate::WorldBuilder;

pub(super) fn read(world: WorldBuilder, node: &Node, context: &Context) -> Result<WorldBuilder> {
    let flat = ("flat", &["height", "soil", "sea_level"][..]);
    let noise = ("noise", &["sea_level", "hills", "mountains", "caves"][..]);
    let [formula, heightmap] = formula::keys();
    let kinds = [flat, noise, ("formula", &formula), ("heightmap", &heightmap)];
    let (kind, table) = node.table_of_kind("terrain kind", &[], &kinds)?;
    if ["formula", "heightmap"].contains(&kind) {
        return Ok(world.with_formula_terrain(formula::read(kind, &table, context)?));
    } else if kind == "flat" {
        let flat = table.set(Flat::builder(), "height", FlatBuilder::with_height)?;
        let flat = table.set(flat, "soil", FlatBuilder::with_soil)?;
        return Ok(world.with_flat_terrain(table.set(
            flat,
            "sea_level",
            FlatBuilder::with_sea_level,
        )?));
    }
    let noise = table.set(Noise::builder(), "sea_level", NoiseBuilder::with_sea_level)?;
    let noise = table.set(noise, "hills", NoiseBuilder::with_hills)?;
    let noise = table.set(noise, "mountains", NoiseBuilder::with_mountains)?;
    Ok(world.with_noise_terrain(table.set(noise, "caves", NoiseBuilder::with_caves)?))
}
