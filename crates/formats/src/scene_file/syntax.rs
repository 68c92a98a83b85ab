//! Plain causes for mistakes that TOML's own rules would describe obscurely.

use toml_edit::TomlError;

use crate::source::{Fault, USE_POINTS, decimal_comma, quoted};
use crate::words::has_decimal_comma;

/// Why `text` is not TOML.
pub(super) fn fault(text: &str, error: &TomlError) -> Fault {
    let span = error.span().unwrap_or_default();
    if error.message().contains("recursion") {
        return Fault::new(span, "lists and tables are nested more than 80 deep");
    }
    let (before, after) = text.split_at_checked(span.start).unwrap_or_default();
    let is_numeric = |c: char| c.is_ascii_digit() || c == ',' || c == '-';
    let start = before.trim_end_matches(is_numeric).len();
    let end = before.len() + after.len() - after.trim_start_matches(is_numeric).len();
    match text[start..end].trim_end_matches(',') {
        word if has_decimal_comma(word) => decimal_comma(start..start + word.len(), word),
        _ => Fault::new(span, error.message()),
    }
}

/// Adds the likely cause to a fault in a list such as `[1,5, 0, 2,25]`. That is valid TOML, but
/// spaces follow only some of its commas.
pub(super) fn blame_comma(text: &str, fault: Fault) -> Fault {
    let list = text.get(fault.span.clone()).and_then(|list| list.strip_prefix('['));
    let numbers = list.and_then(|list| list.strip_suffix(']')).filter(|list| !list.contains('['));
    let mut words = numbers.unwrap_or_default().split_whitespace().map(|w| w.trim_end_matches(','));
    let is_spaced = words.clone().nth(1).is_some();
    match words.find(|word| is_spaced && has_decimal_comma(word)) {
        Some(word) => {
            let cause = format!("{} seems to have a decimal comma", quoted(word));
            Fault::new(fault.span, format!("{}: {cause}", fault.message)).hint(USE_POINTS)
        }
        None => fault,
    }
}
