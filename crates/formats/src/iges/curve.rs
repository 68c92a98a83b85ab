//! Curves, as chains of segments that keep the parameters of IGES.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat2, DMat3, DVec2, DVec3};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::BSpline;

use super::entity::{Entity, Model, Parameters, Result};
use super::spline;
use crate::chain;
use crate::tolerances;

/// An arc is whole if its ends are within this angle.
const WHOLE: f64 = 1e-9;

/// The segments of a curve, of which there is at least one.
pub(super) fn read(model: &Model, entity: &Entity) -> Result<Vec<Segment>> {
    read_part(model, entity).map(|segments| closed_if_lone(model, segments))
}

/// The same for a curve that is only a part of a boundary.
pub(super) fn read_part(model: &Model, entity: &Entity) -> Result<Vec<Segment>> {
    nested(model, entity, 0)
}

/// An arc by itself whose ends differ only by rounding is a whole circle. Among others it is a
/// short one.
pub(super) fn closed_if_lone(model: &Model, mut segments: Vec<Segment>) -> Vec<Segment> {
    if let [Segment { curve: Curve::Ellipse { axes, .. }, range, .. }] = &mut segments[..] {
        let sweep = range[1] - range[0];
        let resolved = (2.0 * model.global.resolution / axes[0].length())
            .clamp(tolerances::WHOLE_TURN, tolerances::WIDEST_ARC_GAP);
        if sweep.abs() <= resolved {
            range[1] = range[0] + TAU.copysign(sweep);
        }
    }
    segments
}

fn nested(model: &Model, entity: &Entity, depth: usize) -> Result<Vec<Segment>> {
    entity.check_depth(depth)?;
    model.spend(entity, 8)?;
    let p = &mut model.parameters(entity);
    let mut segments = match entity.kind {
        100 => vec![arc(p)?],
        102 => {
            let (count, mut segments) = (p.count()?, Vec::new());
            for part in p.list(count, Parameters::pointer)? {
                if !matches!(part.kind, 116 | 132) {
                    segments.append(&mut nested(model, part, depth + 1)?);
                }
            }
            segments
        }
        104 => vec![conic(p)?],
        106 => polyline(p)?,
        110 => vec![Segment::line(p.point()?, p.point()?)],
        112 => vec![chain::whole(spline::power_curve(p)?)],
        126 => {
            let (spline, range) = spline::rational_curve(p)?;
            vec![Segment::new(Curve::Spline(spline), range)]
        }
        142 => nested(model, p.skip(3).pointer()?, depth + 1)?,
        _ => return Err(entity.flaw("the type is not that of a supported curve")),
    };
    entity.require(!segments.is_empty(), "the curve is empty")?;
    place(&mut segments, &model.transform(entity)?);
    Ok(segments)
}

pub(super) fn place(segments: &mut [Segment], transform: &DAffine3) {
    if *transform != DAffine3::IDENTITY {
        segments.iter_mut().for_each(|s| s.curve = s.curve.transformed(transform));
    }
}

fn arc(p: &mut Parameters<'_>) -> Result<Segment> {
    let z = p.real()?;
    let [center, start, end] = [p.array()?, p.array()?, p.array()?].map(DVec2::from);
    let radius = center.distance(start);
    p.entity.require(radius.is_normal(), "the arc has no radius")?;
    Ok(elliptic(center, [DVec2::X * radius, DVec2::Y * radius], [start, end], z))
}

/// The counterclockwise arc between two points.
fn elliptic(center: DVec2, axes: [DVec2; 2], ends: [DVec2; 2], z: f64) -> Segment {
    let [start, end] = ends.map(|point| {
        DVec2::from(axes.map(|axis| (point - center).dot(axis) / axis.length_squared())).to_angle()
    });
    let sweep = (end - start).rem_euclid(TAU);
    let start = if start < -WHOLE { start + TAU } else { start };
    let curve = Curve::Ellipse { center: center.extend(z), axes: axes.map(|a| a.extend(0.0)) };
    Segment::new(curve, [start, start + if sweep < WHOLE { TAU } else { sweep }])
}

/// An arc of `a x² + b xy + c y² + d x + e y + f = 0`. The coefficients decide its kind, since
/// form numbers are often wrong.
fn conic(p: &mut Parameters<'_>) -> Result<Segment> {
    let [a, b, c, d, e, f, z] = p.array()?;
    let ends = [p.array()?, p.array()?].map(DVec2::from);
    let form = DMat3::from_cols_array(&[2.0 * a, b, d, b, 2.0 * c, e, d, e, 2.0 * f]);
    let value = |point: DVec2| 0.5 * point.extend(1.0).dot(form * point.extend(1.0));
    let square = DMat2::from_mat3(form);
    if square.determinant() > tolerances::ROUNDING * (a + c).powi(2) {
        let center = square.inverse() * -DVec2::new(d, e);
        let x = if b == 0.0 { DVec2::X } else { DVec2::from_angle(0.5 * (b / (a - c)).atan()) };
        let axes = [x, x.perp()].map(|u| u * (-2.0 * value(center) / u.dot(square * u)).sqrt());
        p.entity.require(axes.iter().all(|u| u.length().is_normal()), "the ellipse is not real")?;
        return Ok(elliptic(center, axes, ends, z));
    }
    // The tangents at the ends meet at the middle control point.
    let [first, second] = ends.map(|point| form * point.extend(1.0));
    let apex = first.cross(second);
    let apex = apex.truncate() / apex.z;
    let weight = (-value(ends[0].midpoint(ends[1])) / value(apex)).sqrt();
    p.entity
        .require(apex.is_finite() && weight.is_normal(), "the ends are not on one conic arc")?;
    let arc = BSpline::conic(ends[0].extend(z), apex.extend(z), ends[1].extend(z), weight);
    // A parabola's parameter is the coordinate across its axis.
    let [from, to] = ends.map(|point| if a.abs() > c.abs() { point.x } else { point.y });
    let domain = if from < to { [from, to] } else { [-from, -to] };
    let arc = arc.map_err(|error| p.entity.flaw(error))?;
    Ok(chain::whole(arc.rescaled(domain).unwrap_or(arc)))
}

fn polyline(p: &mut Parameters<'_>) -> Result<Vec<Segment>> {
    let (layout, count) = (p.natural()?, p.count()?);
    let mut points = match layout {
        1 => {
            let z = p.real()?;
            p.list(count, |p| Ok(DVec3::new(p.real()?, p.real()?, z)))?
        }
        2 => p.list(count, Parameters::point)?,
        3 => p.list(count, |p| Ok([p.point()?, p.point()?][0]))?,
        _ => return Err(p.entity.flaw("the layout of the points is not 1, 2 or 3")),
    };
    if p.entity.form == 63 {
        points.extend(points.first().copied());
    }
    points.dedup();
    Ok(points.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect())
}
