//! From a point on or near a surface to its place in the domain.

use glam::{DVec2, DVec3};

use super::chart::{Axis, Chart, Motion};
use super::interval::lerp;
use super::inverse::{Inverse, in_half_plane};
use crate::tolerances;

/// About the most points that a search is started from,
const MOST_SEEDS: usize = 1 << 13;
/// and how many of the nearest are tried.
const MOST_TRIES: usize = 16;

impl Chart<'_> {
    /// The place of the surface's point nearest to `point`. One found from `guess` will do if it is
    /// within `good` of the point.
    pub(super) fn locate(&self, point: DVec3, guess: Option<DVec2>, good: f64) -> DVec2 {
        let has_spline = self.axes.iter().any(|axis| axis.motion == Motion::Spline);
        let is_searched = has_spline || matches!(self.inverse, Inverse::Search(_));
        let mut best = match guess {
            Some(guess) if is_searched => self.descend(point, guess),
            _ => (f64::INFINITY, DVec2::ZERO),
        };
        if best.0 <= good {
            return best.1;
        }
        let seeds = match &self.inverse {
            Inverse::Search(grid) => self.nearest_seeds(grid.get_or_init(|| self.grid()), point),
            _ if is_searched => vec![self.solve(point)],
            _ => return self.solve(point),
        };
        for seed in seeds {
            let found = self.descend(point, seed);
            if found.0 < 0.7 * best.0 {
                best = found;
            }
            if best.0 <= good {
                break;
            }
        }
        best.1
    }

    fn solve(&self, point: DVec3) -> DVec2 {
        match self.inverse {
            Inverse::Meridian { local_from_world, profile, outward } => {
                let local = local_from_world.transform_point3(point);
                let (mut v, axis) =
                    (profile.parameter_of(in_half_plane(local, outward)), &self.axes[1]);
                if !axis.is_periodic && axis.fold(v) != v && profile.is_closed() {
                    let [low, high] = profile.domain();
                    v += ((lerp(axis.range, 0.5) - v) / (high - low)).round() * (high - low);
                }
                let (from, to) = (outward.truncate(), local.truncate());
                DVec2::new(from.perp_dot(to).atan2(from.dot(to)), axis.fold(v))
            }
            Inverse::Section { curve, direction, ref flattened } => {
                let u = flattened.parameter_of(point.reject_from(direction));
                DVec2::new(u, (point - curve.point(u)).dot(direction) / direction.length_squared())
            }
            Inverse::Plane([origin, du, dv]) => step(du, dv, point - origin, 0.0),
            Inverse::Search(_) => DVec2::ZERO,
        }
    }

    /// Gauss–Newton steps that keep to the domain. Returns the distance left, and the place.
    fn descend(&self, point: DVec3, mut uv: DVec2) -> (f64, DVec2) {
        let [mut here, mut du, mut dv] = self.frame(uv);
        let clamped =
            |uv: DVec2| {
                DVec2::from([0, 1].map(|k| {
                    if self.axes[k].is_periodic { uv[k] } else { self.axes[k].fold(uv[k]) }
                }))
            };
        let enough = tolerances::SMALL_SHARE * self.tolerances.fit;
        'descent: for _ in 0..24 {
            let (miss, slopes) = (point - here, [du, dv]);
            let mut change = step(du, dv, miss, tolerances::ROUNDING);
            let reached = clamped(uv + change);
            // Against a side of the domain, slide along it.
            if let Some(stuck) = (0..2).find(|&k| reached[k] != uv[k] + change[k]) {
                change[stuck] = reached[stuck] - uv[stuck];
                let (rest, free) = (miss - slopes[stuck] * change[stuck], slopes[1 - stuck]);
                change[1 - stuck] = rest.dot(free) / free.length_squared().max(f64::MIN_POSITIVE);
            }
            for (k, axis) in self.axes.iter().enumerate() {
                change *= (0.3 * (axis.range[1] - axis.range[0]) / change[k].abs()).min(1.0);
            }
            change = clamped(uv + change) - uv;
            for _ in 0..8 {
                let length = (du * change.x + dv * change.y).length();
                if length.is_nan() || length <= enough {
                    break 'descent;
                }
                let next = self.frame(uv + change);
                if next[0].distance_squared(point) < miss.length_squared() {
                    (uv, [here, du, dv]) = (uv + change, next);
                    continue 'descent;
                }
                change *= 0.4;
            }
            break;
        }
        (here.distance(point), uv)
    }

    /// Points inside the domain, where no derivative vanishes.
    fn grid(&self) -> Vec<(DVec2, DVec3)> {
        let spans = self.axes.each_ref().map(|axis| axis.knots.len().max(2) - 1);
        let thinning = ((9 * spans[0] * spans[1]) as f64 / MOST_SEEDS as f64).sqrt().max(1.0);
        let values = |axis: &Axis, spans: usize| -> Vec<f64> {
            let count = ((3.0 * spans as f64 / thinning) as usize).max(6);
            let at = |k: usize| (k as f64 + 0.5) / count as f64 * spans as f64;
            let in_span = |x: f64| lerp([0, 1].map(|k| axis.knots[x as usize + k]), x.fract());
            match axis.motion {
                Motion::Straight => vec![0.0],
                Motion::Angle => (0..16).map(|k| lerp(axis.range, f64::from(k) / 16.0)).collect(),
                Motion::Spline => (0..count).map(at).map(in_span).collect(),
            }
        };
        let [us, vs] = [0, 1].map(|k| values(&self.axes[k], spans[k]));
        let places = us.iter().flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
        places.map(|uv| (uv, self.point(uv))).collect()
    }

    fn nearest_seeds(&self, grid: &[(DVec2, DVec3)], point: DVec3) -> Vec<DVec2> {
        let mut seeds: Vec<_> =
            grid.iter().map(|(uv, p)| (p.distance_squared(point), *uv)).collect();
        let order = |a: &(f64, _), b: &(f64, _)| a.0.total_cmp(&b.0);
        if seeds.len() > MOST_TRIES {
            seeds.select_nth_unstable_by(MOST_TRIES, order);
            seeds.truncate(MOST_TRIES);
        }
        seeds.sort_by(order);
        seeds.into_iter().map(|seed| seed.1).collect()
    }
}

/// The multiples of `du` and `dv` that come nearest to `offset`. Damping keeps them finite at a pole.
fn step(du: DVec3, dv: DVec3, offset: DVec3, damping: f64) -> DVec2 {
    let (e, f, g) = (du.dot(du), du.dot(dv), dv.dot(dv));
    let [e, g] = [e, g].map(|square| square * (1.0 + damping) + damping * damping * (e + g));
    let (a, b) = (offset.dot(du), offset.dot(dv));
    DVec2::new(g * a - f * b, e * b - f * a) / (e * g - f * f)
}
