//! The built program, run as a user runs it.

#![expect(clippy::unwrap_used, reason = "the helpers of tests fail by panicking")]

mod commands;
mod figures;
mod installation;
mod limits;
mod manual;
mod section;
mod slides;
mod telling;
mod tree;
#[cfg(target_os = "linux")]
mod window;

use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A biquadratic dome over the square ±1, half a unit high.
const DOME: &str = "1\n2 2\n-1 -1 0\n-1 0 0\n-1 1 0\n0 -1 0\n0 0 2\n0 1 0\n1 -1 0\n1 0 0\n1 1 0\n";

/// A folder to run the program in, which holds `dome.bpt`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("dome.bpt", DOME);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// The program with `arguments`, and no display.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_patchlight"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    fn picture(&self, name: &str) -> Image {
        let file = BufReader::new(File::open(self.path(name)).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        Image { size: [info.width, info.height], pixels: bytes.as_chunks().0.to_vec() }
    }
}

#[derive(PartialEq)]
struct Image {
    size: [u32; 2],
    pixels: Vec<[u8; 3]>,
}

impl Image {
    /// The share of the pixels that differ visibly.
    fn difference(&self, other: &Self) -> f64 {
        let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|i| a[i].abs_diff(b[i]) > 16);
        let count = self.pixels.iter().zip(&other.pixels).filter(differs).count();
        count as f64 / self.pixels.len() as f64
    }
}
