//! The curves that bound faces, each with a parameter from 0 to 1 that all its faces use.

use std::borrow::Cow;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Index, Range};
use std::sync::OnceLock;

use glam::{DVec2, DVec3};
use patchlight_scene::Aabb;
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Segment, Surface, chain_order};
use rayon::prelude::*;

use super::accuracy::Tolerances;
use super::chart::Axis;
use super::interval::{lerp, root};
use crate::tolerances;
use crate::warning::Fault;

/// A segment that goes round its curve more often is taken for a mistake.
const MOST_TURNS: f64 = 64.0;

#[derive(Clone, Debug)]
pub(super) struct Border<'a> {
    curve: Cow<'a, Curve>,
    /// The surface in whose domain the curve lies, unless it lies in space.
    surface: Option<&'a Surface>,
    /// The curve's own parameters at 0 and 1.
    range: [f64; 2],
    pub(super) ends: [u32; 2],
    /// How many loops run along it.
    pub(super) uses: u32,
    /// How many of those say that they run against it, but by their vertices run with it.
    denials: u32,
    /// Those of its faces.
    pub(super) tolerances: Tolerances,
    /// The borders that replace it, if sewing has cut it.
    pub(super) parts: Range<u32>,
    /// The border that it is sewn to, and whether that runs the other way.
    pub(super) leader: Option<Walk>,
    polyline: OnceLock<Vec<(f64, DVec3)>>,
    length: OnceLock<f64>,
}

/// A border, and the direction in which it is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Walk {
    pub(super) border: u32,
    pub(super) reversed: bool,
}

/// A face with its loops as borders.
pub(super) struct Bounded<'a> {
    pub(super) object: u32,
    pub(super) index: u32,
    pub(super) face: &'a Face,
    pub(super) loops: Result<Vec<Vec<Walk>>, Fault>,
    pub(super) tolerances: Tolerances,
}

impl Bounded<'_> {
    pub(super) fn walks(&self) -> impl Iterator<Item = Walk> + Clone {
        self.loops.iter().flatten().flatten().copied()
    }
}

/// All borders of a shape.
#[derive(Debug, Default)]
pub(super) struct Borders<'a> {
    /// Whether cells are to know their places in their faces' domains.
    pub(super) is_textured: bool,
    pub(super) all: Vec<Border<'a>>,
    pub(super) vertices: Vec<DVec3>,
}

impl<'a> Index<u32> for Borders<'a> {
    type Output = Border<'a>;

    fn index(&self, index: u32) -> &Border<'a> {
        &self.all[index as usize]
    }
}

