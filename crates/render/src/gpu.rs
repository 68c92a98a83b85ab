//! The device, and small helpers on it.

use std::pin::Pin;

use futures_channel::oneshot;
use patchlight_shaders::Pass;
use wgpu::{
    BindingType, Buffer, BufferBindingType, BufferUsages, Features, LoadOp, Operations,
    ShaderStages, StoreOp, TextureView,
};

use crate::Error;

/// In a browser nothing can wait: the device's answers come only once control has returned to it.
/// So whatever needs one is a future, which elsewhere waits for the device when it is polled.
pub(crate) const CAN_BLOCK: bool = !cfg!(target_family = "wasm");

/// The blocking form of such a future.
pub fn block_on<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    if CAN_BLOCK { pollster::block_on(work) } else { Err(Error::WouldBlock) }
}

/// What rasterising small triangles in a compute pass needs.
pub(crate) const SPLAT_FEATURES: Features =
    Features::SHADER_INT64.union(Features::SHADER_INT64_ATOMIC_MIN_MAX);

/// What to ask an adapter for: WebGPU's default limits, with as much room and timing as it has.
///
/// Any device with the default limits will do, though.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let most = adapter.limits();
    wgpu::DeviceDescriptor {
        label: Some("patchlight"),
        required_features: adapter.features() & (Features::TIMESTAMP_QUERY | SPLAT_FEATURES),
        required_limits: wgpu::Limits {
            max_storage_buffer_binding_size: most.max_storage_buffer_binding_size,
            max_buffer_size: most.max_buffer_size,
            ..wgpu::Limits::default().using_resolution(most)
        },
        ..Default::default()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    /// On a software adapter a triangle costs far more to draw than to avoid.
    pub(crate) is_software: bool,
    pub(crate) cache: Option<wgpu::PipelineCache>,
}

pub(crate) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub(crate) const UNIFORM: BindingType = buffer_binding(BufferBindingType::Uniform);
pub(crate) const STORAGE: BindingType =
    buffer_binding(BufferBindingType::Storage { read_only: false });
pub(crate) const READ_ONLY: BindingType =
    buffer_binding(BufferBindingType::Storage { read_only: true });

pub(crate) const HEAP: BindingType =
    texture_binding(wgpu::TextureSampleType::Uint, wgpu::TextureViewDimension::D2);

pub(crate) const fn texture_binding(
    sample_type: wgpu::TextureSampleType,
    view_dimension: wgpu::TextureViewDimension,
) -> BindingType {
    BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

pub(crate) const fn depth_binding(samples: u32) -> BindingType {
    BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Depth,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: samples > 1,
    }
}

const fn buffer_binding(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

/// Whether wgpu has found fault with some work.
pub(crate) type Verdict = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

/// The layout of a pipeline's one bind group.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) group: wgpu::BindGroupLayout,
    pub(crate) pipeline: wgpu::PipelineLayout,
}

