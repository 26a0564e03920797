//! Opens the GPU.

use std::sync::{Arc, OnceLock};

use pollster::block_on;
use voxstamp::{Gpu, wgpu};

use crate::failure::{Failure, Result};

/// A device whose errors end the viewer with a message instead of a panic.
#[derive(Clone)]
pub(crate) struct Device {
    pub(crate) gpu: Gpu,
    pub(crate) adapter: wgpu::Adapter,
    first_error: Arc<OnceLock<String>>,
}

impl Device {
    /// The best adapter that can draw to `surface`. It honours wgpu's environment variables.
    pub(crate) fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Result<Self> {
        let name = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
        let is_frugal = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        let needs = wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::FRAGMENT_STORAGE;
        let adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        let seen = format!("{} seen", adapters.len());
        let adapter = (adapters.into_iter())
            .filter(|adapter| adapter.get_downlevel_capabilities().flags.contains(needs))
            .filter(|adapter| adapter.get_info().name.to_lowercase().contains(&name))
            .filter(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)))
            .min_by_key(|adapter| match adapter.get_info().device_type {
                wgpu::DeviceType::DiscreteGpu => u8::from(is_frugal),
                wgpu::DeviceType::IntegratedGpu => u8::from(!is_frugal),
                wgpu::DeviceType::Cpu => 3,
                _ => 2,
            })
            .ok_or(Failure::NoAdapter(seen))?;

        let has = adapter.limits();
        // Larger buffers allow a larger `--radius`.
        let required_limits = wgpu::Limits {
            max_storage_buffer_binding_size: has.max_storage_buffer_binding_size,
            max_buffer_size: has.max_buffer_size,
            ..wgpu::Limits::default().or_worse_values_from(&has)
        };
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = block_on(adapter.request_device(&descriptor))
            .map_err(|error| Failure::NoAdapter(error.to_string()))?;
        let gpu = Gpu::from_device(&device, &queue)
            .map_err(|error| Failure::NoAdapter(error.to_string()))?;

        let first_error = Arc::new(OnceLock::new());
        let (refused, lost) = (first_error.clone(), first_error.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = refused.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| {
            _ = lost.set(format!("the device was lost ({why})"));
        });
        Ok(Self { gpu, adapter, first_error })
    }

    pub(crate) fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Lets finished readbacks land, and fails if any call to wgpu has.
    pub(crate) fn poll(&self) -> Result {
        // Unlike `Device::poll`, this does not panic on a lost device.
        self.gpu.queue().submit([]);
        self.first_error.get().map_or(Ok(()), |error| Err(Failure::Gpu(error.clone())))
    }
}
