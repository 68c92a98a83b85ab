//! The window in the test's own process, where its device can be destroyed.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use clap::Parser;
use glam::DVec3;
use patchlight_scene::Scene;
use patchlight_scene::edit::{Grab, PointId, control_points};
use patchlight_viewer::Viewer;
use winit::event_loop::EventLoop;
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::platform::x11::EventLoopBuilderExtX11;

use super::{App, Handler};

const PATIENCE: Duration = Duration::from_secs(90);
/// Set in the second run of a test, which has a display.
const ON_DISPLAY: &str = "PATCHLIGHT_TEST_ON_DISPLAY";

/// Runs the current test again on an X server of its own. winit finds a display only through the
/// environment, which a process cannot safely change.
fn run_again_on_a_display() {
    let server = Command::new("Xvfb").args(["-displayfd", "1"]).stdout(Stdio::piped()).spawn();
    let mut server = server.expect("Xvfb is missing: run scripts/test");
    let mut number = String::new();
    BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    let mut test = Command::new(env::current_exe().unwrap());
    test.args(["--exact", thread::current().name().unwrap()]);
    let config = tempfile::tempdir().unwrap();
    test.env("XDG_CONFIG_HOME", config.path());
    let output = test.env("DISPLAY", format!(":{}", number.trim())).env(ON_DISPLAY, "1").output();
    // Asked nicely, the X server removes its socket.
    Command::new("sh").args(["-c", &format!("kill {}", server.id())]).status().unwrap();
    server.wait().unwrap();
    let output = output.unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success() && out.contains(" 1 passed"), "{out}{err}");
}

struct Driver {
    handler: Handler,
    event_loop: EventLoop<()>,
}

impl Driver {
    fn app(&mut self) -> &mut App {
        self.handler.app.as_mut().unwrap_or_else(|| panic!("{:?}", self.handler.outcome))
    }

    fn viewer(&mut self) -> &mut Viewer {
        &mut self.app().session.viewer
    }

    fn run_until(&mut self, what: &str, is_done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            self.event_loop.pump_app_events(Some(Duration::from_millis(20)), &mut self.handler);
            if is_done(self) {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        }
    }

    /// The pixels of the model, once the window has drawn `scene`.
    fn picture_of(&mut self, scene: &Arc<Scene>) -> Vec<u8> {
        self.run_until("the picture", |driver| {
            let viewer = driver.viewer();
            let is_shown = viewer.document().is_some_and(|shown| Arc::ptr_eq(&shown.scene, scene));
            is_shown && viewer.stats().is_some() && !viewer.is_gliding()
        });
        self.viewer().screenshot().unwrap().rgba
    }

    fn destroy_device(&mut self) {
        self.app().gpu.device.destroy();
        self.app().wake();
    }
}

#[test]
fn edits_outlast_a_lost_device_and_are_rescued_when_the_next_is_lost_too() {
    if env::var_os(ON_DISPLAY).is_none() {
        return run_again_on_a_display();
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("square.bpt");
    fs::write(&file, "1\n1 1\n-1 -1 0\n1 -1 0\n-1 1 0\n1 1 0\n").unwrap();
    let words = ["patchlight", file.to_str().unwrap(), "--size", "480x320", "--msaa", "1"];
    let event_loop = EventLoop::builder().with_x11().with_any_thread(true).build().unwrap();
    let handler = Handler::new(crate::Cli::parse_from(words).window, &event_loop);
    let mut driver = Driver { handler, event_loop };
    driver.run_until("the file", |driver| driver.viewer().scene().is_some());

    let mut scene = driver.viewer().scene().unwrap().clone();
    let flat = driver.picture_of(&scene);
    let (shape, raised) = (&mut Arc::make_mut(&mut scene).shapes[0], DVec3::new(-1.0, -1.0, 1.0));
    let grab = Grab::control_point(shape, PointId { object: 0, index: 0 }).unwrap();
    grab.move_to(shape, raised).unwrap();
    driver.viewer().edit(scene.clone());
    driver.app().wake();
    let edited = driver.picture_of(&scene);
    let differing =
        |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(differing(&flat, &edited) > 10_000);

    driver.destroy_device();
    driver.run_until("a new device", |driver| driver.app().recovered_at.is_some());
    assert!(differing(&driver.picture_of(&scene), &edited) < 100);
    assert!(driver.viewer().is_modified());

    // However slow the machine, the second loss comes while the new device is on probation.
    driver.app().recovered_at = Some(Instant::now());
    driver.destroy_device();
    driver.run_until("the end", |driver| driver.handler.app.is_none());
    assert!(driver.handler.outcome.unwrap_err().to_string().contains("failed"));
    let rescued = patchlight_formats::load(&folder.path().join("square.rescue-1.toml")).unwrap();
    let mut points = control_points(&rescued.scene.shapes[0].objects[0].geometry);
    assert_eq!(points.next(), Some(raised.extend(1.0)));
}
