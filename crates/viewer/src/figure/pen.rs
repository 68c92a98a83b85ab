//! Adds what lies in space to a figure, and shows which of it is behind a surface.

use std::collections::HashMap;
use std::mem::take;

use egui::Color32;
use glam::{DAffine3, DMat4, DVec3, DVec4};
use kurbo::{BezPath, Point, Rect, Vec2};
use patchlight_render::View;
use patchlight_spline::{Bezier, project};

use super::fit;
use super::labels::{self, Label};
use super::marks::{Figure, Mark};
use super::occlusion::Occluders;
use super::palette::Palette;
use crate::projector::Projector;

/// Enough to find where a line a billion pictures long crosses the picture.
const MOST_HALVINGS: u32 = 48;
const MOST_SAMPLES: f64 = 2000.0;
/// A change of visibility between two samples is found to 1/64 of their distance.
const BISECTIONS: u32 = 6;
/// How far beside an outline its rays pass, in points. One along it would graze its own surface.
const BESIDE: f64 = 0.4;
/// A net with more points than this is drawn finer.
const MOST_BOLD_POINTS: usize = 50;

/// What becomes of a line behind a surface, or beyond a clipping plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It always shows.
    Free,
    /// It is dashed behind a surface.
    Guide,
    /// Likewise, and it is clipped.
    Curve,
    /// It lies on a surface, and is left out in both cases.
    Edge,
    /// Likewise, where the surface turns away.
    Outline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(super) kind: Kind,
    pub(super) width: f64,
    pub(super) color: Color32,
}

impl Line {
    pub(crate) fn free(width: f64, color: Color32) -> Self {
        Self { kind: Kind::Free, width, color }
    }

    pub(crate) fn guide(width: f64, color: Color32) -> Self {
        Self { kind: Kind::Guide, width, color }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Visibility {
    Seen,
    Behind,
    Gone,
}

pub(crate) struct Pen<'a> {
    pub(super) figure: Figure,
    pub(super) occluders: Occluders<'a>,
    /// Of the world.
    pub(super) projector: Projector,
    /// From the coordinates that things are given in to the world's.
    pub(crate) transform: DAffine3,
    /// The distance between the rays that test a line, and how far behind a surface still counts as
    /// on it. Both are in points.
    stride: f64,
    slack: f64,
    /// Whether it draws over a shaded picture, where lines need a halo.
    pub(super) is_overlay: bool,
    /// The size of labels and dots, beside that in the window.
    pub(super) emphasis: f64,
    /// Legs share their ends, so most rays are asked for several times.
    rays: HashMap<[u64; 3], bool>,
    labels: Vec<Label>,
    /// What labels keep clear of.
    pub(super) taken: Vec<Rect>,
}

impl<'a> Pen<'a> {
    /// For the window, where few rays must do, and the surfaces are a frame behind their handles.
    pub(crate) fn live(occluders: Occluders<'a>, rect: egui::Rect, pixels_per_point: f32) -> Self {
        let palette =
            if occluders.style.has_light_background() { Palette::LIGHT } else { Palette::DARK };
        Self {
            figure: Figure::blank(rect, pixels_per_point, palette),
            occluders,
            projector: Projector::new(occluders.camera, rect),
            transform: DAffine3::IDENTITY,
            stride: 80.0,
            slack: 4.0,
            is_overlay: true,
            emphasis: 1.0,
            rays: HashMap::new(),
            labels: Vec::new(),
            taken: Vec::new(),
        }
    }

    /// For a picture of `view`, whose points are as large as the style's lines say.
    pub(crate) fn still(occluders: Occluders<'a>, view: &View) -> Self {
        let scale = Some(occluders.style.line_scale)
            .filter(|scale| scale.is_normal() && *scale > 0.0)
            .unwrap_or(1.0);
        let size = view.size_px.as_vec2() / scale;
        let rect = egui::Rect::from_x_y_ranges(0.0..=size.x, 0.0..=size.y);
        // A slide is read from further away than a window.
        let emphasis = f64::from(size.y / 480.0).clamp(1.0, 1.5);
        Self { stride: 3.0, slack: 0.5, emphasis, ..Self::live(occluders, rect, scale) }
    }

    pub(crate) fn palette(&self) -> Palette {
        self.figure.palette
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.figure.notes.contains(&text) {
            self.figure.notes.push(text);
        }
    }

    /// Where a point shows, unless that is behind the eye.
    pub(super) fn place(&self, point: DVec3) -> Option<Point> {
        let image = self.projector.image(self.transform.transform_point3(point).extend(1.0));
        (image.z > 0.0 && image.is_finite()).then(|| fit::place(image))
    }

    fn place_in_view(&self, point: DVec3) -> Option<Point> {
        self.place(point).filter(|&place| self.figure.rect.inflate(10.0, 10.0).contains(place))
    }

