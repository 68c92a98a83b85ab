use std::collections::VecDeque;
use std::fmt::Display;
use std::path::Path;

use glam::DVec4;
use patchlight_scene::MAX_DEGREE;
use rayon::prelude::*;

use super::tokens::{Tokens, find_decimal_comma, line_end, whole, word_at};
use crate::Diagnostic;
use crate::source::{Fault, Source, decimal_comma, quoted};
use crate::text::{Block, Text};
use crate::warnings::Warnings;

/// A greater degree is taken as a sign that the reader has lost its place.
pub(super) const MAX_CREDIBLE_DEGREE: usize = 99;

#[derive(Default)]
struct Parsed {
    block: Block,
    tokens: Tokens,
}

/// A file as a stream of numbers. A few blocks at a time are parsed in parallel, then dropped.
///
/// A method returns an error when the reader cannot go on. A fault that spoils only one record is
/// a warning.
pub(super) struct Numbers<'a, 'w> {
    text: Text<'a>,
    pub(super) warnings: &'w mut Warnings,
    current: Parsed,
    /// The number of words taken from `current`.
    taken: usize,
    parsed: VecDeque<Parsed>,
    unparsed: Vec<Block>,
    /// Whether the record being read has a fault.
    spoilt: bool,
    /// Whether the file as a whole is refused, so that what has been read of it is of no use.
    pub(super) refused: bool,
}

impl<'a, 'w> Numbers<'a, 'w> {
    pub(super) fn new(mut text: Text<'a>, warnings: &'w mut Warnings) -> Result<Self, Diagnostic> {
        let unparsed = read_batch(&mut text)?;
        let current =
            Parsed { block: Block { first_line: 1, ..Block::default() }, ..Parsed::default() };
        let parsed = VecDeque::new();
        Ok(Self {
            text,
            warnings,
            current,
            taken: 0,
            parsed,
            unparsed,
            spoilt: false,
            refused: false,
        })
    }

    /// Whether any word is left.
    #[inline]
    pub(super) fn has_more(&mut self) -> Result<bool, Diagnostic> {
        if self.taken < self.current.tokens.values.len() { Ok(true) } else { self.advance() }
    }

    #[cold]
    fn advance(&mut self) -> Result<bool, Diagnostic> {
        loop {
            while let Some(next) = self.parsed.pop_front() {
                if !next.tokens.values.is_empty() {
                    (self.current, self.taken) = (next, 0);
                    return Ok(true);
                }
            }
            if self.unparsed.is_empty() {
                return Ok(false);
            }
            let batch = std::mem::take(&mut self.unparsed).into_par_iter();
            let (file, text) = (self.text.file, &mut self.text);
            let parse_all = || batch.map(|block| parse(file, block)).collect::<Vec<_>>();
            let (next, parsed) = rayon::join(|| read_batch(text), parse_all);
            let parsed: Result<_, _> = parsed.into_iter().collect();
            self.refused = parsed.is_err() || next.is_err();
            (self.parsed, self.unparsed) = (parsed?, next?);
        }
    }

    /// The numbers of the current block, taken or not.
    pub(super) fn block(&self) -> &[f64] {
        &self.current.tokens.values
    }

    /// The number of words from the next one to the end of its line.
    pub(super) fn words_on_line(&self) -> usize {
        let starts = &self.current.tokens.starts[self.taken..];
        let end = starts.first().map_or(0, |&start| line_end(&self.current.block.text, start));
        starts.partition_point(|&start| start < end)
    }

    /// Takes the line if its next word is `keyword`, and returns the rest of it.
    pub(super) fn line_after(&mut self, keyword: &str) -> Option<&str> {
        let text = &self.current.block.text;
        let word = word_at(text, *self.current.tokens.starts.get(self.taken)?);
        text[word.clone()].eq_ignore_ascii_case(keyword).then_some(())?;
        self.taken += self.words_on_line();
        text[word.end..line_end(text, word.end)].split('#').next().map(str::trim)
    }

