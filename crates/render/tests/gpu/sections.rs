//! Caps: opaque, in their parts' colours, and true to where solids are.

use glam::{DAffine3, DVec3, DVec4, Vec3};
use patchlight_render::{Mode, Part, Picture, Style};
use patchlight_scene::{BezierPatch, Geometry, Material, Object, Scene};
use patchlight_testkit::{cube, quad, scene_of, sphere, torus};

use crate::support::*;

const LEVEL: DVec4 = DVec4::Z;

fn cut(scene: &Scene) -> Picture {
    draw(scene, from_above(), |style| style.clip_plane = Some(LEVEL))
}

fn is_warning([r, g, b]: [u8; 3]) -> bool {
    r > 200 && g < 70 && b < 70
}

#[test]
fn neighbours_have_their_own_colours_and_hatching() {
    let pair = |colors: [Vec3; 2]| {
        cut(&blocks(&[
            ([-1.0, -0.5, -0.5], [1.0; 3], colors[0]),
            ([0.0, -0.5, -0.5], [1.0; 3], colors[1]),
        ]))
    };
    let picture = pair([Vec3::Y, Vec3::Z]);
    assert!(around(&picture, -0.25, 0.0).into_iter().all(|color| leads(color, 1)));
    assert!(around(&picture, 0.05, 0.0).into_iter().all(|color| leads(color, 2)));
    assert!(!colors(&picture).any(is_warning));
    assert!(at(&picture, 0.0, 0.0).iter().all(|&byte| byte < 110), "no outline between them");

    // Each hatching is even along one diagonal, and not the same one.
    let picture = pair([Vec3::ONE; 2]);
    let is_even = |x: f64, slope: f64| {
        (1..20)
            .map(|k| 0.01 * f64::from(k))
            .all(|t| difference(at(&picture, x, 0.0), at(&picture, x + t, slope * t)) < 4)
    };
    assert_eq!(
        [-0.6, 0.4].map(|x| [is_even(x, 1.0), is_even(x, -1.0)]),
        [[true, false], [false, true]]
    );
}

#[test]
fn nothing_shows_through_a_cap() {
    // A block that lies within another, just below the plane, and shares its floor.
    let picture = cut(&blocks(&[
        ([-0.5; 3], [1.0; 3], Vec3::Y),
        ([-0.2, -0.2, -0.5], [0.4, 0.4, 0.499], Vec3::Z),
    ]));
    assert!(around(&picture, 0.1, 0.1).into_iter().all(|color| leads(color, 1)));
}

#[test]
fn a_face_in_the_plane_gives_a_whole_cap() {
    let scene =
        blocks(&[([-0.5, -0.5, -0.7], [1.0; 3], Vec3::Y), ([-0.5, -0.5, 0.3], [1.0; 3], Vec3::Z)]);
    let picture = draw(&scene, view(DVec3::new(1.0, -2.0, 3.0), DVec3::Z * 0.3), |style| {
        style.clip_plane = Some(LEVEL.with_w(-0.3));
    });
    assert!(around(&picture, -0.1, -0.1).into_iter().all(|color| leads(color, 1)));
}

#[test]
fn only_a_true_overlap_has_the_warning_colour() {
    let picture = cut(&blocks(&[
        ([-0.8, -0.5, -0.5], [1.0; 3], Vec3::Y),
        ([-0.2, -0.5, -0.4], [1.0; 3], Vec3::Z),
    ]));
    let warnings =
        |x| around(&picture, x, 0.0).into_iter().filter(|&color| is_warning(color)).count();
    assert!(warnings(-0.1) > 100 && warnings(-0.45) + warnings(0.25) == 0);

    // A ball that touches a ring all round, with other triangles.
    let mut scene = torus();
    scene.shapes.extend(sphere().shapes);
    scene
        .instances
        .push(patchlight_scene::Instance::new(1, DAffine3::from_scale(DVec3::splat(0.5))));
    assert!(!colors(&cut(&scene)).any(is_warning));
}

#[test]
fn the_solids_of_one_shape_are_told_apart() {
    let object = |faces: &[_], x: f64, material| {
        let moved = |face: &patchlight_spline::TensorPatch<DVec4>| {
            BezierPatch::Tensor(face.map(|p| p + DVec4::new(x, -0.5, -0.5, 0.0)))
        };
        let mut object = Object::new("block", Geometry::Patches(faces.iter().map(moved).collect()));
        object.material = Some(material);
        object
    };
    // The second solid is made of two objects.
    let faces = cube();
    let mut scene = Scene::from_objects(vec![
        object(&faces, -1.1, 0),
        object(&faces[..3], 0.1, 1),
        object(&faces[3..], 0.1, 1),
    ]);
    scene.materials = vec![Material::new("green", Vec3::Y), Material::new("blue", Vec3::Z)];
    let picture = cut(&scene);
    assert!(around(&picture, -0.6, 0.0).into_iter().all(|color| leads(color, 1)));
    assert!(around(&picture, 0.4, 0.0).into_iter().all(|color| leads(color, 2)));

    let (mut renderer, mut style) = (renderer(&scene), normals_style());
    style.clip_plane = Some(LEVEL);
    renderer.set_hidden(&[Part::object(0, 0)]);
    assert_eq!(at(&renderer.picture(&from_above(), &style).unwrap(), -0.6, 0.0), BACKGROUND);
}

#[test]
fn three_planes_leave_a_corner_with_three_caps() {
    for (samples, orthographic, reuses) in [(1, false, false), (4, true, false), (1, false, true)] {
        let (mut view, mut style) = (view(DVec3::splat(2.5), DVec3::ZERO), Style::default());
        view.camera.orthographic = orthographic;
        (style.mode, style.samples) = (Mode::Normals, samples);
        (style.clip_plane, style.more_clip_planes) =
            (Some(DVec4::X), [Some(DVec4::Y), Some(DVec4::Z)]);
        let mut renderer = fresh_renderer(&sphere());
        renderer.set_reuse(reuses);
        renderer.picture(&view, &style).unwrap();
        renderer.settle();
        let picture = renderer.picture(&view, &style).unwrap();
        for (x, y, normal) in [
            (-0.2, -0.1, [255, 128, 128]),
            (0.2, -0.1, [128, 255, 128]),
            (0.0, 0.2, [128, 128, 255]),
        ] {
            assert!(difference(at(&picture, x, y), normal) <= 1, "{:?}", at(&picture, x, y));
        }
    }
}

#[test]
fn a_sheet_has_a_section_curve_and_no_cap() {
    let sheet = quad(DVec3::new(-0.5, -0.5, -0.5), DVec3::new(1.0, 0.0, 1.0), DVec3::Y);
    let picture = cut(&scene_of([sheet]));
    assert!(difference(at(&picture, 0.0, 0.0), [255, 173, 48]) <= 2);
    assert_eq!(at(&picture, 0.1, 0.0), BACKGROUND);
}
