//! The basis functions of a spline, plotted over its knots.

use glam::{DVec2, DVec3};
use kurbo::{BezPath, ParamCurve, ParamCurveExtrema, Point, Rect, Shape};
use patchlight_scene::edit::ControlGrid;
use patchlight_spline::{BSpline, Bezier, Direction, Knots};

use super::marks::Figure;
use super::palette::Palette;
use super::pen::Pen;
use super::{fit, font};
use crate::numbers::short;

/// More graphs than this would be less than a point wide.
const MOST_GRAPHS: usize = 1000;
/// The room left of, above, right of and below the graphs, in ems.
const MARGINS: [f64; 4] = [2.0, 0.5, 2.0, 2.8];
/// The part of a picture's height that plots take, at its foot.
pub(super) const SHARE: f64 = 0.32;

pub(crate) struct Plot<'a> {
    knots: &'a Knots,
    /// Of the control points along one row or column.
    weights: Vec<f64>,
    /// The function that stands out.
    chosen: Option<usize>,
    /// That of the graphs, from 0 to 1.
    rect: Rect,
    /// The size of its text.
    em: f64,
    /// A parameter at which the values are marked.
    pub(crate) marked: Option<f64>,
    /// A knot or another parameter that the pointer is at.
    pub(crate) pointed: Option<f64>,
}

impl<'a> Plot<'a> {
    /// On a surface, the weights are those along the row or column of the `chosen` point, or else
    /// along the first.
    pub(crate) fn new(
        grid: &'a ControlGrid,
        direction: Direction,
        chosen: Option<usize>,
        room: egui::Rect,
        em: f64,
    ) -> Self {
        let (spline, along) = (grid.spline(), direction.index());
        let (knots, place) =
            (&spline.knots()[along], chosen.and_then(|index| grid.place_of(index)));
        let weight = |k| {
            let mut place = place.unwrap_or_default();
            place[along] = k;
            spline.points()[place[0] * spline.counts()[1] + place[1]].w
        };
        let [left, top, right, bottom] =
            [room.left(), room.top(), room.right(), room.bottom()].map(f64::from);
        let margins = MARGINS.map(|ems| ems * em);
        Self {
            knots,
            weights: (0..knots.point_count()).map(weight).collect(),
            chosen: place.map(|place| place[along]),
            rect: Rect::new(
                left + margins[0],
                top + margins[1],
                right - margins[2],
                bottom - margins[3],
            ),
            em,
            marked: None,
            pointed: None,
        }
    }

    pub(crate) fn x(&self, t: f64) -> f64 {
        let [start, end] = self.knots.domain();
        self.rect.x0 + self.rect.width() * (t - start) / (end - start)
    }

    /// The parameter at `x`, or the nearer end of the domain.
    pub(crate) fn t(&self, x: f64) -> f64 {
        let [start, end] = self.knots.domain();
        (start + (end - start) * (x - self.rect.x0) / self.rect.width()).clamp(start, end)
    }

    /// The height of the axis, under which the knots are.
    pub(crate) fn axis(&self) -> f64 {
        self.rect.y1
    }

    /// The rational basis functions at `t`: each B-spline times its weight, over the sum of those.
    fn values(&self, t: f64) -> Vec<(usize, Point)> {
        let basis = self.knots.basis(t);
        let sum: f64 = basis.iter().map(|(k, value)| value * self.weights[k]).sum();
        let place = |k: usize, value: f64| {
            Point::new(self.x(t), self.rect.y1 - self.rect.height() * value * self.weights[k] / sum)
        };
        basis.iter().map(|(k, value)| (k, place(k, value))).collect()
    }

    /// The graph of one function over the piece that starts at control point `first`, if that is not
    /// empty. With numerator N and denominator W it is the rational curve (t W, N, W), one degree higher.
    fn graph(&self, function: usize, first: usize) -> Option<Bezier<DVec3>> {
        let degree = self.knots.degree();
        let knots =
            Knots::new(degree, self.knots.values().get(first..first + 2 * degree + 2)?.to_vec())
                .ok()?;
        let [left, right] = knots.domain().map(|t| self.x(t));
        let pairs = (first..=first + degree)
            .map(|k| self.weights[k] * DVec2::new(f64::from(k == function), 1.0));
        let piece = BSpline::new(knots, pairs.collect()).ok()?.to_beziers().pop()?;
        let at = |x: f64, k: usize| {
            let pair = piece.points()[k.min(degree)];
            DVec3::new(x * pair.y, self.rect.y1 * pair.y - self.rect.height() * pair.x, pair.y)
        };
        let raised = |k: usize| {
            at(left, k).lerp(at(right, k.saturating_sub(1)), k as f64 / (degree + 1) as f64)
        };
        Bezier::new((0..degree + 2).map(raised).collect::<Vec<_>>()).ok()
    }

    pub(crate) fn draw(&self, figure: &mut Figure) {
        self.draw_axes(figure);
        let Palette { hues, ink, paper, .. } = figure.palette;
        if self.weights.len() > MOST_GRAPHS || !self.weights.iter().all(|&weight| weight > 0.0) {
            return figure.text(
                self.rect.center(),
                "These functions cannot be plotted".into(),
                self.em,
                ink,
            );
        }
        let (color, unit) = (|function: usize| hues[function % hues.len()], self.em / 12.0);
        let mut peaks = Vec::new();
        for function in 0..self.weights.len() {
            let mut path = BezPath::new();
            let pieces = (function.saturating_sub(self.knots.degree())..=function)
                .filter_map(|first| self.graph(function, first));
            pieces.for_each(|piece| fit::append(&mut path, &piece, figure.accuracy()));
            peaks.extend(peak(&path).map(|peak| (function, peak)));
            let width = if Some(function) == self.chosen { 3.6 } else { 1.7 };
            figure.stroke(path, width * unit, color(function));
        }
        self.name_graphs(figure, &peaks);
        if let Some(t) = self.pointed {
            figure.stroke(self.upright(t), unit, ink.gamma_multiply(0.45));
        }
        if let Some(t) = self.marked {
            figure.stroke(self.upright(t), 1.3 * unit, ink);
            figure.dot(Point::new(self.x(t), self.rect.y0), 4.6 * unit, ink, (1.2, paper));
            for (function, place) in self.values(t) {
                figure.dot(place, 3.6 * unit, color(function), (1.2, paper));
            }
        }
    }

