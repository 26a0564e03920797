use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use pollster::block_on;
use wgpu::{DeviceType, ErrorFilter, Limits};

use crate::{Faults, GpuError, error::within, kernels::Cache};

/// A device and its queue, with the kernels compiled for it. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub(crate) cache: Arc<Cache>,
    pub(crate) faults: Faults,
    uploaded: Arc<AtomicU64>,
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
        let (cache, faults, uploaded) = Default::default();
        Ok(Self { device: device.clone(), queue: queue.clone(), cache, faults, uploaded })
    }

    /// The same device, on which a test can provoke faults.
    #[doc(hidden)]
    #[must_use]
    pub fn with_faults(&self, faults: &Faults) -> Self {
        Self { faults: faults.clone(), ..self.clone() }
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

    /// The bytes that this crate has sent to the device, through this value and its clones.
    #[doc(hidden)]
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded.load(Relaxed)
    }

    pub(crate) fn count_upload(&self, bytes: usize) {
        self.uploaded.fetch_add(bytes as u64, Relaxed);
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

    /// Makes an object. When wgpu fails it returns an invalid one, which must never be kept or recorded.
    pub(crate) fn allocate<T>(&self, make: impl FnOnce(&wgpu::Device) -> T) -> Result<T, GpuError> {
        if self.faults.allocation.strikes() {
            return Err(GpuError::OutOfMemory);
        }
        self.guarded(|| Ok(make(&self.device)))
    }

    /// Fails if the device is lost. The callback for that belongs to the device's owner, so it asks instead.
    pub(crate) fn check(&self) -> Result<(), GpuError> {
        let filters = [ErrorFilter::Validation, ErrorFilter::OutOfMemory];
        let [validation, memory] = filters.map(|kind| self.device.push_error_scope(kind));
        let probe = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("voxstamp probe"),
            size: wgpu::MAP_ALIGNMENT,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        });
        let alive = probe.get_mapped_range_mut(..).is_ok();
        match [memory, validation].map(|scope| block_on(scope.pop())) {
            [Some(_), _] => Err(GpuError::OutOfMemory),
            _ if alive => Ok(()),
            _ => Err(GpuError::DeviceLost),
        }
    }

    /// Finishes and submits an encoder.
    pub(crate) fn submit(&self, encoder: Option<wgpu::CommandEncoder>) -> Result<(), GpuError> {
        self.guarded(|| {
            let commands = encoder.map(wgpu::CommandEncoder::finish);
            self.queue.submit(commands).map(drop).ok_or(GpuError::DeviceLost)
        })
    }

    pub(crate) fn encoder(&self) -> Result<wgpu::CommandEncoder, GpuError> {
        self.allocate(|device| device.create_command_encoder(&Default::default()))
    }

    /// Lets finished readbacks land.
    ///
    /// `Device::poll` panics if the device is lost during the call, which ends a program built with
    /// `panic = "abort"`. An empty submission does the same upkeep, and reports the loss.
    pub(crate) fn poll(&self) -> Result<(), GpuError> {
        self.submit(None)
    }

    /// Polls until `arrived` gives something.
    pub(crate) fn wait<T>(&self, mut arrived: impl FnMut() -> Option<T>) -> Result<T, GpuError> {
        let start = Instant::now();
        loop {
            if let Some(result) = arrived() {
                return Ok(result);
            }
            // Pauses grow with the wait, so a long one takes few polls and ends at most a 16th late.
            let pause = start.elapsed() / 16;
            std::thread::sleep(pause.clamp(Duration::from_micros(20), Duration::from_millis(50)));
            self.poll()?;
        }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Gpu").field(&self.adapter()).finish()
    }
}
