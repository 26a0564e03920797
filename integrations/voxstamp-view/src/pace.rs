//! Chooses how much to trace in a frame: fewer pixels while moving, and more samples at rest.

use std::time::{Duration, Instant};

use crate::render::Pass;

/// A moving frame should take no longer. It is above a 30 Hz display's wait, which fewer pixels cannot cut.
const TARGET: Duration = Duration::from_millis(36);
/// A slow adapter waits this long before its one full frame, as that holds up input.
const REST: Duration = Duration::from_millis(250);
const MIN_SCALE: f32 = 0.25;
const SAMPLES: u32 = 8;

pub(crate) struct Pace {
    /// The share of the window's width that a moving frame traces.
    scale: f32,
    is_changed: bool,
    changed_at: Instant,
    /// How many full-size samples the picture has.
    samples: u32,
}

impl Pace {
    pub(crate) fn new(is_software: bool) -> Self {
        let scale = if is_software { MIN_SCALE } else { 1.0 };
        Self { scale, is_changed: true, changed_at: Instant::now(), samples: 0 }
    }

    pub(crate) fn picture_changed(&mut self) {
        (self.is_changed, self.changed_at) = (true, Instant::now());
    }

    /// The pass that is due, if the picture is not finished.
    pub(crate) fn due(&self) -> Option<Pass> {
        if self.is_changed {
            return Some(Pass { scale: self.scale, sample: 0 });
        }
        let wanted = if self.scale < 0.5 { 1 } else { SAMPLES };
        let has_rested = self.scale == 1.0 || self.changed_at.elapsed() > REST;
        (self.samples < wanted && has_rested).then_some(Pass { scale: 1.0, sample: self.samples })
    }

    pub(crate) fn drawn(&mut self, pass: Pass, took: Duration) {
        self.samples = if pass.scale == 1.0 { pass.sample + 1 } else { 0 };
        if std::mem::take(&mut self.is_changed) {
            // The cost follows the area. Small steps keep one hitch from blurring the picture.
            let step = TARGET.div_duration_f32(took).sqrt().clamp(0.85, 1.05);
            self.scale = (self.scale * step).clamp(MIN_SCALE, 1.0);
        }
    }
}
