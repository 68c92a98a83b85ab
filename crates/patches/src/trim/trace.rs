//! Follows a border through a face's domain, as a few polynomial pieces.

use std::array::from_fn;

use glam::{DVec2, DVec3};
use patchlight_spline::Bezier;

use super::border::{Border, Borders, Walk};
use super::chart::Chart;
use super::fit::{self, COUNT};
use super::interval::{lerp, root};
use super::partition::Partition;
use super::ring::{self, Piece, Ring};
use crate::tolerances;
use crate::warning::Fault;

/// A border further from its surface than this share of the shape's diagonal belongs to another.
const ASTRAY: f64 = 0.02;
/// How often a span is halved at most.
const MOST_HALVINGS: u32 = 12;
/// A border that takes more pieces than its knots explain, by this many, cannot be followed.
const SPARE_PIECES: usize = 1024;

struct Tracer<'a> {
    chart: &'a Chart<'a>,
    /// The border whose parameter counts.
    leader: &'a Border<'a>,
    /// The face's own border if that is given in the domain, and whether it is sewn to the leader
    /// running the other way.
    own: Option<(&'a Border<'a>, Option<bool>)>,
    knots: Vec<(f64, bool)>,
    /// The last point found, and how far from the surface the border was there.
    last: Option<DVec2>,
    gap: f64,
    pieces: Vec<([f64; 2], Bezier<DVec2>)>,
    slack: f64,
}

/// A stretch of border at the nodes of a fit.
struct Samples {
    range: [f64; 2],
    uvs: [DVec2; COUNT],
    /// The surface's derivatives there.
    slopes: [[DVec3; 2]; COUNT],
    /// How far from the surface the border is.
    gap: f64,
    /// How far from it a fit may be.
    allowed: f64,
}

