//! The render pipelines, each built when it is first needed.

use patchlight_shaders::Pass;
use rustc_hash::FxHashMap;
use wgpu::{RenderPipeline, ShaderStages};

use super::DEPTH_FORMAT;
use super::lights::Lights;
use crate::Mode;
use crate::gpu::{Gpu, Layout, READ_ONLY, STORAGE, UNIFORM};
use crate::layout::Vertex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Surface { mode: Mode, lights: Lights, wireframe: bool, culls_backs: bool },
    Resolve { mode: Mode, lights: Lights },
    Lines,
    Borders,
    Nets { hidden: bool },
}

#[derive(Debug)]
pub(super) struct Pipelines {
    pub(super) layout: Layout,
    /// The second bind group of the nets. Its pipeline layout has both.
    pub(super) strokes: Layout,
    /// Likewise, for shading small triangles.
    pub(super) resolve: Layout,
    format: wgpu::TextureFormat,
    /// By kind and samples.
    built: FxHashMap<(Kind, u32), RenderPipeline>,
}

impl Pipelines {
    pub(super) fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let mut bindings = [(ShaderStages::VERTEX | ShaderStages::COMPUTE, READ_ONLY); 6];
        bindings[..3].fill((ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, UNIFORM));
        let layout = gpu.layout(&bindings);
        let strokes = gpu.layout_after(&[&layout], &[(ShaderStages::VERTEX, READ_ONLY)]);
        let splats = [(ShaderStages::FRAGMENT, STORAGE), (ShaderStages::VERTEX, READ_ONLY)];
        let resolve = gpu.layout_after(&[&layout], &splats);
        Self { layout, strokes, resolve, format, built: FxHashMap::default() }
    }

    pub(super) fn get(&mut self, gpu: &Gpu, kind: Kind, samples: u32) -> &RenderPipeline {
        let layout = match kind {
            Kind::Nets { .. } => &self.strokes,
            Kind::Resolve { .. } => &self.resolve,
            _ => &self.layout,
        };
        self.built
            .entry((kind, samples))
            .or_insert_with(|| build(gpu, layout, self.format, kind, samples))
    }
}

fn build(
    gpu: &Gpu,
    layout: &Layout,
    format: wgpu::TextureFormat,
    kind: Kind,
    samples: u32,
) -> RenderPipeline {
    let mut constants = vec![("ENCODES_SRGB", f64::from(super::encodes_srgb(format)))];
    if let Kind::Surface { mode, lights, .. } | Kind::Resolve { mode, lights } = kind {
        constants.extend(lights.overrides());
        constants.push(("SHOWS_NORMALS", f64::from(mode == Mode::Normals)));
    }
    let vertices = [Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint32],
    })];
    let (pass, entries, buffers, cull_mode) = match kind {
        Kind::Lines => (Pass::Lines, ["vertex", "fragment"], &[][..], None),
        Kind::Borders => (Pass::Lines, ["border_vertex", "fragment"], &[][..], None),
        Kind::Nets { hidden } => {
            constants.push(("OPACITY", if hidden { 0.16 } else { 1.0 }));
            (Pass::Nets, ["vertex", "fragment"], &[Some(crate::nets::PLACEMENTS)][..], None)
        }
        Kind::Resolve { .. } => (Pass::Resolve, ["vertex", "fragment"], &[][..], None),
        Kind::Surface { wireframe, culls_backs, .. } => {
            let cull_mode = culls_backs.then_some(wgpu::Face::Back);
            match wireframe {
                true => (Pass::Surface, ["wire_vertex", "wire_fragment"], &[][..], cull_mode),
                false => (Pass::Surface, ["vertex", "fragment"], &vertices[..], cull_mode),
            }
        }
    };
    let is_opaque = matches!(kind, Kind::Surface { .. } | Kind::Resolve { .. });
    let depth_compare = match kind {
        Kind::Nets { hidden: true } => wgpu::CompareFunction::Less,
        Kind::Nets { hidden: false } => wgpu::CompareFunction::GreaterEqual,
        Kind::Resolve { .. } => wgpu::CompareFunction::Always,
        _ => wgpu::CompareFunction::Greater,
    };
    let module = &gpu.shader(pass);
    let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let blend = (!is_opaque).then_some(wgpu::BlendState::ALPHA_BLENDING);
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{kind:?}")),
        layout: Some(&layout.pipeline),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(entries[0]),
            compilation_options: options.clone(),
            buffers,
        },
        primitive: wgpu::PrimitiveState { cull_mode, ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(is_opaque),
            depth_compare: Some(depth_compare),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entries[1]),
            compilation_options: options,
            targets: &[Some(wgpu::ColorTargetState {
                format,
                blend,
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        multiview_mask: None,
        cache: gpu.cache.as_ref(),
    })
}
