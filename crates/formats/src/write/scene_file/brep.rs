//! The keys of `kind = "brep"`.

use std::io;
use std::sync::Arc;

use glam::{DAffine3, DMat4};
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
use rustc_hash::FxHashMap;

use super::value::{self, Keys};

/// `materials` has the name in the file of each of the scene's materials.
pub(super) fn keys(brep: &Brep, materials: &[String]) -> io::Result<Keys> {
    let (mut surfaces, mut numbers, mut faces) = (Vec::new(), FxHashMap::default(), Vec::new());
    for one in &brep.faces {
        let number = *numbers.entry(Arc::as_ptr(&one.surface)).or_insert(surfaces.len());
        if number == surfaces.len() {
            surfaces.push(surface(&one.surface)?);
        }
        faces.push(face(one, number, materials)?);
    }
    let vertices = each(&brep.vertices, |&vertex| value::vector(vertex))?;
    let edges = each(&brep.edges, |edge| {
        let [start, end] = edge.vertices;
        Ok(inline([vec![("vertices", format!("[{start}, {end}]"))], curve(&edge.curve)?].concat()))
    })?;
    let keys = [
        (brep.tolerance != 0.0).then_some(("tolerance", value::number(brep.tolerance)?)),
        (!vertices.is_empty()).then(|| ("vertices", value::list(vertices))),
        (!edges.is_empty()).then(|| ("edges", value::list(edges))),
        Some(("surfaces", value::list(surfaces))),
        Some(("faces", value::list(faces))),
    ];
    Ok(keys.into_iter().flatten().collect())
}

fn face(face: &Face, surface: usize, materials: &[String]) -> io::Result<String> {
    let keys = [
        (face.number != 0).then(|| ("number", face.number.to_string())),
        Some(("surface", surface.to_string())),
        face.reversed.then(|| ("reversed", "true".to_owned())),
        face.material.map(|index| ("material", value::string(&materials[index]))),
        Some(("loops", value::list(each(&face.loops, border)?))),
    ];
    Ok(inline(keys.into_iter().flatten().collect()))
}

fn border(border: &Loop) -> io::Result<String> {
    let edge = |&(edge, against): &(u32, bool)| {
        if against { format!("{{ against = {edge} }}") } else { edge.to_string() }
    };
    let segment = |segment: &Segment| {
        Ok(inline(
            [vec![("range", value::tuple(&segment.range)?)], curve(&segment.curve)?].concat(),
        ))
    };
    let (key, items) = match border {
        Loop::Edges(edges) => ("edges", edges.iter().map(edge).collect()),
        Loop::Space(segments) => ("space", each(segments, segment)?),
        Loop::Domain(segments) => ("domain", each(segments, segment)?),
        _ => return Err(unknown()),
    };
    Ok(inline(vec![(key, value::list(items))]))
}

fn curve(curve: &Curve) -> io::Result<Keys> {
    Ok(match curve {
        &Curve::Line { origin, direction } => {
            vec![
                kind("line"),
                ("origin", value::vector(origin)?),
                ("direction", value::vector(direction)?),
            ]
        }
        &Curve::Ellipse { center, axes: [x, y] } => vec![
            kind("ellipse"),
            ("center", value::vector(center)?),
            ("axes", format!("[{}, {}]", value::vector(x)?, value::vector(y)?)),
        ],
        Curve::Spline(spline) => vec![
            kind("bspline"),
            ("degree", spline.knots().degree().to_string()),
            ("knots", value::numbers(spline.knots().values())?),
            ("points", value::points(spline.points())?),
        ],
        _ => return Err(unknown()),
    })
}

fn surface(of_face: &Surface) -> io::Result<String> {
    Ok(inline(match of_face {
        Surface::Plane(map) => vec![kind("plane"), ("matrix", matrix(map)?)],
        Surface::Revolved { frame, profile } => {
            vec![kind("revolved"), ("matrix", matrix(frame)?), ("profile", inline(curve(profile)?))]
        }
        Surface::Extruded { curve: swept, direction } => vec![
            kind("extruded"),
            ("direction", value::vector(*direction)?),
            ("curve", inline(curve(swept)?)),
        ],
        Surface::Spline(spline) => {
            let [u, v] = spline.knots();
            vec![
                kind("bspline"),
                ("degree", format!("[{}, {}]", u.degree(), v.degree())),
                ("knots", value::list(each(&[u, v], |knots| value::numbers(knots.values()))?)),
                ("points", value::rows(spline.points().chunks(v.point_count()))?),
            ]
        }
        Surface::Offset { base, distance } => {
            vec![kind("offset"), ("distance", value::number(*distance)?), ("base", surface(base)?)]
        }
        _ => return Err(unknown()),
    }))
}

fn matrix(map: &DAffine3) -> io::Result<String> {
    let rows = each(&[0, 1, 2], |&i| value::tuple(&DMat4::from(*map).row(i).to_array()))?;
    Ok(format!("[{}]", rows.join(", ")))
}

fn kind(name: &str) -> (&'static str, String) {
    ("kind", value::string(name))
}

fn inline(keys: Keys) -> String {
    let pairs: Vec<_> = keys.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    format!("{{ {} }}", pairs.join(", "))
}

fn each<T>(items: &[T], write: impl Fn(&T) -> io::Result<String>) -> io::Result<Vec<String>> {
    items.iter().map(write).collect()
}

fn unknown() -> io::Error {
    io::Error::other("a scene file cannot hold this kind of face")
}
