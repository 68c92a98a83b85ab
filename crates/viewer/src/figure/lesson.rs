//! What explains one spline: the labels of its points, and the construction of a point on it.

use glam::{DVec3, DVec4};
use patchlight_scene::Net;
use patchlight_scene::edit::ControlGrid;
use patchlight_spline::{BSpline, project};

use super::construction::Pyramid;
use super::font::subscript;
use super::pen::{Line, Pen};
use crate::numbers::short;

/// What is written beside control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// P₀, P₁ and so on; on a surface, with the row and the column.
    Names,
    /// The knots at which the blossom gives the point, as in f(0, 0, 1).
    Blossoms,
}

pub(crate) struct Lesson<'a> {
    pub(crate) grid: &'a ControlGrid,
    /// The control points that may be labelled, with their indices in the object.
    pub(crate) points: &'a [(usize, DVec3)],
    /// The one that is labelled first.
    pub(crate) chosen: Option<usize>,
    pub(crate) labels: Option<Labels>,
    /// The parameters u and v, within the domain. A curve runs along v.
    pub(crate) construction: Option<[f64; 2]>,
}

pub(super) fn legs(net: &Net) -> impl Iterator<Item = [DVec3; 2]> {
    net.segments.iter().map(|ends| ends.map(|end| net.points[end as usize]))
}

fn polygon(points: &[DVec4]) -> impl Iterator<Item = [DVec3; 2]> {
    points.windows(2).map(|leg| [project(leg[0]), project(leg[1])])
}

impl Pen<'_> {
    /// A net that is not the spline's own, such as that of its Bézier pieces.
    pub(crate) fn second_net(&mut self, net: &Net) {
        let (color, paper) = (self.palette().hues[3], self.palette().paper);
        self.lines(legs(net), Line::guide(self.emphasis, color));
        self.points(&net.points, 2.9 * self.emphasis, [color, paper, color]);
    }

    /// The curve of a surface along which the parameter with the index `fixed` is `t`.
    pub(crate) fn iso_curve(&mut self, grid: &ControlGrid, fixed: usize, t: f64, line: Line) {
        let (spline, width) = (grid.spline(), grid.spline().counts()[1]);
        let (basis, knots) = (spline.knots()[fixed].basis(t), spline.knots()[1 - fixed].clone());
        let index = |across, along| {
            if fixed == 0 { across * width + along } else { along * width + across }
        };
        let blend = |along| {
            basis.iter().map(|(across, share)| share * spline.points()[index(across, along)]).sum()
        };
        let points = (0..knots.point_count()).map(blend).collect();
        self.curves(BSpline::new(knots, points).iter().flat_map(BSpline::to_beziers), line);
    }
}

