//! A failure of the GPU and a lack of room are told apart.

use glam::DVec3;
use patchlight_render::{Error, Renderer};
use patchlight_testkit::sphere;

use crate::support::{FORMAT, fresh_renderer, model_on, normals_style, open, target, view, within};

#[test]
fn invalid_work_and_a_lost_device_are_errors_of_the_device() {
    let gpu = open(wgpu::Features::empty());
    let mut renderer = Renderer::new(&gpu.0, &gpu.1, FORMAT);
    renderer.set_model(model_on(&gpu, &sphere()));
    let view = view(DVec3::splat(3.0), DVec3::ZERO);
    let unfit = target(&gpu.0, &view, wgpu::TextureUsages::TEXTURE_BINDING);
    let outcome = renderer.draw_and_wait(&view, &normals_style(), &unfit);
    assert!(matches!(&outcome, Err(Error::Device(m)) if m.contains("Validation")), "{outcome:?}");

    gpu.0.destroy();
    let outcome = renderer.mesh(within(&sphere(), 0.01)).map(drop);
    assert!(matches!(outcome, Err(Error::Device(_))), "{outcome:?}");
}

#[test]
fn a_refused_mesh_leaves_the_next_one_alone() {
    let mut renderer = fresh_renderer(&sphere());
    renderer.set_memory_budget(1 << 20);
    let outcome = renderer.mesh(within(&sphere(), 1e-5)).map(drop);
    assert!(matches!(outcome, Err(Error::TooManyTriangles)), "{outcome:?}");
    renderer.mesh(within(&sphere(), 0.01)).unwrap();
}
