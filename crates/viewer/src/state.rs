//! What the viewer shows, and how input changes it. Nothing here knows of windows or devices.

use std::f64::consts::PI;
use std::time::Duration;

use glam::{DMat3, DVec2, DVec3, UVec2};
use patchlight_patches::{Hit, Inspection};
use patchlight_render::{Mode, Part, Style, View};
use patchlight_scene::{Aabb, Camera};

use crate::action::Action;
use crate::assembly::Assembly;
use crate::document::Document;
use crate::fairing::Fairing;
use crate::figure::Occluders;
use crate::measure::{Measure, Target};
use crate::orbit::Orbit;
use crate::parts;
use crate::planes;
use crate::pose::Pose;
use crate::probe;
use crate::settings::{Drag, Settings};

const GLIDE: Duration = Duration::from_millis(250);
const ERROR_RANGE_PX: [f64; 2] = [1.0 / 16.0, 64.0];
/// For a scene that has no camera.
const FOV_DEG: f64 = 40.0;
/// About how much an explosion by 1 adds to the size of a model, whose parts keep theirs.
const GROWTH: f64 = 0.7;

/// Where the camera starts when a document is opened.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum FirstView {
    /// As [`Self::Near`] the scene's own camera, or else one that shows the whole model.
    #[default]
    Automatic,
    /// This camera, moved aside and back if the panel would cover the model.
    Near(Camera),
    /// This camera, whatever the panel covers.
    Exactly(Camera),
}

/// A page of the panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tab {
    #[default]
    View,
    Inspect,
    Objects,
    Edit,
}

/// A short flight from one view to another.
#[derive(Debug)]
struct Glide {
    from: Orbit,
    elapsed: Duration,
}

#[derive(Debug)]
pub(crate) struct State {
    pub(crate) document: Option<Document>,
    pub(crate) style: Style,
    pub(crate) error_px: f64,
    pub(crate) size_px: UVec2,
    pub(crate) help: bool,
    /// Whether the panel is unfolded; `None` until the window's width has settled it.
    pub(crate) panel: Option<bool>,
    /// The width that the panel covers at the right of the picture.
    pub(crate) panel_px: f64,
    pub(crate) tab: Tab,
    pub(crate) settings: Settings,
    pub(crate) assembly: Assembly,
    pub(crate) measure: Measure,
    pub(crate) fairing: Fairing,
    pub(crate) pose: Pose,
    /// The surface at the point that was clicked.
    pub(crate) probe: Option<Inspection>,
    /// Whether the tree's search field is to take the keys.
    pub(crate) wants_search: bool,
    /// Where the menu of the selection is open, in the window's points.
    pub(crate) menu_at: Option<egui::Pos2>,
    /// What the standard views take for up.
    pub(crate) up: DVec3,
    /// Counted when they are first shown.
    pub(crate) joint_counts: Option<[u64; 3]>,
    /// Where the camera is, or where it is gliding to.
    orbit: Orbit,
    glide: Option<Glide>,
    cursor_px: Option<DVec2>,
    drag: Option<Drag>,
    /// The point under the cursor, kept for as long as it stays there.
    anchor: Option<DVec3>,
}

impl State {
    pub(crate) fn new(style: Style, error_px: f64, size_px: UVec2) -> Self {
        Self {
            document: None,
            style,
            error_px,
            size_px,
            help: false,
            panel: None,
            panel_px: 0.0,
            tab: Tab::default(),
            settings: Settings::default(),
            assembly: Assembly::default(),
            measure: Measure::default(),
            fairing: Fairing::default(),
            pose: Pose::default(),
            wants_search: false,
            menu_at: None,
            up: DVec3::Z,
            probe: None,
            joint_counts: None,
            orbit: Orbit::new(Camera::new(-DVec3::Y, DVec3::ZERO, DVec3::Z)),
            glide: None,
            cursor_px: None,
            drag: None,
            anchor: None,
        }
    }

    /// Shows `document` in place of another model.
    pub(crate) fn open(&mut self, document: Document) {
        self.assembly.open(&document);
        let is_cad = document.is_cad();
        self.style.silhouettes = self.settings.silhouettes.unwrap_or(is_cad);
        self.style.ambient_occlusion = self.settings.ambient_occlusion.unwrap_or(is_cad);
        self.tab = if is_cad { Tab::Objects } else { self.tab };
        (self.pose, self.fairing) = (Pose::default(), Fairing::default());
        if self.document.replace(document).is_some() {
            // These are in the units of the last model.
            let style = &mut self.style;
            (style.contour_spacing, style.curvature_range) = (None, None);
            planes::set(style, &[]);
        }

        self.forget_geometry();
    }

