//! The real window, on an X server of its own with no window manager, driven by xdotool.

mod files;
mod review;
mod slides;
mod wayland;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::{Folder, Image};

const SIZE: [u32; 2] = [800, 600];
const PATIENCE: Duration = Duration::from_secs(90);

/// A child process that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Asked nicely, the X server removes its socket.
        if let Ok(None) = self.0.try_wait() {
            let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
            let _ = self.0.wait();
        }
    }
}

/// The fields are in the order in which they must go.
struct Desktop {
    viewer: Process,
    _server: Process,
    folder: Folder,
    display: String,
}

fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        sleep(Duration::from_millis(50));
    }
}

/// With a `zenity` in the folder, the viewer is told of a session bus that is not there. rfd then
/// runs that script as the desktop's file dialog.
fn launch(folder: &Folder, display: &str, arguments: &str, scale: u32) -> Process {
    let [width, height] = SIZE.map(|side| side / scale);
    let mut viewer = folder.command(&format!("{arguments} --size {width}x{height}"));
    viewer.env("DISPLAY", display).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
    viewer.env_remove("DBUS_SESSION_BUS_ADDRESS").env("XDG_CONFIG_HOME", folder.path("config"));
    if folder.path("zenity").exists() {
        let bus = format!("unix:path={}", folder.path("no-bus").display());
        viewer.env("DBUS_SESSION_BUS_ADDRESS", bus).env("PATH", folder.path(""));
    }
    Process(viewer.stdout(Stdio::null()).spawn().unwrap())
}

impl Desktop {
    fn start(folder: Folder, arguments: &str, scale: u32) -> Self {
        let [width, height] = SIZE;
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset", "-screen", "0", &format!("{width}x{height}x24")])
            .arg("-fbdir")
            .arg(folder.path(""))
            .stdout(Stdio::piped())
            .spawn();
        let mut server = Process(server.expect("Xvfb is missing: run scripts/test"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());

        let viewer = launch(&folder, &display, arguments, scale);
        Self { viewer, _server: server, folder, display }
    }

    /// The viewer on the dome, loaded and with the keyboard's focus.
    fn with_dome(flags: &str, scale: u32) -> Self {
        let desktop = Self::start(Folder::new(), &format!("dome.bpt {flags}"), scale);
        desktop.focus();
        desktop
    }

    fn focus(&self) {
        wait_for("the window", || self.try_on_window("windowfocus").then_some(()));
        self.on_window("windowmove 0 0 mousemove 400 300");
    }

    /// Runs xdotool's commands on the window, whose title names the file once it has loaded.
    fn try_on_window(&self, commands: &str) -> bool {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(["search", "--name", ". - patchlight"]).args(commands.split(' '));
        xdotool.env("DISPLAY", &self.display).output().unwrap().status.success()
    }

    fn on_window(&self, commands: &str) {
        assert!(self.try_on_window(commands), "{commands}");
    }

    fn send(&self, commands: &str) {
        let mut xdotool = Command::new("xdotool");
        assert!(
            xdotool
                .args(commands.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    /// The screen, from the XWD file that the server keeps it in.
    fn screen(&self) -> Image {
        let file = fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        let bytes = &file[file.len() - (4 * SIZE[0] * SIZE[1]) as usize..];
        Image { size: SIZE, pixels: bytes.chunks_exact(4).map(|p| [p[2], p[1], p[0]]).collect() }
    }

    /// Waits until the window, clear of the overlay, shows what `render` draws with `flags`.
    fn wait_for_picture(&self, flags: &str) {
        self.wait_for_picture_of("dome.bpt", flags);
    }

    fn wait_for_picture_of(&self, file: &str, flags: &str) {
        let arguments = format!("render {file} -o expected.png --size 800x600 {flags}");
        assert!(self.folder.command(&arguments).status().unwrap().success());
        let middle = |image: Image| {
            let rows = image.pixels.chunks(800).skip(200).take(320);
            Image { size: [800, 320], pixels: rows.flatten().copied().collect() }
        };
        let expected = middle(self.folder.picture("expected.png"));
        wait_for(flags, || (middle(self.screen()).difference(&expected) < 2e-4).then_some(()));
    }

    fn exit_status(&mut self) -> Option<i32> {
        wait_for("the program to end", || self.viewer.0.try_wait().unwrap()).code()
    }

    /// The processor time that the viewer has used, in clock ticks.
    fn ticks(&self) -> u64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }
}

const FRONT: &str = "--eye 0,-4,3 --target 0,0,0";

#[test]
fn keys_and_mouse_give_the_pictures_that_render_gives() {
    let mut desktop = Desktop::with_dome(FRONT, 1);
    desktop.wait_for_picture(FRONT);
    for (keys, flags) in [("w", "--wireframe"), ("w n", "--nets"), ("n 5", "--ortho")] {
        desktop.send(&format!("key {keys}"));
        desktop.wait_for_picture(&format!("{FRONT} {flags}"));
    }
    // Half the window's height is a quarter turn.
    desktop.send("key 5 mousedown 1 mousemove 550 300 mousemove 700 300 mouseup 1");
    desktop.wait_for_picture("--eye -4,0,3 --target 0,0,0");
    desktop.send("key 7");
    desktop.wait_for_picture("--eye 0,-1e-6,5 --target 0,0,0");
    // One notch takes the eye from 4.5 above the dome's top to 4.5 / 1.25.
    // Only a press, because winit counts the release of a synthetic wheel as a second notch.
    desktop.send("mousemove 400 300 mousedown 4");
    desktop.wait_for_picture("--eye 0,-1e-6,4.1 --target 0,0,0");

    desktop.send("key F12");
    wait_for("the screenshot", || desktop.folder.path("patchlight-001.png").exists().then_some(()));
    let [shot, expected] =
        ["patchlight-001.png", "expected.png"].map(|n| desktop.folder.picture(n));
    assert!(shot.size == SIZE && shot.difference(&expected) < 2e-4);

    desktop.send("key ctrl+q");
    assert_eq!(desktop.exit_status(), Some(0));
}

#[test]
fn it_survives_any_size_and_then_idles() {
    let desktop = Desktop::with_dome(FRONT, 2);
    desktop.wait_for_picture(FRONT);
    let blank = |screen: Image| screen.pixels[300 * 800 + 400] == [0; 3];
    for commands in ["windowsize 1 1", "windowsize 20000 40", "windowsize 800 600 windowunmap"] {
        desktop.on_window(&format!("{commands} sleep 0.5"));
        wait_for(commands, || blank(desktop.screen()).then_some(()));
    }
    desktop.on_window("windowmap");
    desktop.wait_for_picture(FRONT);

    wait_for("a second with no work and no change", || {
        let before = (desktop.ticks(), desktop.screen());
        sleep(Duration::from_secs(1));
        (before == (desktop.ticks(), desktop.screen())).then_some(())
    });
}

#[test]
fn a_broken_file_ends_it_with_status_1() {
    let folder = Folder::new();
    folder.write("cut.bpt", "1\n3 3\n0 0");
    assert_eq!(Desktop::start(folder, "cut.bpt", 1).exit_status(), Some(1));
}
