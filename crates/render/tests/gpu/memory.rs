//! Buffers grow rather than drop geometry, and past the budget the whole view coarsens.

use glam::DVec3;
use patchlight_render::{FrameStats, Renderer, View};
use patchlight_scene::Scene;
use patchlight_testkit::{Ball, cube, scene_of, sphere, torus};

use crate::support::{
    GPU, background_count, fresh_renderer, normals_style, target, triangles, view, within,
};

/// A view from inside that takes far more triangles than a new renderer has room for.
fn demanding_view() -> View {
    let mut view = view(DVec3::new(0.1, 0.0, 0.1), DVec3::Y);
    (view.error_px, view.camera.fov_deg) = (0.001, 100.0);
    view
}

/// Draws one frame as a window would, and waits for its figures.
fn frame(renderer: &mut Renderer, view: &View) -> FrameStats {
    let target = target(&GPU.0, view, wgpu::TextureUsages::RENDER_ATTACHMENT);
    renderer.draw(view, &normals_style(), &target);
    loop {
        assert!(renderer.is_pending(), "the frame's figures never came");
        GPU.0.poll(wgpu::PollType::wait_indefinitely()).expect("the device is alive");
        if let Some(stats) = renderer.poll() {
            return stats;
        }
    }
}

#[test]
fn buffers_grow_until_the_frame_is_whole() {
    let (mut renderer, view) = (fresh_renderer(&Ball::mixed(3).scene(1)), demanding_view());
    assert!(!frame(&mut renderer, &view).complete, "the view must overflow to test anything");
    let stats = (0..4).map(|_| frame(&mut renderer, &view)).find(|stats| stats.complete).unwrap();
    assert_eq!(stats.coarsening, 1.0);

    let picture = renderer.picture(&view, &normals_style()).unwrap();
    assert_eq!((picture.stats.triangles, background_count(&picture)), (stats.triangles, 0));
}

#[test]
fn past_the_budget_the_view_coarsens_says_so_and_recovers() {
    const BUDGET: u64 = 1 << 20;
    let (mut renderer, mut view) = (fresh_renderer(&Ball::mixed(3).scene(1)), demanding_view());
    renderer.set_memory_budget(BUDGET);
    let picture = renderer.picture(&view, &normals_style()).unwrap();
    let stats = &picture.stats;
    assert!(stats.complete && stats.coarsening > 1.0, "{stats:?}");
    // A triangle is at least three indices, and a vertex at least a position.
    assert!(12 * (stats.triangles + stats.vertices) <= BUDGET, "{stats:?}");
    assert_eq!(background_count(&picture), 0);

    view.error_px = 0.5;
    assert_eq!(renderer.picture(&view, &normals_style()).unwrap().stats.coarsening, 1.0);
}

#[test]
fn a_model_leaves_nothing_behind_for_the_next() {
    let count = |scene: &Scene| triangles(scene, within(scene, 2e-3)).0.len();
    let counts = [scene_of(cube()), torus(), sphere()].map(|before| {
        count(&before);
        count(&sphere())
    });
    assert_eq!(counts, [counts[2]; 3]);
}
