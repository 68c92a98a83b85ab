//! IGES files, written in a shorthand and checked by the area of their patches.

mod awkward;
mod faults;
mod solids;
mod structure;
mod surfaces;

use std::fmt::Write;

use glam::DVec3;
use patchlight_formats::Loaded;
use patchlight_patches::PatchSet;
use patchlight_scene::Geometry;
use patchlight_scene::brep::Face;

pub(crate) use self::solids::CAN;
pub(crate) use self::surfaces::WASHER;
use crate::{clean, objects};

const MILLIMETRES: &str = ",,,,,,,,,,,,1.,2,2HMM,1,0.1,,1.D-6;";

/// The square from (0, 0) to (2, 2), over the unit square.
const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,2,0,0,0,2,0,2,2,0,0,1,0,1";

/// A file from lines such as `name: 110,0,0,0,1,0,0 form=1 matrix=@other`, where `@other` stands
/// for the number of the entity of that name, and `SQUARE` for [`SQUARE`].
pub(crate) fn file(entities: &str) -> String {
    file_with(MILLIMETRES, entities)
}

fn file_with(global: &str, entities: &str) -> String {
    let entities = entities.replace("SQUARE", SQUARE);
    let lines = entities.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<_> = lines.map(|line| line.split_once(": ").unwrap_or(("", line))).collect();
    let resolve = |word: &str| match word.split_once('@') {
        Some((sign, name)) => {
            format!("{sign}{}", 2 * lines.iter().position(|line| line.0 == name).unwrap() + 1)
        }
        None => word.to_owned(),
    };
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (_, line) in &lines {
        let values: Vec<_> = line.split(' ').next().unwrap().split(',').map(resolve).collect();
        let [form, matrix, color, status, label] =
            ["form=", "matrix=", "color=", "status=", "label="].map(|key| {
                line.split(' ')
                    .find_map(|word| word.strip_prefix(key))
                    .map(resolve)
                    .unwrap_or_default()
            });
        let (kind, number, first) = (&values[0], directory.len() + 1, parameters.len() + 1);
        for chunk in (values.join(",") + ";").as_bytes().chunks(64) {
            parameters.push(format!("{:64}{number:8}", str::from_utf8(chunk).unwrap()));
        }
        let count = parameters.len() + 1 - first;
        directory.push(format!("{kind:>8}{first:8}{matrix:>40}{status:>16}"));
        directory.push(format!("{kind:>8}{color:>16}{count:8}{form:>8}{label:>24}"));
    }
    let [start, global, end] = ["", global, ""].map(|line| vec![line.to_owned()]);
    let mut text = String::new();
    for (letter, lines) in "SGDPT".chars().zip([start, global, directory, parameters, end]) {
        for (number, line) in (1..).zip(lines) {
            writeln!(text, "{line:72}{letter}{number:7}").unwrap();
        }
    }
    text
}

fn load(entities: &str) -> Loaded {
    clean("a.igs", &file(entities))
}

pub(crate) fn faces(loaded: &Loaded) -> Vec<&Face> {
    let faces = objects(loaded).iter().filter_map(|object| match &object.geometry {
        Geometry::Brep(brep) => Some(&brep.faces),
        _ => None,
    });
    faces.flatten().collect()
}

/// The side of a face that is outside, at a place in its domain.
pub(crate) fn outside(face: &Face, uv: [f64; 2]) -> DVec3 {
    let [_, du, dv] = face.surface.frame(uv.into());
    du.cross(dv).normalize() * if face.reversed { -1.0 } else { 1.0 }
}

/// Checks the area of all instances, by two-point Gauss rules over a grid on each patch.
#[track_caller]
pub(crate) fn assert_area(loaded: &Loaded, expected: f64) -> PatchSet {
    let set = PatchSet::new(&loaded.scene);
    assert!(set.warnings().is_empty(), "{:?}", set.warnings());
    let nodes = [0.5 - 12_f64.sqrt().recip(), 0.5 + 12_f64.sqrt().recip()];
    let nodes: Vec<_> = (0..8).flat_map(|k| nodes.map(|t| (f64::from(k) + t) / 8.0)).collect();
    let mut area = 0.0;
    for instance in set.instances() {
        let linear = instance.transform.matrix3;
        for patch in set.shapes()[instance.shape].patches.iter().filter(|p| !p.is_curve()) {
            for jet in nodes.iter().flat_map(|&u| nodes.iter().map(move |&v| patch.net.jet(u, v))) {
                area += (linear * jet.du).cross(linear * jet.dv).length() / 256.0;
            }
        }
    }
    assert!((area / expected - 1.0).abs() < 1e-4, "the area is {area}, not {expected}");
    set
}

#[track_caller]
pub(crate) fn assert_box(set: &PatchSet, min: [f64; 3], max: [f64; 3]) {
    let bounds = set.bounds();
    let near = |a: DVec3, b: [f64; 3]| a.abs_diff_eq(b.into(), 0.005 * bounds.diagonal());
    assert!(near(bounds.min, min) && near(bounds.max, max), "{bounds:?}");
}
