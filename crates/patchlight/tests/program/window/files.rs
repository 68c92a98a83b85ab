//! Editing, saving, opening and reloading in the real window.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use glam::DVec3;

use super::{Desktop, FRONT, launch, wait_for};
use crate::{DOME, Folder};

/// From here the dome's highest control point shows at (400, 150), at a depth of 8.8.
const AFAR: &str = "--eye 0,-8,6 --target 0,0,0";
/// Time for a dialog to open and take the keyboard.
pub(super) const PAUSE: &str = "sleep 1.5";

impl Desktop {
    pub(super) fn wait_for_title(&self, name: &str) {
        wait_for(name, || {
            let mut xdotool = Command::new("xdotool");
            xdotool.args(["search", "--name", ". - patchlight", "getwindowname"]);
            let title = xdotool.env("DISPLAY", &self.display).output().unwrap().stdout;
            (title == format!("{name} - patchlight\n").as_bytes()).then_some(())
        });
    }

    pub(super) fn answer_with_name(&self, name: &str) {
        self.send(&format!("{PAUSE} type {name}"));
        self.send("key Return");
    }

    /// Goes to the Edit tab, selects the dome, and drags its highest control point 50 pixels to the right.
    fn drag_the_top(&self) {
        self.wait_for_picture(AFAR);
        self.send(&format!("key p {PAUSE} mousemove 740 68 click 1 key p {PAUSE}"));
        self.send("mousemove 400 300 click 1 mousemove 400 150 mousedown 1");
        self.send("mousemove 425 150 mousemove 450 150 mouseup 1");
        self.wait_for_title("*dome.bpt");
    }

    fn points(&self, file: &str) -> Vec<DVec3> {
        let scene = patchlight_formats::load(&self.folder.path(file)).unwrap().scene;
        let points = patchlight_scene::edit::control_points(&scene.shapes[0].objects[0].geometry);
        points.map(|point| point.truncate() / point.w).collect()
    }
}

#[test]
fn a_drag_is_undone_redone_saved_and_the_same_when_reopened() {
    let mut desktop = Desktop::with_dome(AFAR, 1);
    desktop.drag_the_top();
    desktop.send("key ctrl+z");
    desktop.wait_for_title("dome.bpt");
    desktop.send("key ctrl+y");
    desktop.wait_for_title("*dome.bpt");
    desktop.send("key ctrl+s");
    desktop.answer_with_name("edited");
    desktop.wait_for_title("edited.toml");

    assert_eq!(fs::read_to_string(desktop.folder.path("dome.bpt")).unwrap(), DOME);
    let (before, after) = (desktop.points("dome.bpt"), desktop.points("edited.toml"));
    let moved: Vec<_> = before.iter().zip(&after).filter(|(from, to)| from != to).collect();
    let x = 50.0 / 300.0 * 8.8 * 20_f64.to_radians().tan();
    assert!(moved.len() == 1 && moved[0].1.distance(DVec3::new(x, 0.0, 2.0)) < 0.01, "{moved:?}");

    // A reload after our own save would have emptied the history.
    sleep(Duration::from_secs(1));
    for (keys, points) in [("ctrl+z", &before), ("ctrl+y", &after)] {
        desktop.send(&format!("key {keys}"));
        desktop.wait_for_title("*edited.toml");
        desktop.send("key ctrl+s");
        desktop.wait_for_title("edited.toml");
        assert_eq!(&desktop.points("edited.toml"), points);
    }
    desktop.send("key F12 key ctrl+q");
    assert_eq!(desktop.exit_status(), Some(0));

    desktop.viewer = launch(&desktop.folder, &desktop.display, &format!("edited.toml {AFAR}"), 1);
    desktop.focus();
    // The pointer would be part of the picture.
    desktop.send("mousemove 5 5");
    desktop.wait_for_picture_of("edited.toml", AFAR);
    let [edited, reopened] =
        ["patchlight-001.png", "expected.png"].map(|n| desktop.folder.picture(n));
    assert!(edited.difference(&reopened) < 2e-4);
}

#[test]
fn typed_numbers_change_only_their_own_coordinate_and_quick_undos_all_count() {
    let folder = Folder::new();
    folder.write("dome.bpt", &DOME.replace("0 0 2", "0 0 2.0000012"));
    let desktop = Desktop::start(folder, &format!("dome.bpt {AFAR}"), 1);
    desktop.focus();
    desktop.wait_for_picture(AFAR);
    desktop.send(&format!("key p {PAUSE} mousemove 740 68 click 1 {PAUSE}"));
    desktop.send(&format!("mousemove 400 300 click 1 mousemove 400 150 click 1 {PAUSE}"));
    // A click in the field of x, and the keys.
    let enter = |keys: &str| desktop.send(&format!("mousemove 555 199 click 1 key {keys}"));
    enter("9 Escape");
    enter("period 2 5 Tab minus period 5 Tab Return");
    // A click on the corner at (-1, -1, 0) ends this one.
    enter("Tab period 7 5 mousemove 310 354 click 1 key ctrl+s");
    desktop.answer_with_name("typed");
    desktop.wait_for_title("typed.toml");
    let before = desktop.points("dome.bpt");
    let mut expected = before.clone();
    expected[4] = DVec3::new(0.25, 0.75, 2.0000012);
    assert_eq!(desktop.points("typed.toml"), expected);

    desktop.send("key --delay 0 ctrl+z ctrl+z ctrl+z ctrl+s");
    wait_for("three undos", || (desktop.points("typed.toml") == before).then_some(()));
}

