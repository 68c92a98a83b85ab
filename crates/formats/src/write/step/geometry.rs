//! Points, curves and surfaces, as ISO 10303-42 has them.

use std::io;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Surface};
use patchlight_spline::{BSpline, BSplineSurface, Knots};

use super::records::{Id, Records, entity, list, real, reals};
use crate::write::words::unweighted;

/// Semi-axes that agree to this share are those of a circle.
const ROUND: f64 = 1e-12;

impl Records<'_> {
    pub(super) fn point(&mut self, point: DVec3) -> io::Result<Id> {
        entity!(self, "CARTESIAN_POINT('',{})", reals(point.to_array())?)
    }

    fn direction(&mut self, direction: DVec3) -> io::Result<Id> {
        entity!(self, "DIRECTION('',{})", reals(direction.normalize_or(DVec3::X).to_array())?)
    }

    fn vector(&mut self, vector: DVec3) -> io::Result<Id> {
        let direction = self.direction(vector)?;
        entity!(self, "VECTOR('',{direction},{})", real(vector.length())?)
    }

    /// The right-handed frame with the origin, the x axis and the xy plane of `map`.
    pub(super) fn placement(&mut self, map: &DAffine3) -> io::Result<Id> {
        let (x, y) = (map.matrix3.x_axis, map.matrix3.y_axis);
        let (origin, z) = (self.point(map.translation)?, self.direction(x.cross(y))?);
        let x = self.direction(x)?;
        entity!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    /// A curve that runs the same way, though its parameter may differ.
    pub(super) fn curve(&mut self, curve: &Curve) -> io::Result<Id> {
        match *curve {
            Curve::Line { origin, direction } => {
                let (origin, direction) = (self.point(origin)?, self.vector(direction)?);
                entity!(self, "LINE('',{origin},{direction})")
            }
            Curve::Ellipse { center, axes: [x, y] } => {
                // Of all conjugate semi-axes, the principal ones lie where the distance is stationary.
                let (skew, excess) = (2.0 * x.dot(y), x.length_squared() - y.length_squared());
                let is_round = skew.hypot(excess) <= ROUND * x.length_squared();
                let (sin, cos) =
                    if is_round { (0.0, 1.0) } else { (0.5 * skew.atan2(excess)).sin_cos() };
                let (x, y) = (x * cos + y * sin, y * cos - x * sin);
                let frame = self.placement(&DAffine3::from_cols(x, y, DVec3::ZERO, center))?;
                if is_round {
                    entity!(self, "CIRCLE('',{frame},{})", real(x.length())?)
                } else {
                    entity!(self, "ELLIPSE('',{frame},{},{})", real(x.length())?, real(y.length())?)
                }
            }
            Curve::Spline(ref spline) => self.spline_curve("''", spline),
            _ => Err(io::Error::other("STEP has no such curve")),
        }
    }

    /// A surface with the same normal.
    pub(super) fn surface(&mut self, surface: &Surface) -> io::Result<Id> {
        match surface {
            Surface::Plane(map) => {
                let frame = self.placement(map)?;
                entity!(self, "PLANE('',{frame})")
            }
            Surface::Revolved { frame, profile } => {
                if let Some((kind, sizes)) = elementary(profile) {
                    let (frame, sizes) = (self.placement(frame)?, reals(sizes)?);
                    return entity!(self, "{kind}_SURFACE('',{frame},{}", &sizes[1..]);
                }
                let profile = self.curve(&profile.transformed(frame))?;
                let (origin, z) = (self.point(frame.translation)?, self.direction(frame.z_axis)?);
                let axis = entity!(self, "AXIS1_PLACEMENT('',{origin},{z})")?;
                entity!(self, "SURFACE_OF_REVOLUTION('',{profile},{axis})")
            }
            Surface::Extruded { curve, direction } => {
                let (curve, direction) = (self.curve(curve)?, self.vector(*direction)?);
                entity!(self, "SURFACE_OF_LINEAR_EXTRUSION('',{curve},{direction})")
            }
            Surface::Spline(spline) => self.spline_surface(spline),
            Surface::Offset { base, distance } => {
                let base = self.surface(base)?;
                entity!(self, "OFFSET_SURFACE('',{base},{},.U.)", real(*distance)?)
            }
            _ => Err(io::Error::other("STEP has no such surface")),
        }
    }

    pub(super) fn spline_curve(&mut self, name: &str, spline: &BSpline<DVec4>) -> io::Result<Id> {
        let clamped =
            (!is_clamped(spline.knots())).then(|| spline.restricted(spline.knots().domain()));
        let clamped = clamped.transpose().map_err(io::Error::other)?;
        let spline = clamped.as_ref().unwrap_or(spline);
        let (points, [counts, values]) = (self.points(spline.points())?, runs(spline.knots())?);
        let basis = format!("{},{points},.UNSPECIFIED.,.U.,.U.", spline.knots().degree());
        let knots = format!("{counts},{values},.UNSPECIFIED.");
        if spline.points().iter().all(|point| point.w == 1.0) {
            return entity!(self, "B_SPLINE_CURVE_WITH_KNOTS({name},{basis},{knots})");
        }
        entity!(
            self,
            "(BOUNDED_CURVE()B_SPLINE_CURVE({basis})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()\n\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM({name}))",
            weights(spline.points())?
        )
    }

    fn spline_surface(&mut self, spline: &BSplineSurface<DVec4>) -> io::Result<Id> {
        let [u, v] = spline.knots();
        let clamped =
            (!is_clamped(u) || !is_clamped(v)).then(|| spline.restricted(u.domain(), v.domain()));
        let clamped = clamped.transpose().map_err(io::Error::other)?;
        let spline = clamped.as_ref().unwrap_or(spline);
        let ([u, v], rows) = (spline.knots(), spline.points().chunks(spline.counts()[1]));
        let points =
            list(rows.clone().map(|row| self.points(row)).collect::<io::Result<Vec<_>>>()?);
        let ([u_counts, u_values], [v_counts, v_values]) = (runs(u)?, runs(v)?);
        let basis = format!("{},{},{points},.UNSPECIFIED.,.U.,.U.,.U.", u.degree(), v.degree());
        let knots = format!("{u_counts},{v_counts},{u_values},{v_values},.UNSPECIFIED.");
        if spline.points().iter().all(|point| point.w == 1.0) {
            return entity!(self, "B_SPLINE_SURFACE_WITH_KNOTS('',{basis},{knots})");
        }
        entity!(
            self,
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({basis})B_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})REPRESENTATION_ITEM('')SURFACE())",
            list(rows.map(weights).collect::<io::Result<Vec<_>>>()?)
        )
    }

    fn points(&mut self, points: &[DVec4]) -> io::Result<String> {
        let ids = points.iter().map(|&point| self.point(unweighted(point)));
        Ok(list(ids.collect::<io::Result<Vec<_>>>()?))
    }
}

