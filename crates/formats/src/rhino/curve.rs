//! Curves, as chains of segments that remember Rhino's parameters.

use std::f64::consts::TAU;

use glam::{DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Error, Knots};

use super::chunk::{BOX_BYTES, Chunk, Result};
use super::class::{self, Class, CurveClass};
use crate::{chain, tolerances};

/// Composite curves may nest this deep.
const MAX_DEPTH: usize = 16;

/// Rhino itself stops at degree 11, and other programs at about twice that.
const MAX_ORDER: usize = 64;

/// Segments, each with the rising range of Rhino's parameter that runs evenly over it.
#[derive(Clone, Debug)]
pub(super) struct Path(Vec<(Segment, [f64; 2])>);

impl Path {
    /// The curve that is the next object.
    pub(super) fn next(outer: &mut Chunk<'_>) -> Result<Self> {
        nested(outer, 0)
    }

    pub(super) fn read(class: CurveClass, data: Chunk<'_>) -> Result<Self> {
        read(class, data, 0)
    }

    pub(super) fn into_segments(self) -> Vec<Segment> {
        self.0.into_iter().map(|piece| piece.0).collect()
    }

    /// The number of its control points, with one for each line or arc.
    pub(super) fn size(&self) -> usize {
        let of = |curve: &Curve| {
            if let Curve::Spline(spline) = curve { spline.points().len() } else { 1 }
        };
        self.0.iter().map(|piece| of(&piece.0.curve)).sum()
    }

    /// The segments between two parameters.
    pub(super) fn between(&self, [from, to]: [f64; 2]) -> Vec<Segment> {
        let slack = tolerances::SAME_VALUE * (to - from);
        let first = self.0.partition_point(|piece| piece.1[1] <= from + slack);
        let pieces = self.0[first..].iter().take_while(|piece| piece.1[0] < to - slack);
        let clip = |(segment, domain): &(Segment, [f64; 2])| {
            let mut part = segment.clone();
            if from > domain[0] + slack {
                part.range[0] = remap(from, *domain, segment.range);
            }
            if to < domain[1] - slack {
                part.range[1] = remap(to, *domain, segment.range);
            }
            part
        };
        pieces.map(clip).collect()
    }
}

/// One spline for a chain of segments.
pub(super) fn spline(segments: &[Segment]) -> std::result::Result<BSpline<DVec4>, Error> {
    match segments {
        [Segment { curve: Curve::Spline(spline), range, .. }]
            if *range == spline.knots().domain() =>
        {
            Ok(spline.clone())
        }
        _ => chain::joined(segments, chain::length),
    }
}

/// One curve, whose parameter rises along a chain of segments. Lines and arcs stay what they are.
pub(super) fn edge_curve(segments: &[Segment]) -> std::result::Result<Curve, Error> {
    Ok(match segments {
        [line @ Segment { curve: Curve::Line { .. }, .. }] => {
            let [start, end] = chain::ends(line);
            Segment::line(start, end).curve
        }
        &[Segment { curve: Curve::Ellipse { center, axes: [x, y] }, range, .. }] => {
            Curve::Ellipse { center, axes: [x, y * (range[1] - range[0]).signum()] }
        }
        _ => Curve::Spline(spline(segments)?),
    })
}

/// The members of the composite curve that is the next object.
pub(super) fn members(outer: &mut Chunk<'_>) -> Result<Vec<Path>> {
    let (class, mut data) = class::open(outer)?;
    data.require(class == Class::Curve(CurveClass::Composite), "a composite curve is missing")?;
    data.minor(1)?;
    composite(&mut data, 0)
}

fn remap(t: f64, [a, b]: [f64; 2], [c, d]: [f64; 2]) -> f64 {
    c + (t - a) / (b - a) * (d - c)
}

fn nested(outer: &mut Chunk<'_>, depth: usize) -> Result<Path> {
    outer.require(depth < MAX_DEPTH, "curves nest too deeply")?;
    match class::open(outer)? {
        (Class::Curve(class), data) => read(class, data, depth),
        (_, data) => Err(data.flaw("the class is not that of a supported curve")),
    }
}

