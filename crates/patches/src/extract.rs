//! From each kind of geometry to checked, rational tensor-product patches.

use std::collections::BTreeMap;

use glam::DVec4;
use patchlight_scene::{BezierPatch, Geometry, MAX_DEGREE, Object, Shape};
use patchlight_spline::{Bezier, TensorPatch};
use rayon::iter::Either;
use rayon::prelude::*;

use crate::patch::normalized;
use crate::textured::Textured;
use crate::tolerances::MAX_COORDINATE;
use crate::warning::Fault;
use crate::{Patch, Warning, facets, join, polygon, smooth, trim};

/// The patches of all untrimmed objects in order, not yet joined.
pub(crate) fn patches(shape: &Shape, textured: &Textured) -> (Vec<Patch>, Vec<Warning>) {
    let is_trimmed = trim::takes(shape);
    let objects = shape.objects.par_iter().enumerate();
    let as_facets = facets::takes(shape, textured);
    let objects =
        objects.filter(|(_, o)| !is_trimmed(&o.geometry) && !o.is_hole).map(|(index, object)| {
            let lines =
                as_facets(&object.geometry).map(|mesh| polygon::lines(mesh).map(Ok).collect());
            of_object(index, object, lines.map_or_else(|| convert(&object.geometry), Ok))
        });
    let objects: Vec<_> = objects.collect();
    let mut objects = objects.into_iter();
    let (mut patches, mut warnings) = objects.next().unwrap_or_default();
    patches.reserve_exact(objects.as_slice().iter().map(|(patches, _)| patches.len()).sum());
    for (more_patches, more_warnings) in objects {
        patches.extend(more_patches);
        warnings.extend(more_warnings);
    }
    // Collapsed patches are common and hide nothing, unless they are all that there is.
    warnings.retain(|warning| warning.fault != Fault::Collapsed || patches.is_empty());
    (patches, warnings)
}

fn of_object(
    index: usize,
    object: &Object,
    converted: Result<Vec<Result<Patch, Fault>>, Fault>,
) -> (Vec<Patch>, Vec<Warning>) {
    let warning = |fault| Warning::of_object(index, &object.name, fault);
    let converted = match converted {
        Ok(converted) => converted,
        Err(fault) => return (Vec::new(), vec![warning(fault)]),
    };
    let (mut patches, faults): (Vec<_>, Vec<_>) = converted
        .into_par_iter()
        .enumerate()
        .partition_map(|(piece, patch)| match patch.and_then(check) {
            Ok(patch) => Either::Left(Patch { object: index as u32, face: piece as u32, ..patch }),
            Err(fault) => Either::Right(fault),
        });
    patches.shrink_to_fit();
    let mut counts = BTreeMap::new();
    for fault in faults {
        *counts.entry(fault).or_insert(0) += 1;
    }
    (patches, counts.into_iter().map(|(fault, count)| warning(fault).for_patches(count)).collect())
}

pub(crate) fn convert(geometry: &Geometry) -> Result<Vec<Result<Patch, Fault>>, Fault> {
    Ok(match geometry {
        Geometry::Patches(patches) => patches.par_iter().map(from_bezier_patch).collect(),
        Geometry::Surface(surface) => {
            surface.knots().iter().try_for_each(|knots| check_degree(knots.degree()))?;
            surface.to_patches().into_iter().map(from_surface).collect()
        }
        Geometry::Curve(curve) => {
            check_degree(curve.knots().degree())?;
            curve.to_beziers().iter().map(from_curve).collect()
        }
        Geometry::BetaSurface(beta) => beta.to_patches().into_iter().map(from_surface).collect(),
        Geometry::BetaCurve(beta) => beta.to_beziers().iter().map(from_curve).collect(),
        Geometry::Mesh(mesh) if smooth::takes(mesh) => polygon::lines(mesh).map(Ok).collect(),
        Geometry::Mesh(mesh) => polygon::patches(mesh).map(Ok).collect(),
        _ => return Err(Fault::Kind),
    })
}

pub(crate) fn from_bezier_patch(patch: &BezierPatch) -> Result<Patch, Fault> {
    match patch {
        BezierPatch::Tensor(net) => from_surface(net.clone()),
        BezierPatch::Triangle(net) => {
            check_degree(net.degree())?;
            from_surface(net.to_tensor())
        }
    }
}

pub(crate) fn from_surface(net: TensorPatch<DVec4>) -> Result<Patch, Fault> {
    net.degrees().into_iter().try_for_each(check_degree)?;
    if net.degrees().contains(&0) { Err(Fault::Collapsed) } else { Ok(Patch::loose(net)) }
}

fn from_curve(curve: &Bezier<DVec4>) -> Result<Patch, Fault> {
    let net = TensorPatch::new([0, curve.degree()], curve.points());
    Ok(Patch::loose(net.expect("a curve is one row of points")))
}

fn check_degree(degree: usize) -> Result<(), Fault> {
    if degree <= MAX_DEGREE { Ok(()) } else { Err(Fault::Degree(degree)) }
}

pub(crate) fn check(mut patch: Patch) -> Result<Patch, Fault> {
    for point in patch.net.points() {
        if point.w <= 0.0 {
            return Err(Fault::Weight);
        }
        if !point.is_finite() || point.truncate().abs().max_element() > MAX_COORDINATE * point.w {
            return Err(Fault::Coordinate);
        }
    }
    patch.net = normalized(patch.net);
    if join::is_collapsed(&patch) { Err(Fault::Collapsed) } else { Ok(patch) }
}
