//! What trimming needs to know of a surface's domain: its extent, periods, poles and knots.

use std::cell::OnceCell;
use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Surface};
use patchlight_spline::{Knots, TensorPatch, project};

use super::accuracy::Tolerances;
use super::interval::{lerp, root};
use super::inverse::Inverse;
use crate::tolerances;
use crate::warning::Fault;

/// A face that goes round its surface more often is taken for a mistake.
pub(super) const MOST_TURNS: f64 = 10_000.0;

/// How a surface moves with one of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Straight,
    Angle,
    Spline,
}

/// One parameter of a surface.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) motion: Motion,
    /// Infinite along a line.
    pub(super) range: [f64; 2],
    /// Whether the surface repeats beyond that range.
    pub(super) is_periodic: bool,
    /// The distinct knots of a spline, with both ends.
    pub(super) knots: Vec<f64>,
    /// The point that the surface shrinks to at each end of the range, if it does.
    pub(super) poles: [Option<DVec3>; 2],
}

pub(super) struct Chart<'a> {
    surface: &'a Surface,
    pub(super) axes: [Axis; 2],
    pub(super) inverse: Inverse<'a>,
    pub(super) tolerances: Tolerances,
    spans: OnceCell<Vec<TensorPatch<DVec4>>>,
}

impl Axis {
    /// With no poles, and periodic only in an angle.
    pub(super) fn of(surface: &Surface) -> [Self; 2] {
        let straight = || Self::new(Motion::Straight, [f64::NEG_INFINITY, f64::INFINITY]);
        let angle = || Self::new(Motion::Angle, [0.0, TAU]);
        let along = |curve: &Curve| match curve {
            Curve::Spline(spline) => Self::of_knots(spline.knots()),
            Curve::Ellipse { .. } => angle(),
            _ => straight(),
        };
        match surface {
            Surface::Revolved { profile, .. } => [angle(), along(profile)],
            Surface::Extruded { curve, .. } => [along(curve), straight()],
            Surface::Spline(spline) => spline.knots().each_ref().map(Self::of_knots),
            Surface::Offset { base, .. } => Self::of(base),
            _ => [straight(), straight()],
        }
    }

    fn new(motion: Motion, range: [f64; 2]) -> Self {
        let is_periodic = motion == Motion::Angle;
        Self { motion, range, is_periodic, knots: Vec::new(), poles: [None; 2] }
    }

    fn of_knots(knots: &Knots) -> Self {
        let starts = knots.spans().map(|span| span[0]);
        let all = starts.chain([knots.domain()[1]]).collect();
        Self { knots: all, ..Self::new(Motion::Spline, knots.domain()) }
    }

    pub(super) fn period(&self) -> Option<f64> {
        self.is_periodic.then_some(self.range[1] - self.range[0])
    }

    /// The whole periods that take `value` nearest to `other`.
    pub(super) fn shift(&self, value: f64, other: f64) -> f64 {
        self.period().map_or(0.0, |period| ((other - value) / period).round() * period)
    }

    /// The knots strictly between two values, ascending. The ends count only if it is periodic.
    pub(super) fn knots_between(&self, low: f64, high: f64) -> Vec<f64> {
        let [_, inner @ .., _] = &self.knots[..] else { return Vec::new() };
        let within = |knots: &'_ [f64], shift: f64| {
            let first = knots.partition_point(|&knot| knot + shift <= low);
            let end = knots.partition_point(|&knot| knot + shift < high).max(first);
            knots[first..end].iter().map(|knot| knot + shift).collect::<Vec<_>>()
        };
        let Some(period) = self.period() else { return within(inner, 0.0) };
        let [first, last] = [low, high].map(|value| ((value - self.range[0]) / period).floor());
        let turns = 0..=(last - first).min(MOST_TURNS) as i32;
        turns
            .flat_map(|turn| within(&self.knots[1..], (first + f64::from(turn)) * period))
            .collect()
    }

    /// Into the range, by whole periods or else by clamping.
    pub(super) fn fold(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        match self.period() {
            Some(period) if value < low || value > high => low + (value - low).rem_euclid(period),
            _ => value.max(low).min(high),
        }
    }
}

