//! A control net in the form that the row kernel reads.

use glam::{DVec2, DVec3, DVec4};
use patchlight_shaders::DEGREES;
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use crate::tolerances;

/// Which specialisation of the row kernel a net goes to.
pub(crate) fn degree_class(net: &TensorPatch<DVec4>) -> usize {
    let [m, n] = net.degrees();
    let is_rational = net.points().iter().any(|p| p.w != net.points()[0].w);
    2 * DEGREES.partition_point(|&degree| degree < m.max(n)).min(DEGREES.len() - 1)
        + usize::from(is_rational)
}

/// The control points along each side of a net of this class.
pub(crate) fn order_of(class: usize) -> usize {
    DEGREES[class / 2] + 1
}

/// A net relative to a centre, raised to its class's degree both ways, with no weight above 1.
pub(crate) struct SquareNet {
    order: usize,
    points: SmallVec<[DVec4; 36]>,
}

impl SquareNet {
    pub(crate) fn new(net: &TensorPatch<DVec4>, class: usize, center: DVec3) -> Self {
        let (order, [m, n]) = (order_of(class), net.degrees());
        let scale = net.points().iter().map(|p| p.w).fold(0.0, f64::max).recip();
        let mut points = smallvec::smallvec![DVec4::ZERO; order * order];
        for (k, &p) in net.points().iter().enumerate() {
            points[k / (n + 1) * order + k % (n + 1)] = (p - center.extend(0.0) * p.w) * scale;
        }
        for i in 0..=m {
            raise(&mut points[i * order..], 1, n, order);
        }
        for j in 0..order {
            raise(&mut points[j..], order, m, order);
        }
        Self { order, points }
    }

    /// The points, v fastest; or those of `S(1 - v, u)` if `turned`.
    pub(crate) fn points(&self, turned: bool) -> impl Iterator<Item = DVec4> {
        let order = self.order;
        let at = move |i, j| if turned { (order - 1 - j) * order + i } else { i * order + j };
        (0..order).flat_map(move |i| (0..order).map(move |j| self.points[at(i, j)]))
    }

    /// The position and both tangents, the tangents to within a positive factor.
    pub(crate) fn frame(&self, uv: DVec2) -> [DVec3; 3] {
        let mut columns = [[DVec4::ZERO; 16]; 2];
        for (i, row) in self.points.chunks(self.order).enumerate() {
            [columns[0][i], columns[1][i]] = point_and_slope(row, uv.y);
        }
        let [p, du] = point_and_slope(&columns[0][..self.order], uv.x);
        let [dv, _] = point_and_slope(&columns[1][..self.order], uv.x);
        let position = p.truncate() / p.w;
        [position, du.truncate() - position * du.w, dv.truncate() - position * dv.w]
    }

    /// The unit normal on the border, or its limit from inside where a tangent vanishes.
    pub(crate) fn normal(&self, uv: DVec2) -> DVec3 {
        let [_, du, dv] = self.frame(uv);
        let normal = du.cross(dv);
        let inside = |share: f64| {
            let [_, du, dv] = self.frame(uv.lerp(DVec2::splat(0.5), share));
            du.cross(dv).normalize_or_zero()
        };
        let is_sound =
            normal.length() > tolerances::NO_NORMAL * (du.length_squared() + dv.length_squared());
        // Where two sides leave a corner in line, the very corner may be folded over.
        if normal.length() < 0.05 * du.length() * dv.length() {
            let inside = inside(0.03);
            return if is_sound {
                normal.normalize() * normal.dot(inside).signum()
            } else {
                inside
            };
        }
        if is_sound { normal.normalize() } else { inside(tolerances::POLE_INSET) }
    }
}

/// Raises the curve at every `stride`-th point from `degree` until it has `order` points.
fn raise(points: &mut [DVec4], stride: usize, degree: usize, order: usize) {
    for raised in degree + 1..order {
        points[raised * stride] = points[(raised - 1) * stride];
        for i in (1..raised).rev() {
            let (here, before) = (points[i * stride], points[(i - 1) * stride]);
            points[i * stride] = here + (before - here) * (i as f64 / raised as f64);
        }
    }
}

fn point_and_slope(curve: &[DVec4], t: f64) -> [DVec4; 2] {
    let last = curve.len() - 1;
    if t == 0.0 || t == 1.0 {
        let k = if t == 0.0 { 0 } else { last - 1 };
        return [curve[if t == 0.0 { 0 } else { last }], curve[k + 1] - curve[k]];
    }
    let mut points: SmallVec<[DVec4; 16]> = curve.into();
    for count in (2..=last).rev() {
        for i in 0..count {
            points[i] = points[i].lerp(points[i + 1], t);
        }
    }
    [points[0].lerp(points[1], t), points[1] - points[0]]
}
