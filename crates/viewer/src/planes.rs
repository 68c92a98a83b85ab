//! A style's clipping planes, as a list.

use glam::{DVec3, DVec4};
use patchlight_render::Style;
use patchlight_scene::Aabb;

pub(crate) const MOST: usize = 3;

pub(crate) fn of(style: &Style) -> Vec<DVec4> {
    style.clip_planes().collect()
}

pub(crate) fn set(style: &mut Style, planes: &[DVec4]) {
    style.clip_plane = planes.first().copied();
    style.more_clip_planes = [1, 2].map(|index| planes.get(index).copied());
}

/// The plane across `axis` that takes away the half of a box that is nearer to the viewer.
pub(crate) fn halving(bounds: Aabb, axis: DVec3, towards_eye: DVec3) -> DVec4 {
    let normal = axis * axis.dot(towards_eye).signum();
    normal.extend(-normal.dot(bounds.center()))
}

/// A plane across the axis that faces the viewer most, of those that `planes` leave.
pub(crate) fn next(planes: &[DVec4], bounds: Aabb, towards_eye: DVec3) -> DVec4 {
    let mut facing = towards_eye.abs();
    planes.iter().for_each(|plane| facing[plane.truncate().abs().max_position()] = -1.0);
    halving(bounds, DVec3::AXES[facing.max_position()], towards_eye)
}