impl<'a> Chart<'a> {
    /// `on_face` are a few points of the face, which tell on which side of its axis a profile lies.
    pub(super) fn new(
        surface: &'a Surface,
        on_face: impl Iterator<Item = DVec3> + Clone,
        tolerances: Tolerances,
    ) -> Result<Self, Fault> {
        let mut base = surface;
        while let Surface::Offset { base: inner, .. } = base {
            base = inner;
        }
        check(base)?;
        let mut axes = Axis::of(surface);
        let inverse = Inverse::new(base, on_face.clone());
        if let Inverse::Meridian { profile, outward, .. } = inverse
            && let inside = on_face.filter_map(|point| inverse.off_axis(point, tolerances.near))
            && let Some(range) = between_poles(profile, outward, inside, tolerances.near)
        {
            // The range of a closed profile may run on into its next turn.
            let (knots, period) = (axes[1].knots.clone(), axes[1].range[1] - axes[1].range[0]);
            if range[1] > axes[1].range[1] {
                axes[1].knots.extend(knots.iter().skip(1).map(|knot| knot + period));
            }
            let pole = |v: f64| v.is_finite().then(|| surface.point(DVec2::new(0.0, v)));
            axes[1] = Axis { range, is_periodic: false, poles: range.map(pole), ..axes[1].clone() };
        }
        for index in (0..2).filter(|&k| Axis::of(surface)[k].motion == Motion::Spline) {
            examine_ends(surface, &mut axes, index, tolerances.near);
        }
        Ok(Self { surface, axes, inverse, tolerances, spans: OnceCell::new() })
    }

    pub(super) fn is_plane(&self) -> bool {
        self.axes.iter().all(|axis| axis.motion == Motion::Straight)
    }

    /// Whether the surface has no border of its own, as a sphere or a torus.
    pub(super) fn is_closed(&self) -> bool {
        self.axes.iter().any(|axis| axis.is_periodic)
            && self
                .axes
                .iter()
                .all(|axis| axis.is_periodic || axis.poles.iter().all(Option::is_some))
    }

    pub(super) fn point(&self, uv: DVec2) -> DVec3 {
        self.surface.point(self.wrapped(uv))
    }

    /// The point and the two derivatives.
    pub(super) fn frame(&self, uv: DVec2) -> [DVec3; 3] {
        self.surface.frame(self.wrapped(uv))
    }

    /// How far the surface moves for a unit of u, and of v.
    pub(super) fn speeds(&self, uv: DVec2) -> DVec2 {
        let [_, du, dv] = self.frame(uv);
        DVec2::new(du.length(), dv.length())
    }

    /// For a spline surface: the Bézier patch around a point, and the corners of its domain.
    pub(super) fn span(&self, uv: DVec2) -> Option<(&TensorPatch<DVec4>, [DVec2; 2])> {
        let Surface::Spline(spline) = self.surface else { return None };
        let (inside, [u, v]) = (self.wrapped(uv), &self.axes);
        let [i, j] = [0, 1].map(|k| {
            let knots = &self.axes[k].knots;
            knots[1..knots.len() - 1].partition_point(|&knot| knot <= inside[k])
        });
        let patch = &self.spans.get_or_init(|| spline.to_patches())[i * (v.knots.len() - 1) + j];
        Some((patch, [0, 1].map(|k| DVec2::new(u.knots[i + k], v.knots[j + k]) + uv - inside)))
    }

    fn wrapped(&self, mut uv: DVec2) -> DVec2 {
        for (k, axis) in self.axes.iter().enumerate() {
            if axis.is_periodic && axis.motion == Motion::Spline {
                uv[k] = axis.fold(uv[k]);
            }
        }
        uv
    }
}

