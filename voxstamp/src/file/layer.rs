//! `[[layers]]`.

use struct_model::Facing;
use struct_plan::{Grid, Layout, Scatter};
use struct_prune::{Choice, Datum, Entry, Fixed, Height, Layer, Problem, Snap};

use super::{
    node::{Node, Result, Table},
    roads,
};

const PLACE: &str =
    "a place is [x, z] or [x, y, z], or a table such as { at = [0, 0], facing = \"east\" }";

pub(super) fn read(node: &Node) -> Result<Layer> {
    let common = ["name", "choice", "spacing", "avoid", "near", "near_first", "entries"];
    let scatter = ("scatter", &["cell", "points", "falloff"][..]);
    let grid = ("grid", &["cell", "jitter", "margin", "overlap", "cluster"][..]);
    let fixed = ("fixed", &["at", "facing", "search"][..]);
    let kinds = [scatter, grid, fixed, ("roads", roads::KEYS)];
    let (kind, table) = node.table_of_kind("layer kind", &common, &kinds)?;
    let name: String = table.required("name", "name the layer, which also seeds its origins")?;
    let cell = || table.required("cell", "give the side of a cell, in voxels");
    let mut layer = match kind {
        "grid" => Layer::new(name, read_grid(&table, cell()?)?),
        "scatter" => Layer::new(name, read_scatter(&table, cell()?)?),
        "roads" => Layer::roads(name, roads::read(&table)?),
        _ => Layer::fixed(name, read_fixed(&table)?),
    };

    let choices = [("fair", Choice::Fair), ("longest-first", Choice::LongestFirst)];
    layer = table
        .choice("choice", "way to choose", &choices)?
        .into_iter()
        .fold(layer, Layer::with_choice);
    layer = table.set(layer, "spacing", Layer::with_spacing)?;
    layer = table.set(layer, "near_first", Layer::with_near_first)?;
    layer = table.node("avoid").into_iter().fold(layer, |layer, _| layer.with_no_default_avoid());
    for node in table.list("avoid")? {
        layer = match node.is_text() {
            true => layer.with_avoid(node.read::<String>()?),
            false => relation(&node, "gap").map(|(other, gap)| layer.with_avoid_gap(other, gap))?,
        };
    }
    for node in table.list("near")? {
        let (other, within) = relation(&node, "within")?;
        layer = layer.with_near(other, within);
    }
    table.list("entries")?.iter().try_fold(layer, |layer, node| Ok(layer.with_entry(entry(node)?)))
}

/// Another layer, and a distance to it under the key `measure`.
fn relation(node: &Node, measure: &str) -> Result<(String, u32)> {
    if node.is_text() {
        return Err(
            node.fault(format!("this needs a distance; write {{ layer = \"…\", {measure} = 8 }}"))
        );
    }
    let table = node.table(&["layer", measure])?;
    let layer = table.required("layer", "name one of the layers")?;
    Ok((layer, table.required(measure, "give the distance between the boxes, in voxels")?))
}

fn read_fixed(table: &Table) -> Result<Fixed> {
    const CURE: &str = "list the places, such as [[0, 0], [100, 64, -20]]";
    let places = table.node("at").ok_or_else(|| table.missing("at", CURE))?.items()?;
    let of_layer = table.node("facing").map(|node| side(&node)).transpose()?;
    let add = |fixed: Fixed, node: &Node| {
        if node.items().is_ok() {
            return place(fixed, node, of_layer);
        }
        let own = node
            .any_table()
            .map_err(|_| node.fault(PLACE))
            .and_then(|_| node.table(&["at", "facing"]))?;
        let facing = own.node("facing").map(|node| side(&node)).transpose()?.or(of_layer);
        place(fixed, &own.node("at").ok_or_else(|| own.missing("at", PLACE))?, facing)
    };
    table.set(places.iter().try_fold(Fixed::new(), add)?, "search", Fixed::with_search)
}

fn place(fixed: Fixed, node: &Node, facing: Option<Facing>) -> Result<Fixed> {
    match (node.items().map(|items| items.len()), facing) {
        (Ok(2), None) => node.read().map(|[x, z]: [i32; 2]| fixed.with_column(x, z)),
        (Ok(2), Some(to)) => node.read().map(|[x, z]: [i32; 2]| fixed.with_column_facing(x, z, to)),
        (Ok(3), None) => node.read().map(|at: [i32; 3]| fixed.with_point(at)),
        (Ok(3), Some(to)) => node.read().map(|at: [i32; 3]| fixed.with_point_facing(at, to)),
        _ => Err(node.fault(PLACE)),
    }
}

