//! NURBS, plane, revolved and sum surfaces.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment, Surface};
use patchlight_spline::{BSplineSurface, Knots};

use super::chunk::{BOX_BYTES, Chunk, Result};
use super::class::SurfaceClass;
use super::curve::{self, Path};
use crate::limits::MAX_COPIED_POINTS;
use crate::{chain, tolerances};

/// A surface, in the two forms that it is used in.
pub(super) struct Sheet {
    /// All of it, with Rhino's normal.
    pub(super) spline: BSplineSurface<DVec4>,
    /// The plane, cone, sphere or torus that it lies on, and whether that has the opposite normal.
    pub(super) analytic: Option<(Surface, bool)>,
}

/// `copies` is how many more control points the file may make by sweeping curves.
pub(super) fn read(class: SurfaceClass, mut data: Chunk<'_>, copies: &mut usize) -> Result<Sheet> {
    let sheet = match class {
        SurfaceClass::Plane => plane(&mut data)?,
        SurfaceClass::Revolved => revolved(&mut data)?,
        SurfaceClass::Sum => sum(&mut data, copies)?,
        SurfaceClass::Nurbs => nurbs(&mut data)?,
    };
    data.verify()?;
    Ok(sheet)
}

/// Takes `count` from the control points that the file may still make by repetition.
pub(super) fn spend(data: &Chunk<'_>, copies: &mut usize, count: usize) -> Result<()> {
    let too_many = || {
        data.flaw(format!(
            "the file makes more than {MAX_COPIED_POINTS} control points by repetition"
        ))
    };
    *copies = copies.checked_sub(count).ok_or_else(too_many)?;
    Ok(())
}

fn nurbs(data: &mut Chunk<'_>) -> Result<Sheet> {
    data.minor(1)?;
    let (layout, orders) = ([data.int()?, data.int()?], [data.int()?, data.int()?]);
    // The counts of points, which follow from the knots, and two unused numbers.
    data.skip(16 + BOX_BYTES)?;
    let knots = [curve::knots(data, orders[0])?, curve::knots(data, orders[1])?];
    let points = curve::control_points(data, layout)?;
    let spline = BSplineSurface::new(knots, points).map_err(|error| data.flaw(error))?;
    Ok(Sheet { spline, analytic: None })
}

fn plane(data: &mut Chunk<'_>) -> Result<Sheet> {
    let (minor, frame) = (data.minor(1)?, data.plane()?);
    // The extent follows the domain, and at first was the same.
    data.skip(if minor >= 1 { 32 } else { 0 })?;
    let [xs, ys] = [data.interval()?, data.interval()?];
    let corners = xs.map(|x| ys.map(|y| frame.transform_point3(DVec3::new(x, y, 0.0)).extend(1.0)));
    let spline = Knots::clamped(1, 2)
        .and_then(|knots| BSplineSurface::new([knots.clone(), knots], corners.concat()));
    let is_opposite = (xs[1] < xs[0]) != (ys[1] < ys[0]);
    Ok(Sheet {
        spline: spline.map_err(|error| data.flaw(error))?,
        analytic: Some((Surface::Plane(frame), is_opposite)),
    })
}

/// The first parameter is the angle, unless the surface is transposed.
fn revolved(data: &mut Chunk<'_>) -> Result<Sheet> {
    let (major, _) = data.versions()?;
    let ([origin, tip], [start, end]) = ([data.point()?, data.point()?], data.interval()?);
    let is_transposed = data.skip(if major >= 2 { 16 } else { 0 } + BOX_BYTES)?.int()? != 0;
    let profile = Path::next(data.skip(1)?)?.into_segments();
    let axis = (tip - origin).try_normalize().ok_or_else(|| data.flaw("the axis has no length"))?;
    let turn = DAffine3::from_translation(origin)
        * DAffine3::from_axis_angle(axis, start)
        * DAffine3::from_translation(-origin);
    let profile: Vec<_> =
        profile.iter().map(|s| Segment::new(s.curve.transformed(&turn), s.range)).collect();
    let sweep = if end - start > TAU - tolerances::SAME_VALUE { TAU } else { end - start };
    let spline = curve::spline(&profile)
        .and_then(|profile| BSplineSurface::revolution(&profile, origin, axis, sweep))
        .map_err(|error| data.flaw(error))?;
    let analytic = match &profile[..] {
        [segment] => quadric_or_torus(segment, origin, axis),
        _ => None,
    };
    Ok(Sheet {
        spline: if is_transposed { spline.transposed() } else { spline },
        analytic: analytic.map(|(surface, is_opposite)| (surface, is_opposite != is_transposed)),
    })
}

/// What a line or an arc sweeps, if it lies in a half-plane of the axis.
fn quadric_or_torus(profile: &Segment, origin: DVec3, axis: DVec3) -> Option<(Surface, bool)> {
    let middle = chain::at(profile, 0.5);
    let x = (middle - origin).reject_from_normalized(axis).try_normalize()?;
    let y = axis.cross(x);
    let frame = |level: DVec3| {
        DAffine3::from_cols(x, y, axis, origin + (level - origin).project_onto_normalized(axis))
    };
    let slack = tolerances::SAME_VALUE * chain::length(profile);
    if chain::samples(profile)
        .any(|p| (p - origin).dot(y).abs() > slack || (p - origin).dot(x) < -slack)
    {
        return None;
    }
    match profile.curve {
        Curve::Line { direction, .. } => {
            let slope = direction.dot(x) / direction.dot(axis);
            let cone = Surface::cone(frame(middle), (middle - origin).dot(x), slope.atan());
            // A cone that is nearly flat has poor parameters.
            (slope.abs() < 100.0).then_some((cone, direction.dot(axis) < 0.0))
        }
        Curve::Ellipse { center, axes: [a, b] } => {
            let (major, minor) = ((center - origin).dot(x), a.length());
            let major = if major.abs() <= slack { 0.0 } else { major };
            let torus = Surface::torus(frame(center), major, minor);
            (major == 0.0 || major > minor + slack).then_some((torus, a.cross(b).dot(y) > 0.0))
        }
        _ => None,
    }
}

/// `base + first(u) + second(v)`.
fn sum(data: &mut Chunk<'_>, copies: &mut usize) -> Result<Sheet> {
    data.minor(1)?;
    let base = data.point()?;
    data.skip(BOX_BYTES)?;
    let mut next =
        || curve::spline(&Path::next(data)?.into_segments()).map_err(|error| data.flaw(error));
    let (first, second) = (next()?, next()?);
    spend(data, copies, first.points().len().saturating_mul(second.points().len()))?;
    let add = |a: DVec4, b: DVec4| {
        (a.truncate() * b.w + b.truncate() * a.w + base * a.w * b.w).extend(a.w * b.w)
    };
    let points =
        first.points().iter().flat_map(|&a| second.points().iter().map(move |&b| add(a, b)));
    let spline =
        BSplineSurface::new([first.knots().clone(), second.knots().clone()], points.collect());
    Ok(Sheet { spline: spline.map_err(|error| data.flaw(error))?, analytic: None })
}
