//! `[structures]`: the rules of each. Its stamps come from `stamps.rs`.

use rayon::prelude::*;
use struct_model::{Check, Rotate, Structure};

use super::{
    node::{Node, Result, Table},
    remap::Remap,
    stamps::{self, Context, Supply},
};
use crate::WorldBuilder;

const KEYS: &[&str] = &["rotate", "mirror", "checks", "foundation", "clearance", "material_sets"];

pub(super) fn read_all(
    mut world: WorldBuilder,
    top: &Table,
    context: Context,
) -> Result<WorldBuilder> {
    let shared = Remap::read(top)?;
    let mut supply = Supply::new(context);
    let mut structures = Vec::new();
    for (name, node) in top.named("structures")? {
        let table = node.table(&[KEYS, stamps::KEYS].concat())?;
        let (rules, remap) = (rules(&table)?, Remap::read(&table)?);
        supply.open(&table, &remap)?;
        world = remap.pinned(world);
        structures.push((name, table, rules, remap));
    }
    shared.check(&supply.models())?;
    let made: Vec<_> = (structures.into_par_iter())
        .map(|(name, table, rules, own)| {
            Ok((name, rules.with_variants(supply.stamps(name, &table, [&own, &shared])?)))
        })
        .collect();
    made.into_iter().try_fold(shared.pinned(world), |world, made: Result<_>| {
        made.map(|(name, structure)| world.with_structure(name, structure))
    })
}

/// The structure, with no variants yet.
fn rules(table: &Table) -> Result<Structure> {
    let turns = [
        ("none", Rotate::None),
        ("yaw", Rotate::Yaw),
        ("tilt", Rotate::Tilt),
        ("yaw-tilt", Rotate::YawTilt),
        ("all", Rotate::All),
    ];
    let rotate = table.choice("rotate", "way to rotate", &turns)?.unwrap_or(Rotate::None);
    let mut structure = Structure::from_variants([]).with_rotate(rotate);
    structure = table.set(structure, "mirror", Structure::with_mirror)?;
    structure = table.set(structure, "clearance", Structure::with_clearance)?;
    for node in table.list("checks")? {
        structure = structure.with_check(check(&node)?);
    }
    if let Some(node) = table.node("foundation") {
        let foundation = node.table(&["material", "depth"])?;
        let material: String = foundation.required("material", "name the foundation's material")?;
        let depth = foundation.required("depth", "give the most voxels that it may go down")?;
        structure = structure.with_foundation(material, depth);
    }
    for (material, choices) in table.named("material_sets")? {
        structure = structure.with_material_set(material, choices.read::<Vec<String>>()?);
    }
    Ok(structure)
}

fn check(node: &Node) -> Result<Check> {
    let table = node.table(&["at", "is", "solid", "liquid", "material"])?;
    let at: [i32; 3] = table.required("at", "give the offset from the anchor, as [x, y, z]")?;
    type Make = fn([i32; 3]) -> Check;
    let states: [(_, Make); 3] =
        [("solid", Check::solid), ("air", Check::air), ("liquid", Check::liquid)];
    let mut check = table.choice("is", "state", &states)?.unwrap_or(Check::new)(at);
    check = table.set(check, "solid", Check::with_solid)?;
    check = table.set(check, "liquid", Check::with_liquid)?;
    check = table.set(check, "material", |check, name: String| check.with_material(name))?;
    if check == Check::new(at) {
        return Err(
            node.fault("every voxel passes this check; add `is`, `solid`, `liquid` or `material`")
        );
    }
    Ok(check)
}
