//! An engineer's review of an assembly, through the widget and on the real renderer.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use glam::{DAffine3, DVec3};
use patchlight_patches::PatchSet;
use patchlight_render::{Part, device_descriptor};
use patchlight_scene::{Assembly, Camera, Instance, SavedView, Scene};
use patchlight_viewer::{Document, FirstView, Mouse, Request, Unit, Viewer, theme};

/// Pins of Ø35 and 20 high, whose axes are 50 apart.
const PINS: &str = r#"
version = 2
unit = "mm"
assembly.Pair = {}
curve.circle = { kind = "arc", radius = 17.5 }
surface.wall = { kind = "extrude", profile = "circle", offset = [0, 0, 20] }
surface.foot = { kind = "plane", outline = { radius = 17.5 } }
surface.head = { kind = "plane", outline = { radius = 17.5 }, origin = [0, 0, 20] }
group.pin.parts = ["wall", "foot", "head"]
instance = [
    { of = "pin", name = "Left pin", in = "Pair", translate = [-25, 0, 0] },
    { of = "pin", name = "Right pin", in = "Pair", translate = [25, 0, 0] },
]"#;
const LEFT_WALL: [f64; 3] = [-25.0, -17.5, 10.0];
const RIGHT_WALL: [f64; 3] = [25.0, -17.5, 10.0];
const PATIENCE: Duration = Duration::from_secs(30);

struct Window(egui_kittest::Harness<'static, (Viewer, Vec<Request>)>);

fn pins() -> Scene {
    patchlight_formats::parse(Path::new("pins.toml"), PINS.as_bytes()).unwrap().scene
}

impl Window {
    fn showing(scene: Scene) -> Self {
        let mut viewer = Viewer::new();
        let patches = Arc::new(PatchSet::new(&scene));
        let camera = Camera::new(DVec3::new(0.0, -200.0, 150.0), DVec3::Z * 10.0, DVec3::Z);
        viewer.open(Document::new("pins", Arc::new(scene), patches), FirstView::Exactly(camera));
        let builder = egui_kittest::Harness::builder().with_size(vec2(1216.0, 616.0));
        let builder = builder.with_context_setup(|context| context.set_fonts(theme::fonts()));
        let app = |ui: &mut egui::Ui, (viewer, requests): &mut (Viewer, Vec<_>)| {
            requests.extend(viewer.controls(ui));
        };
        let mut window = Self(builder.build_ui_state(app, (viewer, Vec::new())));
        window.settle();
        window
    }

    fn with_gpu(scene: Scene) -> Self {
        let adapter =
            pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))
                .unwrap();
        let (device, queue) =
            pollster::block_on(adapter.request_device(&device_descriptor(&adapter))).unwrap();
        let mut window = Self::showing(scene);
        window.viewer().attach(&adapter, &device, &queue, wgpu::TextureFormat::Rgba8Unorm, || {});
        window.settle();
        window
    }

    fn viewer(&mut self) -> &mut Viewer {
        &mut self.0.state_mut().0
    }

    fn settle(&mut self) {
        self.0.run_steps(8);
        let size_px = self.viewer().view().size_px;
        self.viewer().draw(size_px);
        self.0.step();
    }

    /// Where a point shows. The harness keeps a margin of 8 points.
    fn place(&mut self, point: [f64; 3]) -> Pos2 {
        let camera = self.viewer().view().camera;
        let [x, y, z] = camera.axes().map(|axis| axis.dot(DVec3::from(point) - camera.eye));
        let scale = 300.0 / (z * 20_f64.to_radians().tan());
        pos2(608.0 + (x * scale) as f32, 308.0 - (y * scale) as f32)
    }

    fn stroke(&mut self, [from, to]: [Pos2; 2], button: PointerButton, modifiers: Modifiers) {
        for (pos, pressed) in [(from, true), (to, false)] {
            self.0.hover_at(pos);
            self.0.event(Event::PointerButton { pos, button, pressed, modifiers });
        }
        self.settle();
    }

    fn click_at(&mut self, point: [f64; 3]) {
        let place = self.place(point);
        self.stroke([place; 2], PointerButton::Primary, Modifiers::NONE);
    }

    fn click(&mut self, label: &str) {
        self.button(label).click();
        self.settle();
    }

    /// Of those whose labels start so, the one that was laid out last, which is in a menu if one is open.
    fn button(&self, label: &str) -> egui_kittest::Node<'_> {
        let label = label.to_owned();
        let is_it = move |node: &egui_kittest::kittest::AccessKitNode<'_>| {
            node.label().is_some_and(|text| text.trim().starts_with(&label))
        };
        self.0.get_all_by(is_it).last().unwrap()
    }

    fn press(&mut self, key: Key) {
        self.0.hover_at(pos2(600.0, 60.0));
        self.0.key_press(key);
        self.settle();
    }

    /// Waits for each text, since measures come from a thread.
    #[track_caller]
    fn expect(&mut self, texts: &[&str]) {
        let start = Instant::now();
        while let Some(text) =
            texts.iter().find(|text| self.0.query_all_by_label(text).next().is_none())
        {
            let shown = || {
                self.0
                    .get_all_by_role(egui::Role::Label)
                    .map(|node| node.accesskit_node().value())
                    .collect::<Vec<_>>()
            };
            assert!(start.elapsed() < PATIENCE, "{text} is not in {:?}", shown());
            std::thread::sleep(Duration::from_millis(20));
            self.0.step();
        }
    }

    fn color_at(&mut self, point: [f64; 3]) -> [u8; 3] {
        let (place, picture) =
            (self.place(point) - vec2(8.0, 8.0), self.viewer().screenshot().unwrap());
        let start = 4 * (place.y as usize * 1200 + place.x as usize);
        picture.rgba[start..start + 3].try_into().unwrap()
    }
}

