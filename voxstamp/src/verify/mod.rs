//! Checks an adapter against the CPU, since drivers have bugs and few of them can be tested in advance.
//!
//! ```
//! use voxstamp::{Gpu, Pipeline, World};
//!
//! let (world, gpu) = (World::builder(1).build()?, Gpu::new()?);
//! let pipeline = match world.verify(&gpu) {
//!     Ok(_) => Pipeline::on_gpu(&world, &gpu)?,
//!     Err(error) => {
//!         eprintln!("Using the CPU: {error}");
//!         Pipeline::new(&world)
//!     }
//! };
//! # Ok::<(), voxstamp::Error>(())
//! ```

mod outcome;
mod tour;

use std::{collections::BTreeSet, num::NonZeroU32};

use map_format::{GridBox, Lod, Region};

pub use self::outcome::{Compared, Difference};
use self::{outcome::Kind, tour::Tour};
use crate::{Error, Gpu, Instance, Pipeline, World};

impl World {
    /// Compares the adapter with the CPU on a few seeded boxes that hold structures, near the origin and at
    /// the world's edge, at several detail levels, exact and from afar. It is meant for a game's start. The kernels that it
    /// compiles stay with `gpu`, so a pipeline or a streamer on it does not compile them again.
    ///
    /// # Errors
    /// [`Error::Difference`] if the adapter computes anything else, and [`Error::NeedsRustTerrain`] if the
    /// terrain has no Rust twin to compare with.
    pub fn verify(&self, gpu: &Gpu) -> Result<Compared, Error> {
        self.verify_rounds(gpu, NonZeroU32::MIN)
    }

    /// [`World::verify`] is the first of these rounds. Each further one goes to other places, and looks
    /// for the structures that were compared least.
    pub fn verify_rounds(&self, gpu: &Gpu, rounds: NonZeroU32) -> Result<Compared, Error> {
        self.terrain()?;
        let mut judge = Judge {
            cpu: Pipeline::new(self),
            gpu: Pipeline::on_gpu(self, gpu)?,
            gpu_finds: self.is_sited_on_gpu(),
            compared: Compared::default(),
        };
        let mut tour = Tour::new(self);
        for round in 0..rounds.get() {
            for centre in tour.centres(round)? {
                let around = judge.instances(tour.surroundings(centre))?;
                for region in tour.regions(round, centre, around)? {
                    // A wrong list tells more than the wrong voxels that follow from it.
                    judge.instances(region.bounds())?;
                    judge.voxels(region, false)?;
                    if region.lod() > Lod::FULL {
                        judge.voxels(region, true)?;
                    }
                }
            }
        }
        Ok(judge.compared)
    }
}

/// Asks both backends the same, and fails at the first answer that differs.
struct Judge {
    cpu: Pipeline,
    gpu: Pipeline,
    /// Otherwise both lists of instances would be the CPU's.
    gpu_finds: bool,
    compared: Compared,
}

impl Judge {
    fn instances(&mut self, area: GridBox) -> Result<Vec<Instance>, Error> {
        let cpu = self.cpu.instances(area)?;
        if !self.gpu_finds {
            return Ok(cpu);
        }
        let gpu = self.gpu.instances(area)?;
        self.compared.instances += cpu.len() as u64;
        let mut pairs = (0..cpu.len().max(gpu.len())).map(|i| (cpu.get(i), gpu.get(i)));
        let Some((ours, theirs)) = pairs.find(|(ours, theirs)| ours != theirs) else {
            return Ok(cpu);
        };
        let ids = |list: &[Instance]| list.iter().map(Instance::id).collect::<BTreeSet<_>>();
        let lacks = |list, instance: &Instance| !ids(list).contains(&instance.id());
        let (instance, verdict) = match (ours, theirs) {
            (Some(ours), _) if lacks(&gpu, ours) => (ours, "is missing"),
            (_, Some(theirs)) if lacks(&cpu, theirs) => (theirs, "should not be"),
            _ => (ours.or(theirs).expect("one of the lists is this long"), "is placed otherwise"),
        };
        let kind = Kind::Instance { structure: instance.structure().to_owned(), verdict };
        let region = Region::full(area.min(), area.size())?;
        Err(Difference::new(self.compared, region, instance.anchor(), kind).into())
    }

    fn voxels(&mut self, region: Region, is_far: bool) -> Result<(), Error> {
        (self.cpu.far, self.gpu.far) = (is_far, is_far);
        let (cpu, gpu) = (self.cpu.generate(region)?, self.gpu.generate(region)?);
        self.compared.boxes += u64::from(!is_far);
        self.compared.voxels += cpu.words().len() as u64;
        if cpu.words() != gpu.words()
            && let Some(((at, cpu), &gpu)) = cpu.iter().zip(gpu.words()).find(|(a, b)| a.1 != **b)
        {
            return Err(Difference::new(
                self.compared,
                region,
                at,
                Kind::Voxel { cpu, gpu, is_far },
            )
            .into());
        }
        Ok(())
    }
}
