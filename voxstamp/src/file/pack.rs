//! `pack` and `id`: a structure of a Minecraft data pack.

use std::{
    collections::{BTreeMap, BTreeSet, btree_map},
    path::PathBuf,
};

use struct_assemble::Assembly;
use struct_pack::{Pack, PackError, Reading, Warning};
use struct_prune::{Key, UnknownName};

use super::{
    connector::PieceRow,
    context::Context,
    node::{Node, Result, Table},
    remap::{Remap, Trial},
};
use crate::{WorldBuilder, error::top};

/// The keys of such a structure, besides the settings of any assembly.
pub(super) const KEYS: &[&str] = &["pack", "id", "remap", "reading", "features"];

/// Reads structures of packs, and opens each list of packs once.
pub(super) struct Packs<'a> {
    context: Context<'a>,
    /// The file's own rules.
    shared: &'a Remap<'a>,
    /// The file's structures of stamps, which may stand for features.
    stamps: &'a BTreeMap<&'a str, PieceRow<'a>>,
    open: BTreeMap<(Vec<PathBuf>, Reading), Pack>,
    /// Each warning once, under the first structure that met it.
    warnings: BTreeMap<Warning, Key>,
    /// What the file's own rules did to each structure.
    pub(super) trials: Vec<Trial>,
}

impl<'a> Packs<'a> {
    pub(super) fn new(
        context: Context<'a>,
        shared: &'a Remap<'a>,
        stamps: &'a BTreeMap<&'a str, PieceRow<'a>>,
    ) -> Self {
        Self {
            context,
            shared,
            stamps,
            open: BTreeMap::new(),
            warnings: BTreeMap::new(),
            trials: Vec::new(),
        }
    }

    /// The structure that `table` asks for. `list` is its `pack`, and `own` its `remap`.
    pub(super) fn assembly(
        &mut self,
        name: &str,
        table: &Table,
        list: &Node,
        own: &Remap,
    ) -> Result<Assembly> {
        own.refuse_connectors("a pack's jigsaw blocks are its connectors; remove this rule")?;
        let path = |node: &Node| self.context.path(node);
        let paths = list.one_or_more().iter().map(path).collect::<Result<Vec<_>>>()?;
        let readings = [("basic", Reading::Basic), ("full", Reading::Full)];
        let reading = table.choice("reading", "reading", &readings)?;
        let reading = reading.unwrap_or(self.context.version.pack_reading());
        let features = table.named("features")?;
        let stand_in = |node: &Node| {
            node.checked(|name: String| match self.stamps.get(&*name) {
                Some(row) => Ok(row.piece.parts()[0].structure().clone()),
                None => {
                    Err(UnknownName::new("structure of stamps", &name, self.stamps.keys().copied()))
                }
            })
        };
        let given = features.iter().map(|(id, node)| Ok((*id, stand_in(node)?)));
        let given = given.collect::<Result<Vec<_>>>()?;
        let pack = match self.open.entry((paths, reading)) {
            btree_map::Entry::Occupied(slot) => slot.into_mut(),
            btree_map::Entry::Vacant(slot) => {
                let pack = Pack::open_from(self.context.files.clone(), &slot.key().0);
                let pack = pack.and_then(|pack| pack.with_reading(reading));
                slot.insert(pack.map_err(|error| list.fault(error))?)
            }
        };
        let id = table.get("id")?.map_or_else(|| only_id(pack, table, list), Ok)?;
        let (own_positions, own_rules): (Vec<_>, Vec<_>) = own.material_rules().unzip();
        let (shared_positions, shared_rules): (Vec<_>, Vec<_>) =
            self.shared.material_rules().unzip();
        let structure =
            pack.structure_with_features(&id, &[own_rules, shared_rules].concat(), given);
        let structure = structure.map_err(|error| match (&error, table.node("id")) {
            (PackError::NoSuchStructure { .. } | PackError::Unusable { .. }, Some(id)) => {
                id.fault(error)
            }
            _ => list.fault(error),
        })?;
        for (id, node) in &features {
            let known = structure.features().iter().map(String::as_str);
            if !known.clone().any(|own| own == *id || own.strip_prefix("minecraft:") == Some(id)) {
                return Err(node.fault(UnknownName::new("feature", id, known)));
            }
        }

        // `first` is where a list's rules begin among all that the pack was given.
        let trial = |positions: &[usize], first: usize| {
            let matched =
                (first..).zip(positions).filter(|(i, _)| !structure.unmatched_rules().contains(i));
            Trial {
                matched: matched.map(|(_, &position)| position).collect::<BTreeSet<_>>(),
                states: structure.blocks().to_vec(),
            }
        };
        own.check(&[], &[trial(&own_positions, 0)])?;
        self.trials.push(trial(&shared_positions, own_positions.len()));
        for warning in pack.warnings().iter().chain(structure.warnings()) {
            let key = || top("structures").field(name).field("pack");
            self.warnings.entry(warning.clone()).or_insert_with(key);
        }
        Ok(structure.into_assembly())
    }

    /// Hands the packs' warnings to the world.
    pub(super) fn warn(&self, world: &mut WorldBuilder) {
        let located = self.warnings.iter().map(|(warning, key)| (key.clone(), warning.to_string()));
        world.warnings.extend(located);
    }
}

fn only_id(pack: &Pack, table: &Table, list: &Node) -> Result<String> {
    match pack.structure_ids().collect::<Vec<_>>()[..] {
        [id] => Ok(id.to_owned()),
        [] => Err(list.fault(
            "this has no structure under worldgen/structure/; \
             list the pack that defines one too, or give a pool as the `id`",
        )),
        ref ids @ [first, ..] => Err(table.missing(
            "id",
            &format!(
                "name one of the pack's {} structures, such as {first:?}; \
                 `voxstamp inspect PACK` lists them",
                ids.len()
            ),
        )),
    }
}