#[test]
fn picks_are_measured_in_an_engineer_s_words_and_copied() {
    let window = &mut Window::with_gpu(pins());
    window.press(Key::M);
    window.click_at(LEFT_WALL);
    window.expect(&["Cylinder Ø35 mm", "2199.11 mm²"]);
    window.click_at(RIGHT_WALL);
    window.expect(&["Distance 15 mm", "Between centres", "50 mm"]);
    window.click("in");
    window.expect(&["Distance 0.59055 in"]);
    assert_eq!(window.viewer().settings().unit, Unit::Inch);

    window.0.event(Event::Copy);
    window.0.step();
    let commands = &window.0.output().platform_output.commands;
    assert!(
        matches!(&commands[..], [OutputCommand::CopyText(text)] if text.contains("Δx\t0.59055 in\n")),
        "{commands:?}"
    );
}

#[test]
fn the_pointer_snaps_to_an_edge_and_then_to_its_centre() {
    let window = &mut Window::showing(pins());
    window.click("Measure");
    // Just off the far rim, where no surface lies under the pointer.
    window.click_at([-25.0 + 10.8, 14.4, 20.0]);
    window.expect(&["Circle Ø35 mm", "109.9557 mm"]);
    window.press(Key::Escape);
    let rim = window.place([25.0 + 10.5, -14.0, 20.0]);
    window.0.hover_at(rim);
    window.click_at([26.0, 0.5, 20.0]);
    window.expect(&["Centre", "25, 0, 20 mm"]);
}

#[test]
fn a_selection_is_weighed_hidden_isolated_and_excerpted() {
    let window = &mut Window::showing(pins());
    window.click_at(RIGHT_WALL);
    window.expect(&["Cylinder Ø35 mm", "35 × 35 × 20 mm", "19242.3 mm³", "25, 0, 10 mm"]);
    window.press(Key::I);
    assert_eq!(window.viewer().visible(), [Part::whole(1)]);
    window.press(Key::U);
    window.press(Key::X);
    let visible = window.viewer().visible();
    let center = window.viewer().excerpt(&visible).unwrap().patches.bounds().center();
    assert!(center.distance(DVec3::new(-25.0, 0.0, 10.0)) < 0.1, "{center}");

    window.press(Key::U);
    let place = window.place(LEFT_WALL);
    window.stroke([place; 2], PointerButton::Primary, Modifiers::COMMAND);
    window.expect(&["2 parts", "38484.5 mm³", "0, 0, 10 mm"]);
    window.press(Key::Escape);
    window.click("Pair");
    assert_eq!(window.viewer().selection(), [Part::whole(0), Part::whole(1)]);

    let head = window.viewer().excerpt(&[Part::object(0, 2)]).unwrap().patches.mass_properties();
    assert!(head.centroid.distance(DVec3::new(-25.0, 0.0, 20.0)) < 1e-3, "{head:?}");
}

#[test]
fn the_menus_recolour_a_part_and_see_through_it() {
    let window = &mut Window::with_gpu(pins());
    let before = [LEFT_WALL, RIGHT_WALL].map(|point| window.color_at(point));
    window.button("Left pin").click_secondary();
    window.settle();
    window.click("Red");
    let [red, green, _] = window.color_at(LEFT_WALL);
    assert!(red / 3 > green / 2 && window.color_at(RIGHT_WALL) == before[1], "{red}, {green}");

    let place = window.place(RIGHT_WALL);
    window.stroke([place; 2], PointerButton::Secondary, Modifiers::NONE);
    window.click("See through");
    assert!(window.color_at(RIGHT_WALL)[0].abs_diff(before[1][0]) > 8);
    assert!(!window.viewer().is_modified());
}

#[test]
fn a_tree_of_100_000_nodes_is_searched_and_scrolls_to_a_clicked_part() {
    let mut scene = pins();
    scene.assemblies.extend((0..1000).map(|k| Assembly::new(format!("Crate {k}"), "", Some(0))));
    let spare = |k: usize| {
        let mut spare =
            Instance::new(0, DAffine3::from_translation(DVec3::new(40.0 * k as f64, 1e4, 0.0)));
        (spare.name, spare.parent) = (format!("Spare {k}."), Some(1 + k / 100));
        spare
    };
    scene.instances.splice(..0, (0..100_000).map(spare));
    let window = &mut Window::showing(scene);
    assert!(window.0.query_all_by_role(egui::Role::CheckBox).count() < 40);
    assert!(window.0.query_by_label("Show Right pin").is_none());
    window.click_at(RIGHT_WALL);
    window.expect(&["Show Right pin"]);

    window.0.key_press_modifiers(Modifiers::COMMAND, Key::F);
    window.settle();
    window.0.event(Event::Text("spare 7654".into()));
    window.expect(&["11 found. Enter selects them.", "Show Crate 76", "Show Spare 7654."]);
    window.press(Key::Enter);
    assert_eq!(window.viewer().selection().len(), 11);
    window.click("Spare 76541.");
    window.button("Spare 76544.").click_modifiers(Modifiers::SHIFT);
    window.settle();
    assert_eq!(window.viewer().selection(), (76_541..=76_544).map(Part::whole).collect::<Vec<_>>());
}

