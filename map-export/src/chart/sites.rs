//! What stands on the land: each structure from above, and marks with names.

use std::sync::Arc;

use glam::{DVec2, IVec2, Vec3};

use super::{
    colors::distinct,
    ink::{Ink, rgb, text_size},
    sheet::Sheet,
    top_view::TopView,
};

/// The radius of a mark.
const MARK: f64 = 5.0;
/// A site that is wider than this many pixels shows without a mark.
const PLAIN_TO_SEE: f64 = 64.0;
/// The most names of one structure. The rest have only its mark.
const NAMES: usize = 12;
const DARK: Vec3 = rgb(0x1d1a17);
const WHITE: Vec3 = rgb(0xffffff);

/// The instances of one structure.
pub struct Group {
    /// The structure's name.
    pub name: String,
    /// Whether it is so common that it is part of the scenery, as trees are. Then it has no marks.
    pub is_scenery: bool,
    /// Its instances.
    pub sites: Vec<Site>,
}

/// One instance.
pub struct Site {
    /// Its stamp, or each of its pieces.
    pub plots: Vec<Plot>,
}

/// A stamp at its place.
pub struct Plot {
    /// The lowest corner.
    pub min: IVec2,
    /// How it looks.
    pub view: Arc<TopView>,
    /// The voxels that it rises above the ground. Below 0 it is buried.
    pub height: i32,
}

impl Plot {
    fn area(&self, sheet: &Sheet) -> [DVec2; 2] {
        let min = self.min.as_dvec2();
        [sheet.pixel(min), sheet.pixel(min + self.view.size.as_dvec2())]
    }

    fn draw(&self, opacity: f32, sheet: &Sheet, ink: &mut Ink) {
        let area = self.area(sheet);
        let color = |pixel: DVec2| self.view.color((pixel - area[0]) * sheet.scale);
        if self.height < 0 {
            return ink.image(area, 0.3 * opacity, |pixel| color(pixel).and(Some(DARK)));
        }
        if self.height > 1 {
            let fall = (f64::from(self.height) * 0.15).min(6.0) / sheet.scale;
            let shadow = |pixel| color(pixel - fall).and(Some(DARK));
            ink.image(area.map(|corner| corner + fall), 0.3 * opacity, shadow);
        }
        ink.image(area, opacity, color);
    }
}

impl Site {
    fn area(&self, sheet: &Sheet) -> Option<[DVec2; 2]> {
        let areas = self.plots.iter().map(|plot| plot.area(sheet));
        areas.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}

/// Each group that has marks, with their colour.
pub(super) fn marked(groups: &[Group]) -> impl Iterator<Item = (&Group, Vec3)> {
    groups.iter().filter(|group| !group.is_scenery).zip((0..).map(distinct))
}

pub(super) fn mark(ink: &mut Ink, at: DVec2, color: Vec3) {
    for (radius, color) in [(MARK + 1.0, DARK), (MARK, WHITE), (MARK - 1.4, color)] {
        ink.disc(at, radius, color);
    }
}

pub(super) fn draw(groups: &[Group], sheet: &Sheet, ink: &mut Ink) {
    // From afar a wood is a tint, through which the relief still shows.
    let of_scenery = (1.2 / sheet.scale).clamp(0.55, 1.0) as f32;
    let mut plots = Vec::new();
    for group in groups {
        let opacity = if group.is_scenery { of_scenery } else { 1.0 };
        plots.extend(group.sites.iter().flat_map(|site| &site.plots).map(|plot| (plot, opacity)));
    }
    plots.sort_by_key(|(plot, _)| plot.height);
    plots.into_iter().for_each(|(plot, opacity)| plot.draw(opacity, sheet, ink));
    if sheet.is_framed() {
        names(groups, sheet, ink);
    }
}

/// Draws every mark, and then the names that have room. The rarest structure comes first.
fn names(groups: &[Group], sheet: &Sheet, ink: &mut Ink) {
    let mut groups: Vec<_> = marked(groups).collect();
    groups.sort_by_key(|(group, _)| group.sites.len());
    let mut wanted = Vec::new();
    for &(group, color) in &groups {
        let every = group.sites.len().div_ceil(NAMES);
        for (index, [min, max]) in
            group.sites.iter().filter_map(|site| site.area(sheet)).enumerate()
        {
            let (middle, is_small) = ((min + max) / 2.0, (max - min).max_element() < PLAIN_TO_SEE);
            if is_small {
                mark(ink, middle, color);
            }
            let area = if is_small { [middle - MARK, middle + MARK] } else { [min, max] };
            wanted.push((area, (index % every == 0).then_some(&group.name)));
        }
    }
    let mut taken: Vec<_> = wanted.iter().map(|(area, _)| *area).collect();
    let window = sheet.window();
    for ([min, max], name) in wanted.into_iter().filter_map(|(area, name)| Some((area, name?))) {
        let (size, middle) = (text_size(name), (min + max) / 2.0);
        let corners = [
            DVec2::new(max.x + 4.0, middle.y - size.y / 2.0),
            DVec2::new(min.x - 4.0 - size.x, middle.y - size.y / 2.0),
            DVec2::new(middle.x - size.x / 2.0, min.y - 2.0 - size.y),
            DVec2::new(middle.x - size.x / 2.0, max.y + 2.0),
        ];
        let is_free = |&at: &DVec2| {
            let meets =
                |other: &[DVec2; 2]| at.cmplt(other[1]).all() && (at + size).cmpgt(other[0]).all();
            at.cmpge(window[0]).all()
                && (at + size).cmple(window[1]).all()
                && !taken.iter().any(meets)
        };
        // A site that fills the picture has its name on it.
        let over = ((max - min).cmpgt(2.0 * size).all()).then(|| middle - size / 2.0);
        let Some(corner) = corners.into_iter().find(is_free).or(over) else { continue };
        taken.push([corner, corner + size]);
        for halo in (0..9).map(|i| DVec2::new(f64::from(i % 3 - 1), f64::from(i / 3 - 1))) {
            ink.text(corner + halo, name, WHITE);
        }
        ink.text(corner, name, DARK);
    }
}
