use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::words::printable;

/// What is wrong with a file, and where.
///
/// It displays as `file:line:column: message`. Text that comes from the file is free of control
/// characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: PathBuf,
    kind: DiagnosticKind,
    message: String,
    hint: Option<String>,
    place: Option<Place>,
}

/// A place in a file, with the text around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) excerpt: String,
    /// The bytes of `excerpt` to underline.
    pub(crate) marked: Range<usize>,
}

/// What sort of thing a [`Diagnostic`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The file could not be opened, read or written.
    Io(std::io::ErrorKind),
    /// The file, or the name to write to, is of no format that is known.
    UnknownFormat,
    /// Some of the content is faulty, or cannot be followed.
    Invalid,
    /// A file that this one refers to cannot be used.
    Link,
    /// The file or the model is too large.
    Limit,
    /// There is nothing to draw or to write.
    Empty,
    /// Something sound is not drawn, such as text.
    Omitted,
    /// Something is in the scene, but is drawn only on request.
    Hidden,
}

/// How to label a [`Diagnostic`] in a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The rest of the file is usable.
    Warning,
    /// The work cannot go on.
    Error,
    /// Nothing is at fault, but the user should know.
    Note,
}

impl Diagnostic {
    /// A message about a file as a whole.
    pub fn new(file: impl Into<PathBuf>, message: impl fmt::Display) -> Self {
        let message = printable(&message.to_string());
        let kind = DiagnosticKind::Invalid;
        Self(Box::new(Details { file: file.into(), kind, message, hint: None, place: None }))
    }

    /// The failure to do what `verb` says with a file.
    pub(crate) fn io(file: &Path, verb: &str, error: &std::io::Error) -> Self {
        Self::new(file, format!("cannot {verb} the file: {error}"))
            .of_kind(DiagnosticKind::Io(error.kind()))
    }

    /// The same message, as one of another kind than [`DiagnosticKind::Invalid`].
    #[must_use]
    pub fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// What sort of thing it is about.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// Adds advice on what to do.
    pub(crate) fn with_hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.hint = Some(printable(&hint.to_string()));
        self
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    /// Another message about the same place.
    pub(crate) fn saying(mut self, message: String) -> Self {
        self.0.message = printable(&message);
        self
    }

    /// The file at fault.
    pub fn file(&self) -> &Path {
        &self.0.file
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Several lines of plain text, with no line end after the last: the message, the faulty line
    /// underlined, and the hint.
    pub fn report(&self, severity: Severity) -> String {
        let level = match severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.to_string()));
        if let Some(place) = &self.0.place {
            let mark = AnnotationKind::Primary.span(place.marked.clone());
            group = group
                .element(Snippet::source(&place.excerpt).line_start(place.line).annotation(mark));
        }
        if let Some(hint) = self.hint() {
            group = group.element(Level::HELP.message(hint));
        }
        Renderer::plain().render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0.file.to_string_lossy()))?;
        if let Some(place) = &self.0.place {
            write!(f, ":{}:{}", place.line, place.column)?;
        }
        write!(f, ": {}", self.0.message)
    }
}

impl std::error::Error for Diagnostic {}
