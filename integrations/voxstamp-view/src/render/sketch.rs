//! One frame's lines and text, as triangles. Pixels count from the top left.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, UVec2};

use super::{
    font::{ATLAS, Font},
    sight::Sight,
};
use crate::camera::HALF_HEIGHT;

/// sRGB and opacity.
pub(crate) type Color = [u8; 4];

const WHITE: Color = [255; 4];
/// Lines are cut off at this depth.
const NEAR: f64 = 0.2;
/// A nearness that nothing in the picture hides.
const IN_FRONT: f64 = 1000.0;
const MARGIN: f64 = 8.0;
/// How far a label's background passes its text.
const PADDING: f64 = 2.0;
const MAX_COLUMNS: usize = 100;

/// What `overlay.wgsl` fills a triangle with.
#[derive(Clone, Copy)]
enum Kind {
    Picture,
    Glyph,
    Plain,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Corner {
    clip: [f32; 2],
    uv: [f32; 2],
    nearness: f32,
    color: Color,
    kind: u32,
}

pub(crate) struct Sketch {
    sight: Sight,
    /// The share of its texture that the picture fills.
    picture: DVec2,
    zoom: f64,
    font: Font,
    corners: Vec<Corner>,
    /// The corners of each label so far.
    labels: Vec<[DVec2; 2]>,
}

impl Sketch {
    /// The picture fills `traced` of a texture of `texture` pixels.
    pub(super) fn new(sight: Sight, traced: UVec2, texture: UVec2, zoom: f64) -> Self {
        // A stretched picture ends half a pixel early, or what lies beyond it would bleed in.
        let inset = if traced == texture { 0.0 } else { 0.5 };
        let picture = (traced.as_dvec2() - inset) / texture.as_dvec2();
        let font = Font::for_zoom(zoom);
        let mut sketch =
            Self { sight, picture, zoom, font, corners: Vec::new(), labels: Vec::new() };
        sketch.rectangle(DVec2::ZERO, sketch.size(), Kind::Picture, WHITE);
        sketch
    }

    pub(super) fn corners(&self) -> &[Corner] {
        &self.corners
    }

    /// A line between two points of the world.
    pub(crate) fn line(&mut self, from: DVec3, to: DVec3, color: Color) {
        let [from, to] = [from, to].map(|point| self.sight.camera.relative(point));
        let (near, far) = if from.z < to.z { (from, to) } else { (to, from) };
        if far.z <= NEAR {
            return;
        }
        let near =
            if near.z < NEAR { near.lerp(far, (NEAR - near.z) / (far.z - near.z)) } else { near };
        let [a, b] = [near, far].map(|point| self.project(point));
        let side = (b - a).normalize_or_zero().perp() * 0.7 * self.zoom;
        let ends = [(a - side, near.z), (a + side, near.z), (b - side, far.z), (b + side, far.z)];
        self.quad(ends.map(|(at, depth)| self.corner(at, 1.0 / depth, Kind::Plain, color)));
    }

    /// The twelve edges of a box.
    pub(crate) fn cage(&mut self, min: DVec3, size: DVec3, color: Color) {
        for axis in 0..3 {
            let [along, u, v] = [0, 1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3] * size);
            for start in [min, min + u, min + v, min + u + v] {
                self.line(start, start + along, color);
            }
        }
    }

    /// Text above a point of the world, if that is in sight and no other label is there.
    pub(crate) fn label(&mut self, point: DVec3, text: &str, color: Color) -> bool {
        let point = self.sight.camera.relative(point);
        let size = self.font.size() * DVec2::new(text.chars().count() as f64, 1.0);
        let min = (self.project(point) - size * DVec2::new(0.5, 1.2)).round();
        let meets =
            |&[low, high]: &[DVec2; 2]| min.cmplt(high).all() && (min + size).cmpgt(low).all();
        if point.z <= NEAR || !meets(&[DVec2::ZERO, self.size()]) || self.labels.iter().any(meets) {
            return false;
        }
        // The next label's background must keep clear of this one's.
        let gap = DVec2::new(2.0 * PADDING, 0.0) + 2.0 * self.zoom;
        self.labels.push([min - gap, min + size + gap]);
        self.rectangle(
            min - DVec2::X * PADDING,
            size + DVec2::X * 2.0 * PADDING,
            Kind::Plain,
            [0, 0, 0, 200],
        );
        self.text(min, text, color);
        true
    }

