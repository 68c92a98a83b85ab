//! Between a shape's coordinates and the window's points.

use egui::{Pos2, Rect, Vec2, pos2};
use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4};
use patchlight_scene::Camera;

/// A view of one instance, or of the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projector {
    /// To axes at the eye: x to the right, y down and z ahead.
    eye_from_local: DAffine3,
    middle: DVec2,
    half_height: f64,
    /// A point's size: at depth 1 in perspective, and everywhere in a parallel view.
    point_size: f64,
    orthographic: bool,
}

impl Projector {
    pub(crate) fn new(camera: Camera, rect: Rect) -> Self {
        let [right, up, forward] = camera.axes();
        let middle = DVec2::new(rect.center().x.into(), rect.center().y.into());
        let half_height = 0.5 * f64::from(rect.height().max(1.0));
        let depth = if camera.orthographic { camera.distance() } else { 1.0 };
        Self {
            eye_from_local: DAffine3::from_mat3(DMat3::from_cols(right, -up, forward).transpose())
                * DAffine3::from_translation(-camera.eye),
            middle,
            half_height,
            point_size: (0.5 * camera.fov_deg).to_radians().tan() * depth / half_height,
            orthographic: camera.orthographic,
        }
    }

    /// The same view, in the coordinates that `transform` places.
    pub(crate) fn within(self, transform: DAffine3) -> Self {
        Self { eye_from_local: self.eye_from_local * transform, ..self }
    }

    pub(crate) fn depth(&self, point: DVec3) -> f64 {
        self.eye_from_local.transform_point3(point).z
    }

    fn size_at(&self, depth: f64) -> f64 {
        if self.orthographic { self.point_size } else { self.point_size * depth }
    }

    /// `None` behind the eye.
    pub(crate) fn project(&self, point: DVec3) -> Option<Pos2> {
        let point = self.eye_from_local.transform_point3(point);
        let size = self.size_at(point.z);
        let place = self.middle + point.truncate() / size;
        (size > 0.0 && place.abs().max_element() < 1e6)
            .then(|| pos2(place.x as f32, place.y as f32))
    }

    /// The homogeneous place of a homogeneous point. Its weight, in z, is positive before the eye.
    pub(crate) fn image(&self, point: DVec4) -> DVec3 {
        let seen = self.eye_from_local.matrix3 * point.truncate()
            + self.eye_from_local.translation * point.w;
        let weight = self.point_size * if self.orthographic { point.w } else { seen.z };
        (self.middle * weight + seen.truncate()).extend(weight)
    }

    /// The point at `depth` that is seen at `place`.
    pub(crate) fn unproject(&self, place: Pos2, depth: f64) -> DVec3 {
        let across = DVec2::new(place.x.into(), place.y.into()) - self.middle;
        self.eye_from_local.inverse().transform_point3((across * self.size_at(depth)).extend(depth))
    }

    /// A point on the line of sight through `place`, and the line's direction.
    pub(crate) fn ray(&self, place: Pos2) -> (DVec3, DVec3) {
        let origin = self.unproject(place, 0.0);
        let depth = if self.orthographic { self.point_size * self.half_height } else { 1.0 };
        (origin, (self.unproject(place, depth) - origin).normalize_or_zero())
    }

    /// The length that one of the window's points covers at `point`.
    pub(crate) fn size_near(&self, point: DVec3) -> f64 {
        self.size_at(self.depth(point))
    }

    /// How a unit `direction` shows at `point`: as a unit vector where it lies across the view.
    pub(crate) fn heading(&self, point: DVec3, direction: DVec3) -> Option<Vec2> {
        Some(self.project(point + direction * self.size_near(point))? - self.project(point)?)
    }

    /// The share of the way in space from `a` to `b` that is seen a share `seen` of the way.
    pub(crate) fn true_share(&self, [a, b]: [DVec3; 2], seen: f64) -> f64 {
        let (near, far) = (seen * self.size_near(a), (1.0 - seen) * self.size_near(b));
        near / (near + far)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn places_agree_with_the_cameras_rays_under_a_mirroring_instance() {
        let mirror = DAffine3::from_scale(dvec3(-2.0, 1.0, 3.0));
        for orthographic in [false, true] {
            let mut camera = Camera::new(dvec3(3.0, -5.0, 2.0), DVec3::ZERO, DVec3::Z);
            camera.orthographic = orthographic;
            let projector =
                Projector::new(camera, Rect::from_x_y_ranges(30.0..=430.0, 20.0..=220.0))
                    .within(mirror);
            let (origin, direction) = camera.ray(DVec2::splat(0.5), 2.0);
            let point = mirror.inverse().transform_point3(origin + direction * 4.0);
            let place = projector.project(point).unwrap();
            assert!(place.distance(pos2(330.0, 70.0)) < 1e-3);
            assert!(projector.unproject(place, projector.depth(point)).distance(point) < 1e-5);

            let (ends, other) = ([point, DVec3::ZERO], projector.project(DVec3::ZERO).unwrap());
            let between = point.lerp(DVec3::ZERO, projector.true_share(ends, 0.3));
            assert!(projector.project(between).unwrap().distance(place.lerp(other, 0.3)) < 1e-3);
        }
    }
}
