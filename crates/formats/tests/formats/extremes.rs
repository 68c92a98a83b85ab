//! Valid syntax with absurd content, which must not cause a panic, a hang or a flood of patches.

use patchlight_patches::PatchSet;
use patchlight_scene::Geometry;
use patchlight_scene::brep::Surface;

use crate::{clean, iges, objects};

const PLANE: &str = "kind = 'plane', matrix = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]";

/// A scene with one face, inside an ellipse about the origin of the surface's domain.
fn face(surface: &str, [u, v]: [f64; 2]) -> String {
    format!(
        "version = 1\n[surface.a]\nkind = 'brep'\nsurfaces = [{{ {surface} }}]\n\
         faces = [{{ surface = 0, loops = [{{ domain = [{{ range = [0, 6.283185307179586], \
         kind = 'ellipse', center = [0, 0, 0], axes = [[{u:?}, 0, 0], [0, {v:?}, 0]] }}] }}] }}]\n"
    )
}

fn torus(major_radius: f64) -> String {
    format!(
        "kind = 'revolved', profile = {{ kind = 'ellipse', center = [{major_radius:?}, 0, 0], \
         axes = [[1, 0, 0], [0, 0, 1]] }}"
    )
}

#[track_caller]
fn assert_skipped(name: &str, text: &str, reason: &str) {
    let set = PatchSet::new(&clean(name, text).scene);
    let warnings: Vec<_> = set.warnings().iter().map(ToString::to_string).collect();
    let is_named = |warning: &String| warning.starts_with("skipped") && warning.contains(reason);
    assert!(warnings.iter().any(is_named), "{warnings:?}");
}

#[test]
fn a_face_cannot_wind_without_end() {
    assert_skipped("a.toml", &face(&torus(0.0), [1.0, 1e18]), "borders");
    assert_skipped("a.toml", &face(&torus(3.0), [2e4, 2e4]), "borders");
    assert_skipped("a.toml", &face(&torus(3.0), [300.0, 300.0]), "too often");
}

#[test]
fn a_face_that_rounding_would_tear_is_skipped() {
    let surface = "kind = 'bspline', degree = [1, 1], knots = [[-1, -1, 1, 1], [-1, -1, 1, 1]], \
                   points = [[[0, 0, 0, 1e-14], [0, 1, 0, 1e-14]], [[1, 0, 0], [1, 1, 0]]]";
    assert_skipped("a.toml", &face(surface, [1.0, 1.0]), "extreme weights");
}

#[test]
fn a_border_that_cannot_be_followed_costs_its_face() {
    let surface =
        "128,1,1,1,1,0,0,0,0,0,0,0,1,1,0,0,1,1,1,1E99,1,1000,0,0,1,2,100,2,0,0,1,0,1,0,0,1,0,1";
    assert_skipped("a.igs", &iges::file(surface), "too erratic");
}

#[test]
fn a_stray_control_point_floods_nothing_and_loses_nothing_in_silence() {
    for stray in [4e2, 4e5, 4e9, 4e20] {
        let points = (0..11).map(|k| format!("[1, {:?}, {k}]", if k == 9 { stray } else { 0.0 }));
        let text = format!(
            "version = 1\n[curve.profile]\nkind = 'bezier'\ndegree = 2\npoints = [{}]\n\
             [surface.tube]\nkind = 'revolve'\nprofile = 'profile'\n\
             [surface.lid]\nkind = 'plane'\noutline = {{ radius = 1 }}\n",
            points.collect::<Vec<_>>().join(", ")
        );
        let set = PatchSet::new(&clean("a.toml", &text).scene);
        let is_named = set.warnings().iter().any(|warning| warning.to_string().contains("tube"));
        assert!(set.patch_count() < 100, "{} patches with {stray}", set.patch_count());
        assert!(is_named || set.bounds().diagonal() > stray, "the tube is lost with {stray}");
    }
}

#[test]
fn offsets_of_offsets_add_up() {
    let nest = |base, _| format!("kind = 'offset', distance = 1, base = {{ {base} }}");
    let scene = face(&(0..6).fold(PLANE.to_owned(), nest), [1.0, 1.0]);
    let chain = (1..=6).map(|k| format!("s{k}: 140,0,0,1,1,@s{} status=00010000\n", k - 1));
    let chain: String = chain.collect();
    let iges = iges::file(&format!("s0: SQUARE status=00010000\n{chain}144,@s6,0,0,0"));
    for loaded in [clean("a.toml", &scene), clean("a.igs", &iges)] {
        let Geometry::Brep(brep) = &objects(&loaded)[0].geometry else { panic!("not faces") };
        let Surface::Offset { base, distance } = &*brep.faces[0].surface else { panic!("moved") };
        assert_eq!(*distance, 6.0);
        assert!(!matches!(**base, Surface::Offset { .. }));
    }
}