impl<'a> Borders<'a> {
    /// The tolerances of borders and faces are yet to be set.
    pub(super) fn new(breps: impl Iterator<Item = (u32, &'a Brep)>) -> (Self, Vec<Bounded<'a>>) {
        let (mut borders, mut faces) = (Self::default(), Vec::new());
        for (object, brep) in breps {
            let (first_border, first_vertex) = (borders.all.len(), borders.vertices.len() as u32);
            let of_edge = |edge| Border::of_edge(edge, &brep.vertices, first_vertex);
            borders.all.par_extend(brep.edges.par_iter().with_min_len(64).map(of_edge));
            borders.vertices.extend(&brep.vertices);
            let edges = first_border..borders.all.len();
            for (index, face) in (0..).zip(&brep.faces) {
                let loops = face.loops.iter().map(|chain| borders.walks(chain, face, &edges));
                let (loops, tolerances) = (loops.collect(), Tolerances::default());
                faces.push(Bounded { object, index, face, loops, tolerances });
            }
        }
        for walk in faces.iter().flat_map(Bounded::walks) {
            borders.all[walk.border as usize].uses += 1;
        }
        // An edge whose direction all its loops deny has its vertices swapped. On a closed curve,
        // that has turned a short arc into the rest of the curve.
        let denied = borders.all.iter_mut().filter(|b| b.uses > 1 && b.denials == b.uses);
        for border in denied.filter(|border| border.is_long_arc()) {
            let [low, high] = border.curve.domain();
            border.range[1] -= high - low;
        }
        (borders, faces)
    }

    /// The vertices at which a walk starts and ends.
    pub(super) fn ends(&self, walk: Walk) -> [u32; 2] {
        let [start, end] = self[walk.border].ends;
        if walk.reversed { [end, start] } else { [start, end] }
    }

    /// The border whose parameter a walk goes by, and the direction along that.
    pub(super) fn led(&self, walk: Walk) -> Walk {
        let follow = |leader: Walk| Walk { reversed: leader.reversed != walk.reversed, ..leader };
        self[walk.border].leader.map_or(walk, follow)
    }

    /// The walks along the parts that sewing has cut a border into.
    pub(super) fn parts(&self, walk: Walk) -> impl Iterator<Item = Walk> + use<> {
        let parts = &self[walk.border].parts;
        let Range { start, end } =
            if parts.is_empty() { walk.border..walk.border + 1 } else { parts.clone() };
        (0..end - start).map(move |k| Walk {
            border: if walk.reversed { end - 1 - k } else { start + k },
            ..walk
        })
    }

    fn walks(
        &mut self,
        chain: &'a Loop,
        face: &'a Face,
        edges: &Range<usize>,
    ) -> Result<Vec<Walk>, Fault> {
        let walks: Vec<_> = match chain {
            Loop::Edges(uses) => {
                if uses.iter().any(|&(edge, _)| edge as usize >= edges.len()) {
                    return Err(Fault::Border);
                }
                let walk = |&(edge, reversed)| Walk { border: edges.start as u32 + edge, reversed };
                uses.iter().map(walk).collect()
            }
            Loop::Space(segments) => self.add_loose(segments, None),
            Loop::Domain(segments) => self.add_loose(segments, Some(&face.surface)),
            _ => return Err(Fault::Kind),
        };
        let is_sound = walks.iter().all(|walk| self[walk.border].is_sound());
        if is_sound { Ok(self.chained(walks)) } else { Err(Fault::Border) }
    }

    /// Vertices overrule the order and the directions that a loop gives its edges.
    fn chained(&mut self, walks: Vec<Walk>) -> Vec<Walk> {
        let mut joints = walks.iter().zip(walks.iter().cycle().skip(1));
        if joints.all(|(&walk, &next)| self.ends(walk)[1] == self.ends(next)[0]) {
            return walks;
        }
        let points = |&walk: &Walk| self.ends(walk).map(|vertex| self.vertices[vertex as usize]);
        let mut order = chain_order(&walks.iter().map(points).collect::<Vec<_>>());
        // Long arcs are under suspicion, so the others say which way the loop runs.
        let others = order.iter().filter(|step| !self[walks[step.0].border].is_long_arc());
        if others.map(|step| if step.1 { 1 } else { -1 }).sum::<i32>() > 0 {
            order = order.iter().rev().map(|&(k, back)| (k, !back)).collect();
        }
        let turn = |(k, back): (usize, bool)| {
            let Walk { border, reversed } = walks[k];
            self.all[border as usize].denials += u32::from(back);
            Walk { border, reversed: reversed != back }
        };
        order.into_iter().map(turn).collect()
    }

    /// Adds a loop that shares no edges, with straight lines across its gaps.
    fn add_loose(&mut self, segments: &'a [Segment], surface: Option<&'a Surface>) -> Vec<Walk> {
        let at = |segment: &Segment, t: f64| segment.curve.point(lerp(segment.range, t));
        let size = Aabb::of(segments.iter().flat_map(|s| [0.0, 0.3, 0.6].map(|t| at(s, t))));
        let (first, first_vertex) = (self.all.len(), self.vertices.len() as u32);
        for (segment, next) in segments.iter().zip(segments.iter().cycle().skip(1)) {
            self.all.push(Border::new(Cow::Borrowed(&segment.curve), surface, segment.range));
            let (end, start) = (at(segment, 1.0), at(next, 0.0));
            if end.distance(start) > tolerances::SMALL_SHARE * size.diagonal() {
                let bridge = Segment::line(end, start);
                self.all.push(Border::new(Cow::Owned(bridge.curve), surface, bridge.range));
            }
        }
        let count = (self.all.len() - first) as u32;
        for (k, border) in (0..).zip(&mut self.all[first..]) {
            border.ends = [k, (k + 1) % count].map(|k| first_vertex + k);
            self.vertices.push(border.point(0.0));
        }
        (0..count).map(|k| Walk { border: first as u32 + k, reversed: false }).collect()
    }
}

impl<'a> Border<'a> {
    fn new(curve: Cow<'a, Curve>, surface: Option<&'a Surface>, range: [f64; 2]) -> Self {
        Self {
            curve,
            surface,
            range,
            ends: [0; 2],
            uses: 0,
            denials: 0,
            tolerances: Tolerances::default(),
            parts: 0..0,
            leader: None,
            polyline: OnceLock::new(),
            length: OnceLock::new(),
        }
    }

