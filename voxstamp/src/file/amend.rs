//! What a world file changes in an assembly once it is made: `amend`, `locks`, and a generator's materials.

use std::collections::BTreeSet;

use map_format::{Chance, Material, Materials, Word};
use struct_assemble::{Amendment, Assembly, BlockRule, Blocks, DoorLock, Part, Piece, Processor};
use struct_model::{MarkerData, Voxel};
use struct_prune::UnknownName;

use super::{
    node::{Node, Result, Table},
    pools::{known, member_of},
};
use crate::{WorldBuilder, world::materials::unnamed};

/// Gives the piece that a value names among the file's structures.
pub(super) type Pieces<'a> = &'a mut dyn FnMut(&Node) -> Result<Piece>;

/// Applies a structure's `amend`, and then its `locks`, which may guard an added piece.
pub(super) fn amended(
    mut assembly: Assembly,
    table: &Table,
    mut pieces: Pieces,
) -> Result<Assembly> {
    for node in table.list("amend")? {
        assembly = match node.any_table()?.node("pool") {
            Some(pool) => {
                let own =
                    node.table(&["pool", "structure", "empty", "weight", "count", "min_depth"])?;
                let pool = known(&pool, "pool", assembly.pools().map(|(name, _)| name))?;
                assembly.with_member_in(&pool, member_of(&own, &mut pieces)?)
            }
            None => {
                let (piece, change) = amendment(&node, &assembly)?;
                assembly.with_amendment(&piece, &change)
            }
        }
        .map_err(|error| node.fault(error.flaw().clone()))?;
    }
    let Some(locks) = table.node("locks") else { return Ok(assembly) };
    let lock = |node: &Node| {
        let own = node.table(&["name", "guards", "door"])?;
        let guards =
            own.node("guards").ok_or_else(|| own.missing("guards", "name the piece behind it"))?;
        let name: String = own.required("name", "name it, such as \"brass\"")?;
        let lock = DoorLock::new(name, piece_name(&guards, &assembly)?);
        let door = own.node("door").as_ref().map(&mut pieces).transpose()?;
        Ok(door.into_iter().fold(lock, DoorLock::with_door))
    };
    let locks = locks.items()?.iter().map(lock).collect::<Result<Vec<_>>>()?;
    Ok(assembly.with_locks(locks))
}

fn piece_name(node: &Node, assembly: &Assembly) -> Result<String> {
    let names: BTreeSet<_> = assembly.pieces().map(Piece::name).collect();
    known(node, "piece", names.iter().copied())
}

fn amendment(node: &Node, assembly: &Assembly) -> Result<(String, Amendment)> {
    let table = node.table(&["pool", "piece", "count", "weight", "biomes", "markers"])?;
    let missing = || table.missing("piece", "name the piece to change, or a `pool` to add to");
    let name = piece_name(&table.node("piece").ok_or_else(missing)?, assembly)?;
    let mut change = table.set(Amendment::new(), "count", Amendment::with_count)?;
    change = table.set(change, "weight", Amendment::with_weight)?;
    change = table.set(change, "biomes", |change, names: Vec<String>| change.with_biomes(names))?;
    let pieces = assembly.pieces().filter(|piece| piece.name() == name);
    let markers: BTreeSet<_> = pieces.flat_map(Piece::marker_names).collect();
    for (marker, data) in table.named("markers")? {
        if !markers.contains(marker) {
            return Err(data.fault(UnknownName::new("marker", marker, markers)));
        }
        change = change.with_marker_data(marker, data.read::<MarkerData>()?);
    }
    Ok((name, change))
}

/// Applies the `remap` and the `material_sets` of a generator of pieces.
pub(super) fn repainted(
    mut world: WorldBuilder,
    mut assembly: Assembly,
    table: &Table,
) -> Result<(WorldBuilder, Assembly)> {
    let (mut materials, mut rules) = (Materials::new(), Vec::new());
    let colors = assembly.material_colors();
    let mut names: BTreeSet<_> = colors.keys().cloned().collect();
    for node in table.list("remap")? {
        let own = node.table(&["name", "to", "id", "skip"])?;
        let name =
            own.node("name").ok_or_else(|| own.missing("name", "name one of its materials"))?;
        let name = known(&name, "material", colors.keys().map(String::as_str))?;
        let id = own.node("id").map(|id| id.checked(Material::new)).transpose()?;
        let to = match (own.get::<String>("to")?, id, own.get("skip")?.unwrap_or(false)) {
            (Some(to), None, false) => to,
            (None, Some(id), false) => {
                world = world.with_material_id(unnamed(id), id);
                unnamed(id)
            }
            (None, None, true) => {
                rules.push(BlockRule::skip(Blocks::named([name])));
                continue;
            }
            _ => return Err(node.fault("a rule does one thing; give `to`, `id` or `skip = true`")),
        };
        let id = materials.intern(&to, colors[&name]).map_err(|error| node.fault(error))?;
        let word = Word::dry(255, id);
        let voxel = if name == "water" { Voxel::liquid(id) } else { Voxel::forced(word) };
        names.remove(&name);
        names.insert(to);
        rules.push(BlockRule::replace(Blocks::named([name]), voxel));
    }
    if !rules.is_empty() {
        let processor = Processor::new(materials, rules);
        assembly = assembly.with_each_part(|part| part.with_processor(processor.clone()));
    }
    for (material, choices) in table.named("material_sets")? {
        if !names.contains(material) {
            return Err(choices.fault(UnknownName::new(
                "material",
                material,
                names.iter().map(String::as_str),
            )));
        }
        let choices: Vec<String> = choices.read()?;
        assembly = assembly.with_each_part(|part| match writes(&part, material) {
            true => {
                let structure = part.structure().clone();
                part.with_structure(structure.with_material_set(material, choices.clone()))
            }
            false => part,
        });
    }
    Ok((world, assembly))
}

/// Whether a material is among those that a generator's part leaves, once its processors have run.
fn writes(part: &Part, material: &str) -> bool {
    let rows = part.structure().variants().iter().flat_map(|stamp| {
        stamp.voxels().filter_map(|(_, voxel)| stamp.materials().get(voxel.word().material()))
    });
    let mut names: BTreeSet<_> = rows.map(|row| row.name()).collect();
    for processor in part.processors() {
        let mut made = BTreeSet::new();
        for rule in processor.rules() {
            let inputs = rule.input().names().unwrap_or_default().iter().map(String::as_str);
            if inputs.clone().any(|name| names.contains(name)) {
                let output =
                    rule.output().and_then(|own| processor.materials().get(own.word().material()));
                made.extend(output.map(|row| row.name()));
            }
            inputs
                .filter(|_| rule.chance() == Chance::ALWAYS)
                .for_each(|name| _ = names.remove(name));
        }
        names.append(&mut made);
    }
    names.contains(material)
}
