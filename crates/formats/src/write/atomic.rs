use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Diagnostic;

/// Writes a file by way of a temporary one beside it, so that a failure leaves the old file whole.
///
/// A symbolic link is followed, and an old file's permissions are kept. One that is read-only is not
/// replaced. A pipe or a device is written to directly.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    replace(path, write).map_err(|error| Diagnostic::io(path, "write", &error))
}

/// The temporary files that are being written.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files, for a program that is about to be ended. No more can be made.
pub fn discard_unfinished() {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(paths);
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let target = dunce::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    let mut paths = unfinished();
    // Unlike a plain temporary file, which is private, this one gets the usual permissions.
    let temporary =
        tempfile::Builder::new().prefix(".patchlight-").make_in(folder, |p| File::create_new(p))?;
    let own = paths.push_mut(temporary.path().to_owned()).clone();
    drop(paths);
    let finish = || {
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        fill(temporary.as_file())?;
        temporary.as_file().sync_data()?;
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    let outcome = finish();
    unfinished().retain(|path| *path != own);
    outcome
}