    fn of_edge(edge: &'a Edge, vertices: &[DVec3], first_vertex: u32) -> Self {
        let vertex = |index: u32| vertices.get(index as usize).filter(|point| point.is_finite());
        let [Some(&start), Some(&end)] = edge.vertices.map(vertex) else {
            return Self::new(Cow::Borrowed(&edge.curve), None, [f64::NAN; 2]);
        };
        let border = match edge.curve {
            Curve::Line { .. } => {
                Self::new(Cow::Owned(Segment::line(start, end).curve), None, [0.0, 1.0])
            }
            _ => Self::new(Cow::Borrowed(&edge.curve), None, edge.curve.range_between(start, end)),
        };
        Self { ends: edge.vertices.map(|vertex| first_vertex + vertex), ..border }
    }

    /// The part between two parameters and two vertices.
    pub(super) fn part(&self, range: [f64; 2], ends: [u32; 2]) -> Self {
        let range = range.map(|t| lerp(self.range, t));
        let Self { uses, tolerances, .. } = *self;
        Self { ends, uses, tolerances, ..Self::new(self.curve.clone(), self.surface, range) }
    }

    /// Whether it goes more than half of the way round a closed curve, but not all of it.
    fn is_long_arc(&self) -> bool {
        let [low, high] = self.curve.domain();
        self.ends[0] != self.ends[1]
            && self.range[1] - self.range[0] > 0.500_001 * (high - low)
            && self.curve.is_closed()
    }

    fn is_sound(&self) -> bool {
        let [low, high] = self.curve.domain();
        let has_weights = match &*self.curve {
            Curve::Spline(spline) => spline.points().iter().all(|p| p.w > 0.0 && p.is_finite()),
            _ => true,
        };
        has_weights
            && self.range.iter().all(|t| (t - low).abs() <= MOST_TURNS * (high - low))
            && [0.0, 0.5, 1.0].iter().all(|&t| self.point(t).abs().cmplt(DVec3::splat(1e100)).all())
    }

    pub(super) fn point(&self, t: f64) -> DVec3 {
        let point = self.curve.point(lerp(self.range, t));
        self.surface.map_or(point, |surface| surface.point(point.truncate()))
    }

    /// The point in its surface's domain, if it was given there.
    pub(super) fn uv(&self, t: f64) -> Option<DVec2> {
        self.surface.map(|_| self.curve.point(lerp(self.range, t)).truncate())
    }

    /// Its exact curve, if that is a part of a circle or an ellipse in space.
    pub(super) fn arc(&self) -> Option<Segment> {
        let is_arc = self.surface.is_none() && matches!(*self.curve, Curve::Ellipse { .. });
        is_arc.then(|| Segment::new(self.curve.clone().into_owned(), self.range))
    }

    pub(super) fn is_in_domain(&self) -> bool {
        self.surface.is_some()
    }

    /// Roughly, and from below.
    pub(super) fn length(&self) -> f64 {
        *self.length.get_or_init(|| {
            let points = [0.0, 0.23, 0.5, 0.79, 1.0].map(|t| self.point(t));
            let chords = points.windows(2).map(|pair| pair[0].distance(pair[1]));
            chords.sum::<f64>().max(Aabb::of(self.samples()).diagonal())
        })
    }

    /// Some of its points, with one in every span. A stray control point that went unseen would make
    /// the shape's tolerances far too fine, and its cells far too many.
    pub(super) fn samples(&self) -> impl Iterator<Item = DVec3> {
        let known = if self.is_in_domain() { self.polyline() } else { &[] };
        let places = known.is_empty().then(|| {
            let mut start = 0.0;
            let ends = self.knots().into_iter().map(|knot| knot.0).chain([1.0]);
            let middles = ends.map(move |end| lerp([std::mem::replace(&mut start, end), end], 0.7));
            [0.0, 0.35].into_iter().chain(middles)
        });
        known.iter().map(|known| known.1).chain(places.into_iter().flatten().map(|t| self.point(t)))
    }

