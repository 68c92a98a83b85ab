//! The render pipelines, each built when it is first needed, or ahead of that on a thread.

use std::thread::{self, JoinHandle};

use patchlight_shaders::Pass;
use rustc_hash::FxHashMap;
use wgpu::PrimitiveTopology::{LineList, TriangleList};
use wgpu::{
    BindingType, BlendComponent, BlendFactor, BlendState, Buffer, CompareFunction, Face,
    RenderPipeline, SamplerBindingType, ShaderStages, TextureFormat, TextureSampleType,
    TextureViewDimension,
};

use super::canvas::encodes_srgb;
use super::effects::{Features, mode_number};
use super::lights::Lights;
use super::{glass, highlights, marks, sums};
use crate::Mode;
use crate::gpu::{
    DEPTH_FORMAT, Gpu, HEAP, Layout, READ_ONLY, UNIFORM, depth_binding, texture_binding,
};
use crate::layout::{LAYER_ALL, LAYER_GLASS, LAYER_OPAQUE, LAYER_SEE_THROUGH, Vertex};
use crate::model::images::SIZE_CLASSES;
use crate::tessellate::buffers::Buffers;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Surface {
        mode: Mode,
        lights: Lights,
        wireframe: bool,
        culls_backs: bool,
    },
    Resolve {
        mode: Mode,
        lights: Lights,
        only_material: Option<u32>,
        inks: bool,
        writes_depth: bool,
    },
    Wipe,
    Inspect(Look, Layer),
    Ground {
        lights: Lights,
        shadow_maps: u32,
    },
    Casters {
        has_holes: bool,
    },
    Lines {
        clips: bool,
    },
    Borders {
        clips: bool,
    },
    Hairlines {
        clips: bool,
    },
    Silhouettes {
        clips: bool,
    },
    /// Counts the solids around each point of the clipping planes.
    Windings,
    Caps {
        mode: Mode,
        lights: Lights,
    },
    /// Lays the sum of the see-through layers over the picture.
    Blend,
    Ambient {
        step: AmbientStep,
        depth_samples: u32,
    },
    /// The triangles of highlights.
    Fills,
    Section {
        mode: Mode,
    },
    Marks,
    Nets {
        hidden: bool,
    },
}

/// How surfaces look beyond plain shading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub(super) mode: Mode,
    pub(super) lights: Lights,
    pub(super) wireframe: bool,
    pub(super) features: Features,
}

/// Which surfaces are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    All,
    Opaque,
    Glass,
    /// The normals of glass that faces away.
    Exits,
    SeeThrough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum AmbientStep {
    Estimate,
    Smooth,
    Darken,
}

pub(super) const OCCLUSION_FORMAT: TextureFormat = TextureFormat::Rg32Float;

const VERTICES: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Vertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint32],
};

#[derive(Debug)]
pub(super) struct Pipelines {
    pub(super) layout: Layout,
    /// The second bind group of the nets. Its pipeline layout has both.
    pub(super) strokes: Layout,
    /// Likewise, for shading small triangles.
    pub(super) resolve: Layout,
    /// Likewise, for inspecting.
    pub(super) effects: Layout,
    /// The third bind group, after `effects`.
    pub(super) glass: Layout,
    /// Likewise, for caps.
    pub(super) windings: Layout,
    /// Likewise, for see-through parts.
    pub(super) layers: Layout,
    /// The second bind group of ambient occlusion, for one sample and for four.
    ambient: [Layout; 2],
    pub(super) format: TextureFormat,
    /// Whether any triangle may be shaded by its own plane.
    pub(super) has_facets: bool,
    built: FxHashMap<Key, RenderPipeline>,
    builder: Option<JoinHandle<Vec<(Key, RenderPipeline)>>>,
}

/// A kind, its samples, and whether it can shade facets.
type Key = (Kind, u32, bool);

impl Drop for Pipelines {
    /// A driver may crash if the process ends while a thread is inside it.
    fn drop(&mut self) {
        drop(self.builder.take().map(JoinHandle::join));
    }
}

