use glam::{DMat3, DVec2, DVec3};

use crate::Aabb;
use crate::tolerances;

/// The share of the picture's width or height that a fitted box takes.
const FILL: f64 = 0.94;
/// The same for framed points. They touch the frame, which a model in its box seldom does.
const FRAME_FILL: f64 = 0.86;

/// A view of the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the camera is.
    pub eye: DVec3,
    /// The point in the middle of the picture.
    pub target: DVec3,
    /// A direction that points up in the picture.
    pub up: DVec3,
    /// The vertical field of view.
    pub fov_deg: f64,
    /// Whether to project in parallel. The picture is then `2·distance·tan(fov/2)` high, so that
    /// things at the target keep their size.
    pub orthographic: bool,
}

impl Camera {
    /// A perspective camera with a field of view of 40°.
    pub fn new(eye: DVec3, target: DVec3, up: DVec3) -> Self {
        Self { eye, target, up, fov_deg: 40.0, orthographic: false }
    }

    /// A three-quarter view from above in which `bounds` fills the picture. `aspect` is the width
    /// over the height.
    pub fn fitting(bounds: Aabb, up: DVec3, aspect: f64, fov_deg: f64) -> Self {
        let up = up.normalize_or(DVec3::Z);
        let front = front_of(up);
        let mut towards_eye = front + 0.55 * up.cross(front) + 0.52 * up;

        // A flat model that lies level is better seen from higher up.
        let height = (bounds.max - bounds.min).dot(up.abs());
        if !bounds.is_empty() && height < 0.05 * bounds.diagonal() {
            towards_eye += 0.7 * up;
        }
        Self { fov_deg, ..Self::new(towards_eye, DVec3::ZERO, up) }.fitted(bounds, aspect)
    }

    /// The names of the standard views.
    pub const VIEW_NAMES: [&str; 7] = ["front", "back", "left", "right", "top", "bottom", "iso"];

    /// A camera that looks as one of [`Self::VIEW_NAMES`] does, in a world with this `up`. It is yet
    /// to be moved by [`Self::framing`]. From the front and from the top, x runs to the right.
    pub fn named(name: &str, up: DVec3) -> Option<Self> {
        let up = up.normalize_or(DVec3::Z);
        let front = front_of(up);
        let right = up.cross(front);
        let eyes = [front, -front, -right, right, up, -up, front + right + up];
        let ups = [up, up, up, up, -front, front, up];
        let index = Self::VIEW_NAMES.iter().position(|&known| known == name)?;
        Some(Self::new(eyes[index], DVec3::ZERO, ups[index]))
    }

    /// This camera, looking the same way, moved so that `bounds` fills the picture.
    fn fitted(self, bounds: Aabb, aspect: f64) -> Self {
        let [right, up, forward] = self.axes();
        let target = bounds.center();
        let half = if bounds.diagonal() > 0.0 { bounds.max - target } else { DVec3::ONE };
        let slope = FILL * self.slopes(usable(aspect));
        let needed = |corner: DVec3| {
            let lateral =
                (DVec2::new(corner.dot(right), corner.dot(up)).abs() / slope).max_element();
            let nearer = -corner.dot(forward);
            let framed = if self.orthographic { lateral } else { lateral + nearer };
            framed.max(1.1 * nearer)
        };
        let corners = Aabb { min: -half, max: half }.corners();
        let distance = corners.into_iter().map(needed).fold(0.0, f64::max);
        Self { eye: target - distance * forward, target, ..self }
    }

    /// This camera, looking the same way, moved so that `points` fill the middle of the picture.
    /// Given a model's outline, this comes closer than [`Self::fitting`] does with its box.
    #[must_use]
    pub fn framing(self, points: impl IntoIterator<Item = DVec3>, aspect: f64) -> Self {
        let mut points = points.into_iter().peekable();
        let Some(&origin) = points.peek() else { return self.fitted(Aabb::EMPTY, aspect) };
        let [right, up, forward] = self.axes();
        let world_from_view = DMat3::from_cols(right, up, forward);
        let slope = FRAME_FILL * self.slopes(usable(aspect));
        let spread = if self.orthographic { DVec2::ZERO } else { slope };
        // Each side of the frustum is pushed in until it touches a point. These are the places
        // where the sides then cross depth 0.
        let (mut low, mut high, mut seen) = (DVec2::INFINITY, DVec2::NEG_INFINITY, Aabb::EMPTY);
        for point in points {
            let p = world_from_view.transpose() * (point - origin);
            low = low.min(p.truncate() + spread * p.z);
            high = high.max(p.truncate() - spread * p.z);
            seen = seen.including(p);
        }
        if !seen.diagonal().is_normal() {
            return self.fitted(Aabb::of([origin]), aspect);
        }
        let depth = seen.center().z;
        let framed = ((high - low) / (2.0 * slope)).max_element();
        let framed = if self.orthographic { framed } else { framed + depth };
        let distance = framed.max(1.1 * (depth - seen.min.z));
        let target = origin + world_from_view * low.midpoint(high).extend(depth);
        Self { eye: target - distance * forward, target, ..self }
    }

