use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use patchlight_formats::{Diagnostic, Loaded, Memory};
use patchlight_patches::{Element, FaceMeasure, Hit, MassProperties, PatchSet, Relation};
use patchlight_scene::{Scene, Tree};
use patchlight_spline::query::Polyline;

use crate::{Error, Mesh, Options};

/// A model that is ready to be asked, meshed and drawn. Lengths are in the file's units, which for
/// CAD files are millimetres.
#[derive(Clone, Debug)]
pub struct Document {
    scene: Arc<Scene>,
    patches: Arc<PatchSet>,
    tree: OnceLock<Tree>,
    warnings: Vec<Diagnostic>,
    notes: Vec<Diagnostic>,
}

/// Something that is left out, or is drawn by a guess.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Warning<'a> {
    /// It was found in reading, at a place in a file.
    File(&'a Diagnostic),
    /// It was found in making patches, on a node, an object or a face.
    Geometry(&'a patchlight_patches::Warning),
}

impl fmt::Display for Warning<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(diagnostic) => diagnostic.fmt(f),
            Self::Geometry(warning) => warning.fmt(f),
        }
    }
}

impl Document {
    /// Opens a file of any [format](patchlight_formats::Format), and those that it refers to.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Options::default().load(&[path], &|_, _| {}).map(Self::new)
    }

    /// Opens a file in memory, and touches no other. `name` appears in messages.
    ///
    /// To follow its links, give [`read`](patchlight_formats::read) a resolver, and use [`Self::new`].
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, Error> {
        let loaded = patchlight_formats::read(name.as_ref(), bytes, &Memory::default())?;
        Options::default().merge(vec![(name, loaded)]).map(Self::new)
    }

    /// Makes the patches of what [`Options`] or a reader has loaded.
    pub fn new(loaded: Loaded) -> Self {
        Self { warnings: loaded.warnings, notes: loaded.notes, ..Self::from_scene(loaded.scene) }
    }

    /// Makes the patches of a scene of your own.
    pub fn from_scene(scene: Scene) -> Self {
        let (patches, (tree, warnings, notes)) =
            (Arc::new(PatchSet::new(&scene)), Default::default());
        Self { scene: Arc::new(scene), patches, tree, warnings, notes }
    }

    /// The geometry as the file has it.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// The geometry as joined Bézier patches.
    pub fn patches(&self) -> &Arc<PatchSet> {
        &self.patches
    }

    /// The assemblies and their parts.
    pub fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| Tree::new(&self.scene))
    }

    /// Why the shape may not be what the file means. Show these to your users.
    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        let of_geometry = self.patches.warnings().iter().map(Warning::Geometry);
        self.warnings.iter().map(Warning::File).chain(of_geometry)
    }

    /// What is sound but is not shown, such as text and hidden parts.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Triangles within `tolerance` of the surfaces, made in f64 and the same on every run.
    pub fn mesh(&self, tolerance: f64) -> Result<Mesh, Error> {
        Ok(Mesh(patchlight_tessellate::triangulate(&self.scene, &self.patches, tolerance)?))
    }

    /// Writes all that is shown as STEP, and returns what that could not keep, a sentence each.
    pub fn save_step(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        crate::step::save_step(&self.scene, &self.patches, path.as_ref(), |_| Ok(()))
    }

    /// The first point of a surface along a ray.
    pub fn pick(&self, origin: DVec3, direction: DVec3) -> Option<Hit> {
        self.patches.pick(origin, direction)
    }

    /// The exact area, volume, centroid and box of all that is shown.
    pub fn mass_properties(&self) -> MassProperties {
        self.patches.mass_properties()
    }

    /// What the face of a hit is, such as a cylinder of some radius, and its area.
    pub fn measure_face(&self, hit: &Hit) -> Option<FaceMeasure> {
        self.patches.measure_face(&self.scene, hit.node, hit.face)
    }

    /// The distances and the angle between two faces, edges or points. A [`Hit`] stands for its face.
    pub fn relation(&self, a: impl Into<Element>, b: impl Into<Element>) -> Option<Relation> {
        self.patches.relation(&self.scene, [a.into(), b.into()])
    }

    /// The curves in which the plane at `offset` from the origin along `normal` cuts the surfaces.
    pub fn section(
        &self,
        normal: DVec3,
        offset: f64,
        tolerance: f64,
    ) -> Result<Vec<Polyline>, Error> {
        Ok(self.patches.sections(normal, &[offset], tolerance)?.pop().unwrap_or_default())
    }
}
