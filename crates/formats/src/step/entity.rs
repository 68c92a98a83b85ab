//! Entities and their attributes, as slices of the scanned text.

use std::fmt::Display;
use std::path::Path;

use glam::DVec3;

use super::file::File;
use super::scan::{Record, whole_number};
use super::strings;
use crate::Diagnostic;
use crate::source::{Fault, Source, quoted};
use crate::words::{has_decimal_comma, number};

/// How far entities of one kind may nest. It also ends cycles.
const MAX_DEPTH: usize = 24;

pub(super) type Result<T, E = Flaw> = std::result::Result<T, E>;

/// What is wrong with an entity.
#[derive(Clone, Debug)]
pub(super) struct Flaw {
    pub(super) index: usize,
    pub(super) message: String,
}

impl Flaw {
    /// The same flaw, as the reason why something is missing from the scene.
    pub(super) fn costs(self, noun: impl Display, lost: Entity<'_>) -> Self {
        let message = format!("{noun} #{} is left out: {}", lost.number(), self.message);
        Self { message, ..self }
    }
}

/// `NAME(attributes)`, or the complex form `(NAME(attributes)NAME(attributes)…)`.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub(super) file: &'a File,
    /// Its place among the file's entities.
    pub(super) index: usize,
    pub(super) text: &'a str,
}

/// An attribute, or a member of a list.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    file: &'a File,
    owner: usize,
    text: &'a str,
}

/// The members of a list. It holds the text after the opening bracket.
#[derive(Clone)]
pub(super) struct List<'a>(Value<'a>);

impl<'a> Entity<'a> {
    pub(super) fn number(self) -> u64 {
        self.file.number(self.index)
    }

