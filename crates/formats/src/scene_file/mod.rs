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
mod sections;
mod setting;
mod size;
mod spline;
mod surface;
mod sweep;
mod symmetry;
mod syntax;
mod textures;
mod transform;
mod trim;

use std::path::PathBuf;

use patchlight_scene::{Light, Scene};

use self::library::{Failure, Library};
use self::node::{Node, array};
pub(crate) use self::setting::UNITS;
pub(crate) use self::textures::IMAGE_KEYS;
use crate::includes::Links;
use crate::limits::{check_room, too_large};
use crate::source::Source;
use crate::warnings::Warnings;
use crate::{Diagnostic, DiagnosticKind};

/// The newest version of the format. Version 2 adds assemblies, textures, the environment, lofts and sweeps.
pub(crate) const VERSION: usize = 2;
/// About the memory that a parsed document takes for each comma and equals sign of its text.
const VALUE_BYTES: u64 = 450;

const KEYS: [&str; 13] = [
    "version",
    "up",
    "unit",
    "camera",
    "light",
    "environment",
    "material",
    "curve",
    "surface",
    "group",
    "file",
    "assembly",
    "instance",
];

/// Reads a scene, and adds the other files that it read to `files`.
pub(crate) fn read(
    source: Source<'_>,
    links: Links<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let mut library = Library::new(source.file, links, read_into);
    let mut scene = read_into(&mut library, source)?;
    (scene.shapes, scene.materials) = (library.scene.shapes, library.scene.materials);
    warnings.absorb(library.warnings, source.file);
    files.extend(library.includes.files.into_iter().chain(library.images.files));
    Ok(scene)
}

/// Returns a scene whose shapes and materials are in `library`.
fn read_into(library: &mut Library<'_>, source: Source<'_>) -> Result<Scene, Diagnostic> {
    let values = source.text.bytes().filter(|byte| matches!(byte, b',' | b'=')).count();
    check_room(VALUE_BYTES * values as u64).map_err(|error| too_large(source.file, error))?;
    let document = toml_edit::Document::parse(source.text)
        .map_err(|error| source.locate(syntax::fault(source.text, &error)))?;
    match read_root(Node::root(document.as_table()), source, library) {
        Ok(scene) if scene.instances.is_empty() => {
            Err(Diagnostic::new(source.file, "the scene holds nothing to draw")
                .of_kind(DiagnosticKind::Empty)
                .with_hint("add a [surface.NAME], [curve.NAME] or [file.NAME] table"))
        }
        Ok(scene) => Ok(scene),
        Err(Failure::Here(fault)) => Err(source.locate(syntax::blame_comma(source.text, fault))),
        Err(Failure::Included(diagnostic)) => Err(diagnostic),
    }
}

fn read_root(
    root: Node<'_>,
    source: Source<'_>,
    library: &mut Library<'_>,
) -> Result<Scene, Failure> {
    let root = root.table()?;
    // A later version may have other keys, so the version is the first thing to check.
    let version = root.require("version");
    let version =
        version.map_err(|fault| fault.hint(format!("start with `version = {VERSION}`")))?;
    if version.whole(1..=VERSION).is_err() {
        let fault = version.fault("this version of the scene format is unknown");
        return Err(fault.hint(format!("this program reads versions 1 to {VERSION}")).into());
    }
    root.allow(&KEYS)?;

    let mut scene = Scene::new();
    scene.up = root.optional("up", Node::direction)?.unwrap_or(scene.up);
    scene.unit_m = root.optional("unit", setting::unit_m)?;
    scene.camera = root.optional("camera", |node| setting::camera(node, scene.up))?;
    scene.environment = root
        .optional("environment", |node| textures::environment(node, source, library))?
        .flatten();
    for (index, node) in array(root, "light")?.into_iter().enumerate() {
        let light = setting::light(node)?;
        if index < Light::MAX_COUNT {
            scene.lights.push(light);
        } else if index == Light::MAX_COUNT {
            let fault = node.fault(format!("only the first {index} lights are used"));
            library.warnings.push_last(source.locate(fault));
        }
    }
    sections::read(root, source, scene.up, library)?.put(&mut scene);
    Ok(scene)
}
