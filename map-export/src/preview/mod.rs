//! Shaded pictures of a map.
//!
//! ```
//! use map_format::{DenseMap, Materials, Region, Word};
//! use map_export::preview::{Corner, PreviewOptions, render};
//!
//! let mut materials = Materials::new();
//! let stone = materials.intern("stone", [128, 126, 122])?;
//! let mut map = DenseMap::new(Region::full([0, 0, 0], [8, 2, 8])?)?;
//! map.words_mut().fill(Word::dry(255, stone));
//!
//! let options = PreviewOptions::new().with_width(64).with_corner(Corner::NorthWest);
//! let mut png = Vec::new();
//! render(&map, &materials, &options)?.write_png(&mut png)?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod camera;
mod front;
mod march;
mod occlusion;
mod options;
mod picture;
mod scene;
mod shade;
#[cfg(test)]
mod tests;
mod vista;

use glam::{DVec2, Vec3};
use map_format::{DenseMap, Materials};
use rayon::prelude::*;

use self::shade::Looks;
use crate::color;
pub use options::{Corner, PreviewError, PreviewOptions};
pub use picture::Picture;
#[doc(hidden)]
pub use vista::Vista;

/// The rows of a picture that one thread draws in one go. A voxel shows in several of them.
const BAND: usize = 16;

/// Draws a map from above one of its corners, as a block cut out of the world.
///
/// The picture frames what is solid or liquid, and its height follows from that. An id that `materials`
/// lacks gets a colour of its own, and the material named `light` glows. At full detail, each material has
/// its [shape](map_format::Shape). Unlike voxels, pixels may differ
/// between platforms and releases.
pub fn render(
    map: &DenseMap,
    materials: &Materials,
    options: &PreviewOptions,
) -> Result<Picture, PreviewError> {
    Ok(block::render(map, materials, options.validate()?))
}

/// A picture of the linear colours that `pixel` gives for each top left corner. It is lent a cache for each of some scenes.
fn draw(
    width: u32,
    height: u32,
    scenes: usize,
    pixel: impl Fn(DVec2, &mut [Looks]) -> Vec3 + Sync,
) -> Picture {
    let mut pixels = vec![[0; 3]; width as usize * height as usize];
    pixels.par_chunks_mut(width as usize * BAND).enumerate().for_each(|(band, pixels)| {
        let mut looks: Vec<_> = (0..scenes).map(|_| Looks::new()).collect();
        for x in 0..width as usize {
            for (y, row) in (band * BAND..).zip(pixels.chunks_exact_mut(width as usize)) {
                row[x] = color::to_srgb(pixel(DVec2::new(x as f64, y as f64), &mut looks));
            }
        }
    });
    Picture { width, height, pixels }
}
