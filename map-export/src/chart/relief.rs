//! The land's own pixels: its colour, light and shadow, and contour lines.

use std::ops::RangeInclusive;

use glam::{DVec2, UVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::{
    colors::{WATER, class_colors, gradient, ramp},
    ink::{Ink, from_bytes, rgb, to_bytes},
    land::{Cell, Land, Theme},
    round_number,
    sheet::Sheet,
};

/// To the sun, on the axes X, Z and up. Light from the upper left is what makes hills read as hills.
const SUN: Vec3 = Vec3::new(-0.55, -0.55, 0.63);
/// The voxels by which a shadow's edge falls for each voxel that it goes east and south.
const SHADOW_FALL: f32 = 0.8;
const PALE: Vec3 = rgb(0xe9e2c8);
const CONTOUR: Vec3 = rgb(0x2b2118);

pub(super) struct Relief<'a> {
    land: &'a Land,
    theme: &'a Theme,
    sheet: &'a Sheet,
    /// The colour of each class.
    pub(super) classes: Vec<Vec3>,
    /// The range of what the contour lines follow, and the difference from one line to the next.
    pub(super) range: RangeInclusive<f32>,
    pub(super) interval: f32,
}

impl<'a> Relief<'a> {
    pub(super) fn new(land: &'a Land, theme: &'a Theme, sheet: &'a Sheet) -> Self {
        let classes = match theme {
            Theme::Classes(names) => class_colors(land, names.len()),
            _ => Vec::new(),
        };
        let mut relief = Self { land, theme, sheet, classes, range: 0.0..=0.0, interval: 1.0 };
        let levels = land.cells.iter().map(|cell| relief.level(cell));
        let (low, high) = levels.fold((f32::MAX, f32::MIN), |(a, b), n| (a.min(n), b.max(n)));
        let least = if matches!(theme, Theme::Values(_)) { 0.001 } else { 2.0 };
        relief.interval = round_number(f64::from((high - low) / 16.0).max(least)) as f32;
        Self { range: low..=high, ..relief }
    }

    fn class(&self, cell: &Cell) -> Vec3 {
        self.classes.get(cell.value as usize).copied().unwrap_or(PALE)
    }

    fn level(&self, cell: &Cell) -> f32 {
        if matches!(self.theme, Theme::Values(_)) { cell.value } else { cell.ground }
    }

    pub(super) fn draw(&self, ink: &mut Ink) {
        let (colors, sheet) = (self.lit_cells(), self.sheet);
        let rows = ink.pixels.par_chunks_mut(ink.size.x as usize).enumerate();
        rows.skip(sheet.corner.y as usize).take(sheet.pixels.y as usize).for_each(|(y, row)| {
            for x in sheet.corner.x..sheet.corner.x + sheet.pixels.x {
                let point = sheet.point(DVec2::new(x.into(), y as f64) + 0.5);
                row[x as usize] = to_bytes(self.pixel(point, &colors));
            }
        });
    }

    fn pixel(&self, point: DVec2, colors: &[[u8; 3]]) -> Vec3 {
        let (corners, between) = self.land.around(point);
        // Close up, a cell is a square with an edge one pixel wide.
        let pixels_to_a_cell = (self.land.step / self.sheet.scale) as f32;
        let sharp =
            ((between - 0.5) * pixels_to_a_cell.max(1.0) + 0.5).clamp(Vec2::ZERO, Vec2::ONE);
        let [a, b, c, d] = corners.map(|index| from_bytes(colors[index]));
        let color = a.lerp(b, sharp.x).lerp(c.lerp(d, sharp.x), sharp.y);

        let cells = corners.map(|index| &self.land.cells[index]);
        let [a, b, c, d] = cells.map(|cell| self.level(cell) / self.interval);
        let (near, far) = (a + (b - a) * between.x, c + (d - c) * between.x);
        let level = near + (far - near) * between.y;
        let lines_to_a_pixel =
            Vec2::new((b - a + d - c) / 2.0, far - near).length() / pixels_to_a_cell;
        let distance = (level - level.round()).abs() / lines_to_a_pixel;
        // Where lines crowd together they would only darken a cliff. On level ground there is none.
        let line =
            if distance < 1.0 { (1.0 - distance) * (1.3 - 4.0 * lines_to_a_pixel) } else { 0.0 };
        let weight = match self.theme {
            Theme::Values(_) if level.round() == 0.0 => 0.7,
            Theme::Values(_) => 0.3,
            _ if cells.iter().any(|cell| cell.depth > 0) => 0.07,
            _ => 0.22,
        };
        color.lerp(CONTOUR, weight * line.clamp(0.0, 1.0))
    }