impl Pipelines {
    pub(super) fn new(gpu: &Gpu, format: TextureFormat) -> Self {
        let mut bindings = [(ShaderStages::VERTEX | ShaderStages::COMPUTE, READ_ONLY); 6];
        bindings[..3].fill((ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, UNIFORM));
        let layout = gpu.layout(&bindings);
        let strokes = gpu.layout_after(&[&layout], &[(ShaderStages::VERTEX, READ_ONLY)]);
        let splats = [(ShaderStages::FRAGMENT, READ_ONLY), (ShaderStages::VERTEX, READ_ONLY)];
        let resolve = gpu.layout_after(&[&layout], &splats);

        let maps = texture_binding(TextureSampleType::Depth, TextureViewDimension::D2Array);
        let effects = [
            (ShaderStages::VERTEX_FRAGMENT, UNIFORM),
            (ShaderStages::VERTEX_FRAGMENT, HEAP),
            (ShaderStages::VERTEX, READ_ONLY),
            (ShaderStages::FRAGMENT, maps),
            (ShaderStages::FRAGMENT, BindingType::Sampler(SamplerBindingType::Comparison)),
            (ShaderStages::VERTEX_FRAGMENT, READ_ONLY),
        ];
        let [images, environment] =
            [TextureViewDimension::D2Array, TextureViewDimension::D2].map(|dimension| {
                texture_binding(TextureSampleType::Float { filterable: true }, dimension)
            });
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        let textures = [UNIFORM, sampler]
            .into_iter()
            .chain([images; SIZE_CLASSES])
            .chain([environment, sampler]);
        let effects: Vec<_> =
            effects.into_iter().chain(textures.map(|b| (ShaderStages::FRAGMENT, b))).collect();
        let effects = gpu.layout_after(&[&layout], &effects);
        let [color, depth] =
            [TextureSampleType::Float { filterable: true }, TextureSampleType::Depth]
                .map(|samples| texture_binding(samples, TextureViewDimension::D2));
        let glass = [color, depth, color, depth, sampler];
        let glass =
            gpu.layout_after(&[&layout, &effects], &glass.map(|b| (ShaderStages::FRAGMENT, b)));
        let loaded = (
            ShaderStages::FRAGMENT,
            texture_binding(
                TextureSampleType::Float { filterable: false },
                TextureViewDimension::D2,
            ),
        );
        let ambient = |samples| {
            gpu.layout_after(
                &[&layout],
                &[(ShaderStages::FRAGMENT, depth_binding(samples)), loaded],
            )
        };
        Self {
            windings: gpu.layout_after(&[&layout, &effects], &[loaded]),
            layers: gpu.layout_after(&[&layout, &effects], &[loaded; 2]),
            ambient: [1, 4].map(ambient),
            layout,
            strokes,
            resolve,
            effects,
            glass,
            format,
            has_facets: false,
            built: FxHashMap::default(),
            builder: None,
        }
    }

    /// The first bind group of every pipeline.
    pub(super) fn bind(
        &self,
        gpu: &Gpu,
        view: &Buffer,
        materials: &Buffer,
        b: &Buffers,
    ) -> wgpu::BindGroup {
        let all = [view, &b.commands, materials, &b.vertices, &b.indices, &b.segments];
        gpu.bind(&self.layout, all.map(Buffer::as_entire_binding))
    }

    pub(super) fn get(&mut self, gpu: &Gpu, kind: Kind, samples: u32) -> &RenderPipeline {
        let (key, layout) = (self.key(kind, samples), self.layout_of(kind).clone());
        self.built.entry(key).or_insert_with(|| build(gpu, &layout, self.format, key))
    }

    /// Whether all of these are built. If not, a thread builds them, unless one is at work already.
    pub(super) fn build_ahead(&mut self, gpu: &Gpu, wanted: Vec<(Kind, u32)>) -> bool {
        if let Some(builder) = self.builder.take_if(|builder| builder.is_finished()) {
            // Whatever made the thread fail will be reported when the frame builds them itself.
            let Ok(built) = builder.join() else { return true };
            self.built.extend(built);
        }
        let keys = wanted.into_iter().map(|(kind, samples)| self.key(kind, samples));
        let keys = keys.filter(|key| !self.built.contains_key(key));
        let missing: Vec<_> = keys.map(|key| (key, self.layout_of(key.0).clone())).collect();
        if missing.is_empty() || self.builder.is_some() {
            return missing.is_empty();
        }
        let (gpu, format) = (gpu.clone(), self.format);
        let one = move |(key, layout): (Key, Layout)| (key, build(&gpu, &layout, format, key));
        let work = move || missing.into_iter().map(one).collect();
        self.builder = thread::Builder::new().name("pipelines".into()).spawn(work).ok();
        self.builder.is_none()
    }

    fn key(&self, kind: Kind, samples: u32) -> Key {
        (kind, samples, self.has_facets && matches!(kind, Kind::Surface { .. } | Kind::Inspect(..)))
    }

    pub(super) fn layout_of(&self, kind: Kind) -> &Layout {
        match kind {
            Kind::Nets { .. } => &self.strokes,
            Kind::Resolve { .. } | Kind::Wipe => &self.resolve,
            Kind::Inspect(_, Layer::Glass) => &self.glass,
            Kind::Inspect(..) | Kind::Ground { .. } | Kind::Windings | Kind::Section { .. } => {
                &self.effects
            }
            Kind::Caps { .. } => &self.windings,
            Kind::Blend => &self.layers,
            Kind::Ambient { depth_samples, .. } => &self.ambient[usize::from(depth_samples > 1)],
            _ => &self.layout,
        }
    }
}

