//! Solids with trimmed faces, and an assembly of them.

use glam::{DAffine3, DVec3};
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Surface};
use patchlight_scene::{Geometry, Instance, Mesh, Object, Scene, Shape};

use crate::Random;

/// A solid ring with radii of 1 and 2, whose top lies at z = 0 and is its first face.
pub fn washer(thickness: f64) -> Brep {
    let mut brep = Brep::default();
    for (k, (radius, z)) in
        (0..).zip([(2.0, 0.0), (1.0, 0.0), (2.0, -thickness), (1.0, -thickness)])
    {
        let (center, axes) = (DVec3::Z * z, [DVec3::X * radius, DVec3::Y * radius]);
        brep.vertices.push(center + axes[0]);
        brep.edges.push(Edge::new(Curve::Ellipse { center, axes }, [k, k]));
    }
    let plane = |z: f64| Surface::Plane(DAffine3::from_translation(DVec3::Z * z));
    let cylinder = |radius| Surface::cylinder(DAffine3::IDENTITY, radius);
    for (surface, reversed, with, against) in [
        (plane(0.0), false, 0, 1),
        (plane(-thickness), true, 3, 2),
        (cylinder(2.0), false, 2, 0),
        (cylinder(1.0), true, 1, 3),
    ] {
        let loops = [(with, false), (against, true)].map(|edge| Loop::Edges(vec![edge]));
        let mut face = Face::new(surface, loops.to_vec());
        face.reversed = reversed;
        brep.faces.push(face);
    }
    brep
}

/// A box with its edges and corners cut off, which makes 26 faces of three sizes.
fn chamfered(half_size: DVec3, chamfer: f64) -> Brep {
    let mut brep = Brep::default();
    let signs = |corner: usize| {
        DVec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }))
    };
    // Vertex 3 c + a is the one at corner c that lies on the side across axis a.
    let point = |k: usize| signs(k / 3) * (half_size - chamfer * (DVec3::ONE - DVec3::AXES[k % 3]));
    brep.vertices.extend((0..24).map(point));
    let mut polygons: Vec<Vec<usize>> = (0..8).map(|c| vec![3 * c, 3 * c + 1, 3 * c + 2]).collect();
    for (a, b, c) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let square = [0, 1 << b, 1 << b | 1 << c, 1 << c];
        polygons.extend([0, 1 << a].map(|side| square.map(|k| 3 * (k | side) + a).to_vec()));
        let along =
            |k: usize| vec![3 * k + b, 3 * k + c, 3 * (k | 1 << a) + c, 3 * (k | 1 << a) + b];
        polygons.extend(square.map(along));
    }
    let mut known = Vec::new();
    for mut polygon in polygons {
        let [a, b, c] = [0, 1, 2].map(|k| point(polygon[k]));
        let normal = (b - a).cross(c - a).normalize();
        if normal.dot(a) < 0.0 {
            polygon.reverse();
        }
        let uses = (0..polygon.len()).map(|k| {
            let (from, to) = (polygon[k], polygon[(k + 1) % polygon.len()]);
            let ends = [from.min(to), from.max(to)];
            let edge = known.iter().position(|&other| other == ends).unwrap_or_else(|| {
                let (origin, direction) = (point(ends[0]), point(ends[1]) - point(ends[0]));
                brep.edges.push(Edge::new(Curve::Line { origin, direction }, ends.map(|k| k as _)));
                known.push(ends);
                known.len() - 1
            });
            (edge as _, from > to)
        });
        let outline = Loop::Edges(uses.collect());
        let (z, x) = (normal * normal.dot(a).signum(), (b - a).normalize());
        brep.faces.push(Face::new(
            Surface::Plane(DAffine3::from_cols(x, z.cross(x), z, a)),
            vec![outline],
        ));
    }
    brep
}

/// Something like a circuit board, 100 across: a plate at z = 0 that carries `side` by `side` small
/// parts, which are chips, pins and rings. Some are mirrored. Instance 0 is the plate.
pub fn assembly(side: u32) -> Scene {
    let solid = |name: &str, brep| Object::new(name, Geometry::Brep(brep));
    let shapes = [
        ("plate", chamfered(DVec3::new(50.0, 50.0, 1.0), 0.3)),
        ("chip", chamfered(DVec3::new(1.0, 0.7, 0.4), 0.04)),
        ("pin", chamfered(DVec3::new(0.1, 0.1, 2.0), 0.02)),
        ("ring", washer(0.5)),
    ];
    let mut scene = Scene::default();
    scene.shapes.extend(shapes.map(|(name, brep)| Shape::new(name, vec![solid(name, brep)])));
    scene.instances.push(Instance::new(0, DAffine3::from_translation(DVec3::NEG_Z)));
    let (random, spacing) = (&mut Random::new(1), 96.0 / f64::from(side));
    for k in 0..side * side {
        let [x, y] = [k / side, k % side].map(|i| (f64::from(i) + 0.5) * spacing - 48.0);
        let size = spacing * random.between(0.1, 0.22);
        let scale = DVec3::new(if random.chance(0.3) { -size } else { size }, size, size);
        let place = DAffine3::from_translation(DVec3::new(x, y, 0.6 * size))
            * DAffine3::from_rotation_z(random.between(0.0, 3.0))
            * DAffine3::from_scale(scale);
        scene.instances.push(Instance::new(1 + random.below(3), place));
    }
    scene
}

/// A closed, bumpy ring around the z axis, of `2 side²` triangles that face outward. Its radii are
/// about 1 and 0.35.
pub fn ring_mesh(side: u32) -> Mesh {
    let point = |k: u32| {
        let [u, v] =
            [k / side, k % side].map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(side));
        let tube = 0.35 + 0.03 * (9.0 * u).sin() * (7.0 * v).sin();
        (glam::DVec2::from_angle(u) * (1.0 + tube * v.cos())).extend(tube * v.sin())
    };
    let cell = |k: u32| {
        let at = |i: u32, j: u32| (k / side + i) % side * side + (k + j) % side;
        [at(0, 0), at(1, 0), at(1, 1), at(0, 0), at(1, 1), at(0, 1)]
    };
    let all = 0..side * side;
    Mesh::from_triangles(all.clone().map(point).collect(), all.flat_map(cell).collect())
        .expect("the indices are in range")
}
