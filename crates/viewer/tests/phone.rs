//! The widget on an upright phone, and its view as text. None of this needs a GPU.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;

use egui::{Event, PointerButton, Pos2, Rect, TouchDeviceId, TouchId, TouchPhase, pos2, vec2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;
use patchlight_patches::PatchSet;
use patchlight_render::{Mode, Part};
use patchlight_scene::Camera;
use patchlight_viewer::{Document, FirstView, Mouse, Viewer, theme};

type Harness = egui_kittest::Harness<'static, Viewer>;

const SQUARES: &str = "version = 1
[surface.square]
kind = 'bezier'
points = [[[-1, -1, 0], [-1, 1, 0]], [[1, -1, 0], [1, 1, 0]]]
[[instance]]
of = 'square'
repeat = { count = 5, translate = [3, 0, 0] }";
const SCREEN: egui::Vec2 = vec2(376.0, 700.0);

fn phone() -> Harness {
    let scene =
        patchlight_formats::parse(Path::new("squares.toml"), SQUARES.as_bytes()).unwrap().scene;
    let (patches, mut viewer) = (Arc::new(PatchSet::new(&scene)), Viewer::new());
    let camera = Camera::new(DVec3::Z * 10.0, DVec3::ZERO, DVec3::Y);
    viewer.open(Document::new("squares", Arc::new(scene), patches), FirstView::Exactly(camera));
    let builder = Harness::builder().with_size(SCREEN).with_max_steps(30);
    let mut harness = builder
        .with_context_setup(|context| context.set_fonts(theme::fonts()))
        .build_ui_state(|ui, viewer: &mut Viewer| drop(viewer.controls(ui)), viewer);
    harness.run();
    harness
}

/// Moves fingers between two places each. The first is the pointer too, as hosts make it.
fn swipe(harness: &mut Harness, fingers: &[[Pos2; 2]]) {
    use TouchPhase::{End, Move, Start};
    for (phase, end) in [(Start, 0), (Move, 0), (Move, 1), (End, 1)] {
        let events = &mut harness.input_mut().events;
        for (id, finger) in (0..).zip(fingers) {
            let (device_id, pos) = (TouchDeviceId(0), finger[end]);
            events.push(Event::Touch { device_id, id: TouchId(id), phase, pos, force: None });
        }
        let (pos, button, modifiers) =
            (fingers[0][end], PointerButton::Primary, Default::default());
        events.push(Event::PointerMoved(pos));
        events.extend((phase != Move).then_some(Event::PointerButton {
            pos,
            button,
            pressed: phase == Start,
            modifiers,
        }));
        harness.step();
    }
    harness.run();
}

fn camera(harness: &Harness) -> Camera {
    harness.state().view().camera
}

#[test]
fn one_finger_orbits_and_two_zoom_and_pan() {
    let (harness, middle) = (&mut phone(), pos2(188.0, 350.0));
    let apart = |x: f32| [middle + vec2(x, 0.0), middle + vec2(2.0 * x, 0.0)];
    swipe(harness, &[apart(-40.0), apart(40.0)]);
    assert!(camera(harness).eye.distance(DVec3::Z * 5.0) < 1e-3, "{:?}", camera(harness));
    assert_eq!(harness.state().selected(), None);

    let down = |x: f32| [middle + vec2(x, 0.0), middle + vec2(x, 171.0)];
    swipe(harness, &[down(-40.0), down(40.0)]);
    let quarter_height = 2.5 * 20_f64.to_radians().tan();
    assert!(camera(harness).eye.distance(DVec3::new(0.0, quarter_height, 5.0)) < 1e-3);

    let mut settings = harness.state().settings();
    settings.mouse = Mouse::Blender;
    harness.state_mut().set_settings(settings);
    swipe(harness, &[[middle, middle + vec2(114.0, 0.0)]]);
    assert!((camera(harness).eye.x + 2.5).abs() < 1e-3, "{:?}", camera(harness));
}

#[test]
fn a_camera_that_is_set_for_a_wide_picture_steps_back() {
    let harness = &mut phone();
    let mut document = harness.state().document().unwrap().clone();
    let middle = DVec3::X * 6.0;
    Arc::make_mut(&mut document.scene).camera =
        Some(Camera::new(middle + DVec3::Z * 12.0, middle, DVec3::Y));
    harness.state_mut().open(document, FirstView::Automatic);
    harness.run();
    // The row is 14 long.
    let width = 2.0 * camera(harness).eye.z * 20_f64.to_radians().tan() * 360.0 / 684.0;
    assert!((14.0..18.0).contains(&width), "{width}");
}

#[test]
fn the_tools_stay_on_the_screen_and_off_each_other() {
    let harness = &mut phone();
    for label in ["Section", "Add a plane", "Measure"] {
        harness.get_by_label(label).click();
        harness.run();
    }
    let labels = ["‹  Panel", "Copy", "Measure", "Explosion", "Remove plane 2"];
    let rects = labels.map(|label| harness.get_by_label(label).rect());
    for (k, rect) in rects.iter().enumerate() {
        assert!(Rect::from_min_size(Pos2::ZERO, SCREEN).contains_rect(*rect), "{}", labels[k]);
        assert!(rects[..k].iter().all(|other| !other.intersects(*rect)), "{}", labels[k]);
    }
    harness.get_by_label("‹  Panel").click();
    harness.run();
    assert!(
        harness.query_by_label("Objects").is_some() && harness.query_by_label("Copy").is_none()
    );
}

#[test]
fn a_bookmark_brings_back_the_view() {
    let text = "eye=3,-4,5&target=1,0,0&up=0,0,1&ortho=30&show=wireframe,grid&mode=zebra&stripes=9\
        &clip=0,1,0,-0.25&explode=0.5&hide=0-2,4.0&through=3";
    let [first, second] = [&mut phone(), &mut phone()];
    first.state_mut().restore(text);
    first.run();
    let (viewer, eye) = (first.state(), DVec3::new(3.0, -4.0, 5.0));
    assert!(viewer.view().camera.eye.distance(eye) < 1e-9 && viewer.view().camera.orthographic);
    assert!(viewer.style().mode == Mode::Zebra && viewer.style().wireframe);
    assert_eq!(
        viewer.hidden(),
        [Part::whole(0), Part::whole(1), Part::whole(2), Part::object(4, 0)]
    );

    let made = viewer.bookmark();
    assert_eq!(made.split_once("&ortho").unwrap().1, text.split_once("&ortho").unwrap().1);
    second.state_mut().restore(&made);
    second.run();
    assert_eq!((second.state().bookmark(), second.state().has_error()), (made, false));
}

#[test]
fn a_faulty_bookmark_is_named_and_does_no_harm() {
    for (text, key) in [
        ("eye=0,0,0", "eye"),
        ("eye=NaN,0,1", "eye"),
        ("hide=0-99999999999", "hide"),
        ("fov=0", "fov"),
        ("clip=0,0,0,1", "clip"),
        ("<b>=1", "<b>"),
    ] {
        let harness = &mut phone();
        harness.state_mut().restore(text);
        harness.run();
        harness.get_by_label_contains(&format!("not understood: {key}"));
        assert!(camera(harness).eye.distance(DVec3::Z * 10.0) < 1e-9, "{text}");
    }
}
