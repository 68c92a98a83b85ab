//! The files that a user gives the page, and those that it gives back.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use patchlight::export::Export;
use patchlight::formats::{self, Diagnostic, Format, Loaded, Memory, Resolver, Stream};
use patchlight::patches::PatchSet;
use patchlight::viewer::Document;
use patchlight::viewer::text::plain;
use patchlight::{Error, Options, Scene};

/// The part of the progress bar that reading takes.
const READING_SHARE: f64 = 0.4;

/// Gets a file that a model links to, from beside the model's own address.
pub type Fetch = Box<dyn Fn(&Path) -> io::Result<Vec<u8>> + Sync>;
/// Is told what is being done, and the fraction done.
pub type Progress<'a> = &'a (dyn Fn(&str, f64) + Sync);

/// A file for the browser to save.
#[derive(Debug)]
pub struct Download {
    /// Without a folder.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// What it does not keep, a sentence each.
    pub warnings: Vec<String>,
}

/// What was dropped, chosen or downloaded together.
#[derive(Default)]
pub struct Files {
    given: Memory,
    /// Their names as the user knows them, so an archive's and not its contents'.
    names: Vec<String>,
    fetch: Option<Fetch>,
    fetched: Mutex<Memory>,
    /// The models that no other links to.
    roots: Vec<(PathBuf, Format)>,
}

impl std::fmt::Debug for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Files").field("names", &self.names).finish_non_exhaustive()
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

fn short_name(path: &Path) -> String {
    plain(&path.file_name().unwrap_or_default().to_string_lossy())
}

impl Files {
    /// Adds a file, or all that are in a `.zip`.
    pub fn add(&mut self, path: &Path, bytes: Vec<u8>) -> Result<(), Diagnostic> {
        if has_extension(path, &["zip"]) {
            self.given.unzip(path, &bytes)?;
        } else {
            self.given.insert(path, bytes);
        }
        self.names.push(short_name(path));
        Ok(())
    }

    /// Lets links lead to files that were not given.
    pub fn fetch_with(&mut self, fetch: Fetch) {
        self.fetch = Some(fetch);
    }

    /// Reads the models, each with what it links to, and tells whether any is from a CAD program.
    pub fn open(&mut self, progress: Progress<'_>) -> Result<(Document, bool), Error> {
        let (roots, failures) = self.read(progress);
        let mut failures = failures.into_iter();
        if roots.is_empty() {
            return Err(failures.next().map_or(Error::NoFile, Error::File));
        }
        self.roots = roots.iter().map(|(path, loaded)| (path.clone(), loaded.format)).collect();
        let name = match (&self.names[..], &self.roots[..]) {
            ([only], _) => only.clone(),
            (_, [first, second, _, _, ..]) => {
                format!(
                    "{}, {} and {} more",
                    short_name(&first.0),
                    short_name(&second.0),
                    roots.len() - 2
                )
            }
            (_, all) => all.iter().map(|root| short_name(&root.0)).collect::<Vec<_>>().join(", "),
        };

        let Loaded { scene, warnings, notes, format, .. } = Options::default().merge(roots)?;
        let advance =
            |done: f64| progress("Joining patches", READING_SHARE + (1.0 - READING_SHARE) * done);
        advance(0.0);
        let patches = PatchSet::with_progress(&scene, &advance);
        let of_patches = patches.warnings().iter().map(|warning| format!("{name}: {warning}"));
        let warnings = failures.chain(warnings).map(|warning| warning.to_string());
        let warnings: Vec<_> = warnings.chain(of_patches).collect();
        if patches.is_empty() {
            let why = warnings.first().map(|warning| format!("\n{warning}")).unwrap_or_default();
            return Err(Diagnostic::new(&name, format!("there is nothing to draw{why}")).into());
        }
        let mut document = Document::new(name, Arc::new(scene), Arc::new(patches));
        (document.warnings, document.notes) =
            (warnings, notes.iter().map(ToString::to_string).collect());
        Ok((document, format.is_cad()))
    }

