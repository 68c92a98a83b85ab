//! The widget as a user meets it, beside a panel of its host's. None of this needs a GPU.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;

use egui::{Key, Modifiers, Pos2, pos2, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DAffine3, DVec3, UVec2};
use patchlight_patches::PatchSet;
use patchlight_render::{Mode, Part};
use patchlight_scene::Camera;
use patchlight_scene::edit::control_points;
use patchlight_viewer::{Document, FirstView, Request, Viewer, theme};

/// The middle of the viewer, which is 1000 by 600 points and starts at x = 200.
const MIDDLE: Pos2 = pos2(708.0, 308.0);
const OVER_THE_HOST: Pos2 = pos2(100.0, 400.0);

#[derive(Default)]
struct Host {
    viewer: Viewer,
    requests: Vec<Request>,
    text: String,
}

type Harness = egui_kittest::Harness<'static, Host>;

/// Two squares of side 2 in the plane z = 0: a lid at the origin, and a base to its left.
fn squares() -> Document {
    let text = b"1\n1 1\n-1 -1 0\n1 -1 0\n-1 1 0\n1 1 0\n";
    let mut scene = patchlight_formats::parse(Path::new("square.bpt"), text).unwrap().scene;
    let mut base = scene.instances[0].clone();
    (base.name, base.transform) = ("Base".into(), DAffine3::from_translation(DVec3::X * -3.0));
    scene.instances[0].name = "Lid".into();
    scene.instances.push(base);
    let patches = Arc::new(PatchSet::new(&scene));
    Document::new("squares", Arc::new(scene), patches)
}

fn showing(document: Document) -> Harness {
    let mut host = Host::default();
    host.viewer
        .open(document, FirstView::Exactly(Camera::new(DVec3::Z * 10.0, DVec3::ZERO, DVec3::Y)));
    let app = |ui: &mut egui::Ui, host: &mut Host| {
        egui::Panel::left("host").exact_size(200.0).resizable(false).show(ui, |ui| {
            let label = ui.label("Remark");
            ui.text_edit_singleline(&mut host.text).labelled_by(label.id);
        });
        host.requests.extend(host.viewer.controls(ui));
    };
    // The harness keeps a margin of 8 points.
    let builder = Harness::builder().with_size(vec2(1216.0, 616.0)).with_max_steps(30);
    let mut harness = builder
        .with_context_setup(|context| context.set_fonts(theme::fonts()))
        .build_ui_state(app, host);
    harness.run();
    harness
}

fn viewer(harness: &Harness) -> &Viewer {
    &harness.state().viewer
}

fn click(harness: &mut Harness, labels: &[&str]) {
    for label in labels {
        harness.get_by_label(label).click();
        harness.run();
    }
}

fn press(harness: &mut Harness, place: Pos2, modifiers: Modifiers, key: Key) {
    harness.hover_at(place);
    harness.key_press_modifiers(modifiers, key);
    harness.run();
}

fn drag(harness: &mut Harness, from: Pos2, to: Pos2) {
    harness.hover_at(from);
    harness.drag_at(from);
    harness.hover_at(to);
    harness.drop_at(to);
    harness.run();
}

#[test]
fn toggles_and_tabs_set_the_style() {
    let harness = &mut showing(squares());
    assert!(harness.query_by_label("Zebra").is_none());
    click(harness, &["Wireframe", "Ground grid", "Ground grid", "Ortho", "Quality and speed", "+"]);
    let (style, view) = (viewer(harness).style(), viewer(harness).view());
    assert!(style.wireframe && !style.grid && view.camera.orthographic && view.error_px == 1.0);

    click(harness, &["Inspect", "Zebra", "Section"]);
    assert!(harness.query_by_label("Wireframe").is_none());
    let style = viewer(harness).style();
    assert_eq!(
        (style.mode, style.clip_plane.map(|plane| plane.truncate())),
        (Mode::Zebra, Some(DVec3::Z))
    );

    click(harness, &["›"]);
    assert!(harness.query_by_label("Zebra").is_none());
    click(harness, &["‹  Panel", "Shaded"]);
    assert_eq!(viewer(harness).style().mode, Mode::Shaded);
}

