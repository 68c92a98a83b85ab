//! A designer's everyday jobs, done through the widget.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DVec3, dvec3};
use patchlight_patches::PatchSet;
use patchlight_render::{Part, device_descriptor};
use patchlight_scene::edit::{control_points, sharp_cage};
use patchlight_scene::{Camera, Geometry, Scene};
use patchlight_spline::project;
use patchlight_viewer::{Document, FirstView, Viewer, theme};

const LECTURE: &str = include_str!("../../formats/tests/formats/cases/commented-scene.toml");
const HULL: &str = include_str!("../../../scenes/hull.toml");
/// It starts at the first of [`WAVE_POINTS`], and has one inner knot, at 0.5.
const WAVE: &str = "version = 1
    [curve.wave]
    kind = 'bspline'
    points = [[-3, 0, 0], [-2, 0, 1], [0, 0, 0], [1, 0, 1], [2, 0, 0]]";
const WAVE_POINTS: [[f64; 3]; 5] =
    [[-3.0, 0.0, 0.0], [-2.0, 0.0, 1.0], [0.0, 0.0, 0.0], [1.0, 0.0, 1.0], [2.0, 0.0, 0.0]];
/// Two sheets that meet at x = 0.
const SHEETS: &str = "version = 1
    [surface.left]
    kind = 'bspline'
    degree = [1, 2]
    points = [[[-2,0,-1], [-2,0,0], [-2,0,1], [-2,0,2]], [[0,0,-1], [0,0,0], [0,0,1], [0,0,2]]]
    [surface.right]
    kind = 'bspline'
    degree = [1, 2]
    points = [[[0,0,-1], [0,0,0], [0,0,1], [0,0,2]], [[2,0,-1], [2,0,0], [2,0,1], [2,0,2]]]";
const CUBE: &str = "version = 1
    [surface.cube]
    kind = 'mesh'
    smooth = 'catmull-clark'
    points = [[-1,-1,-1], [1,-1,-1], [1,1,-1], [-1,1,-1], [-1,-1,1], [1,-1,1], [1,1,1], [-1,1,1]]
    faces = [[3,2,1,0], [4,5,6,7], [0,1,5,4], [1,2,6,5], [2,3,7,6], [3,0,4,7]]";
const SHIFT: Modifiers = Modifiers::SHIFT;

