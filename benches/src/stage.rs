//! A scene on the GPU, drawn as the OpenGL peer draws it.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, ensure};
use glam::{DQuat, DVec3, UVec2};
use patchlight_patches::PatchSet;
use patchlight_render::{Accuracy, Model, Renderer, Style, View};
use patchlight_scene::{Camera, Scene};
use patchlight_testkit::Triangles;

use crate::gpu::Gpu;
use crate::table::median;

pub(crate) const SIZE_PX: UVec2 = UVec2::new(1280, 720);
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const WARM_UP_FRAMES: u32 = 4;

pub(crate) fn view(eye: DVec3, target: DVec3) -> View {
    View::new(Camera::new(eye, target, DVec3::Z), SIZE_PX)
}

#[derive(Debug)]
pub(crate) struct Stage {
    renderer: Renderer,
    target: wgpu::TextureView,
}

impl Stage {
    /// Joins the scene's patches, and waits until they are uploaded.
    pub(crate) fn new(gpu: &Gpu, scene: Scene) -> Result<Self> {
        let patches = Arc::new(PatchSet::new(&scene));
        let mut renderer = Renderer::new(&gpu.device, &gpu.queue, FORMAT);
        renderer.set_model(Model::new(&gpu.device, &gpu.queue, Arc::new(scene), patches)?);
        gpu.finish(gpu.device.create_command_encoder(&Default::default()))?;
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("target"),
            size: wgpu::Extent3d { width: SIZE_PX.x, height: SIZE_PX.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        Ok(Self { renderer, target: texture.create_view(&Default::default()) })
    }

    /// The median frame time while the eye circles the z axis, looking at the origin.
    pub(crate) fn frame_ms(&mut self, eye: DVec3, frames: u32) -> Result<f64> {
        self.turn(eye, WARM_UP_FRAMES)?;
        self.turn(eye, frames).map(median)
    }

    /// The time to make an edit, if there is one, and to draw the frame that shows it.
    pub(crate) fn step_ms(
        &mut self,
        view: &View,
        edit: Option<&dyn Fn(&mut Scene)>,
    ) -> Result<f64> {
        let start = Instant::now();
        if let (Some(edit), Some(model)) = (edit, self.renderer.model()) {
            let mut scene = Scene::clone(model.scene());
            edit(&mut scene);
            self.renderer.update(Arc::new(scene))?;
        }
        self.renderer.draw_and_wait(view, &Style::default(), &self.target)?;
        Ok(start.elapsed().as_secs_f64() * 1e3)
    }

    fn turn(&mut self, eye: DVec3, frames: u32) -> Result<Vec<f64>> {
        let frame = |index| {
            let rotation = DQuat::from_rotation_z(TAU * f64::from(index) / f64::from(frames));
            let view = view(rotation * eye, DVec3::ZERO);
            let start = Instant::now();
            let stats = self.renderer.draw_and_wait(&view, &Style::default(), &self.target)?;
            let ms = start.elapsed().as_secs_f64() * 1e3;
            ensure!(stats.coarsening <= 1.0, "the view was coarsened to fit, so is not comparable");
            Ok(ms)
        };
        (0..frames).map(frame).collect()
    }

    /// The triangles of the whole mesh for a view, so that culling does not flatter the count.
    pub(crate) fn triangles(&mut self, view: View) -> Result<f64> {
        self.triangles_at(Accuracy::View(view))
    }

    pub(crate) fn triangles_at(&mut self, accuracy: Accuracy) -> Result<f64> {
        Ok(Triangles::of(&self.renderer.mesh(accuracy)?).0.len() as f64)
    }
}