    /// Into how many even parts it is always cut: a conic, into about quarter turns.
    pub(super) fn least_parts(&self) -> usize {
        let quarters = (self.range[1] - self.range[0]).abs() / FRAC_PI_2;
        match *self.curve {
            Curve::Ellipse { .. } => (quarters - 0.1).ceil().max(1.0) as usize,
            _ => 1,
        }
    }

    /// The places inside it where it is less smooth, ascending, each with whether it may be a corner.
    pub(super) fn knots(&self) -> Vec<(f64, bool)> {
        let Curve::Spline(spline) = &*self.curve else { return Vec::new() };
        let ([start, end], [low, high]) = (self.range, spline.knots().domain());
        let turns =
            [start.min(end), start.max(end)].map(|t| ((t - low) / (high - low)).floor() as i32);
        let runs = spline.knots().values().chunk_by(|a, b| a == b);
        let runs = runs.filter(|run| low <= run[0] && run[0] < high);
        let on_turn = |turn: i32| {
            runs.clone().map(move |run| {
                let knot = run[0] + f64::from(turn) * (high - low);
                ((knot - start) / (end - start), run.len() >= spline.knots().degree())
            })
        };
        let mut knots: Vec<_> = (turns[0]..=turns[1]).flat_map(on_turn).collect();
        knots.retain(|&(t, _)| tolerances::SAME_VALUE < t && t < 1.0 - tolerances::SAME_VALUE);
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
        knots
    }

    /// Where a border in a domain crosses its surface's knots, and so may change its pace.
    pub(super) fn crossings(&self) -> Vec<f64> {
        let (Some(surface), mut found) = (self.surface, Vec::new()) else { return Vec::new() };
        for (index, axis) in Axis::of(surface).iter().enumerate() {
            let at = |t: f64| self.curve.point(lerp(self.range, t))[index];
            for pair in self.polyline().windows(2) {
                let (ends, values) = ([pair[0].0, pair[1].0], [at(pair[0].0), at(pair[1].0)]);
                let margin = tolerances::SAME_VALUE * (axis.range[1] - axis.range[0]).min(1e6);
                let (low, high) = (values[0].min(values[1]), values[0].max(values[1]));
                if high - low > margin {
                    let knots = axis.knots_between(low - margin, high + margin);
                    found.extend(knots.iter().map(|knot| root(|t| at(t) - knot, ends)));
                }
            }
        }
        found
    }

    /// Parameters and points that follow it closely enough to start a search from.
    pub(super) fn polyline(&self) -> &[(f64, DVec3)] {
        self.polyline.get_or_init(|| {
            let mut stops: Vec<_> = self.knots().iter().map(|knot| knot.0).collect();
            stops.push(1.0);
            let spans = self.surface.map_or(0, |s| Axis::of(s).iter().map(|a| a.knots.len()).sum());
            let steps = (8 * self.least_parts() + 2 * spans).div_ceil(stops.len()).max(3);
            let mut start = 0.0;
            let inside = stops.into_iter().flat_map(|stop| {
                let span = [std::mem::replace(&mut start, stop), stop];
                (1..=steps).map(move |k| lerp(span, k as f64 / steps as f64))
            });
            [0.0].into_iter().chain(inside).map(|t| (t, self.point(t))).collect()
        })
    }

    /// The parameter of the point nearest to `point`, and its distance.
    pub(super) fn nearest(&self, point: DVec3) -> (f64, f64) {
        let along = |a: DVec3, b: DVec3| {
            (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE)
        };
        let on_chord = |pair: &[(f64, DVec3)]| {
            let share = along(pair[0].1, pair[1].1).clamp(0.0, 1.0);
            let distance = pair[0].1.lerp(pair[1].1, share).distance_squared(point);
            (lerp([pair[0].0, pair[1].0], share), pair[1].0 - pair[0].0, distance)
        };
        let best = self.polyline().windows(2).map(on_chord).min_by(|a, b| a.2.total_cmp(&b.2));
        let (mut t, span, _) = best.unwrap_or_default();
        for _ in 0..12 {
            let step = tolerances::PARAMETER_STEP * if t > 0.5 { -span } else { span };
            let change = along(self.point(t), self.point(t + step)) * step;
            let next = (t + change.max(-span).min(span)).clamp(0.0, 1.0);
            if (next - std::mem::replace(&mut t, next)).abs() < tolerances::CONVERGED * span {
                break;
            }
        }
        (t, self.point(t).distance(point))
    }
}
