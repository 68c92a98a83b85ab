use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry, Object, Scene};
use patchlight_spline::{BSplineSurface, Knots, TensorPatch, weighted};

/// A scene of one object.
pub fn scene_of(patches: impl IntoIterator<Item = TensorPatch<DVec4>>) -> Scene {
    single(Geometry::Patches(patches.into_iter().map(BezierPatch::Tensor).collect()))
}

pub(crate) fn single(geometry: Geometry) -> Scene {
    Scene::from_objects(vec![Object::new("specimen", geometry)])
}

/// A patch whose control points are `point` at even steps over the unit square.
pub fn net([m, n]: [usize; 2], mut point: impl FnMut(f64, f64) -> DVec4) -> TensorPatch<DVec4> {
    let places =
        (0..=m).flat_map(|i| (0..=n).map(move |j| (i as f64 / m as f64, j as f64 / n as f64)));
    let points: Vec<_> = places.map(|(u, v)| point(u, v)).collect();
    TensorPatch::new([m, n], points).expect("a full net")
}

/// A parallelogram.
pub fn quad(origin: DVec3, along_u: DVec3, along_v: DVec3) -> TensorPatch<DVec4> {
    net([1, 1], |u, v| (origin + along_u * u + along_v * v).extend(1.0))
}

/// The faces of the cube from 0 to 1, of which three face inward.
pub fn cube() -> Vec<TensorPatch<DVec4>> {
    let face = |index: usize| {
        let [normal, x, y] = [0, 1, 2].map(|i| DVec3::AXES[(index / 2 + i) % 3]);
        quad(normal * (index % 2) as f64, x, y)
    };
    (0..6).map(face).collect()
}

/// The unit sphere as one NURBS surface, with a seam and two poles.
pub fn sphere() -> Scene {
    single(Geometry::Surface(revolved(2, |p| DVec2::new(p.y, -p.x))))
}

/// A ring about the z axis with radii 0.8 and 0.3, as one NURBS surface.
pub fn torus() -> Scene {
    single(Geometry::Surface(revolved(4, |p| p * 0.3 + DVec2::X * 0.8)))
}

/// Quarters of the unit circle, placed in the plane of radius and height and swept about z.
pub(crate) fn revolved(quarters: usize, place: impl Fn(DVec2) -> DVec2) -> BSplineSurface<DVec4> {
    let circle = |index: usize| {
        let (point, weight) = [(DVec2::X, 1.0), (DVec2::ONE, FRAC_1_SQRT_2)][index % 2];
        ((0..index / 2).fold(point, |point, _| point.perp()), weight)
    };
    let knots = |quarters: usize| {
        let values = (0..2 * quarters + 4).map(|i| (i.saturating_sub(1) / 2).min(quarters) as f64);
        Knots::new(2, values.collect()).expect("ascending knots")
    };
    let mut points = Vec::new();
    for (around, around_weight) in (0..9).map(circle) {
        points.extend((0..=2 * quarters).map(circle).map(|(point, weight)| {
            let point = place(point);
            weighted((around * point.x).extend(point.y), around_weight * weight)
        }));
    }
    BSplineSurface::new([knots(4), knots(quarters)], points).expect("a full net")
}

/// The scene with `transform` applied to the control points of its patches and surfaces.
pub fn transformed(mut scene: Scene, transform: DAffine3) -> Scene {
    let place = |point| apply(&transform, point);
    for object in scene.shapes.iter_mut().flat_map(|shape| &mut shape.objects) {
        match &mut object.geometry {
            Geometry::Surface(surface) => *surface = surface.map(place),
            Geometry::Patches(patches) => patches.iter_mut().for_each(|patch| match patch {
                BezierPatch::Tensor(net) => *net = net.map(place),
                BezierPatch::Triangle(net) => *net = net.map(place),
            }),
            _ => panic!("only patches and surfaces can be transformed"),
        }
    }
    scene
}

pub(crate) fn apply(transform: &DAffine3, point: DVec4) -> DVec4 {
    (transform.matrix3 * point.truncate() + transform.translation * point.w).extend(point.w)
}
