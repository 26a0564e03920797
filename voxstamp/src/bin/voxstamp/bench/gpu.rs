//! The adapter's part of the report.

use std::{num::NonZeroU32, time::Instant};

use serde_json::json;
use voxstamp::{Error, Gpu, bench, gpu_runtime::GpuError, stream::Streamer, wgpu::DeviceType};

use super::{Run, far_view};
use crate::{
    backend::spinner,
    failure::{Failure, Result},
    verify::Verdict,
};

/// Fewer than `voxstamp verify` takes, so that a software driver leaves time for the rest.
const ROUNDS: NonZeroU32 = NonZeroU32::new(2).unwrap();
/// The chunks around the viewer that a game reads back, for its collisions and edits.
const READBACK: u32 = 2;

impl Run {
    pub(super) fn on_gpu(&mut self, is_showcase: bool) -> Result {
        let outcome = match Gpu::new() {
            Ok(gpu) => self.on_adapter(&gpu, is_showcase),
            Err(error @ GpuError::NoAdapter(_)) => return self.without_adapter(&error.to_string()),
            Err(error) => Err(Error::from(error).into()),
        };
        if let Err(Failure::Gpu(failure)) = &outcome
            && let Failure::Other(message) | Failure::BadInput(message) = &**failure
        {
            self.report.add("failure", message, &["gpu"], json!({ "failure": message }))?;
        }
        outcome
    }

    fn on_adapter(&mut self, gpu: &Gpu, is_showcase: bool) -> Result {
        self.describe_adapter(gpu)?;

        let (compiling, start) = (spinner("Compiling"), Instant::now());
        self.world.gpu_pipeline(gpu)?;
        let seconds = start.elapsed().as_secs_f64();
        drop(compiling);
        let values = json!({ "compile_seconds": seconds });
        self.report.add("compiling the kernels", format!("{seconds:.2} s"), &["gpu"], values)?;

        let verdict = Verdict::new(&self.world, is_showcase, gpu, ROUNDS)?;
        let text =
            format!("{}; first difference: {}", verdict.counts(), verdict.first_difference());
        let printed = self.report.add("verify", text, &["gpu", "verify"], verdict.json());
        // A difference matters more than anything that goes wrong after it.
        verdict.outcome().and(printed.and_then(|()| self.time_adapter(gpu)))
    }

    fn time_adapter(&mut self, gpu: &Gpu) -> Result {
        let (start, slab) = (&|world: &_, view| Streamer::on_gpu(world, view, gpu), bench::slab());
        self.rate("GPU, read back", ["gpu", "chunks_per_second_read_back"], start, slab)?;
        let keys = ["gpu", "chunks_per_second_left_on_gpu"];
        let rate = self.rate("GPU, left there", keys, start, slab.with_readback(0))?;
        self.fill("GPU", "gpu", start, far_view().with_readback(READBACK), rate)
    }

    fn describe_adapter(&mut self, gpu: &Gpu) -> Result {
        let info = gpu.device().adapter_info();
        let values = json!({ "adapter": info.name, "api": info.backend.to_str() });
        self.report.add(
            "adapter",
            format!("{} ({})", info.name, info.backend),
            &["gpu"],
            values,
        )?;
        let driver = format!("{} {}", info.driver, info.driver_info);
        let driver = Some(driver.trim()).filter(|text| !text.is_empty());
        let values = json!({ "driver": driver });
        self.report.add("driver", driver.unwrap_or("unknown"), &["gpu"], values)?;
        let text = match info.device_type {
            DeviceType::Cpu => "no; the figures below are a software driver's, and no GPU's",
            DeviceType::DiscreteGpu => "yes, discrete",
            DeviceType::IntegratedGpu => "yes, integrated",
            DeviceType::VirtualGpu => "yes, through a virtual machine",
            DeviceType::Other => "probably; the driver does not say",
        };
        let values = json!({ "hardware": info.device_type != DeviceType::Cpu });
        self.report.add("hardware", text, &["gpu"], values)
    }
}
