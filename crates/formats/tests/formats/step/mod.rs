//! STEP files, written as nested text: `<ENTITY(…)>` stands for a reference to that entity, and
//! entities with the same text are the same.

mod annotations;
mod awkward;
mod linked;
mod presentation;
mod reading;
mod sides;

use std::collections::HashMap;
use std::f64::consts::PI;

use glam::DVec3;
use patchlight_formats::Loaded;
use patchlight_patches::{Patch, PatchSet};
use patchlight_spline::project;

use crate::clean;

const MILLIMETRE: &str = "<(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))>";
const RADIAN: &str = "<(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))>";

/// A whole file. Text outside angle brackets is kept if it starts with `#`.
fn file(roots: &[String]) -> String {
    let (mut numbers, mut data) = (HashMap::new(), String::new());
    for root in roots {
        let mut open = vec![String::new()];
        for c in root.chars() {
            match c {
                '<' => open.push(String::new()),
                '>' => {
                    let next = numbers.len() + 1;
                    let number = numbers.entry(open.pop().unwrap()).or_insert_with_key(|text| {
                        data += &format!("#{next}={text};\n");
                        next
                    });
                    *open.last_mut().unwrap() += &format!("#{number}");
                }
                _ => open.last_mut().unwrap().push(c),
            }
        }
        if root.starts_with('#') {
            data += &format!("{};\n", open[0]);
        }
    }
    format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
}

fn converted(kind: &str, factor: f64, base: &str) -> String {
    let measure = format!("<{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor}),{base})>");
    format!("<(CONVERSION_BASED_UNIT('',{measure}){kind}_UNIT()NAMED_UNIT(*))>")
}

fn shape_in(units: [&str; 2], name: &str, items: &[String]) -> String {
    let uncertainty = format!("<UNCERTAINTY_MEASURE_WITH_UNIT(1.E-6,{},'','')>", units[0]);
    format!(
        "<SHAPE_REPRESENTATION('{name}',({}),<(GEOMETRIC_REPRESENTATION_CONTEXT(3)\
         GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))GLOBAL_UNIT_ASSIGNED_CONTEXT(({}))\
         REPRESENTATION_CONTEXT('',''))>)>",
        items.join(","),
        units.join(",")
    )
}

fn shape(name: &str, items: &[String]) -> String {
    shape_in([MILLIMETRE, RADIAN], name, items)
}

fn definition(name: &str) -> String {
    let formation = format!("<PRODUCT_DEFINITION_FORMATION('','',<PRODUCT('','{name}','',())>)>");
    format!("<PRODUCT_DEFINITION('','',{formation},$)>")
}

fn product(name: &str, shape: &str) -> String {
    let property = format!("<PRODUCT_DEFINITION_SHAPE('','',{})>", definition(name));
    format!("<SHAPE_DEFINITION_REPRESENTATION({property},{shape})>")
}

/// The use of one product in another, with a relationship that takes the origin of `shapes[0]` to
/// `x` in `shapes[1]`.
fn occurrence(name: &str, products: [&str; 2], [first, second]: [&str; 2], x: f64) -> String {
    let ([child, parent], from, to) = (products.map(definition), at(0.0), frame([x, 0.0, 0.0]));
    format!(
        "<CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(<(REPRESENTATION_RELATIONSHIP('','',{first},\
         {second})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(<ITEM_DEFINED_TRANSFORMATION(\
         '','',{from},{to})>)SHAPE_REPRESENTATION_RELATIONSHIP())>,<PRODUCT_DEFINITION_SHAPE('','',\
         <NEXT_ASSEMBLY_USAGE_OCCURRENCE('','{name}','',{parent},{child},$)>)>)>"
    )
}

fn point([x, y, z]: [f64; 3]) -> String {
    format!("<CARTESIAN_POINT('',({x:?},{y:?},{z:?}))>")
}

fn direction([x, y, z]: [f64; 3]) -> String {
    format!("<DIRECTION('',({x:?},{y:?},{z:?}))>")
}

fn frame(origin: [f64; 3]) -> String {
    format!("<AXIS2_PLACEMENT_3D('',{},$,$)>", point(origin))
}

fn at(z: f64) -> String {
    frame([0.0, 0.0, z])
}

/// A frame with this z axis and no reference direction.
fn facing(origin: [f64; 3], z: [f64; 3]) -> String {
    format!("<AXIS2_PLACEMENT_3D('',{},{},$)>", point(origin), direction(z))
}

fn sense(forwards: bool) -> &'static str {
    if forwards { ".T." } else { ".F." }
}

fn edge(ends: [[f64; 3]; 2], curve: &str, same_sense: bool) -> String {
    let [start, end] = ends.map(|end| format!("<VERTEX_POINT('',{})>", point(end)));
    format!("<EDGE_CURVE('',{start},{end},{curve},{})>", sense(same_sense))
}

