//! STEP, in the terms that AP214 and AP242 have in common: products, solids and sheets, and colours.

mod geometry;
mod products;
mod records;
mod styles;
mod topology;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use glam::DVec3;
use patchlight_scene::brep::CadModel;
use patchlight_scene::{Geometry, Material, Object, Scene, Smoothing};

use self::records::{Records, text};
use super::Destination;
use super::loss::{left_out, loss_in};
use crate::Diagnostic;
use crate::format::extension;

/// Whether the extension of `path` is STEP's.
pub fn names_step(path: &Path) -> bool {
    matches!(extension(path).as_str(), "step" | "stp")
}

/// What a STEP file of `model` cannot keep of the scene that it was made from, a sentence each.
pub fn step_losses(scene: &Scene, model: &CadModel) -> Vec<String> {
    let is_cage = |object: &Object| matches!(&object.geometry, Geometry::Mesh(mesh) if mesh.smoothing() != Smoothing::None);
    let has_normals = |object: &Object| matches!(&object.geometry, Geometry::Mesh(mesh) if mesh.smoothing() == Smoothing::None && !mesh.normals().is_empty());
    let is_converted =
        |object: &Object| object.original_net.is_some() || object.geometry.is_beta_spline();
    let shown: BTreeSet<_> = scene.shown().map(|instance| instance.shape).collect();
    let loss = |what, affected: fn(&Object) -> bool| {
        let objects = shown.iter().filter_map(|&k| scene.shapes.get(k)).flat_map(|s| &s.objects);
        loss_in(objects.filter(|object| !object.is_hole && affected(object)), what)
    };
    let mut losses = model.losses.clone();
    losses.extend(loss("B-spline faces replace the cage", is_cage));
    losses.extend(loss("polygons lose their shading normals", has_normals));
    losses.extend(loss("B-spline points replace the original points", is_converted));
    let is_plain = |material: &Material| *material == Material::new(&material.name, material.color);
    let settings = [
        (!scene.materials.iter().all(is_plain), "materials keep only their colours"),
        (scene.up != DVec3::Z, "the up direction is left out, and readers will take z for it"),
        (
            scene.camera.is_some() || !scene.views.is_empty(),
            "the camera and saved views are left out",
        ),
        (scene.has_textures(), "textures are left out"),
        (!scene.lights.is_empty() || scene.environment.is_some(), "the lights are left out"),
    ];
    losses.extend(
        settings.iter().filter(|(is_lost, _)| *is_lost).map(|(_, loss)| (*loss).to_owned()),
    );
    losses.extend(left_out(scene));
    losses
}

/// Writes a STEP file. [`step_losses`] tells what it does not keep.
pub fn save_step(
    model: &CadModel,
    path: &Path,
    to: &mut dyn Destination,
) -> Result<(), Diagnostic> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    to.put(path, &mut |out| write_step(model, &name, out))
}

/// Writes STEP to any writer. `name` is that of the top assembly, if one has to be added.
pub fn write_step(model: &CadModel, name: &str, mut out: impl Write) -> io::Result<()> {
    if model.instances.is_empty() {
        return Err(io::Error::other("there is nothing to write"));
    }
    // With no time in it, the same model always gives the same bytes.
    writeln!(
        out,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME({},'',(''),(''),'Patchlight','Patchlight','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;",
        text(name)
    )?;
    products::write(model, name, &mut Records::new(&mut out))?;
    writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")
}
