//! Trimmed surfaces in scene files, and on their way to other files.

use glam::{DVec2, DVec3};
use patchlight_formats::{SplineFormat, save_splines};
use patchlight_scene::brep::{Face, Loop, Surface};
use patchlight_scene::{Geometry, Object};

use crate::convert::round_trip;
use crate::{clean, error, objects};

pub(crate) const TRIMMED: &str = include_str!("version-1/trimmed.toml");

fn faces(object: &Object) -> &[Face] {
    let Geometry::Brep(brep) = &object.geometry else { panic!("not trimmed: {object:?}") };
    &brep.faces
}

/// The middle of each segment in the domain, as a point in space.
pub(crate) fn middles(face: &Face) -> Vec<DVec3> {
    let segments = face.loops.iter().flat_map(|border| match border {
        Loop::Domain(segments) => &segments[..],
        _ => &[],
    });
    let places = segments.map(|s| s.curve.point(s.range[0].midpoint(s.range[1])).truncate());
    places.map(|uv| face.surface.point(uv)).collect()
}

#[track_caller]
fn assert_near(found: &[DVec3], expected: &[[f64; 3]]) {
    let near = |(a, &b): (&DVec3, &[f64; 3])| a.abs_diff_eq(b.into(), 1e-12);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(near), "{found:?}");
}

#[test]
fn version_1_keeps_its_meaning() {
    let loaded = clean("a.toml", TRIMMED);
    let [plate, sheet, mirrored, part] = objects(&loaded) else { panic!("{loaded:?}") };
    let outline = [[0.0, 2.0, 1.0], [0.0, 5.0, 3.0], [0.0, 2.0, 5.0], [0.0, 0.0, 3.0]];
    let holes = [[0.0, 0.5, 2.0], [0.0, 0.5, 4.0]];
    assert_near(&middles(&faces(plate)[0]), &[&outline[..], &holes].concat());
    assert_near(&middles(&faces(sheet)[0])[3..], &[[0.0, 4.0, 0.0], [2.0, 4.0, 0.0]]);
    assert_near(&middles(&faces(mirrored)[0])[4..], &[[-2.0, 4.0, 0.0]]);

    let base = &faces(part)[0];
    assert_eq!((base.number, base.reversed, base.material), (7, true, Some(0)));
    assert_eq!(base.loops, [Loop::Edges(vec![(0, true)])]);
    let points: Vec<_> =
        faces(part).iter().map(|f| f.surface.point(DVec2::new(0.0, 0.5))).collect();
    assert_near(&points, &[[0.0, 0.5, 0.0], [0.5, 0.0, 1.0], [0.0, 0.5, 2.0], [0.0, 0.5, 5.0]]);
}

#[test]
fn a_scene_file_keeps_every_face() {
    for scene in [clean("a.toml", TRIMMED).scene, clean("a.obj", crate::obj::TRIMMED).scene] {
        let (read, _) = round_trip(&scene, "a.toml");
        let [before, after] = [&scene, &read]
            .map(|scene| scene.shapes[0].objects.iter().map(|o| &o.geometry).collect::<Vec<_>>());
        assert_eq!(before, after);
    }
}

#[test]
fn obj_keeps_trimmed_splines_and_refuses_the_rest() {
    let mut scene = clean("a.toml", TRIMMED).scene;
    let folder = tempfile::tempdir().unwrap();
    assert!(save_splines(&scene, &folder.path().join("a.obj")).is_err());
    let part = scene.shapes[0].objects.pop().unwrap();
    assert!(!faces(&part).iter().any(|face| SplineFormat::Obj.keeps(face)));

    let (read, _) = round_trip(&scene, "a.obj");
    assert_eq!(read.shapes[0].objects.len(), 3);
    for (a, b) in scene.shapes[0].objects.iter().zip(&read.shapes[0].objects) {
        let [a, b] = [a, b].map(|object| &faces(object)[0]);
        assert_near(&middles(b), &middles(a).iter().map(DVec3::to_array).collect::<Vec<_>>());
        let [a, b] = [a, b].map(|face| {
            let [_, du, dv] = face.surface.frame(DVec2::splat(0.5));
            du.cross(dv).normalize() * if face.reversed { -1.0 } else { 1.0 }
        });
        assert_near(&[a], &[b.to_array()]);
    }
}

#[test]
fn refining_halves_the_spans_under_the_same_loops() {
    let scene = clean("a.toml", TRIMMED).scene;
    let finer = scene.refined(2).unwrap();
    let [before, after] = [&scene, &finer].map(|scene| &faces(&scene.shapes[0].objects[1])[0]);
    let Surface::Spline(spline) = &*after.surface else { panic!("{after:?}") };
    assert_eq!((spline.counts(), &after.loops), ([5, 5], &before.loops));
}

#[test]
fn mistakes_are_named() {
    for (from, to, expected) in [
        ("\"bow\", [0, 4]]", "[0, 4]]", "15:11: expected a curve, or at least 3 corners"),
        ("against = 0", "against = 1", "expected a whole number from 0 to 0"),
        ("outline =", "# outline =", "the key `outline` is missing"),
        ("tolerance = 1e-6", "holes = []", "unknown key `holes`"),
    ] {
        let message = error("a.toml", &TRIMMED.replacen(from, to, 1));
        assert!(message.ends_with(expected), "{message}");
    }
}
