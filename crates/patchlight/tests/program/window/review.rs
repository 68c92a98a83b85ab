//! The program's share of a review: exporting, adding files, and what it remembers.

use std::fs;

use patchlight_patches::PatchSet;

use super::files::PAUSE;
use super::{Desktop, FRONT, launch, wait_for};
use crate::{DOME, Folder};

/// Cans of radius 1 and height 2, at x = 0 and x = 5.
const CANS: &str = "version = 1
unit = 'mm'
file.can.path = 'can.step'
instance = [{ of = 'can', name = 'left' }, { of = 'can', name = 'right', translate = [5, 0, 0] }]";

#[test]
fn export_takes_the_selected_or_visible_parts_as_assembled_and_to_the_tolerance() {
    let folder = Folder::new();
    folder.write("can.step", include_str!("../../can.step"));
    folder.write("cans.toml", CANS);
    let desktop = Desktop::start(folder, "cans.toml --explode 1", 1);
    desktop.focus();
    let export = |tolerance: &str, name: &str| {
        desktop.send(&format!("key ctrl+e {PAUSE} type {tolerance}"));
        desktop.send("key Return");
        desktop.answer_with_name(name);
        let loaded = wait_for(name, || patchlight_formats::load(&desktop.folder.path(name)).ok());
        let patches = PatchSet::new(&loaded.scene);
        (patches.bounds().center().x, patches.patch_count())
    };
    desktop.send(&format!("{PAUSE} key ctrl+f {PAUSE} type right"));
    desktop.send("key Return");
    let (right, coarse) = export("0.05", "selected.obj");
    desktop.send(&format!("{PAUSE} key x Escape"));
    let (left, fine) = export("0.0005", "visible.obj");
    assert!((right - 5.0).abs() < 0.05 && left.abs() < 5e-4, "{right} and {left}");
    assert!(fine > 4 * coarse, "{fine} and {coarse}");
    desktop.send(PAUSE);
    let (center, cells) = export("1", "exact.step");
    assert!(center.abs() < 5e-4 && cells < coarse, "{center} and {cells}");
}

#[test]
fn an_obj_s_materials_and_images_replace_no_file_unasked() {
    let folder = Folder::new();
    assert!(folder.command("render dome.bpt -o skin.png --size 8x8").status().unwrap().success());
    folder.write("a.mtl", "newmtl skin\nmap_Kd skin.png\n");
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
    folder.write("a.obj", &format!("mtllib a.mtl\nusemtl skin\n{triangle}"));
    let others = ["b.mtl", "b-texture-1.png"];
    others.iter().for_each(|name| folder.write(name, "mine"));
    let desktop = Desktop::start(folder, "a.obj", 1);
    desktop.focus();
    let export = |name: &str| {
        desktop.send(&format!("{PAUSE} key ctrl+e {PAUSE} key Return"));
        desktop.answer_with_name(name);
    };
    let exists = |name: &str| desktop.folder.path(name).exists();
    let is_kept = |name: &str| fs::read(desktop.folder.path(name)).unwrap() == b"mine";
    export("b.obj");
    desktop.send(&format!("{PAUSE} key Return"));
    export("c.obj");
    wait_for("the free name", || exists("c.mtl").then_some(()));
    assert!(others.into_iter().all(is_kept) && !exists("b.obj"));
    export("b.obj");
    desktop.send(&format!("{PAUSE} key Tab {PAUSE} key space"));
    wait_for("the replacement", || (!others.into_iter().any(is_kept)).then_some(()));
    assert!(exists("b.obj"));
}

#[test]
fn a_file_is_added_and_settings_and_recent_files_outlast_the_window() {
    let mut desktop = Desktop::with_dome("--axes", 1);
    desktop.folder.write("other.bpt", &DOME.replace("0 0 2", "0 0 -2"));
    desktop.send("key g ctrl+shift+o");
    desktop.answer_with_name("other.bpt");
    desktop.wait_for_title("dome.bpt, other.bpt");
    desktop.send("key ctrl+q");
    assert_eq!(desktop.exit_status(), Some(0));
    let stored = fs::read(desktop.folder.path("config/patchlight/window.json")).unwrap();
    let stored: serde_json::Value = serde_json::from_slice(&stored).unwrap();
    assert!(stored["settings"]["grid"] == true && stored["settings"]["axes"] == false, "{stored}");

    desktop.viewer = launch(&desktop.folder, &desktop.display, &format!("dome.bpt {FRONT}"), 1);
    desktop.focus();
    desktop.wait_for_picture(&format!("{FRONT} --grid"));
    // File, Open recent, and the second of those.
    desktop.send(&format!(
        "key p {PAUSE} mousemove 725 38 click 1 {PAUSE} mousemove 700 92 click 1 {PAUSE}"
    ));
    desktop.send("mousemove 495 92 sleep 0.5 mousemove 490 116 click 1");
    desktop.wait_for_title("other.bpt");
}