fn side(node: &Node) -> Result<Facing> {
    node.checked(|facing| match facing {
        Facing::Up | Facing::Down => Err(Problem::FacesNoSide),
        side => Ok(side),
    })
}

fn read_scatter(table: &Table, cell: u32) -> Result<Layout> {
    let scatter = table.set(Scatter::new(cell), "points", Scatter::with_points)?;
    Ok(table.set(scatter, "falloff", Scatter::with_falloff)?.into())
}

fn read_grid(table: &Table, cell: u32) -> Result<Layout> {
    let mut grid = table.set(Grid::new(cell), "jitter", Grid::with_jitter)?;
    grid = table.set(grid, "margin", Grid::with_margin)?;
    grid = table.set(grid, "overlap", Grid::with_overlap)?;
    if let Some(node) = table.node("cluster") {
        let cluster = node.table(&["scale", "cover"])?;
        let scale = cluster.required("scale", "give the distance between patches, in voxels")?;
        let cover = cluster.required("cover", "give the share of cells to keep, from 0 to 1")?;
        grid = grid.with_cluster(scale, cover);
    }
    Ok(grid.into())
}

fn entry(node: &Node) -> Result<Entry> {
    let table = node.table(&[
        "structure",
        "name",
        "frequency",
        "weight",
        "priority",
        "distance",
        "depth",
        "search",
        "whole",
        "biomes",
        "height",
        "snap",
        "sink",
        "water_depth",
        "elevation",
        "max_slope",
        "every",
    ])?;
    let mut entry = Entry::new(table.required::<String>("structure", "name one of [structures]")?);
    entry = table.set(entry, "frequency", Entry::with_frequency)?;
    entry = table.set(entry, "biomes", |entry, names: Vec<String>| entry.with_biomes(names))?;
    entry = table.set(entry, "name", |entry, name: String| entry.with_name(name))?;
    entry = table.set(entry, "weight", Entry::with_weight)?;
    entry = table.set(entry, "priority", Entry::with_priority)?;
    entry = table.set(entry, "depth", Entry::with_depth)?;
    entry = table.set(entry, "search", Entry::with_search)?;
    entry = match table.node("whole").filter(Node::is_text) {
        Some(node) => {
            let every_piece =
                node.choice("kind of `whole`", &[("start", false), ("pieces", true)])?;
            entry.with_whole(true).with_whole_for_pieces(every_piece)
        }
        None => table.set(entry, "whole", Entry::with_whole)?,
    };
    entry = table.set(entry, "sink", Entry::with_sink)?;
    entry = table.set(entry, "water_depth", Entry::with_water_depth)?;
    entry = table.set(entry, "elevation", Entry::with_elevation)?;
    entry = table.set(entry, "max_slope", Entry::with_max_slope)?;
    entry = table.set(entry, "every", Entry::with_every)?;
    let snaps = [
        ("soil", Snap::Soil),
        ("rock", Snap::Rock),
        ("water", Snap::Water),
        ("floor", Snap::Floor),
        ("ceiling", Snap::Ceiling),
        ("wall", Snap::Wall),
    ];
    entry = table.choice("snap", "surface", &snaps)?.into_iter().fold(entry, Entry::with_snap);
    if let Some(node) = table.node("distance") {
        let band = node.table(&["from", "min", "max"])?;
        let (min, max) = (band.get("min")?, band.get("max")?);
        if min.is_none() && max.is_none() {
            return Err(node.fault("every place lies in this band; give `min` or `max`"));
        }
        let from = band.get("from")?.unwrap_or([0, 0]);
        entry = entry.with_distance(from, min.unwrap_or(0)..=max.unwrap_or(u32::MAX));
    }
    let height = table.node("height").map(|node| height(&node)).transpose()?;
    Ok(height.into_iter().fold(entry, Entry::with_height))
}

fn height(node: &Node) -> Result<Height> {
    let table = node.table(&["from", "low", "center", "high", "power", "multiplier"])?;
    let from =
        table.choice("from", "datum", &[("surface", Datum::Surface), ("zero", Datum::Zero)])?;
    let level = |field| table.required(field, "give `low`, `center` and `high`");
    let height =
        Height::new(from.unwrap_or_default(), level("low")?, level("center")?, level("high")?);
    table.set(
        table.set(height, "power", Height::with_power)?,
        "multiplier",
        Height::with_multiplier,
    )
}
