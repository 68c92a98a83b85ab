//! The curve of an edge, from the sides of the patches along it.

use glam::DVec4;
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Bezier, Knots, project};

use crate::tolerances;

/// The simplest curve that runs as `pieces` do. `arc` is what they were fitted to, if that is known.
pub(super) fn through(pieces: &[Bezier<DVec4>], arc: Option<&Segment>) -> Option<Curve> {
    let [start, end] = [pieces.first()?.eval(0.0), pieces.last()?.eval(1.0)].map(project);
    if let Some(curve @ &Curve::Ellipse { center, axes: [x, y] }) = arc.map(|arc| &arc.curve) {
        let [before, after] = [0.4, 0.6].map(|t| project(pieces[0].eval(t)));
        let tangent = curve.jet(curve.parameter_of(before))[1];
        return Some(Curve::Ellipse {
            center,
            axes: [x, y * tangent.dot(after - before).signum()],
        });
    }
    let (chord, mut points) = (end - start, pieces.iter().flat_map(|piece| piece.points()));
    let slack = tolerances::SAME_VALUE * chord.length_squared();
    if slack > 0.0 && points.all(|&point| (project(point) - start).cross(chord).length() <= slack) {
        return Some(Segment::line(start, end).curve);
    }
    joined(pieces).map(Curve::Spline)
}

/// One B-spline of curves that each start where the last ends, with knots as far apart as they are long.
pub(super) fn joined(pieces: &[Bezier<DVec4>]) -> Option<BSpline<DVec4>> {
    let degree = pieces.iter().map(Bezier::degree).max()?;
    let (mut points, mut knots) = (vec![*pieces[0].points().first()?], vec![0.0; degree + 1]);
    for piece in pieces {
        let raised = (piece.degree()..degree).fold(piece.clone(), |piece, _| piece.raised());
        let (own, last) = (raised.points(), points.last()?.w);
        points.extend(own[1..].iter().map(|&point| point * (last / own[0].w)));
        let length: f64 = own.windows(2).map(|leg| project(leg[0]).distance(project(leg[1]))).sum();
        let start: f64 = *knots.last()?;
        knots.extend(vec![start + length.max(tolerances::SAME_VALUE * start); degree]);
    }
    knots.push(*knots.last()?);
    BSpline::new(Knots::new(degree, knots).ok()?, points).ok()
}
