//! The readers and writers, through the crate's public interface.
#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic as tests do")]

mod cages;
mod cases;
mod constructions;
mod convert;
mod editing;
mod export;
mod extremes;
mod holes;
mod iges;
mod kinds;
mod limits;
mod meshes;
mod mutation;
mod obj;
mod ordinary;
mod other_readers;
mod patch_files;
mod rhino;
mod saving;
mod scene_file;
mod step;
mod textures;
mod tree;
mod trimmed;
mod write;

use std::path::Path;

use glam::{DVec3, DVec4};
use patchlight_formats::{Diagnostic, Loaded, parse};
use patchlight_scene::{BezierPatch, Geometry, Object};
use patchlight_spline::project;

fn read(name: &str, text: &str) -> Result<Loaded, Diagnostic> {
    parse(Path::new(name), text.as_bytes())
}

/// Reads a file that must give no warning.
fn clean(name: &str, text: &str) -> Loaded {
    let loaded = read(name, text).unwrap();
    assert_eq!(loaded.warnings, []);
    loaded
}

fn error(name: &str, text: &str) -> String {
    read(name, text).unwrap_err().to_string()
}

fn warnings(loaded: &Loaded) -> Vec<String> {
    loaded.warnings.iter().map(Diagnostic::to_string).collect()
}

fn objects(loaded: &Loaded) -> &[Object] {
    &loaded.scene.shapes[0].objects
}

fn patches(object: &Object) -> &[BezierPatch] {
    let Geometry::Patches(patches) = &object.geometry else { panic!("not patches: {object:?}") };
    patches
}

/// Checks the point of a curve or surface at these shares of its parameter ranges.
#[track_caller]
fn assert_point(object: &Object, [u, v]: [f64; 2], expected: [f64; 3]) {
    let at = |[a, b]: [f64; 2], share: f64| a + share * (b - a);
    let point: DVec4 = match &*object.geometry.without_beta() {
        Geometry::Curve(curve) => curve.eval(at(curve.knots().domain(), u)),
        Geometry::Surface(s) => s.eval(at(s.knots()[0].domain(), u), at(s.knots()[1].domain(), v)),
        other => panic!("not a spline: {other:?}"),
    };
    assert!(project(point).abs_diff_eq(DVec3::from(expected), 1e-12), "{}", project(point));
}
