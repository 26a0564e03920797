//! What `inspect` tells of a built-in generator of pieces: the names that `amend` and `remap` take.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, BufWriter, Write},
    path::Path,
};

use serde_json::{Value, json};
use voxstamp::{
    Assembly, Hash, Member, Piece, Version,
    struct_assemble::generate::{Dungeon, PieceGenerator, Village},
};

use crate::{
    failure::{Failure, Result},
    json,
};

/// The assembly of the generator that a path names, as a world file of some version has it.
pub(crate) fn named(path: &Path, version: Version) -> Result<Option<Assembly>> {
    let generator: Box<dyn PieceGenerator> = match path.to_str() {
        Some("village") => Box::new(Village::new().with_edition(version.edition())),
        Some("dungeon") => Box::new(Dungeon::new().with_edition(version.edition())),
        _ => return Ok(None),
    };
    generator.assembly(Hash::new(0)).map(Some).map_err(|error| Failure::Other(error.to_string()))
}

/// The markers of each piece.
fn markers(assembly: &Assembly) -> BTreeMap<&str, BTreeSet<&str>> {
    assembly.pieces().map(|piece| (piece.name(), piece.marker_names().collect())).collect()
}

pub(crate) fn print_json(assembly: &Assembly) -> Result {
    let member = |member: &Member| {
        let count = member.count().map(|count| [*count.start(), *count.end()]);
        json!({ "piece": member.piece().map(Piece::name), "weight": member.weight(), "count": count })
    };
    let pools = assembly.pools().map(|(name, pool)| {
        let caps: Value = pool.caps().iter().map(Piece::name).collect();
        json!({ "name": name, "pieces": pool.members().iter().map(member).collect::<Value>(), "caps": caps })
    });
    let pieces =
        markers(assembly).into_iter().map(|(name, own)| json!({ "name": name, "markers": own }));
    let locks =
        assembly.locks().iter().map(|own| json!({ "name": own.name(), "guards": own.guards() }));
    json::print(&json!({
        "pools": pools.collect::<Value>(),
        "pieces": pieces.collect::<Value>(),
        "locks": locks.collect::<Value>(),
        "materials": assembly.material_colors().into_keys().collect::<Value>(),
    }))
}

pub(crate) fn describe(assembly: &Assembly) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for (name, pool) in assembly.pools() {
        writeln!(out, "pool       {name}")?;
        for member in pool.members() {
            let count =
                member.count().map(|own| format!(", count {} to {}", own.start(), own.end()));
            let (name, weight) = (member.piece().map_or("(empty)", Piece::name), member.weight());
            writeln!(out, "             {name}: weight {weight}{}", count.unwrap_or_default())?;
        }
        pool.caps().iter().try_for_each(|cap| writeln!(out, "             {}: cap", cap.name()))?;
    }
    for (piece, names) in markers(assembly).into_iter().filter(|(_, names)| !names.is_empty()) {
        writeln!(out, "markers    {piece}: {}", Vec::from_iter(names).join(", "))?;
    }
    for lock in assembly.locks() {
        writeln!(out, "lock       {} guards {}", lock.name(), lock.guards())?;
    }
    writeln!(
        out,
        "materials  {}",
        Vec::from_iter(assembly.material_colors().into_keys()).join(", ")
    )?;
    out.flush()
}
