use map_format::Material;

/// Why edits from elsewhere were refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditsError {
    /// The bytes end too early.
    #[error("the edits are cut short; send each as one whole message")]
    Truncated,
    /// The bytes go on after the edits, or hold more voxels than their chunk has.
    #[error("the edits are longer than their chunk allows; send each as a message of its own")]
    Oversized,
    /// A later release wrote them. Holds their version.
    #[error("the edits have version {0}, which is newer than this program; upgrade it")]
    Newer(u8),
    /// The bytes are something else. Holds what is wrong with them.
    #[error("the bytes are not edits ({0}); send what `Edits::to_bytes` gives")]
    Malformed(&'static str),
    /// They are for another world.
    #[error("the edits are for another world; give both sides the same world file and lock file")]
    Foreign,
    /// They are for chunks of this other size.
    #[error("the edits are for chunks of {0}; give both sides the same chunk size")]
    ChunkSize(u32),
    /// A word has this id, for which the world has no material.
    #[error("the world has no material with id {}; name it in the world's definition", .0.id())]
    Material(Material),
    /// Too many edits wait for their chunks.
    #[error("too many edits wait for their chunks; run some updates, then apply these again")]
    Backlog,
}
