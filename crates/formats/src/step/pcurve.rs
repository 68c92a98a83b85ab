//! Curves that are given only in a surface's domain, as splines in space.

use glam::{DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment, Surface};
use patchlight_spline::BSpline;

use super::context::Context;
use super::entity::{Entity, Result};
use super::path::Basis;
use crate::tolerances;

/// The error that is allowed, as a share of the curve's length.
const ACCURACY: f64 = 1e-7;
const FIRST_STEPS: usize = 16;
const MAX_HALVINGS: i32 = 10;

/// A parameter, with the point and the derivative there.
type Sample = (f64, [DVec3; 2]);

impl Context {
    pub(super) fn lift(self, entity: Entity<'_>) -> Result<BSpline<DVec4>> {
        let [surface, definition] = entity.get("PCURVE", 1)?;
        let sensed = self.sensed_surface(surface.entity()?)?;
        let [_, items] = definition.entity()?.get("REPRESENTATION", 0)?;
        let item = items.entities().next().ok_or_else(|| entity.flaw("has no curve"))?;
        let mut flat = self;
        (flat.units.length, flat.ends) = (1.0, None);
        let path = flat.path(item)?;
        let jet = |curve: &Curve, t: f64| {
            let [uv, slope] = curve.jet(t).map(|p| p.truncate() * sensed.parameter_units);
            let [point, du, dv] = sensed.surface.frame(uv);
            [point, du * slope.x + dv * slope.y]
        };
        let range = match (path.range(), &path.basis, self.ends) {
            (Some(range), ..) => range,
            (None, Basis::Curve(line), Some(ends)) => {
                let extent = match &sensed.surface {
                    Surface::Spline(spline) => {
                        let domains = spline.knots().iter().flat_map(|knots| knots.domain());
                        domains.fold(0.0, |most, t| t.abs().max(most))
                    }
                    _ => std::f64::consts::TAU,
                };
                let speed = (line.jet(0.0)[1].truncate() * sensed.parameter_units).length();
                between(|t| jet(line, t), ends, extent / speed)
            }
            _ => return Err(entity.flaw("has no ends")),
        };
        let Segment { curve, range: [start, end], .. } = entity.check(path.basis.segment(range))?;
        let sign = (end - start).signum();
        let sample = |t: f64| {
            let [point, slope] = jet(&curve, sign * t);
            (t, [point, slope * sign])
        };
        let samples = samples(sample, [sign * start, sign * end]);
        entity.spend(3 * samples.len())?;
        let parameters: Vec<_> = samples.iter().map(|sample| sample.0).collect();
        let [points, slopes] = [0, 1].map(|k| samples.iter().map(|s| s.1[k]).collect::<Vec<_>>());
        let spline = entity.check(BSpline::hermite_at(&parameters, &points, &slopes))?;
        Ok(spline.map(|point| point.extend(1.0)))
    }
}

/// Enough samples for cubics between them to follow the curve.
fn samples(sample: impl Fn(f64) -> Sample, [start, end]: [f64; 2]) -> Vec<Sample> {
    let step = (end - start) / FIRST_STEPS as f64;
    let mut ahead: Vec<_> =
        (0..=FIRST_STEPS).rev().map(|k| sample(start + step * k as f64)).collect();
    let length: f64 = ahead.windows(2).map(|pair| pair[0].1[0].distance(pair[1].1[0])).sum();
    let shortest = step * 0.5_f64.powi(MAX_HALVINGS);
    let mut done: Vec<Sample> = Vec::new();
    while let Some(next @ (b, [q, dq])) = ahead.pop() {
        if let Some(&(a, [p, dp])) = done.last() {
            let middle = sample(a.midpoint(b));
            let error = middle.1[0].distance(p.midpoint(q) + (dp - dq) * (b - a) / 8.0);
            if error > ACCURACY * length && b - a > shortest && a < middle.0 && middle.0 < b {
                ahead.extend([next, middle]);
                continue;
            }
        }
        done.push(next);
    }
    done
}

/// The rising parameters at which an endless curve passes two points. It may wind round the surface
/// within `reach`, so Newton's method starts from many places.
fn between(jet: impl Fn(f64) -> [DVec3; 2], ends: [DVec3; 2], reach: f64) -> [f64; 2] {
    let passes = |target: DVec3| {
        let refine = |t: f64, _| {
            let [point, slope] = jet(t);
            t + (target - point).dot(slope) / slope.length_squared()
        };
        let found = (-16..=16).map(|k| (0..12).fold(reach * f64::from(k) / 8.0, refine));
        let found: Vec<_> = found.map(|t| (t, jet(t)[0].distance(target))).collect();
        let least = found.iter().fold(f64::INFINITY, |least, pass| pass.1.min(least));
        let near = 2.0 * least + tolerances::SAME_VALUE * (1.0 + target.length());
        found.into_iter().filter(move |pass| pass.1 <= near).map(|pass| pass.0)
    };
    let start = passes(ends[0]).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let rank = |t: f64| (t <= start + tolerances::SAME_VALUE * reach, (t - start).abs().to_bits());
    let end = passes(ends[1]).min_by_key(|&t| rank(t)).unwrap_or(start);
    [start.min(end), start.max(end)]
}
