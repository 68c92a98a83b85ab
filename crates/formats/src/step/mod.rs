//! STEP: the text of ISO 10303-21, with the shapes and assemblies of AP203, AP214 and AP242.
//!
//! One pass indexes the entities. Reading then starts from the products and parses only what their
//! shapes refer to, so all else in the file is passed over unread.

mod assembly;
mod catalog;
mod curves;
mod entity;
mod file;
mod path;
mod pcurve;
mod representation;
mod scan;
mod shape;
mod splines;
mod strings;
mod structure;
mod styles;
mod surfaces;
mod tessellated;
mod topology;
mod units;

use patchlight_scene::Scene;
use rayon::prelude::*;

use self::catalog::Catalog;
use self::file::File;
use self::styles::Styles;
use crate::Diagnostic;
use crate::text::Text;
use crate::warnings::Warnings;

/// Whether text starts as STEP does, after any comments.
pub(crate) fn recognise(head: &str) -> bool {
    const MARK: &str = "ISO-10303-21";
    let mut rest = head.trim_start();
    while let Some((_, after)) = rest.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        rest = after.trim_start();
    }
    rest.get(..MARK.len()).is_some_and(|start| start.eq_ignore_ascii_case(MARK))
}

pub(crate) fn read(text: Text<'_>, warnings: &mut Warnings) -> Result<Scene, Diagnostic> {
    let path = text.file;
    let file = File::read(text)?;
    let mut flaws = file.flaws();
    let catalog = Catalog::new(&file);
    let styles = Styles::new(catalog.styled.iter().chain(&catalog.overriding).copied());
    let mut parts = structure::parts(&catalog, &styles, &mut flaws);

    let built: Vec<_> = parts.par_iter().map(|part| shape::shape(part, &styles)).collect();
    let (mut scene, mut shapes) = (Scene::new(), Vec::new());
    for (shape, found) in built {
        flaws.extend(found);
        let filled = !shape.objects.is_empty();
        shapes.push(filled.then_some(scene.shapes.len()));
        scene.shapes.extend(filled.then_some(shape));
    }
    scene.instances = assembly::instances(&mut parts, &shapes, &mut flaws);
    scene.materials = styles.materials;
    for flaw in flaws {
        warnings.push(|| file.locate(path, flaw));
    }
    Ok(scene)
}
