//! The GPU's triangles for one error everywhere, against de Casteljau's algorithm in f64.

use glam::{DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry, MAX_DEGREE, Object, Scene};
use patchlight_spline::{TrianglePatch, weighted};
use patchlight_testkit::{Random, Reference, Triangles, catalogue, net, sphere};

use crate::support::{triangles, within};

const TOLERANCE: f64 = 2e-3;
/// What f32 and forward differencing may cost a vertex of a patch of unit size.
const ROUNDING: f64 = 1e-4;

/// The middle of a triangle and of its sides, where it strays furthest from a surface.
pub(crate) fn probes(&[a, b, c]: &[DVec3; 3]) -> [DVec3; 4] {
    [a + (b - a + (c - a)) / 3.0, a.midpoint(b), b.midpoint(c), c.midpoint(a)]
}

/// The largest distance of evenly chosen `points` from the surface, if it exceeds `limit`.
pub(crate) fn excess(reference: &Reference, points: &[DVec3], limit: f64) -> Option<f64> {
    let chosen = points.iter().step_by((points.len() / 1500) | 1);
    chosen.map(|&p| reference.nearest(p, limit).distance).filter(|&d| d > limit).reduce(f64::max)
}

pub(crate) fn all_probes(triangles: &Triangles) -> Vec<DVec3> {
    triangles.0.iter().flat_map(probes).collect()
}

/// Checks a rough height field of every degree, with and without weights.
fn check_degrees(patch: impl Fn(usize, &mut dyn FnMut(f64, f64) -> DVec4) -> BezierPatch) {
    let mut faults = Vec::new();
    for (degree, rational) in (1..=MAX_DEGREE).flat_map(|degree| [(degree, false), (degree, true)])
    {
        let mut random = Random::new(degree as u64);
        let patch = patch(degree, &mut |x, y| {
            let weight = if rational { random.between(0.5, 2.0) } else { 1.0 };
            weighted(DVec3::new(x, y, random.between(-0.4, 0.4)), weight)
        });
        let plan_area = if matches!(patch, BezierPatch::Triangle(_)) { 0.5 } else { 1.0 };
        let scene = Scene::from_objects(vec![Object::new("", Geometry::Patches(vec![patch]))]);
        let (mesh, reference) =
            (triangles(&scene, within(&scene, TOLERANCE)), Reference::new(&scene));
        let mut fault = |what: &str, size: f64| {
            faults.push(format!("degree {degree}, rational {rational}: {what} off by {size:.1e}"));
        };
        if let Some(distance) = excess(&reference, mesh.0.as_flattened(), ROUNDING) {
            fault("a vertex", distance);
        }
        if let Some(distance) = excess(&reference, &all_probes(&mesh), TOLERANCE) {
            fault("a triangle", distance);
        }
        // Seen from above, the border is straight, so the triangles cover a known area once.
        let covered: f64 = mesh.0.iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).sum();
        if (covered.abs() - plan_area).abs() > ROUNDING {
            fault("the area", covered.abs() - plan_area);
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn tensor_patches_of_every_degree() {
    check_degrees(|degree, point| BezierPatch::Tensor(net([degree; 2], point)));
}

#[test]
fn tensor_patches_of_unequal_degrees() {
    check_degrees(|degree, point| {
        BezierPatch::Tensor(net([degree, MAX_DEGREE + 1 - degree], point))
    });
}

#[test]
fn triangular_patches_of_every_degree() {
    check_degrees(|degree, point| {
        let at = |step: usize| step as f64 / degree as f64;
        let lattice = (0..=degree).flat_map(|k| (0..=degree - k).map(move |j| (j, k)));
        let points: Vec<_> = lattice.map(|(j, k)| point(at(j), at(k))).collect();
        BezierPatch::Triangle(TrianglePatch::new(degree, points).unwrap())
    });
}

#[test]
fn awkward_solids_are_watertight_outward_and_accurate() {
    let mut faults = Vec::new();
    for specimen in catalogue().into_iter().filter(|specimen| specimen.closed) {
        let mesh = triangles(&specimen.scene, within(&specimen.scene, TOLERANCE));
        let is_spline = !matches!(specimen.scene.shapes[0].objects[0].geometry, Geometry::Mesh(_));
        let reference = is_spline.then(|| Reference::new(&specimen.scene));
        let error =
            reference.and_then(|reference| excess(&reference, &all_probes(&mesh), TOLERANCE));
        let (open, volume) = (mesh.unbalanced_edge_count(), mesh.volume());
        if open > 0 || volume <= 0.0 || error.is_some() {
            faults
                .push(format!("{}: {open} open, volume {volume}, error {error:?}", specimen.name));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_triangle_count_is_inverse_to_the_tolerance() {
    let [coarse, fine] = [1e-3, 1e-4].map(|t| triangles(&sphere(), within(&sphere(), t)).0.len());
    assert!((7 * coarse..12 * coarse).contains(&fine), "{coarse} and {fine}");
}
