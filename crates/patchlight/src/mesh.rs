use std::io::{self, Write};
use std::path::Path;

use patchlight_formats::MeshFormat;
use patchlight_scene::Scene;
use patchlight_tessellate::{MeshTriangle, Triangulation};

use crate::Error;

/// The triangles of a model. Where its surfaces meet, they share their vertices exactly.
#[derive(Clone, Debug)]
pub struct Mesh(pub(crate) Triangulation);

impl Mesh {
    /// Every triangle in world coordinates, with its node, its face and its edges.
    pub fn triangles(&self) -> impl Iterator<Item = MeshTriangle> {
        self.0.triangles()
    }

    /// The same as indexed meshes with normals. Instances of a part share one.
    pub fn scene(&self) -> &Scene {
        self.0.scene()
    }

    /// Writes the [`MeshFormat`] that the extension of `path` stands for.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(patchlight_formats::save_mesh(self.scene(), path.as_ref())?)
    }

    /// Writes it to any writer.
    pub fn write(&self, format: MeshFormat, out: impl Write) -> io::Result<()> {
        format.write(self.scene(), out)
    }
}
