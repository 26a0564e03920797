//! `voxstamp check`.

use std::io::{self, BufWriter, Write};

use rayon::prelude::*;
use serde_json::{Value, json};
use voxstamp::{
    Instance,
    check::{self, Fault, FaultKind},
};

use crate::{
    args::{BoxArgs, WorldArgs},
    backend::spinner,
    failure::{Failure, Result, note},
    json,
};

#[derive(clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    area: BoxArgs,
    /// Prints a JSON array of the faults.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

impl Check {
    pub(crate) fn run(self) -> Result {
        let (area, world) = (self.area.bounds()?, self.world.load()?);
        let spinner = spinner("Walking");
        let mut instances = world.instances(area)?;
        instances.retain(|instance| !instance.pieces().is_empty() || instance.road().is_some());
        let found: Vec<_> =
            instances.par_iter().map(check::faults).collect::<std::result::Result<_, _>>()?;
        drop(spinner);

        let faults =
            instances.iter().zip(&found).flat_map(|(own, all)| all.iter().map(move |f| (own, f)));
        if self.json {
            json::print(&faults.map(|(instance, fault)| described(instance, fault)).collect())?;
        } else {
            let mut out = BufWriter::new(io::stdout().lock());
            for (instance, fault) in faults {
                let (name, piece) =
                    (instance.structure(), piece_of(instance, fault).unwrap_or("the path"));
                let (anchor, at) = (instance.anchor(), fault.at());
                writeln!(out, "{name} at {anchor}: {piece} at {at}: {}", fault.kind())?;
            }
            out.flush()?;
        }
        let (faulty, all) = (found.iter().filter(|faults| !faults.is_empty()).count(), found.len());
        let roads = instances.iter().filter(|instance| instance.road().is_some()).count();
        let summary = summary(all - roads, roads, faulty);
        if faulty > 0 {
            return Err(Failure::Differs(summary));
        }
        note(summary);
        Ok(())
    }
}

fn summary(layouts: usize, roads: usize, faulty: usize) -> String {
    let counted = |count: usize, one: &str, many: &str| {
        format!("{count} {}", if count == 1 { one } else { many })
    };
    let (layouts, faulty) =
        (counted(layouts, "instance", "instances"), counted(faulty, "has", "have"));
    let and =
        if roads > 0 { format!(" and {}", counted(roads, "road", "roads")) } else { String::new() };
    format!("Walked {layouts} of pieces{and}, of which {faulty} faults.")
}

fn described(instance: &Instance, fault: &Fault) -> Value {
    let mut object = json!({
        "kind": fault.kind().name(),
        "message": fault.kind().to_string(),
        "at": fault.at().to_array(),
        "structure": instance.structure(),
        "id": format!("{:016x}", instance.id()),
        "piece": piece_of(instance, fault),
    });
    match fault.kind() {
        FaultKind::Marker(name) => object["marker"] = json!(name),
        FaultKind::Step(height) => object["height"] = json!(height),
        _ => {}
    }
    object
}

fn piece_of<'a>(instance: &'a Instance, fault: &Fault) -> Option<&'a str> {
    instance.pieces().get(fault.piece()?).map(|piece| piece.name())
}
