//! STEP: the text of ISO 10303-21, with the shapes and assemblies of AP203, AP214 and AP242.
//!
//! One pass indexes the entities. Reading then starts from the products and parses only what their
//! shapes refer to, so all else in the file is passed over unread.

mod annotations;
mod assembly;
mod catalog;
mod context;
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
mod signature;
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
use rustc_hash::FxHashMap;

use self::catalog::Catalog;
use self::entity::Flaw;
use self::file::File;
pub(crate) use self::signature::recognise;
use self::styles::Styles;
use crate::branch::Branch;
use crate::includes::{Includes, Links, Visit, locate_within};
use crate::input::Input;
use crate::limits::MAX_INSTANCES;
use crate::source::quoted;
use crate::text::Text;
use crate::warnings::Warnings;
use crate::{Diagnostic, DiagnosticKind, Format, Stream};

/// Reads an assembly, and adds the other files that it read to `files`.
pub(crate) fn read(
    text: Text<'_>,
    links: Links<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let mut reader = Reader {
        scene: Scene::new(),
        includes: Includes::new(text.file, links),
        folder: links.resolver.canonical(&text.file.with_file_name(".")).ok(),
        room: MAX_INSTANCES,
        warnings,
    };
    reader.file(text, true)?.put(&mut reader.scene);
    files.append(&mut reader.includes.files);
    Ok(reader.scene)
}

/// What a file and all those that it refers to have in common.
struct Reader<'a> {
    /// The shapes and materials of all, without instances.
    scene: Scene,
    includes: Includes<'a, ()>,
    /// That of the outermost file.
    folder: Option<PathBuf>,
    /// How many more instances there may be.
    room: usize,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    /// Adds a file's shapes and materials to the scene, and returns its tree. Only the outermost
    /// file's annotations are read.
    fn file(&mut self, text: Text<'_>, is_outermost: bool) -> Result<Branch, Diagnostic> {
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
        let (mut scene, mut own) = (Scene::new(), vec![Branch::default(); parts.len()]);
        for ((part, contents), own) in parts.iter().zip(built).zip(&mut own) {
            flaws.extend(contents.flaws);
            contents.omitted.into_iter().for_each(|plural| self.warnings.omit(plural, 1));
            let (hidden, shown): (Vec<_>, _) = contents.objects.into_iter().partition(|o| o.1);
            for objects in [shown, hidden].into_iter().filter(|objects| !objects.is_empty()) {
                let mut instance =
                    Instance::new(first_shape + scene.shapes.len(), Default::default());
                instance.hidden = objects[0].1;
                own.instances.push(instance);
                scene
                    .shapes
                    .push(Shape::new(&part.name, objects.into_iter().map(|o| o.0).collect()));
            }
        }
        scene.materials = std::mem::take(&mut styles.materials);
        self.scene.append(scene);
        let mut unlinked = Vec::new();
        for (part, own) in parts.iter().zip(&mut own) {
            // Several documents are forms of one shape, so the first that can be read will do.
            let mut refusals = Vec::new();
            let found = part.externals.iter().find_map(|external| {
                let refuse = |reason| {
                    let message = format!("part {} is left out: {reason}", quoted(&part.name));
                    refusals.push(Flaw { index: external.document.index, message });
                };
                self.external(path, &external.name).map_err(refuse).ok()
            });
            match found {
                Some(branch) => drop(own.add_all(&branch, None)),
                None => unlinked.append(&mut refusals),
            }
        }
        let styled = (&styles, first_material);
        let mut branch = assembly::tree(&mut parts, &own, styled, &mut self.room, &mut flaws);

        let shown = |all: &[entity::Entity<'_>]| all.iter().filter(|&&e| !styles.hides(e)).count();
        let mut lacking = shown(&catalog.annotations);
        if is_outermost && lacking + catalog.draughting_models.len() > 0 {
            // A part's annotations go with its first occurrence.
            let mut firsts = FxHashMap::default();
            branch.instances.iter().for_each(|i| {
                firsts.entry(i.shape).or_insert(i.transform);
            });
            let place = |context: entity::Entity<'_>| {
                let owners = parts.iter().zip(&own).filter(|(part, _)| part.has_context(context));
                let owner = owners.min_by_key(|(part, _)| part.children.is_empty());
                owner
                    .and_then(|(_, own)| firsts.get(&own.instances.first()?.shape).copied())
                    .unwrap_or_default()
            };
            branch.put(&mut self.scene);
            lacking = annotations::add(&mut self.scene, &catalog, &styles, &place, &mut flaws);
            branch = Branch::take(&mut self.scene);
        }
        self.warnings.omit("annotations", lacking);
        self.warnings.omit("sets of construction geometry", shown(&catalog.constructions));
        self.warnings.omit("styles of one face in one occurrence", styles.unused);
        flaws.into_iter().for_each(|flaw| self.warnings.push(|| file.locate(path, flaw)));
        for flaw in unlinked {
            self.warnings.push(|| file.locate(path, flaw).of_kind(DiagnosticKind::Link));
        }
        Ok(branch)
    }

    /// The tree of the file which `from` calls `name`, or the reason why there is none.
    fn external(&mut self, from: &Path, name: &str) -> Result<Branch, String> {
        let folder = self.folder.as_deref().ok_or("the folder of the assembly cannot be found")?;
        let path = locate_within(folder, from, name, self.includes.links.resolver)?;
        let branch = match self.includes.enter(&path, ()).map_err(|no| no.message(name))? {
            Visit::Known(branch) => branch,
            Visit::New(stream) => {
                let read = self.any_format(&path, stream);
                self.includes.leave((), read.as_ref().unwrap_or(&Branch::default()));
                read.map_err(|error| error.to_string())?
            }
        };
        let is_filled = !branch.instances.is_empty();
        is_filled.then_some(branch).ok_or_else(|| format!("{} gives nothing to draw", quoted(name)))
    }

    fn any_format(&mut self, file: &Path, stream: Stream<'_>) -> Result<Branch, Diagnostic> {
        let links = self.includes.links;
        match (links.recognise)(file, stream)? {
            Input::Text(Format::Step, text) => self.file(*text, false),
            input @ Input::Text(Format::Iges, _) => {
                let (scene, warnings) = (links.read)(input, links, &mut Vec::new())?;
                self.warnings.absorb(warnings, file);
                Ok(Branch::split_off(scene, &mut self.scene))
            }
            _ => Err(Diagnostic::new(file, "the file is neither STEP nor IGES")),
        }
    }
}
