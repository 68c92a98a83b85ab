//! A face as OBJ has it: a spline surface, and loops of splines in its domain.

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Face, Loop, Segment, Surface};
use patchlight_scene::{Aabb, MAX_DEGREE};
use patchlight_spline::{BSpline, BSplineSurface, Knots, project};

/// A curve, and the parameters from which and to which a loop follows it.
pub(super) type Arc = (BSpline<DVec4>, [f64; 2]);

pub(super) struct Region {
    pub(super) surface: BSplineSurface<DVec4>,
    /// The outline, and then the holes.
    pub(super) loops: Vec<Vec<Arc>>,
}

impl Region {
    /// `None` if OBJ cannot express the face exactly.
    pub(super) fn of(face: &Face) -> Option<Self> {
        let parts = |border: &Loop| match border {
            Loop::Domain(segments) if !segments.is_empty() => segments.iter().map(part).collect(),
            _ => None,
        };
        let mut loops: Vec<Vec<Arc>> = face.loops.iter().map(parts).collect::<Option<_>>()?;
        let areas = loops.iter().map(|parts| area(parts)).enumerate();
        if let Some((outline, _)) = areas.max_by(|a, b| a.1.total_cmp(&b.1)) {
            loops[..=outline].rotate_right(1);
        }
        let surface = match &*face.surface {
            Surface::Spline(spline) => spline.clone(),
            Surface::Plane(map) => rectangle(map, loops.first()?)?,
            _ => return None,
        };
        let can_be_read = surface.knots().iter().all(|knots| knots.degree() <= MAX_DEGREE);
        can_be_read.then_some(Self { surface, loops })
    }
}

fn part(segment: &Segment) -> Option<Arc> {
    let spline = match segment.curve {
        Curve::Line { .. } => {
            let ends = segment.range.map(|t| segment.curve.point(t).extend(1.0));
            BSpline::new(Knots::clamped(1, 2).ok()?, ends.to_vec()).ok()?
        }
        Curve::Ellipse { center, axes: [x, y] } => {
            BSpline::arc(center, x, y, segment.range).ok()?
        }
        Curve::Spline(ref spline) => {
            let [start, end] = spline.knots().domain();
            let is_inside = segment.range.iter().all(|t| (start..=end).contains(t));
            let fits = is_inside && spline.knots().degree() <= MAX_DEGREE;
            return fits.then(|| (spline.clone(), segment.range));
        }
        _ => return None,
    };
    let range = spline.knots().domain();
    Some((spline, range))
}

/// Near enough to tell an outline from its holes.
fn area(parts: &[Arc]) -> f64 {
    let mut points = Vec::new();
    for (curve, [from, to]) in parts {
        let steps = 4 * curve.points().len();
        let at = |k| from + (to - from) * k as f64 / steps as f64;
        points.extend((0..=steps).map(|k| project(curve.eval(at(k))).truncate()));
    }
    let fan = points.windows(2).map(|side| (side[0] - points[0]).perp_dot(side[1] - points[0]));
    0.5 * fan.sum::<f64>().abs()
}

/// The part of a plane that holds `outline`, with the plane's own parameters.
fn rectangle(map: &DAffine3, outline: &[Arc]) -> Option<BSplineSurface<DVec4>> {
    let points = outline.iter().flat_map(|(curve, _)| curve.points());
    let Aabb { min, max } = Aabb::of(points.map(|&point| project(point)));
    let knots = |i: usize| Knots::new(1, vec![min[i], min[i], max[i], max[i]]).ok();
    let corners = [(min.x, min.y), (min.x, max.y), (max.x, min.y), (max.x, max.y)];
    let corners = corners.map(|(u, v)| map.transform_point3(DVec3::new(u, v, 0.0)).extend(1.0));
    BSplineSurface::new([knots(0)?, knots(1)?], corners.to_vec()).ok()
}
