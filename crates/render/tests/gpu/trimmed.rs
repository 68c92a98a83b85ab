//! Trimmed faces: their rims, their seams, their colours and the lines along their borders.

use glam::{DAffine3, DVec2, DVec3, Vec3};
use patchlight_render::{Accuracy, Style, View};
use patchlight_scene::brep::{Brep, Face, Loop, Surface};
use patchlight_scene::{Geometry, Material, Object, Scene};
use patchlight_testkit::{Random, washer};

use crate::support::*;

fn scene(brep: Brep) -> Scene {
    Scene::from_objects(vec![Object::new("washer", Geometry::Brep(brep))])
}

/// The far rim of the hole, at `angle`, from a hundredth of the distance that shows the whole.
fn close_view(angle: f64) -> View {
    let rim = DVec2::from_angle(angle).extend(0.0);
    view(rim + (DVec3::Z - 0.6 * rim).normalize() * 0.08, rim)
}

/// For each pixel, how many pixels its ray passes outside the circle of `radius` at z = 0.
fn beyond_circle(view: &View, radius: f64) -> Vec<f64> {
    let size = view.size_px.as_dvec2();
    let beyond = |pixel: DVec2| {
        let ndc = (pixel / size * 2.0 - 1.0) * DVec2::new(1.0, -1.0);
        let (origin, direction) = view.camera.ray(ndc, size.x / size.y);
        (origin - direction * (origin.z / direction.z)).length() - radius
    };
    let in_pixels = |index: u32| {
        let at = DVec2::new((index % view.size_px.x).into(), (index / view.size_px.x).into()) + 0.5;
        let slope = DVec2::from(DVec2::AXES.map(|axis| beyond(at + axis) - beyond(at)));
        beyond(at) / slope.length()
    };
    (0..view.size_px.element_product()).map(in_pixels).collect()
}

/// How much of each pixel the borders cover, from 0 to 1.
fn ink(scene: &Scene, view: &View, samples: u32) -> Vec<f64> {
    let mut renderer = renderer(scene);
    let [plain, lined] = [false, true].map(|edges| {
        let mut style = Style::default();
        (style.edges, style.samples, style.background) = (edges, samples, Some([255; 3]));
        let picture = renderer.picture(view, &style).expect("a picture");
        colors(&picture).map(|[_, green, _]| f64::from(green)).collect::<Vec<_>>()
    });
    plain.iter().zip(lined).map(|(plain, lined)| (plain - lined) / (plain - 24.0)).collect()
}

#[test]
fn a_rim_is_round_and_tight_at_a_hundredfold_zoom() {
    let mut renderer = renderer(&scene(washer(0.5)));
    for angle in [0.0, 0.4, 1.6, 2.9, 4.0, 5.5] {
        let view = close_view(angle);
        let picture = renderer.picture(&view, &normals_style()).unwrap();
        assert_eq!(background_count(&picture), 0, "at {angle}");
        for ([.., z], beyond) in colors(&picture).zip(beyond_circle(&view, 1.0)) {
            assert!(beyond.abs() <= 0.5 || (z > 200) == (beyond > 0.0), "{beyond} px at {angle}");
        }
    }
}

#[test]
fn a_solid_is_closed_from_any_camera() {
    let (scene, random) = (scene(washer(0.5)), &mut Random::new(5));
    for k in 0..12 {
        let far = view(random.direction() * random.between(2.5, 9.0), random.point());
        let view = if k % 3 == 0 { close_view(random.between(0.0, 6.3)) } else { far };
        assert_eq!(triangles(&scene, Accuracy::View(view)).open_edge_count(), 0, "{view:?}");
    }
}

#[test]
fn borders_are_unbroken_lines_of_even_weight() {
    let scene = scene(washer(0.5));
    // So many triangles have the last drawn by the compute pass, where there is one.
    for (angle, samples, error_px) in [(0.0, 1, 0.5), (0.4, 4, 0.5), (2.9, 1, 0.5), (1.3, 1, 0.01)]
    {
        let mut view = close_view(angle);
        view.error_px = error_px;
        let ink = ink(&scene, &view, samples);
        for (ink, beyond) in ink.iter().zip(beyond_circle(&view, 1.0)) {
            assert!(beyond.abs() < 2.2 || *ink == 0.0, "ink {beyond} px from the rim");
        }
        // The rim crosses the picture from side to side.
        let width = view.size_px.x as usize;
        for column in 0..width {
            let weight: f64 = ink[column..].iter().step_by(width).sum();
            assert!((0.99..2.0).contains(&weight), "{weight} in column {column} at {angle}");
        }
    }
}

#[test]
fn borders_do_not_show_through_a_thin_wall() {
    // A lid covers the hole, a pixel and a half above it.
    let mut brep = washer(0.5);
    let lid = Surface::Plane(DAffine3::from_translation(DVec3::Z * 1.5 * 0.08 / 330.0));
    brep.faces.push(Face::new(lid, vec![Loop::rectangle([-1.5, 1.5], [-1.5, 1.5])]));
    assert!(ink(&scene(brep), &close_view(0.4), 1).iter().all(|&ink| ink == 0.0));
}

#[test]
fn borders_fade_before_they_cover_a_small_part() {
    // The washer is as wide as 60 pixels, then 4.
    for samples in [1, 4] {
        let [near, far] = [22.0, 330.0].map(|distance| {
            let view = view(DVec3::new(0.3, -0.4, 0.87) * distance, DVec3::ZERO);
            let mut renderer = renderer(&scene(washer(0.5)));
            let [plain, lined] = [false, true].map(|edges| {
                let mut style = Style::default();
                (style.edges, style.samples) = (edges, samples);
                renderer.picture(&view, &style).unwrap()
            });
            colors(&plain).zip(colors(&lined)).filter(|(a, b)| a[1].abs_diff(b[1]) > 40).count()
        });
        assert!(near > 150 && far == 0, "{near} and {far} pixels of ink");
    }
}

#[test]
fn borders_are_light_on_a_dark_part() {
    let mut scene = scene(washer(0.5));
    scene.materials.push(Material::new("black", Vec3::ZERO));
    scene.instances[0].material = Some(0);
    for samples in [1, 4] {
        let view = view(DVec3::new(2.0, -3.0, 6.0), DVec3::ZERO);
        let [plain, lined] =
            [false, true].map(|on| draw(&scene, view, |s| (s.edges, s.samples) = (on, samples)));
        let lighter = colors(&plain)
            .zip(colors(&lined))
            .filter(|(a, b)| b[1].saturating_sub(a[1]) > 40)
            .count();
        assert!(lighter > 150, "{lighter} pixels of light ink");
    }
}

#[test]
fn a_face_has_its_own_material() {
    let mut brep = washer(0.5);
    brep.faces[0].material = Some(0);
    let (mut scene, mut red) = (scene(brep), Material::default());
    red.color = Vec3::X;
    scene.materials.push(red);
    let (mut renderer, view) = (renderer(&scene), close_view(1.0));
    let picture = renderer.picture(&view, &Style::default()).unwrap();
    for ([r, g, _], beyond) in colors(&picture).zip(beyond_circle(&view, 1.0)) {
        assert!(beyond.abs() < 1.0 || (r.saturating_sub(g) > 50) == (beyond > 0.0), "{r} {g}");
    }
    let mesh = renderer.mesh(Accuracy::Tolerance(0.01)).unwrap();
    let [rest, top] = &mesh.shapes[0].objects[..] else { panic!("{mesh:?}") };
    assert_eq!((rest.material, top.material), (None, Some(0)));
    assert!(top.net().points.iter().all(|point| point.z.abs() < 1e-5));
}
