//! Cuts rings along an iso-line, and closes them again on both sides of it.
//!
//! Wherever a ring crosses the line upward the face begins along it, and wherever one crosses
//! downward it ends. The k-th beginning is joined to the k-th end. That needs no order between
//! crossings at one place, and gives closed rings even if the input crosses itself.

use glam::DVec2;
use smallvec::SmallVec;

use super::chart::Chart;
use super::interval::root;
use super::partition::Partition;
use super::ring::{self, Piece, Ring, along, leftward};

/// Where one parameter has one value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) axis: usize,
    pub(super) at: f64,
}

/// The pieces of all rings, linked.
#[derive(Default)]
struct Links {
    /// `None` where a ring only touches the line, for a visit of no length to the other side.
    pieces: Vec<Option<Piece>>,
    next: Vec<usize>,
    is_high: Vec<bool>,
    /// Upward crossings, and downward ones.
    crossings: [Vec<Crossing>; 2],
}

#[derive(Clone, Copy)]
struct Crossing {
    /// How far along the line.
    place: f64,
    point: DVec2,
    node: u32,
    /// The pieces before and after it.
    joint: [usize; 2],
}

/// The rings below the line, and those above it.
pub(super) fn apart(
    partition: &mut Partition,
    chart: &Chart,
    rings: Vec<Ring>,
    line: Line,
) -> [Vec<Ring>; 2] {
    let mut links = Links::default();
    for ring in rings {
        links.add(partition, chart, ring, line, None);
    }
    links.close(partition, line, None, None, false);
    links.into_rings()
}

/// Opens a periodic direction at a line: everything is moved into the period that starts there.
///
/// `across` is the line's length if it is closed itself. If `is_whole`, the face is the entire
/// surface but for holes.
pub(super) fn open(
    partition: &mut Partition,
    chart: &Chart,
    rings: Vec<Ring>,
    line: Line,
    across: Option<f64>,
    is_whole: bool,
) -> Vec<Ring> {
    let axis = &chart.axes[line.axis];
    let mut links = Links::default();
    for mut ring in rings {
        let turns = ring::unwind(&mut ring, line.axis, axis);
        links.add(partition, chart, ring, line, axis.period().map(|period| (period, turns)));
    }
    let misses_holes = is_whole && links.crossings[0].is_empty();
    links.close(partition, line, axis.period(), across, is_whole);
    let mut rings = links.into_rings().concat();
    if let (true, Some(period), Some(across)) = (misses_holes, axis.period(), across) {
        let start = along(line.axis, line.at + period);
        let node = partition.add_node(chart.point(start));
        let up = partition.add_cut(node, [start, start + DVec2::AXES[line.axis].perp() * across]);
        let mut down = up.reversed(node);
        down.nudge(along(line.axis, -period), along(line.axis, -period));
        rings.extend([vec![up], vec![down]]);
    }
    rings
}

impl Links {
    fn push(&mut self, piece: Option<Piece>, is_high: bool) -> usize {
        self.pieces.push(piece);
        self.is_high.push(is_high);
        self.next.push(self.pieces.len());
        self.pieces.len() - 1
    }

    /// Adds a ring. If the line repeats, `repeat` is its period and how often the ring goes round.
    fn add(
        &mut self,
        partition: &mut Partition,
        chart: &Chart,
        ring: Ring,
        line: Line,
        repeat: Option<(f64, i32)>,
    ) {
        let (axis, margin) = (line.axis, partition.margins()[line.axis]);
        let (period, turns) = repeat.unwrap_or((0.0, 0));
        // Slab k lies between line k and line k + 1.
        let nearest_line =
            |value: f64| repeat.map_or(0, |_| ((value - line.at) / period).round() as i32);
        let offset = |value: f64| value - line.at - f64::from(nearest_line(value)) * period;
        let slab_of = |piece: &Piece| {
            let values = [0.5, 0.0, 1.0, 0.25, 0.75].map(|t| piece.curve.eval(t)[axis]);
            let further = |a: f64, b: f64| if offset(b).abs() > offset(a).abs() { b } else { a };
            let value = values.into_iter().fold(values[0], further);
            // A piece along the line belongs to the side that its face is on.
            let is_low = match offset(value).abs() <= margin {
                true => leftward(axis, piece.end() - piece.start()) > 0.0,
                false => offset(value) < 0.0,
            };
            nearest_line(value) - i32::from(is_low)
        };

        let mut parts = Vec::with_capacity(ring.len() + 2);
        for piece in ring {
            let [low, high] = ring::hull([&piece]).map(|corner| corner[axis]);
            let lines =
                (nearest_line(low)..=nearest_line(high)).map(|k| line.at + f64::from(k) * period);
            let crossed = lines.filter(|at| low < at - margin && at + margin < high);
            let mut cuts: SmallVec<[f64; 4]> =
                crossed.flat_map(|at| roots(&piece, axis, at, margin)).collect();
            if cuts.is_empty() {
                parts.push((slab_of(&piece), piece));
                continue;
            }
            cuts.sort_by(f64::total_cmp);
            let (mut start, mut node) = (0.0, piece.from);
            for end in cuts.into_iter().chain([1.0]) {
                let part = piece.part(node, [std::mem::replace(&mut start, end), end]);
                if end < 1.0 && piece.path.is_some() {
                    node = partition.add_node(chart.point(part.end()));
                }
                parts.push((slab_of(&part), part));
            }
        }

        let (first, Some(last)) = (self.pieces.len(), parts.last()) else { return };
        let (mut slab_before, count) = (last.0 - turns, parts.len());
        let mut joints = Vec::new();
        for (k, (slab, mut piece)) in parts.into_iter().enumerate() {
            let (point, node) = (piece.start(), piece.from);
            let joint = [first + (k + count - 1) % count, first + k];
            let is_on_line = offset(point[axis]).abs() <= margin;
            if slab != slab_before || is_on_line {
                let is_above = slab >= nearest_line(point[axis]);
                let point = point - along(axis, f64::from(nearest_line(point[axis])) * period);
                let crossing = Crossing { place: leftward(axis, point), point, node, joint };
                joints.push((crossing, slab - slab_before, is_above));
            }
            let shift = along(axis, -f64::from(slab) * period);
            piece.nudge(shift, shift);
            self.push(Some(piece), slab >= 0 || repeat.is_some());
            slab_before = slab;
        }
        self.next[first + count - 1] = first;
        for (crossing, step, is_above) in joints {
            if step != 0 {
                self.crossings[usize::from(step < 0)].push(crossing);
            } else if !crossing.joint.iter().any(|&k| self.lies_on_line(k, axis, margin)) {
                let ([before, after], visit) = (crossing.joint, self.push(None, !is_above));
                (self.next[before], self.next[visit]) = (visit, after);
                self.crossings[usize::from(is_above)]
                    .push(Crossing { joint: [before, visit], ..crossing });
                self.crossings[usize::from(!is_above)]
                    .push(Crossing { joint: [visit, after], ..crossing });
            }
        }
    }