    /// Settles into the first view from a little farther off.
    pub(crate) fn begin(&mut self, first: FirstView) {
        let Some(Document { scene, patches, .. }) = &self.document else { return };
        let camera = match first {
            FirstView::Near(camera) | FirstView::Exactly(camera) => camera,
            FirstView::Automatic => scene.camera.unwrap_or_else(|| {
                let aspect = self.aspect();
                Camera::fitting(patches.bounds(), scene.up, aspect, FOV_DEG)
                    .framing(patches.outline(), aspect)
            }),
        };
        let is_exact = matches!(first, FirstView::Exactly(_));
        let up = if is_exact || scene.camera.is_some() { camera.up } else { scene.up };
        self.orbit = Orbit::upright(camera, up);
        self.up = self.orbit.up();
        if !is_exact {
            self.orbit.orthographic |= self.settings.orthographic;
            self.orbit = self.beside_panel(self.orbit, patches.outline());
            // A scene's own camera is set for a wide picture.
            let is_cropped = scene.camera.is_some() && self.aspect() < 1.0;
            if is_cropped || !self.assembly.annotations.is_empty() {
                self.fit(false);
            }
            let distance = self.orbit.camera().distance() * (1.0 + GROWTH * self.pose.explosion);
            self.orbit = self.orbit.aimed(self.orbit.centered().camera().target, distance);
        }
        let shown = self.orbit.centered().camera();
        let from = self.orbit.aimed(shown.target, shown.distance() * 1.05);
        (self.glide, self.anchor) = (Some(Glide { from, elapsed: Duration::ZERO }), None);
    }

    /// Goes at once to a camera, whose target comes to the middle of what the panel leaves.
    pub(crate) fn look_from(&mut self, camera: Camera) {
        let up = self.document.as_ref().map_or(camera.up, |document| document.scene.up);
        self.orbit = self.beside_panel(Orbit::upright(camera, up), []);
        (self.up, self.glide, self.anchor) = (self.orbit.up(), None, None);
    }

    /// Width over height.
    fn aspect(&self) -> f64 {
        f64::from(self.size_px.x.max(1)) / f64::from(self.size_px.y.max(1))
    }

    /// Shows a new version of the document. What is hidden stays so if the parts are the same.
    pub(crate) fn reload(&mut self, document: Document) {
        match &self.document {
            Some(before) => self.assembly.reload(before, &document),
            None => self.assembly.open(&document),
        }
        self.document = Some(document);
        self.forget_geometry();
    }

    /// Drops what was worked out from patches that have since changed.
    pub(crate) fn forget_geometry(&mut self) {
        self.anchor = None;
        (self.probe, self.joint_counts) = (None, None);
        self.measure.forget_geometry();
        if let Some(document) = &self.document {
            self.assembly.follow(document);
            self.fairing.follow(&document.patches);
        }
    }

    pub(crate) fn view(&self) -> View {
        let mut view = View::new(self.shown().camera(), self.size_px);
        view.error_px = self.error_px;
        view
    }