/// The pieces along a walk. Each is within one period, but the next may be in another.
pub(super) fn pieces(
    partition: &mut Partition,
    chart: &Chart,
    borders: &Borders,
    walk: Walk,
) -> Result<Ring, Fault> {
    let (own, led) = (&borders[walk.border], borders.led(walk));
    let leader = &borders[led.border];
    let mut knots = leader.knots();
    if own.leader.is_some() {
        knots.extend(leader.crossings().into_iter().map(|t| (t, true)));
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let own = own.is_in_domain().then(|| (own, own.leader.map(|leader| leader.reversed)));
    let mut tracer =
        Tracer { chart, leader, own, knots, last: None, gap: 0.0, pieces: Vec::new(), slack: 0.0 };

    let parts = leader.least_parts();
    let mut stops: Vec<_> = (0..=parts).map(|k| k as f64 / parts as f64).collect();
    if own.is_none() {
        add_poles(&mut stops, chart, leader);
    }
    for pair in stops.windows(2) {
        tracer.follow([pair[0], pair[1]], 0)?;
    }
    partition.slack = partition.slack.max(tracer.slack.min(chart.tolerances.near));

    let is_point = leader.ends[0] == leader.ends[1] && leader.length() <= chart.tolerances.near;
    let path = (!is_point).then_some(led.border);
    let mut nodes = vec![leader.ends[0]];
    for (range, _) in &tracer.pieces[1..] {
        nodes.push(if is_point {
            leader.ends[0]
        } else {
            partition.add_node(leader.point(range[0]))
        });
    }
    nodes.push(leader.ends[1]);
    let pieces = tracer.pieces.into_iter().zip(nodes.windows(2)).map(|((range, curve), nodes)| {
        let piece = Piece { from: nodes[0], path, range, curve };
        if led.reversed { piece.reversed(nodes[1]) } else { piece }
    });
    Ok(if led.reversed { pieces.rev().collect() } else { pieces.collect() })
}

/// Adds the parameters at which a border passes through a pole.
fn add_poles(stops: &mut Vec<f64>, chart: &Chart, border: &Border) {
    for &pole in chart.axes.iter().flat_map(|axis| &axis.poles).flatten() {
        let near = pole_radius(chart, border);
        let (t, distance) = border.nearest(pole);
        if distance <= near && stops.iter().all(|&stop| border.point(stop).distance(pole) > near) {
            stops.insert(stops.partition_point(|&stop| stop < t), t);
        }
    }
}

fn pole_radius(chart: &Chart, border: &Border) -> f64 {
    chart.tolerances.near.min(0.01 * border.length())
}

impl Tracer<'_> {
    fn follow(&mut self, range: [f64; 2], halvings: u32) -> Result<(), Fault> {
        let samples = self.sample(range)?;
        let series = fit::series(&samples.uvs);
        let curve_of = |degree| {
            Bezier::new(fit::bezier_points(&series, degree).to_vec()).expect("a fit has points")
        };
        let mut fits = [1, 2, 3, 4, 5, fit::MAX_DEGREE].into_iter().map(curve_of);
        let found = fits
            .find(|curve| samples.agree_with(curve))
            .filter(|c| self.holds_between(c, &samples));
        if let Some(curve) = found.or_else(|| (halvings >= MOST_HALVINGS).then(|| curve_of(1))) {
            self.slack = self.slack.max(samples.allowed);
            self.pieces.push((range, curve));
            return Ok(());
        }
        let surface_knots: usize = self.chart.axes.iter().map(|axis| axis.knots.len()).sum();
        if self.pieces.len() > 4 * (self.knots.len() + surface_knots) + SPARE_PIECES {
            return Err(Fault::Erratic);
        }
        let (t, halvings) = match self.kink(&samples) {
            Some(t) => (t, halvings),
            None => (lerp(range, 0.5), halvings + 1),
        };
        self.follow([range[0], t], halvings)?;
        self.follow([t, range[1]], halvings)
    }

    fn locate(&mut self, t: f64) -> DVec2 {
        if let Some((own, sewn)) = self.own {
            let own_t = match sewn {
                None => t,
                Some(true) if t == 0.0 || t == 1.0 => 1.0 - t,
                Some(false) if t == 0.0 || t == 1.0 => t,
                Some(_) => own.nearest(self.leader.point(t)).0,
            };
            return own.uv(own_t).unwrap_or_default();
        }
        let good = self.chart.tolerances.near.max(3.0 * self.gap);
        let mut uv = self.chart.locate(self.leader.point(t), self.last, good);
        for (k, axis) in self.chart.axes.iter().enumerate() {
            uv[k] += self.last.map_or(0.0, |last| axis.shift(uv[k], last[k]));
        }
        *self.last.insert(uv)
    }

    fn sample(&mut self, range: [f64; 2]) -> Result<Samples, Fault> {
        let (mut uvs, mut slopes) = ([DVec2::ZERO; COUNT], [[DVec3::ZERO; 2]; COUNT]);
        let (mut points, mut gap) = ([DVec3::ZERO; COUNT], 0.0_f64);
        // From the middle outward, since the ends may be on a pole.
        for k in (0..COUNT / 2).rev().chain(COUNT / 2..COUNT) {
            let t = lerp(range, fit::nodes()[k]);
            if k == COUNT / 2 {
                self.last = Some(uvs[k - 1]);
            }
            (uvs[k], points[k]) = (self.locate(t), self.leader.point(t));
            let [point, du, dv] = self.chart.frame(uvs[k]);
            (slopes[k], self.gap) = ([du, dv], point.distance(points[k]));
            if !(uvs[k].is_finite() && self.gap <= ASTRAY * self.chart.tolerances.size) {
                return Err(Fault::Astray);
            }
            gap = gap.max(self.gap);
        }
        self.last = Some(uvs[COUNT / 2]);
        let tolerances = self.chart.tolerances;
        let is_exact = self.knots.is_empty() && self.own.is_none_or(|own| own.1.is_none());
        // Small circles stay round when they fill the view. Splines are approximations themselves.
        let least = match is_exact {
            true => (tolerances::FINE_SHARE * points[0].distance(points[COUNT / 2]))
                .clamp(0.01 * tolerances.fit, tolerances.fit),
            false => 4.0 * tolerances.fit,
        };
        let mut samples = Samples { range, uvs, slopes, gap, allowed: least.max(gap) };
        if self.own.is_none() {
            samples.settle_poles(self.chart, self.leader, [points[0], points[COUNT - 1]]);
        }
        samples.straighten(self.chart);
        Ok(samples)
    }

    fn knots_in(&self, [start, end]: [f64; 2]) -> &[(f64, bool)] {
        let margin = tolerances::SHORT_SPAN * (end - start);
        let first = self.knots.partition_point(|knot| knot.0 <= start + margin);
        &self.knots[first..self.knots.partition_point(|knot| knot.0 < end - margin).max(first)]
    }

    /// Whether a fit also holds at the border's knots, where its samples may have missed a detail.
    fn holds_between(&self, curve: &Bezier<DVec2>, samples: &Samples) -> bool {
        let [start, end] = samples.range;
        self.knots_in(samples.range).iter().all(|&(t, _)| {
            let fitted = self.chart.point(curve.eval((t - start) / (end - start)));
            fitted.distance(self.leader.point(t)) <= 2.0 * samples.allowed + samples.gap
        })
    }

    /// The likeliest reason why a stretch does not fit: a corner, a knot of the surface, or any knot.
    fn kink(&mut self, samples: &Samples) -> Option<f64> {
        let knots = self.knots_in(samples.range);
        let corners: Vec<_> = knots.iter().filter(|knot| knot.1).collect();
        if let Some(corner) = corners.get(corners.len() / 2) {
            return Some(corner.0);
        }
        let middle = knots.get(knots.len() / 2).map(|knot| knot.0);
        let is_direct = self.own.is_some_and(|own| own.1.is_none());
        (0..2).filter(|_| !is_direct).find_map(|axis| self.knot_crossing(samples, axis)).or(middle)
    }

    fn knot_crossing(&mut self, samples: &Samples, axis: usize) -> Option<f64> {
        let values = samples.uvs.map(|uv| uv[axis]);
        let margin = 2.0 * samples.allowed / samples.speed(axis);
        let (low, high) =
            (values.into_iter().reduce(f64::min)?, values.into_iter().reduce(f64::max)?);
        let knots = self.chart.axes[axis].knots_between(low + margin, high - margin);
        let knot = *knots.get(knots.len() / 2)?;
        let k = values.windows(2).position(|pair| (pair[0] < knot) != (pair[1] < knot))?;
        self.last = Some(samples.uvs[k.max(1)]);
        let bracket = [k, k + 1].map(|k| lerp(samples.range, fit::nodes()[k]));
        let t = root(|t| self.locate(t)[axis] - knot, bracket);
        let share = (t - samples.range[0]) / (samples.range[1] - samples.range[0]);
        let is_there = (self.locate(t)[axis] - knot).abs() < margin;
        (is_there && tolerances::SHORT_SPAN < share && share < 1.0 - tolerances::SHORT_SPAN)
            .then_some(t)
    }
}

