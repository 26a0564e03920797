//! What a check of an adapter found.

use std::fmt;

use map_format::{GridPos, Region, Word};

use crate::Error;

/// How much was compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Compared {
    pub(super) boxes: u64,
    pub(super) voxels: u64,
    pub(super) instances: u64,
}

impl Compared {
    /// The boxes that both backends generated.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The voxels in them.
    pub fn voxels(&self) -> u64 {
        self.voxels
    }

    /// The instances that both backends listed, in those boxes and around them. The adapter lists none in a
    /// world that is [sited on the CPU](struct_prune::Pruner::sited_on_cpu).
    pub fn instances(&self) -> u64 {
        self.instances
    }
}

/// The first voxel or instance on which an adapter differs from the CPU.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Difference {
    compared: Compared,
    region: Region,
    at: GridPos,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Voxel { cpu: Word, gpu: Word, is_far: bool },
    Instance { structure: String, verdict: &'static str },
}

impl Difference {
    pub(super) fn new(compared: Compared, region: Region, at: GridPos, kind: Kind) -> Self {
        Self { compared, region, at, kind }
    }

    /// How much was compared, up to the end of the box that differs.
    pub fn compared(&self) -> Compared {
        self.compared
    }

    /// The box that was asked for, with its detail level.
    pub fn region(&self) -> Region {
        self.region
    }

    /// The voxel, or the instance's anchor.
    pub fn at(&self) -> GridPos {
        self.at
    }

    /// The CPU's word and then the adapter's, if a voxel differs.
    pub fn words(&self) -> Option<(Word, Word)> {
        if let Kind::Voxel { cpu, gpu, .. } = self.kind { Some((cpu, gpu)) } else { None }
    }

    /// The name of the structure, if an instance differs.
    pub fn structure(&self) -> Option<&str> {
        if let Kind::Instance { structure, .. } = &self.kind { Some(structure) } else { None }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (at, bounds, level) = (self.at, self.region.bounds(), self.region.lod().level());
        match &self.kind {
            Kind::Voxel { cpu, gpu, is_far } => {
                let what = if *is_far { "far look" } else { "voxel" };
                let (cpu, gpu) = (cpu.bits(), gpu.bits());
                write!(f, "the {what} at {at} is {gpu:#010x} and should be {cpu:#010x}")?;
            }
            Kind::Instance { structure, verdict } => write!(f, "`{structure}` at {at} {verdict}")?,
        }
        write!(f, ", in the box at {bounds} at detail level {level}")
    }
}

impl From<Difference> for Error {
    fn from(difference: Difference) -> Self {
        Self::Difference(Box::new(difference))
    }
}
