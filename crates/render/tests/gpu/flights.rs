//! Frames that reuse earlier triangles, against frames drawn anew.

use std::sync::Arc;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_render::{Accuracy, FrameStats, Mode, Part, Renderer, Style, View};
use patchlight_scene::{Instance, Scene};
use patchlight_testkit::{Ball, Random, Triangles, assembly, dragged, sphere, torus};

use crate::support::*;

/// Two renderers of one scene, of which the first reuses triangles.
struct Pair {
    reusing: Renderer,
    anew: Renderer,
    style: Style,
}

impl Pair {
    fn new(scene: &Scene) -> Self {
        let mut reusing = fresh_renderer(scene);
        reusing.set_reuse(true);
        Self { reusing, anew: fresh_renderer(scene), style: normals_style() }
    }

    /// Checks the frame as it comes, and again with all the levels that it asks for.
    #[track_caller]
    fn agree(&mut self, view: &View) -> FrameStats {
        // A finer picture also has the walls that are thinner than a pixel. But there the line of a
        // section would have other blends.
        let (mut fine, scale) = (*view, if self.style.clip_plane.is_some() { 1 } else { 3 });
        fine.size_px *= scale;
        let anew = self.anew.picture(&fine, &self.style).unwrap();
        assert_eq!(anew.stats.kept_triangles, 0);
        let drawn = (colors(&anew).count() - background_count(&anew)) / scale.pow(2) as usize;
        let [_, settled] = [false, true].map(|is_settled| {
            if is_settled {
                self.reusing.settle();
            }
            let picture = self.reusing.picture(view, &self.style).unwrap();
            let strays = strays(&picture, &anew);
            let most = 8 + drawn / if scale == 1 { 100 } else { 500 };
            assert!(strays <= most, "{strays} of {drawn} pixels stray from {view:?}");
            picture.stats
        });
        settled
    }

    fn both(&mut self, change: impl Fn(&mut Renderer)) {
        [&mut self.reusing, &mut self.anew].into_iter().for_each(change);
    }
}

/// The board, with a ball and a ring above it.
fn scene() -> Scene {
    let mut scene = assembly(12);
    for (mut other, x) in [(Ball::mixed(3).scene(2), -20.0), (torus(), 20.0)] {
        let place = DAffine3::from_translation(DVec3::new(x, 0.0, 15.0));
        other.instances[0].transform = place * DAffine3::from_scale(DVec3::splat(8.0));
        scene.append(other);
    }
    scene
}

const AWAY: DVec3 = DVec3::new(0.48, -0.64, 0.6);

fn whole() -> View {
    view(AWAY * 180.0, DVec3::ZERO)
}

#[test]
fn a_zoom_of_a_thousand_in_and_out() {
    let scene = scene();
    let (mut pair, target) = (Pair::new(&scene), scene.instances[70].transform.translation);
    let mut kept_frames = 0;
    for step in (0..=15).chain((0..15).rev()) {
        let distance = 1500.0 * 1000_f64.powf(-f64::from(step) / 15.0);
        kept_frames +=
            usize::from(pair.agree(&view(target + AWAY * distance, target)).kept_triangles > 0);
    }
    assert!(kept_frames >= 20, "only {kept_frames} frames reused anything");
}

#[test]
fn jumps_resizing_and_parallel_views() {
    let (mut pair, random) = (Pair::new(&scene()), &mut Random::new(3));
    for frame in 0..12 {
        let mut view =
            view(random.direction() * random.between(30.0, 400.0), random.point() * 30.0);
        view.size_px = [(320, 240), (97, 61), (640, 400)][frame % 3].into();
        view.camera.orthographic = frame % 4 == 3;
        pair.agree(&view);
    }
}

#[test]
fn a_settled_frame_touches_no_patch_and_has_fewer_triangles() {
    let mut pair = Pair::new(&scene());
    let (kept, anew) =
        (pair.agree(&whole()), pair.anew.picture(&whole(), &pair.style).unwrap().stats);
    assert_eq!((kept.patches_touched, kept.kept_triangles), (0, kept.triangles));
    let far = view(AWAY * 1500.0, DVec3::ZERO);
    assert!(3 * pair.agree(&far).triangles < 2 * anew.triangles, "{anew:?}");
}

#[test]
fn hiding_and_clipping_show_what_lies_within() {
    // Each ball is an object of one shape, and the outer hides the inner.
    let mut scene = sphere();
    let inner = patchlight_testkit::transformed(torus(), DAffine3::from_scale(DVec3::splat(0.5)));
    scene.shapes[0].objects.extend(inner.shapes[0].objects.iter().cloned());
    scene.instances.push(Instance::new(0, DAffine3::from_translation(DVec3::Y * 3.0)));
    let (mut pair, view) = (Pair::new(&scene), view(AWAY * 14.0, DVec3::Y));
    for hidden in [&[][..], &[Part::object(0, 0)], &[Part::whole(1), Part::object(0, 1)], &[]] {
        pair.both(|renderer| renderer.set_hidden(hidden));
        assert!(pair.agree(&view).kept_triangles > 0);
    }
    pair.style.clip_plane = Some(DVec4::new(1.0, 0.0, 0.2, 0.0));
    assert!(pair.agree(&view).kept_triangles > 0);
}

