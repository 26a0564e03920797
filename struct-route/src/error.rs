use crate::{Corridor, Router};

/// A setting that no road can have.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// The width is out of range.
    #[error("a road cannot be {0} voxels wide; use 1 to {max}", max = Router::MAX_WIDTH)]
    Width(u32),
    /// The grade is out of range.
    #[error("a road cannot have a grade of {0}; use {min} to 1", min = Router::MIN_GRADE)]
    Grade(f64),
    /// A corridor is too long or too wide, or its places lie outside the world.
    #[error(
        "this corridor is too large; keep its places in the world, and their distance and the slack within {max}",
        max = Corridor::MAX_LENGTH
    )]
    Corridor,
    /// An exit faces no side.
    #[error("an exit faces a side; give a unit vector along X or Z")]
    Facing,
}

/// Why two places have no road. A later failure came nearer to success.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// A place has no exit with open ground ahead.
    #[error("a place has no exit with open ground ahead")]
    Exit,
    /// The water between them is wider than the longest bridge.
    #[error("the water between the places is wider than the longest bridge")]
    Water,
    /// Cliffs or buildings bar every course.
    #[error("cliffs or buildings bar every course")]
    Course,
    /// No course has a profile within the grade and the longest spans.
    #[error("no course is gentle enough")]
    Grade,
    /// It cannot come to the height of a road that it meets.
    #[error("it cannot come to the height of a road that it meets")]
    Crossing,
}
