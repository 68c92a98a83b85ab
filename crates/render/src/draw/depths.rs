//! Shares an application's depth buffer. `depths.wgsl` says how.
//!
//! Its depths are converted into ours before a frame and back after it. So no other shader or
//! pipeline depends on its format or its convention.

use patchlight_shaders::Pass;
use rustc_hash::FxHashMap;
use wgpu::{
    BindingResource, BufferUsages, CommandEncoder, CompareFunction, LoadOp, Operations,
    RenderPipeline, ShaderStages, StoreOp, Texture, TextureAspect, TextureFormat, TextureView,
};

use crate::View;
use crate::gpu::{Gpu, Layout, UNIFORM, depth_binding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    Import,
    Export,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    direction: Direction,
    /// Of the texture that is written.
    format: TextureFormat,
    samples: u32,
    is_reversed: bool,
}

#[derive(Debug)]
pub(super) struct DepthExchange {
    gpu: Gpu,
    far: wgpu::Buffer,
    pipelines: FxHashMap<Key, (Layout, RenderPipeline)>,
}

impl DepthExchange {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let far = gpu.buffer("far depth", 16, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        Self { gpu: gpu.clone(), far, pipelines: FxHashMap::default() }
    }

    pub(super) fn encode(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        direction: Direction,
        [ours, theirs]: [&Texture; 2],
    ) {
        let (from, to, load) = match direction {
            Direction::Import => (theirs, ours, LoadOp::Clear(0.0)),
            Direction::Export => (ours, theirs, LoadOp::Load),
        };
        let gpu = &self.gpu;
        let is_reversed = view.projection.is_none_or(|projection| projection.is_reversed);
        let key = Key { direction, format: to.format(), samples: to.sample_count(), is_reversed };
        let (layout, pipeline) = self.pipelines.entry(key).or_insert_with(|| build(gpu, key));
        gpu.queue.write_buffer(&self.far, 0, bytemuck::bytes_of(&(view.far_depth() as f32)));
        let source = first_layer(from, TextureAspect::DepthOnly);
        let bindings =
            gpu.bind(layout, [self.far.as_entire_binding(), BindingResource::TextureView(&source)]);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("depths"),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &first_layer(to, TextureAspect::All),
                depth_ops: Some(Operations { load, store: StoreOp::Store }),
                stencil_ops: to
                    .format()
                    .has_stencil_aspect()
                    .then_some(Operations { load: LoadOp::Load, store: StoreOp::Store }),
            }),
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}

fn first_layer(texture: &Texture, aspect: TextureAspect) -> TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        aspect,
        mip_level_count: Some(1),
        array_layer_count: Some(1),
        ..Default::default()
    })
}

fn build(
    gpu: &Gpu,
    Key { direction, format, samples, is_reversed }: Key,
) -> (Layout, RenderPipeline) {
    let layout =
        gpu.layout(&[UNIFORM, depth_binding(samples)].map(|b| (ShaderStages::FRAGMENT, b)));
    let (entry_point, depth_compare) = match direction {
        Direction::Import => ("import_fragment", CompareFunction::Always),
        Direction::Export if is_reversed => ("export_fragment", CompareFunction::Greater),
        Direction::Export => ("export_fragment", CompareFunction::Less),
    };
    let module = &gpu.shader(Pass::Depths(samples));
    let constants = &[("IS_REVERSED", is_reversed.into())];
    let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
    let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(entry_point),
        layout: Some(&layout.pipeline),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: options.clone(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(true),
            depth_compare: Some(depth_compare),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry_point),
            compilation_options: options,
            targets: &[],
        }),
        multiview_mask: None,
        cache: gpu.cache.as_ref(),
    });
    (layout, pipeline)
}
