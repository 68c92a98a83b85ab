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
    let is_coral = |[red, green, _]: [u8; 3]| red > 240 && green < 150;
    wait_for("the arch at rest", || {
        is_coral(desktop.screen().pixels[209 * 800 + 400]).then_some(())
    });
    // The top of the arch, and then the knot bar's Construction.
    desktop.send(&format!("mousemove 400 210 {PAUSE} click 1 {PAUSE} mousemove 230 566 {PAUSE} click 1 {PAUSE} key F12"));
    wait_for("the screenshot", || desktop.folder.path("patchlight-001.png").exists().then_some(()));
    let shot = desktop.folder.picture("patchlight-001.png");
    // The first round's green point on the middle leg, the white label under the arch, and no knot bar.
    let [red, green, _] = shot.pixels[180 * 800 + 400];
    let is_white = |pixel: &&[u8; 3]| pixel.iter().all(|&byte| byte > 170);
    assert!(
        green > 200
            && red < 130
            && shot.pixels[220 * 800..240 * 800].iter().filter(is_white).count() > 20
    );
    assert_eq!(shot.pixels[400 * 800 + 400], shot.pixels[0]);

    desktop
        .send(&format!("key p {PAUSE} mousemove 725 38 click 1 {PAUSE} mousemove 700 240 click 1"));
    desktop.answer_with_name("arch.svg");
    let svg = wait_for("the drawing", || fs::read_to_string(desktop.folder.path("arch.svg")).ok());
    assert!(svg.contains(">t = 0.5<") && svg.contains(">N₃<"));
}
