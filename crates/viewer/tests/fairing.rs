//! Measuring and matching joints, and combing curves, through the widget and on the real renderer.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, Shape, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use glam::DVec3;
use patchlight_patches::PatchSet;
use patchlight_render::device_descriptor;
use patchlight_scene::edit::control_points;
use patchlight_scene::{Camera, Geometry};
use patchlight_spline::project;
use patchlight_viewer::{Document, FirstView, Viewer, theme};

const PATIENCE: Duration = Duration::from_secs(60);

fn document(text: &str) -> Document {
    let text = format!("version = 2\n{text}");
    let scene = patchlight_formats::parse(Path::new("case.toml"), text.as_bytes()).unwrap().scene;
    let patches = Arc::new(PatchSet::new(&scene));
    Document::new("case", Arc::new(scene), patches)
}

/// A surface with a row of points at each x, and a column at each y.
fn sheet(
    name: &str,
    keys: &str,
    xs: &[f64],
    ys: &[f64],
    z: impl Fn(usize, usize) -> f64,
) -> String {
    let row = |(i, &x): (usize, &f64)| -> Vec<_> {
        ys.iter().enumerate().map(|(j, &y)| [x, y, z(i, j)]).collect()
    };
    let points: Vec<_> = xs.iter().enumerate().map(row).collect();
    format!("[surface.{name}]\n{keys}\npoints = {points:?}\n")
}

const BEZIER: &str = "kind = 'bezier'";
const LEFT: [f64; 4] = [-3.0, -2.0, -1.0, 0.0];
const RIGHT: [f64; 4] = [0.0, 1.0, 2.0, 3.0];
const DEEP: [f64; 4] = [-1.5, -0.5, 0.5, 1.5];

/// z = -x²/6, whose curvature at x = 0 is a third.
fn trough(name: &str) -> String {
    sheet(name, BEZIER, &LEFT, &DEEP, |i, _| [-1.5, -0.5, 0.0, 0.0][i])
}

/// Straight lines from the joint, which rise by 0.5° at one end of it and by 3° at the other.
fn twisted(name: &str) -> String {
    let slopes = [0.5_f64, 3.0].map(|angle| angle.to_radians().tan());
    sheet(name, BEZIER, &RIGHT, &[-1.5, 1.5], |i, j| RIGHT[i] * slopes[j])
}

struct Window(egui_kittest::Harness<'static, Viewer>);

impl Window {
    fn showing(text: &str) -> Self {
        let adapter =
            pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()));
        let adapter = adapter.unwrap();
        let (device, queue) =
            pollster::block_on(adapter.request_device(&device_descriptor(&adapter))).unwrap();
        let mut viewer = Viewer::new();
        viewer.attach(&adapter, &device, &queue, wgpu::TextureFormat::Rgba8Unorm, || {});
        let camera = Camera::new(DVec3::new(0.0, -9.0, 12.0), DVec3::ZERO, DVec3::Z);
        viewer.open(document(text), FirstView::Exactly(camera));
        let builder = egui_kittest::Harness::builder().with_size(vec2(1216.0, 716.0));
        let builder = builder.with_context_setup(|context| context.set_fonts(theme::fonts()));
        let app = |ui: &mut egui::Ui, viewer: &mut Viewer| drop(viewer.controls(ui));
        let mut window = Self(builder.build_ui_state(app, viewer));
        window.settle();
        window
    }

    fn with_joint_at(text: &str, point: [f64; 3]) -> Self {
        let mut window = Self::showing(text);
        window.click(&["Inspect", "Joints"]);
        window.drag(point, point);
        window
    }

    fn settle(&mut self) {
        self.0.run_steps(8);
        let size_px = self.0.state().view().size_px;
        self.0.state_mut().draw(size_px);
        self.0.run_steps(2);
    }

    /// Where a point shows. The harness keeps a margin of 8 points.
    fn place(&self, point: [f64; 3]) -> Pos2 {
        let camera = self.0.state().view().camera;
        let [x, y, z] = camera.axes().map(|axis| axis.dot(DVec3::from(point) - camera.eye));
        let scale = 350.0 / (z * 20_f64.to_radians().tan());
        pos2(608.0 + (x * scale) as f32, 358.0 - (y * scale) as f32)
    }

    fn drag(&mut self, from: [f64; 3], to: [f64; 3]) {
        for (pos, pressed) in [(self.place(from), true), (self.place(to), false)] {
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            self.0.hover_at(pos);
            self.0.event(Event::PointerButton { pos, button, pressed, modifiers });
        }
        self.settle();
    }

    fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.0.get_by_label(label).click();
            self.settle();
        }
    }

    fn labels(&self) -> Vec<String> {
        let labels = self.0.get_all_by_role(egui::Role::Label);
        labels.filter_map(|node| node.accesskit_node().value()).collect()
    }

    /// The value beside a name.
    #[track_caller]
    fn figure(&self, name: &str) -> String {
        let labels = self.labels();
        let place = labels.iter().position(|label| label == name);
        labels[place.unwrap_or_else(|| panic!("{name} is not in {labels:?}")) + 1].clone()
    }

    #[track_caller]
    fn joint(&self) -> [String; 3] {
        [self.figure("Continuity"), self.figure("Largest angle"), self.figure("Jump in curvature")]
    }

    #[track_caller]
    fn says(&self, words: &str) {
        let labels = self.labels();
        assert!(labels.iter().any(|label| label.contains(words)), "{words}: {labels:?}");
    }

    fn geometry(&self, name: &str) -> Geometry {
        let mut objects = self.0.state().scene().unwrap().shapes.iter().flat_map(|s| &s.objects);
        objects.find(|object| object.name == name).unwrap().geometry.clone()
    }

    fn points(&self, name: &str) -> Vec<DVec3> {
        control_points(&self.geometry(name)).map(project).collect()
    }

    fn open_edges(&self) -> usize {
        self.0.state().document().unwrap().patches.open_edge_count()
    }

    /// The straight lines that were painted as thin as only teeth are.
    fn teeth(&self) -> Vec<[Pos2; 2]> {
        let teeth = self.0.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Path(path) if path.stroke.width == 0.9 => path.points[..].try_into().ok(),
            _ => None,
        });
        teeth.collect()
    }
}

