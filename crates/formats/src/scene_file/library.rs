//! What a scene file and all the files that it includes have in common.

use std::fs;
use std::path::{Path, PathBuf};

use patchlight_scene::{Instance, Scene, Smoothing};
use rustc_hash::FxHashMap;

use super::Failure;
use super::budget::Budget;
use super::node::Node;
use crate::load::{open_referenced, read_as, resolve};
use crate::source::{Source, quoted};
use crate::text::Text;
use crate::{Diagnostic, Format};

const MAX_DEPTH: usize = 32;

#[derive(Default)]
pub(super) struct Library {
    /// The shapes and materials of all files, without instances.
    pub(super) scene: Scene,
    pub(super) budget: Budget,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) files: Vec<PathBuf>,
    /// What each file draws, by canonical path, so that it is read once however often it is named.
    included: FxHashMap<(PathBuf, Option<Smoothing>), Vec<Instance>>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
}

impl Library {
    pub(super) fn new(outermost: &Path) -> Self {
        Self { open: fs::canonicalize(outermost).into_iter().collect(), ..Self::default() }
    }

    /// The instances that draw the file whose path is in `node`.
    pub(super) fn include(
        &mut self,
        from: Source<'_>,
        node: Node<'_>,
        smoothing: Option<Smoothing>,
    ) -> Result<Vec<Instance>, Failure> {
        let written = node.string()?;
        let path = resolve(from.file, written);
        let unreadable = |error| {
            let fault = node.fault(format!("cannot open {}: {error}", quoted(written)));
            fault.hint("a relative path starts from the folder of this scene file")
        };
        let canonical = fs::canonicalize(&path).map_err(unreadable)?;
        if self.open.contains(&canonical) {
            return Err(node.fault(format!("{} ends up including itself", quoted(written))).into());
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(node.fault(format!("files are nested more than {MAX_DEPTH} deep")).into());
        }
        let key = (canonical.clone(), smoothing);
        if !self.included.contains_key(&key) {
            let file = open_referenced(&path).map_err(unreadable)?;
            self.files.push(path.clone());
            self.open.push(canonical);
            let instances = self.read(Text::new(&path, file, &|_| ())?, smoothing)?;
            self.open.pop();
            self.included.insert(key.clone(), instances);
        }
        let instances = &self.included[&key];
        self.budget.spend_instances(instances.len(), node)?;
        Ok(instances.clone())
    }

    fn read(
        &mut self,
        mut text: Text<'_>,
        smoothing: Option<Smoothing>,
    ) -> Result<Vec<Instance>, Diagnostic> {
        let file = text.file;
        match Format::detect(file, text.peek()?)? {
            Format::Scene if smoothing.is_some() => {
                Err(Diagnostic::new(file, "a scene file gives its own meshes their `smooth`"))
            }
            Format::Scene => {
                let text = text.into_string(1)?;
                Ok(super::read_into(self, Source::whole(file, &text))?.instances)
            }
            format => {
                let mut loaded = read_as(format, text)?;
                smoothing.into_iter().for_each(|kind| loaded.scene.set_smoothing(kind));
                self.warnings.extend(loaded.warnings);
                self.files.extend(loaded.files);
                self.scene.append(loaded.scene);
                Ok(std::mem::take(&mut self.scene.instances))
            }
        }
    }
}
