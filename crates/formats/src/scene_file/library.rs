//! What a scene file and all the files that it includes have in common.

use std::path::Path;

use patchlight_scene::{Instance, Scene, Smoothing};

use super::Failure;
use super::budget::Budget;
use super::node::Node;
use crate::includes::{Includes, Refusal, Visit, resolve};
use crate::load::read_as;
use crate::source::Source;
use crate::text::Text;
use crate::warnings::Warnings;
use crate::{Diagnostic, Format};

#[derive(Default)]
pub(super) struct Library {
    /// The shapes and materials of all files, without instances.
    pub(super) scene: Scene,
    pub(super) budget: Budget,
    pub(super) warnings: Warnings,
    pub(super) includes: Includes<Option<Smoothing>>,
}

impl Library {
    pub(super) fn new(outermost: &Path) -> Self {
        Self { includes: Includes::new(outermost), ..Self::default() }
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
        let refused = |refusal: Refusal| match node.fault(refusal.message(written)) {
            fault if matches!(refusal, Refusal::Unreadable(_)) => {
                fault.hint("a relative path starts from the folder of this scene file")
            }
            fault => fault,
        };
        let instances = match self.includes.enter(&path, smoothing).map_err(refused)? {
            Visit::Known(instances) => instances,
            Visit::New(file) => {
                let instances = self.read(Text::new(&path, file, &|_| ())?, smoothing)?;
                self.includes.leave(smoothing, &instances);
                instances
            }
        };
        self.budget.spend_instances(instances.len(), node)?;
        Ok(instances)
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
                let (mut scene, warnings) = read_as(format, text, &mut self.includes.files)?;
                smoothing.into_iter().for_each(|kind| scene.set_smoothing(kind));
                self.warnings.absorb(warnings, file);
                self.scene.append(scene);
                Ok(std::mem::take(&mut self.scene.instances))
            }
        }
    }
}
