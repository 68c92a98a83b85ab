//! Files that refer to other files: each is read once, and none may come to hold itself.

use std::hash::Hash;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use patchlight_scene::Scene;
use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::branch::Branch;
use crate::input::Input;
use crate::resolver::{Resolver, Stream};
use crate::source::quoted;
use crate::warnings::Warnings;

const MAX_DEPTH: usize = 32;

/// The way from a reader to other files, whatever their formats. It comes from above, so that no
/// reader need know the rest.
#[derive(Clone, Copy)]
pub(crate) struct Links<'a> {
    pub(crate) resolver: &'a dyn Resolver,
    pub(crate) recognise: Recognise,
    pub(crate) read: ReadAs,
}

type Recognise = for<'a> fn(&'a Path, Stream<'a>) -> Result<Input<'a>, Diagnostic>;
/// It adds the other files that it reads to the list.
type ReadAs = fn(Input<'_>, Links<'_>, &mut Vec<PathBuf>) -> Result<(Scene, Warnings), Diagnostic>;

/// `Variant` tells apart the ways of reading one file.
pub(crate) struct Includes<'a, Variant> {
    pub(crate) links: Links<'a>,
    /// Those that have been opened.
    pub(crate) files: Vec<PathBuf>,
    /// What each file draws, by canonical path.
    known: FxHashMap<(PathBuf, Variant), Branch>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
}

pub(crate) enum Visit<'a> {
    /// What the file drew when it was read before.
    Known(Branch),
    /// Read it, and then [`Includes::leave`].
    New(Stream<'a>),
}

pub(crate) enum Refusal {
    Unreadable(io::Error),
    Cycle,
    Depth,
}

impl<'a, Variant: Eq + Hash> Includes<'a, Variant> {
    pub(crate) fn new(outermost: &Path, links: Links<'a>) -> Self {
        let open = links.resolver.canonical(outermost).into_iter().collect();
        Self { links, files: Vec::new(), known: FxHashMap::default(), open }
    }

    pub(crate) fn enter(&mut self, path: &Path, variant: Variant) -> Result<Visit<'a>, Refusal> {
        let key = (self.links.resolver.canonical(path).map_err(Refusal::Unreadable)?, variant);
        if self.open.contains(&key.0) {
            return Err(Refusal::Cycle);
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(Refusal::Depth);
        }
        if let Some(branch) = self.known.get(&key) {
            return Ok(Visit::Known(branch.clone()));
        }
        let file = self.links.resolver.open(path).map_err(Refusal::Unreadable)?;
        self.files.push(path.to_owned());
        self.open.push(key.0);
        Ok(Visit::New(file))
    }

    /// Ends the innermost visit, whose file draws this `branch`.
    pub(crate) fn leave(&mut self, variant: Variant, branch: &Branch) {
        self.known.extend(self.open.pop().map(|path| ((path, variant), branch.clone())));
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

/// Where the file is that `from` means by `name`. It must lie in the canonical `folder` or below.
pub(crate) fn locate_within(
    folder: &Path,
    from: &Path,
    name: &str,
    resolver: &dyn Resolver,
) -> Result<PathBuf, String> {
    if name.contains("://") {
        return Err(format!("{} is a URL, which is never followed", quoted(name)));
    }
    // A path from another machine means the file of that name beside this one.
    let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let is_absolute = name.starts_with(['/', '\\']) || name.contains(':');
    let mut path = resolve(from, if is_absolute { last } else { name });
    // Files come from systems where the case of a name does not matter.
    let in_any_case = |path: &Path| {
        let (name, names) = (path.file_name()?, resolver.names_in(&path.with_file_name(".")));
        let alike = names.iter().filter(|other| other.as_os_str().eq_ignore_ascii_case(name));
        alike.min_by_key(|other| other.as_os_str() != name).map(|name| path.with_file_name(name))
    };
    let is_missing =
        |path: &Path| resolver.open(path).is_err_and(|e| e.kind() == io::ErrorKind::NotFound);
    if !name.contains("..") && is_missing(&path) {
        path = in_any_case(&path).or_else(|| in_any_case(&resolve(from, last))).unwrap_or(path);
    }
    let real = resolver.canonical(&path).map_err(|e| Refusal::Unreadable(e).message(name))?;
    match real.strip_prefix(folder).is_ok_and(|rest| !rest.starts_with("..")) {
        true => Ok(path),
        false => Err(format!("{} lies outside the folder of the model", quoted(name))),
    }
}

/// The path and the bytes of a file that `from` names, which must lie in its folder or below.
pub(crate) fn read_linked(
    from: &Path,
    name: &str,
    resolver: &dyn Resolver,
) -> Result<(PathBuf, Vec<u8>), String> {
    let unreadable = |error| Refusal::Unreadable(error).message(name);
    let folder = resolver.canonical(&from.with_file_name(".")).map_err(unreadable)?;
    let (path, mut bytes) = (locate_within(&folder, from, name, resolver)?, Vec::new());
    resolver
        .open(&path)
        .and_then(|mut stream| stream.read_to_end(&mut bytes))
        .map_err(unreadable)?;
    Ok((path, bytes))
}
