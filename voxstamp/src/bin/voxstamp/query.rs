//! `voxstamp list`, `locate` and `explain`. None of them generates a voxel.

use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
};

use serde_json::{Value, json};
use voxstamp::{
    Error, GridPos, Instance, Road, World,
    struct_prune::{EntryReport, Key, LayerReport, PieceReport, Rule},
};

use crate::{
    args::{self, BoxArgs, WorldArgs},
    backend::{search_bar, spinner},
    failure::{Failure, Result},
    json, output, plan,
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
    let pieces = match instance.pieces().len() {
        0 => instance.road().map_or(String::new(), course),
        1 => ", 1 piece".to_owned(),
        count => format!(", {count} pieces"),
    };
    format!("{name} at {anchor} (layer {layer}, box {}{pieces})", instance.bounds())
}

fn course(road: &Road) -> String {
    let (path, spans) = (road.path(), road.spans().iter());
    let spans: String = spans
        .map(|span| format!(", a {} at {}", span.kind().name(), path[*span.steps().start()]))
        .collect();
    format!(", {} steps from {} to {}{spans}", path.len(), path[0], path[path.len() - 1])
}

#[derive(clap::Args)]
pub(crate) struct Locate {
    #[command(flatten)]
    world: WorldArgs,
    /// The structure's name.
    name: String,
    /// Finds the structure's nearest piece of this name.
    #[arg(long, value_name = "NAME")]
    piece: Option<String>,
    /// Where to search from.
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0")]
    #[arg(allow_hyphen_values = true, value_parser = args::position)]
    near: [i32; 3],
    /// The furthest that its anchor may be [default: 16384, or further for a rare structure, if a few seconds allow].
    #[arg(long, value_name = "R")]
    radius: Option<u32>,
    /// Draws its plan into a .svg file: its pieces, loops, locks and keys.
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Prints a JSON object, or null.
    #[arg(long)]
    json: bool,
}

impl Locate {
    pub(crate) fn run(self) -> Result {
        self.plan.iter().try_for_each(|path| output::format_of(path, &[("svg", ())]))?;
        let (world, name, near) = (self.world.load()?, &self.name, GridPos::from(self.near));
        let radius = self.radius.map_or_else(|| world.default_radius(name, near), Ok)?;
        let wanted = (name.as_str(), self.piece.as_deref());
        let found =
            world.pruner().search(world.terrain()?, wanted, near, radius, &mut search_bar(radius));
        let Some((found, index)) = found.map_err(Error::from)? else {
            if self.json {
                json::print(&Value::Null)?;
            }
            return Err(Failure::NoneFound(self.why_none(&world, radius)?));
        };
        let instance = world.instance(found);
        if let Some(path) = &self.plan {
            output::write(path, |file| Ok(plan::write(&instance, BufWriter::new(file))?))?;
        }
        let piece = self.piece.as_ref().map(|_| &instance.pieces()[index]);
        if self.json {
            let mut object = json::instance(&instance);
            if let Some(piece) = piece {
                object["piece"] = json::piece(piece);
            }
            return json::print(&object);
        }
        let part = self.piece.as_ref().zip(piece).map_or(String::new(), |(name, piece)| {
            format!("{name} at {} (box {}) in ", piece.anchor(), piece.bounds())
        });
        Ok(writeln!(io::stdout(), "{part}{}", line(&instance))?)
    }

