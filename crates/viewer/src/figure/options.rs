//! Figures of a document, with no viewer.

use glam::DVec3;
use patchlight_render::{Part, Style, View};
use patchlight_scene::edit::{ControlGrid, PointId, control_points};
use patchlight_scene::{Camera, Geometry};
use patchlight_spline::{Direction, project};

use super::combs::{Combs, MOST_COMBS, combs_of};
use super::lesson::{Labels, Lesson};
use super::marks::Figure;
use super::occlusion::Occluders;
use super::pen::Pen;
use super::{model, plot};
use crate::document::Document;
use crate::numbers::short;
use crate::parts::PartSet;
use crate::text::plain;

/// Labels and constructions stop after splines with so many control points in all.
const MOST_POINTS: usize = 2000;
/// How much a fitted view steps back for labels.
const LABEL_ROOM: f64 = 1.1;

/// What a [`Figure`] shows besides the model.
///
/// Labels and constructions go on every B-spline and every lone Bézier patch, with its net.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FigureOptions {
    /// The parts that are left out. Those that the files hide must be among them.
    pub hidden: Vec<Part>,
    /// What is written beside the control points.
    pub labels: Option<Labels>,
    /// Shows de Casteljau's or de Boor's construction at these parameters, u and v. A curve takes u.
    pub construction: Option<[f64; 2]>,
    /// Plots the basis functions of the first spline, at the foot of the picture.
    pub basis: bool,
    /// Gives every curve a curvature comb, all at one scale.
    pub combs: bool,
}

impl FigureOptions {
    /// Whether they add anything to a picture.
    pub fn adds_anything(&self) -> bool {
        self.labels.is_some() || self.construction.is_some() || self.basis || self.combs
    }

    /// Points that reach as far as the model does with its nets and combs, for [`Self::framing`].
    pub fn outline(&self, document: &Document, style: &Style) -> Vec<DVec3> {
        let mut points: Vec<_> = document.patches.outline().collect();
        let has_nets = style.nets || self.labels.is_some() || self.construction.is_some();
        let objects = document.patches.shown().filter(|_| has_nets).flat_map(|placed| {
            document.scene.shapes[placed.shape]
                .objects
                .iter()
                .map(|object| (placed.transform, object))
        });
        let nets = objects.flat_map(|(transform, object)| {
            control_points(&object.geometry)
                .map(move |point| transform.transform_point3(project(point)))
        });
        points.extend(nets.take(model::MOST_CONTROL_POINTS).filter(|point| point.is_finite()));
        let all = if self.combs { combs_of(&document.patches) } else { Vec::new() };
        let Combs { shown, natural_scale } = Combs::new(&all, &self.hidden_set(), None);
        points.extend(
            shown
                .iter()
                .flat_map(|comb| comb.teeth(natural_scale.unwrap_or(0.0)))
                .map(|[_, tip]| tip),
        );
        points
    }

    /// The camera of `view`, moved so that `points` fill the room that the plot leaves. With no
    /// points, all that it showed before goes there.
    pub fn framing(&self, view: &View, points: impl IntoIterator<Item = DVec3>) -> Camera {
        let (mut camera, mut points) = (view.camera, points.into_iter().peekable());
        let free = if self.basis { 1.0 - plot::SHARE } else { 1.0 };
        let mut growth = free.recip();
        if points.peek().is_some() {
            camera = camera
                .framing(points, f64::from(view.size_px.x) / f64::from(view.size_px.y) / free);
            growth *= if self.labels.is_some() { LABEL_ROOM } else { 1.0 };
        }
        if growth == 1.0 {
            return camera;
        }
        let half_height = growth * camera.distance() * (0.5 * camera.fov_deg).to_radians().tan();
        let target = camera.target - camera.axes()[1] * (1.0 - free) * half_height;
        (camera.eye, camera.target) = (target + (camera.eye - camera.target) * growth, target);
        camera
    }

    fn draw_combs(pen: &mut Pen<'_>, document: &Document) {
        let all = combs_of(&document.patches);
        let combs = Combs::new(&all, pen.occluders.hidden, None);
        match combs.natural_scale {
            Some(scale) => combs.draw(pen, scale),
            None => pen.note("there is no bent curve to have a comb"),
        }
        if all.len() > MOST_COMBS {
            pen.note(format!("only the first {MOST_COMBS} curves have combs"));
        }
    }