    /// The unit vectors right, up and forward. They are orthonormal even when `up` lies along the
    /// view or the eye is at the target.
    pub fn axes(&self) -> [DVec3; 3] {
        let forward = (self.target - self.eye).normalize_or(DVec3::Y);
        let mut right = forward.cross(self.up.normalize_or(DVec3::Z));
        if right.length_squared() < tolerances::PARALLEL_SQUARED {
            right = if forward.x.abs() < 0.9 { DVec3::X } else { DVec3::Y };
        }
        let right = right.reject_from_normalized(forward).normalize();
        [right, right.cross(forward), forward]
    }

    /// The distance from the eye to the target.
    pub fn distance(&self) -> f64 {
        self.eye.distance(self.target)
    }

    /// The origin and unit direction of the ray through `ndc`, which runs from (−1, −1) at the
    /// bottom left of the picture to (1, 1) at the top right.
    pub fn ray(&self, ndc: DVec2, aspect: f64) -> (DVec3, DVec3) {
        let [right, up, forward] = self.axes();
        let slope = ndc * self.slopes(aspect);
        let offset = slope.x * right + slope.y * up;
        if self.orthographic {
            (self.eye + self.distance() * offset, forward)
        } else {
            (self.eye, (forward + offset).normalize())
        }
    }

    /// Half the picture's width and height at unit distance.
    fn slopes(&self, aspect: f64) -> DVec2 {
        DVec2::new(aspect, 1.0) * (0.5 * self.fov_deg.to_radians()).tan()
    }
}

/// Towards the eye in a front view. x runs to the right, so it is −y when z is up and +z when y is up.
fn front_of(up: DVec3) -> DVec3 {
    let across = if up.x.abs() < 0.9 { DVec3::X } else { DVec3::Y };
    across.cross(up).normalize()
}

fn usable(aspect: f64) -> f64 {
    if aspect.is_finite() && aspect > 0.0 { aspect } else { 1.0 }
}

impl Default for Camera {
    fn default() -> Self {
        Self::fitting(Aabb::EMPTY, DVec3::Z, 1.0, 40.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_are_orthonormal_in_degenerate_views() {
        for eye in [DVec3::Z, DVec3::ZERO, DVec3::X, DVec3::new(1.0, 2.0, 3.0)] {
            for up in [DVec3::Z, DVec3::X, DVec3::Y, DVec3::ZERO] {
                let [right, up, forward] = Camera::new(eye, DVec3::ZERO, up).axes();
                assert!((up.cross(right).dot(forward) - 1.0).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_fitted_box_just_fills_the_picture() {
        let bounds = Aabb::of([DVec3::new(5.0, -2.0, 1.0), DVec3::new(9.0, 1.0, 3.0)]);
        for aspect in [0.4, 1.0, 2.5] {
            let camera = Camera::fitting(bounds, DVec3::Y, aspect, 30.0);
            let [right, up, forward] = camera.axes();
            let reach = bounds.corners().map(|corner| {
                let p = corner - camera.eye;
                let ndc =
                    DVec2::new(p.dot(right), p.dot(up)) / p.dot(forward) / camera.slopes(aspect);
                assert!(camera.ray(ndc, aspect).1.abs_diff_eq(p.normalize(), 1e-12));
                ndc.abs().max_element()
            });
            assert!((reach.into_iter().fold(0.0, f64::max) - FILL).abs() < 1e-12);
        }
    }

    #[test]
    fn framed_points_touch_two_opposite_sides_of_the_frame() {
        let points = [(5.0, -2.0, 1.0), (9.0, 1.0, 3.0), (6.0, 4.0, 2.0), (7.0, 0.0, -1.0)];
        let points = points.map(DVec3::from);
        for (aspect, orthographic) in [(0.4, false), (2.5, false), (0.4, true), (2.5, true)] {
            let camera = Camera { orthographic, ..Camera::default() }.framing(points, aspect);
            let seen = Aabb::of(points.map(|point| {
                let [x, y, z] = camera.axes().map(|axis| axis.dot(point - camera.eye));
                let depth = if orthographic { camera.distance() } else { z };
                (DVec2::new(x, y) / depth / camera.slopes(aspect)).extend(0.0)
            }));
            assert!(seen.max.max(-seen.min).max_element() < FRAME_FILL + 1e-12);
            assert!(((seen.max - seen.min).max_element() - 2.0 * FRAME_FILL).abs() < 1e-12);
        }
    }

    #[test]
    fn nothing_to_fit_still_gives_a_camera() {
        for bounds in [Aabb::EMPTY, Aabb::of([DVec3::ONE])] {
            let camera = Camera::fitting(bounds, DVec3::Z, f64::NAN, 40.0);
            let framing = camera.framing((!bounds.is_empty()).then_some(bounds.min), 1.0);
            assert!([camera, framing].iter().all(|c| c.eye.is_finite() && c.distance() > 0.0));
        }
    }
}
