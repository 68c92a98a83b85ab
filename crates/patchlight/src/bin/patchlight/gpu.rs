//! Choosing an adapter and opening a device on it.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail, ensure};
use glam::UVec2;
use patchlight_render::Renderer;

use crate::flags::GpuFlags;
use crate::pipeline_cache::CacheFile;
use crate::terminal;

const DRIVER_ADVICE: &str = "Patchlight needs a Vulkan, Metal or Direct3D 12 driver. On Debian and \
    Ubuntu, `sudo apt install mesa-vulkan-drivers libvulkan1` brings one that needs no GPU.";

#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub(crate) adapter: wgpu::Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pipelines: Option<Arc<CacheFile>>,
    /// The first error that wgpu reported. Those after it are mostly its echoes.
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    /// An instance on the backends that `WGPU_BACKEND` allows.
    pub(crate) fn instance() -> wgpu::Instance {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // Our own shader writes the indirect arguments, and checking them adds passes to a frame.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        wgpu::Instance::new(descriptor.with_env())
    }

    pub(crate) fn open(
        instance: &wgpu::Instance,
        flags: &GpuFlags,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<Self> {
        let adapter = choose(instance, flags.adapter.as_deref(), surface)?;
        let mut descriptor = patchlight_render::device_descriptor(&adapter);
        descriptor.required_features |= adapter.features() & wgpu::Features::PIPELINE_CACHE;
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .with_context(|| {
                format!("cannot use {}; choose another with --adapter", describe(&adapter))
            })?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.to_string());
        }));
        device.set_device_lost_callback(move |_, message| {
            let colon = if message.is_empty() { "" } else { ": " };
            on_loss.get_or_init(|| format!("the device was lost{colon}{message}"));
        });
        let pipelines = CacheFile::open(&adapter, &device).map(Arc::new);
        Ok(Self { adapter, device, queue, pipelines, fault })
    }

    pub(crate) fn renderer(&self, format: wgpu::TextureFormat) -> Renderer {
        let cache = self.pipelines.as_deref().map(CacheFile::cache);
        Renderer::with_pipeline_cache(&self.device, &self.queue, format, cache)
    }

    pub(crate) fn name(&self) -> String {
        describe(&self.adapter)
    }

    pub(crate) fn max_side_px(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Fails if any work so far has failed, so that nothing half-drawn passes for a result.
    pub(crate) fn check(&self) -> Result<()> {
        match self.fault.get() {
            Some(fault) => bail!("{} failed: {fault}", self.name()),
            None => Ok(()),
        }
    }

    /// A texture to draw into, and to copy or sample from.
    pub(crate) fn target(
        &self,
        size_px: UVec2,
        format: wgpu::TextureFormat,
    ) -> Result<wgpu::TextureView> {
        let limit = self.max_side_px();
        ensure!(size_px.max_element() <= limit, "{} draws at most {limit}x{limit}", self.name());
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("picture"),
            size: wgpu::Extent3d { width: size_px.x, height: size_px.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                | wgpu::TextureUsages::COPY_SRC
                | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        Ok(texture.create_view(&Default::default()))
    }
}

fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    terminal::plain(&format!("{}, {:?}", info.name, info.backend))
}

fn choose(
    instance: &wgpu::Instance,
    wanted: Option<&str>,
    surface: Option<&wgpu::Surface<'_>>,
) -> Result<wgpu::Adapter> {
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    if adapters.is_empty() {
        let restriction = std::env::var("WGPU_BACKEND")
            .map(|backend| format!(" for WGPU_BACKEND={backend}"))
            .unwrap_or_default();
        bail!("no graphics adapter was found{restriction}\n{DRIVER_ADVICE}");
    }
    adapters.retain(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
    ensure!(
        !adapters.is_empty(),
        "no graphics adapter can draw to this display\n\
         `patchlight render FILE -o OUT.png` needs no display."
    );
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    let wanted = wanted.unwrap_or_default();
    let names: Vec<_> = adapters.iter().map(describe).collect();
    match names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase())) {
        Some(index) => Ok(adapters.swap_remove(index)),
        None => {
            bail!("no adapter's name contains {wanted:?}; there are:\n  {}", names.join("\n  "))
        }
    }
}
