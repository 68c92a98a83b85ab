//! What a viewer exports: the parts that the user has chosen, as a mesh or as STEP, and its picture.

use std::path::{Path, PathBuf};

use patchlight_formats::{Destination, Diagnostic, MeshFormat, names_step, step_losses};
use patchlight_patches::PatchSet;
use patchlight_scene::Scene;
use patchlight_scene::brep::CadModel;
use patchlight_tessellate::triangulate;
use patchlight_viewer::{Document, Viewer};

use crate::picture::write_png;
use crate::{Error, meshing};

/// An export that is ready to be written.
#[derive(Debug)]
pub struct Export {
    /// The file that the user has named.
    pub path: PathBuf,
    /// What it does not keep, a sentence each.
    pub warnings: Vec<String>,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Step(CadModel),
    Mesh(MeshFormat, Box<Scene>),
}

/// The unit in which the user types a tolerance.
#[derive(Clone, Copy, Debug)]
pub struct ToleranceUnit {
    /// Empty if the model has no unit.
    pub symbol: &'static str,
    /// Its length in the model's unit.
    pub length: f64,
}

/// The user's unit, and in that the usual tolerance, rounded down to one digit.
pub fn usual_tolerance(viewer: &Viewer) -> Option<(ToleranceUnit, String)> {
    let (Document { scene, patches, .. }, unit) = (viewer.document()?, viewer.settings().unit);
    let (symbol, length) =
        scene.unit_m.map_or(("", 1.0), |metres| (unit.symbol(), unit.metres() / metres));
    let usual = meshing::DEFAULT_TOLERANCE * patches.bounds().diagonal() / length;
    let power = usual.log10().floor();
    let typed = format!("{:.*}", (-power).max(0.0) as usize, usual - usual % 10_f64.powf(power));
    Some((ToleranceUnit { symbol, length }, typed))
}

impl Export {
    /// An [excerpt](Viewer::excerpt), in the format that the extension of `path` stands for.
    pub fn new(excerpt: &Document, path: &Path, tolerance: f64) -> Result<Self, Error> {
        let Document { scene, patches, .. } = excerpt;
        let (content, warnings) = if names_step(path) {
            step(scene, patches)
        } else {
            mesh(scene, patches, path, tolerance)?
        };
        Ok(Self { path: path.to_owned(), warnings, content })
    }

    /// The files that it writes beside the one that was named.
    pub fn side_files(&self) -> Vec<PathBuf> {
        let Content::Mesh(format, mesh) = &self.content else { return Vec::new() };
        format.files(mesh, &self.path).into_iter().filter(|file| *file != self.path).collect()
    }

    /// Writes all its files.
    pub fn write(&self, to: &mut dyn Destination) -> Result<(), Error> {
        Ok(match &self.content {
            Content::Step(model) => patchlight_formats::save_step(model, &self.path, to),
            Content::Mesh(format, mesh) => format.save_to(mesh, &self.path, to),
        }?)
    }
}

/// The hidden parts of an excerpt are those that the user did not choose, and so no loss to warn of.
fn step(excerpt: &Scene, patches: &PatchSet) -> (Content, Vec<String>) {
    let (mut chosen, mut patches) = (excerpt.clone(), patches.clone());
    chosen.instances.retain(|instance| !instance.hidden || instance.is_annotation);
    patches.update(excerpt, &chosen);
    let model = patches.to_cad(&chosen);
    let losses = step_losses(&chosen, &model);
    (Content::Step(model), losses)
}

fn mesh(
    scene: &Scene,
    patches: &PatchSet,
    path: &Path,
    tolerance: f64,
) -> Result<(Content, Vec<String>), Error> {
    let (format, loss) = (MeshFormat::of(path)?, meshing::loss(patches)?.map(String::from));
    let mesh = triangulate(scene, patches, tolerance)?.into_scene();
    let notes = [
        loss,
        meshing::coordinates_note(scene),
        meshing::accuracy_note(patches, tolerance),
        meshing::open_note(patches, path),
    ];
    let warnings = notes.into_iter().flatten().chain(format.losses(&mesh)).collect();
    Ok((Content::Mesh(format, Box::new(mesh)), warnings))
}

/// The view as an SVG if `path` is named so, or else as a PNG, with what that does not show.
pub async fn picture(viewer: &mut Viewer, path: &Path) -> Result<(Vec<u8>, Vec<String>), Error> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        let figure = viewer.figure().ok_or(patchlight_render::Error::NoModel)?;
        return Ok((figure.to_svg().into_bytes(), figure.notes().to_vec()));
    }
    let mut bytes = Vec::new();
    write_png(&viewer.screenshot_async().await?, &mut bytes)
        .map_err(|error| Diagnostic::new(path, error))?;
    Ok((bytes, Vec::new()))
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use patchlight_scene::{Geometry, Instance, Mesh, Object, Smoothing};

    use super::*;

    #[test]
    fn parts_that_were_not_chosen_are_neither_written_nor_warned_of() {
        let triangle = Mesh::from_triangles(DVec3::AXES.to_vec(), vec![0, 1, 2]).unwrap();
        let alone = |mesh| Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh))]);
        let mut scene = alone(triangle.clone().with_smoothing(Smoothing::Loop));
        scene.shapes.extend(alone(triangle).shapes);
        scene.instances[0].hidden = true;
        scene.instances.push(Instance::new(1, Default::default()));
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.step");
        let patches = PatchSet::new(&scene).into();
        let export = Export::new(&Document::new("", scene.into(), patches), &path, 1.0).unwrap();
        export.write(&mut patchlight_formats::Disk).unwrap();
        assert_eq!(export.warnings, [""; 0]);
        let written = PatchSet::new(&patchlight_formats::load(&path).unwrap().scene);
        assert!((written.mass_properties().area - 0.75_f64.sqrt()).abs() < 1e-6);
    }
}
