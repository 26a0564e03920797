//! `voxstamp list`, `locate` and `explain`. None of them generates a voxel.

use std::io::{self, BufWriter, Write};

use serde_json::{Value, json};
use voxstamp::{
    GridPos, Instance, World,
    struct_prune::{EntryReport, LayerReport, Rule},
};

use crate::{
    args::{self, BoxArgs, WorldArgs},
    backend::spinner,
    failure::{Failure, Result},
    json,
};

#[derive(clap::Args)]
pub(crate) struct List {
    #[command(flatten)]
    area: BoxArgs,
    /// Prints a JSON array.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

impl List {
    pub(crate) fn run(self) -> Result {
        let (area, world) = (self.area.bounds()?, self.world.load()?);
        let instances = searching(|| world.instances(area))?;
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            write!(out, "[")?;
            for (i, instance) in instances.iter().enumerate() {
                write!(out, "{}{}", if i > 0 { ",\n" } else { "" }, json::instance(instance))?;
            }
            writeln!(out, "]")?;
        } else {
            instances.iter().try_for_each(|instance| writeln!(out, "{}", line(instance)))?;
        }
        Ok(out.flush()?)
    }
}

fn searching<T>(search: impl FnOnce() -> T) -> T {
    let _spinner = spinner("Searching");
    search()
}

fn line(instance: &Instance) -> String {
    let (name, layer, anchor) = (instance.structure(), instance.layer(), instance.anchor());
    format!("{name} at {anchor} (layer {layer}, box {})", instance.bounds())
}

#[derive(clap::Args)]
pub(crate) struct Locate {
    #[command(flatten)]
    world: WorldArgs,
    /// The structure's name.
    name: String,
    /// Where to search from.
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0")]
    #[arg(allow_hyphen_values = true, value_parser = args::position)]
    near: [i32; 3],
    /// The furthest that its anchor may be [default: as far as a few seconds allow, up to 16384].
    #[arg(long, value_name = "R")]
    radius: Option<u32>,
    /// Prints a JSON object, or null.
    #[arg(long)]
    json: bool,
}

impl Locate {
    pub(crate) fn run(self) -> Result {
        let (world, name, near) = (self.world.load()?, &self.name, GridPos::from(self.near));
        let radius = self.radius.map_or_else(|| world.default_radius(name, near), Ok)?;
        let found = searching(|| world.locate(name, near, radius))?;
        if self.json {
            json::print(&found.as_ref().map_or(Value::Null, json::instance))?;
        } else if let Some(instance) = &found {
            writeln!(io::stdout(), "{}", line(instance))?;
        }
        found.map(drop).ok_or_else(|| {
            Failure::NoneFound(format!(
                "No `{name}` lies within {radius} of {near}. Raise --radius, or see what drops it \
                 with `voxstamp explain`."
            ))
        })
    }
}

#[derive(clap::Args)]
pub(crate) struct Explain {
    #[command(flatten)]
    area: BoxArgs,
    /// Prints a JSON array of the layers.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

impl Explain {
    pub(crate) fn run(self) -> Result {
        let (area, world) = (self.area.bounds()?, self.world.load()?);
        let layers = searching(|| world.explain(area))?;
        if self.json {
            return json::print(&layers.iter().map(layer_json).collect());
        }
        let mut out = BufWriter::new(io::stdout().lock());
        for layer in &layers {
            let hint = if layer.candidates() == 0 { "; try a larger box" } else { "" };
            writeln!(out, "layer {}: {} candidates{hint}", layer.name(), layer.candidates())?;
            for entry in layer.entries() {
                writeln!(out, "  {}: {} placed", entry.structure(), entry.placed())?;
                for (rule, count) in entry.dropped() {
                    let all = if entry.blocker() == Some(rule) {
                        "  <- every candidate left"
                    } else {
                        ""
                    };
                    writeln!(
                        out,
                        "  {count:>10} dropped by {}{all}",
                        describe(&world, entry, rule)
                    )?;
                }
            }
        }
        let is_listed =
            |name| layers.iter().flat_map(|l| l.entries()).any(|e| e.structure() == name);
        for (name, _) in world.pruner().structures() {
            if !is_listed(name) {
                writeln!(out, "{name}: no layer has an entry for it")?;
            }
        }
        Ok(out.flush()?)
    }
}

fn describe(world: &World, entry: &EntryReport, rule: Rule) -> String {
    let structure = world.pruner().structures().find(|(name, _)| *name == entry.structure());
    match (rule, structure) {
        (Rule::Check(index), Some((_, structure))) => {
            format!("{rule} ({})", structure.checks()[index])
        }
        (Rule::Tier, _) => format!("{rule} (the origin is for smaller structures)"),
        (Rule::Taken, _) => format!("{rule} (by an entry above)"),
        _ => rule.to_string(),
    }
}

fn layer_json(layer: &LayerReport) -> Value {
    let entry = |entry: &EntryReport| {
        json!({
            "structure": entry.structure(),
            "placed": entry.placed(),
            "dropped": entry.dropped().map(|(rule, count)| (rule.to_string(), count)).collect::<Value>(),
            "blocker": entry.blocker().map(|rule| rule.to_string()),
        })
    };
    let entries: Value = layer.entries().iter().map(entry).collect();
    json!({ "layer": layer.name(), "candidates": layer.candidates(), "entries": entries })
}
