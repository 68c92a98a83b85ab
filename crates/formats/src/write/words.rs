//! Numbers and names, as the text formats write them.

use std::{fmt, io};

use glam::{DVec3, DVec4};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::words::printable;

/// Displays the shortest digits that give the same `f64`, with no sign on a zero.
pub(super) struct Number(pub(super) f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-5..1e15).contains(&self.0.abs()) {
            write!(f, "{}", self.0 + 0.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

pub(super) fn joined(values: &[f64], separator: &str) -> io::Result<String> {
    if !values.iter().all(|value| value.is_finite()) {
        return Err(io::Error::other("a number is not finite"));
    }
    Ok(values.iter().map(|&value| Number(value).to_string()).collect::<Vec<_>>().join(separator))
}

/// The position of a homogeneous point, chosen so that weighting it gives the same bits if any
/// position does. Plain division would turn many a 0.1 into 0.09999999999999999.
pub(super) fn unweighted(point: DVec4) -> DVec3 {
    if point.w == 1.0 {
        return point.truncate();
    }
    point.truncate().map(|product| {
        let x = product / point.w;
        let exact = [x, x.next_down(), x.next_up()].into_iter().filter(|x| x * point.w == product);
        exact.min_by_key(|&x| Number(x).to_string().len()).unwrap_or(x)
    })
}

/// A name as one word of OBJ, where a backslash would continue the line and `#` start a comment.
pub(super) fn obj_word(name: &str, fallback: &str) -> String {
    let word =
        printable(name.trim()).replace(|c: char| c.is_whitespace() || "\\#".contains(c), "_");
    if word.is_empty() { fallback.to_owned() } else { word }
}

/// Hands out each name once.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl Names {
    /// `wish`, or else the first free one of `wish-2`, `wish-3`, …
    pub(super) fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wish.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wish}-{suffix}");
        }
        name
    }
}

/// A number for a label, without the noise in its last digits.
pub(super) fn rounded(value: f64) -> String {
    let value = format!("{value:.11e}").parse().unwrap_or(value) + 0.0;
    let plain = value == 0.0 || (1e-6..1e12).contains(&value.abs());
    if plain { format!("{value}") } else { format!("{value:e}") }
}

/// A name as the text of an XML element or attribute.
pub(super) fn xml_text(name: &str) -> String {
    quick_xml::escape::escape(printable(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
        .into_owned()
}
