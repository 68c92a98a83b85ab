use std::collections::BTreeMap;
use std::path::Path;

use crate::source::{Fault, Source};
use crate::{Diagnostic, DiagnosticKind};

/// How many warnings about one file are kept. The rest are only counted.
const KEPT: usize = 50;

/// The warnings about one file.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    kept: Vec<Diagnostic>,
    more: usize,
    /// How many there are of each kind of thing that is sound, but is not drawn.
    omitted: BTreeMap<&'static str, usize>,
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

    /// Counts things that are passed over, though the program that wrote them would show them.
    pub(crate) fn omit(&mut self, plural: &'static str, count: usize) {
        if count > 0 {
            *self.omitted.entry(plural).or_default() += count;
        }
    }

    /// Takes on what was found in a file that this one refers to.
    pub(crate) fn absorb(&mut self, mut other: Self, file: &Path) {
        std::mem::take(&mut other.omitted).into_iter().for_each(|(what, n)| self.omit(what, n));
        self.kept.extend(other.finish(file));
    }

    pub(crate) fn note(&self, file: &Path) -> Option<Diagnostic> {
        let all: Vec<_> = self.omitted.iter().map(|(what, n)| format!("{what} ({n})")).collect();
        (!all.is_empty()).then(|| {
            Diagnostic::new(file, format!("not shown: {}", all.join(", ")))
                .of_kind(DiagnosticKind::Omitted)
        })
    }

    pub(crate) fn finish(mut self, file: &Path) -> Vec<Diagnostic> {
        if self.more > 0 {
            self.kept.push(Diagnostic::new(file, format!("more faults, not shown: {}", self.more)));
        }
        self.kept
    }

    /// The error for a file that gave nothing to draw: its first fault, as the likely cause.
    pub(crate) fn into_error(self, file: &Path) -> Diagnostic {
        let mut nothing =
            Diagnostic::new(file, "the file holds nothing to draw").of_kind(DiagnosticKind::Empty);
        if let Some(note) = self.note(file) {
            nothing = nothing.with_hint(note.message());
        }
        self.kept.into_iter().next().unwrap_or(nothing)
    }
}
