//! Typed access to TOML, where every fault has a place.

use std::fmt::Display;
use std::ops::RangeInclusive;

use glam::DVec3;
use toml_edit::{Item, TableLike, Value};

use crate::source::{Fault, Span, nearest, quoted};

/// Any TOML value, however it is written.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    form: Form<'a>,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    Item(&'a Item),
    Value(&'a Value),
    Table(&'a toml_edit::Table),
}

impl<'a> Node<'a> {
    pub(super) fn root(table: &'a toml_edit::Table) -> Self {
        Self::new(Form::Table(table), None)
    }

    fn new(form: Form<'a>, span: Option<Span>) -> Self {
        let Span { start, end } = span.unwrap_or_default();
        Self { form, start, end }
    }

    fn value(self) -> Option<&'a Value> {
        match self.form {
            Form::Item(item) => item.as_value(),
            Form::Value(value) => Some(value),
            Form::Table(_) => None,
        }
    }

    pub(super) fn fault(self, message: impl Display) -> Fault {
        Fault::new(self.start..self.end, message)
    }

    pub(super) fn expected(self, what: &str) -> Fault {
        self.fault(format!("expected {what}"))
    }

    pub(super) fn as_str(self) -> Option<&'a str> {
        self.value()?.as_str()
    }

    pub(super) fn string(self) -> Result<&'a str, Fault> {
        self.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub(super) fn boolean(self) -> Result<bool, Fault> {
        self.value().and_then(Value::as_bool).ok_or_else(|| self.expected("true or false"))
    }

    pub(super) fn number(self) -> Result<f64, Fault> {
        let number = self.value().and_then(|v| v.as_float().or(v.as_integer().map(|i| i as f64)));
        number.filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub(super) fn number_in(self, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        let what = || format!("a number from {} to {}", range.start(), range.end());
        self.number().ok().filter(|x| range.contains(x)).ok_or_else(|| self.expected(&what()))
    }

    pub(super) fn whole(self, range: RangeInclusive<usize>) -> Result<usize, Fault> {
        let what = || format!("a whole number from {} to {}", range.start(), range.end());
        let number = self.value().and_then(|value| usize::try_from(value.as_integer()?).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| self.expected(&what()))
    }

    /// The entries of an array, or of an array of tables.
    pub(super) fn list(self) -> Result<Vec<Self>, Fault> {
        if let Form::Item(Item::ArrayOfTables(tables)) = self.form {
            return Ok(tables.iter().map(|t| Self::new(Form::Table(t), t.span())).collect());
        }
        let array = self.value().and_then(Value::as_array);
        let array = array.ok_or_else(|| self.expected("a list in square brackets"))?;
        Ok(array.iter().map(|value| Self::new(Form::Value(value), value.span())).collect())
    }

    pub(super) fn list_of<T>(
        self,
        read: impl FnMut(Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.list()?.into_iter().map(read).collect()
    }

    /// Exactly `N` numbers; `form` shows what they mean.
    pub(super) fn numbers<const N: usize>(self, form: &str) -> Result<[f64; N], Fault> {
        let entries = self.list().map_err(|_| self.expected(form))?;
        let numbers = entries.into_iter().map(Self::number).collect::<Result<Vec<_>, _>>()?;
        numbers.try_into().map_err(|numbers: Vec<_>| {
            self.expected(&format!("{N} numbers, found {}", numbers.len()))
                .hint(format!("write {form}"))
        })
    }

    pub(super) fn vector(self) -> Result<DVec3, Fault> {
        self.numbers("[x, y, z]").map(DVec3::from)
    }

    /// A unit vector, from the name of an axis or from any vector but zero.
    pub(super) fn direction(self) -> Result<DVec3, Fault> {
        if self.as_str().is_some() {
            return self.choice("axis", &[("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)]);
        }
        // Normalising a unit vector could change its last bits each time a file is rewritten.
        let vector = self.vector()?;
        if (vector.length_squared() - 1.0).abs() <= 4.0 * f64::EPSILON {
            return Ok(vector);
        }
        vector.try_normalize().ok_or_else(|| self.fault("a direction cannot be zero"))
    }

    /// The meaning of one of a fixed set of words.
    pub(super) fn choice<T: Copy>(self, noun: &str, choices: &[(&str, T)]) -> Result<T, Fault> {
        let word = self.string()?;
        let found = choices.iter().find(|(name, _)| *name == word).map(|(_, meaning)| *meaning);
        found.ok_or_else(|| self.unknown(noun, word, choices.iter().map(|(name, _)| *name)))
    }

    /// The fault for a `word` that is not among `known`.
    pub(super) fn unknown<'k>(
        self,
        noun: &str,
        word: &str,
        known: impl Iterator<Item = &'k str>,
    ) -> Fault {
        const LISTED: usize = 12;
        let known: Vec<_> = known.collect();
        let hint = match nearest(word, known.iter().copied()) {
            Some(name) => format!("did you mean {}?", quoted(name)),
            None if known.is_empty() => format!("the file defines no {noun}"),
            None => {
                let names: Vec<_> = known.iter().take(LISTED).map(|name| quoted(name)).collect();
                let more = if known.len() > LISTED { ", …" } else { "" };
                format!("the choices are {}{more}", names.join(", "))
            }
        };
        self.fault(format!("unknown {noun} {}", quoted(word))).hint(hint)
    }

    pub(super) fn table(self) -> Result<Table<'a>, Fault> {
        let entries: Option<&dyn TableLike> = match self.form {
            Form::Item(item) => item.as_table_like(),
            Form::Value(value) => value.as_inline_table().map(|table| table as _),
            Form::Table(table) => Some(table),
        };
        Ok(Table { node: self, entries: entries.ok_or_else(|| self.expected("a table"))? })
    }

    /// A table that has no keys but `keys`.
    pub(super) fn table_with(self, keys: &[&str]) -> Result<Table<'a>, Fault> {
        let table = self.table()?;
        table.allow(keys).map(|()| table)
    }
}

/// A TOML table, inline or not.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) node: Node<'a>,
    entries: &'a dyn TableLike,
}

