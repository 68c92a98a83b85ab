//! The formats that are little more than a stream of numbers: `.bpt` and its kin, and `.bv`.

mod bpt;
mod bv;
mod numbers;
mod tokens;

pub(crate) use bpt::read as read_bpt;
pub(crate) use bv::read as read_bv;

use crate::Format;

/// Tells the two formats apart by the numbers at the start of a file, or else by the format that
/// its extension has `named`.
pub(crate) fn recognise(head: &str, named: Option<Format>) -> Option<Format> {
    let values = tokens::Tokens::new(head).values;
    tokens::whole(*values.first()?)?;
    Some(match (bpt::Layout::filled_by(&values).is_some(), bv::is_plausible(&values)) {
        (true, false) => Format::Bpt,
        (false, true) if named != Some(Format::Bpt) || bv::is_filled_by(&values) => {
            Format::BezierView
        }
        _ => named.unwrap_or(Format::Bpt),
    })
}
