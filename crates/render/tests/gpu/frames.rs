//! What one frame keeps from another, and what it leaves out.

use glam::{DAffine3, DVec3};
use patchlight_render::{Accuracy, Renderer};
use patchlight_scene::{BezierPatch, Instance};
use patchlight_testkit::{Ball, Triangles, scene_of, sphere, torus};

use crate::support::{GPU, background_count, colors, normals_style, renderer, target, view};

#[test]
fn tessellation_is_kept_while_the_view_stays() {
    let (mut renderer, mut style) = (renderer(&torus()), normals_style());
    let mut view = view(DVec3::splat(3.0), DVec3::ZERO);
    let target = target(&GPU.0, &view, wgpu::TextureUsages::RENDER_ATTACHMENT);
    renderer.draw_and_wait(&view, &style, &target).unwrap();
    style.background = Some([9; 3]);
    renderer.draw(&view, &style, &target);
    assert!(!renderer.is_pending());
    view.camera.eye.x += 1e-9;
    renderer.draw(&view, &style, &target);
    assert!(renderer.is_pending());
}

#[test]
fn a_view_has_the_same_triangles_whatever_came_before() {
    let mut renderer = renderer(&Ball::mixed(3).scene(2));
    let triangles = |renderer: &mut Renderer, eye| {
        let mesh = renderer.mesh(Accuracy::View(view(eye, DVec3::ZERO))).unwrap();
        let bits = |triangle: &[DVec3; 3]| triangle.map(|p| p.to_array().map(f64::to_bits));
        let mut triangles: Vec<_> = Triangles::of(&mesh).0.iter().map(bits).collect();
        triangles.sort_unstable();
        triangles
    };
    let eyes = [DVec3::splat(2.0), DVec3::X * 1.2, DVec3::Y * 0.3, DVec3::splat(-30.0)];
    let first = eyes.map(|eye| triangles(&mut renderer, eye));
    for k in [2, 0, 3, 1, 1] {
        assert!(triangles(&mut renderer, eyes[k]) == first[k], "from {}", eyes[k]);
    }
}

#[test]
fn levels_do_not_flicker_in_a_slow_dolly() {
    let mut renderer = renderer(&torus());
    let count = |step| {
        let view = view(DVec3::new(4.0, 3.0, 2.0) * 1.002_f64.powi(step), DVec3::ZERO);
        Triangles::of(&renderer.mesh(Accuracy::View(view)).unwrap()).0.len()
    };
    let counts: Vec<_> = (0..120).map(count).collect();
    assert!(counts[119] < counts[0], "the dolly must change levels to test anything");
    // Strips may trade against segments, so the count can rise a little, but never by much.
    let mut least = usize::MAX;
    for &count in &counts {
        least = least.min(count);
        assert!(count <= least + least / 50, "{counts:?}");
    }
}

#[test]
fn backs_are_culled_between_solids_but_not_inside_one() {
    let ball = |shift: DVec3| {
        let faces = Ball::plain(3).patches(1).into_iter().map(move |patch| match patch {
            BezierPatch::Tensor(net) => net.map(|p| p + shift.extend(0.0) * p.w),
            BezierPatch::Triangle(net) => net.to_tensor().map(|p| p + shift.extend(0.0) * p.w),
        });
        // A whole face turns too far for its cone to face away.
        let quarter = |k: i32| [k, k + 1].map(|end| f64::from(end) / 4.0);
        faces.flat_map(move |net| (0..16).map(move |k| net.segment(quarter(k / 4), quarter(k % 4))))
    };
    let (ahead, behind) = (DVec3::X * 6.0, DVec3::X * -6.0);
    let picture = |renderer: &mut Renderer, eye| {
        renderer.picture(&view(eye, eye + DVec3::X), &normals_style()).unwrap()
    };
    let alone = picture(&mut renderer(&scene_of(ball(ahead))), DVec3::ZERO).stats.patches;
    assert!(alone < ball(ahead).count() as u64, "some patches must face away to test anything");

    let mut renderer = renderer(&scene_of(ball(ahead).chain(ball(behind))));
    assert_eq!(picture(&mut renderer, DVec3::ZERO).stats.patches, alone);
    for inside in [ahead, behind] {
        assert_eq!(background_count(&picture(&mut renderer, inside)), 0);
    }
}

#[test]
fn ten_thousand_instances_all_draw() {
    let mut scene = sphere();
    let place = |k: i32| DVec3::new(f64::from(k % 100), f64::from(k / 100), 0.0) * 3.0;
    scene.instances =
        (0..10_000).map(|k| Instance::new(0, DAffine3::from_translation(place(k)))).collect();
    let middle = place(9999) / 2.0;
    let view = view(middle + DVec3::new(0.0, -1.0, 500.0), middle);
    let stats = renderer(&scene).picture(&view, &normals_style()).unwrap().stats;
    assert!(stats.patches >= 10_000 && stats.coarsening == 1.0, "{stats:?}");
}

#[test]
fn a_zoom_of_ten_thousand_shows_neither_holes_nor_clipping() {
    let mut renderer = renderer(&sphere());
    // A pole, a seam, and the inside of a patch.
    for normal in [DVec3::Z, DVec3::X, DVec3::new(0.6, 0.48, 0.64)] {
        let eye = normal + (normal + 0.5 * normal.any_orthonormal_vector()) * 3e-4;
        let picture = renderer.picture(&view(eye, normal), &normals_style()).unwrap();
        for color in colors(&picture) {
            let drawn = DVec3::from_array(color.map(f64::from)) / 127.5 - 1.0;
            assert!(drawn.distance(normal) < 0.02, "drew {drawn} for {normal}");
        }
    }
}
