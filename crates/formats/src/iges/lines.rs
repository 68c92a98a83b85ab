//! The fixed width of lines.

pub(super) const WIDTH: usize = 80;
/// The columns before the section's letter.
pub(super) const DATA: usize = 72;

/// Whether `line` is a numbered line of the start or global section.
pub(crate) fn is_header_line(line: &str) -> bool {
    let line = records(line).next().unwrap_or_default().trim_end();
    let digits = line.get(DATA + 1..).filter(|_| line.len() == WIDTH);
    let number = digits.map(|digits| digits.trim().parse::<u32>());
    matches!(line.as_bytes().get(DATA), Some(b'S' | b'G' | b'C')) && matches!(number, Some(Ok(_)))
}

/// The records on a line: one, unless the file has no line ends.
pub(super) fn records(mut line: &str) -> impl Iterator<Item = &str> {
    let width = if line.trim_end().len() >= 3 * WIDTH { WIDTH } else { usize::MAX };
    std::iter::from_fn(move || {
        let end = if line.len() <= width { None } else { line.char_indices().nth(width) };
        let record;
        (record, line) = line.split_at(end.map_or(line.len(), |(end, _)| end));
        (!record.is_empty()).then_some(record)
    })
}
