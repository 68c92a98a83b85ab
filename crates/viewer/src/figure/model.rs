//! A whole model as a line drawing.

use std::collections::HashSet;

use egui::{Color32, Rgba};
use glam::DVec3;
use kurbo::Rect;
use patchlight_patches::{Continuity, Patch, PatchShape};
use patchlight_render::{Mode, Part};
use patchlight_scene::{Geometry, Object, Scene};
use patchlight_spline::{Direction, project};

use super::lesson::legs;
use super::marks::Mark;
use super::outline;
use super::pen::{Kind, Line, Pen};
use crate::document::Document;
use crate::text::grouped;

/// Past these counts a drawing would take minutes, and be black with lines.
const MOST_PIECES: usize = 250_000;
pub(super) const MOST_CONTROL_POINTS: usize = 50_000;
/// The side of a cell in which outlines are sought, in points, and the most cells along a patch.
const CELL: f64 = 5.0;
const MOST_CELLS: f64 = 128.0;
/// An untrimmed surface is divided by iso-curves into about so many panes, if its patches are fewer.
const PANES: f64 = 100.0;

/// Draws the surfaces, nets and curves, in place of a picture.
pub(crate) fn draw(pen: &mut Pen<'_>, document: &Document) {
    let (Document { scene, patches, .. }, occluders) = (document, pen.occluders);
    let style = occluders.style;
    pen.is_overlay = false;
    pen.figure.title.clone_from(&document.name);
    pen.figure.background =
        style.background.filter(|_| !style.transparent).map(|[r, g, b]| Color32::from_rgb(r, g, b));
    let instances = patches.instances().iter().enumerate();
    let shown: Vec<_> =
        instances.filter(|&(index, _)| !occluders.hidden.contains(Part::whole(index))).collect();

    let pieces: usize =
        shown.iter().map(|(_, placed)| patches.shapes()[placed.shape].piece_count()).sum();
    if pieces > MOST_PIECES {
        let [pieces, most] = [pieces, MOST_PIECES].map(|count| grouped(count as u64));
        return pen.note(format!(
            "the model is left out: it has {pieces} patches, and an SVG takes {most}"
        ));
    }
    let mut joints = vec![None; patches.shapes().len()];
    for &(index, placed) in &shown {
        let (shape, objects) =
            (&patches.shapes()[placed.shape], &scene.shapes[placed.shape].objects);
        pen.transform = placed.transform;
        let joints = joints[placed.shape].get_or_insert_with(|| shape.joints());
        draw_surfaces(pen, shape, objects, joints, |object| occluders.shows(index, object));
    }
    let objects = shown
        .iter()
        .filter(|_| style.nets)
        .flat_map(|(_, placed)| &scene.shapes[placed.shape].objects);
    let (total, mut budget) =
        (objects.map(|object| object.geometry.point_count()).sum(), MOST_CONTROL_POINTS);
    for &(index, placed) in shown.iter().filter(|_| style.nets) {
        pen.transform = placed.transform;
        let objects = scene.shapes[placed.shape].objects.iter().enumerate();
        for (_, object) in objects.filter(|&(object, _)| occluders.shows(index, object)) {
            match budget.checked_sub(object.geometry.point_count()) {
                Some(rest) => budget = rest,
                None => {
                    pen.note(format!(
                        "some nets are left out: an SVG takes {} control points",
                        grouped(MOST_CONTROL_POINTS as u64)
                    ));
                    continue;
                }
            }
            draw_net(pen, &object.geometry, total);
        }
    }
    let width = 2.0 * f64::from(patchlight_render::curve_half_width(scene, patches));
    for &(index, placed) in &shown {
        pen.transform = placed.transform;
        for own in patches.shapes()[placed.shape].patches.chunk_by(|a, b| a.object == b.object) {
            let object = own[0].object as usize;
            let material = placed.material.or(scene.shapes[placed.shape].objects[object].material);
            let curves =
                own.iter().filter(|patch| patch.is_curve() && occluders.shows(index, object));
            let line = Line { kind: Kind::Curve, width, color: curve_color(pen, scene, material) };
            pen.curves(curves.map(|patch| patch.net.curve_at(Direction::U, 0.0)), line);
        }
    }
    // A curve ends under its control points.
    pen.figure.marks.sort_by_key(|mark| matches!(mark, Mark::Dot { .. }));
    note_losses(pen);
}

fn curve_color(pen: &Pen<'_>, scene: &Scene, material: Option<usize>) -> Color32 {
    let own = material.and_then(|index| scene.materials.get(index)).map(|material| material.color);
    let [red, green, blue] = pen.occluders.style.curve_color(own).to_array();
    Rgba::from_rgb(red, green, blue).into()
}

