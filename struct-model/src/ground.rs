use crate::{ModelError, error::in_range};

/// How a structure reshapes the terrain before anything is placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ground {
    /// It stands on level ground, which eases back into the land around it.
    Level(Level),
    /// It is wrapped in rock, so that no cave, cliff or sea opens it.
    Bury(Bury),
}

/// Level ground under a structure's *footprint*: the columns of its box.
///
/// ```text
///                 ┌─────────┐              ____
///                 │structure│         __--‾
///          __--───┴─────────┴───--__-‾
///  ____--‾‾    │  │footprint│  │     │
///      │ blend │margin   margin│blend│
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Level {
    margin: u32,
    blend: u32,
    max_change: u32,
}

impl Level {
    /// The widest blend.
    pub const MAX_BLEND: u32 = 64;
    /// The highest [`Level::max_change`].
    pub const MAX_CHANGE: u32 = 128;

    /// A margin of 1, a blend of 10 and a change of at most 16.
    pub const fn new() -> Self {
        Self { margin: 1, blend: 10, max_change: 16 }
    }

    /// Sets how many columns around the footprint are level too.
    #[must_use]
    pub const fn with_margin(self, margin: u32) -> Self {
        Self { margin, ..self }
    }

    /// Sets over how many further columns the ground eases back to its own shape.
    #[must_use]
    pub const fn with_blend(self, blend: u32) -> Self {
        Self { blend, ..self }
    }

    /// Sets the deepest cut and the highest fill. A site that needs more is dropped.
    #[must_use]
    pub const fn with_max_change(self, max_change: u32) -> Self {
        Self { max_change, ..self }
    }

    /// How many columns around the footprint are level too.
    pub const fn margin(self) -> u32 {
        self.margin
    }

    /// Over how many further columns the ground eases back.
    pub const fn blend(self) -> u32 {
        self.blend
    }

    /// The deepest cut and the highest fill.
    pub const fn max_change(self) -> u32 {
        self.max_change
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::new()
    }
}

/// Rock around a structure's box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bury {
    margin: u32,
}

impl Bury {
    /// Rock 2 voxels thick.
    pub const fn new() -> Self {
        Self { margin: 2 }
    }

    /// Sets the thickness of the rock, which is at least 1.
    #[must_use]
    pub const fn with_margin(self, margin: u32) -> Self {
        Self { margin }
    }

    /// The thickness of the rock.
    pub const fn margin(self) -> u32 {
        self.margin
    }
}

impl Default for Bury {
    fn default() -> Self {
        Self::new()
    }
}

impl Ground {
    /// The widest margin.
    pub const MAX_MARGIN: u32 = 64;

    /// Fails if a value passes its limit.
    pub fn validate(self) -> Result<(), ModelError> {
        let widest = Self::MAX_MARGIN.into();
        match self {
            Self::Level(Level { margin, blend, max_change }) => {
                in_range("the ground's `margin`", margin, 0, widest)?;
                in_range("the ground's `blend`", blend, 0, Level::MAX_BLEND.into())?;
                in_range("the ground's `max_change`", max_change, 0, Level::MAX_CHANGE.into())
            }
            Self::Bury(Bury { margin }) => in_range("the ground's `margin`", margin, 1, widest),
        }
    }
}

impl From<Level> for Ground {
    fn from(level: Level) -> Self {
        Self::Level(level)
    }
}

impl From<Bury> for Ground {
    fn from(bury: Bury) -> Self {
        Self::Bury(bury)
    }
}
