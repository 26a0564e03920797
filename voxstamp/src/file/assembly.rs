//! A structure that is made of pieces: the file's own, a generator's or a data pack's.

use std::{collections::BTreeMap, ops::RangeInclusive};

use map_format::Hash;
use struct_assemble::{
    Assembly,
    generate::{self, PieceGenerator},
};

use super::{
    connector::PieceRow,
    context::Context,
    generators,
    node::{Node, Result, Table},
    pack::{self, Packs},
    pools::Pools,
    remap::Remap,
    stance::{TURNS, ground},
};
use crate::{WorldBuilder, error::top, world::assembled::Home};

/// The keys that say where a structure's pieces come from, besides `generator`.
pub(super) const SOURCES: &[&str] = &["start", "pack"];
/// The settings that every such structure may have, wherever its pieces come from.
const KEYS: &[&str] = &[
    "depth",
    "radius",
    "vertical_radius",
    "pieces",
    "start_connector",
    "rotate",
    "mirror",
    "ground",
];

/// A generator's own keys, and how to make it from them.
type Recipe = (&'static [&'static str], fn(&Table) -> Result<Box<dyn PieceGenerator>>);

const GENERATORS: &[(&str, Recipe)] = &[
    ("dungeon", (&[], |_| Ok(Box::new(generate::Dungeon::new())))),
    ("village", (&["houses"], village)),
];

fn village(table: &Table) -> Result<Box<dyn PieceGenerator>> {
    let most = generate::Village::MAX_HOUSES;
    let in_range = |houses: RangeInclusive<u32>| match *houses.end() {
        high if high > most => Err(format!("{high} is out of range; use 0 to {most}")),
        _ => Ok(houses),
    };
    let houses = table.node("houses").map(|node| node.checked(in_range)).transpose()?;
    Ok(Box::new(houses.into_iter().fold(generate::Village::new(), generate::Village::with_houses)))
}

fn recipe(table: &Table) -> Result<Option<Recipe>> {
    let Some(node) = table.node("generator") else { return Ok(None) };
    let of_stamps = generators::GENERATORS.iter().map(|&(name, _)| (name, None));
    let of_pieces = GENERATORS.iter().map(|&(name, recipe)| (name, Some(recipe)));
    node.choice("generator", &of_stamps.chain(of_pieces).collect::<Vec<_>>())
}

/// Whether an item of `[structures]` is made of pieces.
pub(super) fn is_assembled(node: &Node) -> Result<bool> {
    let table = node.any_table()?;
    Ok(SOURCES.iter().any(|key| table.node(key).is_some()) || recipe(&table)?.is_some())
}

/// Reads `[pools]`, and the `assembled` items of `[structures]`. The others are the `pieces`.
pub(super) fn read_all(
    mut world: WorldBuilder,
    file: &Table,
    assembled: &[(&str, Node)],
    pieces: &BTreeMap<&str, PieceRow>,
    packs: &mut Packs,
    context: Context,
) -> Result<WorldBuilder> {
    let names: Vec<_> = assembled.iter().map(|(name, _)| *name).collect();
    let mut pools = Pools::read(file, pieces, &names)?;
    for (name, node) in assembled {
        world = match node.any_table()?.node("pack") {
            Some(list) => read_pack(world, (name, node), &list, packs)?,
            None => read(world, (name, node), &mut pools, context)?,
        };
        context.progress.step();
    }
    let why = "nothing draws from this pool; name it in a `start`, a connector or a `fallback`";
    world.warnings.extend(pools.unused().map(|name| (top("pools").field(name), why.to_owned())));
    let why = "this matters only to a piece; list the structure in a pool, or remove this";
    for (name, row) in pieces.iter().filter(|(name, _)| !pools.lists(name)) {
        let key = row.first_key.map(|key| top("structures").field(name).field(key));
        world.warnings.extend(key.map(|key| (key, why.to_owned())));
    }
    Ok(world)
}

fn read(
    world: WorldBuilder,
    (name, node): (&str, &Node),
    pools: &mut Pools,
    context: Context,
) -> Result<WorldBuilder> {
    let table = node.any_table()?;
    let (assembly, home) = match (table.node("start"), recipe(&table)?) {
        (None, Some((own, make))) => {
            node.table(&[KEYS, own, &["generator"]].concat())?;
            let assembly = make(&table)?.assembly(Hash::new(context.seed).with_name(name));
            (assembly.map_err(|error| node.fault(error))?, Home::Elsewhere)
        }
        (start, _) => {
            table.refuse(&["file", "generator"], "a structure without `start`")?;
            node.table(&[KEYS, &["start"]].concat())?;
            let start = start.ok_or_else(|| table.missing("start", "name the first pool"))?;
            (pools.assembly(&start)?, Home::WorldFile)
        }
    };
    Ok(world.with_assembly_from(name, settings(assembly, &table)?, home))
}

/// `list` is the structure's `pack`.
fn read_pack(
    world: WorldBuilder,
    (name, node): (&str, &Node),
    list: &Node,
    packs: &mut Packs,
) -> Result<WorldBuilder> {
    node.any_table()?.refuse(&["file", "generator", "start"], "a structure without `pack`")?;
    let table = node.table(&[KEYS, pack::KEYS].concat())?;
    let own = Remap::read(&table)?;
    let assembly = settings(packs.assembly(name, &table, list, &own)?, &table)?;
    Ok(own.pinned(world).with_assembly(name, assembly))
}

fn settings(mut assembly: Assembly, table: &Table) -> Result<Assembly> {
    assembly = table.set(assembly, "depth", Assembly::with_depth)?;
    assembly = table.set(assembly, "radius", Assembly::with_radius)?;
    assembly = table.set(assembly, "vertical_radius", Assembly::with_vertical_radius)?;
    assembly = table.set(assembly, "pieces", Assembly::with_pieces)?;
    assembly = table.set(assembly, "mirror", Assembly::with_mirror)?;
    assembly = table
        .set(assembly, "start_connector", |own, kind: String| own.with_start_connector(kind))?;
    let rotate = table.choice("rotate", "way to rotate", &TURNS)?;
    assembly = rotate.into_iter().fold(assembly, Assembly::with_rotate);
    let ground = table.node("ground").as_ref().map(ground).transpose()?;
    Ok(ground.into_iter().fold(assembly, Assembly::with_ground))
}
