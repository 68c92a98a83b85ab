//! The syntax of ISO 10303-21.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use crate::words::printable;
use crate::write::words::joined;

/// Writes an entity, with the arguments of [`format!`], and gives its [`Id`].
macro_rules! entity {
    ($records:expr, $($text:tt)*) => { $records.add(format_args!($($text)*)) };
}
pub(super) use entity;

/// The number of an entity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Id(u64);

/// The data section.
pub(super) struct Records<'a> {
    out: &'a mut dyn Write,
    count: u64,
}

impl<'a> Records<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, count: 0 }
    }

    pub(super) fn add(&mut self, entity: fmt::Arguments<'_>) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count)?;
        Ok(Id(self.count))
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// The shortest digits that give the same number, with the point that every real must have.
pub(super) fn real(value: f64) -> io::Result<String> {
    let digits = joined(&[value], "")?;
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((&digits, ""));
    let point = if mantissa.contains('.') { "" } else { "." };
    Ok([mantissa, point, if exponent.is_empty() { "" } else { "E" }, exponent].concat())
}

pub(super) fn reals(values: impl IntoIterator<Item = f64>) -> io::Result<String> {
    Ok(list(values.into_iter().map(real).collect::<io::Result<Vec<_>>>()?))
}

/// A long list is broken into lines, since some readers limit their length.
pub(super) fn list(items: impl IntoIterator<Item: fmt::Display>) -> String {
    let mut all = String::from("(");
    for (index, item) in items.into_iter().enumerate() {
        let before = match index {
            0 => "",
            _ if index % 8 == 0 => ",\n",
            _ => ",",
        };
        let _ = write!(all, "{before}{item}");
    }
    all + ")"
}

pub(super) fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A string, in which all but printable ASCII is given by its code.
pub(super) fn text(name: &str) -> String {
    let escaped = |character: char| match (character, u32::from(character)) {
        ('\'' | '\\', _) => format!("{character}{character}"),
        (' '..='~', _) => character.to_string(),
        (_, code @ ..=0xffff) => format!(r"\X2\{code:04X}\X0\"),
        (_, code) => format!(r"\X4\{code:08X}\X0\"),
    };
    format!("'{}'", printable(name).chars().map(escaped).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_points_and_strings_are_ascii() {
        assert_eq!(reals([1.0, -0.0, 1e-7, 2.5e20]).unwrap(), "(1.,0.,1.E-7,2.5E20)");
        assert!(real(f64::NAN).is_err());
        assert_eq!(text(r"it's a\ø😀"), r"'it''s a\\\X2\00F8\X0\\X4\0001F600\X0\'");
    }
}
