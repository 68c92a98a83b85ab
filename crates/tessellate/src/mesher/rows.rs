//! Points and normals along a patch's iso-lines, by forward differences.

use std::cell::OnceCell;

use glam::{DVec2, DVec3, DVec4, Vec3};
use patchlight_spline::{Bezier, Direction, TensorPatch, project};
use rayon::iter::Either;

use crate::tolerances;

/// Stepping loses about a digit for every two degrees, so higher ones are evaluated at each point.
const HIGHEST_STEPPED: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: DVec3,
    /// Outward.
    pub(super) normal: Vec3,
}

pub(super) struct Rows {
    /// Relative to `origin`, so that rounding follows its size and not its place.
    net: TensorPatch<DVec4>,
    origin: DVec3,
    /// The derivatives along u and v.
    slopes: [OnceCell<TensorPatch<DVec4>>; 2],
    /// At the corners, in place of the true normals.
    shading: Option<[DVec3; 4]>,
    outward: f32,
}

impl Rows {
    pub(super) fn new(
        net: &TensorPatch<DVec4>,
        shading: Option<[DVec3; 4]>,
        flipped: bool,
    ) -> Self {
        let origin = project(net.points()[0]);
        let net = net.map(|point| point - origin.extend(0.0) * point.w);
        let outward = if flipped { -1.0 } else { 1.0 };
        Self { net, origin, slopes: Default::default(), shading, outward }
    }

    /// Adds the vertices at which the `segments` of an iso-line start, but for the first `skipped`.
    pub(super) fn step(
        &self,
        [from, to]: [DVec2; 2],
        segments: u32,
        skipped: usize,
        out: &mut Vec<Vertex>,
    ) {
        let vertex = |uv: DVec2, point: DVec3, normal: DVec3| {
            let blend = |[a, b, c, d]: [DVec3; 4]| a.lerp(b, uv.x).lerp(d.lerp(c, uv.x), uv.y);
            let normal = self.shading.map_or(normal, blend).as_vec3() * self.outward;
            Vertex { point: self.origin + point, normal }
        };
        // This finds the limit of the normal on a collapsed side too.
        let sampled = |uv: DVec2| {
            let sample = self.net.sample(uv.x, uv.y);
            vertex(uv, sample.point, sample.normal)
        };
        if segments == 1 {
            return out.push(sampled(from));
        }
        let fixed = usize::from(from.x != to.x);
        let direction = [Direction::U, Direction::V][fixed];
        let along = |net: &TensorPatch<DVec4>| {
            net.curve_at(direction, from[fixed]).segment([from[1 - fixed], to[1 - fixed]])
        };
        let row = along(&self.net);
        let across = along(self.slopes[fixed].get_or_init(|| self.net.derivative(direction)));
        let sign = (to - from)[1 - fixed].signum() * if fixed == 0 { 1.0 } else { -1.0 };
        let steps = stepped(&row, segments).zip(stepped(&row.derivative(), segments));
        let steps = steps.zip(stepped(&across, segments)).zip(0..segments).skip(skipped);
        out.extend(steps.map(|(((homogeneous, forward), across), k)| {
            let (uv, point) =
                (from.lerp(to, f64::from(k) / f64::from(segments)), project(homogeneous));
            let [forward, across] =
                [forward, across].map(|slope| slope.truncate() - point * slope.w);
            let (normal, size) =
                (across.cross(forward), forward.length_squared() + across.length_squared());
            match normal.length() > tolerances::NO_NORMAL * size {
                true => vertex(uv, point, normal.normalize() * sign),
                false => sampled(uv),
            }
        }));
    }
}

fn stepped(curve: &Bezier<DVec4>, segments: u32) -> impl Iterator<Item = DVec4> + use<> {
    if curve.degree() <= HIGHEST_STEPPED {
        return Either::Left(curve.forward_differences(segments as usize));
    }
    let curve = curve.clone();
    Either::Right((0..segments).map(move |k| curve.eval(f64::from(k) / f64::from(segments))))
}
