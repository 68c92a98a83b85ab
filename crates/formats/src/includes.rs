//! Files that refer to other files: each is read once, and none may come to hold itself.

use std::fs::File;
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};

use patchlight_scene::Instance;
use rustc_hash::FxHashMap;

use crate::limits::check_file_size;
use crate::source::quoted;

const MAX_DEPTH: usize = 32;

/// `Variant` tells apart the ways of reading one file.
#[derive(Default)]
pub(crate) struct Includes<Variant> {
    /// Those that have been opened.
    pub(crate) files: Vec<PathBuf>,
    /// What each file draws, by canonical path.
    known: FxHashMap<(PathBuf, Variant), Vec<Instance>>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
}

pub(crate) enum Visit {
    /// What the file drew when it was read before.
    Known(Vec<Instance>),
    /// Read it, and then [`Includes::leave`].
    New(File),
}

pub(crate) enum Refusal {
    Unreadable(io::Error),
    Cycle,
    Depth,
}

impl<Variant: Default + Eq + Hash> Includes<Variant> {
    pub(crate) fn new(outermost: &Path) -> Self {
        Self { open: dunce::canonicalize(outermost).into_iter().collect(), ..Self::default() }
    }

    pub(crate) fn enter(&mut self, path: &Path, variant: Variant) -> Result<Visit, Refusal> {
        let key = (dunce::canonicalize(path).map_err(Refusal::Unreadable)?, variant);
        if self.open.contains(&key.0) {
            return Err(Refusal::Cycle);
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(Refusal::Depth);
        }
        if let Some(instances) = self.known.get(&key) {
            return Ok(Visit::Known(instances.clone()));
        }
        let file = open(path).map_err(Refusal::Unreadable)?;
        self.files.push(path.to_owned());
        self.open.push(key.0);
        Ok(Visit::New(file))
    }

    /// Ends the innermost visit, whose file draws these `instances`.
    pub(crate) fn leave(&mut self, variant: Variant, instances: &[Instance]) {
        self.known.extend(self.open.pop().map(|path| ((path, variant), instances.to_vec())));
    }
}

impl Refusal {
    /// About a file that was `written` like this.
    pub(crate) fn message(&self, written: &str) -> String {
        match self {
            Self::Unreadable(error) => format!("cannot open {}: {error}", quoted(written)),
            Self::Cycle => format!("{} ends up including itself", quoted(written)),
            Self::Depth => format!("files are nested more than {MAX_DEPTH} deep"),
        }
    }
}

/// The path that `from` means by `reference`, which may have been written on Windows.
pub(crate) fn resolve(from: &Path, reference: &str) -> PathBuf {
    from.parent().unwrap_or(Path::new("")).join(reference.replace('\\', "/"))
}

/// Opens a file that another one refers to. A pipe or a device could block for ever, so it is
/// refused.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let metadata = path.metadata()?;
    if metadata.is_file() {
        check_file_size(path, metadata.len()).map_err(|e| io::Error::other(e.message()))?;
        File::open(path)
    } else {
        Err(io::Error::other("it is not a regular file"))
    }
}
