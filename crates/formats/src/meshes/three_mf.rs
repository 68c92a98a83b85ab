//! 3MF: a zip archive of XML models, with the core, materials and production parts of the standard.

mod model;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use glam::{DAffine3, DVec3};
use patchlight_scene::{Assembly, Instance, Scene};
use zip::ZipArchive;

use self::model::{Model, Reference};
use super::polygons::Palette;
use crate::Diagnostic;
use crate::limits::{MAX_INSTANCES, too_large};
use crate::source::{Source, quoted};
use crate::text::Text;
use crate::unpack::{unpack, unpacked_limit};
use crate::warnings::Warnings;

/// Components may nest this deep, which also ends cycles.
const MAX_DEPTH: usize = 64;

fn models(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Vec<(String, usize)> {
    let name = |index| {
        Some((
            String::from_utf8_lossy(archive.by_index_raw(index).ok()?.name_raw()).to_lowercase(),
            index,
        ))
    };
    let count = 0..u16::MAX.into();
    count.map_while(name).filter(|(name, _)| name.ends_with(".model")).collect()
}

/// Whether a zip archive holds a model.
pub(crate) fn is_package(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|mut archive| !models(&mut archive).is_empty())
}

pub(crate) fn read(
    file: &Path,
    bytes: &[u8],
    warnings: &mut Warnings,
) -> Result<Scene, Diagnostic> {
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| Diagnostic::new(file, error))?;
    let (mut scene, mut palette, mut room) =
        (Scene::new(), Palette::default(), unpacked_limit(bytes.len() as u64));
    let mut parts = BTreeMap::new();
    for (name, index) in models(&mut archive) {
        let unpacked =
            archive.by_index(index).map_err(Into::into).and_then(|entry| unpack(entry, &mut room));
        let (inner, unpacked) =
            (file.join(&name), unpacked.map_err(|error| Diagnostic::io(file, "unpack", &error))?);
        let text = Text::new(&inner, Cursor::new(unpacked), &|_| ())?.into_string(2)?;
        parts.insert(
            name,
            Model::read(Source::whole(&inner, &text), &mut scene.shapes, &mut palette, warnings),
        );
    }
    // Only the root model builds anything.
    for (name, root) in parts.iter().filter(|(_, model)| !model.items.is_empty()).take(1) {
        let to_mm = DAffine3::from_scale(DVec3::splat(root.unit_mm));
        let mut pending: Vec<(&Reference, &String, _, _, _)> =
            root.items.iter().rev().map(|item| (item, name, to_mm, None, 0)).collect();
        let mut count = 0;
        while let Some((reference, outer_name, outer, parent, depth)) = pending.pop() {
            count += 1;
            if count > MAX_INSTANCES {
                return Err(too_large(
                    file,
                    format!("the file makes more than {MAX_INSTANCES} instances"),
                ));
            }
            let name = reference.path.as_ref().unwrap_or(outer_name);
            let Some(object) = parts
                .get(name)
                .and_then(|model| model.objects.get(&reference.id))
                .filter(|_| depth < MAX_DEPTH)
            else {
                let message = format!(
                    "object {} of {} is missing, or holds itself",
                    reference.id,
                    quoted(name)
                );
                warnings.push(|| Diagnostic::new(file, message));
                continue;
            };
            let transform = outer * reference.transform;
            if let Some(shape) = object.shape {
                scene.instances.push_mut(Instance::new(shape, transform)).parent = parent;
            }
            if !object.components.is_empty() {
                scene.assemblies.push(Assembly::new(&object.name, &object.name, parent));
                let parent = Some(scene.assemblies.len() - 1);
                pending.extend(
                    object
                        .components
                        .iter()
                        .rev()
                        .map(|inner| (inner, name, transform, parent, depth + 1)),
                );
            }
        }
    }
    scene.materials = palette.materials;
    Ok(scene)
}
