//! What the viewer shows, and how input changes it. Nothing here knows of windows or devices.

use std::f64::consts::PI;
use std::time::Duration;

use glam::{DVec2, DVec3, UVec2};
use patchlight_render::{Style, View};
use patchlight_scene::{Aabb, Camera, Smoothing};

use super::orbit::{Orbit, Side};
use crate::document::Document;
use crate::flags::aspect;

const GLIDE: Duration = Duration::from_millis(250);
const ERROR_RANGE_PX: [f64; 2] = [1.0 / 16.0, 64.0];

/// Something that a key or a button asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Wireframe,
    Nets,
    Edges,
    Orthographic,
    Help,
    Fit,
    Look(Side),
    RaiseError,
    LowerError,
    Smooth(Smoothing),
    Screenshot,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drag {
    Orbit,
    Pan,
}

/// A short flight from one view to another.
#[derive(Debug)]
struct Glide {
    from: Orbit,
    elapsed: Duration,
}

#[derive(Debug)]
pub(super) struct State {
    pub(super) document: Option<Document>,
    pub(super) style: Style,
    pub(super) error_px: f64,
    pub(super) size_px: UVec2,
    pub(super) help: bool,
    /// Where the camera is, or where it is gliding to.
    orbit: Orbit,
    glide: Option<Glide>,
    cursor_px: Option<DVec2>,
    drag: Option<Drag>,
    /// The point under the cursor, kept for as long as it stays there.
    anchor: Option<DVec3>,
}

impl State {
    pub(super) fn new(style: Style, error_px: f64, size_px: UVec2) -> Self {
        Self {
            document: None,
            style,
            error_px,
            size_px,
            help: false,
            orbit: Orbit::new(Camera::new(-DVec3::Y, DVec3::ZERO, DVec3::Z)),
            glide: None,
            cursor_px: None,
            drag: None,
            anchor: None,
        }
    }

    /// Shows `document`, settling into `camera` from a little farther off.
    pub(super) fn open(&mut self, document: Document, camera: Camera) {
        self.document = Some(document);
        self.orbit = Orbit::new(camera);
        let from = self.orbit.aimed(camera.target, camera.distance() * 1.05);
        self.glide = Some(Glide { from, elapsed: Duration::ZERO });
        self.anchor = None;
    }

    pub(super) fn view(&self) -> View {
        let mut view = View::new(self.shown().camera(), self.size_px);
        view.error_px = self.error_px;
        view
    }

    /// Whether the toggle that `action` flips is on.
    pub(super) fn is_on(&self, action: Action) -> bool {
        match action {
            Action::Wireframe => self.style.wireframe,
            Action::Nets => self.style.nets,
            Action::Edges => self.style.edges,
            Action::Orthographic => self.orbit.orthographic,
            Action::Help => self.help,
            _ => false,
        }
    }

    /// Smoothing, screenshots and quitting change nothing here: they are the window's business.
    pub(super) fn apply(&mut self, action: Action) {
        let [finest, coarsest] = ERROR_RANGE_PX;
        self.anchor = None;
        match action {
            Action::Wireframe => self.style.wireframe ^= true,
            Action::Nets => self.style.nets ^= true,
            Action::Edges => self.style.edges ^= true,
            Action::Orthographic => self.orbit.orthographic ^= true,
            Action::Help => self.help ^= true,
            Action::Fit => {
                let outline = self.document.iter().flat_map(|document| document.patches.outline());
                let camera = self.orbit.camera().framing(outline, aspect(self.size_px));
                self.glide_to(self.orbit.aimed(camera.target, camera.distance()));
            }
            Action::Look(side) => self.glide_to(self.orbit.seen_from(side)),
            Action::RaiseError if self.error_px < coarsest => self.error_px *= 2.0,
            Action::LowerError if self.error_px > finest => self.error_px /= 2.0,
            Action::RaiseError
            | Action::LowerError
            | Action::Smooth(_)
            | Action::Screenshot
            | Action::Quit => {}
        }
    }

    pub(super) fn is_gliding(&self) -> bool {
        self.glide.is_some()
    }

    pub(super) fn advance(&mut self, time: Duration) {
        if let Some(glide) = &mut self.glide {
            glide.elapsed += time;
        }
        self.glide.take_if(|glide| glide.elapsed >= GLIDE);
    }

    pub(super) fn resize(&mut self, size_px: UVec2) {
        if self.size_px != size_px {
            self.size_px = size_px;
            self.anchor = None;
        }
    }

    pub(super) fn set_drag(&mut self, drag: Option<Drag>) {
        self.drag = drag;
        if drag == Some(Drag::Pan) {
            self.anchor();
        }
    }

    pub(super) fn move_cursor(&mut self, to_px: DVec2) {
        let from_px = self.cursor_px.unwrap_or(to_px);
        let offset = self.offset(to_px) - self.offset(from_px);
        match self.drag {
            _ if offset == DVec2::ZERO => {}
            Some(Drag::Pan) => {
                let held = self.anchor();
                self.orbit.pan(held, offset);
            }
            Some(Drag::Orbit) => {
                self.stop_gliding();
                // A drag over the whole height is half a turn.
                self.orbit.turn(offset * DVec2::new(1.0, -1.0) * PI / 2.0);
                self.anchor = None;
            }
            None => self.anchor = None,
        }
        self.cursor_px = Some(to_px);
    }