    fn lies_on_line(&self, index: usize, axis: usize, margin: f64) -> bool {
        let [low, high] = ring::hull(&self.pieces[index]);
        (high - low)[axis] <= 2.0 * margin
    }

    /// Joins the crossings by cuts. `period` is that of the line's repeats, `across` its own length
    /// if it is closed.
    fn close(
        &mut self,
        partition: &mut Partition,
        line: Line,
        period: Option<f64>,
        across: Option<f64>,
        is_whole: bool,
    ) {
        let [mut starts, mut ends] = std::mem::take(&mut self.crossings);
        let forward = DVec2::AXES[line.axis].perp();
        let advance = |crossing: &mut Crossing, by: f64| {
            (crossing.place, crossing.point) = (crossing.place + by, crossing.point + forward * by);
        };
        for crossings in [&mut starts, &mut ends] {
            if let Some(across) = across {
                // An odd origin, so that no two crossings at one place fall either side of it.
                crossings
                    .iter_mut()
                    .for_each(|c| advance(c, -(c.place / across - 0.123_456).floor() * across));
            }
            crossings.sort_by(|a, b| a.place.total_cmp(&b.place));
        }
        if let Some(across) = across.filter(|_| !ends.is_empty()) {
            let margin = 2.0 * partition.margins()[1 - line.axis];
            let lengths = || starts.iter().zip(&ends).map(|(start, end)| end.place - start.place);
            if lengths().any(|l| l < -margin) || (is_whole && lengths().all(|l| l <= margin)) {
                advance(&mut ends[0], across);
                ends.rotate_left(1);
            }
        }
        for (start, end) in starts.into_iter().zip(ends) {
            let [up, down] = if start.node == end.node && start.point.abs_diff_eq(end.point, 0.0) {
                [None, None]
            } else {
                let mut up = partition.add_cut(start.node, [start.point, end.point]);
                let down = up.reversed(end.node);
                let shift = along(line.axis, period.unwrap_or(0.0));
                up.nudge(shift, shift);
                [Some(up), Some(down)]
            };
            let [up, down] = [self.push(up, false), self.push(down, true)];
            (self.next[start.joint[0]], self.next[up]) = (up, end.joint[1]);
            (self.next[end.joint[0]], self.next[down]) = (down, start.joint[1]);
        }
    }

    fn into_rings(mut self) -> [Vec<Ring>; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        for first in 0..self.pieces.len() {
            let (mut ring, mut at) = (Vec::new(), first);
            while self.next[at] != usize::MAX {
                ring.extend(self.pieces[at].take());
                at = std::mem::replace(&mut self.next[at], usize::MAX);
            }
            if !ring.is_empty() {
                sides[usize::from(self.is_high[first])].push(ring);
            }
        }
        sides
    }
}

/// The parameters at which a piece passes from well below a value of one axis to well above it, or
/// back.
fn roots(piece: &Piece, axis: usize, at: f64, margin: f64) -> SmallVec<[f64; 2]> {
    let height = piece.curve.map(|point| point[axis] - at);
    let slope = height.derivative();
    let steps = 3 * (height.degree() - 1);
    let arcs = (0..steps).map(|k| [k, k + 1].map(|k| k as f64 / steps as f64));
    let turning = arcs.filter(|&[a, b]| (slope.eval(a) < 0.0) != (slope.eval(b) < 0.0));
    let turns = turning.map(|arc| root(|t| slope.eval(t), arc));
    let stops = [0.0].into_iter().chain(turns).chain([1.0]);
    let clear: SmallVec<[_; 4]> =
        stops.map(|t| (t, height.eval(t))).filter(|stop| stop.1.abs() > margin).collect();
    let passes = clear.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
    passes.map(|pair| root(|t| height.eval(t), [pair[0].0, pair[1].0])).collect()
}
