//! Takes an application's matrices apart, into a camera and the shape of its frustum.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};
use patchlight_scene::Camera;

use crate::ProjectionError;
use crate::tolerances::{LEAST_SIGHT_LINE, SKEW};

/// What matrices say beyond the place of a camera. Lengths across the picture are those at depth 1
/// in perspective. Depths are from the eye in perspective, and from the target in a parallel view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    pub(crate) is_parallel: bool,
    /// Whether the application's depth values are 1 at the near plane.
    pub(crate) is_reversed: bool,
    pub(crate) half_size: DVec2,
    /// The middle of the picture, from the line of sight. A parallel camera is moved there instead.
    pub(crate) center: DVec2,
    pub(crate) near: f64,
    /// In perspective it is infinite or negative if the depth values never reach their end.
    pub(crate) far: f64,
}

/// Each row of the product is a plane (Gribb and Hartmann, "Fast extraction of viewing frustum
/// planes", 2001). The normals give the axes, and the eye is where three of the planes meet.
pub(crate) fn decompose(
    view_from_world: DMat4,
    clip_from_view: DMat4,
) -> Result<(Camera, Projection), ProjectionError> {
    let clip_from_world = clip_from_view * view_from_world;
    let w = clip_from_world.row(3);
    let is_parallel = w.truncate() == DVec3::ZERO;
    let scale = if is_parallel { w.w } else { w.truncate().length() };
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_world.row(row) / scale);
    let forward =
        if is_parallel { y.truncate().cross(x.truncate()).normalize() } else { w.truncate() };
    let [right, up, tilt] = [x, y, z].map(|row| row.truncate().reject_from_normalized(forward));
    let half_size = DVec2::new(right.length_recip(), up.length_recip());
    let (right, up) = (right * half_size.x, up * half_size.y);

    // The depth value is `slope * depth + offset`, over the depth in perspective.
    let slope = z.truncate().dot(forward);
    let (eye, is_reversed, near, far, center) = if is_parallel {
        let near_plane = if slope < 0.0 { z - w } else { z };
        (meet([x, y, near_plane]), slope < 0.0, 0.0, slope.abs().recip(), DVec2::ZERO)
    } else {
        let eye = meet([x, y, w]);
        let offset = z.dot(eye.extend(1.0));
        let [at_0, at_1] = [0.0, 1.0].map(|value| offset / (value - slope));
        let (near, far) = if offset > 0.0 { (at_1, at_0) } else { (at_0, at_1) };
        let lean = DVec2::new(x.truncate().dot(forward), y.truncate().dot(forward));
        (eye, offset > 0.0, near, far, -lean * half_size)
    };
    let has_depths = is_parallel || (near > 0.0 && near / far < 1.0);
    if !(scale > 0.0 && has_depths && eye.is_finite() && right.is_finite() && up.is_finite()) {
        return Err(ProjectionError::Degenerate);
    }
    if right.dot(up).abs() > SKEW || tilt.length() > SKEW * slope.abs() {
        return Err(ProjectionError::Oblique);
    }
    // A mirrored parallel picture is also a true one from behind, so there the view's z axis decides.
    let back = if is_parallel { view_from_world.row(2).truncate() } else { -forward };
    if right.cross(up).dot(back) <= 0.0 {
        return Err(ProjectionError::Mirrored);
    }

    let distance =
        (LEAST_SIGHT_LINE * eye.length()).max(if is_parallel { half_size.y } else { near });
    let (size_depth, origin_depth) = if is_parallel { (distance, distance) } else { (1.0, 0.0) };
    let mut camera = Camera::new(eye, eye + forward * distance, up);
    camera.orthographic = is_parallel;
    camera.fov_deg = 2.0 * (half_size.y / size_depth).atan().to_degrees();
    let [near, far] = [near, far].map(|depth| depth - origin_depth);
    Ok((camera, Projection { is_parallel, is_reversed, half_size, center, near, far }))
}

/// The point on three planes, which is not finite if there is no one such point.
fn meet(planes: [DVec4; 3]) -> DVec3 {
    let [a, b, c] = planes.map(|plane| plane / plane.truncate().length());
    let [u, v, w] = [a, b, c].map(DVec4::truncate);
    // Cramer's rule.
    let adjugate = DMat3::from_cols(v.cross(w), w.cross(u), u.cross(v));
    adjugate * -DVec3::new(a.w, b.w, c.w) / u.dot(adjugate.x_axis)
}
