//! The short names that the standard allows in place of those of entity types.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::scan::Record;

/// No short name is longer.
const LONGEST: usize = 6;

/// For the types that are read. The names are those that the parts of ISO 10303 list in annex A.
static LONG_NAMES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    include_str!("short_names.txt").lines().filter_map(|line| line.split_once(' ')).collect()
});

/// Writes the names out in scanned text, if any simple entity has a short one.
pub(super) fn expand(text: &mut String, records: &mut [Record]) {
    let is_short = |record: &Record| {
        let name = &text[record.start..];
        let length = name.bytes().take(LONGEST + 1).position(|byte| byte == b'(');
        length.is_some_and(|length| LONG_NAMES.contains_key(&name[..length]))
    };
    if !records.iter().any(is_short) {
        return;
    }
    let mut long = String::with_capacity(2 * text.len());
    for index in 0..records.len() {
        let end = records.get(index + 1).map_or(text.len(), |next| next.start);
        let start = std::mem::replace(&mut records[index].start, long.len());
        // Strings lie at the odd places, since an apostrophe in one is doubled.
        for (place, part) in text[start..end].split_inclusive('\'').enumerate() {
            for word in part.split_inclusive(['(', ')', ',']) {
                let name = word.strip_suffix('(').filter(|_| place % 2 == 0);
                match name.and_then(|name| LONG_NAMES.get(name)) {
                    Some(name) => long.extend([name, "("]),
                    None => long.push_str(word),
                }
            }
        }
    }
    *text = long;
}
