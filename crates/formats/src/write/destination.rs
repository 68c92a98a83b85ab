//! Where files are written.

use std::io::{self, Write};
use std::path::Path;

use super::write_atomically;
use crate::{Diagnostic, Disk, Memory};

/// What gives a file its bytes.
type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// A place for files.
pub trait Destination {
    /// Writes one, or leaves things as they were.
    fn put(&mut self, path: &Path, fill: Fill<'_>) -> Result<(), Diagnostic>;
}

impl Destination for Disk {
    fn put(&mut self, path: &Path, fill: Fill<'_>) -> Result<(), Diagnostic> {
        write_atomically(path, fill)
    }
}

impl Destination for Memory {
    fn put(&mut self, path: &Path, fill: Fill<'_>) -> Result<(), Diagnostic> {
        let mut bytes = Vec::new();
        fill(&mut bytes).map_err(|error| Diagnostic::io(path, "write", &error))?;
        self.insert(path, bytes);
        Ok(())
    }
}
