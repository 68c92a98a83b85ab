//! Draws a spline surface with a device and a texture of the application's own.
//!
//! `cargo run --release --example embed -- wave.png`

mod common;

use std::error::Error;
use std::sync::Arc;

use patchlight_patches::PatchSet;
use patchlight_render::{Model, Renderer, Style, View};
use patchlight_scene::Camera;
use wgpu::TextureUsages;

use crate::common::{FORMAT, SIZE_PX, save, texture, wave};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "embed.png".to_owned());

    // The application's part. Any device with WebGPU's default limits will do.
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = texture(&device, FORMAT, 1, TextureUsages::COPY_SRC);

    // Once for each model.
    let scene = Arc::new(wave()?);
    let patches = Arc::new(PatchSet::new(&scene));
    let aspect = f64::from(SIZE_PX.x) / f64::from(SIZE_PX.y);
    let camera = Camera::fitting(patches.bounds(), scene.up, aspect, 40.0);
    let mut renderer = Renderer::new(&device, &queue, FORMAT);
    renderer.set_model(Model::new(&device, &queue, scene, patches)?);

    // Once for each frame. A render loop calls `draw` and `poll` instead, which never wait.
    let mut style = Style::default();
    style.wireframe = true;
    let target = texture.create_view(&Default::default());
    let stats = renderer.draw_and_wait(&View::new(camera, SIZE_PX), &style, &target)?;

    save(&device, &queue, &texture, &path)?;
    println!("{path}: {} triangles on {}", stats.triangles, adapter.get_info().name);
    Ok(())
}
