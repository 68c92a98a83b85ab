//! A failure of the GPU and a lack of room are told apart.

use glam::DVec3;
use patchlight_render::{Accuracy, Error, Renderer};
use patchlight_testkit::sphere;

use crate::support::{FORMAT, fresh_renderer, model_on, normals_style, open, view};

#[test]
fn invalid_work_and_a_lost_device_are_errors_of_the_device() {
    let gpu = open(wgpu::Features::empty());
    let mut renderer = Renderer::new(&gpu.0, &gpu.1, FORMAT);
    renderer.set_model(model_on(&gpu, &sphere()));
    let view = view(DVec3::splat(3.0), DVec3::ZERO);
    let unfit = gpu.0.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 320, height: 240, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    let unfit = unfit.create_view(&Default::default());
    let outcome = renderer.draw_and_wait(&view, &normals_style(), &unfit);
    assert!(matches!(&outcome, Err(Error::Device(m)) if m.contains("Validation")), "{outcome:?}");

    gpu.0.destroy();
    let outcome = renderer.mesh(Accuracy::Tolerance(0.01)).map(drop);
    assert!(matches!(outcome, Err(Error::Device(_))), "{outcome:?}");
}

#[test]
fn a_refused_mesh_leaves_the_next_one_alone() {
    let mut renderer = fresh_renderer(&sphere());
    renderer.set_memory_budget(1 << 20);
    let outcome = renderer.mesh(Accuracy::Tolerance(1e-5)).map(drop);
    assert!(matches!(outcome, Err(Error::TooManyTriangles)), "{outcome:?}");
    renderer.mesh(Accuracy::Tolerance(0.01)).unwrap();
}