/// What neighbouring patches share comes once, or it would be drawn darker.
pub(super) fn draw_net(pen: &mut Pen<'_>, geometry: &Geometry, total: usize) {
    let (net, mut known) = (geometry.net(), HashSet::new());
    let mut is_new = |ends: [DVec3; 2]| {
        let [a, b] = ends.map(|end| (end + 0.0).to_array().map(f64::to_bits));
        known.insert([a.min(b), a.max(b)])
    };
    let points: Vec<_> = net.points.iter().copied().filter(|&point| is_new([point; 2])).collect();
    pen.net(legs(&net).filter(|&leg| is_new(leg)), &points, total);
}

fn draw_surfaces(
    pen: &mut Pen<'_>,
    shape: &PatchShape,
    objects: &[Object],
    joints: &[Option<Continuity>],
    shows: impl Fn(usize) -> bool,
) {
    let is_shown = |patch: &&Patch| !patch.is_curve() && shows(patch.object as usize);
    // The patches of cages and trimmed faces are ours, not the designer's.
    let is_spline = |patch: &Patch| {
        !matches!(objects[patch.object as usize].geometry, Geometry::Mesh(_) | Geometry::Brep(_))
    };
    let (mut strong, mut faint) = (Vec::new(), Vec::new());
    for ((edge, joint), parts_faces) in shape.edges.iter().zip(joints).zip(between_faces(shape)) {
        let Some(patch) = shape.patches.get(edge.patch as usize).filter(is_shown) else { continue };
        let curve = || patch.side_curve(edge.side.into()).segment(edge.range);
        if edge.use_count != 2 || edge.is_border || *joint == Some(Continuity::G0) {
            strong.push(curve());
        } else if is_spline(patch) || parts_faces {
            faint.push(curve());
        }
    }
    for own in shape.patches.chunk_by(|a, b| a.object == b.object) {
        let parts = (PANES / own.len() as f64).sqrt().round().min(8.0);
        for patch in own.iter().filter(is_shown).filter(|patch| is_spline(patch)) {
            let curves = |step| {
                [Direction::U, Direction::V]
                    .map(|fixed| patch.net.curve_at(fixed, f64::from(step) / parts))
            };
            faint.extend((1..parts as u32).flat_map(curves));
        }
    }
    let occluders = pen.occluders;
    let sight = outline::sight_within(pen.transform, |point| occluders.sight(point));
    let mut outlines = outline::of_facets(&shape.facets, &shows, sight);
    for patch in shape.patches.iter().filter(is_shown) {
        outlines.extend(
            cells(pen, patch).into_iter().flat_map(|steps| outline::of_patch(patch, steps, sight)),
        );
    }
    if !(strong.is_empty() && faint.is_empty() && outlines.is_empty()) {
        pen.note("an SVG shows surfaces as lines, without their shading, colours or textures");
    }
    let palette = pen.palette();
    pen.curves(faint, Line { kind: Kind::Edge, width: 0.8, color: palette.muted });
    pen.curves(strong, Line { kind: Kind::Edge, width: 1.5, color: palette.ink });
    pen.lines(outlines, Line { kind: Kind::Outline, width: 1.5, color: palette.ink });
}

/// For each edge, whether it parts two faces of a cage or of a solid.
fn between_faces(shape: &PatchShape) -> Vec<bool> {
    let mut between = vec![false; shape.edges.len()];
    for patch in &shape.patches {
        for edge in
            (0..4).flat_map(|side| shape.side(patch, side)).map(|edge_use| edge_use.edge as usize)
        {
            let owner = &shape.patches[shape.edges[edge].patch as usize];
            between[edge] |= (owner.object, owner.face) != (patch.object, patch.face);
        }
    }
    between
}

/// How many cells along each side a patch needs for its outline, unless it is out of view.
fn cells(pen: &Pen<'_>, patch: &Patch) -> Option<usize> {
    let places: Vec<_> =
        patch.net.points().iter().filter_map(|&point| pen.place(project(point))).collect();
    let hull =
        places.iter().map(|&place| Rect::from_points(place, place)).reduce(|a, b| a.union(b))?;
    if places.len() < patch.net.points().len() {
        return Some(MOST_CELLS as usize);
    }
    hull.overlaps(pen.figure.rect)
        .then(|| (hull.size().max_side() / CELL).ceil().clamp(2.0, MOST_CELLS) as usize)
}

fn note_losses(pen: &mut Pen<'_>) {
    let style = pen.occluders.style;
    let asked = [
        (style.mode != Mode::Shaded, "the mode's colours"),
        (style.wireframe, "the wireframe"),
        (style.open_edges || style.joints, "the colours of open edges and joints"),
        (style.contour_spacing.is_some(), "contour lines"),
        (style.clip_planes().next().is_some(), "the outlines and caps of cuts"),
        (style.shadows, "shadows"),
        (style.grid, "the grid"),
        (style.axes, "the axes"),
    ];
    let lost: Vec<_> =
        asked.into_iter().filter_map(|(is_on, name)| is_on.then_some(name)).collect();
    if !lost.is_empty() {
        pen.note(format!("an SVG leaves out {}", lost.join(", ")));
    }
}
