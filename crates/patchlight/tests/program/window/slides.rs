//! Labels in screenshots, and line drawings from the window.

use std::fs;

use super::files::PAUSE;
use super::{Desktop, wait_for};
use crate::Folder;
use crate::slides::ARCH;

#[test]
fn a_screenshot_and_an_svg_keep_the_construction() {
    let folder = Folder::new();
    folder.write("arch.toml", ARCH);
    let flags = "--eye 0,0,5 --target 0,0,0 --up y --fov 90 --ortho --nets";
    let desktop = Desktop::start(folder, &format!("arch.toml {flags}"), 1);
    desktop.focus();
    desktop.wait_for_picture_of("arch.toml", flags);
    // The top of the arch, and then the knot bar's Construction.
    desktop.send(&format!("mousemove 400 210 {PAUSE} click 1 {PAUSE} mousemove 230 566 {PAUSE} click 1 {PAUSE} key F12"));
    wait_for("the screenshot", || desktop.folder.path("patchlight-001.png").exists().then_some(()));
    let [shot, plain] =
        ["patchlight-001.png", "expected.png"].map(|name| desktop.folder.picture(name));
    assert!((1e-3..0.02).contains(&shot.difference(&plain)), "{}", shot.difference(&plain));

    desktop
        .send(&format!("key p {PAUSE} mousemove 725 38 click 1 {PAUSE} mousemove 700 227 click 1"));
    desktop.answer_with_name("arch.svg");
    let svg = wait_for("the drawing", || fs::read_to_string(desktop.folder.path("arch.svg")).ok());
    assert!(svg.contains(">t = 0.5<") && svg.contains(">N₃<"));
}
