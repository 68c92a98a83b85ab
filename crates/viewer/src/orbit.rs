//! A turntable camera: it turns about the up axis and tilts, and never rolls.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

use glam::{DMat3, DVec2, DVec3};
use patchlight_scene::Camera;

/// The most that a model takes of the width that the panel leaves.
const FILL: f64 = 0.9;
/// The sine of the largest roll that counts as none. Files round their directions.
const LEVEL: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Front,
    Right,
    Top,
    /// From this direction: to the right, up and to the front, as in the front view.
    Towards([i8; 3]),
    /// The far side of whatever is in view.
    Opposite,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    /// Columns: right, up and towards the eye, in the front view.
    world_from_front: DMat3,
    /// What it turns about.
    target: DVec3,
    /// How far to the left of the centre the target shows, in half heights.
    aside: f64,
    /// The depth of the target.
    distance: f64,
    yaw: f64,
    pitch: f64,
    fov_deg: f64,
    pub(crate) orthographic: bool,
}

impl Orbit {
    pub(crate) fn new(camera: Camera) -> Self {
        Self::about(camera, camera.up)
    }

    /// As [`Self::new`], but it turns about `up` if the camera does not roll against that.
    pub(crate) fn upright(camera: Camera, up: DVec3) -> Self {
        let [right, screen_up, _] = camera.axes();
        let is_upright = right.dot(up).abs() < LEVEL && screen_up.dot(up) > -LEVEL;
        Self::about(camera, if is_upright { up } else { camera.up })
    }

    /// The same view, without any roll against `up`.
    pub(crate) fn with_up(self, up: DVec3) -> Self {
        if self.up() == up {
            return self;
        }
        let mut camera = self.centered().camera();
        camera.up = up;
        self.turned_like(Self::new(camera))
    }

    pub(crate) fn turned_like(self, Self { world_from_front, yaw, pitch, .. }: Self) -> Self {
        Self { world_from_front, yaw, pitch, ..self }
    }

    pub(crate) fn up(&self) -> DVec3 {
        self.world_from_front.y_axis
    }

    /// From the axes of the front view about `up` to those of this view.
    pub(crate) fn view_from_front(&self, up: DVec3) -> DMat3 {
        self.axes().transpose() * self.with_up(up).world_from_front
    }

    fn about(camera: Camera, up: DVec3) -> Self {
        let [screen_right, screen_up, forward] = camera.axes();
        let up = up.normalize_or(screen_up);
        let right = if up.x.abs() < 0.9 { DVec3::X } else { DVec3::Y }.reject_from(up).normalize();
        let front = right.cross(up);
        Self {
            world_from_front: DMat3::from_cols(right, up, front),
            target: camera.target,
            aside: 0.0,
            distance: camera.distance(),
            // The screen's right still gives the yaw when the camera looks straight down.
            yaw: (-screen_right.dot(front)).atan2(screen_right.dot(right)),
            pitch: (-forward.dot(up)).atan2(screen_up.dot(up)),
            fov_deg: camera.fov_deg,
            orthographic: camera.orthographic,
        }
    }

    /// Columns: right, up and towards the eye.
    fn axes(&self) -> DMat3 {
        self.world_from_front
            * DMat3::from_rotation_y(self.yaw)
            * DMat3::from_rotation_x(-self.pitch)
    }

    pub(crate) fn camera(&self) -> Camera {
        let axes = self.axes();
        let center = self.point_at(DVec2::ZERO);
        // Shading takes the sky from `up`, so it stays the world's. The lean settles the roll when
        // the camera looks straight down.
        let up = (self.world_from_front.y_axis + 0.01 * axes.y_axis).normalize();
        let mut camera = Camera::new(center + axes.z_axis * self.distance, center, up);
        camera.fov_deg = self.fov_deg;
        camera.orthographic = self.orthographic;
        camera
    }

