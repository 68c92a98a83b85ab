//! Writing triangles.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use patchlight_scene::Scene;

use super::placed::{self, PlacedMesh};
use super::{Destination, glb, mtl, obj, stl, three_mf};
use crate::format::extension;
use crate::limits::too_large;
use crate::source::quoted;
use crate::{Diagnostic, DiagnosticKind, Disk};

/// A kind of file that [`save_mesh`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ: triangles in world coordinates, with all the digits of an `f64`. A scene
    /// with textures also gets an `.mtl` file and images.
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

    /// Writes a scene of meshes to any writer, as [`save_mesh`] does to a file. OBJ then has no materials.
    pub fn write(self, scene: &Scene, mut out: impl Write) -> io::Result<()> {
        let parts = self.parts(scene, Path::new("")).map_err(|e| io::Error::other(e.message()))?;
        self.write_parts(scene, &parts, None, &mut out)
    }

    /// What this format cannot keep of the textures of a scene of meshes, a sentence each.
    pub fn losses(self, scene: &Scene) -> Vec<String> {
        let parts = placed::all(scene).unwrap_or_default();
        let mut textured = parts.iter().filter(|part| part.textures(scene).is_some());
        let loss = match self {
            Self::Stl | Self::ThreeMf => {
                textured.next().map(|_| "textures are left out; .glb and .obj keep them".to_owned())
            }
            Self::Obj | Self::Glb => {
                textured.find(|part| part.mesh.texture_points().is_empty()).map(|part| {
                    format!("the triangles of {} have no texture coordinates", quoted(part.name))
                })
            }
        };
        loss.into_iter().collect()
    }

    /// The files that saving `scene` as `path` writes.
    pub fn files(self, scene: &Scene, path: &Path) -> Vec<PathBuf> {
        let others =
            self.library(scene, path).into_iter().flat_map(|library| mtl::files(scene, &library));
        [path.to_owned()].into_iter().chain(others).collect()
    }

    /// As [`save_mesh`], to any place.
    #[doc(hidden)]
    pub fn save_to(
        self,
        scene: &Scene,
        path: &Path,
        to: &mut dyn Destination,
    ) -> Result<(), Diagnostic> {
        let (parts, library) = (self.parts(scene, path)?, self.library(scene, path));
        to.put(path, &mut |out| self.write_parts(scene, &parts, library.as_deref(), out))?;
        library.map_or(Ok(()), |library| mtl::save(scene, &library, to))
    }

    fn library(self, scene: &Scene, path: &Path) -> Option<PathBuf> {
        mtl::path(scene, path).filter(|_| self == Self::Obj && scene.has_textures())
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
        library: Option<&Path>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Obj => obj::write(scene, parts, library, out),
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
    MeshFormat::of(path)?.save_to(scene, path, &mut Disk)
}
