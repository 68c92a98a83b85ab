//! STEP: the text of ISO 10303-21, with the shapes and assemblies of AP203, AP214 and AP242.
//!
//! One pass indexes the entities. Reading then starts from the products and parses only what their
//! shapes refer to, so all else in the file is passed over unread.

mod assembly;
mod catalog;
mod copies;
mod curves;
mod entity;
mod external;
mod file;
mod path;
mod pcurve;
mod representation;
mod scan;
mod shape;
mod short_names;
mod splines;
mod strings;
mod structure;
mod styles;
mod surfaces;
mod tessellated;
mod topology;
mod units;

use std::path::{Path, PathBuf};

use patchlight_scene::{Instance, Scene, Shape};
use rayon::prelude::*;

use self::catalog::Catalog;
use self::file::File;
use self::styles::Styles;
use crate::includes::{Includes, Visit};
use crate::limits::MAX_INSTANCES;
use crate::source::{Source, quoted};
use crate::text::Text;
use crate::warnings::Warnings;
use crate::{Diagnostic, Format, iges};

/// Whether text starts as STEP does, after any comments.
pub(crate) fn recognise(head: &str) -> bool {
    const MARK: &str = "ISO-10303-21";
    let mut rest = head.trim_start();
    while let Some((_, after)) = rest.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        rest = after.trim_start();
    }
    rest.get(..MARK.len()).is_some_and(|start| start.eq_ignore_ascii_case(MARK))
}

/// Reads an assembly, and adds the other files that it read to `files`.
pub(crate) fn read(
    text: Text<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let mut reader = Reader {
        scene: Scene::new(),
        includes: Includes::new(text.file),
        folder: dunce::canonicalize(text.file.with_file_name(".")).ok(),
        room: MAX_INSTANCES,
        warnings,
    };
    reader.scene.instances = reader.file(text)?;
    files.append(&mut reader.includes.files);
    Ok(reader.scene)
}

/// What a file and all those that it refers to have in common.
struct Reader<'a> {
    /// The shapes and materials of all, without instances.
    scene: Scene,
    includes: Includes<()>,
    /// That of the outermost file.
    folder: Option<PathBuf>,
    /// How many more instances there may be.
    room: usize,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    /// Adds a file's shapes and materials to the scene, and returns the instances that it draws.
    fn file(&mut self, text: Text<'_>) -> Result<Vec<Instance>, Diagnostic> {
        let path = text.file;
        let file = File::read(text)?;
        let mut flaws = file.flaws();
        let catalog = Catalog::new(&file);
        let mut styles = Styles::new(&catalog);
        let mut parts = structure::parts(&catalog, &styles, &mut flaws);
        let built: Vec<_> = (parts.par_iter())
            .map(|part| {
                let is_leaf = part.children.is_empty() && part.externals.is_empty();
                shape::contents(&part.name, &part.bodies, is_leaf, &styles)
            })
            .collect();

        let (first_shape, first_material) = (self.scene.shapes.len(), self.scene.materials.len());
        let (mut scene, mut own) = (Scene::new(), vec![Vec::new(); parts.len()]);
        for ((part, contents), own) in parts.iter().zip(built).zip(&mut own) {
            flaws.extend(contents.flaws);
            contents.omitted.into_iter().for_each(|plural| self.warnings.omit(plural, 1));
            let (hidden, shown): (Vec<_>, _) = contents.objects.into_iter().partition(|o| o.1);
            for objects in [shown, hidden].into_iter().filter(|objects| !objects.is_empty()) {
                let mut instance =
                    Instance::new(first_shape + scene.shapes.len(), Default::default());
                instance.hidden = objects[0].1;
                own.push(instance);
                scene
                    .shapes
                    .push(Shape::new(&part.name, objects.into_iter().map(|o| o.0).collect()));
            }
        }
        scene.materials = std::mem::take(&mut styles.materials);
        self.scene.append(scene);
        for (part, own) in parts.iter().zip(&mut own) {
            // Several documents are forms of one shape, so the first that can be read will do.
            let mut refusals = Vec::new();
            let found = part.externals.iter().find_map(|external| {
                let refuse = |reason| {
                    let message = format!("part {} is left out: {reason}", quoted(&part.name));
                    refusals.push(file::Flaw { index: external.document.index, message });
                };
                self.external(path, &external.name).map_err(refuse).ok()
            });
            match found {
                Some(instances) => own.extend(instances),
                None => flaws.append(&mut refusals),
            }
        }
        let styled = (&styles, first_material);
        let instances = assembly::instances(&mut parts, &own, styled, &mut self.room, &mut flaws);

        let shown = |all: &[entity::Entity<'_>]| all.iter().filter(|&&e| !styles.hides(e)).count();
        self.warnings.omit("annotations", shown(&catalog.annotations));
        self.warnings.omit("sets of construction geometry", shown(&catalog.constructions));
        self.warnings.omit("styles of one face in one occurrence", styles.unused);
        flaws.into_iter().for_each(|flaw| self.warnings.push(|| file.locate(path, flaw)));
        Ok(instances)
    }

    /// The instances that draw the file which `from` calls `name`, or the reason why there are none.
    fn external(&mut self, from: &Path, name: &str) -> Result<Vec<Instance>, String> {
        let folder = self.folder.as_deref().ok_or("the folder of the assembly cannot be found")?;
        let path = external::locate(from, name, folder)?;
        let instances = match self.includes.enter(&path, ()).map_err(|no| no.message(name))? {
            Visit::Known(instances) => instances,
            Visit::New(file) => {
                let read = Text::new(&path, file, &|_| ()).and_then(|text| self.any_format(text));
                self.includes.leave((), read.as_deref().unwrap_or_default());
                read.map_err(|error| error.to_string())?
            }
        };
        let is_filled = !instances.is_empty();
        is_filled
            .then_some(instances)
            .ok_or_else(|| format!("{} gives nothing to draw", quoted(name)))
    }

    fn any_format(&mut self, mut text: Text<'_>) -> Result<Vec<Instance>, Diagnostic> {
        let file = text.file;
        match Format::detect(file, text.peek()?)? {
            Format::Step => self.file(text),
            Format::Iges => {
                let source = text.into_string(4)?;
                self.scene.append(iges::read(Source::whole(file, &source), self.warnings)?);
                Ok(std::mem::take(&mut self.scene.instances))
            }
            _ => Err(Diagnostic::new(file, "the file is neither STEP nor IGES")),
        }
    }
}
