//! Roads, as lines that stay visible at any scale.

use glam::{DVec2, IVec2, Vec3};

use super::{
    ink::{Ink, rgb},
    sheet::Sheet,
};

const CASING: Vec3 = rgb(0x3a2e22);
const ROAD: Vec3 = rgb(0xf2dfae);
const BRIDGE: Vec3 = rgb(0xe0853a);
/// The steps of a dash in a tunnel, at one voxel to a pixel.
const DASH: f64 = 5.0;

/// One road.
pub struct Track {
    /// Its width in voxels.
    pub width: u32,
    /// Each column along its middle, with what carries it there.
    pub steps: Vec<(IVec2, Bed)>,
}

/// What carries a road.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bed {
    /// The land.
    Land,
    /// A bridge, which has a colour of its own.
    Bridge,
    /// A tunnel, which is dashed.
    Tunnel,
}

pub(super) fn draw(tracks: &[Track], sheet: &Sheet, ink: &mut Ink) {
    // All casings come first, so that roads which meet run into each other.
    for is_casing in [true, false] {
        for track in tracks {
            let radius = (f64::from(track.width) / 2.0 / sheet.scale).max(1.0);
            let stride = (sheet.scale / 2.0).max(1.0) as usize;
            for (index, &(at, bed)) in track.steps.iter().enumerate().step_by(stride) {
                let at: DVec2 = sheet.pixel(at.as_dvec2() + 0.5);
                let is_dash =
                    ((index as f64 / (DASH * sheet.scale.max(1.0))) as u64).is_multiple_of(2);
                match (bed, is_casing) {
                    (Bed::Tunnel, true) if is_dash => ink.disc(at, radius, CASING),
                    (Bed::Tunnel, _) => {}
                    (_, true) => ink.disc(at, radius + 0.8, CASING),
                    (Bed::Bridge, false) => ink.disc(at, radius, BRIDGE),
                    (Bed::Land, false) => ink.disc(at, radius, ROAD),
                }
            }
        }
    }
}
