//! Reads the files on the command line, and reports what is wrong with each.

use std::path::PathBuf;
use std::time::Instant;

use patchlight_formats::{Severity, load};

fn main() {
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let start = Instant::now();
        match load(&path) {
            Ok(loaded) => {
                let objects: usize = loaded.scene.shapes.iter().map(|s| s.objects.len()).sum();
                let (format, time) = (loaded.format, start.elapsed());
                println!("{}: {format}, {objects} objects, {time:.1?}", path.display());
                for warning in &loaded.warnings {
                    eprintln!("{}", warning.report(Severity::Warning));
                }
            }
            Err(error) => eprintln!("{}", error.report(Severity::Error)),
        }
    }
}