#[test]
fn analysis_is_of_the_true_surface() {
    let mut pair = Pair::new(&scene());
    pair.agree(&whole());
    pair.style.mode = Mode::Mean;
    assert_eq!(pair.reusing.picture(&whole(), &pair.style).unwrap().stats.kept_triangles, 0);
}

#[test]
fn an_edit_shows_at_once() {
    let (mut scene, random) = (Ball::plain(3).scene(1), &mut Random::new(4));
    let (mut pair, view) = (Pair::new(&scene), view(AWAY * 30.0, DVec3::ZERO));
    for _ in 0..5 {
        assert!(pair.agree(&view).kept_triangles > 0);
        // This frame starts on levels that the edit then outdates.
        pair.reusing.picture(&self::view(AWAY * 14.0, DVec3::ZERO), &pair.style).unwrap();
        scene = dragged(&scene, random, 2.0, 0.0);
        pair.both(|renderer| renderer.update(Arc::new(scene.clone())).unwrap());
    }
}

#[test]
fn moving_an_instance_uploads_no_geometry() {
    let mut scene = scene();
    let mut pair = Pair::new(&scene);
    pair.agree(&whole());
    let still = pair.agree(&whole());
    scene.instances[5].transform.translation += DVec3::new(0.3, 0.2, 0.1);
    pair.both(|renderer| renderer.update(Arc::new(scene.clone())).unwrap());
    let moved = pair.reusing.picture(&whole(), &pair.style).unwrap().stats;
    assert!(moved.uploaded_bytes <= still.uploaded_bytes + 160, "{moved:?} after {still:?}");
    assert_eq!(moved.patches_touched, 0);
    scene.instances[5].transform.translation.z += 30.0;
    pair.both(|renderer| renderer.update(Arc::new(scene.clone())).unwrap());
    pair.agree(&whole());
}

#[test]
fn parts_smaller_than_a_pixel_do_not_vanish() {
    let mut scene = assembly(60);
    scene.instances.remove(0);
    let (mut pair, view) = (Pair::new(&scene), view(AWAY * 180.0, DVec3::ZERO));
    pair.reusing.picture(&view, &pair.style).unwrap();
    pair.reusing.settle();
    let [kept, anew] = [&mut pair.reusing, &mut pair.anew].map(|renderer| {
        let picture = renderer.picture(&view, &normals_style()).unwrap();
        (colors(&picture).count() - background_count(&picture), picture.stats)
    });
    assert!(kept.1.kept_triangles >= 4 * 3600, "{kept:?}");
    assert!(2 * kept.0 > anew.0, "{kept:?} beside {anew:?}");
}

#[test]
fn outlines_of_spheres_stay_within_the_error() {
    let mut scene = sphere();
    let centers = [0.0, 9.0, 40.0].map(|y| DVec3::new(0.3 * y - 2.0, y, 0.0));
    scene.instances = centers.map(|at| Instance::new(0, DAffine3::from_translation(at))).into();
    let mut renderer = Pair::new(&scene).reusing;
    for distance in [40.0, 20.0, 9.0, 14.0] {
        let view = view(DVec3::new(0.0, -distance, 1.0), DVec3::ZERO);
        renderer.picture(&view, &normals_style()).unwrap();
        renderer.settle();
        let picture = renderer.picture(&view, &normals_style()).unwrap();
        assert!(picture.stats.kept_triangles > 0);
        let (size, pixel) = (view.size_px.as_dvec2(), 2.0 * 20_f64.to_radians().tan() / 240.0);
        for (color, k) in colors(&picture).zip(0..) {
            let at = (glam::UVec2::new(k % 320, k / 320).as_dvec2() + 0.5) / size * 2.0 - 1.0;
            let (origin, ray) = view.camera.ray(at.with_y(-at.y), size.x / size.y);
            let outside_px = |center: &DVec3| {
                let depth = (center - origin).dot(view.camera.axes()[2]);
                ((center - origin).reject_from(ray).length() - 1.0) / (depth * pixel)
            };
            let outside = centers.iter().map(outside_px).fold(f64::INFINITY, f64::min);
            assert!(outside.abs() <= 0.52 || (outside > 0.0) == (color == BACKGROUND), "{outside}");
        }
    }
}

#[test]
fn a_mesh_for_a_view_stays_unmerged_and_closed() {
    let mut pair = Pair::new(&scene());
    pair.agree(&whole());
    let [reusing, anew] = [&mut pair.reusing, &mut pair.anew]
        .map(|renderer| Triangles::of(&renderer.mesh(Accuracy::View(whole())).unwrap()));
    assert_eq!((reusing.0.len(), reusing.open_edge_count()), (anew.0.len(), 0));
}

