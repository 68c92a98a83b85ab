//! Analysis modes, sections, marks, shadows and glass, checked against what geometry predicts.

use glam::{DAffine3, DVec3, DVec4, Vec3};
use patchlight_render::{Mode, Style};
use patchlight_scene::{Instance, Light, Material};
use patchlight_testkit::{cube, net, quad, scene_of, sphere, torus};

use crate::support::*;

/// Whether a pixel has the legend's colour at `t`, on a surface with this cosine to the viewer.
fn shows(color: [u8; 3], mode: Mode, t: f64, facing: f64) -> bool {
    let dimming = (0.35 + 0.65 * facing).powf(1.0 / 2.2);
    let legend = mode.legend_color(t as f32).expect("a scale");
    difference(color, legend.map(|byte| (f64::from(byte) * dimming).round() as u8)) <= 4
}

#[test]
fn a_scaled_sphere_has_its_curvature_up_to_the_pole() {
    let mut scene = sphere();
    scene.instances = vec![Instance::new(0, DAffine3::from_scale(DVec3::new(-0.5, 0.5, 0.5)))];
    for (mode, curvature) in [(Mode::Gaussian, 4.0), (Mode::Mean, 2.0)] {
        let range = renderer(&scene).model().unwrap().curvature_range(mode);
        assert!((range - curvature).abs() < 1e-6, "{mode:?}: {range}");
        let picture =
            draw(&scene, from_above(), |s| (s.mode, s.curvature_range) = (mode, Some(8.0)));
        for x in [0.0_f64, 0.02, 0.1, 0.3] {
            let (color, facing) = (at(&picture, x, 0.0), (1.0 - 4.0 * x * x).sqrt());
            assert!(shows(color, mode, curvature / 8.0, facing), "{mode:?} at {x}: {color:?}");
        }
    }
}

#[test]
fn a_torus_has_its_curvature_inside_and_out() {
    for mode in [Mode::Gaussian, Mode::Mean] {
        let picture =
            draw(&torus(), from_above(), |s| (s.mode, s.curvature_range) = (mode, Some(5.0)));
        for x in [0.6, 0.7, 0.8, 0.9, 1.0] {
            let radius: f64 = x + 0.005;
            let outward = (radius - 0.8) / 0.3;
            let [a, b] = [1.0 / 0.3, outward / radius];
            let curvature = if mode == Mode::Gaussian { a * b } else { 0.5 * (a + b) };
            let (color, facing) = (at(&picture, x, 0.0), (1.0 - outward * outward).sqrt());
            assert!(shows(color, mode, curvature / 5.0, facing), "{mode:?} at {x}: {color:?}");
        }
    }
}

#[test]
fn a_saddle_of_any_degree_has_its_curvature_however_close_the_view() {
    for (degree, eye_height) in [(1, 1.2), (6, 1.2), (15, 1.2), (3, 1e-3)] {
        let point = |u: f64, v: f64| {
            let (x, y) = (2.0 * u - 0.9, 2.0 * v - 1.2);
            DVec4::new(x, y, x * y, 1.0)
        };
        let mut view = from_above();
        view.camera.eye.z = eye_height;
        let picture = draw(&scene_of([net([degree; 2], point)]), view, |style| {
            (style.mode, style.curvature_range) = (Mode::Gaussian, Some(2.0));
        });
        for x in [0.0, 0.5] {
            let stretch = 1.0 + (x * eye_height / 1.2_f64).powi(2);
            let (color, t) = (at(&picture, x, 0.0), -0.5 / (stretch * stretch));
            assert!(shows(color, Mode::Gaussian, t, stretch.sqrt().recip()), "{degree}: {color:?}");
        }
    }
}

#[test]
fn stripes_do_not_depend_on_the_triangles() {
    let [fine, coarse] = [0.1, 4.0].map(|error_px| {
        let mut view = from_above();
        view.error_px = error_px;
        draw(&sphere(), view, |s| (s.mode, s.direction) = (Mode::Zebra, Some(DVec3::X)))
    });
    assert!(fine.stats.triangles > 10 * coarse.stats.triangles);
    let middle =
        (0..320 * 240).map(|k: i32| (k % 320 - 160).pow(2) + (k / 320 - 120).pow(2) < 80 * 80);
    let pairs: Vec<_> =
        colors(&fine).zip(colors(&coarse)).zip(middle).filter(|p| p.1).map(|p| p.0).collect();
    let dark = pairs.iter().filter(|(color, _)| color[0] < 60).count();
    assert!((pairs.len() / 4..pairs.len() * 2 / 3).contains(&dark), "{dark} dark pixels");
    let changed = pairs.iter().filter(|&&(a, b)| difference(a, b) > 40).count();
    assert!(changed < pairs.len() / 200, "{changed} of {} pixels changed", pairs.len());
}

#[test]
fn a_cut_sphere_shows_a_flat_face_within_its_section() {
    let picture = draw(&sphere(), from_above(), |style| {
        (style.mode, style.clip_plane) = (Mode::Normals, Some(DVec4::new(0.0, 0.0, 1.0, 0.6)));
    });
    for x in [0.0, 0.4, -0.75, 0.78] {
        assert!(difference(at(&picture, x, 0.0), [128, 128, 255]) <= 1, "at {x}");
    }
    assert_eq!(at(&picture, 0.85, 0.0), BACKGROUND);
}