struct Window(egui_kittest::Harness<'static, Viewer>);

impl Window {
    /// The Edit tab, with a view along y from `distance` before `target`.
    fn editing(text: &str, target: [f64; 3], distance: f64) -> Self {
        let scene =
            patchlight_formats::parse(Path::new("scene.toml"), text.as_bytes()).unwrap().scene;
        let (mut viewer, patches) = (Viewer::new(), Arc::new(PatchSet::new(&scene)));
        let camera =
            Camera::new(DVec3::from(target) - DVec3::Y * distance, target.into(), DVec3::Z);
        viewer.open(Document::new("scene", Arc::new(scene), patches), FirstView::Exactly(camera));
        let builder = egui_kittest::Harness::builder().with_size(vec2(1616.0, 916.0));
        let builder = builder.with_context_setup(|context| context.set_fonts(theme::fonts()));
        let app = |ui: &mut egui::Ui, viewer: &mut Viewer| drop(viewer.controls(ui));
        let mut window = Self(builder.build_ui_state(app, viewer));
        window.settle();
        window.click("Edit");
        window
    }

    fn wave() -> Self {
        let mut window = Self::editing(WAVE, [0.0; 3], 12.0);
        window.click_at(WAVE_POINTS[0], Modifiers::NONE);
        window
    }

    fn settle(&mut self) {
        self.0.run_steps(4);
        self.0.state_mut().draw([64, 36].into());
        self.0.step();
    }

    fn scene(&self) -> Arc<Scene> {
        self.0.state().scene().unwrap().clone()
    }

    fn geometry(&self, name: &str) -> Geometry {
        let scene = self.scene();
        let mut objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
        objects.find(|object| object.name == name).unwrap().geometry.clone()
    }

    fn points(&self, name: &str) -> Vec<DVec3> {
        control_points(&self.geometry(name)).map(project).collect()
    }

    /// Where a point shows. The harness keeps a margin of 8 points.
    fn place(&self, point: [f64; 3]) -> Pos2 {
        let camera = self.0.state().view().camera;
        let [x, y, z] = camera.axes().map(|axis| axis.dot(DVec3::from(point) - camera.eye));
        let scale = 450.0 / (z * 20_f64.to_radians().tan());
        pos2(808.0 + (x * scale) as f32, 458.0 - (y * scale) as f32)
    }

    fn stroke(&mut self, [from, to]: [Pos2; 2], button: PointerButton, modifiers: Modifiers) {
        self.0.hover_at(from);
        self.0.event(Event::PointerButton { pos: from, button, pressed: true, modifiers });
        self.0.hover_at(from.lerp(to, 0.5));
        self.0.hover_at(to);
        self.0.event(Event::PointerButton { pos: to, button, pressed: false, modifiers });
        self.settle();
    }

    fn drag(&mut self, ends: [[f64; 3]; 2], modifiers: Modifiers) {
        self.stroke(ends.map(|end| self.place(end)), PointerButton::Primary, modifiers);
    }

    fn click_at(&mut self, point: [f64; 3], modifiers: Modifiers) {
        self.drag([point; 2], modifiers);
    }

    fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).next().unwrap().click();
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    fn enter(&mut self, label: &str, text: &str) {
        self.0.get_by_role_and_label(egui::Role::SpinButton, label).focus();
        self.settle();
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    fn says(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    /// Checks the wave's points, given by x and z, and that one step back gives the first ones.
    #[track_caller]
    fn expect_and_undo(&mut self, expected: [[f64; 2]; 5], tolerance: f64) {
        let found = self.points("wave");
        let is_near =
            |(point, [x, z]): (&DVec3, [f64; 2])| point.distance(dvec3(x, 0.0, z)) <= tolerance;
        assert!(found.iter().zip(expected).all(is_near), "{found:?}");
        self.click("Undo");
        assert!(!self.0.state().is_modified());
    }
}

#[test]
fn points_are_selected_by_shift_and_by_box_and_move_as_one() {
    let window = &mut Window::wave();
    let view = window.0.state().view();
    window.click_at(WAVE_POINTS[1], Modifiers::NONE);
    window.drag([[-0.5, 0.0, 1.5], [2.5, 0.0, -0.5]], SHIFT);
    assert!(window.says("4 points"));
    window.click_at(WAVE_POINTS[2], SHIFT);
    window.drag([[1.5, 0.0, 0.5], [2.5, 0.0, -0.5]], SHIFT | Modifiers::COMMAND);
    window.click_at(WAVE_POINTS[0], SHIFT);
    assert!(window.says("3 points"));
    window.drag([WAVE_POINTS[3], [1.5, 0.0, 2.0]], Modifiers::NONE);
    window.expect_and_undo([[-2.5, 1.0], [-1.5, 2.0], [0.0, 0.0], [1.5, 2.0], [2.0, 0.0]], 0.01);
    assert_eq!(window.0.state().view(), view);

    window.click_at(WAVE_POINTS[3], Modifiers::NONE);
    assert!(!window.says("3 points"));
    // With nothing selected, Shift pans.
    window.press(Key::Escape);
    window.drag([[0.0, 0.0, 3.0], [1.0, 0.0, 3.0]], SHIFT);
    assert!((window.0.state().view().camera.eye.x + 1.0).abs() < 0.01);
}

#[test]
fn the_ring_turns_and_the_knob_scales() {
    let window = &mut Window::wave();
    window.click_at(WAVE_POINTS[0], SHIFT);
    window.click_at(WAVE_POINTS[4], SHIFT);
    let centre = window.place([-0.5, 0.0, 0.0]);
    let stroke = |window: &mut Window, ends: [[f32; 2]; 2]| {
        window.stroke(
            ends.map(|[x, y]| centre + vec2(x, y)),
            PointerButton::Primary,
            Modifiers::NONE,
        );
    };
    stroke(window, [[-78.0, 0.0], [0.0, 78.0]]);
    window.expect_and_undo([[-0.5, -2.5], [-2.0, 1.0], [0.0, 0.0], [1.0, 1.0], [-0.5, 2.5]], 0.0);
    stroke(window, [[70.0, -70.0], [140.0, -140.0]]);
    window.expect_and_undo([[-5.5, 0.0], [-2.0, 1.0], [0.0, 0.0], [1.0, 1.0], [4.5, 0.0]], 0.0);

    // The ring about z is seen edge on, and its near side follows the pointer.
    window.click("Z");
    stroke(window, [[-70.0, 0.0], [-70.0 + 78.0 * 90_f32.to_radians(), 0.0]]);
    assert!(window.points("wave")[0].distance(dvec3(-0.5, -2.5, 0.0)) < 0.05);
}

#[test]
fn numbers_move_turn_and_scale_the_selection() {
    let window = &mut Window::wave();
    window.drag([[-3.5, 0.0, 1.5], [-1.0, 0.0, -0.5]], SHIFT);
    let rest = |[a, b]: [[f64; 2]; 2]| [a, b, [0.0, 0.0], [1.0, 1.0], [2.0, 0.0]];
    for (label, text, expected) in [
        ("Position Z", "2", [[-3.0, 1.5], [-2.0, 2.5]]),
        ("Turn Y", "90", [[-3.0, 1.0], [-2.0, 0.0]]),
        ("Stretch Z", "0", [[-3.0, 0.5], [-2.0, 0.5]]),
        ("Scale all", "3", [[-4.0, -1.0], [-1.0, 2.0]]),
    ] {
        window.enter(label, text);
        window.expect_and_undo(rest(expected), 0.0);
    }
}

#[test]
fn the_key_deletes_points_until_it_must_refuse() {
    let window = &mut Window::wave();
    window.click_at(WAVE_POINTS[1], Modifiers::NONE);
    window.click_at(WAVE_POINTS[3], SHIFT);
    window.press(Key::Delete);
    assert_eq!(window.points("wave"), [0, 2, 4].map(|k| DVec3::from(WAVE_POINTS[k])));
    window.press(Key::Delete);
    window.click("Delete point");
    assert!(window.points("wave").len() == 2 && window.says("a spline needs two points"));
    window.click("Delete object");
    assert!(window.says("a scene must keep at least one object"));
    window.click("Undo");
    window.click("Undo");
    assert!(!window.0.state().is_modified());
}

#[test]
fn the_key_deletes_nothing_while_its_handles_are_out_of_sight() {
    let window = &mut Window::wave();
    window.click_at(WAVE_POINTS[1], Modifiers::NONE);
    for label in ["View", "Draw"] {
        window.click(label);
        window.press(Key::Delete);
        window.click("Edit");
    }
    window.click("Points");
    window.press(Key::M);
    window.press(Key::Delete);
    assert!(!window.0.state().is_modified());
}

#[test]
fn a_knot_is_deleted_in_the_bar_which_tells_how_far_the_form_moved() {
    let window = &mut Window::wave();
    let bar = window.0.get_by_label("Knots").rect();
    let knot = pos2(bar.center().x, bar.bottom() - 24.0);
    window.stroke([knot; 2], PointerButton::Primary, Modifiers::NONE);
    assert_eq!(window.points("wave").len(), 6);
    window.press(Key::Delete);
    assert!(window.points("wave").len() == 5 && window.says("has not moved"));
    window.stroke([knot; 2], PointerButton::Secondary, Modifiers::NONE);
    assert!(window.points("wave").len() == 4 && window.says("The form moved by up to 0."));
    window.press(Key::Delete);
    assert!(window.points("wave").len() == 4 && window.says("only a knot inside the domain"));
}

#[test]
fn rows_and_degrees_pass_to_the_neighbour() {
    let window = &mut Window::editing(SHEETS, [0.0; 3], 12.0);
    window.click_at([-1.0, 0.0, 0.5], Modifiers::NONE);
    window.click("Delete row v");
    assert!(window.says("choose a point first"));
    window.click_at([-2.0, 0.0, 1.0], Modifiers::NONE);
    window.click("Delete row v");
    assert_eq!(window.points("right")[..3], [-1.0, 0.0, 2.0].map(|z| DVec3::Z * z));
    window.click("Raise v");
    let heights: Vec<_> =
        window.points("right").iter().map(|point| (3.0 * point.z).round()).collect();
    assert_eq!(heights, [-3.0, -1.0, 2.0, 6.0].repeat(2));
    window.click_at([0.0, 0.0, 2.0], Modifiers::NONE);
    window.click("Delete row u");
    assert!(window.says("that would open a seam"));
}

#[test]
fn a_deleted_object_leaves_no_other_hidden_in_place_of_its_neighbour() {
    let window = &mut Window::editing(LECTURE, [20.0, 0.0, 20.0], 250.0);
    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
    let (device, queue) =
        pollster::block_on(adapter.request_device(&device_descriptor(&adapter))).unwrap();
    window.0.state_mut().attach(&adapter, &device, &queue, wgpu::TextureFormat::Rgba8Unorm, || {});
    let names = |scene: &Scene| -> Vec<_> {
        scene
            .shapes
            .iter()
            .flat_map(|shape| &shape.objects)
            .map(|object| object.name.clone())
            .collect()
    };
    let mut expected = names(&window.scene());
    expected.retain(|name| name != "vase");
    window.click_at([-45.0, -6.0, 14.0], Modifiers::NONE);
    window.press(Key::X);
    assert_eq!(window.0.state().hidden().len(), 1);
    window.click_at([0.0, -12.0, 20.0], Modifiers::NONE);
    window.press(Key::Delete);
    assert_eq!(names(&window.0.state().document().unwrap().scene), expected);
    assert_eq!(
        (window.0.state().hidden(), window.0.state().selected()),
        (Vec::<Part>::new(), None)
    );
    window.click("Undo");
    assert!(!window.0.state().is_modified());
}

#[test]
fn a_cage_s_edge_is_picked_and_sharpened() {
    let window = &mut Window::editing(CUBE, [0.0; 3], 7.0);
    let creases =
        |window: &Window| sharp_cage(&window.geometry("cube")).unwrap().creases().to_vec();
    window.click_at([0.0; 3], Modifiers::NONE);
    window.click_at([0.0, -1.0, 1.0], Modifiers::NONE);
    let rail = window.0.get_by_role_and_label(egui::Role::Slider, "Sharpness").rect();
    window.stroke([rail.center(), rail.right_center()], PointerButton::Primary, Modifiers::NONE);
    assert_eq!(creases(window), [([4, 5], 10.0)]);
    window.click("Undo");
    assert!(!window.0.state().is_modified());

    window.click_at([1.0, -1.0, -1.0], SHIFT);
    window.stroke(
        [window.0.get_by_role_and_label(egui::Role::Slider, "Sharpness").rect().center(); 2],
        PointerButton::Primary,
        Modifiers::NONE,
    );
    assert_eq!(creases(window), [([1, 5], 5.0), ([4, 5], 5.0)]);
    window.press(Key::Delete);
    assert!(window.says("a mesh cannot lose a vertex"));
}

#[test]
fn the_vase_stays_round_until_it_is_made_plain() {
    let window = &mut Window::editing(LECTURE, [0.0, 0.0, 20.0], 150.0);
    // The widest that it is, and how much the radius varies around it.
    let girth = |window: &Window| {
        let Geometry::Surface(vase) = window.geometry("vase") else { panic!("no surface") };
        let [u, v] = vase.knots().each_ref().map(|knots| knots.domain());
        let at = |[start, end]: [f64; 2], step| start + (end - start) * f64::from(step) / 30.0;
        let points = (0..31 * 31).map(|k| project(vase.eval(at(u, k / 31), at(v, k % 31))));
        let rings: Vec<_> = points.map(|point| (point.z, point.truncate().length())).collect();
        let level = |(z, radius): (f64, f64)| {
            let others = rings.iter().filter(move |other| (other.0 - z).abs() < 1e-9);
            others.map(move |other| (other.1 - radius).abs())
        };
        let widest = rings.iter().map(|ring| ring.1).fold(0.0, f64::max);
        (widest, rings.iter().copied().flat_map(level).fold(0.0, f64::max))
    };
    let (before, _) = girth(window);
    window.click_at([0.0, -12.0, 20.0], Modifiers::NONE);
    assert!(window.says("Revolved: you edit its profile “outline”"));
    window.drag([[24.0, 0.0, 20.0], [30.0, 0.0, 20.0]], Modifiers::NONE);
    let (after, spread) = girth(window);
    assert!(after > before + 2.0 && spread < 1e-9, "{before} {after} {spread}");
    let count = window.points("vase").len();
    window.click("Raise");
    assert!(window.points("vase").len() > count && girth(window).1 < 1e-9);
    window.click("Undo");

    window.click("Make plain B-spline");
    assert!(!window.says("Revolved"));
    window.drag([[30.0, 0.0, 20.0], [36.0, 0.0, 20.0]], Modifiers::NONE);
    assert!(girth(window).1 > 1.0);
}

#[test]
fn the_hull_stays_symmetric() {
    let window = &mut Window::editing(HULL, [0.0; 3], 14.0);
    let all = |window: &Window| -> Vec<_> {
        let scene = window.scene();
        let objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
        objects.flat_map(|object| control_points(&object.geometry)).map(project).collect()
    };
    let (before, open_edges) = (all(window), PatchSet::new(&window.scene()).open_edge_count());
    window.click_at([-0.8, -1.3, 0.2], Modifiers::NONE);
    assert!(window.says("2 symmetric copies"));
    window.drag([[1.0, -1.56, 0.84], [1.0, -1.56, 1.34]], Modifiers::NONE);
    window.drag([[-3.0, 0.0, -1.2], [1.6, 0.0, -2.2]], SHIFT);
    window.enter("Scale all", "1.2");
    let after = all(window);
    assert!(after.iter().zip(&before).filter(|(a, b)| a.distance(**b) > 0.1).count() >= 12);
    assert!(after.iter().all(|point| after.contains(&(*point * dvec3(1.0, -1.0, 1.0)))));
    assert_eq!(PatchSet::new(&window.scene()).open_edge_count(), open_edges);
}

#[test]
fn an_interpolating_curve_is_edited_by_the_points_that_it_passes_through() {
    let window = &mut Window::editing(&WAVE.replace("bspline", "cardinal"), [0.0; 3], 12.0);
    let passes = |window: &Window, point: [f64; 3]| {
        window.points("wave").iter().any(|joint| joint.distance(point.into()) < 0.01)
    };
    window.click_at(WAVE_POINTS[2], Modifiers::NONE);
    window.drag([WAVE_POINTS[3], [1.0, 0.0, 2.0]], Modifiers::NONE);
    assert!(passes(window, [1.0, 0.0, 2.0]) && passes(window, WAVE_POINTS[2]));
    window.press(Key::Delete);
    assert!(!passes(window, [1.0, 0.0, 2.0]) && window.says("passes through its points"));
}

#[test]
fn a_refusal_shows_with_the_panel_folded_and_no_knot_bar() {
    let window = &mut Window::editing(CUBE, [0.0; 3], 8.0);
    window.click_at([0.1, -0.8, 0.2], Modifiers::NONE);
    window.press(Key::P);
    window.press(Key::Delete);
    assert!(!window.says("Move in") && window.says("a scene must keep at least one object"));
}

#[test]
fn a_click_takes_the_nearest_of_two_circles_with_one_centre() {
    let washer = "version = 1
        curve.bore = { kind = 'arc', radius = 1, axes = ['x', 'z'] }
        curve.rim = { kind = 'arc', radius = 2, axes = ['x', 'z'] }
        surface.washer = { kind = 'ruled', curves = ['bore', 'rim'] }";
    let window = &mut Window::editing(washer, [0.0; 3], 12.0);
    for (reach, name) in [(1.3, "“rim”"), (0.8, "“bore”")] {
        window.click_at([-reach, 0.0, -reach], Modifiers::NONE);
        assert!(window.says(name), "{name}");
    }
}

#[test]
fn the_knot_bar_is_folded_where_it_would_cover_the_points() {
    let window = &mut Window::editing(WAVE, [0.0, 0.0, 3.2], 12.0);
    window.click_at(WAVE_POINTS[0], Modifiers::NONE);
    assert!(!window.says("Blossoms"));
    window.drag([WAVE_POINTS[2], [0.0, 0.0, 2.0]], Modifiers::NONE);
    assert!(window.points("wave")[2].z > 1.9);
    window.click("Show the knot bar");
    assert!(window.says("Blossoms"));
}