#[test]
fn what_is_kept_stays_within_the_budget() {
    const BUDGET: u64 = 2 << 20;
    let mut scene = Scene::default();
    for k in 0..12 {
        let mut ball = Ball::mixed(3).scene(k);
        ball.instances[0].transform.translation =
            DVec3::new((k % 4) as f64, (k / 4) as f64, 0.0) * 2.5;
        scene.append(ball);
    }
    let mut pair = Pair::new(&scene);
    pair.reusing.set_memory_budget(BUDGET);
    let mut most = 0;
    for distance in [200.0, 15.0, 60.0, 25.0, 400.0, 100.0] {
        let stats = pair.agree(&view(AWAY * distance, DVec3::new(4.0, 2.5, 0.0)));
        assert!(stats.kept_triangles > 0 || distance < 50.0, "{stats:?}");
        most = most.max(stats.kept_bytes);
    }
    assert_eq!(most, BUDGET / 4, "the flight must fill the pool's share, and no more");
}

#[test]
fn hidden_clusters_are_skipped_and_the_picture_stays() {
    // Boards in a stack, which is seen from above.
    let mut scene = assembly(30);
    let one = scene.instances.clone();
    for level in 1..6 {
        let below = DAffine3::from_translation(DVec3::NEG_Z * 6.0 * f64::from(level));
        scene.instances.extend(one.iter().map(|i| Instance::new(i.shape, below * i.transform)));
    }
    let mut pair = Pair::new(&scene);
    for (samples, is_parallel) in [(1, false), (4, false), (1, true)] {
        let mut view = view(DVec3::new(10.0, -30.0, 150.0), DVec3::ZERO);
        (view.camera.orthographic, pair.style.samples) = (is_parallel, samples);
        pair.reusing.picture(&view, &pair.style).unwrap();
        pair.reusing.settle();
        let skipping = pair.reusing.picture(&view, &pair.style).unwrap();
        // A plane that cuts nothing has everything drawn.
        let mut style = pair.style;
        style.clip_plane = Some(DVec4::new(0.0, 0.0, 1.0, -1e3));
        let all = pair.reusing.picture(&view, &style).unwrap();
        assert!(3 * skipping.stats.triangles < all.stats.triangles, "{:?}", skipping.stats);
        pair.reusing
            .set_hidden(&Vec::from_iter((one.len()..scene.instances.len()).map(Part::whole)));
        let top = pair.reusing.picture(&view, &pair.style).unwrap();
        pair.reusing.set_hidden(&[]);
        // The boards below show only beyond the rim of the top one.
        let middle = |k: usize| (130..190).contains(&(k % 320)) && (80..160).contains(&(k / 320));
        let pairs = colors(&skipping).zip(colors(&top)).enumerate();
        assert_eq!(pairs.filter(|&(k, (a, b))| middle(k) && a != b).count(), 0);
        assert!(background_count(&skipping).abs_diff(background_count(&all)) <= 3);
    }
}

#[test]
fn more_patches_than_a_frame_holds_are_drawn_or_counted() {
    // WebGPU's default limits hold 1.8 million patches.
    let mut scene = Scene::from_objects(vec![patchlight_scene::Object::new(
        "ring",
        patchlight_scene::Geometry::Mesh(patchlight_testkit::ring_mesh(50)),
    )]);
    let place = |k: i32| DVec3::new(f64::from(k % 20), f64::from(k / 20), 0.0) * 3.0;
    scene.instances =
        (0..400).map(|k| Instance::new(0, DAffine3::from_translation(place(k)))).collect();
    let middle = place(399) / 2.0;
    let (mut renderer, view) = (fresh_renderer(&scene), view(middle + AWAY * 130.0, middle));
    let picture = renderer.picture(&view, &normals_style()).unwrap();
    assert_eq!((picture.stats.omitted_instances, picture.stats.coarsening), (0, 1.0));
    assert!(background_count(&picture) < 70_000, "{}", background_count(&picture));

    let mut style = normals_style();
    style.mode = Mode::Patches;
    assert_eq!(renderer.picture(&view, &style).unwrap().stats.omitted_instances, 400 - 367);
}

#[test]
fn pipelines_can_be_built_ahead() {
    let (mut renderer, mut style) = (fresh_renderer(&sphere()), Style::default());
    (style.mode, style.nets) = (Mode::Zebra, true);
    assert!(!renderer.is_ready(&style));
    while !renderer.is_ready(&style) {
        std::thread::yield_now();
    }
    let picture = renderer.picture(&view(AWAY * 4.0, DVec3::ZERO), &style).unwrap();
    assert!(colors(&picture).any(|color| color[0] > 200));
}