    #[inline]
    fn take(&mut self, what: &str) -> Result<f64, Diagnostic> {
        if !self.has_more()? {
            return Err(self.error(format!("the file ends where {what} should follow")));
        }
        self.taken += 1;
        Ok(self.current.tokens.values[self.taken - 1])
    }

    /// Takes a count or an index.
    pub(super) fn whole(&mut self, what: &str) -> Result<usize, Diagnostic> {
        whole(self.take(what)?).ok_or_else(|| self.unexpected(what))
    }

    /// Takes a degree, whether or not it can be drawn.
    pub(super) fn any_degree(&mut self) -> Result<usize, Diagnostic> {
        let degree = whole(self.take("a degree")?).filter(|&d| d <= MAX_CREDIBLE_DEGREE);
        degree.ok_or_else(|| self.unexpected(&format!("a degree from 1 to {MAX_DEGREE}")))
    }

    /// Takes the degree of a patch.
    pub(super) fn degree(&mut self) -> Result<usize, Diagnostic> {
        let degree = self.any_degree()?;
        if !(1..=MAX_DEGREE).contains(&degree) {
            self.spoil(|_| format!("degree {degree} is outside the range 1 to {MAX_DEGREE}"));
        }
        Ok(degree)
    }

    /// Takes `count` points in place of `points`; premultiplied ones if `rational`.
    pub(super) fn points(
        &mut self,
        count: usize,
        rational: bool,
        points: &mut Vec<DVec4>,
    ) -> Result<(), Diagnostic> {
        points.clear();
        for _ in 0..count {
            let [x, y, z] = [self.coordinate()?, self.coordinate()?, self.coordinate()?];
            let w = if rational { self.coordinate()? } else { 1.0 };
            if w <= 0.0 {
                self.spoil(|word| format!("weight {word} is not positive"));
            }
            points.push(DVec4::new(x, y, z, w));
        }
        Ok(())
    }

    #[inline]
    fn coordinate(&mut self) -> Result<f64, Diagnostic> {
        let value = self.take("a coordinate")?;
        if value.is_nan() {
            self.spoil(|word| format!("{word} is not a finite number"));
        }
        Ok(value)
    }

    /// Marks the record as faulty at the last word, which `message` gets. Only a record's first
    /// fault is reported.
    #[cold]
    pub(super) fn spoil(&mut self, message: impl FnOnce(&str) -> String) {
        if !std::mem::replace(&mut self.spoilt, true) {
            let mut warnings = std::mem::take(self.warnings);
            warnings.push(|| self.error(message(&self.last_word())));
            *self.warnings = warnings;
        }
    }

    /// Ends a record, and tells whether it was free of faults.
    pub(super) fn end_record(&mut self) -> bool {
        !std::mem::take(&mut self.spoilt)
    }

    pub(super) fn unexpected(&self, what: &str) -> Diagnostic {
        self.error(format!("expected {what}, found {}", self.last_word()))
    }

    /// A message about the last word taken.
    pub(super) fn error(&self, message: impl Display) -> Diagnostic {
        let Block { text, first_line } = &self.current.block;
        let source = Source { file: self.text.file, text, first_line: *first_line };
        source.locate(Fault::new(word_at(text, self.last_start()), message))
    }

    fn last_word(&self) -> String {
        let text = &self.current.block.text;
        quoted(&text[word_at(text, self.last_start())])
    }

    fn last_start(&self) -> usize {
        self.current.tokens.starts.get(self.taken.saturating_sub(1)).copied().unwrap_or(0)
    }
}

fn parse(file: &Path, block: Block) -> Result<Parsed, Diagnostic> {
    let Block { text, first_line } = &block;
    if let Some(span) = find_decimal_comma(text) {
        let source = Source { file, text, first_line: *first_line };
        return Err(source.locate(decimal_comma(span.clone(), &text[span])));
    }
    Ok(Parsed { tokens: Tokens::new(text), block })
}

/// Enough blocks to keep every thread busy.
fn read_batch(text: &mut Text<'_>) -> Result<Vec<Block>, Diagnostic> {
    let count = (8 * rayon::current_num_threads()).min(128);
    std::iter::from_fn(|| text.next_block().transpose()).take(count).collect()
}