    /// Over its peak, or beside it if that is at the top. Names are left out when they would crowd.
    fn name_graphs(&self, figure: &mut Figure, peaks: &[(usize, Point)]) {
        let letter =
            if self.weights.iter().all(|&weight| weight == self.weights[0]) { "N" } else { "R" };
        let (inner, em) = (self.rect.inflate(-1.6 * self.em, -0.5 * self.em), self.em);
        if peaks.len() as f64 * 2.5 * em > self.rect.width() {
            return;
        }
        for &(function, peak) in peaks {
            let is_low = peak.y - 0.9 * em > inner.y0;
            let aside = if is_low { 0.0 } else { (2.6 * em).copysign(inner.center().x - peak.x) };
            let center = Point::new(
                (peak.x + aside).max(inner.x0).min(inner.x1),
                (peak.y - 0.9 * em).max(inner.y0),
            );
            let color = figure.palette.hues[function % figure.palette.hues.len()];
            figure.text(center, format!("{letter}{}", font::subscript(function)), em, color);
        }
    }

    fn upright(&self, t: f64) -> BezPath {
        line([self.x(t), self.rect.y0], [self.x(t), self.rect.y1])
    }

    /// A mark for each knot, and its value where there is room. Repeats are counted.
    fn draw_axes(&self, figure: &mut Figure) {
        let (Rect { x0, y0, x1, y1 }, Palette { ink, muted, .. }, em) =
            (self.rect, figure.palette, self.em);
        let (faint, domain) = (muted.gamma_multiply(0.3), self.knots.domain());
        figure.stroke(line([x0, y0], [x1, y0]), 1.0, faint);
        figure.stroke(line([x0, y1], [x1, y1]), 1.0, muted);
        for (y, text) in [(y0, "1"), (y1, "0")] {
            figure.text(Point::new(x0 - em, y), text.into(), em, muted);
        }
        let (mut last, mut free_from) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for t in self.knots.spans().map(|[t, _]| t).chain([domain[1]]) {
            let (x, color) = (self.x(t), if domain.contains(&t) { muted } else { ink });
            if x < last + 1.0 {
                continue;
            }
            last = x;
            figure.stroke(self.upright(t), 1.0, faint);
            let radius = if self.pointed == Some(t) { 0.48 } else { 0.33 } * em;
            figure.dot(Point::new(x, y1 + 0.7 * em), radius, color, (1.0, color));
            let text = match self.knots.multiplicity(t) {
                1 => short(t),
                count => format!("{} ×{count}", short(t)),
            };
            let half = 0.5 * font::width(&text, em);
            if x - half > free_from {
                free_from = x + half + 0.5 * em;
                figure.text(Point::new(x, y1 + 2.0 * em), text, em, color);
            }
        }
    }
}

fn line([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> BezPath {
    kurbo::Line::new((x0, y0), (x1, y1)).to_path(0.0)
}

/// The highest point of a graph.
fn peak(path: &BezPath) -> Option<Point> {
    let candidates = path.segments().flat_map(|piece| {
        piece.extrema().into_iter().chain([0.0, 1.0]).map(move |t| piece.eval(t))
    });
    candidates.min_by(|a, b| a.y.total_cmp(&b.y))
}

/// Plots side by side at the foot of a picture, with the parameters u and v `marked`.
pub(crate) fn draw_plots(
    pen: &mut Pen<'_>,
    grid: &ControlGrid,
    directions: &[Direction],
    chosen: Option<usize>,
    marked: Option<[f64; 2]>,
) {
    let (all, em) = (pen.figure.rect, 11.0 * pen.emphasis);
    let count = directions.len() as f64;
    let (width, top) =
        ((all.width() / count).min(1.3 * all.height()), all.y1 - SHARE * all.height());
    if width < 12.0 * em || all.y1 - top < 7.0 * em {
        return pen.note("the picture is too small for the basis functions");
    }
    for (place, &direction) in directions.iter().enumerate() {
        let left = all.center().x + (place as f64 - 0.5 * count) * width;
        let card = Rect::new(left, top, left + width, all.y1).inflate(-0.6 * em, -0.6 * em);
        pen.figure.plate(card, 0.92);
        pen.taken.push(card);
        let room = card.inflate(-0.5 * em, -0.4 * em);
        let room = egui::Rect::from_x_y_ranges(
            room.x0 as f32..=room.x1 as f32,
            room.y0 as f32..=room.y1 as f32,
        );
        let plot = Plot {
            marked: marked.map(|at| at[direction.index()]),
            ..Plot::new(grid, direction, chosen, room, em)
        };
        plot.draw(&mut pen.figure);
        let name = if grid.is_curve() { "t" } else { ["u", "v"][direction.index()] };
        pen.figure.text(
            Point::new(plot.rect.x1 + em, plot.rect.y1),
            name.into(),
            em,
            pen.figure.palette.ink,
        );
    }
}
