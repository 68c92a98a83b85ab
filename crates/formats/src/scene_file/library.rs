//! What a scene file and all the files that it includes have in common.

use std::path::Path;

use patchlight_scene::{Scene, Smoothing};

use super::budget::Budget;
use super::node::Node;
use crate::branch::Branch;
use crate::images::Images;
use crate::includes::{Includes, Links, Refusal, Visit, resolve};
use crate::input::Input;
use crate::source::{Fault, Source};
use crate::warnings::Warnings;
use crate::{Diagnostic, DiagnosticKind, Format, Stream};

/// A mistake in the file that is being read, or in one that it includes.
pub(super) enum Failure {
    Here(Fault),
    Included(Diagnostic),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Here(fault)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Included(diagnostic)
    }
}

/// Reads a scene file, and gives a scene whose shapes and materials are in the library.
type ReadInto = fn(&mut Library<'_>, Source<'_>) -> Result<Scene, Diagnostic>;

pub(super) struct Library<'a> {
    read_into: ReadInto,
    /// The shapes and materials of all files, without instances.
    pub(super) scene: Scene,
    pub(super) budget: Budget,
    /// How many have been begun.
    pub(super) scene_files: usize,
    pub(super) warnings: Warnings,
    pub(super) images: Images<'a>,
    pub(super) includes: Includes<'a, Option<Smoothing>>,
}

impl<'a> Library<'a> {
    pub(super) fn new(outermost: &Path, links: Links<'a>, read_into: ReadInto) -> Self {
        let (scene, budget, warnings) = Default::default();
        Self {
            read_into,
            scene,
            budget,
            scene_files: 0,
            warnings,
            images: Images::new(links.resolver),
            includes: Includes::new(outermost, links),
        }
    }

    /// The tree of the file whose path is in `node`.
    pub(super) fn include(
        &mut self,
        from: Source<'_>,
        node: Node<'_>,
        smoothing: Option<Smoothing>,
    ) -> Result<Branch, Failure> {
        let written = node.string()?;
        let path = resolve(from.file, written);
        let refused = |refusal: Refusal| match node
            .fault(refusal.message(written))
            .of_kind(DiagnosticKind::Link)
        {
            fault if matches!(refusal, Refusal::Unreadable(_)) => {
                fault.hint("a relative path starts from the folder of this scene file")
            }
            fault => fault,
        };
        let branch = match self.includes.enter(&path, smoothing).map_err(refused)? {
            Visit::Known(branch) => branch,
            Visit::New(file) => {
                let branch = self.read(&path, file, smoothing)?;
                self.includes.leave(smoothing, &branch);
                branch
            }
        };
        self.budget.spend_instances(branch.size(), node)?;
        Ok(branch)
    }

    fn read(
        &mut self,
        file: &Path,
        stream: Stream<'_>,
        smoothing: Option<Smoothing>,
    ) -> Result<Branch, Diagnostic> {
        let links = self.includes.links;
        match (links.recognise)(file, stream)? {
            Input::Text(Format::Scene, _) if smoothing.is_some() => {
                Err(Diagnostic::new(file, "a scene file gives its own meshes their `smooth`"))
            }
            Input::Text(Format::Scene, text) => {
                let text = text.into_string(1)?;
                Ok(Branch::take(&mut (self.read_into)(self, Source::whole(file, &text))?))
            }
            input => {
                let (mut scene, warnings) = (links.read)(input, links, &mut self.includes.files)?;
                smoothing.into_iter().for_each(|kind| scene.set_smoothing(kind));
                self.warnings.absorb(warnings, file);
                Ok(Branch::split_off(scene, &mut self.scene))
            }
        }
    }
}
