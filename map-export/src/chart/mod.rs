//! Land from above: shaded relief and water, sites with their names, and a frame with a scale and a legend.
//!
//! It draws from the ground up: `relief`, then `roads`, then `sites`, then `frame`. A new kind of feature is one more
//! list in [`Chart`], and one more step in [`Chart::render`].

mod colors;
mod frame;
mod ink;
mod land;
mod relief;
mod roads;
mod sheet;
mod sites;
mod top_view;

use glam::{IVec2, UVec2};

use self::{frame::Legend, ink::Ink, relief::Relief};
pub use self::{
    land::{Cell, Land, Theme},
    roads::{Bed, Track},
    sheet::Sheet,
    sites::{Group, Plot, Site},
    top_view::TopView,
};
use crate::preview::Picture;

/// All that a chart shows. Its plane is X to the right and Z downward.
pub struct Chart {
    /// The lowest corner.
    pub min: IVec2,
    /// The size in voxels.
    pub size: UVec2,
    /// The picture's width in pixels.
    pub width: u32,
    /// The samples, which reach a little beyond the area on every side.
    pub land: Land,
    /// What colours the land.
    pub theme: Theme,
    /// The roads.
    pub tracks: Vec<Track>,
    /// The sites, by structure.
    pub groups: Vec<Group>,
    /// Lines of text under the legend.
    pub notes: Vec<String>,
}

impl Chart {
    /// Draws it.
    pub fn render(&self) -> Picture {
        let sheet = Sheet::new(self.min, self.size, self.width);
        let relief = Relief::new(&self.land, &self.theme, &sheet);
        let legend = Legend::new(self, &relief, &sheet);
        let mut ink = Ink::new(UVec2::new(self.width, legend.picture_height()), frame::PAPER);
        relief.draw(&mut ink);
        ink.clip_to(Some(sheet.window()));
        roads::draw(&self.tracks, &sheet, &mut ink);
        sites::draw(&self.groups, &sheet, &mut ink);
        ink.clip_to(None);
        frame::draw(&sheet, &mut ink);
        legend.draw(&mut ink);
        ink.into_picture()
    }
}

/// The least of 1, 2, 5, 10, 20 and so on, or their tenths and hundredths, that is at least `least`.
fn round_number(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&n| n >= least)
        .unwrap_or(10.0 * power)
}

/// A number with no more than three decimals.
fn number(value: f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{}", (value * 1000.0).round() / 1000.0 + 0.0)
}
