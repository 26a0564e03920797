/// How closely a pack's rules are followed. Each always gives the same voxels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reading {
    /// The game's common processors, with one kind of air and a few of the game's tags. Markers are the
    /// template's, and the keys that library mods add have no effect.
    #[default]
    Basic,
    /// Rules see blocks as the game does, and markers follow what they leave. It also reads `block_age`,
    /// position predicates, the processors and limits of library mods, and a pack's `filter`.
    Full,
}
