use std::fmt::Display;

use crate::source::{Fault, Span, decimal_comma, quoted};
use crate::words::{has_decimal_comma, number};

/// A word of a statement.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    start: usize,
}

impl<'a> Word<'a> {
    pub(super) fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub(super) fn fault(self, message: impl Display) -> Fault {
        Fault::new(self.span(), message)
    }

    pub(super) fn unexpected(self, what: &str) -> Fault {
        self.fault(format!("expected {what}, found {}", quoted(self.text)))
    }

    pub(super) fn number(self) -> Result<f64, Fault> {
        let fault = || self.decimal_comma().unwrap_or_else(|| self.unexpected("a finite number"));
        number(self.text).ok_or_else(fault)
    }

    /// The fault of this word, if it is a number with a decimal comma.
    pub(super) fn decimal_comma(self) -> Option<Fault> {
        has_decimal_comma(self.text).then(|| decimal_comma(self.span(), self.text))
    }

    /// Part `n` of a reference such as `v/vt/vn`, unless it is left out.
    pub(super) fn part(self, n: usize) -> Option<Self> {
        let part = self.text.as_bytes().split(|&byte| byte == b'/').nth(n)?;
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        let text = &self.text[offset..offset + part.len()];
        (!text.is_empty()).then_some(Self { text, start: self.start + offset })
    }
}

/// A keyword and its arguments: a line, or several that are joined by backslashes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statement<'a, 'w> {
    pub(super) keyword: Word<'a>,
    pub(super) arguments: &'w [Word<'a>],
}

impl<'a> Statement<'a, '_> {
    pub(super) fn argument(&self, index: usize, what: &str) -> Result<Word<'a>, Fault> {
        let missing = || self.keyword.fault(format!("`{}` lacks {what}", self.keyword.text));
        self.arguments.get(index).copied().ok_or_else(missing)
    }

    /// The arguments from `first` on, as numbers.
    pub(super) fn numbers(&self, first: usize) -> Result<Vec<f64>, Fault> {
        self.arguments.iter().skip(first).map(|word| word.number()).collect()
    }

    /// All arguments as one name, which may hold spaces.
    pub(super) fn name(&self) -> String {
        self.arguments.iter().map(|word| word.text).collect::<Vec<_>>().join(" ")
    }
}

/// Calls `visit` with each statement of `text`. One whose keyword is among `bare` may come without
/// its arguments, which saves splitting them.
pub(super) fn for_each<'a>(text: &'a str, bare: &[&str], mut visit: impl FnMut(Statement<'a, '_>)) {
    let mut words = Vec::new();
    for line in text.lines().chain([""]) {
        let continued = line.trim_ascii_end().strip_suffix('\\');
        let mut continues = continued.is_some();
        for word in continued.unwrap_or(line).split_ascii_whitespace() {
            // A name may hold a `#`, but a number may not.
            let is_numeric = matches!(word.as_bytes()[0], b'0'..=b'9' | b'+' | b'-' | b'.' | b'#');
            let comment = word.bytes().position(|byte| byte == b'#').filter(|_| is_numeric);
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            if comment != Some(0) {
                words.push(Word { text: &word[..comment.unwrap_or(word.len())], start });
            }
            if comment.is_some() {
                continues = false;
                break;
            }
            if words.len() == 1 && !continues && bare.contains(&word) {
                break;
            }
        }
        if !continues && let [keyword, arguments @ ..] = &words[..] {
            visit(Statement { keyword: *keyword, arguments });
            words.clear();
        }
    }
}