impl Kind {
    /// The module, its vertex and fragment entry points, and the vertex buffer if there is one.
    fn program(self) -> (Pass, [&'static str; 2], Option<wgpu::VertexBufferLayout<'static>>) {
        const PLAIN: [&str; 2] = ["vertex", "fragment"];
        match self {
            Self::Surface { wireframe: true, .. } => {
                (Pass::Surface, ["wire_vertex", "wire_fragment"], None)
            }
            Self::Surface { .. } => (Pass::Surface, PLAIN, Some(VERTICES)),
            Self::Resolve { writes_depth: true, .. } => {
                (Pass::Resolve, ["deep_vertex", "deep_fragment"], None)
            }
            Self::Resolve { .. } => (Pass::Resolve, PLAIN, None),
            Self::Wipe => (Pass::Resolve, ["wipe_vertex", "wipe_fragment"], None),
            Self::Inspect(_, Layer::Glass) => (Pass::Inspect, ["vertex", "glass_fragment"], None),
            Self::Inspect(_, Layer::Exits) => (Pass::Inspect, ["vertex", "exit_fragment"], None),
            Self::Inspect(_, Layer::SeeThrough) => {
                (Pass::Inspect, ["vertex", "see_through_fragment"], None)
            }
            Self::Inspect(..) => (Pass::Inspect, PLAIN, None),
            Self::Ground { .. } => (Pass::Inspect, ["ground_vertex", "ground_fragment"], None),
            Self::Casters { .. } => (Pass::Casters, PLAIN, Some(VERTICES)),
            Self::Lines { .. } => (Pass::Lines, ["curve_vertex", "curve_fragment"], None),
            Self::Borders { .. } => (Pass::Lines, ["border_vertex", "fragment"], None),
            Self::Hairlines { .. } => (Pass::Lines, ["hairline_vertex", "hairline_fragment"], None),
            Self::Silhouettes { .. } => (Pass::Lines, ["silhouette_vertex", "fragment"], None),
            Self::Windings => (Pass::Inspect, ["winding_vertex", "winding_fragment"], None),
            Self::Caps { .. } => (Pass::Inspect, ["cap_vertex", "cap_fragment"], None),
            Self::Blend => (Pass::Inspect, ["blend_vertex", "blend_fragment"], None),
            Self::Ambient { step, depth_samples } => {
                let fragment = match step {
                    AmbientStep::Estimate => "estimate_fragment",
                    AmbientStep::Smooth => "smooth_fragment",
                    AmbientStep::Darken => "darken_fragment",
                };
                (Pass::Ambient(depth_samples), ["vertex", fragment], None)
            }
            Self::Fills => {
                (Pass::Lines, ["fill_vertex", "fill_fragment"], Some(highlights::CORNERS))
            }
            Self::Section { .. } => (Pass::Lines, ["section_vertex", "fragment"], None),
            Self::Marks => (Pass::Lines, ["stroke_vertex", "fragment"], Some(marks::STROKES)),
            Self::Nets { .. } => (Pass::Nets, PLAIN, Some(crate::nets::PLACEMENTS)),
        }
    }

    fn overrides(self, format: TextureFormat) -> Vec<(&'static str, f64)> {
        let mut all = vec![("ENCODES_SRGB", f64::from(encodes_srgb(format)))];
        if let Self::Surface { mode, lights, .. }
        | Self::Resolve { mode, lights, .. }
        | Self::Caps { mode, lights }
        | Self::Inspect(Look { mode, lights, .. }, _) = self
        {
            all.extend(lights.overrides());
            all.push(("SHOWS_NORMALS", f64::from(mode == Mode::Normals)));
        }
        match self {
            Self::Inspect(look, layer) => {
                let layer = match layer {
                    Layer::All => LAYER_ALL,
                    Layer::Opaque => LAYER_OPAQUE,
                    Layer::Glass | Layer::Exits => LAYER_GLASS,
                    Layer::SeeThrough => LAYER_SEE_THROUGH,
                };
                all.extend(look.features.overrides());
                all.extend([("MODE", mode_number(look.mode).into()), ("LAYER", layer.into())]);
                all.push(("WIREFRAME", look.wireframe.into()));
            }
            Self::Ground { lights, shadow_maps } => {
                all.extend(lights.overrides());
                all.extend([("SHOWS_NORMALS", 0.0), ("SHADOW_MAPS", shadow_maps.into())]);
            }
            Self::Resolve { only_material, inks, .. } => {
                all.push(("HAS_INK", inks.into()));
                all.push(("ONLY_MATERIAL", only_material.map_or(-1.0, f64::from)));
            }
            Self::Lines { clips }
            | Self::Borders { clips }
            | Self::Hairlines { clips }
            | Self::Silhouettes { clips } => all.push(("CLIPS", clips.into())),
            Self::Section { mode } => all.push(("OUTLINES_CAPS", (mode != Mode::Normals).into())),
            Self::Nets { hidden } => all.push(("OPACITY", if hidden { 0.16 } else { 1.0 })),
            _ => {}
        }
        all
    }

    fn is_opaque(self) -> bool {
        match self {
            Self::Inspect(_, layer) => layer != Layer::SeeThrough,
            Self::Surface { .. }
            | Self::Resolve { .. }
            | Self::Wipe
            | Self::Casters { .. }
            | Self::Caps { .. } => true,
            _ => false,
        }
    }

    /// What it draws to, given the picture's format.
    fn targets(self, format: TextureFormat) -> Vec<Option<wgpu::ColorTargetState>> {
        use BlendFactor::{One, Src, Zero};
        let sum = |src_factor, dst_factor| BlendComponent {
            src_factor,
            dst_factor,
            operation: wgpu::BlendOperation::Add,
        };
        let blend = |color, alpha| Some(BlendState { color, alpha });
        let (formats, blend): (&[_], _) = match self {
            Self::Casters { .. } => (&[], None),
            Self::Inspect(_, Layer::Exits) => (&[glass::EXIT_FORMAT], None),
            Self::Inspect(_, Layer::SeeThrough) => {
                (&sums::LAYER_FORMATS, blend(sum(One, One), BlendComponent::OVER))
            }
            Self::Windings => (&sums::WINDING_FORMATS, blend(sum(One, One), sum(One, One))),
            Self::Ambient { step: AmbientStep::Darken, .. } => {
                (&[format], blend(sum(Zero, Src), sum(Zero, One)))
            }
            Self::Ambient { .. } => (&[OCCLUSION_FORMAT], None),
            _ => (&[format], (!self.is_opaque()).then_some(BlendState::ALPHA_BLENDING)),
        };
        let write_mask =
            if self == Self::Wipe { wgpu::ColorWrites::empty() } else { wgpu::ColorWrites::ALL };
        formats
            .iter()
            .map(|&format| Some(wgpu::ColorTargetState { format, blend, write_mask }))
            .collect()
    }

    fn depth_test(self) -> Option<wgpu::DepthStencilState> {
        let compare = match self {
            Self::Windings | Self::Ambient { .. } => return None,
            Self::Nets { hidden: true } => CompareFunction::Less,
            Self::Nets { hidden: false } => CompareFunction::GreaterEqual,
            Self::Resolve { .. } | Self::Wipe | Self::Blend => CompareFunction::Always,
            _ => CompareFunction::Greater,
        };
        let writes = self.is_opaque() && !matches!(self, Self::Resolve { writes_depth: false, .. });
        let slope_scale = match self {
            // A highlight and the triangles under it may be a pixel and a half apart.
            Self::Fills => 1.5,
            // It retreats behind the opaque faces that it touches.
            Self::Inspect(_, Layer::SeeThrough) => -0.5,
            _ => 0.0,
        };
        Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(writes),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: wgpu::DepthBiasState { slope_scale, ..Default::default() },
        })
    }
}

