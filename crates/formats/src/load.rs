use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use patchlight_scene::Scene;

use crate::includes::Links;
use crate::input::Input;
use crate::limits::{check_file_size, check_limits};
use crate::resolver::{Disk, Resolver, Stream};
use crate::source::Source;
use crate::text::Text;
use crate::warnings::Warnings;
use crate::{
    Diagnostic, Format, iges, meshes, obj, patch_files, recognise, rhino, scene_file, step,
};

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What there is to draw.
    pub scene: Scene,
    /// What was faulty or had to be left out.
    pub warnings: Vec<Diagnostic>,
    /// What is sound but is not drawn, such as annotations, with how many there are of each kind.
    pub notes: Vec<Diagnostic>,
    /// The format that the file turned out to have.
    pub format: Format,
    /// All files that were read from disk: the file itself first, then those that it refers to.
    pub files: Vec<PathBuf>,
}

/// Reads a file of any [`Format`].
pub fn load(path: &Path) -> Result<Loaded, Diagnostic> {
    load_with_progress(path, &|_| ())
}

/// Like [`load`], and calls `progress` now and then with the share that is read, from 0 to 1.
pub fn load_with_progress(
    path: &Path,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Loaded, Diagnostic> {
    let refusal = |error| Diagnostic::io(path, "open", &error);
    let file = File::open(path).map_err(refusal)?;
    let size = file.metadata().map_err(refusal)?.len().max(1);
    check_file_size(path, size)?;
    let report = |bytes: u64| progress(bytes.min(size) as f64 / size as f64);
    let mut loaded = read_with(path, Box::new(file), &Disk, &report)?;
    loaded.files.insert(0, path.to_owned());
    Ok(loaded)
}

/// Reads a file from memory. `name` appears in messages, may settle the format by its extension,
/// and is what the paths of other files are relative to.
pub fn parse(name: &Path, bytes: &[u8]) -> Result<Loaded, Diagnostic> {
    read(name, bytes, &Disk)
}

/// Reads a file from any source, as [`parse`] does. `resolver` gives the files that it refers to.
pub fn read(
    name: &Path,
    bytes: impl Read + Send,
    resolver: &dyn Resolver,
) -> Result<Loaded, Diagnostic> {
    read_with(name, Box::new(bytes), resolver, &|_| ())
}

fn read_with(
    file: &Path,
    stream: Stream<'_>,
    resolver: &dyn Resolver,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Loaded, Diagnostic> {
    let links = Links {
        resolver,
        recognise: |file, stream| recognise::open(file, stream, &|_| ()),
        read: read_as,
    };
    let (input, mut files) = (recognise::open(file, stream, progress)?, Vec::new());
    let format = input.format();
    let (scene, warnings) = read_as(input, links, &mut files)?;
    check_limits(&scene, file)?;
    let notes = warnings.note(file).into_iter().collect();
    Ok(Loaded { scene, warnings: warnings.finish(file), notes, format, files })
}

/// Adds the other files that it reads to `files`.
fn read_as(
    input: Input<'_>,
    links: Links<'_>,
    files: &mut Vec<PathBuf>,
) -> Result<(Scene, Warnings), Diagnostic> {
    let (file, format, mut warnings) = (input.file(), input.format(), Warnings::default());
    let mut scene = match input {
        Input::Text(_, text) => read_text(format, *text, links, &mut warnings, files)?,
        Input::Binary(_, _, bytes) => {
            read_binary(format, file, &bytes, links, &mut warnings, files)?
        }
    };
    let mut parts = scene.instances.iter().filter(|instance| !instance.is_annotation);
    if parts.all(|instance| scene.shapes[instance.shape].objects.is_empty()) {
        return Err(warnings.into_error(file));
    }
    if scene.shown().next().is_none() {
        scene.instances.iter_mut().for_each(|instance| instance.hidden = instance.is_annotation);
        warnings.push_last(Diagnostic::new(file, "the file hides everything, so all is shown"));
    }
    if format.is_cad() || matches!(format, Format::Gltf | Format::ThreeMf) {
        scene.unit_m = Some(1e-3);
    }
    Ok((scene, warnings))
}

fn read_text(
    format: Format,
    text: Text<'_>,
    links: Links<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let file = text.file;
    match format {
        Format::Bpt => patch_files::read_bpt(text, warnings),
        Format::BezierView => patch_files::read_bv(text, warnings),
        Format::Iges => iges::read(Source::whole(file, &text.into_string(4)?), warnings),
        Format::Obj => {
            obj::read(Source::whole(file, &text.into_string(8)?), links.resolver, warnings, files)
        }
        Format::Step => step::read(text, links, warnings, files),
        Format::Scene => {
            scene_file::read(Source::whole(file, &text.into_string(1)?), links, warnings, files)
        }
        Format::Stl => meshes::stl::read_text(Source::whole(file, &text.into_string(2)?), warnings),
        _ => read_binary(format, file, text.into_string(4)?.as_bytes(), links, warnings, files),
    }
}

fn read_binary(
    format: Format,
    file: &Path,
    bytes: &[u8],
    links: Links<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    match format {
        Format::Stl => meshes::stl::read_binary(file, bytes, warnings),
        Format::Ply => meshes::ply::read(file, bytes, warnings),
        Format::Rhino => rhino::read(file, bytes, warnings),
        Format::ThreeMf => meshes::three_mf::read(file, bytes, warnings),
        Format::Gltf => meshes::gltf::read(file, bytes, links.resolver, warnings, files),
        _ => Err(Diagnostic::new(file, format!("the file is binary, but {format} is text"))),
    }
}
