//! Where the files are that another one refers to.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::limits::check_file_size;

/// The bytes of a file.
pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Gives the readers the files that a file refers to: parts, materials and included scenes.
///
/// Paths are those of the referring file, joined with what it says.
pub trait Resolver: Sync {
    /// Opens a file.
    fn open(&self, path: &Path) -> io::Result<Stream<'_>>;

    /// The one name of a file or folder, however it is reached. Cycles, and links that leave their
    /// folder, are found by it. By default, `.` and `..` are worked out from the text alone.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(normalized(path))
    }

    /// The names in a folder, to find a file whose name differs in case. By default there are none.
    fn names_in(&self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// The file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Resolver for Disk {
    /// A pipe or a device could block for ever, so it is refused.
    fn open(&self, path: &Path) -> io::Result<Stream<'_>> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        check_file_size(path, metadata.len()).map_err(|e| io::Error::other(e.message()))?;
        Ok(Box::new(File::open(path)?))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        dunce::canonicalize(path)
    }

    fn names_in(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries.map(|entry| entry.file_name().into()).collect()
    }
}

/// Files in memory. An empty one lets no link be followed, which suits files from strangers.
#[derive(Clone, Debug, Default)]
pub struct Memory(BTreeMap<PathBuf, Vec<u8>>);

impl Memory {
    /// Adds a file, or replaces it.
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(normalized(path.as_ref()), bytes.into());
    }

    /// The files, in the order of their paths.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&Path, &[u8])> + Clone {
        self.0.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice()))
    }
}

impl Resolver for Memory {
    fn open(&self, path: &Path) -> io::Result<Stream<'_>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "it is not among the files given");
        Ok(Box::new(&self.0.get(&normalized(path)).ok_or_else(missing)?[..]))
    }

    fn names_in(&self, folder: &Path) -> Vec<PathBuf> {
        let folder = normalized(folder);
        let inside = self.0.keys().filter(|path| path.parent() == Some(&folder));
        inside.filter_map(|path| path.file_name()).map(PathBuf::from).collect()
    }
}

fn normalized(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components().filter(|component| *component != Component::CurDir) {
        match component {
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}
