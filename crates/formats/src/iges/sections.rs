//! From lines of 80 columns to entities.

use super::lines::{DATA, records};
use rayon::prelude::*;

use super::entity::{Entity, Model};
use super::global::{Global, has_split_scale};
use super::values::{Delimiters, Value};
use crate::Diagnostic;
use crate::source::{Fault, Source, USE_POINTS};
use crate::warnings::Warnings;

pub(super) fn read(source: Source<'_>, warnings: &mut Warnings) -> Result<Model, Diagnostic> {
    let (mut global, mut directory, mut parameters) = (String::new(), Vec::new(), Vec::new());
    let span = |part: &str| {
        let start = part.as_ptr().addr() - source.text.as_ptr().addr();
        start..start + part.len()
    };
    for line in source.text.lines().flat_map(records).filter(|line| !line.trim().is_empty()) {
        match section_of(line) {
            Some((b'G', data)) => global += data,
            Some((b'D', data)) => directory.push(data),
            Some((b'P', data)) => parameters.push(ParameterLine::new(data)),
            Some((b'T', _)) => break,
            Some((b'C', _)) if global.is_empty() => {
                return Err(Diagnostic::new(source.file, "compressed IGES is not supported")
                    .with_hint("export the model again as ordinary IGES, or as STEP"));
            }
            None if !directory.is_empty() => {
                warnings.add(source, Fault::new(span(line), "the line belongs to no section"));
            }
            _ => {}
        }
    }
    if directory.len() < 2 {
        return Err(Diagnostic::new(source.file, "the file has no IGES directory section"));
    }
    let (delimiters, rest) = Delimiters::of_global(&global);
    let fields = delimiters.split(rest).0;
    let global = Global::new(&fields);

    let entries = directory.as_chunks::<2>().0;
    let ranges = parameter_ranges(entries, &parameters);
    let entity = |(index, ([first, second], lines)): (usize, (&[&str; 2], [usize; 2]))| {
        let text: String = parameters[lines[0]..lines[1]].iter().map(|line| line.data).collect();
        let (values, is_complete) = delimiters.split(&text);
        let status = integer(field(first, 8).replace(' ', "0").as_str());
        Entity {
            number: 2 * index + 1,
            kind: integer(field(first, 0)),
            form: integer(field(second, 4)),
            transform: integer(field(first, 6)),
            color: integer(field(second, 2)),
            is_hidden: status / 1_000_000 == 1,
            is_dependent: status / 10_000 % 2 == 1,
            is_geometry: status / 100 % 100 == 0,
            label: field(second, 7).trim().into(),
            span: span(first),
            values,
            is_complete,
        }
    };
    let entities: Vec<_> = entries.par_iter().zip(ranges).enumerate().map(entity).collect();
    // Strings, marked by an H, may hold points in any file.
    let numbers = || parameters.iter().map(|line| line.data).filter(|data| !data.contains('H'));
    let is_fraction = |word: &str| matches!(word.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let has_no_points = || !numbers().any(|data| data.contains('.'));
    let has_fractions = || numbers().any(|data| data.split(',').skip(1).any(is_fraction));
    let split = entities.iter().filter_map(has_split_numbers).map(|is| if is { 1 } else { -1 });
    if split.sum::<i64>() > 0 || (has_no_points() && (has_split_scale(&fields) || has_fractions()))
    {
        let message = "the numbers have decimal commas, which cannot be told from separators";
        return Err(Diagnostic::new(source.file, message).with_hint(USE_POINTS));
    }
    Ok(Model::new(global, entities))
}

/// For an entity of a fixed size: whether it has more values than it should, as when commas split its
/// numbers. Any entity may end with two counted lists of pointers.
fn has_split_numbers(entity: &Entity) -> Option<bool> {
    let size = [(100, 7), (110, 6), (116, 4), (123, 3), (124, 12)];
    let mut rest = entity.values.get(1 + size.iter().find(|size| size.0 == entity.kind)?.1..)?;
    for _ in 0..2 {
        let count = if let Some(&Value::Number(count)) = rest.first() { count as usize } else { 0 };
        let is_pointer = |value: &Value| matches!(value, Value::Number(odd) if odd % 2.0 == 1.0);
        match rest.get(1..count.saturating_add(1)) {
            Some(list) if list.iter().all(is_pointer) => rest = &rest[count + 1..],
            _ => break,
        }
    }
    Some(!rest.is_empty())
}

/// The section's letter, and the columns before it.
fn section_of(line: &str) -> Option<(u8, &str)> {
    let at = |column: usize| {
        let letter = *line.as_bytes().get(column)?;
        b"SGDPTC".contains(&letter).then(|| (letter, &line[..column]))
    };
    // Wide characters and careless editors move the letter, so it is sought from the end.
    let numbered = line.trim_end_matches(|c: char| c.is_ascii_digit() || c.is_whitespace());
    at(numbered.len().wrapping_sub(1)).or_else(|| at(DATA))
}

fn field(line: &str, index: usize) -> &str {
    let edge = |index: usize| line.floor_char_boundary(8 * index);
    &line[edge(index)..edge(index + 1)]
}

fn integer(field: &str) -> i32 {
    field.trim().parse().unwrap_or(0)
}

struct ParameterLine<'a> {
    data: &'a str,
    /// The number of the entity to which it claims to belong.
    owner: usize,
}

impl<'a> ParameterLine<'a> {
    fn new(columns: &'a str) -> Self {
        let (data, owner) = columns.split_at(columns.floor_char_boundary(columns.len().max(8) - 8));
        // Some programs write data into the blank column before the owner.
        if owner.starts_with(|c: char| c.is_ascii_punctuation()) {
            return Self {
                data: &columns[..=data.len()],
                owner: owner[1..].trim().parse().unwrap_or(0),
            };
        }
        Self { data, owner: owner.trim().parse().unwrap_or(0) }
    }
}

/// The parameter lines of each entry. No two overlap, so parsing takes linear time.
///
/// Entries point at their lines and lines at their entries. The entry is believed unless it points
/// at no start of a list of its own type.
fn parameter_ranges(entries: &[[&str; 2]], lines: &[ParameterLine<'_>]) -> Vec<[usize; 2]> {
    let mut claimed = vec![None; entries.len()];
    for (index, line) in lines.iter().enumerate().rev() {
        if let Some(first) = claimed.get_mut(line.owner / 2).filter(|_| line.owner % 2 == 1) {
            *first = Some(index);
        }
    }
    let start = |(index, [first, _]): (usize, &[&str; 2])| {
        let opens = |&line: &usize| {
            let kind = field(first, 0).trim();
            lines.get(line).is_some_and(|line| line.data.trim_start().starts_with(kind))
        };
        let pointed = usize::try_from(integer(field(first, 1)) - 1).ok();
        let start = pointed.filter(opens).or(claimed[index]).or(pointed);
        (start.unwrap_or(usize::MAX).min(lines.len()), index)
    };
    let mut starts: Vec<_> = entries.iter().enumerate().map(start).collect();
    starts.sort_unstable();
    let mut ranges = vec![[0; 2]; entries.len()];
    for (k, &(start, index)) in starts.iter().enumerate() {
        ranges[index] = [start, starts.get(k + 1).map_or(lines.len(), |next| next.0)];
    }
    ranges
}