    /// The models that no other links to, and why others of them cannot be read.
    fn read(&self, progress: Progress<'_>) -> (Vec<(PathBuf, Loaded)>, Vec<Diagnostic>) {
        let mut models: Vec<_> =
            self.given.files().filter(|file| has_extension(file.0, Format::EXTENSIONS)).collect();
        if models.is_empty() {
            models.extend(self.given.files().next());
        }
        // Files that only link to others are small. Coming first, they save reading those twice.
        models.sort_by_key(|(_, bytes)| bytes.len());
        let total: usize = models.iter().map(|(_, bytes)| bytes.len()).sum();

        let (mut read, mut before) = (Vec::<(&Path, Result<Loaded, Diagnostic>)>::new(), 0);
        let mut linked = Vec::new();
        for (path, bytes) in models {
            let activity = format!("Reading {}", short_name(path));
            let report = |done: usize| {
                progress(&activity, READING_SHARE * (before + done) as f64 / total.max(1) as f64);
            };
            if !linked.contains(&path) {
                let loaded = formats::read(path, Counting { bytes, done: 0, report }, self);
                let links = loaded.iter().flat_map(|loaded| &loaded.files);
                linked.extend(
                    links.filter_map(|link| Some(self.find(link)?.0)).filter(|&link| link != path),
                );
                read.push((path, loaded));
            }
            before += bytes.len();
        }
        read.sort_by_key(|(path, _)| *path);
        let (mut roots, mut failures) = (Vec::new(), Vec::new());
        for (path, loaded) in read.into_iter().filter(|(path, _)| !linked.contains(path)) {
            match loaded {
                Ok(loaded) => roots.push((path.to_owned(), loaded)),
                Err(failure) => failures.push(failure),
            }
        }
        (roots, failures)
    }

    /// Files that are dropped together lose their folders, so a name that only one has will do.
    fn find(&self, path: &Path) -> Option<(&Path, &[u8])> {
        let exact = self.given.canonical(path).ok()?;
        let mut named = self.given.files().filter(|(own, _)| own.file_name() == path.file_name());
        named
            .clone()
            .find(|(own, _)| *own == exact)
            .or(named.next().filter(|_| named.next().is_none()))
    }

    fn fetched(&self) -> MutexGuard<'_, Memory> {
        self.fetched.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What new files are named after.
    pub fn stem(&self) -> String {
        let first = self.roots.first().and_then(|(path, _)| path.file_stem());
        plain(&first.map_or("scene".into(), |stem| stem.to_string_lossy()))
    }

    /// The edited scene as a scene file, in the text that it came from if there is one.
    pub fn save(&self, scene: &Scene) -> Result<Download, Diagnostic> {
        let name = format!("{}.toml", self.stem());
        let (path, source) = match &self.roots[..] {
            [(path, Format::Scene)] => {
                (&**path, self.find(path).and_then(|file| str::from_utf8(file.1).ok()))
            }
            _ => (Path::new(&name), None),
        };
        let (text, warnings) = formats::edited_text(scene, source, path, self)?;
        Ok(Download { bytes: text.into_bytes(), name, warnings })
    }
}

impl Resolver for Files {
    fn open(&self, path: &Path) -> io::Result<Stream<'_>> {
        let Some(fetch) = &self.fetch else {
            return self.given.open(self.find(path).map_or(path, |(own, _)| own));
        };
        let (path, mut bytes) = (self.given.canonical(path)?, Vec::new());
        if let Ok(given) = self.given.open(&path) {
            return Ok(given);
        }
        if self.fetched().open(&path).and_then(|mut known| known.read_to_end(&mut bytes)).is_err() {
            bytes = fetch(&path)?;
            self.fetched().insert(&path, bytes.clone());
        }
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn names_in(&self, folder: &Path) -> Vec<PathBuf> {
        self.given.names_in(folder)
    }
}

impl Download {
    /// An export. One of several files becomes an archive.
    pub fn of(export: Export) -> Result<Self, Error> {
        let mut files = Memory::default();
        export.write(&mut files)?;
        let (path, bytes) = match files.files().collect::<Vec<_>>()[..] {
            [(path, bytes)] => (path.to_owned(), bytes.to_vec()),
            _ => {
                let path = export.path.with_extension("zip");
                (path.clone(), files.zip().map_err(|error| Diagnostic::new(&path, error))?)
            }
        };
        Ok(Self { name: short_name(&path), bytes, warnings: export.warnings })
    }
}

/// Bytes that tell how many of them have been read.
struct Counting<'a, R> {
    bytes: &'a [u8],
    done: usize,
    report: R,
}

impl<R: Fn(usize)> Read for Counting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.done += count;
        (self.report)(self.done);
        Ok(count)
    }
}

#[cfg(test)]
mod tests;