impl Lesson<'_> {
    pub(crate) fn draw(&self, pen: &mut Pen<'_>) {
        let pyramid = self.construction.map(|at| self.construct(pen, at));
        self.label_control_points(pen);
        if let Some(pyramid) =
            pyramid.filter(|_| self.grid.is_curve() && self.labels == Some(Labels::Blossoms))
        {
            self.label_blossoms(pen, &pyramid);
        }
    }

    /// A surface takes two passes. Its rows, each cut down at v, give the control points of a curve
    /// along u; the construction on those gives the point. Returns the last pyramid.
    fn construct(&self, pen: &mut Pen<'_>, [u, v]: [f64; 2]) -> Pyramid {
        let (spline, palette, emphasis) = (self.grid.spline(), pen.palette(), pen.emphasis);
        let row = |i: usize| {
            Pyramid::new(&spline.knots()[1], v, |j| spline.points()[i * spline.counts()[1] + j])
        };
        let (pyramid, text) = if self.grid.is_curve() {
            (row(0), format!("t = {}", short(v)))
        } else {
            let column = Pyramid::new(&spline.knots()[0], u, |i| row(i).apex());
            let faint = palette.hues[3];
            for row in (column.first..column.first + column.levels.len()).map(row) {
                pen.lines(
                    row.levels[1..].iter().flat_map(|level| polygon(level)),
                    Line::guide(0.8 * emphasis, faint),
                );
            }
            pen.iso_curve(self.grid, 1, v, Line::guide(2.2 * emphasis, palette.hues[4]));
            (column, format!("u = {}, v = {}", short(u), short(v)))
        };
        // A curve's first level is its own polygon. A surface's is not drawn yet.
        let skipped = usize::from(self.grid.is_curve());
        let rounds = || {
            pyramid.levels[..pyramid.levels.len() - 1]
                .iter()
                .skip(skipped)
                .zip(palette.hues[..4].iter().cycle())
        };
        rounds().for_each(|(level, &color)| {
            pen.lines(polygon(level), Line::guide(1.5 * emphasis, color));
        });
        for (level, &color) in rounds() {
            let points: Vec<_> = level.iter().copied().map(project).collect();
            pen.points(&points, 4.0 * emphasis, [color, palette.paper, color]);
        }
        let apex = project(pyramid.apex());
        pen.dot(apex, 5.6 * emphasis, palette.ink);
        // The side away from the control points is that of the curve's hollow, where there is room.
        let around: Vec<_> = pyramid
            .levels
            .iter()
            .rev()
            .nth(1)
            .into_iter()
            .flatten()
            .copied()
            .map(project)
            .collect();
        let inside =
            project(pyramid.levels.iter().rev().nth(2).map_or(pyramid.apex(), |level| level[1]));
        pen.label(apex, &[around, vec![inside]].concat(), text, palette.ink);
        pyramid
    }

    fn label_blossoms(&self, pen: &mut Pen<'_>, pyramid: &Pyramid) {
        let (knots, hues) = (&self.grid.spline().knots()[1], pen.palette().hues);
        for level in 1..knots.degree() {
            let points: Vec<_> = pyramid.levels[level].iter().copied().map(project).collect();
            for (index, &point) in points.iter().enumerate() {
                let [below, above] = pyramid
                    .knots_of(knots, level, index)
                    .map(|knots| knots.iter().map(|&t| short(t)));
                let arguments: Vec<_> =
                    below.chain(std::iter::repeat_n("t".into(), level)).chain(above).collect();
                let leg = [index, index + 1].map(|k| project(pyramid.levels[level - 1][k]));
                let neighbours = [&points[..], &leg, &[project(pyramid.apex())]].concat();
                pen.label(
                    point,
                    &neighbours,
                    format!("f({})", arguments.join(", ")),
                    hues[(level - 1) % 4],
                );
            }
        }
    }

    /// The chosen point comes first, and then the others from the front.
    fn label_control_points(&self, pen: &mut Pen<'_>) {
        let Some(labels) = self.labels else { return };
        let (spline, projector) = (self.grid.spline(), pen.projector.within(pen.transform));
        let [rows, width] = spline.counts();
        let order = |&(index, point): &(usize, DVec3)| {
            if Some(index) == self.chosen { f64::NEG_INFINITY } else { projector.depth(point) }
        };
        let mut points = self.points.to_vec();
        points.sort_by(|a, b| order(a).total_cmp(&order(b)));
        for (index, point) in points {
            let Some(([i, j], arguments)) =
                self.grid.place_of(index).zip(self.grid.blossom_arguments(index))
            else {
                continue;
            };
            let text = match labels {
                Labels::Names if self.grid.is_curve() => format!("P{}", subscript(j)),
                Labels::Names => format!(
                    "P{}{}{}",
                    subscript(i),
                    if rows.max(width) > 10 { "," } else { "" },
                    subscript(j)
                ),
                Labels::Blossoms => {
                    let listed = |knots: &&[f64]| {
                        knots.iter().map(|&t| short(t)).collect::<Vec<_>>().join(", ")
                    };
                    let lists: Vec<_> =
                        arguments.iter().filter(|knots| !knots.is_empty()).map(listed).collect();
                    format!("f({})", lists.join("; "))
                }
            };
            let around = [[i.wrapping_sub(1), j], [i + 1, j], [i, j.wrapping_sub(1)], [i, j + 1]];
            let around = around.into_iter().filter(|&[i, j]| i < rows && j < width);
            let neighbours: Vec<_> =
                around.map(|[i, j]| project(spline.points()[i * width + j])).collect();
            pen.label(point, &neighbours, text, pen.palette().ink);
        }
    }
}
