//! A scene on the GPU, drawn as the OpenGL peer draws it.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, ensure};
use glam::{DQuat, DVec3, UVec2};
use patchlight_patches::PatchSet;
use patchlight_render::{Accuracy, FrameStats, Model, Renderer, Style, View};
use patchlight_scene::{Camera, Scene};
use patchlight_testkit::Triangles;

use crate::gpu::Gpu;
use crate::peers::TOLERANCE;
use crate::table::median;

pub(crate) const SIZE_PX: UVec2 = UVec2::new(1280, 720);
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const WARM_UP_FRAMES: u32 = 4;

pub(crate) fn view(eye: DVec3, target: DVec3) -> View {
    View::new(Camera::new(eye, target, DVec3::Z), SIZE_PX)
}

pub(crate) fn median_ms(frames: &[Frame]) -> f64 {
    median(frames.iter().map(|frame| frame.0).collect())
}

#[derive(Debug)]
pub(crate) struct Stage {
    renderer: Renderer,
    target: wgpu::TextureView,
    pub(crate) style: Style,
    diagonal: f64,
    center: DVec3,
}

/// A frame's milliseconds, and its counts.
pub(crate) type Frame = (f64, FrameStats);

impl Stage {
    /// Joins the scene's patches, and waits until they are uploaded.
    pub(crate) fn new(gpu: &Gpu, scene: Scene) -> Result<Self> {
        let patches = Arc::new(PatchSet::new(&scene));
        let (diagonal, center) = (patches.bounds().diagonal(), patches.bounds().center());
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
        let target = texture.create_view(&Default::default());
        Ok(Self { renderer, target, style: Style::default(), diagonal, center })
    }

    /// Lets frames keep what earlier ones made, as the viewer does.
    pub(crate) fn reusing(mut self) -> Self {
        self.renderer.set_reuse(true);
        self
    }

    /// From 1.25 diagonals away, where the model about fills the picture.
    pub(crate) fn whole_view(&self) -> View {
        view(
            self.center + DVec3::new(0.62, 0.78, 0.7).normalize() * 1.25 * self.diagonal,
            self.center,
        )
    }

    /// The mesh that a viewer would make once.
    pub(crate) fn static_mesh(&mut self) -> Result<Triangles> {
        Ok(Triangles::of(&self.renderer.mesh(Accuracy::Tolerance(TOLERANCE * self.diagonal))?))
    }

    /// The median frame time while the eye circles the z axis, looking at the origin.
    pub(crate) fn frame_ms(&mut self, eye: DVec3, frames: u32) -> Result<f64> {
        self.orbit(&view(eye, DVec3::ZERO), frames).map(|frames| median_ms(&frames))
    }

    /// One turn about the z axis through the view's target, after a warm-up that leaves the renderer
    /// with the levels of detail for a few of its views.
    pub(crate) fn orbit(&mut self, start: &View, frames: u32) -> Result<Vec<Frame>> {
        let turned = |index: u32, count: u32| {
            let Camera { eye, target, .. } = start.camera;
            let rotation = DQuat::from_rotation_z(TAU * f64::from(index) / f64::from(count));
            view(target + rotation * (eye - target), target)
        };
        for index in 0..WARM_UP_FRAMES {
            self.frame(&turned(index, WARM_UP_FRAMES))?;
            self.renderer.settle();
        }
        (0..frames).map(|index| self.frame(&turned(index, frames))).collect()
    }

    pub(crate) fn frame(&mut self, view: &View) -> Result<Frame> {
        let start = Instant::now();
        let stats = self.renderer.draw_and_wait(view, &self.style, &self.target)?;
        let ms = start.elapsed().as_secs_f64() * 1e3;
        let is_whole = stats.coarsening <= 1.0 && stats.omitted_instances == 0;
        ensure!(is_whole, "the view was cut down to fit, so is not comparable");
        Ok((ms, stats))
    }

    /// The mean time of a pick, over a grid of rays through a view.
    pub(crate) fn pick_ms(&self, view: &View) -> f64 {
        const SIDE: u32 = 40;
        let Some(patches) = self.renderer.model().map(Model::patches) else { return f64::NAN };
        let pass = || {
            let start = Instant::now();
            for k in 0..SIDE * SIDE {
                let place = UVec2::new(k % SIDE, k / SIDE).as_dvec2() / f64::from(SIDE) - 0.5;
                let (origin, direction) = view.camera.ray(place, 1.0);
                std::hint::black_box(patches.pick(origin, direction));
            }
            start.elapsed().as_secs_f64() * 1e3 / f64::from(SIDE * SIDE)
        };
        // The first builds the hierarchies.
        pass();
        pass()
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

    /// The triangles of the whole mesh for a view, so that culling does not flatter the count.
    pub(crate) fn triangles(&mut self, view: View) -> Result<f64> {
        self.triangles_at(Accuracy::View(view))
    }

    pub(crate) fn triangles_at(&mut self, accuracy: Accuracy) -> Result<f64> {
        Ok(Triangles::of(&self.renderer.mesh(accuracy)?).0.len() as f64)
    }
}