    fn why_none(&self, world: &World, radius: u32) -> std::result::Result<String, Error> {
        let (pruner, terrain, name) = (world.pruner(), world.terrain()?, &self.name);
        let (wanted, near) = (self.piece.as_ref().unwrap_or(name), GridPos::from(self.near));
        let assembler = pruner.structure_index(name).ok().and_then(|index| pruner.assembler(index));
        let mut absent = assembler.into_iter().flat_map(|assembler| assembler.absences());
        if let Some((_, why)) = absent.find(|(piece, _)| Some(*piece) == self.piece.as_deref()) {
            return Ok(format!("`{wanted}` never appears: {why}."));
        }
        let lines = |rules: &[(Key, Rule)]| -> String {
            let line =
                |(key, rule): &(Key, Rule)| format!("\n  {key}: {}", describe(world, name, *rule));
            rules.iter().map(line).collect()
        };
        Ok(match pruner.obstacles(terrain, name)?.as_deref() {
            Some([]) => format!("`{name}` never appears: no layer has an entry for it."),
            Some(rules) => {
                format!(
                    "`{name}` never appears, as no origin can pass these rules:{}",
                    lines(rules)
                )
            }
            None => {
                let suspects = lines(&pruner.suspects(terrain, name, near, radius)?);
                let lead = if suspects.is_empty() {
                    ""
                } else {
                    " Nearby, these rules left no candidate:"
                };
                format!(
                    "No `{wanted}` lies within {radius} of {near}. Raise --radius, or see what drops it \
                     with `voxstamp explain`.{lead}{suspects}"
                )
            }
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
            let has_roads = world.pruner().road_rules(layer.name()).is_some();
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
                        describe(&world, entry.structure(), rule)
                    )?;
                }
                let is_telling =
                    |piece: &&PieceReport| entry.placed() > 0 || piece.absence().is_some();
                for piece in entry.pieces().iter().filter(is_telling) {
                    writeln!(
                        out,
                        "  {:>10} {}",
                        piece.placed(),
                        describe_piece(entry, piece, has_roads)
                    )?;
                }
            }
        }
        let is_listed = |name| {
            let mut entries = layers.iter().flat_map(|layer| layer.entries());
            entries.any(|e| e.structure() == name || e.pieces().iter().any(|p| p.name() == name))
        };
        for (name, _) in world.pruner().structures() {
            if !is_listed(name) {
                writeln!(out, "{name}: no layer has an entry for it")?;
            }
        }
        Ok(out.flush()?)
    }
}

fn describe(world: &World, structure: &str, rule: Rule) -> String {
    let structure = world.pruner().structures().find(|(name, _)| *name == structure);
    match (rule, structure) {
        (Rule::Check(index), Some((_, structure))) => {
            format!("{rule} ({})", structure.checks()[index])
        }
        (
            Rule::Tier
            | Rule::Taken
            | Rule::Snap
            | Rule::Ground
            | Rule::Start
            | Rule::Fit
            | Rule::Caps
            | Rule::Count
            | Rule::Pieces
            | Rule::Locks
            | Rule::Loops
            | Rule::Gate
            | Rule::Bridge
            | Rule::Course
            | Rule::Grade
            | Rule::Crossing,
            _,
        ) => {
            format!("{rule} ({})", rule.meaning())
        }
        _ => rule.to_string(),
    }
}

/// The report of roads has what stands beside them in place of pieces.
fn describe_piece(entry: &EntryReport, piece: &PieceReport, is_beside: bool) -> String {
    let name = piece.name();
    match piece.absence() {
        Some(why) => format!("of piece {name}, which never appears: {why}"),
        None if is_beside => {
            format!("of {name}, beside {} of {}", piece.instances(), entry.placed())
        }
        None => format!("of piece {name}, in {} of {}", piece.instances(), entry.placed()),
    }
}

fn piece_json(piece: &PieceReport) -> Value {
    json!({
        "piece": piece.name(),
        "placed": piece.placed(),
        "instances": piece.instances(),
        "absence": piece.absence().map(|why| why.name()),
        "message": piece.absence().map(|why| why.to_string()),
    })
}

fn layer_json(layer: &LayerReport) -> Value {
    let entry = |entry: &EntryReport| {
        let mut object = json!({
            "structure": entry.structure(),
            "placed": entry.placed(),
            "dropped": entry.dropped().map(|(rule, count)| (rule.to_string(), count)).collect::<Value>(),
            "blocker": entry.blocker().map(|rule| rule.to_string()),
        });
        if !entry.pieces().is_empty() {
            object["pieces"] = entry.pieces().iter().map(piece_json).collect();
        }
        object
    };
    let entries: Value = layer.entries().iter().map(entry).collect();
    json!({ "layer": layer.name(), "candidates": layer.candidates(), "entries": entries })
}