impl Gpu {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        Self { device: device.clone(), queue: queue.clone(), is_software, cache: None }
    }

    /// The most bytes that a storage buffer may have.
    pub(crate) fn max_binding(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31)
    }

    pub(crate) fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> Buffer {
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
        self.device.create_buffer(&descriptor)
    }

    /// `None` if the device has no memory for it, which does the device no harm. A browser cannot
    /// tell in time, and reports it as an uncaptured error.
    pub(crate) fn try_buffer(&self, label: &str, size: u64, usage: BufferUsages) -> Option<Buffer> {
        #[cfg(test)]
        if size > tests::LARGEST_BUFFER.get() {
            return None;
        }
        if !CAN_BLOCK {
            return Some(self.buffer(label, size, usage));
        }
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let buffer = self.buffer(label, size, usage);
        pollster::block_on(scope.pop()).is_none().then_some(buffer)
    }

    pub(crate) fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        sample_count: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// An array of textures to be filled by [`Self::write_level`].
    pub(crate) fn mipmapped(
        &self,
        label: &str,
        [width, height, depth_or_array_layers]: [u32; 3],
        mip_level_count: u32,
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers },
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        })
    }

    /// Fills one mipmap of one layer, with four bytes to a texel.
    pub(crate) fn write_level(
        &self,
        texture: &wgpu::Texture,
        level: u32,
        layer: u32,
        bytes: &[u8],
    ) {
        let [width, height] = [texture.width(), texture.height()].map(|side| side >> level);
        let origin = wgpu::Origin3d { x: 0, y: 0, z: layer };
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level: level, origin, ..texture.as_image_copy() },
            bytes,
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    /// A trilinear sampler that repeats along the rows.
    pub(crate) fn mipmap_sampler(&self, address_mode_v: wgpu::AddressMode) -> wgpu::Sampler {
        self.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,

            ..Default::default()
        })
    }

    /// A bilinear sampler.
    pub(crate) fn sampler(&self, compare: Option<wgpu::CompareFunction>) -> wgpu::Sampler {
        self.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare,
            ..Default::default()
        })
    }

    pub(crate) fn shader(&self, pass: Pass) -> wgpu::ShaderModule {
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(&format!("{pass:?}")),
            source: wgpu::ShaderSource::Wgsl(pass.source().into()),
        })
    }

    pub(crate) fn compute_pipeline(
        &self,
        layout: &Layout,
        pass: Pass,
        entry_point: Option<&str>,
        constants: &[(&str, f64)],
    ) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&format!("{pass:?}")),
            layout: Some(&layout.pipeline),
            module: &self.shader(pass),
            entry_point,
            compilation_options: wgpu::PipelineCompilationOptions {
                constants,
                ..Default::default()
            },
            cache: self.cache.as_ref(),
        })
    }

    /// Bindings are numbered from 0 in the order given.
    pub(crate) fn layout(&self, bindings: &[(ShaderStages, BindingType)]) -> Layout {
        self.layout_after(&[], bindings)
    }

    /// The layout of a further bind group, whose pipeline layout has the `earlier` ones too.
    pub(crate) fn layout_after(
        &self,
        earlier: &[&Layout],
        bindings: &[(ShaderStages, BindingType)],
    ) -> Layout {
        let entry = |(&(visibility, ty), binding)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility,
            ty,
            count: None,
        };
        let entries: Vec<_> = bindings.iter().zip(0..).map(entry).collect();
        let group = self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let groups: Vec<_> =
            earlier.iter().map(|layout| &layout.group).chain([&group]).map(Some).collect();
        let pipeline = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups,
            ..Default::default()
        });
        Layout { group, pipeline }
    }

    pub(crate) fn bind<const N: usize>(
        &self,
        layout: &Layout,
        resources: [wgpu::BindingResource; N],
    ) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.into_iter().zip(0..).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout.group,
            entries: &entries,
        })
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Runs `work` at once. The future gives any error that wgpu finds in it.
    pub(crate) fn checked(&self, work: impl FnOnce()) -> Verdict {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        // The inner scopes are asked first, since their errors make later work invalid too.
        let outer = self.device.push_error_scope(Validation);
        let middle = self.device.push_error_scope(Internal);
        let inner = self.device.push_error_scope(OutOfMemory);
        work();
        let scopes = [inner, middle, outer].map(|scope| scope.pop());
        Box::pin(async {
            for scope in scopes {
                scope.await.map_or(Ok(()), |error| Err(Error::device(error)))?;
            }
            Ok(())
        })
    }

    /// Does nothing in a browser.
    pub(crate) fn wait(&self) -> Result<(), Error> {
        self.device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(Error::device)
    }

    /// Ends once all that has been submitted is done.
    pub(crate) async fn finished(&self) -> Result<(), Error> {
        if CAN_BLOCK {
            return self.wait();
        }
        let (sender, done) = oneshot::channel();
        self.queue.on_submitted_work_done(move || sender.send(()).unwrap_or_default());
        done.await.map_err(Error::device)
    }

    /// Has `copy` fill a buffer of `size` bytes, and waits for its contents.
    pub(crate) async fn read<T: bytemuck::Pod>(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &Buffer),
    ) -> Result<Vec<T>, Error> {
        if size == 0 {
            return Ok(Vec::new());
        }
        let staging =
            self.buffer("readback", size, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let mut encoder = self.encoder();
        copy(&mut encoder, &staging);
        let (sender, mapped) = oneshot::channel();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            drop(sender.send(result));
        });
        self.queue.submit([encoder.finish()]);
        self.wait()?;
        mapped.await.map_err(Error::device)?.map_err(Error::device)?;
        let bytes = staging.get_mapped_range(..).map_err(Error::device)?;
        let mut items = vec![T::zeroed(); bytes.len() / size_of::<T>()];
        bytemuck::cast_slice_mut(&mut items).copy_from_slice(&bytes);
        Ok(items)
    }

    /// Reads `count` items from the `first` on.
    pub(crate) async fn read_buffer<T: bytemuck::Pod>(
        &self,
        buffer: &Buffer,
        first: u32,
        count: u32,
    ) -> Result<Vec<T>, Error> {
        let [offset, size] = [first, count].map(|items| u64::from(items) * size_of::<T>() as u64);
        self.read(size, |encoder, staging| {
            encoder.copy_buffer_to_buffer(buffer, offset, staging, 0, size);
        })
        .await
    }
}

/// Begins a pass whose colours and depths a later pass reads.
pub(crate) fn begin_kept<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color: Option<(&TextureView, wgpu::Color)>,
    depth: &TextureView,
) -> wgpu::RenderPass<'a> {
    let color = color.map(|(view, clear)| wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Operations { load: LoadOp::Clear(clear), store: StoreOp::Store },
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: color.map(Some).as_slice(),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops: Some(Operations { load: LoadOp::Clear(0.0), store: StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

#[cfg(test)]
pub(crate) mod tests {
    use std::cell::Cell;

    thread_local! {
        /// A software adapter has all the machine's memory, so a small one is played.
        pub(crate) static LARGEST_BUFFER: Cell<u64> = const { Cell::new(u64::MAX) };
    }

    pub(crate) fn open() -> (wgpu::Device, wgpu::Queue) {
        let options = Default::default();
        let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&options));
        let adapter = adapter.expect("this test needs a graphics adapter");
        pollster::block_on(adapter.request_device(&Default::default())).unwrap()
    }
}
