//! What a designer asks of a world: why structures are dropped, and how it looks from above.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    World,
    chart::{self, ChartOptions},
    map_export::chart::Sheet,
    struct_prune::{EntryReport, LayerReport, PieceReport, Rule},
};

use crate::{arrays::Arrays, fault::Result, space::Area};

pub(crate) fn explain(world: &World, area: Area) -> Result {
    let piece = |piece: &PieceReport| {
        json!({
            "name": piece.name(),
            "placed": piece.placed(),
            "instances": piece.instances(),
            "absence": piece.absence().map(|why| why.to_string()),
        })
    };
    let entry = |entry: &EntryReport| {
        let dropped = |(rule, count): (Rule, u64)| json!({ "rule": rule.to_string(), "meaning": rule.meaning(), "count": count });
        json!({
            "structure": entry.structure(),
            "placed": entry.placed(),
            "dropped": Value::from_iter(entry.dropped().map(dropped)),
            "blocker": entry.blocker().map(|rule| rule.to_string()),
            "pieces": Value::from_iter(entry.pieces().iter().map(piece)),
        })
    };
    let layer = |layer: &LayerReport| {
        let entries = Value::from_iter(layer.entries().iter().map(entry));
        json!({ "name": layer.name(), "candidates": layer.candidates(), "entries": entries })
    };
    Ok(world.explain(area.bounds()?)?.iter().map(layer).collect())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Chart {
    min: [i32; 2],
    size: [u32; 2],
    width: u32,
    field: Option<String>,
}

impl Chart {
    pub(crate) fn draw(self, world: &World, arrays: &mut Arrays) -> Result {
        let Self { min, size, width, field } = self;
        let options = ChartOptions::new(min, size).with_width(width);
        let picture =
            chart::render(world, &field.into_iter().fold(options, ChartOptions::with_field))?;
        let pixels = picture.pixels().iter().map(|&[red, green, blue]| [red, green, blue, 255]);
        let [low, high] = Sheet::new(min.into(), size.into(), width).window();
        Ok(json!({
            "width": picture.width(),
            "height": picture.height(),
            "pixels": arrays.give(pixels.collect()),
            "land": { "min": low.to_array(), "size": (high - low).to_array() },
        }))
    }
}
