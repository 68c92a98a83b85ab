//! Surfaces, and how the parameters of IGES map to ours.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use glam::{DAffine2, DAffine3, DMat2, DVec2, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment, Surface};
use patchlight_spline::BSplineSurface;

use super::entity::{Entity, Model, Parameters, Result};
use super::{curve, spline};
use crate::chain;
use crate::faces::{offset_surface, reverse_segments};
use crate::tolerances;

const DEGREE: f64 = PI / 180.0;

/// A surface, ready to be trimmed.
#[derive(Clone, Debug)]
pub(super) struct BaseSurface {
    pub(super) surface: Arc<Surface>,
    /// Maps from the file's parameters to ours: the standard's, then those that programs use
    /// in its place.
    pub(super) charts: Vec<DAffine2>,
    /// Whether the charts are exact. If not, curves in space are the better guide.
    pub(super) is_exact: bool,
    /// Its own ranges of our u and v, unless it is unbounded.
    pub(super) bounds: Option<[[f64; 2]; 2]>,
}

impl BaseSurface {
    fn new(surface: Surface, bounds: Option<[[f64; 2]; 2]>) -> Self {
        Self { surface: surface.into(), charts: vec![DAffine2::IDENTITY], is_exact: true, bounds }
    }

    /// Whether the file's normal is opposite to ours.
    pub(super) fn is_reversed(&self) -> bool {
        self.charts[0].matrix2.determinant() < 0.0
    }

    fn placed(mut self, transform: &DAffine3) -> Self {
        if *transform != DAffine3::IDENTITY {
            self.surface = self.surface.transformed(transform).into();
        }
        self
    }
}

/// Reads surfaces, each once however many faces lie on it.
pub(super) struct Surfaces<'a> {
    pub(super) model: &'a Model,
    known: Vec<Option<Box<Result<BaseSurface>>>>,
}

impl<'a> Surfaces<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self { model, known: vec![None; model.entities.len()] }
    }

    /// The surface under a further transform.
    pub(super) fn get(&mut self, entity: &Entity, placement: &DAffine3) -> Result<BaseSurface> {
        if *placement != DAffine3::IDENTITY {
            return Ok(read(self.model, entity, 0)?.placed(placement));
        }
        let known = &mut self.known[entity.index()];
        Result::clone(known.get_or_insert_with(|| read(self.model, entity, 0).into()))
    }
}

fn read(model: &Model, entity: &Entity, depth: usize) -> Result<BaseSurface> {
    entity.check_depth(depth)?;
    let p = &mut model.parameters(entity);
    let support = match entity.kind {
        108 => plane(p)?,
        114 => {
            let surface = spline::power_surface(p)?;
            let bounds = surface.knots().each_ref().map(|knots| knots.domain());
            BaseSurface::new(Surface::Spline(surface), Some(bounds))
        }
        118 => ruled(model, p)?,
        120 => revolved(model, p)?,
        122 => tabulated(model, p)?,
        128 => {
            let (surface, bounds) = spline::rational_surface(p)?;
            let mut support = BaseSurface::new(Surface::Spline(surface), Some(bounds));
            support.charts.push(from_unit_square(bounds));
            support
        }
        140 => offset(p.point()?, p.real()?, read(model, p.pointer()?, depth + 1)?),
        190 | 192 | 194 | 196 | 198 => analytic(model, p)?,
        _ => return Err(entity.flaw("the type is not that of a supported surface")),
    };
    Ok(support.placed(&model.transform(entity)?))
}

fn from_unit_square([[u0, u1], [v0, v1]]: [[f64; 2]; 2]) -> DAffine2 {
    let scale = DMat2::from_diagonal(DVec2::new(u1 - u0, v1 - v0));
    DAffine2::from_mat2_translation(scale, DVec2::new(u0, v0))
}

fn scaled(u: f64, v: f64) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(u, v))
}

/// A frame with its z axis along `axis`, and its x axis towards `reference` if that is any guide.
fn frame(entity: &Entity, origin: DVec3, axis: DVec3, reference: DVec3) -> Result<DAffine3> {
    let z = axis.try_normalize().ok_or_else(|| entity.flaw("the axis or normal has no length"))?;
    let across = |v: DVec3| {
        let rest = v.reject_from_normalized(z);
        (rest.length() > tolerances::SIX_DIGITS * v.length()).then(|| rest.normalize())
    };
    let x = across(reference).or_else(|| across(DVec3::X)).unwrap_or(z.any_orthonormal_vector());
    Ok(DAffine3::from_cols(x, z.cross(x), z, origin))
}