    fn hidden_set(&self) -> PartSet {
        let mut hidden = PartSet::default();
        hidden.replace(self.hidden.iter().copied());
        hidden
    }

    fn draw_lessons(&self, pen: &mut Pen<'_>, document: &Document) {
        let (mut budget, mut first, mut count) = (MOST_POINTS, None, 0);
        let is_marked = self.labels.is_some() || self.construction.is_some();
        for (instance, placed) in
            document.patches.instances().iter().enumerate().filter(|_| is_marked || self.basis)
        {
            let (shape, occluders) = (&document.scene.shapes[placed.shape], pen.occluders);
            pen.transform = placed.transform;
            for (object, own) in shape
                .objects
                .iter()
                .enumerate()
                .filter(|&(object, _)| occluders.shows(instance, object))
            {
                let is_several =
                    matches!(&own.geometry, Geometry::Patches(patches) if patches.len() > 1);
                let Some(grid) =
                    ControlGrid::of(shape, PointId { object, index: 0 }).filter(|_| !is_several)
                else {
                    pen.note("only B-splines and lone Bézier patches have labels, constructions and basis plots");
                    continue;
                };
                let construction = self.parameters(pen, &grid, &own.name);
                match budget.checked_sub(own.geometry.point_count()) {
                    _ if !is_marked => {}
                    None => pen.note(format!("some splines have no labels or construction: a figure takes {MOST_POINTS} control points")),
                    Some(rest) => {
                        budget = rest;
                        if !occluders.style.nets {
                            model::draw_net(pen, &own.geometry, own.geometry.point_count());
                        }
                        let points: Vec<(_, DVec3)> = grid.spline().points().iter().copied().map(project).enumerate().collect();
                        Lesson { grid: &grid, points: &points, chosen: None, labels: self.labels, construction }.draw(pen);
                    }
                }
                count += 1;
                first.get_or_insert((grid, construction, &own.name));
            }
        }
        if let Some((grid, marked, name)) = first.filter(|_| self.basis) {
            let directions = &[Direction::U, Direction::V][usize::from(grid.is_curve())..];
            plot::draw_plots(pen, &grid, directions, None, marked);
            if count > 1 {
                pen.note(format!(
                    "the basis functions are those of \"{}\", the first of {count} splines",
                    plain(name)
                ));
            }
        }
    }

    /// Those of the construction, in the order of `grid`'s, if its domain has them.
    fn parameters(&self, pen: &mut Pen<'_>, grid: &ControlGrid, name: &str) -> Option<[f64; 2]> {
        let [u, v] = self.construction?;
        let at = if grid.is_curve() { [0.0, u] } else { [u, v] };
        let domains = grid.spline().knots().each_ref().map(|knots| knots.domain());
        let Some((t, domain)) =
            at.into_iter().zip(domains).find(|(t, [start, end])| !(start..=end).contains(&t))
        else {
            return Some(at);
        };
        let [start, end] = domain.map(short);
        pen.note(format!(
            "\"{}\" has no construction at {t}: its parameter runs from {start} to {end}",
            plain(name)
        ));
        None
    }

    fn figure(&self, document: &Document, view: &View, style: &Style, has_model: bool) -> Figure {
        let hidden = self.hidden_set();
        let occluders =
            Occluders { patches: &document.patches, hidden: &hidden, style, camera: view.camera };
        let mut pen = Pen::still(occluders, view);
        if has_model {
            model::draw(&mut pen, document);
        }
        if self.combs {
            Self::draw_combs(&mut pen, document);
        }
        self.draw_lessons(&mut pen, document);
        pen.finish()
    }
}

impl Figure {
    /// A line drawing of the model as the camera of `view` sees it, on white unless the style has a
    /// background or is transparent. Surfaces hide what is behind them.
    pub fn new(document: &Document, view: &View, style: &Style, options: &FigureOptions) -> Self {
        options.figure(document, view, &on_paper(style), true)
    }

    /// Only what `options` add, to be [painted](Self::paint) over the renderer's picture.
    pub fn overlay(
        document: &Document,
        view: &View,
        style: &Style,
        options: &FigureOptions,
    ) -> Self {
        options.figure(document, view, style, false)
    }
}

/// The style of a line drawing, which is on white unless it says otherwise.
pub(crate) fn on_paper(style: &Style) -> Style {
    let mut style = *style;
    style.background.get_or_insert([u8::MAX; 3]);
    style
}