    /// Wrapped text in a corner of the window: (0, 0) is the top left, and (1, 1) the bottom right.
    pub(crate) fn panel(&mut self, corner: DVec2, paragraphs: &[String], background: Color) {
        let step = self.font.size() + DVec2::Y * 2.0;
        let columns = ((self.size().x - 4.0 * MARGIN) / step.x) as usize;
        let lines = wrap(paragraphs, columns.clamp(1, MAX_COLUMNS));
        let Some(widest) = lines.iter().map(|line| line.chars().count()).max() else { return };
        let size = DVec2::new(widest as f64, lines.len() as f64) * step + 2.0 * MARGIN;
        let min = (MARGIN + (self.size() - size - 2.0 * MARGIN) * corner).round();
        self.rectangle(min, size, Kind::Plain, background);
        for (row, line) in (0..).zip(&lines) {
            self.text(min + MARGIN + DVec2::Y * step * f64::from(row), line, WHITE);
        }
    }

    pub(crate) fn crosshair(&mut self) {
        for size in [DVec2::new(14.0, 2.0), DVec2::new(2.0, 14.0)].map(|size| size * self.zoom) {
            self.rectangle((self.size() - size) / 2.0, size, Kind::Plain, [255, 255, 255, 200]);
        }
    }

    fn size(&self) -> DVec2 {
        self.sight.size.as_dvec2()
    }

    /// The pixel of a point that counts from the camera.
    fn project(&self, point: DVec3) -> DVec2 {
        let slope = DVec2::new(point.x, -point.y) / point.z;
        (self.size() + slope / HALF_HEIGHT * self.size().y) / 2.0
    }

    fn text(&mut self, min: DVec2, text: &str, color: Color) {
        let size = self.font.size();
        for (column, letter) in (0..).zip(text.chars()) {
            let at = min + DVec2::X * size * f64::from(column);
            self.quad(offsets(size).map(|offset| {
                let uv = (self.font.corner(letter).as_dvec2() + offset) / ATLAS.as_dvec2();
                Corner {
                    uv: uv.as_vec2().into(),
                    ..self.corner(at + offset, IN_FRONT, Kind::Glyph, color)
                }
            }));
        }
    }

    fn rectangle(&mut self, min: DVec2, size: DVec2, kind: Kind, color: Color) {
        self.quad(offsets(size).map(|offset| self.corner(min + offset, IN_FRONT, kind, color)));
    }

    fn corner(&self, at: DVec2, nearness: f64, kind: Kind, color: Color) -> Corner {
        let share = at / self.size();
        let clip = ((share * 2.0 - 1.0) * DVec2::new(1.0, -1.0)).as_vec2().into();
        let uv = (share * self.picture).as_vec2().into();
        Corner { clip, uv, nearness: nearness as f32, color, kind: kind as u32 }
    }

    fn quad(&mut self, [a, b, c, d]: [Corner; 4]) {
        self.corners.extend([a, b, c, c, b, d]);
    }
}

fn offsets(size: DVec2) -> [DVec2; 4] {
    [DVec2::ZERO, DVec2::X * size, DVec2::Y * size, size]
}

/// Breaks lines after a space, or within a word that is longer than a line.
fn wrap(paragraphs: &[String], columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for mut rest in paragraphs.iter().flat_map(|paragraph| paragraph.lines()) {
        while let Some((end, _)) = rest.char_indices().nth(columns) {
            let (line, after) =
                rest.split_at(rest[..end].rfind(' ').map_or(end, |space| space + 1));
            lines.push(line.to_owned());
            rest = after;
        }
        lines.push(rest.to_owned());
    }
    lines
}