impl Samples {
    fn speed(&self, axis: usize) -> f64 {
        self.slopes.iter().map(|slopes| slopes[axis].length()).fold(f64::MIN_POSITIVE, f64::max)
    }

    fn agree_with(&self, curve: &Bezier<DVec2>) -> bool {
        (1..COUNT - 1).all(|k| {
            let (miss, [du, dv]) = (curve.eval(fit::nodes()[k]) - self.uvs[k], self.slopes[k]);
            (du * miss.x + dv * miss.y).length() <= self.allowed
        })
    }

    /// At a pole one parameter says nothing, so it is taken from the way in.
    fn settle_poles(&mut self, chart: &Chart, border: &Border, ends: [DVec3; 2]) {
        for (index, axis) in chart.axes.iter().enumerate() {
            for (pole, value) in axis.poles.iter().zip(axis.range) {
                let Some(pole) = pole else { continue };
                for (end, order) in
                    ends.into_iter().zip([[0, 1, 2], [COUNT - 1, COUNT - 2, COUNT - 3]])
                {
                    let radius = pole_radius(chart, border).max(2.0 * self.gap);
                    if end.distance(*pole) <= radius || self.uvs[order[0]][index] == value {
                        let [(t0, _), (t1, a), (t2, b)] =
                            order.map(|k| (fit::nodes()[k], self.uvs[k]));
                        self.uvs[order[0]] = a.lerp(b, (t0 - t1) / (t2 - t1));
                        self.uvs[order[0]][index] = value;
                        self.slopes[order[0]][1 - index] = DVec3::ZERO;
                        self.allowed = self.allowed.max(end.distance(*pole));
                    }
                }
            }
        }
    }

    /// Puts a stretch that keeps to an iso-line exactly on it, or on a knot right beside it.
    fn straighten(&mut self, chart: &Chart) {
        for (index, axis) in chart.axes.iter().enumerate() {
            let speeds: [f64; COUNT] = from_fn(|k| self.slopes[k][index].length());
            let fastest = (0..COUNT).max_by(|&a, &b| speeds[a].total_cmp(&speeds[b])).unwrap_or(0);
            let (place, own) = (self.uvs[fastest], self.uvs[fastest][index]);
            // Where a surface is at rest, its speed says nothing of how far it is to the next knot.
            let is_beside = |value: f64| {
                let there = place + ring::along(index, value - own);
                there == place
                    || chart.point(there).distance(chart.point(place)) <= 2.0 * self.allowed
            };
            let keeps_to = |value: f64| {
                (0..COUNT).all(|k| (self.uvs[k][index] - value).abs() * speeds[k] <= self.allowed)
                    && is_beside(value)
            };
            let folded = axis.fold(own);
            let after = axis.knots.partition_point(|&knot| knot < folded);
            let beside = axis.knots.iter().skip(after.saturating_sub(1)).take(2);
            let periods = if axis.is_periodic { own - folded } else { 0.0 };
            let mut values = beside.map(|knot| knot + periods).chain([own]);
            // A stretch that hardly moves, such as one across a pole, would keep to any line.
            let length =
                (self.uvs[0] - self.uvs[COUNT - 1])[1 - index].abs() * self.speed(1 - index);
            if length > 4.0 * self.allowed
                && let Some(value) = values.find(|&value| keeps_to(value))
            {
                self.uvs.iter_mut().for_each(|uv| uv[index] = value);
            }
        }
    }
}