fn check(surface: &Surface) -> Result<(), Fault> {
    let points = match surface {
        Surface::Spline(spline) => spline.points(),
        Surface::Revolved { profile: Curve::Spline(spline), .. }
        | Surface::Extruded { curve: Curve::Spline(spline), .. } => spline.points(),
        _ => &[],
    };
    if points.iter().any(|point| point.w <= 0.0) {
        return Err(Fault::Weight);
    }
    let is_finite = points.iter().all(|&point| project(point).is_finite())
        && surface
            .frame(DVec2::from(Axis::of(surface).map(|axis| axis.fold(0.5))))
            .iter()
            .all(|v| v.is_finite());
    if is_finite { Ok(()) } else { Err(Fault::Coordinate) }
}

/// The parameters over which a profile keeps to the `outward` side of the z axis, if it crosses
/// the axis at all. A spline may do so often, and `inside` are parameters of the part that is meant.
fn between_poles(
    profile: &Curve,
    outward: DVec3,
    mut inside: impl Iterator<Item = f64>,
    near: f64,
) -> Option<[f64; 2]> {
    match *profile {
        Curve::Line { origin, direction } => {
            let slope = direction.dot(outward);
            let apex = -origin.dot(outward) / slope;
            let range = if slope > 0.0 { [apex, f64::INFINITY] } else { [f64::NEG_INFINITY, apex] };
            (slope.abs() > tolerances::ROUNDING * direction.length()).then_some(range)
        }
        Curve::Ellipse { center, axes } => {
            let (middle, swing) = (center.dot(outward), DVec2::from(axes.map(|a| a.dot(outward))));
            let half = (-middle / swing.length()).clamp(-1.0, 1.0).acos().min(PI);
            let reaches = middle <= swing.length() + near.min(tolerances::JOIN_GAP * middle.abs());
            reaches.then(|| [swing.to_angle() - half, swing.to_angle() + half])
        }
        Curve::Spline(ref spline) => {
            if spline.points().iter().all(|&point| project(point).dot(outward) >= -near) {
                return None;
            }
            let (radius, start) = (|t: f64| profile.point(t).dot(outward), inside.next()?);
            let [low, high] = profile.domain();
            let turns: &[f64] = if profile.is_closed() { &[-1.0, 0.0, 1.0] } else { &[0.0] };
            let stops = turns.iter().flat_map(|turn| {
                let steps = |span| (0..=8).map(move |k| lerp(span, f64::from(k) / 8.0));
                spline.knots().spans().flat_map(steps).map(move |t| t + turn * (high - low))
            });
            let beyond: Vec<_> = stops.filter(|&t| radius(t) < -near).collect();
            let split = beyond.partition_point(|&t| t < start);
            let ends = [(beyond[..split].last(), low), (beyond.get(split), high)];
            let range = ends.map(|(t, end)| t.map_or(end, |&t| root(radius, [start, t])));
            let shift = if range[0] < low { high - low } else { 0.0 };
            (!beyond.is_empty() && radius(start) > 0.0).then_some(range.map(|t| t + shift))
        }
        _ => None,
    }
}

/// Finds out whether a spline direction closes on itself, or ends in poles.
fn examine_ends(surface: &Surface, axes: &mut [Axis; 2], index: usize, near: f64) {
    let across = Some(axes[1 - index].range).filter(|range| (range[1] - range[0]).is_finite());
    let curve_at = |share: f64| {
        [0.0, 0.19, 0.43, 0.71, 1.0].map(|t| {
            let mut uv = DVec2::splat(lerp(across.unwrap_or([0.0, 1.0]), t));
            uv[index] = lerp(axes[index].range, share);
            surface.point(uv)
        })
    };
    let apart =
        |a: [DVec3; 5], b: [DVec3; 5]| (0..5).map(|k| a[k].distance(b[k])).fold(0.0, f64::max);
    let [start, middle, end] = [0.0, 0.47, 1.0].map(curve_at);
    let size = |curve: [DVec3; 5]| apart(curve, [curve[0]; 5]);
    let is_pole = |curve| across.is_some() && size(curve) <= near.min(0.01 * size(middle));
    axes[index].poles = [start, end].map(|curve| is_pole(curve).then_some(curve[2]));
    let is_closed = apart(start, end) <= near.min(0.01 * apart(start, middle));
    axes[index].is_periodic = is_closed && axes[index].poles == [None; 2];
}
