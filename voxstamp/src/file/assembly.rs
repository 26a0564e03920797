//! A structure that is made of pieces: the file's own, a generator's or a data pack's.

use std::{collections::BTreeMap, ops::RangeInclusive};

use map_format::Hash;
use struct_assemble::{
    Assembly,
    generate::{self, Edition, PieceGenerator},
};

use super::{
    amend::{self, Pieces},
    connector::PieceRow,
    context::Context,
    generators,
    node::{Node, Result, Table},
    pack::{self, Packs},
    pools::Pools,
    remap::Remap,
    repaint::repainted,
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
    "drape",
    "cover",
    "loops",
    "locks",
    "amend",
];
/// The further keys of every generator.
const GENERATOR_KEYS: &[&str] = &["generator", "edition", "remap", "material_sets"];

/// A generator's own keys, and how to make it from them.
type Recipe = (&'static [&'static str], fn(&Table, Edition) -> Result<Box<dyn PieceGenerator>>);

const GENERATORS: &[(&str, Recipe)] = &[
    ("dungeon", (&[], |_, edition| Ok(Box::new(generate::Dungeon::new().with_edition(edition))))),
    ("village", (&["houses"], village)),
];

fn village(table: &Table, edition: Edition) -> Result<Box<dyn PieceGenerator>> {
    let most = generate::Village::MAX_HOUSES;
    let in_range = |houses: RangeInclusive<u32>| match *houses.end() {
        high if high > most => Err(format!("{high} is out of range; use 0 to {most}")),
        _ => Ok(houses),
    };
    let houses = table.node("houses").map(|node| node.checked(in_range)).transpose()?;
    let village = generate::Village::new().with_edition(edition);
    Ok(Box::new(houses.into_iter().fold(village, generate::Village::with_houses)))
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
        let (table, assembly, home);
        (table, (world, assembly), home) = match node.any_table()?.node("pack") {
            Some(list) => read_pack(world, (name, node), &list, packs)?,
            None => read(world, (name, node), &mut pools, context)?,
        };
        let assembly = settings(assembly, &table, &mut |node| pools.take(node, pieces))?;
        world = world.with_assembly_from(*name, assembly, home);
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

/// A structure's keys, the world with what they add to it, the assembly before its settings, and its home.
type Made<'a> = (Table<'a>, (WorldBuilder, Assembly), Home);

fn read<'a>(
    world: WorldBuilder,
    (name, node): (&str, &Node<'a>),
    pools: &mut Pools,
    context: Context,
) -> Result<Made<'a>> {
    let table = node.any_table()?;
    match (table.node("start"), recipe(&table)?) {
        (None, Some((own, make))) => {
            node.table(&[KEYS, own, GENERATOR_KEYS].concat())?;
            let editions = [("first", Edition::First), ("second", Edition::Second)];
            let edition = table.choice("edition", "edition", &editions)?;
            let generator = make(&table, edition.unwrap_or(context.version.edition()))?;
            let hash = Hash::new(context.seed).with_name(name);
            let keys = table.nodes(["generator", "edition"].iter().chain(own).copied());
            let assembly = context.shelved((hash.bits(), keys), || {
                generator.assembly(hash).map_err(|error| node.fault(error))
            })?;
            let made = repainted(world, assembly, &table)?;
            Ok((table, made, Home::Elsewhere))
        }
        (start, _) => {
            table.refuse(&["file", "generator"], "a structure without `start`")?;
            node.table(&[KEYS, &["start"]].concat())?;
            let start = start.ok_or_else(|| table.missing("start", "name the first pool"))?;
            Ok((table, (world, pools.assembly(&start)?), Home::WorldFile))
        }
    }
}

/// `list` is the structure's `pack`.
fn read_pack<'a>(
    world: WorldBuilder,
    (name, node): (&str, &Node<'a>),
    list: &Node,
    packs: &mut Packs,
) -> Result<Made<'a>> {
    node.any_table()?.refuse(&["file", "generator", "start"], "a structure without `pack`")?;
    let table = node.table(&[KEYS, pack::KEYS].concat())?;
    let own = Remap::read(&table)?;
    let made = (own.pinned(world), packs.assembly(name, &table, list, &own)?);
    Ok((table, made, Home::Elsewhere))
}

fn settings(mut assembly: Assembly, table: &Table, pieces: Pieces) -> Result<Assembly> {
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
    assembly = ground.into_iter().fold(assembly, Assembly::with_ground);
    let graded = table.choice("drape", "drape", &[("graded", true), ("columns", false)])?;
    assembly = graded.into_iter().fold(assembly, Assembly::with_graded);
    assembly = table.set(assembly, "cover", Assembly::with_cover)?;
    amend::amended(table.set(assembly, "loops", Assembly::with_loops)?, table, pieces)
}
