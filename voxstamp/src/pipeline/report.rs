use std::time::Duration;

/// What one call of a [`Pipeline`](crate::Pipeline) did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(super) chunks: u64,
    pub(super) structures: u64,
    /// Terrain, then structures.
    pub(super) stages: Option<[Duration; 2]>,
    pub(crate) total: Duration,
}

impl Report {
    /// The chunks that were generated.
    pub fn chunks(&self) -> u64 {
        self.chunks
    }

    /// The structures that reach the region, each counted once.
    pub fn structures(&self) -> u64 {
        self.structures
    }

    /// On the CPU, the time spent filling terrain: that of all threads, divided by their number.
    pub fn terrain_time(&self) -> Option<Duration> {
        self.stages.map(|[terrain, _]| terrain)
    }

    /// On the CPU, the time spent planning, pruning and placing, measured in the same way.
    pub fn structures_time(&self) -> Option<Duration> {
        self.stages.map(|[_, structures]| structures)
    }

    /// The time from start to end.
    pub fn total_time(&self) -> Duration {
        self.total
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let stages = self.stages.into_iter().chain(other.stages);
        Self {
            chunks: self.chunks + other.chunks,
            structures: self.structures + other.structures,
            stages: stages.reduce(|a, b| [a[0] + b[0], a[1] + b[1]]),
            total: self.total + other.total,
        }
    }
}
