//! The `[terrain]` table of the kinds `formula` and `heightmap`.

use std::ops::RangeInclusive;

use terrain_formula::{BiomeRule, Formula, FormulaBuilder, Image, Pixels, Rivers};

use crate::file::{
    context::Context,
    node::{Node, Result, Table},
};

const SHARED: &[&str] = &["sea_level", "hollow", "rock", "fields", "images", "biomes", "rivers"];
const IMAGE: &[&str] = &["file", "at", "scale", "range", "fade", "smooth"];

/// The keys of the kind `formula`, and those of `heightmap`.
pub(super) fn keys() -> [Vec<&'static str>; 2] {
    [[&["height"], SHARED].concat(), [IMAGE, SHARED].concat()]
}

pub(super) fn read(kind: &str, table: &Table, context: &Context) -> Result<FormulaBuilder> {
    let mut room = Pixels::MAX_PIXELS;
    let mut land = if kind == "heightmap" {
        table.required::<[f64; 2]>(
            "range",
            "give the heights of black and white, as in `range = [-20, 80]`",
        )?;
        Formula::heightmap(image(table, context, &mut room)?)
    } else {
        let missing =
            || table.missing("height", "give a formula, as in `height = \"20 * noise(300, 4)\"`");
        Formula::builder(formula(&table.node("height").ok_or_else(missing)?)?)
    };
    land = table.set(land, "sea_level", FormulaBuilder::with_sea_level)?;
    land = table.set(land, "hollow", |land, text: String| land.with_hollow(text))?;
    land = table.set(land, "rock", |land, name: String| land.with_rock(name))?;
    for (name, node) in table.named("fields")? {
        land = land.with_field(name, formula(&node)?);
    }
    for (name, node) in table.named("images")? {
        land = land.with_image(name, image(&node.table(IMAGE)?, context, &mut room)?);
    }
    for node in table.list("biomes")? {
        land = land.with_biome(biome(&node)?);
    }
    Ok(table
        .node("rivers")
        .map(|node| rivers(&node))
        .transpose()?
        .into_iter()
        .fold(land, FormulaBuilder::with_rivers))
}

/// Text, or a plain number.
fn formula(node: &Node) -> Result<String> {
    node.read::<f64>().map(|number| number.to_string()).or_else(|_| node.read())
}

/// `room` counts the pixels that are left, so that many large images cannot fill the memory.
fn image(table: &Table, context: &Context, room: &mut u64) -> Result<Image> {
    let file =
        table.node("file").ok_or_else(|| table.missing("file", "give a PNG, .raw or .r16 file"))?;
    let (path, bytes) = context.read(&file, Pixels::MAX_FILE_BYTES)?;
    let name = path.to_string_lossy();
    let pixels =
        Pixels::decode(&name, &bytes).map_err(|error| file.fault(format!("{name}: {error}")))?;
    *room = room.checked_sub(pixels.values().len() as u64).ok_or_else(|| {
        file.fault(format!(
            "this passes the limit of {} pixels in all images; scale some down",
            Pixels::MAX_PIXELS
        ))
    })?;
    let image =
        table.set(Image::new(pixels), "at", |image, [x, z]: [i32; 2]| image.with_at(x, z))?;
    let image = table.set(image, "scale", Image::with_scale)?;
    let image = table
        .set(image, "range", |image, [black, white]: [f64; 2]| image.with_range(black, white))?;
    table.set(table.set(image, "fade", Image::with_fade)?, "smooth", Image::with_smooth)
}

fn biome(node: &Node) -> Result<BiomeRule> {
    let table = node.table(&["name", "where", "cover"])?;
    let rule = BiomeRule::new(table.required::<String>("name", "give the biome a name")?);
    let rule = table.set(rule, "where", |rule, text: String| rule.with_where(text))?;
    let Some(cover) = table.node("cover") else { return Ok(rule) };
    let layer = |node: &Node| {
        let table = node.table(&["material", "depth"])?;
        Ok((
            table.required::<String>("material", "name one, such as \"sand\"")?,
            table.get("depth")?.unwrap_or(1),
        ))
    };
    Ok(rule.with_cover(cover.items()?.iter().map(layer).collect::<Result<Vec<_>>>()?))
}

fn rivers(node: &Node) -> Result<Rivers> {
    let table = node.table(&["spacing", "width", "valley"])?;
    let rivers = table.set(Rivers::new(), "spacing", Rivers::with_spacing)?;
    let rivers = table.set(rivers, "width", |rivers, width: RangeInclusive<u32>| {
        rivers.with_width(*width.start(), *width.end())
    })?;
    table.set(rivers, "valley", Rivers::with_valley)
}
