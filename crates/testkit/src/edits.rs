use glam::{DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry, Scene};
use patchlight_spline::{project, weighted};

use crate::Random;

/// The scene with `change` applied to every control point of its first shape.
pub fn edited(scene: &Scene, mut change: impl FnMut(DVec4) -> DVec4) -> Scene {
    let mut scene = scene.clone();
    for object in &mut scene.shapes[0].objects {
        match &mut object.geometry {
            Geometry::Patches(patches) => {
                for patch in patches {
                    match patch {
                        BezierPatch::Tensor(net) => *net = net.map(&mut change),
                        BezierPatch::Triangle(net) => *net = net.map(&mut change),
                    }
                }
            }
            Geometry::Surface(surface) => *surface = surface.map(&mut change),
            Geometry::Curve(curve) => *curve = curve.map(&mut change),
            Geometry::BetaSurface(surface) => *surface = surface.map(&mut change),
            Geometry::BetaCurve(curve) => *curve = curve.map(&mut change),
            Geometry::Mesh(mesh) => {
                let moved = mesh.positions().iter().map(|p| project(change(p.extend(1.0))));
                *mesh = mesh.with_positions(moved.collect()).expect("finite positions");
            }
            _ => {}
        }
    }
    scene
}

/// The scene with a random control point of its first shape, and all that coincide with it, moved
/// by up to `reach` along each axis and made `heavier` times as heavy.
pub fn dragged(scene: &Scene, random: &mut Random, reach: f64, heavier: f64) -> Scene {
    let objects = scene.shapes[0].objects.iter();
    let points: Vec<DVec3> = objects.flat_map(|object| object.geometry.net().points).collect();
    let (grabbed, step) = (points[random.below(points.len())], random.point() * reach);
    edited(scene, |point| match project(point).distance(grabbed) < 1e-9 {
        true => weighted(grabbed + step, point.w * heavier),
        false => point,
    })
}