    /// The name of its type; empty if it is complex.
    pub(super) fn simple_kind(self) -> &'a str {
        split_name(self.text).0
    }

    /// The names of its types.
    pub(super) fn kinds(self) -> impl Iterator<Item = &'a str> {
        self.parts().map(|part| part.0)
    }

    /// The name of its type. For a complex entity, that is the first of `choices` that it has.
    pub(super) fn kind(self, choices: &[&'a str]) -> &'a str {
        match self.simple_kind() {
            "" => {
                let ranks = self.kinds().filter_map(|kind| choices.iter().position(|&c| c == kind));
                ranks.min().map_or("", |rank| choices[rank])
            }
            kind => kind,
        }
    }

    pub(super) fn is(self, kind: &str) -> bool {
        self.kinds().any(|own| own == kind)
    }

    /// The first attributes that the type `kind` declares. A simple entity lists them after those
    /// that are `inherited`.
    pub(super) fn get<const N: usize>(
        self,
        kind: &str,
        inherited: usize,
    ) -> Result<[Value<'a>; N]> {
        let (text, skipped) = match split_name(self.text) {
            ("", _) => match self.parts().find(|part| part.0 == kind) {
                Some((_, text)) => (text, 0),
                None => return Err(self.flaw(format!("has no part {kind}"))),
            },
            (_, text) => (text, inherited),
        };
        let whole = Value { file: self.file, owner: self.index, text };
        let (mut list, mut values) = (List(whole).skip(skipped), [whole; N]);
        for value in &mut values {
            *value = list.next().ok_or_else(|| self.flaw("has too few attributes"))?;
        }
        Ok(values)
    }

    /// The name of a representation item; empty if it has none.
    pub(super) fn name(self) -> String {
        self.get("REPRESENTATION_ITEM", 0).map(|[name]| name.name()).unwrap_or_default()
    }

    /// A message that carries on from the entity's number and type.
    pub(super) fn flaw(self, predicate: impl Display) -> Flaw {
        let kind = match self.simple_kind() {
            "" => String::new(),
            kind => format!(" {}", quoted(kind)),
        };
        Flaw { index: self.index, message: format!("#{}{kind} {predicate}", self.number()) }
    }

    /// A library's complaint about this entity's data, as a flaw.
    pub(super) fn check<T>(self, result: Result<T, impl Display>) -> Result<T> {
        result.map_err(|error| self.flaw(format!("is faulty: {error}")))
    }

    pub(super) fn unknown(self, noun: &str) -> Flaw {
        self.flaw(format!("is not {noun} that can be read"))
    }

    /// The depth of what this entity refers to.
    pub(super) fn descend(self, depth: usize) -> Result<usize> {
        let too_deep = || format!("is part of a cycle of references, or is over {MAX_DEPTH} deep");
        (depth < MAX_DEPTH).then_some(depth + 1).ok_or_else(|| self.flaw(too_deep()))
    }

    pub(super) fn spend(self, amount: usize) -> Result<()> {
        let within = self.file.spend(amount);
        within.then_some(()).ok_or_else(|| self.flaw("repeats more geometry than can be held"))
    }

    /// Counts the work of reading its own attributes.
    pub(super) fn spend_on_text(self) -> Result<()> {
        self.spend(1 + self.text.len() / 16)
    }

    /// Each type's name, and the text from its first attribute on.
    fn parts(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let complex = self.text.strip_prefix('(');
        let mut last: Option<&'a str> = None;
        std::iter::from_fn(move || {
            let text = match last {
                None => complex.unwrap_or(self.text),
                Some(attributes) => {
                    complex?;
                    &attributes[end_of::<false>(attributes)? + 1..]
                }
            };
            let part = split_name(text);
            last = Some(part.1);
            (!part.0.is_empty()).then_some(part)
        })
    }
}

impl<'a> Value<'a> {
    pub(super) fn is_omitted(self) -> bool {
        matches!(self.text, "$" | "*" | "")
    }

    pub(super) fn is_reference(self) -> bool {
        self.text.starts_with('#')
    }

    /// Whether it is this enumeration value, dots and all.
    pub(super) fn is(self, word: &str) -> bool {
        self.text == word
    }

    pub(super) fn entity(self) -> Result<Entity<'a>> {
        let digits = self.untyped().strip_prefix('#').unwrap_or_default();
        let number = whole_number(digits.as_bytes()).ok_or_else(|| self.is_not("a reference"))?;
        let missing = || self.owner().flaw(format!("refers to #{number}, which does not exist"));
        self.file.find(number).map(|index| self.file.at(index)).ok_or_else(missing)
    }

    pub(super) fn optional(self) -> Result<Option<Entity<'a>>> {
        if self.is_omitted() { Ok(None) } else { self.entity().map(Some) }
    }

    pub(super) fn real(self) -> Result<f64> {
        number(self.untyped()).ok_or_else(|| match has_decimal_comma(self.untyped()) {
            true => self.owner().flaw(format!("has a decimal comma in {}", quoted(self.text))),
            false => self.is_not("a finite number"),
        })
    }

    /// A list of up to three numbers; the rest are 0.
    pub(super) fn triple(self) -> Result<DVec3> {
        let (mut triple, mut values) = ([0.0; 3], self.list()?);
        let mut slots = triple.iter_mut().zip(&mut values);
        let read = slots.try_for_each(|(slot, value)| value.real().map(|real| *slot = real));
        // A real number always has a point, so a whole one among too many is half of one.
        let is_whole = |value: Self| value.text.parse::<i64>().is_ok();
        if values.next().is_some() && self.list()?.count() > 3 && self.list()?.any(is_whole) {
            return Err(self.owner().flaw(format!("has decimal commas in {}", quoted(self.text))));
        }
        read.map(|()| triple.into())
    }

    pub(super) fn count(self) -> Result<usize> {
        let real = self.real()?;
        let whole = real.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&real);
        whole.then_some(real as usize).ok_or_else(|| self.is_not("a whole number"))
    }

    /// Unknown and omitted senses count as true.
    pub(super) fn is_false(self) -> bool {
        matches!(self.untyped(), ".F." | ".FALSE.")
    }

    pub(super) fn list(self) -> Result<List<'a>> {
        match self.text.split_once('(') {
            Some((_, text)) if !self.text.starts_with('\'') => Ok(List(Self { text, ..self })),
            _ if self.is_omitted() => Ok(List(Self { text: "", ..self })),
            _ => Err(self.is_not("a list")),
        }
    }

    /// Each member of a list, converted.
    pub(super) fn each<T>(self, convert: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.map(convert).collect()
    }

    /// The entities of a list, less any that are faulty.
    pub(super) fn entities(self) -> impl Iterator<Item = Entity<'a>> {
        self.list().into_iter().flatten().filter_map(|value| value.entity().ok())
    }

    /// A string as a name; empty if it is anything else, or a word that stands for no name.
    pub(super) fn name(self) -> String {
        let inner = self.untyped().strip_prefix('\'').and_then(|text| text.strip_suffix('\''));
        let name = strings::decode(inner.unwrap_or_default());
        if name.eq_ignore_ascii_case("none") { String::new() } else { name }
    }

    /// The value inside `TYPE(value)`.
    fn untyped(self) -> &'a str {
        let mut text = self.text;
        while text.starts_with(|c: char| c.is_ascii_alphabetic())
            && let Some(inner) = split_name(text).1.strip_suffix(')')
        {
            text = inner;
        }
        text
    }

    fn owner(self) -> Entity<'a> {
        self.file.at(self.owner)
    }

    fn is_not(self, noun: &str) -> Flaw {
        self.owner().flaw(format!("has {} in place of {noun}", quoted(self.text)))
    }
}

