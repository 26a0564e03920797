//! What `inspect PACK` prints.

use std::{
    collections::BTreeMap,
    io::{self, BufWriter, Write},
};

use serde_json::{Value, json};
use voxstamp::struct_pack::{Realm, Spread, StructureSet, Warning};

use super::{Catalog, Listing, plain};

fn realm(structure: &Listing) -> &'static str {
    match structure.start.realm() {
        Realm::Underground => "underground",
        Realm::Sky => "sky",
        _ => "surface",
    }
}

/// What keeps a structure from being exact, by its kind.
fn lacks(structure: &Listing) -> BTreeMap<&str, Vec<&str>> {
    let warned = structure.warnings.iter().map(|own| (own.kind().name(), own.subject()));
    let features = structure.features.iter().map(|id| ("features", &**id));
    let mut lacks = BTreeMap::<_, Vec<_>>::new();
    for (kind, subject) in
        warned.chain(features).chain(structure.start.guess().map(|why| ("height", why)))
    {
        lacks.entry(kind).or_default().push(subject);
    }
    lacks.values_mut().for_each(Vec::dedup);
    lacks
}

/// The text for people. The names of pieces and materials come only for one structure.
pub(crate) fn describe(catalog: &Catalog) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut line = |label: &str, text: &str| writeln!(out, "{label:<10} {}", plain(text));
    line("format", "data pack")?;
    line("structures", &catalog.structures.len().to_string())?;
    for structure in &catalog.structures {
        let (id, pieces) = (&structure.id, structure.pieces.len());
        let kinds = if pieces == 1 { "kind" } else { "kinds" };
        let lacks = lacks(structure);
        let verdict = if lacks.is_empty() { "exact" } else { "not exact" };
        line(
            "structure",
            &format!("{id}: {}, {pieces} {kinds} of piece; {verdict}", realm(structure)),
        )?;
        lacks.iter().try_for_each(|(kind, subjects)| {
            line("", &format!("{kind}: {}", subjects.join(", ")))
        })?;
        if catalog.is_narrowed {
            structure.biomes.iter().try_for_each(|biome| line("biome", biome))?;
            structure.pieces.iter().try_for_each(|piece| line("piece", piece))?;
            structure.features.iter().try_for_each(|feature| line("feature", feature))?;
            structure.blocks.iter().try_for_each(|block| line("material", block))?;
        }
    }
    for (id, cause) in &catalog.unusable {
        line("unusable", &format!("{id}: {cause}"))?;
    }
    for set in &catalog.sets {
        let spread = match set.spread() {
            Spread::Cells { cell, .. } => format!("one site in each cell of {cell}"),
            Spread::Rings { count, .. } => format!("{count} sites on rings"),
            _ => "sites".to_owned(),
        };
        let members: Vec<_> = set.structures().map(|(id, _)| id).collect();
        let members = if members.is_empty() { "nothing".to_owned() } else { members.join(", ") };
        line("set", &format!("{}: {spread}, for {members}", set.id()))?;
    }
    for warning in &catalog.warnings {
        line(warning.kind().name(), &warning.to_string())?;
    }
    out.flush()
}

/// The same as a JSON object.
pub(crate) fn summary(catalog: &Catalog) -> Value {
    let structure = |structure: &Listing| {
        let mut object = json!({
            "id": structure.id,
            "realm": realm(structure),
            "biomes": structure.biomes,
            "pieces": structure.pieces,
            "features": structure.features,
            "warnings": structure.warnings.len(),
            "exact": lacks(structure).is_empty(),
            "lacks": lacks(structure),
        });
        if catalog.is_narrowed {
            object["blocks"] = json!(structure.blocks);
        }
        object
    };
    let unusable = |(id, cause): &(String, String)| json!({ "id": id, "message": cause });
    let warning = |warning: &Warning| {
        let (kind, subject) = (warning.kind().name(), warning.subject());
        json!({ "kind": kind, "subject": subject, "message": warning.to_string() })
    };
    json!({
        "format": "pack",
        "structures": catalog.structures.iter().map(structure).collect::<Value>(),
        "unusable": catalog.unusable.iter().map(unusable).collect::<Value>(),
        "sets": catalog.sets.iter().map(set).collect::<Value>(),
        "warnings": catalog.warnings.iter().map(warning).collect::<Value>(),
    })
}

fn set(set: &StructureSet) -> Value {
    let members = set.structures().map(|(id, weight)| json!({ "id": id, "weight": weight }));
    let mut object = json!({ "id": set.id(), "structures": members.collect::<Value>() });
    match set.spread() {
        Spread::Cells { cell, .. } => object["cell"] = cell.into(),
        Spread::Rings { count, .. } => object["count"] = count.into(),
        _ => {}
    }
    object
}
