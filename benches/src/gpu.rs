//! The device that everything is measured on.

use anyhow::{Context, Result};

#[derive(Debug)]
pub(crate) struct Gpu {
    pub(crate) info: wgpu::AdapterInfo,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
}

impl Gpu {
    /// The fastest adapter, or the one that `WGPU_ADAPTER_NAME` names, with WebGPU's default limits.
    pub(crate) fn open() -> Result<Self> {
        Self::with(wgpu::Features::all())
    }

    /// The same, with no more of the renderer's optional features than these.
    pub(crate) fn with(features: wgpu::Features) -> Result<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // As in the program.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        let instance = wgpu::Instance::new(descriptor.with_env());
        let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
        let adapter = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()))
            .into_iter()
            .filter(|adapter| adapter.get_info().name.to_lowercase().contains(&wanted))
            .min_by_key(|adapter| match adapter.get_info().device_type {
                wgpu::DeviceType::DiscreteGpu => 0,
                wgpu::DeviceType::Cpu => 2,
                _ => 1,
            })
            .context("no graphics adapter was found, or none that WGPU_ADAPTER_NAME names")?;
        let mut descriptor = patchlight_render::device_descriptor(&adapter);
        descriptor.required_limits = wgpu::Limits::default();
        descriptor.required_features &= features;
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        Ok(Self { info: adapter.get_info(), device, queue })
    }

    pub(crate) fn name(&self) -> String {
        let wgpu::AdapterInfo { name, backend, driver_info, device_type, .. } = &self.info;
        let kind = if *device_type == wgpu::DeviceType::Cpu { ", a software adapter" } else { "" };
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        format!("{name}, {backend:?}, {driver_info}{kind}, with {threads} CPU threads")
    }

    /// Submits the commands and waits for them.
    pub(crate) fn finish(&self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }
}
