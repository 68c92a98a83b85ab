//! Holding an edit to the symmetry of what it changes.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3, DVec4};
use patchlight_spline::{project, weighted};

use crate::construction::image;
use crate::edit::points::replace;
use crate::edit::{EditError, control_points};
use crate::{Geometry, Object, tolerances};

/// The original after an edit of any of its copies, if there was one. The `maps` make the copies.
///
/// A point that moved in several copies takes the mean, so one on a mirror or an axis stays there.
pub(super) fn agreed(
    old: &[&Geometry],
    new: &[&Geometry],
    maps: &[DMat3],
) -> Result<Option<Geometry>, EditError> {
    let mut wishes = BTreeMap::<usize, Vec<DVec4>>::new();
    for ((old, new), map) in old.iter().zip(new).zip(maps).filter(|((old, new), _)| old != new) {
        let back = map.transpose();
        let Some(moves) = moves(old, new) else { return Ok(Some(image(new, back))) };
        for (index, point) in moves {
            wishes.entry(index).or_default().push((back * point.truncate()).extend(point.w));
        }
    }
    let mean = |(index, all): (usize, Vec<DVec4>)| {
        (index, all[0] + all.iter().map(|&point| point - all[0]).sum::<DVec4>() / all.len() as f64)
    };
    let changes: Vec<_> = wishes.into_iter().map(mean).collect();
    (!changes.is_empty()).then(|| with_points(old[0], &changes)).transpose()
}

/// A profile that lay in a plane through the axis stays in it, and its points on the axis stay there.
pub(super) fn meridian(old: &Geometry, new: Geometry, axis: DVec3) -> Result<Geometry, EditError> {
    let Some(mut moves) = moves(old, &new) else { return Ok(new) };
    let out = |point| project(point).reject_from_normalized(axis);
    let outs: Vec<_> = control_points(old).map(out).collect();
    let widest = outs.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length()));
    let widest = widest.unwrap_or_default();
    let (normal, slack) =
        (axis.cross(widest).normalize_or_zero(), tolerances::SAME_VALUE * widest.length());
    let is_flat = outs.iter().all(|out| out.dot(normal).abs() <= slack);
    for (index, point) in &mut moves {
        let place = project(*point);
        let stray = match is_flat {
            _ if outs[*index].length() <= slack => place.reject_from_normalized(axis),
            true => normal * normal.dot(place),
            false => DVec3::ZERO,
        };
        if stray != DVec3::ZERO {
            *point = weighted(place - stray, point.w);
        }
    }
    with_points(old, &moves)
}

/// The control points that differ, if nothing else does.
fn moves(old: &Geometry, new: &Geometry) -> Option<Vec<(usize, DVec4)>> {
    let pairs = control_points(old).zip(control_points(new)).enumerate();
    let moves: Vec<_> = pairs.filter(|(_, (a, b))| a != b).map(|(k, (_, b))| (k, b)).collect();
    (with_points(old, &moves).as_ref() == Ok(new)).then_some(moves)
}

fn with_points(geometry: &Geometry, changes: &[(usize, DVec4)]) -> Result<Geometry, EditError> {
    let mut object = Object::new("", geometry.clone());
    replace(&mut object, changes).map(|()| object.geometry)
}