impl<'a> Table<'a> {
    /// Refuses any key but `keys`.
    pub(super) fn allow(self, keys: &[&str]) -> Result<(), Fault> {
        match self.entries().find(|(name, _)| !keys.contains(name)) {
            Some((name, _)) => Err(self.key(name).unknown("key", name, keys.iter().copied())),
            None => Ok(()),
        }
    }

    /// The keys and values, in the order of the file.
    pub(super) fn entries(self) -> impl Iterator<Item = (&'a str, Node<'a>)> {
        self.entries.iter().filter_map(move |(name, _)| Some((name, self.get(name)?)))
    }

    /// The place of a key rather than of its value.
    pub(super) fn key(self, name: &str) -> Node<'a> {
        Node::new(self.node.form, self.entries.key(name).and_then(toml_edit::Key::span))
    }

    pub(super) fn get(self, name: &str) -> Option<Node<'a>> {
        let (key, item) = self.entries.get_key_value(name)?;
        Some(Node::new(Form::Item(item), item.span().or_else(|| key.span())))
    }

    pub(super) fn require(self, name: &str) -> Result<Node<'a>, Fault> {
        self.get(name).ok_or_else(|| self.node.fault(format!("the key `{name}` is missing")))
    }

    pub(super) fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(Node<'a>) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.get(name).map(read).transpose()
    }
}

/// The `[[key]]` tables.
pub(super) fn array<'t>(root: Table<'t>, key: &str) -> Result<Vec<Node<'t>>, Fault> {
    let hint = |fault: Fault| fault.hint(format!("start each one with [[{key}]]"));
    Ok(root.optional(key, Node::list).map_err(hint)?.unwrap_or_default())
}

/// The entry of `kinds` that the key `kind` names.
pub(super) fn kind<T: Copy>(table: Table<'_>, kinds: &[(&str, T)]) -> Result<T, Fault> {
    let node = table.require("kind").map_err(|fault| {
        let names: Vec<_> = kinds.iter().map(|(name, _)| format!("\"{name}\"")).collect();
        fault.hint(format!("add `kind =` with one of {}", names.join(", ")))
    })?;
    node.choice("kind", kinds)
}
