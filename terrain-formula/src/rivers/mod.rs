//! Rivers and lakes in an endless world.
//!
//! `network` decides which places drain into which, `course` draws each river as straight segments with a
//! level that never rises, and `valley` shapes the land around the segments.

mod course;
mod memo;
mod network;
mod valley;

pub(crate) use self::{
    course::Heights,
    network::{Network, PLOT_BITS},
    valley::{Segment, Valley, Valleys},
};
use crate::{FormulaError, Problem, error::key};

/// The settings of a terrain's rivers.
#[derive(Clone, Debug)]
pub struct Rivers {
    spacing: u32,
    width: [u32; 2],
    valley: Option<u32>,
}

impl Rivers {
    /// The default settings.
    pub fn new() -> Self {
        Self { spacing: 160, width: [3, 16], valley: None }
    }

    /// Sets the distance between the places at which rivers can start, join and end, from 64 to 2,048.
    /// The default is 160.
    #[must_use]
    pub fn with_spacing(self, spacing: u32) -> Self {
        Self { spacing, ..self }
    }

    /// Sets the width at a source, and that of the greatest rivers. They lie from 2 to a quarter of the
    /// spacing. The defaults are 3 and 16.
    #[must_use]
    pub fn with_width(self, source: u32, greatest: u32) -> Self {
        Self { width: [source, greatest], ..self }
    }

    /// Sets how far from the water a valley reaches, from 4 to half of the spacing. The default is a quarter.
    #[must_use]
    pub fn with_valley(self, valley: u32) -> Self {
        Self { valley: Some(valley), ..self }
    }

    fn valley(&self) -> u32 {
        self.valley.unwrap_or(self.spacing / 4)
    }

    pub(crate) fn check(&self) -> Result<(), FormulaError> {
        let check = |name, value: u32, limits: [u32; 2]| {
            Problem::in_range("this", value, limits)
                .map_err(|problem| problem.at(&key(&["rivers", name])))
        };
        check("spacing", self.spacing, [64, 2048])?;
        check("width", self.width[0], [2, self.spacing / 4])?;
        check("width", self.width[1], [self.width[0], self.spacing / 4])?;
        check("valley", self.valley(), [4, self.spacing / 2])
    }
}

impl Default for Rivers {
    fn default() -> Self {
        Self::new()
    }
}