    pub(super) fn is_behind(&mut self, point: DVec3) -> bool {
        self.visibility(self.transform.transform_point3(point), Kind::Guide) != Visibility::Seen
    }

    /// The colour of what is behind a surface. Over a picture it needs its strength, and a halo.
    fn faded(&self, color: Color32) -> Color32 {
        color.gamma_multiply(if self.is_overlay { 0.9 } else { 0.55 })
    }

    fn visibility(&mut self, world: DVec3, kind: Kind) -> Visibility {
        let (occluders, size) = (self.occluders, self.projector.size_near(world));
        let slack = self.slack * size;
        if kind != Kind::Guide && occluders.cut(world, 0.01 * size) {
            return Visibility::Gone;
        }
        let mut hides = |point: DVec3| {
            *self
                .rays
                .entry(point.to_array().map(f64::to_bits))
                .or_insert_with(|| occluders.hide(point, slack))
        };
        let is_behind = if kind == Kind::Outline {
            let [right, up, _] = occluders.camera.axes();
            [right, -right, up, -up].into_iter().all(|side| hides(world + side * BESIDE * size))
        } else {
            hides(world)
        };
        match kind {
            _ if !is_behind => Visibility::Seen,
            Kind::Edge | Kind::Outline => Visibility::Gone,
            _ => Visibility::Behind,
        }
    }

    /// Halves a curve until its parts are out of view, or before the eye and not far out of it.
    fn keep_in_view(&self, curve: Bezier<DVec4>, halvings: u32, kept: &mut Vec<Bezier<DVec4>>) {
        // How far a homogeneous point is inside each side of a rectangle, and before the eye.
        let within = |rect: Rect, p: DVec3| {
            [
                p.x - rect.x0 * p.z,
                rect.x1 * p.z - p.x,
                p.y - rect.y0 * p.z,
                rect.y1 * p.z - p.y,
                p.z,
            ]
        };
        let (image, rect) = (curve.map(|point| self.projector.image(point)), self.figure.rect);
        let (near, far) =
            (rect.inflate(10.0, 10.0), rect.inflate(2.0 * rect.width(), 2.0 * rect.height()));
        let hull = image.points();
        if !hull.iter().all(|p| p.is_finite())
            || (0..5).any(|side| hull.iter().all(|&p| within(near, p)[side] <= 0.0))
        {
            return;
        }
        if hull.iter().flat_map(|&p| within(far, p)).all(|inside| inside > 0.0) {
            kept.push(curve);
        } else if halvings > 0 {
            curve
                .split(0.5)
                .into_iter()
                .for_each(|half| self.keep_in_view(half, halvings - 1, kept));
        }
    }

    /// The stretches of a curve in the world that each have one visibility.
    fn stretches(
        &mut self,
        curve: &Bezier<DVec4>,
        length: f64,
        kind: Kind,
    ) -> Vec<([f64; 2], Visibility)> {
        if kind == Kind::Free {
            return vec![([0.0, 1.0], Visibility::Seen)];
        }
        let steps = (length / self.stride).ceil().clamp(1.0, MOST_SAMPLES);
        let mut at = |t: f64| self.visibility(project(curve.eval(t)), kind);
        let (mut stretches, mut start, mut current) = (Vec::new(), 0.0, at(0.0));
        for step in (1..=steps as u32).map(f64::from) {
            let next = at(step / steps);
            if next != current {
                let [before, after] =
                    (0..BISECTIONS).fold([(step - 1.0) / steps, step / steps], |[a, b], _| {
                        if at(a.midpoint(b)) == current {
                            [a.midpoint(b), b]
                        } else {
                            [a, a.midpoint(b)]
                        }
                    });
                // A change at the very end would leave a speck.
                let change = if before == 0.0 { 0.0 } else { after };
                stretches.push(([start, change], current));
                (start, current) = (change, next);
            }
        }
        stretches.push(([start, 1.0], current));
        stretches.retain(|([start, end], _)| start < end);
        stretches
    }