    /// Magnifies by `factor` about the surface point under the cursor.
    pub(super) fn zoom(&mut self, factor: f64) {
        let anchor = self.anchor();
        let size = self.bounds().diagonal();
        // Nearer than this, f64 can no longer tell the eye from the target to within a pixel.
        let nearest = (size * 1e-7).max(anchor.abs().max_element() * 1e-12);
        self.orbit.zoom(anchor, factor, nearest..=size * 1e4);
    }

    fn bounds(&self) -> Aabb {
        let unit = || Aabb::of([-DVec3::ONE, DVec3::ONE]);
        self.document.as_ref().map_or_else(unit, |document| document.patches.bounds())
    }

    fn shown(&self) -> Orbit {
        self.glide.as_ref().map_or(self.orbit, |glide| {
            let t = glide.elapsed.div_duration_f64(GLIDE);
            glide.from.towards(self.orbit, t * t * (3.0 - 2.0 * t))
        })
    }

    fn glide_to(&mut self, goal: Orbit) {
        self.glide = Some(Glide { from: self.shown(), elapsed: Duration::ZERO });
        self.orbit = goal;
    }

    fn stop_gliding(&mut self) {
        self.orbit = self.shown();
        self.glide = None;
    }

    /// From the centre of the picture, in half heights, y up.
    fn offset(&self, position_px: DVec2) -> DVec2 {
        let half = self.size_px.max(UVec2::ONE).as_dvec2() / 2.0;
        (position_px - half) / DVec2::new(half.y, -half.y)
    }

    /// The surface point under the cursor, or else the point there at the target's depth.
    fn anchor(&mut self) -> DVec3 {
        self.stop_gliding();
        let anchor = self.anchor.unwrap_or_else(|| {
            let offset = self.cursor_px.map_or(DVec2::ZERO, |cursor| self.offset(cursor));
            self.pick(offset).unwrap_or_else(|| self.orbit.point_at(offset))
        });
        *self.anchor.insert(anchor)
    }

    fn pick(&self, offset: DVec2) -> Option<DVec3> {
        let camera = self.orbit.camera();
        let (mut origin, direction) = camera.ray(offset, 1.0);
        if camera.orthographic {
            // An orthographic picture also shows what lies behind the eye.
            let bounds = self.bounds();
            origin += direction * ((bounds.center() - origin).dot(direction) - bounds.diagonal());
        }
        Some(self.document.as_ref()?.patches.pick(origin, direction)?.point)
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::Arc;

    use patchlight_patches::PatchSet;

    use super::*;

    /// Looking down at a point far below the square z = 0.
    fn above_a_square() -> State {
        let text = b"1\n1 1\n-2 -2 0\n2 -2 0\n-2 2 0\n2 2 0\n";
        let scene = patchlight_formats::parse(Path::new("square.bpt"), text).unwrap().scene;
        let patches = Arc::new(PatchSet::new(&scene));
        let document = Document {
            name: String::new(),
            scene: Arc::new(scene),
            patches,
            is_cad: false,
            warnings: vec![],
        };
        let mut state = State::new(Style::default(), 0.5, UVec2::new(800, 600));
        state.open(document, Camera::new(DVec3::Z * 3.0, DVec3::Z * -5.0, DVec3::Y));
        state.advance(GLIDE);
        state
    }

    #[test]
    fn zooming_nears_the_surface_without_passing_it_and_fit_comes_back() {
        let mut state = above_a_square();
        for step in 0..4 {
            state.move_cursor(DVec2::new(500.0 + f64::from(step), 200.0));
            state.zoom(10.0);
        }
        let eye = state.view().camera.eye;
        assert!((eye.z / 3e-4 - 1.0).abs() < 1e-4, "{eye}");
        assert!(eye.x > 0.3 && eye.y > 0.3);

        state.apply(Action::Fit);
        assert!(state.is_gliding() && state.view().camera.eye.distance(eye) < 1e-12);
        state.advance(GLIDE);
        assert!(!state.is_gliding() && state.view().camera.eye.z > 4.0);
    }

    #[test]
    fn only_a_drag_moves_the_camera() {
        let mut state = above_a_square();
        let before = state.view();
        state.move_cursor(DVec2::new(400.0, 300.0));
        state.move_cursor(DVec2::new(100.0, 300.0));
        assert_eq!(state.view(), before);

        state.set_drag(Some(Drag::Pan));
        state.move_cursor(DVec2::new(400.0, 300.0));
        let half_height_at_the_square = 3.0 * 20_f64.to_radians().tan();
        assert!((state.view().camera.eye.x + half_height_at_the_square).abs() < 1e-8);
    }

    #[test]
    fn toggles_flip_and_the_pixel_error_has_limits() {
        let mut state = above_a_square();
        for toggle in
            [Action::Wireframe, Action::Nets, Action::Edges, Action::Orthographic, Action::Help]
        {
            for expected in [true, false] {
                state.apply(toggle);
                assert_eq!(state.is_on(toggle), expected);
            }
        }
        for (action, limit) in [Action::LowerError, Action::RaiseError].iter().zip(ERROR_RANGE_PX) {
            (0..20).for_each(|_| state.apply(*action));
            assert_eq!(state.view().error_px, limit);
        }
    }
}