#[test]
fn unsaved_edits_outlast_a_changed_file_and_a_quit() {
    let mut desktop = Desktop::with_dome(AFAR, 1);
    desktop.drag_the_top();
    desktop.folder.write("dome.bpt", &DOME.replace("0 0 2", "0 0 -1"));
    desktop.send(&format!("{PAUSE} {PAUSE} key Escape {PAUSE} key ctrl+q {PAUSE} key Return"));
    desktop.answer_with_name("kept");
    assert_eq!(desktop.exit_status(), Some(0));
    assert!(desktop.points("kept.toml").iter().any(|point| point.x > 0.5 && point.z > 1.9));
}

#[test]
fn kept_edits_replace_a_changed_file_and_an_undo_brings_back_the_first_bytes() {
    let text = "version = 1\n[curve.outline] # typed\nkind = 'bezier'
        points = [[0, 0, 2.0], [1.5, 0, 1], [1.5, 0, 0], [0, 0, -1]] # four
        [surface.egg]\nkind = 'revolve'\nprofile = 'outline'\n";
    let folder = Folder::new();
    folder.write("egg.toml", text);
    let desktop = Desktop::start(folder, &format!("egg.toml {AFAR}"), 1);
    let read = |name: &str| fs::read_to_string(desktop.folder.path(name)).unwrap();
    desktop.focus();
    desktop.wait_for_picture_of("egg.toml", AFAR);
    desktop.send(&format!("key p {PAUSE} mousemove 740 68 click 1 key p {PAUSE}"));
    desktop.send("mousemove 400 300 click 1 mousemove 400 150 mousedown 1");
    desktop.send("mousemove 400 135 mousemove 400 120 mouseup 1");
    desktop.wait_for_title("*egg.toml");

    let theirs = text.replace("[1.5, 0, 0]", "[3, 0, 0]");
    desktop.folder.write("egg.toml", &theirs);
    desktop.send(&format!("{PAUSE} {PAUSE} key Return {PAUSE} key ctrl+s"));
    desktop.wait_for_title("egg.toml");
    let (saved, rest) = (read("egg.toml"), text.split_once("2.0").unwrap().1);
    assert!(saved != text && saved.ends_with(rest), "{saved}");
    assert_eq!(read("egg.toml.1.bak"), theirs);

    desktop.send("key ctrl+z key ctrl+s");
    wait_for("the first bytes", || (read("egg.toml") == text).then_some(()));
}

#[test]
fn edits_are_rescued_when_the_window_is_destroyed() {
    let mut desktop = Desktop::with_dome(AFAR, 1);
    desktop.drag_the_top();
    desktop.on_window("windowclose");
    desktop.exit_status();
    let rescued = desktop.points("dome.rescue-1.toml");
    assert!(rescued.iter().any(|point| point.x > 0.5 && point.z > 1.9));
}

#[test]
fn a_changed_file_is_reloaded_a_broken_one_is_not_and_another_opens() {
    let desktop = Desktop::with_dome(FRONT, 1);
    desktop.wait_for_picture(FRONT);
    let before = desktop.screen();
    desktop.folder.write("good.bpt", DOME);
    desktop.folder.write("dome.bpt", "1\n3 3\n0 0");
    wait_for("the message", || (desktop.screen().difference(&before) > 1e-3).then_some(()));
    desktop.wait_for_picture_of("good.bpt", FRONT);

    desktop.folder.write("dome.bpt", &DOME.replace("0 0 2", "0 0 5"));
    desktop.wait_for_picture(FRONT);

    desktop.send("key ctrl+o");
    desktop.answer_with_name("good.bpt");
    desktop.wait_for_title("good.bpt");
    desktop.wait_for_picture_of("good.bpt", "");
}

#[test]
fn the_desktop_s_dialog_is_asked_first_and_our_own_follows_if_it_fails() {
    let folder = Folder::new();
    let answer_with = |folder: &Folder, script: &str| {
        folder.write("zenity", &format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.path("zenity"), fs::Permissions::from_mode(0o755)).unwrap();
    };
    folder.write("good.bpt", DOME);
    answer_with(&folder, &format!("echo '{}'", folder.path("good.bpt").display()));
    let desktop = Desktop::start(folder, "dome.bpt", 1);
    desktop.focus();
    desktop.send("key ctrl+o");
    desktop.wait_for_title("good.bpt");

    answer_with(&desktop.folder, &format!("echo '{}'", desktop.folder.path("kept").display()));
    desktop.send("key ctrl+s");
    desktop.wait_for_title("kept.toml");
    assert_eq!(desktop.points("kept.toml"), desktop.points("good.bpt"));

    fs::remove_file(desktop.folder.path("zenity")).unwrap();
    desktop.send("key ctrl+o");
    desktop.answer_with_name("dome.bpt");
    desktop.wait_for_title("dome.bpt");
}
