//! Writing triangles.

use std::io::{self, Write};
use std::path::Path;

use patchlight_scene::Scene;

use super::placed::{self, PlacedMesh};
use super::{glb, obj, stl, three_mf, write_atomically};
use crate::format::extension;
use crate::limits::too_large;
use crate::{Diagnostic, DiagnosticKind};

/// A kind of file that [`save_mesh`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ: triangles in world coordinates, with all the digits of an `f64`.
    Obj,
    /// Binary STL: triangles in world coordinates, as `f32`.
    Stl,
    /// Binary glTF 2.0, with the tree, materials and instances, turned so that y is up, and in metres
    /// if the scene has a [unit](Scene::unit_m).
    Glb,
    /// 3MF, for printing: an object for each part, with its colours, instances and unit. A scene
    /// without a unit is taken to be in millimetres.
    ThreeMf,
}

impl MeshFormat {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match extension(path).as_str() {
            "obj" => Ok(Self::Obj),
            "stl" => Ok(Self::Stl),
            "glb" => Ok(Self::Glb),
            "3mf" => Ok(Self::ThreeMf),
            _ => Err(Diagnostic::new(
                path,
                "the name of a mesh must end in .obj, .stl, .glb or .3mf",
            )
            .of_kind(DiagnosticKind::UnknownFormat)),
        }
    }

    /// Writes a scene of meshes to any writer, as [`save_mesh`] does to a file.
    pub fn write(self, scene: &Scene, mut out: impl Write) -> io::Result<()> {
        let parts = self.parts(scene, Path::new("")).map_err(|e| io::Error::other(e.message()))?;
        self.write_parts(scene, &parts, &mut out)
    }

    fn parts<'a>(self, scene: &'a Scene, path: &Path) -> Result<Vec<PlacedMesh<'a>>, Diagnostic> {
        if matches!(self, Self::Obj | Self::Stl) {
            placed::check_flattened(scene).map_err(|why| {
                too_large(path, why).with_hint("allow a larger error, or write .glb")
            })?;
        }
        let parts = placed::all(scene).map_err(|message| Diagnostic::new(path, message))?;
        if parts.iter().all(|part| part.mesh.face_count() == 0) {
            return Err(Diagnostic::new(path, "there is nothing to write: the mesh is empty")
                .of_kind(DiagnosticKind::Empty));
        }
        Ok(parts)
    }

    fn write_parts(
        self,
        scene: &Scene,
        parts: &[PlacedMesh<'_>],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Obj => obj::write(parts, out),
            Self::Stl => stl::write(parts, out),
            Self::Glb => glb::write(scene, parts, out),
            Self::ThreeMf => three_mf::write(scene, parts, out),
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
    let parts = format.parts(scene, path)?;
    write_atomically(path, |out| format.write_parts(scene, &parts, out))
}
