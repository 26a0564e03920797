use std::fmt;

/// The names that a message spells out.
const NAMED: usize = 24;

/// Something in a written file that the tool for its format will not show as the world has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportWarning {
    /// A `.schem` has these blocks, which Minecraft 1.21 lacks.
    UnknownBlocks(Vec<String>),
    /// A `.schem` has the second block of each pair in place of the first, which is not quite the same.
    ReplacedBlocks(Vec<(String, String)>),
    /// A `.vox` spans this many voxels along one axis, which is more than MagicaVoxel shows.
    BeyondMagicaVoxel(u32),
    /// A `.glb` has only this many of the box's markers.
    TooManyMarkers(usize),
}

impl fmt::Display for ExportWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownBlocks(names) => write!(
                f,
                "Minecraft 1.21 lacks these blocks, so WorldEdit pastes them as air unless a mod or a \
                 newer game has them: {}; rename them with `remap`",
                listed(names.iter().cloned())
            ),
            Self::ReplacedBlocks(pairs) => write!(
                f,
                "Minecraft 1.21 lacks these blocks or states, so like ones were written: {}; choose \
                 others with `remap`",
                listed(pairs.iter().map(|(from, to)| format!("{from} as {to}")))
            ),
            Self::BeyondMagicaVoxel(span) => write!(
                f,
                "the scene spans {span} voxels, and MagicaVoxel shows only those within ±1000; ask for a \
                 box of at most 2000 a side, or a coarser detail level"
            ),
            Self::TooManyMarkers(kept) => {
                write!(f, "the mesh has only {kept} of the box's markers; ask for a smaller box")
            }
        }
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = items.len().checked_sub(NAMED).filter(|&rest| rest > 0);
    let rest = rest.map(|rest| format!("and {rest} more"));
    items.take(NAMED).chain(rest).collect::<Vec<_>>().join(", ")
}
