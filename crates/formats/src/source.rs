use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use crate::diagnostic::Place;
use crate::words::{count_lines, lookalike_hint, printable};
use crate::{Diagnostic, DiagnosticKind};

/// How many bytes of a long line to quote on each side of a fault.
const CONTEXT: usize = 60;

/// The advice on decimal commas.
pub(crate) const USE_POINTS: &str = "write numbers with a decimal point: 1.5, not 1,5";

/// A range of bytes in a [`Source`].
pub(crate) type Span = Range<usize>;

/// A mistake that a reader found. It is cheap: the line and column are worked out only if it is
/// shown.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) span: Span,
    pub(crate) message: String,
    hint: Option<String>,
    kind: DiagnosticKind,
}

impl Fault {
    pub(crate) fn new(span: Span, message: impl Display) -> Self {
        Self { span, message: message.to_string(), hint: None, kind: DiagnosticKind::Invalid }
    }

    pub(crate) fn of_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }
}

/// Whole lines of a file's decoded text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    pub(crate) file: &'a Path,
    pub(crate) text: &'a str,
    /// The number of the line at which `text` begins.
    pub(crate) first_line: usize,
}

impl<'a> Source<'a> {
    pub(crate) fn whole(file: &'a Path, text: &'a str) -> Self {
        Self { file, text, first_line: 1 }
    }

    pub(crate) fn locate(&self, fault: Fault) -> Diagnostic {
        let place = self.place(fault.span);
        let quoted = [&place.excerpt[place.marked.clone()], &fault.message];
        let lookalike = quoted.into_iter().find_map(lookalike_hint);
        let hints = fault.hint.into_iter().chain(lookalike).collect::<Vec<_>>();
        let diagnostic = Diagnostic::new(self.file, fault.message).of_kind(fault.kind).at(place);
        if hints.is_empty() { diagnostic } else { diagnostic.with_hint(hints.join("; ")) }
    }

    fn place(&self, span: Span) -> Place {
        let text = self.text;
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |i| i + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |i| start + i);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end.min(start + CONTEXT)));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));

        let ellipsis = |cut: bool| if cut { "…" } else { "" };
        let before = ellipsis(from > line_start).to_owned() + &printable(&text[from..start]);
        let marked = printable(&text[start..end]);
        Place {
            line: self.first_line + count_lines(&text[..start]),
            column: text[line_start..start].chars().count() + 1,
            excerpt: [&before, &marked, &printable(&text[end..to]), ellipsis(to < line_end)]
                .concat(),
            marked: before.len()..before.len() + marked.len(),
        }
    }
}

/// A word from a file, in backquotes and of a length that suits a message.
pub(crate) fn quoted(word: &str) -> String {
    let shown = &word[..word.floor_char_boundary(CONTEXT)];
    format!("`{shown}{}`", if shown.len() < word.len() { "…" } else { "" })
}

/// The fault of a number such as `1,5`.
pub(crate) fn decimal_comma(span: Span, word: &str) -> Fault {
    Fault::new(span, format!("{} has a decimal comma", quoted(word))).hint(USE_POINTS)
}

/// The choice that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word[..word.floor_char_boundary(CONTEXT)].to_lowercase();
    let scored = choices.into_iter().map(|choice| (strsim::osa_distance(&word, choice), choice));
    let (distance, choice) = scored.min()?;
    (distance <= choice.len().div_ceil(3).min(3)).then_some(choice)
}