    /// Rational Bézier curves. Those that follow on from one another make one line.
    pub(crate) fn curves(&mut self, curves: impl IntoIterator<Item = Bezier<DVec4>>, line: Line) {
        let (transform, mut kept) = (DMat4::from(self.transform), Vec::new());
        for curve in curves {
            self.keep_in_view(curve.map(|point| transform * point), MOST_HALVINGS, &mut kept);
        }
        let (mut seen, mut behind, accuracy) =
            (BezPath::new(), BezPath::new(), self.figure.accuracy());
        for curve in kept {
            let image = curve.map(|point| self.projector.image(point));
            let length = image
                .points()
                .windows(2)
                .map(|leg| fit::place(leg[0]).distance(fit::place(leg[1])))
                .sum();
            for (range, visibility) in self.stretches(&curve, length, line.kind) {
                match visibility {
                    Visibility::Seen => fit::append(&mut seen, &image.segment(range), accuracy),
                    Visibility::Behind => fit::append(&mut behind, &image.segment(range), accuracy),
                    Visibility::Gone => {}
                }
            }
        }
        let Line { width, color, .. } = line;
        if !behind.is_empty() {
            let has_halo = self.is_overlay && color.is_opaque();
            let (width, color) = ((0.6 * width).max(1.0), self.faded(color));
            if has_halo {
                let (path, color) = (behind.clone(), self.palette().paper.gamma_multiply(0.4));
                self.figure.marks.push(Mark::Stroke {
                    path,
                    width: width + 1.6,
                    color,
                    is_dashed: true,
                });
            }
            self.figure.marks.push(Mark::Stroke { path: behind, width, color, is_dashed: true });
        }
        if self.is_overlay && color.is_opaque() {
            let halo = self.palette().paper.gamma_multiply(0.35);
            self.figure.stroke(seen.clone(), width + 1.6, halo);
        }
        self.figure.stroke(seen, width, color);
    }

    pub(crate) fn lines(&mut self, lines: impl IntoIterator<Item = [DVec3; 2]>, line: Line) {
        let straight = |ends: [DVec3; 2]| Bezier::new(ends.map(|end| end.extend(1.0))).ok();
        self.curves(lines.into_iter().filter_map(straight), line);
    }

    /// A dot that shows wherever it is.
    pub(crate) fn dot(&mut self, point: DVec3, radius: f64, color: Color32) {
        self.disc(point, radius, color, (1.2, self.palette().paper));
    }

    pub(crate) fn ring(&mut self, point: DVec3) {
        let Palette { paper, ink, .. } = self.palette();
        for rim in [(3.0, paper.gamma_multiply(0.5)), (1.4, ink)] {
            self.disc(point, 8.5, Color32::TRANSPARENT, rim);
        }
    }

    fn disc(&mut self, point: DVec3, radius: f64, fill: Color32, rim: (f64, Color32)) {
        if let Some(place) = self.place_in_view(point) {
            self.figure.dot(place, radius, fill, rim);
            self.taken.push(Rect::from_center_size(place, (2.0 * radius, 2.0 * radius)));
        }
    }

    /// Dots, of which those behind a surface are smaller and hollow, in the colour `behind`.
    pub(super) fn points(
        &mut self,
        points: &[DVec3],
        radius: f64,
        [fill, rim, behind]: [Color32; 3],
    ) {
        let mut points: Vec<_> =
            points.iter().copied().filter(|&point| self.place_in_view(point).is_some()).collect();
        let depth = |point: &DVec3| self.projector.depth(self.transform.transform_point3(*point));
        points.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        for point in points {
            if !self.is_behind(point) {
                self.disc(point, radius, fill, (1.4, rim));
            } else if self.is_overlay {
                // One of the two tones shows on any surface.
                for rim in [(3.6, self.palette().paper.gamma_multiply(0.75)), (1.4, behind)] {
                    self.disc(point, 0.9 * radius, Color32::TRANSPARENT, rim);
                }
            } else {
                self.disc(point, 0.7 * radius, Color32::TRANSPARENT, (1.1, self.faded(behind)));
            }
        }
    }

    /// A control net: its legs, and a dot at each of `points`. `total` counts those of all the nets.
    pub(crate) fn net(
        &mut self,
        legs: impl IntoIterator<Item = [DVec3; 2]>,
        points: &[DVec3],
        total: usize,
    ) {
        let Palette { net, rim, .. } = self.palette();
        let size = if total > MOST_BOLD_POINTS { 0.85 } else { self.emphasis };
        self.lines(legs, Line::guide(1.1 * size, net));
        self.points(points, 3.9 * size, [Color32::WHITE, rim, net]);
    }

    /// Labels a point, if there is room once the earlier labels have theirs. The side facing away
    /// from `neighbours` is tried first.
    pub(super) fn label(
        &mut self,
        point: DVec3,
        neighbours: &[DVec3],
        text: String,
        color: Color32,
    ) {
        let Some(anchor) = self.place_in_view(point) else { return };
        let offsets = neighbours.iter().filter_map(|&other| Some(anchor - self.place(other)?));
        let away = offsets
            .filter(|offset| offset.length() > 0.5)
            .fold(Vec2::new(0.0, -1e-3), |sum, offset| sum + offset.normalize());
        let color = if self.is_behind(point) { color.gamma_multiply(0.6) } else { color };
        self.labels.push(Label { anchor, away, text, color });
    }

    /// Places the labels over all else.
    pub(crate) fn finish(mut self) -> Figure {
        let (labels, taken) = (take(&mut self.labels), take(&mut self.taken));
        let crowded = labels::place(&mut self.figure, labels, taken, 12.5 * self.emphasis);
        if crowded > 0 {
            self.note(format!("labels that have no room: {crowded}"));
        }
        self.figure
    }
}
