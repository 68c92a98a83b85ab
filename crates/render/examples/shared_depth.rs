//! Draws a spline surface among the application's own geometry, with its matrices, its depth buffer
//! and its four samples a pixel.
//!
//! `cargo run --release --example shared_depth -- island.png`

mod common;

use std::error::Error;
use std::sync::Arc;

use glam::dcamera::rh::{proj::directx, view::look_at_mat4};
use glam::{DMat4, DVec3};
use patchlight_patches::PatchSet;
use patchlight_render::{Model, Renderer, Style, Target, View};
use wgpu::util::DeviceExt;
use wgpu::{LoadOp, Operations, StoreOp, TextureUsages};

use crate::common::{FORMAT, SIZE_PX, save, texture, wave};

const SAMPLES: u32 = 4;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;

/// The application's geometry: a square of water.
const WATER: &str = "
@group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return clip_from_world * vec4f(3.6 * vec2f(vec2u(index & 1u, index >> 1u)) - 0.3, -0.1, 1.0);
}

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(0.16, 0.42, 0.62, 1.0);
}";

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "shared_depth.png".to_owned());
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let scene = Arc::new(wave()?);
    let patches = Arc::new(PatchSet::new(&scene));
    let mut renderer = Renderer::new(&device, &queue, FORMAT);
    renderer.set_model(Model::new(&device, &queue, scene, patches)?);

    // The application's camera and textures. Its depths must be readable.
    let view_from_world =
        look_at_mat4(DVec3::new(5.4, -2.4, 3.2), DVec3::new(1.5, 1.5, -0.4), DVec3::Z);
    let clip_from_view =
        directx::perspective(0.62, f64::from(SIZE_PX.x) / f64::from(SIZE_PX.y), 0.1, 100.0);
    let color =
        texture(&device, FORMAT, SAMPLES, TextureUsages::empty()).create_view(&Default::default());
    let depth = texture(&device, DEPTH_FORMAT, SAMPLES, TextureUsages::TEXTURE_BINDING);

    // Its own pass. This could as well come after the model's.
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment(&color, LoadOp::Clear(wgpu::Color::WHITE), None))],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(Operations { load: LoadOp::Clear(1.0), store: StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    draw_water(&device, &mut pass, clip_from_view * view_from_world);
    drop(pass);
    queue.submit([encoder.finish()]);

    // The model. A render loop calls `draw_over` and `poll` instead, which never wait.
    let view = View::from_matrices(view_from_world, clip_from_view, SIZE_PX)?;
    let target = Target::new(&color).with_depth(&depth);
    let stats = renderer.draw_over_and_wait(&view, &Style::default(), target)?;

    // The application resolves the samples when it has drawn all it wants.
    let picture = texture(&device, FORMAT, 1, TextureUsages::COPY_SRC);
    let resolved = picture.create_view(&Default::default());
    let mut encoder = device.create_command_encoder(&Default::default());
    drop(encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment(&color, LoadOp::Load, Some(&resolved)))],
        ..Default::default()
    }));
    queue.submit([encoder.finish()]);

    save(&device, &queue, &picture, &path)?;
    println!("{path}: {} triangles on {}", stats.triangles, adapter.get_info().name);
    Ok(())
}

fn attachment<'a>(
    view: &'a wgpu::TextureView,
    load: LoadOp<wgpu::Color>,
    resolve_target: Option<&'a wgpu::TextureView>,
) -> wgpu::RenderPassColorAttachment<'a> {
    let ops = Operations { load, store: StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops }
}

fn draw_water(device: &wgpu::Device, pass: &mut wgpu::RenderPass, clip_from_world: DMat4) {
    let source = wgpu::ShaderSource::Wgsl(WATER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("water"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let matrix = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::bytes_of(&clip_from_world.as_mat4()),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: matrix.as_entire_binding() }],
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.draw(0..4, 0..1);
}