/// Entity 108, for which the standard defines no parameters.
fn plane(p: &mut Parameters<'_>) -> Result<BaseSurface> {
    let (normal, level) = (p.point()?, p.real()?);
    let frame = frame(p.entity, normal * level / normal.length_squared(), normal, DVec3::X)?;
    Ok(BaseSurface { is_exact: false, ..BaseSurface::new(Surface::Plane(frame), None) })
}

fn has_arc(segments: &[Segment]) -> bool {
    segments.iter().any(|segment| matches!(segment.curve, Curve::Ellipse { .. }))
}

fn ruled(model: &Model, p: &mut Parameters<'_>) -> Result<BaseSurface> {
    let entity = p.entity;
    let curves = [p.pointer()?, p.pointer()?];
    let mut rails = [curve::read(model, curves[0])?, curve::read(model, curves[1])?];
    let is_conic = (0..2).any(|k| curves[k].kind == 104 && !has_arc(&rails[k]));
    if p.flag()? {
        reverse_segments(&mut rails[1]);
    }
    let native = from_unit_square([rails[0][0].range, [0.0, 1.0]]).inverse();
    // A rail may be a single point, which has no length to go by.
    let [first, second] = rails.each_ref().map(|rail| {
        let by_length = entity.form == 0 && rail.len() > 1;
        let weight = if by_length { chain::length } else { chain::width };
        chain::paced(rail).and_then(|rail| chain::joined(&rail, weight)).map_err(|e| entity.flaw(e))
    });
    let surface = BSplineSurface::ruled(&first?, &second?).map_err(|error| entity.flaw(error))?;
    // A ruling keeps its pace if its two ends weigh the same.
    let is_even = |ends: &[DVec4]| (ends[0].w / ends[1].w - 1.0).abs() < tolerances::SAME_VALUE;
    let is_exact = surface.points().chunks_exact(2).all(is_even) && !is_conic;
    let mut support = BaseSurface::new(Surface::Spline(surface), Some([[0.0, 1.0]; 2]));
    support.charts.push(native);
    Ok(BaseSurface { is_exact, ..support })
}

/// A curve to sweep, as one segment, and whether that keeps the file's parameters exactly.
fn profile(model: &Model, entity: &Entity) -> Result<(Segment, bool)> {
    let mut segments = curve::read(model, entity)?;
    if segments.len() == 1 {
        let is_exact = entity.kind != 104 || has_arc(&segments);
        return Ok((segments.remove(0), is_exact));
    }
    let width = segments.iter().map(chain::width).sum();
    let spline = chain::paced(&segments).and_then(|paced| chain::joined(&paced, chain::width));
    let spline = spline.and_then(|spline| spline.rescaled([0.0, width]));
    Ok((chain::whole(spline.map_err(|error| entity.flaw(error))?), true))
}

/// Entity 120. Its first parameter runs along the profile, and the second is the angle.
fn revolved(model: &Model, p: &mut Parameters<'_>) -> Result<BaseSurface> {
    let [origin, tip] = chain::ends(&curve::read(model, p.pointer()?)?[0]);
    let (profile, is_exact) = profile(model, p.pointer()?)?;
    let [start, end] = [p.real()?, p.real_or(TAU)?];
    // An end that is not past the start lies in the next turn, and rounding may miss a whole one.
    let sweep = if end > start { end - start } else { TAU - (start - end) % TAU };
    let angles = [start, start + if sweep > TAU - tolerances::WHOLE_TURN { TAU } else { sweep }];

    let outward = chain::samples(&profile).map(|point| (point - origin).reject_from(tip - origin));
    let outward = outward.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let frame = frame(p.entity, origin, tip - origin, outward.unwrap_or_default())?;
    let bounds = [angles, profile.range];
    let swap = DAffine2::from_mat2(DMat2::from_cols(DVec2::Y, DVec2::X));
    let mut charts = vec![
        swap,
        from_unit_square([[0.0, 1.0], profile.range]) * swap,
        from_unit_square(bounds) * swap,
    ];
    if let Curve::Line { direction, .. } = profile.curve {
        charts.push(scaled(1.0, direction.length_recip()) * swap);
    }
    let surface = Surface::Revolved { frame, profile: profile.curve.transformed(&frame.inverse()) };
    Ok(BaseSurface { charts, is_exact, ..BaseSurface::new(surface, Some(bounds)) })
}

