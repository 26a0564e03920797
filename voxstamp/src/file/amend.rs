//! What a world file changes in an assembly once it is made: `amend` and `locks`.

use std::collections::BTreeSet;

use struct_assemble::{Amendment, Assembly, DoorLock, Piece};
use struct_model::MarkerData;
use struct_prune::UnknownName;

use super::{
    node::{Node, Result, Table},
    pools::{known, member_of},
};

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
