//! What the GPU needs to know of a patch to cull it and to choose its levels.

mod basis;
mod bend;
mod chords;
mod samples;

use glam::{DVec3, DVec4, Vec3};
use patchlight_scene::Aabb;
use patchlight_spline::{TensorPatch, project};

pub use self::bend::Bend;
use self::samples::Samples;
use crate::tolerances;

/// Where a patch lies, which ways it faces, and how much it bends.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// The centre of the box round the control points.
    pub center: DVec3,
    /// Half the size of that box.
    pub half_size: Vec3,
    /// The axis of a cone that holds every `S_u × S_v`.
    pub cone_axis: Vec3,
    /// The sine of half the cone's angle. Above 1 if the normals fit in no half-space.
    pub cone_sine: f32,
    /// How far triangles stray from it.
    pub bend: Bend,
}

/// The cone is this much wider than the normals, because a coarse triangle may lean past them.
const CONE_MARGIN: f64 = 0.17;
const NO_CONE: f32 = 2.0;

impl Bounds {
    /// Measures a patch with positive weights. One of degree 0 in u is taken as a curve.
    pub fn of(net: &TensorPatch<DVec4>) -> Self {
        let hull = Aabb::of(net.points().iter().copied().map(project));
        let center = hull.center();
        let half_size = (hull.max - center).as_vec3() * (1.0 + f32::EPSILON);
        let (bend, (axis, angle)) = match planar_normal(net) {
            Some(normal) => (Bend::default(), (normal, 0.0)),
            None => match Samples::of(net, center) {
                Some(samples) if is_skewed(net) => (Bend::of_hull(net, center), samples.cone()),
                Some(samples) => (Bend::sampled(&samples, net.degrees()), samples.cone()),
                None => (Bend::of_hull(net, center), (DVec3::Z, f64::INFINITY)),
            },
        };
        let angle = angle + CONE_MARGIN;
        let is_cone = angle < std::f64::consts::FRAC_PI_2 && axis != DVec3::ZERO;
        Self {
            center,
            half_size,
            cone_axis: axis.normalize_or(DVec3::Z).as_vec3(),
            cone_sine: if is_cone { angle.sin() as f32 } else { NO_CONE },
            bend,
        }
    }
}

/// Whether it has straight rulings that it follows at different paces. Their ends slide along the
/// surface, which samples of its bend do not see.
fn is_skewed(net: &TensorPatch<DVec4>) -> bool {
    let ([m, n], points) = (net.degrees(), net.points());
    let differs = |k: usize| {
        let (row, column) = (points[k - k % (n + 1)].w, points[k % (n + 1)].w);
        (points[k].w * points[0].w / (row * column) - 1.0).abs() > tolerances::SMALL_SHARE
    };
    m.min(n) == 1 && (0..points.len()).any(differs)
}

/// The normal of a straight line (zero), a triangle or a flat convex quadrilateral.
fn planar_normal(net: &TensorPatch<DVec4>) -> Option<DVec3> {
    let [a, d, b, c] = match (net.degrees(), net.points()) {
        ([0, 1], _) => return Some(DVec3::ZERO),
        ([1, 1], &[a, d, b, c]) => [a, d, b, c].map(project),
        _ => return None,
    };
    let normal = (c - a).cross(d - b).normalize_or_zero();
    let size = (c - a).length() + (d - b).length();
    let flat = (a - b + c - d).dot(normal).abs() <= tolerances::SAME_VALUE * size;
    let turns_left = |[p, q, r]: [DVec3; 3]| {
        (q - p).cross(r - q).dot(normal) >= -tolerances::SAME_VALUE * size * size
    };
    let convex = [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].into_iter().all(turns_left);
    (flat && convex).then_some(normal)
}

#[cfg(test)]
mod tests {
    use patchlight_spline::weighted;

    use super::*;

    fn height_field(degree: usize, height: impl Fn(usize, usize) -> f64) -> TensorPatch<DVec4> {
        let at = |k: usize| {
            let (i, j) = (k / (degree + 1), k % (degree + 1));
            DVec4::new(i as f64 / degree as f64, j as f64 / degree as f64, height(i, j), 1.0)
        };
        TensorPatch::new([degree; 2], (0..(degree + 1).pow(2)).map(at).collect::<Vec<_>>()).unwrap()
    }

    fn quarter_cylinder(middle_weight: f64) -> TensorPatch<DVec4> {
        let arc = [(1.0, 0.0, 1.0), (1.0, 1.0, middle_weight), (0.0, 1.0, 1.0)];
        let rule = |(x, y, w)| [0.0, 9.0].map(|z| weighted(DVec3::new(x, y, z), w));
        TensorPatch::new([2, 1], arc.into_iter().flat_map(rule).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn a_plane_does_not_bend_and_has_a_narrow_cone() {
        for degree in [1, 3] {
            let bounds = Bounds::of(&height_field(degree, |_, _| 0.0));
            assert!(bounds.bend.demand().iter().all(|&demand| demand < 1e-9));
            assert!(bounds.cone_axis.abs_diff_eq(Vec3::Z, 1e-6) && bounds.cone_sine < 0.2);
        }
    }

    #[test]
    fn a_parabola_bends_by_its_second_derivative() {
        // z = 0.1 u², in the Bernstein basis.
        let bend = Bounds::of(&height_field(2, |i, _| if i == 2 { 0.1 } else { 0.0 })).bend;
        let [u, v] = bend.demand();
        assert!((0.1..0.11).contains(&u) && v < 1e-9, "{bend:?}");
    }

    #[test]
    fn a_cylinder_bends_one_way_by_its_fastest_speed_squared() {
        let bounds = Bounds::of(&quarter_cylinder(0.5_f64.sqrt()));
        let [u, v] = bounds.bend.demand();
        assert!((2.745..3.1).contains(&(2.0 * u)) && v < 1e-9, "{bounds:?}");
        assert!(bounds.cone_sine > 0.5_f32.sqrt() && bounds.cone_sine < 1.0);
    }

    #[test]
    fn extreme_weights_are_bounded_too() {
        let net = quarter_cylinder(300.0);
        let demand = f64::from(Bounds::of(&net).bend.demand()[0]);
        let at = |u: f64| project(net.eval(u, 0.0));
        for segments in [8.0, 64.0] {
            let (a, b) = (at(0.0), at(1.0 / segments));
            let sag = |k| (at(f64::from(k) / 999.0 / segments) - a).reject_from(b - a).length();
            assert!((1..999).map(sag).fold(0.0, f64::max) <= demand / (8.0 * segments * segments));
        }
    }
}
