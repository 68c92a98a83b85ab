//! TOML values as text, laid out as one would by hand.

use std::io;

use glam::{DVec3, DVec4};
use patchlight_spline::weighted;

use crate::write::words::{joined, unweighted};

const WIDTH: usize = 100;
/// The room that a key and its equals sign take at most.
const KEY_WIDTH: usize = 12;

/// The keys of a table, each with its value as TOML.
pub(super) type Keys = Vec<(&'static str, String)>;

pub(super) fn string(text: &str) -> String {
    toml_edit::Value::from(text).to_string()
}

/// Items on one line if they fit. Otherwise they fill several, but a list of lists has its own.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    let length: usize = items.iter().map(|item| item.len() + 2).sum();
    let nested = items.iter().any(|item| item.starts_with("[[") || item.contains('\n'));
    if !nested && length + KEY_WIDTH <= WIDTH {
        return format!("[{}]", items.join(", "));
    }
    let (mut text, mut column) = (String::from("["), WIDTH);
    for item in items {
        // Up to three levels of indentation are still to come.
        if nested || column + item.len() + 8 > WIDTH {
            text += "\n ";
            column = 0;
        }
        text.extend([" ", &item.replace('\n', "\n  "), ","]);
        column += item.len() + 2;
    }
    text + "\n]"
}

pub(super) fn number(value: f64) -> io::Result<String> {
    joined(&[value], "")
}

pub(super) fn numbers(values: &[f64]) -> io::Result<String> {
    values.iter().map(|&value| number(value)).collect::<io::Result<Vec<_>>>().map(list)
}

pub(super) fn vector(vector: DVec3) -> io::Result<String> {
    tuple(&vector.to_array())
}

pub(super) fn tuple(values: &[f64]) -> io::Result<String> {
    Ok(format!("[{}]", joined(values, ", ")?))
}

pub(super) fn direction(direction: DVec3) -> io::Result<String> {
    match DVec3::AXES.iter().position(|&axis| axis == direction) {
        Some(index) => Ok(string(["x", "y", "z"][index])),
        None => vector(direction),
    }
}

/// The plainest form that reads back as the same bits.
fn point(point: DVec4) -> io::Result<String> {
    let position = unweighted(point);
    if point.w == 1.0 {
        vector(position)
    } else if weighted(position, point.w) == point {
        tuple(&position.extend(point.w).to_array())
    } else {
        Ok(format!("{{ homogeneous = {} }}", tuple(&point.to_array())?))
    }
}

pub(super) fn points(points: &[DVec4]) -> io::Result<String> {
    points.iter().copied().map(point).collect::<io::Result<Vec<_>>>().map(list)
}

pub(super) fn rows<'a>(rows: impl Iterator<Item = &'a [DVec4]>) -> io::Result<String> {
    rows.map(points).collect::<io::Result<Vec<_>>>().map(list)
}

/// One value for both directions if it can stand for both, or else `[for u, for v]`.
pub(super) fn pair([u, v]: [String; 2]) -> String {
    if u == v && !u.starts_with('[') { u } else { list([u, v]) }
}