/// Entity 122, over the unit square.
fn tabulated(model: &Model, p: &mut Parameters<'_>) -> Result<BaseSurface> {
    let (profile, is_exact) = profile(model, p.pointer()?)?;
    let direction = p.point()? - chain::at(&profile, 0.0);
    p.entity.require(direction.length().is_normal(), "the curve is swept by no distance")?;
    let bounds = [profile.range, [0.0, 1.0]];
    let charts =
        vec![from_unit_square(bounds), DAffine2::IDENTITY, scaled(1.0, direction.length_recip())];
    let surface = Surface::Extruded { curve: profile.curve, direction };
    Ok(BaseSurface { charts, is_exact, ..BaseSurface::new(surface, Some(bounds)) })
}

/// Entity 140. `indicator` is the normal in the middle of the base, on the side that is positive.
fn offset(indicator: DVec3, distance: f64, base: BaseSurface) -> BaseSurface {
    let middle = base.bounds.map_or([0.0; 2], |ranges| ranges.map(|[a, b]| a.midpoint(b)));
    let [_, du, dv] = base.surface.frame(middle.into());
    let agreement = du.cross(dv).normalize_or_zero().dot(indicator.normalize_or_zero());
    let is_opposite = if agreement.abs() > 0.5 { agreement < 0.0 } else { base.is_reversed() };
    let distance = if is_opposite { -distance } else { distance };
    let surface = offset_surface(Surface::clone(&base.surface), distance);
    BaseSurface { surface: surface.into(), ..base }
}

/// Entities 190 to 198, whose angles are in degrees.
fn analytic(model: &Model, p: &mut Parameters<'_>) -> Result<BaseSurface> {
    let entity = p.entity;
    let location = p.pointer_to(116)?;
    let origin = model.transform(location)?.transform_point3(model.parameters(location).point()?);
    let direction = |p: &mut Parameters<'_>| -> Result<DVec3> {
        let direction = p.pointer_to(123)?;
        Ok(model.transform(direction)?.transform_vector3(model.parameters(direction).point()?))
    };
    let has_parameters = entity.form == 1;
    let (axis, [radius, second]) = match entity.kind {
        190 => (direction(p)?, [1.0, 0.0]),
        192 => (direction(p)?, [p.real()?, 0.0]),
        196 => {
            let radius = p.real()?;
            (if has_parameters { direction(p)? } else { DVec3::Z }, [radius, 0.0])
        }
        _ => (direction(p)?, p.array()?),
    };
    let reference = if has_parameters { direction(p)? } else { DVec3::X };
    let frame = frame(entity, origin, axis, reference)?;
    let is_sound = match entity.kind {
        194 => radius >= 0.0 && second.abs() < 90.0,
        198 => radius > 0.0 && second > 0.0,
        _ => radius > 0.0,
    };
    entity.require(is_sound, "a radius or an angle is out of range")?;
    let (turn, radians) = ([0.0, TAU], DAffine2::IDENTITY);
    let (surface, bounds, charts) = match entity.kind {
        190 => (Surface::Plane(frame), None, vec![DAffine2::IDENTITY]),
        192 | 194 => {
            let cone = Surface::cone(frame, radius, second * DEGREE);
            (cone, None, vec![scaled(DEGREE, 1.0), radians])
        }
        196 => {
            let bounds = [turn, [-FRAC_PI_2, FRAC_PI_2]];
            (Surface::sphere(frame, radius), Some(bounds), vec![scaled(DEGREE, DEGREE), radians])
        }
        _ => {
            // The first parameter goes round the tube, and the second clockwise about the axis.
            let standard = DAffine2::from_cols(DVec2::Y, DVec2::NEG_X, DVec2::X * TAU);
            let degrees = scaled(DEGREE, DEGREE);
            let charts = vec![standard * degrees, standard, degrees, radians];
            (Surface::torus(frame, radius, second), Some([turn; 2]), charts)
        }
    };
    Ok(BaseSurface { surface: surface.into(), charts, is_exact: has_parameters, bounds })
}
