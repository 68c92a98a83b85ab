use std::path::Path;

use crate::Diagnostic;
use crate::source::{Fault, Source};

/// How many warnings about one file are kept. The rest are only counted.
const KEPT: usize = 50;

/// The warnings about one file.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    kept: Vec<Diagnostic>,
    more: usize,
}

impl Warnings {
    pub(crate) fn push(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.kept.len() < KEPT {
            self.kept.push(diagnostic());
        } else {
            self.more += 1;
        }
    }

    pub(crate) fn add(&mut self, source: Source<'_>, fault: Fault) {
        self.push(|| source.locate(fault));
    }

    /// Adds the reason why reading ended, which is kept however many faults came before it.
    pub(crate) fn push_last(&mut self, diagnostic: Diagnostic) {
        self.kept.push(diagnostic);
    }

    pub(crate) fn finish(mut self, file: &Path) -> Vec<Diagnostic> {
        if self.more > 0 {
            self.kept.push(Diagnostic::new(file, format!("more faults, not shown: {}", self.more)));
        }
        self.kept
    }

    /// The error for a file that gave nothing to draw: its first fault, as the likely cause.
    pub(crate) fn into_error(self, file: &Path) -> Diagnostic {
        let nothing = || Diagnostic::new(file, "the file holds nothing to draw");
        self.kept.into_iter().next().unwrap_or_else(nothing)
    }
}
