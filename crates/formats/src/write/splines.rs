//! Writing splines as splines.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use patchlight_scene::brep::Face;
use patchlight_scene::{Geometry, Object, Scene};

use super::loss::{left_out, loss};
use super::region::Region;
use super::{freeform, mtl, scene_file, write_atomically};
use crate::format::extension;
use crate::{Diagnostic, DiagnosticKind, Disk};

/// A kind of file that [`save_splines`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SplineFormat {
    /// A Patchlight scene, which reads back with the same bits in every point, knot and transform.
    Scene,
    /// Free-form Wavefront OBJ in world coordinates, with its materials in an `.mtl` file.
    Obj,
}

impl SplineFormat {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match extension(path).as_str() {
            "toml" => Ok(Self::Scene),
            "obj" => Ok(Self::Obj),
            _ => Err(Diagnostic::new(path, "the name of a spline file must end in .toml or .obj")
                .of_kind(DiagnosticKind::UnknownFormat)),
        }
    }

    /// What this format cannot keep of `scene`, a sentence each.
    pub fn losses(self, scene: &Scene) -> Vec<String> {
        let mut losses = match self {
            Self::Scene => scene_file::losses(scene),
            Self::Obj => freeform::losses(scene),
        };
        let converted = |object: &Object| object.original_net.is_some();
        losses.extend(loss(scene, "B-spline points replace the original points", converted));
        losses.extend(loss(scene, "faces that are not drawn are written", |object| object.is_hole));
        losses.extend(loss(
            scene,
            "the surface's parameters replace its texture vertices",
            |object| object.texture_surface.is_some(),
        ));
        losses.extend(left_out(scene));
        losses
    }

    /// Writes a scene to any writer. OBJ then has no materials, which take a second file.
    pub fn write(self, scene: &Scene, mut out: impl Write) -> io::Result<()> {
        check(scene).map_err(io::Error::other)?;
        match self {
            Self::Scene => scene_file::write(scene, &mut out),
            Self::Obj => freeform::write(scene, None, &mut out),
        }
    }

    /// The scene that a reader would get from this format, without its materials.
    #[doc(hidden)]
    pub fn read_back(self, scene: &Scene, path: &Path) -> Result<Scene, Diagnostic> {
        let mut bytes = Vec::new();
        self.write(scene, &mut bytes).map_err(|error| Diagnostic::new(path, error))?;
        Ok(crate::parse(path, &bytes)?.scene)
    }

    /// Whether this format can hold a trimmed face. A scene with one that it cannot is not saved.
    ///
    /// OBJ holds planes and spline surfaces whose loops lie in the domain.
    pub fn keeps(self, face: &Face) -> bool {
        self == Self::Scene || Region::of(face).is_some()
    }

    /// The files that saving `scene` as `path` writes.
    pub fn files(self, scene: &Scene, path: &Path) -> Vec<PathBuf> {
        let library = (self == Self::Obj).then(|| mtl::path(scene, path)).flatten();
        [path.to_owned()]
            .into_iter()
            .chain(library.into_iter().flat_map(|library| mtl::files(scene, &library)))
            .collect()
    }
}

/// Writes a scene in the format that the extension of `path` stands for.
///
/// Every shape is kept. [`SplineFormat::losses`] tells what else is not.
pub fn save_splines(scene: &Scene, path: &Path) -> Result<(), Diagnostic> {
    let format = SplineFormat::of(path)?;
    check(scene).map_err(|message| Diagnostic::new(path, message))?;
    match format {
        SplineFormat::Scene => write_atomically(path, |out| scene_file::write(scene, out)),
        SplineFormat::Obj => {
            let library = mtl::path(scene, path);
            write_atomically(path, |out| freeform::write(scene, library.as_deref(), out))?;
            library.map_or(Ok(()), |path| mtl::save(scene, &path, &mut Disk))
        }
    }
}

/// The writers rely on the scene's indices.
pub(super) fn check(scene: &Scene) -> Result<(), &'static str> {
    let objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
    let faces = objects.clone().flat_map(|object| match &object.geometry {
        Geometry::Brep(brep) => &brep.faces[..],
        _ => &[],
    });
    let materials = objects
        .map(|o| o.material)
        .chain(faces.map(|face| face.material))
        .chain(scene.instances.iter().map(|i| i.material));
    if materials.flatten().any(|index| index >= scene.materials.len()) {
        Err("a material is missing from the scene")
    } else if scene.instances.iter().any(|instance| instance.shape >= scene.shapes.len()) {
        Err("an instance has no shape")
    } else {
        Ok(())
    }
}
