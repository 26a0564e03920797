use crate::Error;

/// A chart that cannot be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChartError {
    /// The terrain has no field of this name.
    #[error("the terrain has no field `{name}`; {}", cure(.name, .known))]
    #[non_exhaustive]
    UnknownField {
        /// The name that was asked for.
        name: String,
        /// Those that can be plotted.
        known: Vec<String>,
    },
    /// The area or the width is out of range, or the world cannot answer.
    #[error(transparent)]
    World(#[from] Error),
}

fn cure(name: &str, known: &[String]) -> String {
    map_format::advice("field", name, known.iter().map(String::as_str))
}
