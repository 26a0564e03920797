use std::{
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use pollster::block_on;
use wgpu::{DeviceType, ErrorFilter, Limits};

use crate::{GpuError, error::within, kernels::Cache};

/// A device and its queue, with the kernels compiled for it. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub(crate) cache: Arc<Cache>,
}

impl Gpu {
    /// Opens the best adapter, even one in software. It honours wgpu's environment variables, such as
    /// `WGPU_BACKEND`, `WGPU_ADAPTER_NAME` and `WGPU_POWER_PREF`.
    pub fn new() -> Result<Self, GpuError> {
        Self::open(false)
    }

    /// Like [`Gpu::new`], but takes no adapter that runs in software.
    pub fn hardware() -> Result<Self, GpuError> {
        Self::open(true)
    }

    /// Works on the caller's device. Its error handler and its device-lost callback stay as they are.
    pub fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, GpuError> {
        let (has, needs) = (device.limits(), Limits::default());
        let cure = "create the device with wgpu's default limits or better";
        let storage = |limits: &Limits| limits.max_storage_buffers_per_shader_stage.into();
        let invocations = |limits: &Limits| limits.max_compute_invocations_per_workgroup.into();
        within("storage buffers in a shader", storage(&needs), storage(&has), cure)?;
        within("invocations in a workgroup", invocations(&needs), invocations(&has), cure)?;
        Ok(Self { device: device.clone(), queue: queue.clone(), cache: Arc::default() })
    }

    fn open(hardware: bool) -> Result<Self, GpuError> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        let backends = descriptor.backends;
        // wgpu's own helper panics when no adapter has the name.
        let name = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
        let frugal = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        let rank = |adapter: &wgpu::Adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu => u8::from(frugal),
            DeviceType::IntegratedGpu => u8::from(!frugal),
            DeviceType::Cpu => 3,
            _ => 2,
        };
        let usable = |adapter: &wgpu::Adapter| {
            let flags = adapter.get_downlevel_capabilities().flags;
            flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
                && adapter.get_info().name.to_lowercase().contains(&name)
                && !(hardware && adapter.get_info().device_type == DeviceType::Cpu)
        };
        let adapters = block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        let adapter = adapters.into_iter().filter(usable).min_by_key(rank).ok_or_else(|| {
            let set = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"].into_iter();
            let set = set.filter_map(|key| Some(format!(", {key}={}", std::env::var(key).ok()?)));
            let kind = if hardware { "in hardware" } else { "in hardware or software" };
            GpuError::NoAdapter(set.fold(kind.to_owned(), |text, more| text + &more))
        })?;
        // Larger buffers allow larger views and stamps.
        let required_limits = Limits {
            max_storage_buffer_binding_size: adapter.limits().max_storage_buffer_binding_size,
            max_buffer_size: adapter.limits().max_buffer_size,
            ..Limits::default().or_worse_values_from(&adapter.limits())
        };
        let (device, queue) = block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("voxstamp"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits,
            ..Default::default()
        }))
        .map_err(|error| GpuError::Driver(error.to_string()))?;
        Self::from_device(&device, &queue)
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The adapter's name and API, and whether it runs in software.
    pub fn adapter(&self) -> String {
        let info = self.device.adapter_info();
        let software = if info.device_type == DeviceType::Cpu { ", software" } else { "" };
        format!("{} ({}{software})", info.name, info.backend)
    }

    /// The most bytes in one storage buffer.
    pub(crate) fn binding_limit(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 32)
    }

    /// Runs calls to wgpu, whose errors would otherwise panic.
    pub(crate) fn guarded<T>(
        &self,
        calls: impl FnOnce() -> Result<T, GpuError>,
    ) -> Result<T, GpuError> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let [validation, internal, memory] = filters.map(|kind| self.device.push_error_scope(kind));
        let result = calls();
        match [memory, internal, validation].map(|scope| block_on(scope.pop())) {
            [None, None, None] => result,
            [Some(_), ..] => Err(GpuError::OutOfMemory),
            [_, Some(error), _] | [_, _, Some(error)] => {
                self.check()?;
                Err(GpuError::Driver(error.to_string()))
            }
        }
    }

    /// Fails if the device is lost. The callback for that belongs to the device's owner, so it asks instead.
    pub(crate) fn check(&self) -> Result<(), GpuError> {
        let scope = self.device.push_error_scope(ErrorFilter::Validation);
        let probe = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("voxstamp probe"),
            size: wgpu::MAP_ALIGNMENT,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        });
        let alive = probe.get_mapped_range_mut(..).is_ok();
        block_on(scope.pop());
        if alive { Ok(()) } else { Err(GpuError::DeviceLost) }
    }

    /// Lets finished readbacks land. With a submission, it waits for that one.
    pub(crate) fn poll(&self, wait: Option<wgpu::SubmissionIndex>) -> Result<(), GpuError> {
        let how = match wait {
            None => wgpu::PollType::Poll,
            submission_index => wgpu::PollType::Wait { submission_index, timeout: None },
        };
        self.check()?;
        // wgpu panics if the device is lost during the call.
        match catch_unwind(AssertUnwindSafe(|| self.device.poll(how))) {
            Ok(Ok(_)) => Ok(()),
            _ => Err(GpuError::DeviceLost),
        }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Gpu").field(&self.adapter()).finish()
    }
}
