//! `[[layers]]`.

use struct_plan::{Grid, Layout, Scatter};
use struct_prune::{Datum, Entry, Height, Layer, Snap};

use super::node::{Node, Result, Table};

pub(super) fn read(node: &Node) -> Result<Layer> {
    let common = ["name", "cell", "spacing", "avoid", "entries"];
    let scatter = ("scatter", &["points", "falloff"][..]);
    let grid = ("grid", &["jitter", "margin", "overlap", "cluster"][..]);
    let (kind, table) = node.table_of_kind("layer kind", &common, &[scatter, grid])?;
    let name: String = table.required("name", "name the layer, which also seeds its origins")?;
    let cell = table.required("cell", "give the side of a cell, in voxels")?;
    let layout = if kind == "grid" { read_grid(&table, cell) } else { read_scatter(&table, cell) }?;

    let mut layer = table.set(Layer::new(name, layout), "spacing", Layer::with_spacing)?;
    for avoided in table.list("avoid")? {
        layer = layer.with_avoid(avoided.read::<String>()?);
    }
    table.list("entries")?.iter().try_fold(layer, |layer, node| Ok(layer.with_entry(entry(node)?)))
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
        "frequency",
        "biomes",
        "height",
        "snap",
        "sink",
        "water_depth",
        "elevation",
        "max_slope",
    ])?;
    let mut entry = Entry::new(table.required::<String>("structure", "name one of [structures]")?);
    entry = table.set(entry, "frequency", Entry::with_frequency)?;
    entry = table.set(entry, "biomes", |entry, names: Vec<String>| entry.with_biomes(names))?;
    entry = table.set(entry, "sink", Entry::with_sink)?;
    entry = table.set(entry, "water_depth", Entry::with_water_depth)?;
    entry = table.set(entry, "elevation", Entry::with_elevation)?;
    entry = table.set(entry, "max_slope", Entry::with_max_slope)?;
    let tops = [("soil", Snap::Soil), ("rock", Snap::Rock), ("water", Snap::Water)];
    entry = table.choice("snap", "top", &tops)?.into_iter().fold(entry, Entry::with_snap);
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