#[test]
fn contours_lie_at_multiples_of_their_spacing() {
    let picture = draw(&sphere(), from_above(), |style| style.contour_spacing = Some(0.8));
    let [before, on, after] = [0.55, 0.6, 0.65].map(|x| at(&picture, x, 0.0)[1]);
    assert!(on < before.min(after).saturating_sub(30), "{before}, {on}, {after}");
}

#[test]
fn open_edges_and_joints_have_their_colours() {
    let strip = |x: f64, rise| quad(DVec3::new(x, -0.5, 0.0), DVec3::new(0.5, 0.0, rise), DVec3::Y);
    let scene = scene_of([strip(-0.5, 0.0), strip(0.0, 0.0), strip(0.5, 0.2)]);
    let picture = draw(&scene, from_above(), |s| (s.open_edges, s.joints) = (true, true));
    for (x, color) in [(-0.5, [255, 64, 216]), (0.0, [32, 190, 96]), (0.5, [240, 56, 48])] {
        assert!(difference(at(&picture, x, 0.0), color) < 45, "at {x}: {:?}", at(&picture, x, 0.0));
    }
}

#[test]
fn a_crease_of_half_a_degree_has_another_colour_than_one_of_three() {
    let strip = |x: f64, rise| quad(DVec3::new(x, -0.5, 0.0), DVec3::new(0.5, 0.0, rise), DVec3::Y);
    let [slight, plain] = [0.5, 3.0_f64].map(|angle| {
        let scene = scene_of([strip(-0.5, 0.0), strip(0.0, 0.5 * angle.to_radians().tan())]);
        let color = at(&draw(&scene, from_above(), |s| s.joints = true), 0.0, 0.0);
        assert!(difference(color, Style::crease_color(angle)) < 30, "{angle}: {color:?}");
        color
    });
    assert!(difference(slight, plain) > 70, "{slight:?}, {plain:?}");
}

#[test]
fn the_automatic_scale_spreads_over_a_convex_panel() {
    // z = -0.1 (x² + y²), whose Gaussian curvature falls by less than a sixth to the corners.
    let scene = scene_of([net([2, 2], |u, v| {
        let [x, y] = [u, v].map(|t| 2.0 * t - 1.0);
        DVec4::new(x, y, -0.2 * (x.abs() + y.abs() - 1.0), 1.0)
    })]);
    let curvature = |x: f64| 0.04 / (1.0 + 0.04 * x * x).powi(2);
    let renderer = renderer(&scene);
    let (model, mode) = (renderer.model().unwrap(), Mode::Gaussian);
    let (floor, range) = (model.curvature_floor(mode), model.curvature_range(mode));
    drop(renderer);
    assert!(0.033 < floor && floor < 0.036 && 0.039 < range && range < 0.04, "{floor}, {range}");
    let picture = draw(&scene, from_above(), |style| style.mode = mode);
    let [middle, side] = [0.0, 0.9].map(|x| at(&picture, x, 0.0));
    let t = (curvature(0.9) - floor) / (range - floor);
    assert!(difference(side, mode.legend_color(t as f32).unwrap()) < 12, "{side:?} at {t}");
    assert!(difference(middle, side) > 80, "{middle:?}, {side:?}");
}

#[test]
fn a_caster_out_of_view_darkens_only_its_shadow() {
    let floor = quad(DVec3::new(-2.0, -2.0, 0.0), DVec3::X * 4.0, DVec3::Y * 4.0);
    let roof = quad(DVec3::new(3.0, -0.25, 3.0), DVec3::X * 0.5, DVec3::Y * 0.5);
    let mut scene = scene_of([floor, roof]);
    scene.lights = vec![Light::new(DVec3::new(1.0, 0.0, 1.0), Vec3::ONE)];
    let [plain, shadowed] = [false, true].map(|on| draw(&scene, from_above(), |s| s.shadows = on));
    for (x, y, is_dark) in
        [(0.1, 0.0, true), (0.4, 0.15, true), (-0.1, 0.0, false), (0.2, 0.4, false)]
    {
        let change = difference(at(&plain, x, y), at(&shadowed, x, y));
        assert!(if is_dark { change > 50 } else { change <= 1 }, "at {x}, {y}: {change}");
    }
}

#[test]
fn a_slab_shifts_what_is_behind_it_by_snells_law() {
    for ior in [1.0, 1.5] {
        // A floor that ends at x = 0, under a slab half a unit thick that is tilted by 45°.
        let mut scene =
            scene_of([quad(DVec3::new(-3.0, -3.0, -1.5), DVec3::X * 3.0, DVec3::Y * 6.0)]);
        let slab = scene_of(cube());
        let bounds = patchlight_patches::PatchSet::new(&slab).bounds();
        let place = DAffine3::from_rotation_y(45_f64.to_radians())
            * DAffine3::from_scale(DVec3::new(2.5, 2.0, 0.5) / (bounds.max - bounds.min))
            * DAffine3::from_translation(-bounds.center());
        let mut glass = Material::new("glass", Vec3::ONE);
        (glass.transmission, glass.ior) = (1.0, ior as f32);
        scene.materials = vec![glass];
        scene.shapes.extend(slab.shapes);
        scene.instances.push(Instance::new(1, place));
        scene.instances[1].material = Some(0);

        let picture = draw(&scene, from_above(), |_| {});
        let (incident, refracted) = (45_f64.to_radians(), (0.5_f64.sqrt() / ior).asin());
        let shift = 0.5 * (incident - refracted).sin() / refracted.cos();
        let [floor, void] = [-0.03, 0.03].map(|x| at(&picture, shift + x, 0.0)[1]);
        assert!(floor > void.saturating_add(60), "index {ior}: {floor} and {void}");
    }
}
