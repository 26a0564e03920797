//! Draws a world from above, as `voxstamp map` does. It generates no chunks, so a wide area is quick.
//!
//! ```
//! use voxstamp::{World, chart::{self, ChartOptions}};
//!
//! let options = ChartOptions::new([-256, -256], [512, 512]).with_width(400).with_field("biomes");
//! let mut png = Vec::new();
//! chart::render(&World::builder(1).build()?, &options)?.write_png(&mut png)?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod land;
mod sites;

use glam::{IVec2, UVec2};
use map_export::{
    chart::{Chart, Sheet},
    preview::Picture,
};
use map_format::GridBox;

pub use self::error::ChartError;
use self::land::Field;
use crate::{Error, World};

/// What [`render`] draws.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChartOptions {
    min: IVec2,
    size: UVec2,
    width: u32,
    field: Option<String>,
}

impl ChartOptions {
    /// The widest picture, in pixels.
    pub const MAX_WIDTH: u32 = 4096;

    /// The land, water and structures of an area, whose corner and size are in X and Z, 1600 pixels wide.
    pub fn new(min: [i32; 2], size: [u32; 2]) -> Self {
        Self { min: min.into(), size: size.into(), width: 1600, field: None }
    }

    /// Sets the picture's width in pixels. Below 320 it has no room for names, coordinates and a legend.
    #[must_use]
    pub fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// Plots `biomes`, `height` or a field of a formula terrain, in place of the ground and the structures.
    #[must_use]
    pub fn with_field(self, name: impl Into<String>) -> Self {
        Self { field: Some(name.into()), ..self }
    }
}

/// Draws an area with north, which is −Z, at the top. Unlike voxels, pixels may differ between platforms and
/// releases.
///
/// The relief is that of the base terrain. Where structures are too many to find in a moment, the smallest
/// are left out, and the legend names them.
pub fn render(world: &World, options: &ChartOptions) -> Result<Picture, ChartError> {
    let &ChartOptions { min, size, width, .. } = options;
    if !(1..=ChartOptions::MAX_WIDTH).contains(&width) {
        let (value, max) = (width.into(), ChartOptions::MAX_WIDTH.into());
        return Err(Error::OutOfRange { what: "the picture's width", value, min: 1, max }.into());
    }
    let area = GridBox::new([min.x, 0, min.y], [size.x, 1, size.y]).map_err(Error::Map)?;
    let field = options.field.as_deref().map(|name| Field::named(world, name)).transpose()?;
    let land = land::sample(world, area, Sheet::new(min, size, width).scale, field.as_ref())?;
    let (groups, tracks, left_out) = match field {
        None => sites::find(world, area, &land)?,
        Some(_) => Default::default(),
    };
    let notes =
        (!left_out.is_empty()).then(|| format!("Too many to show: {}", left_out.join(", ")));
    let (theme, notes) = (Field::theme(field, world)?, notes.into_iter().collect());
    Ok(Chart { min, size, width, land, theme, tracks, groups, notes }.render())
}
