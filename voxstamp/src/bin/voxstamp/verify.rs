//! `voxstamp verify`.

use std::num::NonZeroU32;

#[cfg(feature = "gpu")]
use voxstamp::{Error, Gpu, World, WorldFile, verify::Difference};

use crate::{args::WorldArgs, failure::Result};
#[cfg(feature = "gpu")]
use crate::{backend::spinner, failure::Failure};

/// Checked beside the showcase, which is sited on the CPU and so runs no kernel that finds or spaces sites.
#[cfg(feature = "gpu")]
const PLAIN_STAMPS: &str = include_str!("plain-stamps.toml");

#[derive(clap::Args)]
pub(crate) struct Verify {
    /// Each round compares boxes at one near and one far place.
    #[arg(long, value_name = "N", default_value = "8")]
    rounds: NonZeroU32,
    /// Prints the adapter, the counts and the first difference as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

impl Verify {
    #[cfg(feature = "gpu")]
    pub(crate) fn run(self) -> Result {
        use std::io::{self, Write};

        let (world, gpu) = (self.world.load()?, Gpu::new().map_err(Error::from)?);
        let adapter = gpu.adapter();
        // First, so that the adapter is known even if its driver crashes. An unread stdout must not end
        // the command with success, so the verdict comes before any failure to write.
        let named = if self.json { Ok(()) } else { writeln!(io::stdout(), "adapter: {adapter}") };
        let verdict = Verdict::new(&world, self.world.is_showcase(), &gpu, self.rounds)?;
        let printed = if self.json {
            let mut report = verdict.json();
            report["adapter"] = adapter.into();
            crate::json::print(&report)
        } else {
            let (counts, first) = (verdict.counts(), verdict.first_difference());
            let rest = || writeln!(io::stdout(), "compared: {counts}\nfirst difference: {first}");
            named.and_then(|()| rest()).map_err(Failure::from)
        };
        verdict.outcome().and(printed)
    }

    #[cfg(not(feature = "gpu"))]
    pub(crate) fn run(self) -> Result {
        Err(crate::backend::no_gpu_backend())
    }
}

/// What was compared, up to the first difference.
#[cfg(feature = "gpu")]
#[derive(Default)]
pub(crate) struct Verdict {
    voxels: u64,
    boxes: u64,
    instances: u64,
    difference: Option<Box<Difference>>,
}

#[cfg(feature = "gpu")]
impl Verdict {
    pub(crate) fn new(
        world: &World,
        is_showcase: bool,
        gpu: &Gpu,
        rounds: NonZeroU32,
    ) -> Result<Self> {
        let (_spinner, mut verdict) = (spinner("Comparing"), Self::default());
        let mut worlds = vec![world.clone()];
        if is_showcase {
            worlds.push(WorldFile::from_text(PLAIN_STAMPS, ".").builder()?.build()?);
        }
        for world in worlds {
            let compared = match world.verify_rounds(gpu, rounds) {
                Ok(compared) => compared,
                Err(Error::Difference(found)) => verdict.difference.insert(found).compared(),
                Err(error) => return Err(error.into()),
            };
            verdict.voxels += compared.voxels();
            verdict.boxes += compared.boxes();
            verdict.instances += compared.instances();
            if verdict.difference.is_some() {
                break;
            }
        }
        Ok(verdict)
    }

    pub(crate) fn counts(&self) -> String {
        let Self { voxels, boxes, instances, .. } = self;
        format!("{voxels} voxels in {boxes} boxes, and {instances} instances")
    }

    pub(crate) fn first_difference(&self) -> String {
        self.difference.as_ref().map_or("none".to_owned(), ToString::to_string)
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::json!({
            "voxels": self.voxels,
            "boxes": self.boxes,
            "instances": self.instances,
            "difference": self.difference.as_deref().map(describe),
        })
    }

    /// Fails if there is a difference.
    pub(crate) fn outcome(&self) -> Result {
        let advice = "The adapter differs from the CPU; update its driver, or use --backend cpu.";
        self.difference.as_ref().map_or(Ok(()), |_| Err(Failure::Differs(advice.into())))
    }
}

#[cfg(feature = "gpu")]
fn describe(difference: &Difference) -> serde_json::Value {
    let (region, words) = (difference.region(), difference.words());
    serde_json::json!({
        "at": difference.at().to_array(),
        "cpu": words.map(|(cpu, _)| cpu.bits()),
        "gpu": words.map(|(_, gpu)| gpu.bits()),
        "structure": difference.structure(),
        "min": region.bounds().min().to_array(),
        "size": region.bounds().size().to_array(),
        "lod": region.lod().level(),
        "message": difference.to_string(),
    })
}