#[test]
fn the_tree_hides_selects_and_isolates() {
    let harness = &mut showing(squares());
    click(harness, &["Objects", "Show Base"]);
    assert_eq!(viewer(harness).hidden(), [Part::whole(1)]);
    harness.get_by_label_contains("Show all").click();
    harness.run();
    assert_eq!(viewer(harness).hidden(), []);
    harness.get_by(|node| node.label().is_some_and(|label| label.trim() == "Base")).click();
    harness.run();
    click(harness, &["Isolate"]);
    assert_eq!(viewer(harness).selected(), Some(Part::whole(1)));
    assert_eq!(viewer(harness).hidden(), [Part::whole(0)]);
}

#[test]
fn the_menu_and_the_keys_make_the_requests_that_the_host_offers() {
    let harness = &mut showing(squares());
    click(harness, &["File"]);
    harness.get_by_label_contains("Export parts").click();
    harness.run();
    press(harness, MIDDLE, Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    press(harness, MIDDLE, Modifiers::COMMAND, Key::Q);
    assert_eq!(harness.state().requests, [Request::ExportMesh, Request::SaveAs, Request::Quit]);

    harness.state_mut().viewer.offer(&[Request::Open]);
    press(harness, MIDDLE, Modifiers::COMMAND, Key::Q);
    click(harness, &["File"]);
    assert!(harness.query_by_label_contains("Quit").is_none());
    harness.get_by_label_contains("Open…").click();
    harness.run();
    assert_eq!(harness.state().requests[3..], [Request::Open]);
}

#[test]
fn it_keeps_to_its_rectangle_and_leaves_the_host_its_input() {
    let harness = &mut showing(squares());
    let before = viewer(harness).view();
    assert_eq!(before.size_px, UVec2::new(1000, 600));
    drag(harness, OVER_THE_HOST, MIDDLE);
    press(harness, OVER_THE_HOST, Modifiers::NONE, Key::Num1);
    harness.get_by_role(egui::Role::TextInput).click();
    harness.run();
    press(harness, MIDDLE, Modifiers::NONE, Key::Num1);
    assert_eq!(viewer(harness).view(), before);

    drag(harness, MIDDLE, MIDDLE);
    assert_eq!(viewer(harness).selected(), Some(Part::object(0, 0)));
    assert_eq!(harness.get_all_by_label("0, 0, 0").count(), 2, "the point and the centroid");
    // A drag over half the height is a quarter turn.
    drag(harness, MIDDLE, MIDDLE - vec2(0.0, 300.0 - 1e-3));
    assert!(viewer(harness).view().camera.eye.distance(DVec3::Y * -10.0) < 1e-3);
    press(harness, MIDDLE, Modifiers::NONE, Key::Num3);
    assert!(viewer(harness).view().camera.eye.distance(DVec3::X * 10.0) < 1e-9);
}

#[test]
fn a_handle_is_dragged_where_it_shows_and_the_camera_stays() {
    let harness = &mut showing(squares());
    let before = viewer(harness).view();
    let unit = 300.0 / (10.0 * 20_f32.to_radians().tan());
    let corner = MIDDLE + vec2(unit, -unit);
    click(harness, &["Edit"]);
    drag(harness, MIDDLE, MIDDLE);
    drag(harness, corner, corner + vec2(0.0, -unit));
    let geometry = &viewer(harness).scene().unwrap().shapes[0].objects[0].geometry;
    let moved = control_points(geometry).last().unwrap().truncate();
    assert!(moved.distance(DVec3::new(1.0, 2.0, 0.0)) < 0.01, "{moved}");
    assert!(viewer(harness).is_modified() && viewer(harness).view() == before);
    click(harness, &["Undo"]);
    assert!(!viewer(harness).is_modified());
}

#[test]
fn warnings_and_errors_are_shown_as_plain_text() {
    let mut document = squares();
    document.warnings.push("a face\nis missing".into());
    let harness = &mut showing(document);
    click(harness, &["1 warning"]);
    harness.get_by_label("a face\\nis missing");
    harness.state_mut().viewer.report("the disk is full");
    harness.run();
    harness.get_by_label("the disk is full");
    click(harness, &["Dismiss"]);
    assert!(harness.query_by_label("the disk is full").is_none());
}