    fn lit_cells(&self) -> Vec<[u8; 3]> {
        let (shadows, row) = (self.shadows(), self.land.shape.y as usize);
        let mut colors = vec![[0; 3]; shadows.len()];
        colors.par_chunks_mut(row).enumerate().for_each(|(x, colors)| {
            for (z, color) in colors.iter_mut().enumerate() {
                let shadow = f32::from(shadows[x * row + z]) / 255.0;
                *color = to_bytes(self.lit(UVec2::new(x as u32, z as u32), shadow));
            }
        });
        colors
    }

    /// Coarse samples miss the steepest slopes, so heights count for more as the scale gets smaller.
    fn steepening(&self) -> f32 {
        1.0 + 0.3 * self.land.step.log2() as f32
    }

    /// How deep in shadow each cell lies, from one sweep away from the sun.
    fn shadows(&self) -> Vec<u8> {
        let row = self.land.shape.y as usize;
        let fall = SHADOW_FALL * self.land.step as f32 / self.steepening();
        let (mut edges, mut shadows) =
            (vec![f32::MIN; row], Vec::with_capacity(self.land.cells.len()));
        for cells in self.land.cells.chunks(row) {
            edges.rotate_right(1);
            edges[0] = f32::MIN;
            shadows.extend(cells.iter().zip(&mut edges).map(|(cell, edge)| {
                let surface = cell.ground + f32::from(cell.depth);
                *edge = (*edge - fall).max(surface);
                ((*edge - surface) / (4.0 + fall) * 255.0) as u8
            }));
        }
        shadows
    }

    fn lit(&self, at: UVec2, shadow: f32) -> Vec3 {
        let cell = self.land.cell(at);
        let [west, east, north, south] = [
            at.saturating_sub(UVec2::X),
            at + UVec2::X,
            at.saturating_sub(UVec2::Y),
            at + UVec2::Y,
        ]
        .map(|at| self.land.cell(at));
        let run = 2.0 * self.land.step as f32 / self.steepening();
        let normal =
            Vec3::new(west.ground - east.ground, north.ground - south.ground, run).normalize();
        // 1 on level ground. The sky lights what faces up, and the sun what faces it.
        let sun = normal.dot(SUN).max(0.0) / SUN.z * (1.0 - 0.45 * shadow);
        let light = 0.3 + 0.22 * normal.z + 0.48 * sun;
        let is_wet = cell.depth > 0;
        let is_shore = is_wet && [west, east, north, south].iter().any(|cell| cell.depth == 0);

        let (color, contrast) = match self.theme {
            Theme::Natural if is_wet => {
                let depth = f32::from(cell.depth);
                let water = gradient(&WATER, depth / (depth + 14.0) * 1.15);
                let seen = from_bytes(cell.color).lerp(water, (0.72 + 0.07 * depth).min(1.0));
                (if is_shore { seen.lerp(rgb(WATER[2]), 0.4) } else { seen }, 0.3)
            }
            // A paler ground lets the relief and the sites stand out.
            Theme::Natural => (from_bytes(cell.color).lerp(PALE, 0.2), 1.0),
            Theme::Classes(_) if is_wet => (self.class(cell).lerp(rgb(WATER[2]), 0.3), 0.3),
            Theme::Classes(_) => (self.class(cell), 0.7),
            Theme::Values(_) => {
                let span = (self.range.end() - self.range.start()).max(f32::MIN_POSITIVE);
                (ramp((cell.value - self.range.start()) / span), 0.3)
            }
        };
        // Without blue water, the shore is what shows where one is.
        let is_outlined = is_shore && !matches!(self.theme, Theme::Natural);
        let color = if is_outlined { color.lerp(rgb(0x10284a), 0.65) } else { color };
        // Shade is a little blue, and sunlight a little yellow.
        let change = (light - 1.0) * contrast;
        color * (1.0 + change * Vec3::new(1.08, 1.0, 0.78))
    }
}
