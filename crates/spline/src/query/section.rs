//! Plane sections.
//!
//! Planes often run exactly through borders, poles and flat faces, where rounding would decide
//! which side a point is on. So the cut is made a hair below the plane. If control points lie in
//! the plane, another is made a hair above it, and adds the curves that the first did not find.

use glam::DVec3;

use super::contour::{flatten, trace};
use super::input::surface_pieces;
use super::piece::{Hull, Piece, foot};
use super::polyline::{join, partners};
use super::search::at_least;
use super::{Polyline, QueryError, Surface};
use crate::tolerances;

/// The hair's breadth, as a share of the surface's size. It exceeds the noise of `f32` data.
const HAIR: f64 = 0.731e-7;
/// Gaps between patches of this share of the surface's size are bridged at any tolerance.
const GAP: f64 = 1e-5;
const MAX_POINTS: usize = 1 << 23;

/// The curves in which `surface` meets the plane `offset` from the origin along `normal`.
///
/// The curves lie in the plane, follow the surface to `tolerance`, and are joined across patches.
/// A face that lies in the plane gives its outline. Where the plane only touches the surface, the
/// result is a thin loop around the contact, or nothing.
pub fn section(
    surface: &(impl Surface + ?Sized),
    normal: DVec3,
    offset: f64,
    tolerance: f64,
) -> Result<Vec<Polyline>, QueryError> {
    let normal = normal.try_normalize().filter(|_| offset.is_finite());
    let normal = normal.ok_or(QueryError::Argument)?;
    let mut pieces = surface_pieces(surface)?;
    pieces.retain(|piece| !piece.net.degrees().contains(&0));
    let hull = Hull::around(&pieces);
    let tolerance = at_least(
        tolerance,
        (tolerances::FINEST_SECTION * hull.size()).max(16.0 * hull.rounding()),
    )?;
    let hair = (HAIR * hull.size()).min(tolerance / 16.3).max(hull.rounding());
    let reach = tolerance.min(tolerances::WIDEST_LINK * hull.size()).max(GAP * hull.size());
    let joined = |arcs: &[Vec<DVec3>]| join(arcs, reach, 4.0 * hair);
    let cut = |offset: f64| {
        let (mut arcs, mut count) = (Vec::new(), 0);
        for piece in &pieces {
            let before = arcs.len();
            trace(piece, normal.extend(-offset), 0.7 * tolerance, &mut arcs)?;
            count += arcs[before..].iter().map(Vec::len).sum::<usize>();
            if count > MAX_POINTS {
                return Err(QueryError::TooFine);
            }
        }
        Ok(joined(&arcs))
    };

    let mut curves = cut(offset - hair)?;
    let in_plane = |p: &glam::DVec4| (p.dot(normal.extend(-offset)) / p.w).abs() <= hair;
    if pieces.iter().any(|piece| piece.net.points().iter().any(in_plane)) {
        let near = 2.0 * tolerance;
        add(&mut curves, cut(offset + hair)?, near, |known| known < PROBES);
        let flat = pieces.iter().filter(|piece| piece.net.points().iter().all(in_plane));
        let outlines = joined(&borders(flat, 0.7 * tolerance, GAP * hull.size()));
        add(&mut curves, outlines, near, |known| known == 0);
        // The loop around a pole or a corner that only touches the plane.
        let speck = tolerance.min(1e4 * hair);
        curves.retain(|curve| Hull::of(curve.points.iter().copied()).size() > speck);
    }
    for point in curves.iter_mut().flat_map(|curve| &mut curve.points) {
        *point = *point - normal * point.dot(normal) + normal * offset;
    }
    Ok(curves)
}

/// The number of points at which a curve is compared with others.
const PROBES: usize = 32;

/// Adds the curves that are `wanted`, given how many of their probes are `near` those there.
fn add(curves: &mut Vec<Polyline>, mut more: Vec<Polyline>, near: f64, wanted: fn(usize) -> bool) {
    let hull = |points: &[DVec3]| Hull::of(points.iter().copied());
    let hulls: Vec<_> = curves.iter().map(|curve| hull(&curve.points)).collect();
    more.retain(|Polyline { points }| {
        let own = hull(points);
        let close = curves.iter().zip(&hulls).filter(|(_, other)| other.meets(own, near));
        let close: Vec<_> = close.map(|(curve, _)| &curve.points).collect();
        let known = (0..PROBES).filter(|probe| {
            let index = probe * (points.len() - 1) / PROBES;
            let probe = points[index].midpoint(points[index + 1]);
            let mut steps = close.iter().flat_map(|points| points.windows(2));
            steps.any(|step| foot(probe, [step[0], step[1]]).1 <= near)
        });
        wanted(known.count())
    });
    curves.append(&mut more);
}

/// The sides of these patches that no two of them share.
fn borders<'a>(
    patches: impl Iterator<Item = &'a Piece>,
    tolerance: f64,
    gap: f64,
) -> Vec<Vec<DVec3>> {
    let (mut sides, mut middles) = (Vec::new(), Vec::new());
    for patch in patches {
        for (axis, fixed) in [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)] {
            let side = |t| patch.at(if axis == 0 { [fixed, t] } else { [t, fixed] });
            if side(0.5).distance(side(0.0)) > gap {
                sides.push(flatten(side, [0.0, 1.0].map(|t| (t, side(t))), tolerance));
                middles.push(side(0.5));
            }
        }
    }
    let paired = sides.into_iter().zip(partners(&middles, gap));
    paired.filter_map(|(side, partner)| partner.is_none().then_some(side)).collect()
}