    /// What hides things in a figure of the document.
    pub(crate) fn occluders<'a>(
        &'a self,
        style: &'a Style,
        camera: Camera,
    ) -> Option<Occluders<'a>> {
        Some(Occluders {
            patches: &self.document.as_ref()?.patches,
            hidden: &self.assembly.hidden,
            style,
            camera,
        })
    }

    /// For a picture with no panel, whose middle is that of what shows beside the panel.
    pub(crate) fn view_without_panel(&self) -> View {
        let mut view = self.view();
        view.camera = self.shown().centered().camera();
        view
    }

    /// Requests and edits change nothing here.
    pub(crate) fn apply(&mut self, action: Action) {
        let [finest, coarsest] = ERROR_RANGE_PX;
        self.anchor = None;
        match action {
            Action::Wireframe => self.style.wireframe ^= true,
            Action::Nets => self.style.nets ^= true,
            Action::Edges => self.style.edges ^= true,
            Action::Orthographic => {
                self.orbit.orthographic ^= true;
                self.settings.orthographic = self.orbit.orthographic;
            }
            Action::Help => self.help ^= true,
            Action::Grid => self.style.grid ^= true,
            Action::Panel => self.panel = Some(self.panel != Some(true)),
            Action::Fit => self.fit(false),
            Action::FitSelection => self.fit(true),
            Action::Parts(action) => {
                self.document.iter().for_each(|document| self.assembly.apply(document, action));
                // What was picked may be hidden now.
                self.drop_picks();
            }
            Action::Dismiss if self.help => self.help = false,
            Action::Dismiss => {
                if !self.measure.is_on {
                    self.assembly.deselect();
                }
                self.measure.is_on &= !self.measure.picks().is_empty();
                self.drop_picks();
            }
            Action::Measure => {
                self.measure.is_on ^= true;
                self.drop_picks();
            }
            Action::Section => {
                let first = planes::of(&self.style)
                    .is_empty()
                    .then(|| planes::next(&[], self.bounds(), self.towards_eye()));
                planes::set(&mut self.style, first.as_slice());
            }
            Action::Search => {
                (self.panel, self.tab, self.wants_search) = (Some(true), Tab::Objects, true);
            }
            Action::Probe { .. } if self.measure.is_on => self.measure.pick(self.measure.hover()),
            Action::Probe { toggles } => self.click(toggles),
            Action::Menu => {
                let is_selected = |hit: Hit| {
                    self.assembly.selected.contains(Part::object(hit.instance, hit.face.object))
                };
                if !self.measure.is_on && self.pick().is_some_and(|hit| !is_selected(hit)) {
                    self.click(false);
                }
            }
            Action::Up(axis) => {
                self.up = DVec3::AXES[axis];
                self.pose.up = Some(self.up);
                self.turn_and_fit(Orbit::new(Camera::fitting(
                    self.bounds(),
                    self.up,
                    1.0,
                    FOV_DEG,
                )));
            }
            Action::SavedView(index) => {
                let Some(document) = &self.document else { return };
                let Some(view) = document.scene.views.get(index) else { return };
                self.assembly.annotate_with(document, &view.annotations);
                self.turn_and_fit(Orbit::upright(
                    Camera::new(-view.forward, DVec3::ZERO, view.up),
                    self.up,
                ));
            }
            Action::Center => {
                if let Some(hit) = self.pick() {
                    let camera = self.orbit.camera();
                    let depth = (hit.point - camera.eye).dot(camera.axes()[2]);
                    let distance = if camera.orthographic { camera.distance() } else { depth };
                    self.glide_to(self.orbit.aimed(hit.point, distance));
                }
            }
            Action::Look(side) => self.glide_to(self.orbit.with_up(self.up).seen_from(side)),
            Action::RaiseError if self.error_px < coarsest => self.error_px *= 2.0,
            Action::LowerError if self.error_px > finest => self.error_px /= 2.0,
            Action::RaiseError | Action::LowerError | Action::Smooth(_) | Action::Request(_) => {}
        }
    }

    pub(crate) fn drop_picks(&mut self) {
        (self.probe, self.fairing.joint) = (None, None);
        self.measure.clear();
    }

    /// Selects the part under the cursor, and takes note of its face there.
    fn click(&mut self, toggles: bool) {
        let (hit, Some(document)) = (self.pick(), &self.document) else { return };
        let part = hit.map(|hit| parts::clicked(document, hit.instance, hit.face.object));
        self.assembly.select(document, part.as_slice(), toggles);
        self.assembly.wants_reveal = true;
        // The editor works on the object itself.
        self.assembly.current =
            self.assembly.current.and(hit).map(|hit| Part::object(hit.instance, hit.face.object));
        let hit = hit.filter(|_| !toggles);
        self.probe = hit
            .filter(|hit| hit.cap.is_none())
            .map(|hit| document.patches.inspect(&document.scene, &hit));
        self.measure.pick(hit.map(Target::of));
    }

    /// Moves the parts apart, and steps back by as much.
    pub(crate) fn explode(&mut self, explosion: f64) {
        let ratio = (1.0 + GROWTH * explosion) / (1.0 + GROWTH * self.pose.explosion);
        self.stop_gliding();
        let camera = self.orbit.centered().camera();
        (self.orbit, self.pose.explosion) =
            (self.orbit.aimed(camera.target, camera.distance() * ratio), explosion);
    }

    /// Whether the selection is lit up. That would only hide a lone part, or one that is being worked on.
    pub(crate) fn marks_selection(&self) -> bool {
        let has_several = self.document.as_ref().is_some_and(|document| {
            document.patches.instances().len() > self.assembly.annotations.len() + 1
                || parts::object_count(document, 0) > 1
        });
        has_several
            && self.tab != Tab::Edit
            && !self.measure.is_on
            && self.style.mode == Mode::Shaded
    }

    pub(crate) fn towards_eye(&self) -> DVec3 {
        -self.view().camera.axes()[2]
    }

    /// From right, up and front to the picture's right, up and towards the eye.
    pub(crate) fn view_from_front(&self) -> DMat3 {
        self.shown().view_from_front(self.up)
    }

    fn turn_and_fit(&mut self, like: Orbit) {
        self.glide_to(self.orbit.turned_like(like));
        self.fit(false);
    }

    /// Fills the view with the selection, or with all that is shown.
    fn fit(&mut self, is_of_selection: bool) {
        let Some(Document { patches, .. }) = &self.document else { return };
        let Assembly { selected, hidden, .. } = &self.assembly;
        let outline = if is_of_selection {
            parts::outline(patches, |i, o| selected.contains(Part::object(i, o)))
        } else if hidden.is_empty() && patches.bounds() == patches.whole_bounds() {
            patches.outline().collect()
        } else {
            parts::outline(patches, |i, o| !hidden.contains(Part::object(i, o)))
        };
        if !outline.is_empty() {
            let camera = self.orbit.camera().framing(outline.iter().copied(), self.aspect());
            let framed = self.orbit.aimed(camera.target, camera.distance());
            self.glide_to(self.beside_panel(framed, outline));
        }
    }

    fn beside_panel(&self, orbit: Orbit, outline: impl IntoIterator<Item = DVec3>) -> Orbit {
        let covered = 2.0 * self.panel_px / f64::from(self.size_px.y.max(1));
        orbit.beside_panel(covered, self.aspect(), outline)
    }

    pub(crate) fn is_gliding(&self) -> bool {
        self.glide.is_some()
    }

    pub(crate) fn advance(&mut self, time: Duration) {
        if let Some(glide) = &mut self.glide {
            glide.elapsed += time;
        }
        self.glide.take_if(|glide| glide.elapsed >= GLIDE);
    }

    pub(crate) fn resize(&mut self, size_px: UVec2) {
        if self.size_px != size_px {
            self.size_px = size_px;
            self.anchor = None;
        }
    }

    pub(crate) fn set_drag(&mut self, drag: Option<Drag>) {
        self.drag = drag;
        if drag == Some(Drag::Pan) {
            self.anchor();
        }
    }

    pub(crate) fn move_cursor(&mut self, to_px: DVec2) {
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
    pub(crate) fn zoom(&mut self, factor: f64) {
        let anchor = self.anchor();
        let size = self.bounds().diagonal();
        // Nearer than this, f64 can no longer tell the eye from the target to within a pixel.
        let nearest = (size * 1e-7).max(anchor.abs().max_element() * 1e-12);
        self.orbit.zoom(anchor, factor, nearest..=size * 1e4);
    }

    pub(crate) fn bounds(&self) -> Aabb {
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
            self.pick().map_or_else(|| self.orbit.point_at(self.cursor()), |hit| hit.point)
        });
        *self.anchor.insert(anchor)
    }

    fn cursor(&self) -> DVec2 {
        self.cursor_px.map_or(DVec2::ZERO, |cursor| self.offset(cursor))
    }

    /// The surface that shows under the cursor.
    fn pick(&self) -> Option<Hit> {
        self.pick_towards(self.cursor())
    }

    /// The surface that shows at a pixel.
    pub(crate) fn pick_at(&self, position_px: DVec2) -> Option<Hit> {
        self.pick_towards(self.offset(position_px))
    }

    fn pick_towards(&self, offset: DVec2) -> Option<Hit> {
        let camera = self.shown().camera();
        let (mut origin, direction) = camera.ray(offset, 1.0);
        if camera.orthographic {
            // An orthographic picture also shows what lies behind the eye.
            let bounds = self.bounds();
            origin += direction * ((bounds.center() - origin).dot(direction) - bounds.diagonal());
        }
        let patches = &self.document.as_ref()?.patches;
        probe::pick(patches, origin, direction, &self.assembly.hidden, &self.style)
    }
}

#[cfg(test)]
mod tests;
