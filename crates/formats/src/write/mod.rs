//! Writing meshes and splines, and writing any file safely.

mod atomic;
mod edits;
mod freeform;
mod glb;
mod mtl;
mod obj;
mod placed;
mod region;
mod scene_file;
mod sections;
mod splines;
mod stl;
mod svg;
mod words;

use std::path::Path;

use patchlight_scene::Scene;

pub use self::atomic::{discard_unfinished, write_atomically};
pub use self::edits::{Revisions, save_edits};
pub use self::sections::{SectionFormat, Sections};
pub use self::splines::{SplineFormat, save_splines};
use crate::Diagnostic;
use crate::format::extension;

/// A kind of file that [`save_mesh`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ: triangles in world coordinates, with all the digits of an `f64`.
    Obj,
    /// Binary STL: triangles in world coordinates, as `f32`.
    Stl,
    /// Binary glTF 2.0, with names, materials and instances, turned so that y is up, and in metres
    /// if the scene has a [unit](Scene::unit_m).
    Glb,
}

impl MeshFormat {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match extension(path).as_str() {
            "obj" => Ok(Self::Obj),
            "stl" => Ok(Self::Stl),
            "glb" => Ok(Self::Glb),
            _ => Err(Diagnostic::new(path, "the name of a mesh must end in .obj, .stl or .glb")),
        }
    }
}

/// Writes a scene of meshes in the format that the extension of `path` stands for.
///
/// Faces with more than three vertices must be convex. Those with two are lines, which only glTF
/// keeps. Equal vertices of an instance stay equal, so a closed mesh stays closed. It is an error
/// if the scene draws anything but meshes, or nothing.
pub fn save_mesh(scene: &Scene, path: &Path) -> Result<(), Diagnostic> {
    let format = MeshFormat::of(path)?;
    if format != MeshFormat::Glb {
        placed::check_flattened(scene).map_err(|message| {
            Diagnostic::new(path, message).with_hint("allow a larger error, or write .glb")
        })?;
    }
    let parts = placed::all(scene).map_err(|message| Diagnostic::new(path, message))?;
    if parts.iter().all(|part| part.mesh.face_count() == 0) {
        return Err(Diagnostic::new(path, "there is nothing to write: the mesh is empty"));
    }
    write_atomically(path, |out| match format {
        MeshFormat::Obj => obj::write(&parts, out),
        MeshFormat::Stl => stl::write(&parts, out),
        MeshFormat::Glb => glb::write(scene, &parts, out),
    })
}
