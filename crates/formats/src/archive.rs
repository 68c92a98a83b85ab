//! Files in memory, to and from a zip archive.

use std::io::{self, Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::unpack::{unpack, unpacked_limit};
use crate::{Diagnostic, Memory};

impl Memory {
    /// Adds the files of the archive `name`, but for those that macOS hides in it.
    #[doc(hidden)]
    pub fn unzip(&mut self, name: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
        let mut room = unpacked_limit(bytes.len() as u64);
        let mut add_all = || -> io::Result<()> {
            let mut archive = ZipArchive::new(Cursor::new(bytes))?;
            for index in 0..archive.len() {
                let entry = archive.by_index(index)?;
                let path = entry.enclosed_name().filter(|path| !path.starts_with("__MACOSX"));
                if let Some(path) = path.filter(|_| entry.is_file()) {
                    self.insert(path, unpack(entry, &mut room)?);
                }
            }
            Ok(())
        };
        add_all().map_err(|error| Diagnostic::io(name, "unpack", &error))
    }

    /// An archive of all the files.
    #[doc(hidden)]
    pub fn zip(&self) -> io::Result<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (path, bytes) in self.files() {
            archive.start_file_from_path(path, SimpleFileOptions::default())?;
            archive.write_all(bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    }
}