    /// Turns the model to the right and towards the viewer's feet, in radians.
    pub(crate) fn turn(&mut self, angles: DVec2) {
        self.yaw -= angles.x;
        self.pitch = (self.pitch + angles.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// How far `point` lies in front of the eye.
    fn depth(&self, point: DVec3) -> f64 {
        self.distance - (point - self.target).dot(self.axes().z_axis)
    }

    /// Half the height of the view where `point` is.
    fn half_height_at(&self, point: DVec3) -> f64 {
        let depth = if self.orthographic { self.distance } else { self.depth(point) };
        depth * self.slope()
    }

    fn slope(&self) -> f64 {
        (self.fov_deg.to_radians() / 2.0).tan()
    }

    /// The step along the target's line of sight that brings a point one unit nearer.
    fn sight_line(&self) -> DVec3 {
        let lean = if self.orthographic { 0.0 } else { self.aside * self.slope() };
        self.axes() * DVec3::new(lean, 0.0, 1.0)
    }

    /// The point at the target's depth that shows at `offset` from the centre of the picture, in
    /// half heights, y up.
    pub(crate) fn point_at(&self, offset: DVec2) -> DVec3 {
        let offset = offset + DVec2::X * self.aside;
        self.target + self.axes() * (offset * self.half_height_at(self.target)).extend(0.0)
    }

    /// Slides the camera so that `held` moves across the picture by `offset`, in half heights.
    pub(crate) fn pan(&mut self, held: DVec3, offset: DVec2) {
        self.target -= self.axes() * (offset * self.half_height_at(held)).extend(0.0);
    }

    /// Magnifies the picture by `factor` about `anchor`, as far as the range of distances allows.
    ///
    /// The target first moves to the anchor's depth, which leaves the picture as it is. So the eye
    /// nears the surface for ever without passing it, and orbiting then turns about that surface.
    pub(crate) fn zoom(&mut self, anchor: DVec3, factor: f64, distances: RangeInclusive<f64>) {
        let depth = self.depth(anchor);
        if self.orthographic || depth > 0.0 {
            self.target += self.sight_line() * (self.distance - depth);
            if !self.orthographic {
                self.distance = depth;
            }
        }
        // A camera that starts outside the range may come back, but never jumps.
        let (near, far) =
            (distances.start().min(self.distance), distances.end().max(self.distance));
        let distance = (self.distance / factor).max(near).min(far);
        self.target = anchor + (self.target - anchor) * (distance / self.distance);
        self.distance = distance;
    }

    pub(crate) fn seen_from(self, side: Side) -> Self {
        let (yaw, pitch) = match side {
            Side::Front => (0.0, 0.0),
            Side::Right => (FRAC_PI_2, 0.0),
            Side::Top => (0.0, FRAC_PI_2),
            Side::Towards(way) => {
                let [right, up, front] = way.map(f64::from);
                (right.atan2(front), up.atan2(right.hypot(front)))
            }
            Side::Opposite => (self.yaw + PI, -self.pitch),
        };
        Self { yaw, pitch, ..self }
    }

    /// The same direction of view, with another target and distance.
    pub(crate) fn aimed(self, target: DVec3, distance: f64) -> Self {
        Self { target, distance, ..self }
    }

    /// The same view with the target in the middle of the picture.
    pub(crate) fn centered(self) -> Self {
        Self { aside: 0.0, ..self }
    }

    /// The view with the target in the middle of what a panel leaves of the picture, from far enough
    /// back that those `points` which [`Self::centered`] shows are clear of the panel.
    ///
    /// The panel is at the right, and `covered` half heights wide. It counts as half the picture at
    /// most.
    pub(crate) fn beside_panel(
        self,
        covered: f64,
        aspect: f64,
        points: impl IntoIterator<Item = DVec3>,
    ) -> Self {
        let moved = Self { aside: covered.min(aspect) / 2.0, ..self };
        if moved.aside == 0.0 {
            return moved;
        }
        let (view_from_world, slope) = (self.axes().transpose(), self.slope());
        let needed = |point: DVec3| {
            let p = view_from_world * (point - self.target);
            let nearer = if self.orthographic { 0.0 } else { p.z };
            let half_size = DVec2::new(aspect, 1.0) * slope * (self.distance - nearer);
            let across = (p.x / slope - moved.aside * nearer).abs();
            let is_in_view = p.truncate().abs().cmple(half_size).all();
            is_in_view.then(|| nearer + across / (FILL * (aspect - moved.aside)))
        };
        Self {
            distance: points.into_iter().filter_map(needed).fold(self.distance, f64::max),
            ..moved
        }
    }

    /// The view a fraction `t` of the way to `goal`, turning the short way round.
    pub(crate) fn towards(self, goal: Self, t: f64) -> Self {
        // Angles about different axes cannot be blended.
        if self.world_from_front != goal.world_from_front {
            return self.turned_like(goal).towards(goal, t);
        }
        let ratio = goal.distance / self.distance;
        let distance = self.distance * ratio.powf(t);
        // Moving the target in step with the distance keeps it in the picture after a deep zoom.
        let way =
            if (ratio - 1.0).abs() > 1e-6 { (ratio.powf(t) - 1.0) / (ratio - 1.0) } else { t };
        Self {
            target: self.target.lerp(goal.target, way),
            aside: self.aside + t * (goal.aside - self.aside),
            distance,
            yaw: self.yaw + t * ((goal.yaw - self.yaw + PI).rem_euclid(TAU) - PI),
            pitch: self.pitch + t * (goal.pitch - self.pitch),
            ..goal
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn orbit(up: DVec3) -> Orbit {
        Orbit::new(Camera::new(DVec3::new(4.0, -5.0, 3.0), DVec3::new(1.0, 0.5, 0.0), up))
    }

    /// Where `point` shows, in half heights from the centre.
    fn shown_at(camera: Camera, point: DVec3) -> DVec2 {
        let [right, up, forward] = camera.axes();
        let offset = point - camera.eye;
        let depth = if camera.orthographic { camera.distance() } else { offset.dot(forward) };
        DVec2::new(offset.dot(right), offset.dot(up)) / depth / 20_f64.to_radians().tan()
    }

    #[test]
    fn it_starts_with_the_camera_it_is_given() {
        for up in [DVec3::X, DVec3::Y, DVec3::Z, DVec3::new(1.0, -2.0, 0.5)] {
            for eye in [DVec3::new(4.0, -5.0, 3.0), DVec3::Z * 7.0] {
                let given = Camera::new(eye, DVec3::ZERO, up);
                let camera = Orbit::new(given).camera();
                assert!(camera.eye.distance(eye) < 1e-9);
                assert!(camera.up.distance(up.normalize()) < 0.011);
                assert!(camera.axes()[1].distance(given.axes()[1]) < 1e-9);
            }
        }
    }

    #[test]
    fn standard_views_follow_the_up_axis() {
        let forward = |orbit: Orbit| orbit.camera().axes()[2];
        let views = [
            (DVec3::Z, Side::Front, DVec3::Y),
            (DVec3::Z, Side::Right, -DVec3::X),
            (DVec3::Z, Side::Top, -DVec3::Z),
            (DVec3::Y, Side::Front, -DVec3::Z),
            (DVec3::Y, Side::Top, -DVec3::Y),
        ];
        for (up, side, expected) in views {
            let view = orbit(up).seen_from(side);
            assert!(forward(view).distance(expected) < 1e-12);
            assert!(forward(view.seen_from(Side::Opposite)).distance(-expected) < 1e-12);
        }
    }

    #[test]
    fn the_near_side_follows_a_drag_and_the_tilt_stops_at_the_pole() {
        let mut orbit = orbit(DVec3::Z);
        let near_side = orbit.target + orbit.axes().z_axis;
        orbit.turn(DVec2::new(0.1, 0.1));
        let moved = shown_at(orbit.camera(), near_side);
        assert!(moved.x > 0.0 && moved.y < 0.0);
        orbit.turn(DVec2::new(0.0, 9.0));
        assert!(orbit.camera().axes()[2].distance(-DVec3::Z) < 1e-12);
    }

    #[test]
    fn panning_and_zooming_hold_on_to_their_point() {
        for (orthographic, aside) in [(false, 0.0), (true, 0.0), (false, 0.4), (true, 0.4)] {
            let mut orbit = Orbit { orthographic, aside, ..orbit(DVec3::Z) };
            let point = DVec3::new(2.0, -1.0, 1.5);
            let expected = shown_at(orbit.camera(), point) + DVec2::new(0.2, -0.1);
            orbit.pan(point, DVec2::new(0.2, -0.1));
            assert!(shown_at(orbit.camera(), point).distance(expected) < 1e-12);

            let height = orbit.half_height_at(point);
            (0..4).for_each(|_| orbit.zoom(point, 10.0, 1e-9..=1e3));
            assert!(shown_at(orbit.camera(), point).distance(expected) < 1e-8);
            assert!((height / orbit.half_height_at(point) - 1e4).abs() < 1e-3);

            orbit.zoom(point, 1e-30, 1e-9..=1e3);
            assert_eq!(orbit.distance, 1e3);
        }
    }
}
