//! Patchlight's own scene files, in TOML. `docs/scene-format.md` describes them.
//!
//! People write them, so the first mistake ends the reading with an error.

mod beta;
mod brep;
mod budget;
mod curve;
mod document;
mod library;
mod mesh;
mod node;
mod setting;
mod spline;
mod surface;
mod sweep;
mod symmetry;
mod syntax;
mod transform;
mod trim;

use std::path::PathBuf;

use patchlight_scene::{Light, Scene};

use self::library::Library;
use self::node::{Node, Table};
use crate::Diagnostic;
use crate::limits::check_room;
use crate::source::{Fault, Source};
use crate::warnings::Warnings;

pub(crate) const VERSION: usize = 1;
/// About the memory that a parsed document takes for each comma and equals sign of its text.
const VALUE_BYTES: u64 = 450;

/// The units that have names, in metres.
pub(crate) const UNITS: [(&str, f64); 5] =
    [("mm", 0.001), ("cm", 0.01), ("m", 1.0), ("in", 0.0254), ("ft", 0.3048)];

const KEYS: [&str; 11] = [
    "version", "up", "unit", "camera", "light", "material", "curve", "surface", "group", "file",
    "instance",
];

/// A mistake in the file that is being read, or in one that it includes.
enum Failure {
    Here(Fault),
    Included(Diagnostic),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Here(fault)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Included(diagnostic)
    }
}

/// Reads a scene, and adds the other files that it read to `files`.
pub(crate) fn read(
    source: Source<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let mut library = Library::new(source.file);
    let mut scene = read_into(&mut library, source)?;
    (scene.shapes, scene.materials) = (library.scene.shapes, library.scene.materials);
    warnings.absorb(library.warnings, source.file);
    files.extend(library.includes.files);
    Ok(scene)
}

/// Returns a scene whose shapes and materials are in `library`.
fn read_into(library: &mut Library, source: Source<'_>) -> Result<Scene, Diagnostic> {
    let values = source.text.bytes().filter(|byte| matches!(byte, b',' | b'=')).count();
    check_room(VALUE_BYTES * values as u64).map_err(|error| Diagnostic::new(source.file, error))?;
    let document = toml_edit::Document::parse(source.text)
        .map_err(|error| source.locate(syntax::fault(source.text, &error)))?;
    match read_root(Node::root(document.as_table()), source, library) {
        Ok(scene) if scene.instances.is_empty() => {
            Err(Diagnostic::new(source.file, "the scene holds nothing to draw")
                .with_hint("add a [surface.NAME], [curve.NAME] or [file.NAME] table"))
        }
        Ok(scene) => Ok(scene),
        Err(Failure::Here(fault)) => Err(source.locate(syntax::blame_comma(source.text, fault))),
        Err(Failure::Included(diagnostic)) => Err(diagnostic),
    }
}

fn read_root(root: Node<'_>, source: Source<'_>, library: &mut Library) -> Result<Scene, Failure> {
    let root = root.table()?;
    // A later version may have other keys, so the version is the first thing to check.
    let version = root.require("version");
    let version =
        version.map_err(|fault| fault.hint(format!("start with `version = {VERSION}`")))?;
    if version.whole(VERSION..=VERSION).is_err() {
        let fault = version.fault("this version of the scene format is unknown");
        return Err(fault.hint(format!("this program reads `version = {VERSION}`")).into());
    }
    root.allow(&KEYS)?;

    let mut scene = Scene::new();
    scene.up = root.optional("up", Node::direction)?.unwrap_or(scene.up);
    scene.unit_m = root.optional("unit", setting::unit_m)?;
    scene.camera = root.optional("camera", |node| setting::camera(node, scene.up))?;
    for (index, node) in array(root, "light")?.into_iter().enumerate() {
        let light = setting::light(node)?;
        if index < Light::MAX_COUNT {
            scene.lights.push(light);
        } else if index == Light::MAX_COUNT {
            let fault = node.fault(format!("only the first {index} lights are used"));
            library.warnings.push_last(source.locate(fault));
        }
    }
    scene.instances = document::read(root, source, scene.up, library)?;
    Ok(scene)
}

/// The `[[key]]` tables.
fn array<'t>(root: Table<'t>, key: &str) -> Result<Vec<Node<'t>>, Fault> {
    let hint = |fault: Fault| fault.hint(format!("start each one with [[{key}]]"));
    Ok(root.optional(key, Node::list).map_err(hint)?.unwrap_or_default())
}

/// The entry of `kinds` that the key `kind` names.
fn kind<T: Copy>(table: Table<'_>, kinds: &[(&str, T)]) -> Result<T, Fault> {
    let node = table.require("kind").map_err(|fault| {
        let names: Vec<_> = kinds.iter().map(|(name, _)| format!("\"{name}\"")).collect();
        fault.hint(format!("add `kind =` with one of {}", names.join(", ")))
    })?;
    node.choice("kind", kinds)
}
