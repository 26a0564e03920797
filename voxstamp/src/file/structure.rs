//! `[structures]`: the rules of each. Its stamps come from `stamps.rs`.

use std::collections::BTreeMap;

use rayon::prelude::*;
use struct_model::{Check, Rotate, Structure};

use super::{
    assembly,
    connector::{PIECE_KEYS, PieceRow},
    context::Context,
    node::{Node, Result, Table},
    pack::Packs,
    remap::Remap,
    stamps::{self, Supply},
    stance::{TURNS, ground},
};
use crate::WorldBuilder;

const KEYS: &[&str] = &[
    "rotate",
    "mirror",
    "checks",
    "foundation",
    "clearance",
    "material_sets",
    "replace",
    "ground",
];

pub(super) fn read_all(
    mut world: WorldBuilder,
    top: &Table,
    context: Context,
) -> Result<WorldBuilder> {
    let shared = Remap::read(top)?;
    let mut supply = Supply::new(context);
    let (mut structures, mut assembled) = (Vec::new(), Vec::new());
    for (name, node) in top.named("structures")? {
        if assembly::is_assembled(&node)? {
            context.progress.expect(1);
            assembled.push((name, node));
            continue;
        }
        let table = node.table(&[KEYS, stamps::KEYS, PIECE_KEYS].concat())?;
        let (rules, remap) = (rules(&table)?, Remap::read(&table)?);
        supply.open(name, &table, [&remap, &shared])?;
        world = remap.pinned(world);
        structures.push((name, table, rules, remap));
    }

    let made = (structures.into_par_iter())
        .map(|(name, table, rules, own)| {
            let structure = rules.with_variants(supply.stamps(name, &table, [&own, &shared])?);
            let joints = own.joints().chain(shared.joints());
            Ok((name, PieceRow::read(name, &table, &structure, joints)?, structure))
        })
        .collect::<Vec<Result<_>>>();
    let (mut world, mut pieces) = (shared.pinned(world), BTreeMap::new());
    for made in made {
        let (name, piece, structure) = made?;
        // A layer may place it alone, and connectors are no markers for a game.
        let is_connector = |name: &str| piece.piece.is_connector_marker(name);
        let stamps = structure.variants().iter().map(|stamp| stamp.without_markers(is_connector));
        world = world.with_structure(name, structure.clone().with_variants(stamps));
        pieces.insert(name, piece);
    }
    let mut packs = Packs::new(context, &shared, &pieces);
    world = assembly::read_all(world, top, &assembled, &pieces, &mut packs, context)?;
    shared.check(&supply.models(), &packs.trials)?;
    packs.warn(&mut world);
    Ok(world)
}

/// The structure, with no variants yet.
fn rules(table: &Table) -> Result<Structure> {
    let rotate = table.choice("rotate", "way to rotate", &TURNS)?.unwrap_or(Rotate::None);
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
    if let Some(node) = table.node("replace") {
        let materials: Vec<String> = node.read()?;
        if materials.is_empty() {
            return Err(node.fault("this replaces nothing; name a terrain material, or remove it"));
        }
        structure = structure.with_replace(materials);
    }
    let ground = table.node("ground").map(|node| ground(&node)).transpose()?;
    Ok(ground.into_iter().fold(structure, Structure::with_ground))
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