/// The kind and the sizes of the surface that a profile sweeps, if it is as one of [`Surface`]'s
/// constructors makes it.
fn elementary(profile: &Curve) -> Option<(&'static str, Vec<f64>)> {
    let is_on_x = |point: DVec3| point.x >= 0.0 && point == DVec3::X * point.x;
    match *profile {
        Curve::Line { origin, direction } if is_on_x(origin) && is_on_x(direction - DVec3::Z) => {
            Some(if direction.x == 0.0 {
                ("CYLINDRICAL", vec![origin.x])
            } else {
                ("CONICAL", vec![origin.x, direction.x.atan()])
            })
        }
        Curve::Ellipse { center, axes: [x, y] }
            if is_on_x(center) && is_on_x(x) && y == DVec3::Z * x.x =>
        {
            match center.x {
                0.0 => Some(("SPHERICAL", vec![x.x])),
                major => (major > x.x).then(|| ("TOROIDAL", vec![major, x.x])),
            }
        }
        _ => None,
    }
}

/// Readers disagree on other knots.
fn is_clamped(knots: &Knots) -> bool {
    let (values, [start, end]) = (knots.values(), knots.domain());
    values.first() == Some(&start) && values.last() == Some(&end)
}

/// The multiplicities and the distinct values.
fn runs(knots: &Knots) -> io::Result<[String; 2]> {
    let runs = knots.values().chunk_by(|a, b| a == b);
    Ok([list(runs.clone().map(<[f64]>::len)), reals(runs.map(|run| run[0]))?])
}

fn weights(points: &[DVec4]) -> io::Result<String> {
    reals(points.iter().map(|point| point.w))
}
