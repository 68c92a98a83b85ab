//! Figures of a document, with no viewer.

use glam::DVec3;
use patchlight_render::{Part, Style, View};
use patchlight_scene::edit::{ControlGrid, PointId};
use patchlight_scene::{Camera, Geometry};
use patchlight_spline::{Direction, project};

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
}

impl FigureOptions {
    /// Whether they add anything to a picture.
    pub fn adds_anything(&self) -> bool {
        self.labels.is_some() || self.construction.is_some() || self.basis
    }

    /// A camera that looks as that of `view` does, with the model clear of the plot. If it `refits`,
    /// the model and all that is drawn around it fill the picture.
    pub fn camera(&self, document: &Document, view: &View, style: &Style, refits: bool) -> Camera {
        let free = if self.basis { 1.0 - plot::SHARE } else { 1.0 };
        let mut camera = view.camera;
        if refits {
            let mut points: Vec<_> = document.patches.outline().collect();
            let has_nets = style.nets || self.labels.is_some() || self.construction.is_some();
            for placed in document.patches.shown().filter(|_| has_nets) {
                let objects = document.scene.shapes[placed.shape].objects.iter();
                let nets = objects.flat_map(|object| patchlight_scene::edit::control_points(&object.geometry));
                points.extend(nets.map(|point| placed.transform.transform_point3(project(point))).filter(|point| point.is_finite()));
            }
            camera = camera.framing(points, f64::from(view.size_px.x) / f64::from(view.size_px.y) / free);
        }
        // Labels need a margin, and the plot its share of the height.
        let growth = if refits && self.labels.is_some() { 1.1 } else { 1.0 } / free;
        let half_height = growth * camera.distance() * (0.5 * camera.fov_deg).to_radians().tan();
        let target = camera.target - camera.axes()[1] * (1.0 - free) * half_height;
        (camera.eye, camera.target) = (target + (camera.eye - camera.target) * growth, target);
        camera
    }

    fn draw(&self, pen: &mut Pen<'_>, document: &Document) {
        let (mut budget, mut first, mut count) = (MOST_POINTS, None, 0);
        let is_marked = self.labels.is_some() || self.construction.is_some();
        for (instance, placed) in document.patches.instances().iter().enumerate().filter(|_| is_marked || self.basis) {
            let (shape, occluders) = (&document.scene.shapes[placed.shape], pen.occluders);
            pen.transform = placed.transform;
            for (object, own) in shape.objects.iter().enumerate().filter(|&(object, _)| occluders.shows(instance, object)) {
                let is_several = matches!(&own.geometry, Geometry::Patches(patches) if patches.len() > 1);
                let Some(grid) = ControlGrid::of(shape, PointId { object, index: 0 }).filter(|_| !is_several) else {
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
                            model::draw_net(pen, &own.geometry);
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
                pen.note(format!("the basis functions are those of \"{}\", the first of {count} splines", plain(name)));
            }
        }
    }

    /// Those of the construction, in the order of `grid`'s, if its domain has them.
    fn parameters(&self, pen: &mut Pen<'_>, grid: &ControlGrid, name: &str) -> Option<[f64; 2]> {
        let [u, v] = self.construction?;
        let at = if grid.is_curve() { [0.0, u] } else { [u, v] };
        let domains = grid.spline().knots().each_ref().map(|knots| knots.domain());
        let Some((t, domain)) = at.into_iter().zip(domains).find(|(t, [start, end])| !(start..=end).contains(&t)) else {
            return Some(at);
        };
        let [start, end] = domain.map(short);
        pen.note(format!("\"{}\" has no construction at {t}: its parameter runs from {start} to {end}", plain(name)));
        None
    }

    fn figure(&self, document: &Document, view: &View, style: &Style, has_model: bool) -> Figure {
        let mut hidden = PartSet::default();
        hidden.replace(self.hidden.iter().copied());
        let occluders = Occluders { patches: &document.patches, hidden: &hidden, style, camera: view.camera };
        let mut pen = Pen::still(occluders, view);
        if has_model {
            model::draw(&mut pen, document);
        }
        self.draw(&mut pen, document);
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
    pub fn overlay(document: &Document, view: &View, style: &Style, options: &FigureOptions) -> Self {
        options.figure(document, view, style, false)
    }
}

/// The style of a line drawing, which is on white unless it says otherwise.
pub(crate) fn on_paper(style: &Style) -> Style {
    let mut style = *style;
    style.background.get_or_insert([u8::MAX; 3]);
    style
}