fn line(start: [f64; 3], end: [f64; 3]) -> String {
    let step = direction((DVec3::from(end) - DVec3::from(start)).into());
    edge([start, end], &format!("<LINE('',{},<VECTOR('',{step},1.)>)>", point(start)), true)
}

fn circle(frame: &str, radius: f64) -> String {
    format!("<CIRCLE('',{frame},{radius:?})>")
}

/// A whole circle about the z axis.
fn rim(radius: f64, z: f64) -> String {
    edge([[radius, 0.0, z]; 2], &circle(&at(z), radius), true)
}

fn bound(edges: &[(&String, bool)]) -> String {
    let used = |&(edge, way): &(_, _)| format!("<ORIENTED_EDGE('',*,*,{edge},{})>", sense(way));
    let uses: Vec<_> = edges.iter().map(used).collect();
    format!("<FACE_BOUND('',<EDGE_LOOP('',({}))>,.T.)>", uses.join(","))
}

fn vertex_bound(place: [f64; 3]) -> String {
    format!("<FACE_BOUND('',<VERTEX_LOOP('',<VERTEX_POINT('',{})>)>,.T.)>", point(place))
}

fn face(surface: &str, same_sense: bool, bounds: &[String]) -> String {
    format!("<ADVANCED_FACE('',({}),{surface},{})>", bounds.join(","), sense(same_sense))
}

fn plane(z: f64) -> String {
    format!("<PLANE('',{})>", at(z))
}

/// The flat face inside an edge that runs anticlockwise about the z axis.
fn cap(edge: &String, z: f64, up: bool) -> String {
    face(&plane(z), up, &[bound(&[(edge, up)])])
}

fn cylinder(radius: f64) -> String {
    format!("<CYLINDRICAL_SURFACE('',{},{radius:?})>", at(0.0))
}

fn solid(faces: &[String]) -> String {
    format!("<MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',({}))>)>", faces.join(","))
}

/// The faces of a cylinder of radius 1 with no seam: side, bottom and top.
fn can_faces(height: f64) -> [String; 3] {
    let (low, high) = (rim(1.0, 0.0), rim(1.0, height));
    let side = face(&cylinder(1.0), true, &[bound(&[(&low, true)]), bound(&[(&high, false)])]);
    [side, cap(&low, 0.0, false), cap(&high, height, true)]
}

pub(crate) fn can() -> String {
    solid(&can_faces(2.0))
}

const CAN_AREA: f64 = 6.0 * PI;

pub(crate) fn part(items: &[String]) -> String {
    file(&[product("part", &shape("", items))])
}

/// Small files to damage: an assembly of a solid, and a band round a torus.
pub(crate) fn samples() -> [String; 2] {
    let (child, parent) = (shape("", &[can()]), shape("whole", &[at(0.0)]));
    let placed = occurrence("", ["can", "whole"], [&child, &parent], 3.0);
    let rims = [bound(&[(&rim(4.0, 0.0), true)]), bound(&[(&rim(3.0, 1.0), false)])];
    let band = face(&format!("<TOROIDAL_SURFACE('',{},3.,1.)>", at(0.0)), true, &rims);
    [file(&[product("can", &child), product("whole", &parent), placed]), part(&[solid(&[band])])]
}

/// The area of all instances, which must not scale.
fn area(set: &PatchSet) -> f64 {
    let of_patch = |patch: &Patch, n: usize| -> f64 {
        let at = |i, j| project(patch.net.eval(i as f64 / n as f64, j as f64 / n as f64));
        let cell = |i, j| (at(i + 1, j + 1) - at(i, j)).cross(at(i, j + 1) - at(i + 1, j)).length();
        (0..n * n).map(|k| 0.5 * cell(k / n, k % n)).sum()
    };
    let patches = set.instances().iter().flat_map(|each| &set.shapes()[each.shape].patches);
    // The error of a grid falls with the square of its step, and cancels here.
    patches.map(|patch| (4.0 * of_patch(patch, 16) - of_patch(patch, 8)) / 3.0).sum()
}

/// Checks that a file gives no warning, and has this area.
#[track_caller]
fn assert_area(text: &str, expected: f64) -> (Loaded, PatchSet) {
    let loaded = clean("a.step", text);
    let set = PatchSet::new(&loaded.scene);
    assert_eq!(set.warnings(), []);
    let area = area(&set);
    assert!((area / expected - 1.0).abs() < 1e-3, "the area is {area}, not {expected}");
    (loaded, set)
}

#[track_caller]
fn assert_closed(text: &str, area: f64) -> Loaded {
    let (loaded, set) = assert_area(text, area);
    assert_eq!(set.open_edge_count(), 0);
    loaded
}
