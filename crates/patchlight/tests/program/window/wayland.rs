//! The window on Wayland, under a headless Weston. Like GNOME, that draws no title bars.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use super::{Process, wait_for};
use crate::Folder;

#[test]
fn the_window_draws_its_model_and_its_own_title_bar() {
    let folder = Folder::new();
    let mut weston = Command::new("weston");
    weston.args([
        "--backend=headless-backend.so",
        "--socket=display",
        "--no-config",
        "--idle-time=0",
    ]);
    let weston = weston.env("XDG_RUNTIME_DIR", folder.path("")).stderr(Stdio::null()).spawn();
    let _weston = Process(weston.expect("Weston is missing: run scripts/test"));
    wait_for("Weston", || folder.path("display").exists().then_some(()));

    let mut viewer = folder.command("dome.bpt --size 480x320");
    viewer.env("XDG_RUNTIME_DIR", folder.path("")).env("WAYLAND_DISPLAY", "display");
    viewer.env("XDG_CONFIG_HOME", folder.path("config"));
    let log = File::create(folder.path("requests.txt")).unwrap();
    let mut viewer = Process(viewer.env("WAYLAND_DEBUG", "client").stderr(log).spawn().unwrap());
    let requests = wait_for("a frame of the model", || {
        let requests = fs::read_to_string(folder.path("requests.txt")).ok()?;
        assert_eq!(viewer.0.try_wait().unwrap(), None, "{requests}");
        let (_, later) = requests.split_once("set_title(\"dome.bpt - patchlight\")")?;
        (later.matches(".attach(wl_buffer").count() > 2).then_some(requests)
    });
    assert!(requests.contains(".get_subsurface("), "{requests}");
}