impl<'a> Iterator for List<'a> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        let text = std::mem::take(&mut self.0.text);
        let end = end_of::<true>(text)?;
        if text.as_bytes()[end] == b',' {
            self.0.text = &text[end + 1..];
        } else if end == 0 {
            return None;
        }
        Some(Value { text: &text[..end], ..self.0 })
    }
}

/// What is before and after the first opening bracket.
fn split_name(text: &str) -> (&str, &str) {
    let open = text.bytes().position(|byte| byte == b'(');
    open.map_or((text, ""), |open| (&text[..open], &text[open + 1..]))
}

/// The place of the bracket that closes the list that `text` is in, or of an earlier comma in it.
fn end_of<const COMMA: bool>(text: &str) -> Option<usize> {
    let (mut depth, mut in_string) = (0_usize, false);
    text.bytes().position(|byte| {
        match byte {
            b'-'.. => {}
            b'\'' => in_string = !in_string,
            _ if in_string => {}
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b')' => return true,
            b',' => return COMMA && depth == 0,
            _ => {}
        }
        false
    })
}

impl File {
    pub(super) fn at(&self, index: usize) -> Entity<'_> {
        Entity { file: self, index, text: self.text(index) }
    }

    /// The faults of the file as a whole.
    pub(super) fn flaws(&self) -> Vec<Flaw> {
        let last = self.records.len().checked_sub(1).map(|index| self.at(index));
        let cut = last.filter(|last| !last.text.contains("ENDSEC"));
        let repeated = |&index: &usize| self.at(index).flaw("has the number of an earlier entity");
        (cut.map(|last| last.flaw("is the last entity: the file is cut short")).into_iter())
            .chain(self.repeats.iter().map(repeated))
            .collect()
    }

    pub(super) fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        (0..self.records.len()).map(|index| self.at(index))
    }

    pub(super) fn locate(&self, path: &Path, flaw: Flaw) -> Diagnostic {
        let Record { number, line, .. } = self.records[flaw.index];
        let body = self.at(flaw.index).text;
        let body = &body[..body.floor_char_boundary(200)];
        let label = format!("#{number}");
        let text = format!("{label}={}", body.split_inclusive(");").next().unwrap_or_default());
        Source { file: path, text: &text, first_line: line }
            .locate(Fault::new(0..label.len(), flaw.message))
    }
}
