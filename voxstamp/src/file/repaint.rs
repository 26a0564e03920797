//! Gives the pieces of a built-in generator other materials.

use std::collections::BTreeSet;

use map_format::{Chance, Material, Materials, Word};
use struct_assemble::{Assembly, BlockRule, Blocks, Part, Processor};
use struct_model::Voxel;
use struct_prune::UnknownName;

use super::{
    node::{Result, Table},
    pools::known,
};
use crate::{WorldBuilder, world::materials::unnamed};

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
