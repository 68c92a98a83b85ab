//! Rhino's `.3dm`, versions 2 to 8.
//!
//! [`chunk`] reads the nested chunks that a file is made of, and [`archive`] finds the records among
//! them. [`tables`] and [`attributes`] say how objects are arranged and coloured, [`object`] hands
//! each to the reader of its [`class`], and [`assembly`] decides what is drawn where.

mod archive;
mod assembly;
mod attributes;
mod blocks;
mod brep;
mod chunk;
mod class;
mod curve;
mod extrusion;
mod mesh;
mod object;
mod subd;
mod surface;
mod tables;

use std::path::Path;

use patchlight_scene::Scene;

use self::chunk::Report;
use crate::Diagnostic;
use crate::warnings::Warnings;

pub(crate) fn read(
    file: &Path,
    bytes: &[u8],
    warnings: &mut Warnings,
) -> Result<Scene, Diagnostic> {
    let report = &mut Report { file, warnings };
    let archive = archive::read(bytes, report).map_err(|flaw| Diagnostic::new(file, flaw))?;
    Ok(assembly::scene(archive, bytes.len(), report))
}