#[test]
fn a_joint_tells_its_figures_and_either_side_is_matched_to_the_other() {
    let mut window = Window::with_joint_at(&(trough("a") + &twisted("b")), [0.0, -1.0, 0.0]);
    assert_eq!(window.joint(), ["G0", "3°", "0.333"]);
    let (a, b) = (window.geometry("a"), window.geometry("b"));

    window.click(&["Match to G1"]);
    assert_eq!(window.joint()[..2], ["G1", "0°"]);
    window.click(&["Match to G2"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    assert_eq!(window.geometry("a"), a);
    // It has taken degree 3 along the joint, and its third row lies as that of z = -x²/6 does.
    let points = window.points("b");
    assert_eq!(points.len(), 16);
    assert!(points[4..8].iter().all(|point| point.z.abs() < 1e-12), "{points:?}");
    assert!(points[8..12].iter().all(|point| (point.z + 0.5).abs() < 0.01), "{points:?}");

    window.click(&["Edit", "Undo", "Undo"]);
    assert_eq!((window.geometry("b"), &*window.joint()[1]), (b.clone(), "3°"));
    window.click(&["Move A", "Match to G2"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    assert!(window.geometry("b") == b && window.geometry("a") != a);
}

#[test]
fn a_b_spline_takes_the_knots_of_a_longer_neighbour_that_runs_the_other_way() {
    // The columns stand at the Greville abscissae, so y is linear in v.
    let ys = [3.0, 7.0 / 3.0, 1.0, -1.0, -7.0 / 3.0, -3.0];
    let waves = |i: usize, j: usize| 0.1 * (3 - i) as f64 * [0.0, 1.0, -1.0, 2.0, 0.0, 1.0][j];
    let long = sheet("a", "kind = 'bspline'", &LEFT, &ys, waves);
    let short =
        sheet("b", "kind = 'bspline'", &[0.0, 0.5, 1.5, 2.5, 3.0], &[-1.5, 1.5], |_, _| 0.0);
    let mut window = Window::with_joint_at(&(long + &short), [0.0, 0.3, 0.0]);
    assert_eq!(window.joint()[0], "G0");
    window.click(&["Move A", "Match to G1"]);
    window.says("does not run along all of the other's border");
    assert!(!window.0.state().is_modified());

    window.click(&["Move B", "Match to G2"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    assert_eq!(window.points("b").len(), 5 * 6);
}

#[test]
fn a_neighbour_that_shares_the_moved_points_stays_joined() {
    let slope = 3_f64.to_radians().tan();
    let beside = sheet("c", BEZIER, &RIGHT, &[1.5, 2.5], |i, _| RIGHT[i] * slope);
    let mut window = Window::with_joint_at(&(trough("a") + &twisted("b") + &beside), [0.0; 3]);
    let (open_edges, before) = (window.open_edges(), window.geometry("c"));
    window.click(&["Match to G2"]);
    assert!(window.open_edges() == open_edges && window.geometry("c") != before);

    let beside = sheet("c", BEZIER, &[0.0, 3.0], &[1.5, 2.5], |i, _| 3.0 * i as f64 * slope);
    let mut window = Window::with_joint_at(&(trough("a") + &twisted("b") + &beside), [0.0; 3]);
    window.click(&["Match to G2"]);
    window.says("opened a seam");
}

#[test]
fn a_rational_patch_is_matched_to_a_revolved_surface_which_cannot_move() {
    let w = 0.5_f64.sqrt();
    let rows = [[2.0, 0.0], [2.2, 0.5], [2.4, 1.0], [2.6, 1.5]]
        .map(|[r, z]| [[r, 0.0, z, 1.0], [r, r, z, w], [0.0, r, z, 1.0]]);
    let text = format!(
        "curve.wall = {{ kind = 'bezier', points = [[1, 0, -2], [2, 0, -1], [2, 0, 0]] }}
         surface.a = {{ kind = 'revolve', profile = 'wall' }}
         surface.b = {{ kind = 'bezier', points = {rows:?} }}"
    );
    let mut window = Window::with_joint_at(&text, [2.0 * w, 2.0 * w, 0.0]);
    // atan(0.4), and the curvature of the parabola at its end.
    assert_eq!(window.joint(), ["G0", "21.8°", "0.5"]);
    window.click(&["Move A", "Match to G1"]);
    window.says("make it a plain B-spline first");
    window.click(&["Move B", "Match to G2"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    let weights = control_points(&window.geometry("b")).map(|point| point.w).collect::<Vec<_>>();
    assert!(weights.iter().zip([1.0, w, 1.0].repeat(4)).all(|(a, b)| (a - b).abs() < 1e-12));

    // Kept, it follows the surface's profile.
    window.click(&["Keep G2 while dragging", "Edit"]);
    window.drag([-0.8, -1.76, -0.5], [-0.8, -1.76, -0.5]);
    let before = [window.geometry("a"), window.geometry("b")];
    window.drag([2.0, 0.0, -1.0], [2.3, 0.0, -1.0]);
    assert!(window.geometry("a") != before[0] && window.geometry("b") != before[1]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
}

#[test]
fn mirror_images_meet_halfway() {
    for kind in ["bezier", "bspline"] {
        let keys = format!("kind = '{kind}'\nsymmetry = {{ mirror = ['x'] }}");
        let half = sheet("a", &keys, &RIGHT, &DEEP, |i, _| -0.1 * RIGHT[i]);
        let mut window = Window::with_joint_at(&half, [0.0; 3]);
        // Twice atan(0.1).
        assert_eq!(window.joint(), ["G0", "11.4°", "0"]);
        window.click(&["Match to G1"]);
        assert_eq!(window.joint(), ["G2", "0°", "0"]);
    }
}

#[test]
fn a_joint_ends_at_a_corner_of_its_surfaces() {
    // Like a hull: the halves meet smoothly along the keel, and in a sharp stem at the far end.
    let half = "[surface.a]
        kind = 'bspline'
        symmetry = { mirror = ['x'] }
        points = [
            [[0, -2, 0], [1, -2, 0], [2, -2, -1]],
            [[0, 1, 0], [1, 1, 0], [2, 1, -1]],
            [[0, 2, 0], [0, 2, 0], [0, 3, -1]],
        ]";
    let mut window = Window::with_joint_at(half, [0.0; 3]);
    assert_eq!(window.joint()[1], "0°");
    window.click(&["Match to G1"]);
    window.says("already");
    assert!(!window.0.state().is_modified());
}

#[test]
fn a_kept_joint_stays_smooth_whichever_side_is_dragged() {
    let mut window = Window::with_joint_at(&(trough("a") + &twisted("b")), [0.0; 3]);
    window.click(&["Match to G2", "Keep G2 while dragging", "Edit"]);
    let pull = |window: &mut Window, name: &str, index: usize| {
        let on_it = [if name == "a" { -0.5 } else { 0.5 }, 1.0, 0.0];
        window.drag(on_it, on_it);
        let from = window.points(name)[index];
        let to = from + DVec3::new(0.0, 0.24, 0.18);
        window.drag(from.into(), to.into());
        assert!(
            window.points(name)[index].distance(to) < 0.03,
            "{name}: {:?}",
            window.points(name)
        );
    };
    for (name, index, other) in [("a", 8, "b"), ("b", 4, "a")] {
        let before = window.geometry(other);
        pull(&mut window, name, index);
        assert_eq!(window.joint(), ["G2", "0°", "0"]);
        assert_ne!(window.geometry(other), before);
    }
    window.click(&["Undo"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    window.click(&["Release"]);
    pull(&mut window, "a", 8);
    assert_eq!(window.joint()[0], "G0");
}

/// An arc of radius 2 that ends at the origin, along x, and a straight cubic that leaves at 45°.
const CURVES: &str = "
    curve.a = { kind = 'bezier', points = [[-2, 2, 0, 1], [-2, 0, 0, 0.7071067811865476], [0, 0, 0, 1]] }
    curve.b = { kind = 'bezier', points = [[0, 0, 0], [1, -1, 0], [2, -2, 0], [3, -3, 0]] }";

#[test]
fn curves_are_measured_and_matched_or_told_why_not() {
    let mut window = Window::with_joint_at(CURVES, [0.0; 3]);
    assert_eq!(window.joint(), ["G0", "45°", "0.5"]);
    window.click(&["Move A", "Match to G2"]);
    window.says("raise the degree");
    window.click(&["Move B", "Match to G2"]);
    assert_eq!(window.joint(), ["G2", "0°", "0"]);
    // The legs keep their length of √2, and a cubic's curvature is ⅔ of the height over its square.
    let (points, leg) = (window.points("b"), 2_f64.sqrt());
    assert!(points[1].distance(DVec3::X * leg) < 1e-12, "{points:?}");
    assert!(points[2].distance(DVec3::new(2.0 * leg, 1.5, 0.0)) < 1e-12, "{points:?}");
}

#[test]
fn a_comb_stands_on_the_outside_of_an_arc_and_grows_with_its_scale() {
    let mut window = Window::showing("curve.ring = { kind = 'arc', radius = 2 }");
    window.click(&["Inspect"]);
    assert!(window.teeth().is_empty());
    window.click(&["Curvature combs"]);
    let tip = |window: &Window| {
        let root = window.place([2.0, 0.0, 0.0]);
        window.teeth().into_iter().find(|tooth| tooth[0].distance(root) < 0.1).unwrap()[1]
    };
    // A fifth of the diagonal of the curve's box.
    let length = 0.2 * 32_f64.sqrt();
    assert!(tip(&window).distance(window.place([2.0 + length, 0.0, 0.0])) < 0.5);
    let before = tip(&window).x;
    window.0.get_by_role(egui::Role::Slider).focus();
    window.settle();
    window.0.key_press(egui::Key::ArrowRight);
    window.settle();
    assert!(tip(&window).x > before + 1.0);
}

#[test]
fn the_profile_of_a_revolved_surface_has_a_comb_while_it_is_edited() {
    let mut window = Window::showing(
        "curve.wall = { kind = 'bezier', points = [[0, 0, 1], [2, 0, 1], [2, 0, -1]] }
         surface.dome = { kind = 'revolve', profile = 'wall' }",
    );
    window.click(&["Edit", "Curvature combs"]);
    assert!(window.teeth().is_empty());
    window.drag([0.0, -1.5, 0.5], [0.0, -1.5, 0.5]);
    let root = window.place([2.0, 0.0, -1.0]);
    assert!(window.teeth().iter().any(|tooth| tooth[0].distance(root) < 0.1));
}

#[test]
fn the_speed_figures_are_there_after_a_reload_and_tell_patches_from_pieces() {
    let text = trough("a") + &twisted("b");
    let mut window = Window::showing(&text);
    window.click(&["Quality and speed"]);
    window.0.state_mut().reload(document(&text));
    let start = Instant::now();
    while {
        window.settle();
        !window.figure("Frame").ends_with(" ms")
    } {
        assert!(start.elapsed() < PATIENCE, "no frame time");
        std::thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(window.figure("Patches"), "2");
    window.says("split into pieces");
}

#[test]
fn smoothing_is_in_sight_while_quality_is_folded() {
    let window = Window::showing(
        "surface.cage = { kind = 'mesh', points = [[0, 0, 0], [1, 0, 0], [0, 1, 0]], faces = [[0, 1, 2]] }",
    );
    window.says("Smoothing");
    assert!(window.0.query_by_label("Antialiasing").is_none());
}
