use super::tables::EntryRow;

/// The salts that are tried at once.
pub(crate) const LANES: usize = 8;

/// Entries of a fair layer that differ only in their names and structures.
#[derive(Clone, Debug)]
pub(crate) struct Bloc {
    /// The index of the first in its layer.
    pub(crate) first: u32,
    pub(crate) count: u32,
    /// Padded with the first salt, which changes no maximum.
    pub(crate) salts: Vec<[u32; LANES]>,
}

impl Bloc {
    /// The blocs of a run of entries that starts at `first`. `alike` tells whether two have equal rules.
    pub(crate) fn all(
        mut first: u32,
        entries: &[EntryRow],
        alike: impl Fn(usize, usize) -> bool,
    ) -> Vec<Self> {
        let indices: Vec<_> = (0..entries.len()).collect();
        // Equal salts tie, which only the comparison of two blocs can settle.
        let joined = |&a: &usize, &b: &usize| alike(a, b) && entries[a].salt != entries[b].salt;
        let bloc = |members: &[usize]| {
            let salt = |part: &[usize], lane| entries[*part.get(lane).unwrap_or(&members[0])].salt;
            let lanes = |part| std::array::from_fn(|lane| salt(part, lane));
            let (count, salts) = (members.len() as u32, members.chunks(LANES).map(lanes).collect());
            first += count;
            Self { first: first - count, count, salts }
        };
        indices.chunk_by(joined).map(bloc).collect()
    }
}