fn read(class: CurveClass, mut data: Chunk<'_>, depth: usize) -> Result<Path> {
    data.minor(1)?;
    let mut pieces = match class {
        CurveClass::Line => vec![(Segment::line(data.point()?, data.point()?), data.interval()?)],
        CurveClass::Arc => {
            let (plane, radius) = (data.plane()?, data.finite()?);
            // After three points of the circle.
            let [start, end] = data.skip(72)?.interval()?;
            data.require(radius > 0.0 && start < end, "the arc has no length")?;
            let axes = [plane.x_axis * radius, plane.y_axis * radius];
            let circle = Curve::Ellipse { center: plane.translation, axes };
            vec![(Segment::new(circle, [start, end.min(start + TAU)]), data.interval()?)]
        }
        CurveClass::Polyline => {
            let (points, stops) = (data.list(Chunk::point)?, data.list(Chunk::finite)?);
            data.require(points.len() == stops.len(), "the polyline lacks parameters")?;
            let legs = points.windows(2).zip(stops.windows(2)).filter(|(p, _)| p[0] != p[1]);
            legs.map(|(p, t)| (Segment::line(p[0], p[1]), [t[0], t[1]])).collect()
        }
        CurveClass::Nurbs => {
            let (layout, order) = ([data.int()?, data.int()?], data.int()?);
            // After the count of points, which comes again, and two unused numbers.
            let knots = knots(data.skip(12 + BOX_BYTES)?, order)?;
            let points = control_points(&mut data, layout)?;
            let segment =
                chain::whole(BSpline::new(knots, points).map_err(|error| data.flaw(error))?);
            let domain = segment.range;
            vec![(segment, domain)]
        }
        CurveClass::Composite => {
            composite(&mut data, depth)?.into_iter().flat_map(|path| path.0).collect()
        }
    };
    pieces.retain(|(_, [start, end])| start < end);
    data.require(!pieces.is_empty(), "the curve is empty")?;
    data.verify()?;
    Ok(Path(pieces))
}

/// The members, in the parameter of the whole.
fn composite(data: &mut Chunk<'_>, depth: usize) -> Result<Vec<Path>> {
    let count = data.int()? as usize;
    let stops = data.skip(8 + BOX_BYTES)?.list(Chunk::finite)?;
    data.require(
        stops.len().checked_sub(1) == Some(count),
        "the composite curve lacks parameters",
    )?;
    let member = |stops: &[f64]| {
        let mut path = nested(data, depth + 1)?;
        let own = [path.0[0].1[0], path.0[path.0.len() - 1].1[1]];
        for (_, domain) in &mut path.0 {
            *domain = domain.map(|t| remap(t, own, [stops[0], stops[1]]));
        }
        Ok(path)
    };
    stops.windows(2).map(member).collect()
}

/// Rhino leaves out the first and the last knot, which have no effect.
pub(super) fn knots(data: &mut Chunk<'_>, order: u32) -> Result<Knots> {
    data.require((2..=MAX_ORDER).contains(&(order as usize)), "the degree is out of range")?;
    let inner = data.list(Chunk::finite)?;
    let values = inner.first().into_iter().chain(&inner).chain(inner.last()).copied().collect();
    Knots::new(order as usize - 1, values).map_err(|error| data.flaw(error))
}

/// A counted list of points, which are already multiplied by their weights if they have any.
pub(super) fn control_points(
    data: &mut Chunk<'_>,
    [dimension, is_rational]: [u32; 2],
) -> Result<Vec<DVec4>> {
    data.require(matches!(dimension, 2 | 3), "the points have neither 2 nor 3 coordinates")?;
    data.list(|data| {
        let [x, y] = data.interval()?;
        let z = if dimension == 3 { data.finite()? } else { 0.0 };
        let weight = if is_rational == 0 { 1.0 } else { data.finite()? };
        data.require(weight > 1e-100, "a weight is not positive")?;
        Ok(DVec3::new(x, y, z).extend(weight))
    })
}