#[test]
fn three_planes_cut_and_a_click_picks_the_cap() {
    let window = &mut Window::with_gpu(pins());
    window.press(Key::C);
    window.click_at([25.0, 0.0, 8.0]);
    window.expect(&["Point on the section", "25, 0, 8 mm"]);
    assert_eq!(window.viewer().selection(), [Part::whole(1)]);
    window.click("Add a plane");
    window.click("Add a plane");
    let axes = |window: &mut Window| -> Vec<_> {
        window.viewer().style().clip_planes().map(|p| p.truncate().abs().max_position()).collect()
    };
    assert!(axes(window) == [1, 2, 0] && window.0.query_by_label("Add a plane").is_none());
    window.click("Remove plane 1");
    assert_eq!(axes(window), [2, 0]);
}

#[test]
fn annotations_show_at_first_and_follow_the_saved_views() {
    let mut scene = pins();
    for height in [30.0, 60.0] {
        let mut note = Instance::new(0, DAffine3::from_translation(DVec3::Z * height));
        (note.hidden, note.is_annotation) = (true, true);
        scene.instances.push(note);
    }
    scene.views.push(SavedView::new("From the left", DVec3::X, DVec3::Z));
    scene.views[0].annotations = vec![3];
    let window = &mut Window::showing(scene);
    assert!(window.viewer().hidden().is_empty() && window.viewer().visible().len() == 2);
    window.click("Annotations");
    window.press(Key::U);
    assert_eq!(window.viewer().hidden(), [Part::whole(2), Part::whole(3)]);
    window.click("Saved views");
    window.click("From the left");
    assert_eq!(window.viewer().hidden(), [Part::whole(2)]);
    assert!(window.viewer().view().camera.axes()[2].distance(DVec3::X) < 1e-9);
}

#[test]
fn an_explosion_moves_what_is_drawn_and_is_no_edit() {
    let window = &mut Window::with_gpu(pins());
    let place = window.0.get_by_role_and_label(egui::Role::Slider, "Explosion").rect().center();
    window.stroke([place; 2], PointerButton::Primary, Modifiers::NONE);
    let viewer = window.viewer();
    let drawn = viewer.document().unwrap().patches.bounds();
    assert!((drawn.max.x - 67.5).abs() < 1.0, "{drawn:?}");
    assert!(!viewer.is_modified() && viewer.scene().unwrap().instances == pins().instances);
    assert!((viewer.excerpt(&viewer.visible()).unwrap().patches.bounds().max.x - 42.5).abs() < 0.1);
    window.click("Edit");
    assert_eq!(window.viewer().document().unwrap().scene.instances, pins().instances);
}

#[test]
fn the_cube_the_up_axis_and_the_mouse_conventions_move_the_camera() {
    let window = &mut Window::showing(pins());
    let looks_from = |window: &mut Window, way: [f64; 3]| {
        window.viewer().view().camera.axes()[2].dot(DVec3::from(way).normalize()) < 1e-9 - 1.0
    };
    window.press(Key::Num1);
    let corner = window.0.get_by_label("View cube").rect().center() + vec2(22.0, -22.0);
    window.stroke([corner; 2], PointerButton::Primary, Modifiers::NONE);
    assert!(looks_from(window, [1.0, -1.0, 1.0]));
    window.0.get_by_label("View").click();
    window.settle();
    window.click("Y up");
    window.press(Key::Num7);
    assert!(looks_from(window, [0.0, 1.0, 0.0]));

    window.click("Mouse conventions");
    window.click("Blender");
    assert_eq!(window.viewer().settings().mouse, Mouse::Blender);
    let upwards = [pos2(500.0, 450.0), pos2(500.0, 150.0)];
    window.stroke(upwards, PointerButton::Primary, Modifiers::NONE);
    assert!(looks_from(window, [0.0, 1.0, 0.0]));
    window.stroke(upwards, PointerButton::Middle, Modifiers::NONE);
    assert!(looks_from(window, [0.0, 0.0, 1.0]));
}

#[test]
fn the_menu_offers_recent_files() {
    let window = &mut Window::showing(pins());
    window.viewer().set_recent(&["first.step".into(), "second.step".into()]);
    for label in ["File", "Open recent", "second.step", "File", "Add to the scene"] {
        window.click(label);
    }
    assert_eq!(window.0.state().1, [Request::OpenRecent(1), Request::Add]);
}