fn build(
    gpu: &Gpu,
    layout: &Layout,
    format: TextureFormat,
    (kind, samples, has_facets): Key,
) -> RenderPipeline {
    let (pass, entries, buffer) = kind.program();
    let cull_mode = match kind {
        Kind::Surface { culls_backs: true, .. } => Some(Face::Back),
        Kind::Inspect(_, Layer::Exits) => Some(Face::Front),
        _ => None,
    };
    let topology = if matches!(kind, Kind::Hairlines { .. }) { LineList } else { TriangleList };
    let (module, mut constants) = (&gpu.shader(pass), kind.overrides(format));
    constants.push(("HAS_FACETS", has_facets.into()));
    let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let targets = kind.targets(format);
    let fragment = wgpu::FragmentState {
        module,
        entry_point: Some(entries[1]),
        compilation_options: options.clone(),
        targets: &targets,
    };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{kind:?}")),
        layout: Some(&layout.pipeline),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(entries[0]),
            compilation_options: options,
            buffers: buffer.map(Some).as_slice(),
        },
        primitive: wgpu::PrimitiveState { cull_mode, topology, ..Default::default() },
        depth_stencil: kind.depth_test(),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: (kind != Kind::Casters { has_holes: false }).then_some(fragment),
        multiview_mask: None,
        cache: gpu.cache.as_ref(),
    })
}
