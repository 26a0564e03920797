//! The boxes and markers of the instances around the camera.

use glam::{DVec3, IVec3};
use voxstamp::{Error, GridBox, GridPos, Hash, PlacedMarker, World};

use crate::{
    camera::{middle_of, middle_of_voxel},
    render::{Color, Sketch},
};

/// How far from the camera instances are listed.
const REACH: i32 = 256;
/// More boxes, markers or labels than these would only hide each other.
const MAX_BOXES: usize = 300;
const MAX_MARKERS: usize = 300;
const MAX_LABELS: usize = 24;
const MARKER: Color = [255, 90, 220, 255];

/// Both lists have the nearest first.
pub(crate) struct Surroundings {
    boxes: Vec<(GridBox, Color)>,
    markers: Vec<PlacedMarker>,
}

impl Surroundings {
    /// The camera's voxel, rounded so that the lists are not made again at every step.
    pub(crate) fn center(camera: GridPos) -> GridPos {
        ((camera.to_vec() + 8) & IVec3::splat(!15)).into()
    }

    pub(crate) fn find(world: &World, center: GridPos) -> Result<Self, Error> {
        let area = GridBox::from_corners(center.to_vec() - REACH, center.to_vec() + REACH);
        let (mut boxes, mut markers) = (Vec::new(), Vec::new());
        for instance in world.instances(area.intersection(GridBox::WORLD))? {
            let color = color_of(instance.layer());
            boxes.push((instance.bounds(), color));
            let faint = [color[0], color[1], color[2], 150];
            boxes.extend(instance.pieces().iter().map(|piece| (piece.bounds(), faint)));
            markers.extend(instance.markers());
        }
        let distance = |point: DVec3| point.distance(center.to_vec().as_dvec3()) as u32;
        // Large boxes count as nearer, or the trees of a wood would crowd out its castle.
        boxes.sort_by_key(|(bounds, _)| {
            distance(middle_of(*bounds)) * 64 / bounds.size().max_element()
        });
        markers.sort_by_key(|marker| distance(middle_of_voxel(marker.at().to_vec())));
        boxes.truncate(MAX_BOXES);
        markers.truncate(MAX_MARKERS);
        Ok(Self { boxes, markers })
    }

    /// With a cut, boxes that were wholly cut away are left out.
    pub(crate) fn draw_boxes(&self, sketch: &mut Sketch, cut: Option<i32>) {
        for (bounds, color) in &self.boxes {
            if cut.is_none_or(|cut| bounds.min().y <= cut) {
                sketch.cage(bounds.min().to_vec().as_dvec3(), bounds.size().as_dvec3(), *color);
            }
        }
    }

    pub(crate) fn draw_markers(&self, sketch: &mut Sketch, cut: Option<i32>) {
        let mut labels = 0;
        for marker in self.markers.iter().filter(|m| cut.is_none_or(|cut| m.at().y <= cut + 1)) {
            let middle = middle_of_voxel(marker.at().to_vec());
            sketch.cage(middle - 0.3, DVec3::splat(0.6), MARKER);
            sketch.line(middle, middle + marker.facing().to_vec().as_dvec3() * 1.2, MARKER);
            if labels < MAX_LABELS && sketch.label(middle + DVec3::Y * 0.5, marker.name(), MARKER) {
                labels += 1;
            }
        }
    }
}

/// A bright colour that follows from the name, so it stays through a reload.
fn color_of(layer: &str) -> Color {
    const COLORS: [Color; 6] = [
        [255, 214, 64, 255],
        [80, 230, 255, 255],
        [255, 130, 70, 255],
        [255, 255, 255, 255],
        [190, 150, 255, 255],
        [255, 90, 100, 255],
    ];
    COLORS[Hash::new(0).with_name(layer).draw(0) as usize % COLORS.len()]
}
