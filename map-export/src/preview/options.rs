//! What a caller chooses, and what can go wrong.

use map_format::Iso;

/// How [`render`](super::render) draws a map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PreviewOptions {
    pub(super) width: u32,
    pub(super) iso: Iso,
    pub(super) corner: Corner,
}

impl PreviewOptions {
    /// The widest picture, in pixels.
    pub const MAX_WIDTH: u32 = 16_384;

    /// 1600 pixels wide, at the default iso level, from the south-east.
    pub fn new() -> Self {
        Self { width: 1600, iso: Iso::DEFAULT, corner: Corner::SouthEast }
    }

    /// Sets the picture's width in pixels.
    #[must_use]
    pub fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// Sets the level from which a voxel is solid or liquid.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Sets the corner to look from.
    #[must_use]
    pub fn with_corner(self, corner: Corner) -> Self {
        Self { corner, ..self }
    }

    /// The options themselves, if [`render`](super::render) accepts them. Call it before generating a large map.
    pub fn validate(&self) -> Result<&Self, PreviewError> {
        match self.width {
            1..=Self::MAX_WIDTH => Ok(self),
            width => Err(PreviewError::Width(width)),
        }
    }
}

impl Default for PreviewOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// A corner of a map, as seen from above.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Corner {
    /// +X, +Z.
    #[default]
    SouthEast,
    /// +X, −Z.
    NorthEast,
    /// −X, −Z.
    NorthWest,
    /// −X, +Z.
    SouthWest,
}

impl Corner {
    /// All four, in the order of declaration.
    pub const ALL: [Self; 4] = [Self::SouthEast, Self::NorthEast, Self::NorthWest, Self::SouthWest];
}

/// A picture that cannot be drawn or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PreviewError {
    /// The width is zero or too large.
    #[error("a picture cannot be {0} pixels wide; use 1 to {max}", max = PreviewOptions::MAX_WIDTH)]
    Width(u32),
    /// The writer failed.
    #[error("cannot write the picture: {0}")]
    Io(#[from] std::io::Error),
}
