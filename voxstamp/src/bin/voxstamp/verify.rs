//! `voxstamp verify`.

use std::num::NonZeroU32;

use crate::{args::WorldArgs, failure::Result};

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

        use voxstamp::{Error, Gpu, WorldFile};

        use crate::{backend::spinner, failure::Failure, json};

        let (world, gpu) = (self.world.load()?, Gpu::new().map_err(Error::from)?);
        let adapter = gpu.adapter();
        // First, so that the adapter is known even if its driver crashes. An unread stdout must not end
        // the command with success, so the verdict comes before any failure to write.
        let named = if self.json { Ok(()) } else { writeln!(io::stdout(), "adapter: {adapter}") };
        let spinner = spinner("Comparing");
        let mut worlds = vec![world];
        if self.world.is_showcase() {
            worlds.push(WorldFile::from_text(PLAIN_STAMPS, ".").builder()?.build()?);
        }
        let (mut voxels, mut boxes, mut instances, mut difference) = (0, 0, 0, None);
        for world in worlds {
            let compared = match world.verify_rounds(&gpu, self.rounds) {
                Ok(compared) => compared,
                Err(Error::Difference(found)) => difference.insert(found).compared(),
                Err(error) => return Err(error.into()),
            };
            voxels += compared.voxels();
            boxes += compared.boxes();
            instances += compared.instances();
            if difference.is_some() {
                break;
            }
        }
        drop(spinner);
        let printed = if self.json {
            json::print(&serde_json::json!({
                "adapter": adapter,
                "voxels": voxels,
                "boxes": boxes,
                "instances": instances,
                "difference": difference.as_deref().map(describe),
            }))
        } else {
            let first = difference.as_ref().map_or("none".to_owned(), ToString::to_string);
            let counts = format!("{voxels} voxels in {boxes} boxes, and {instances} instances");
            let rest = || writeln!(io::stdout(), "compared: {counts}\nfirst difference: {first}");
            named.and_then(|()| rest()).map_err(Failure::from)
        };
        let verdict = "The adapter differs from the CPU; update its driver, or use --backend cpu.";
        difference.map_or(printed, |_| Err(Failure::Differs(verdict.into())))
    }

    #[cfg(not(feature = "gpu"))]
    pub(crate) fn run(self) -> Result {
        Err(crate::backend::no_gpu_backend())
    }
}

#[cfg(feature = "gpu")]
fn describe(difference: &voxstamp::verify::Difference) -> serde_json::Value {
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
