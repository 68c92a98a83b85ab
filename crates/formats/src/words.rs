//! Numbers, names and lines, the same way for every format.

/// Names are copied for each element and instance, so long ones are cut.
const NAME_BYTES: usize = 256;

/// The lines that are neither blank nor `#` comments, trimmed.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// A finite number, in C or Fortran (`1.5D+3`) notation.
pub(crate) fn number(word: &str) -> Option<f64> {
    let fortran = |_| fast_float2::parse(from_fortran(word));
    fast_float2::parse(word).or_else(fortran).ok().filter(|value: &f64| value.is_finite())
}

/// Fortran has `D` and `Q` for `E`, and drops the letter from an exponent of three digits.
fn from_fortran(word: &str) -> String {
    match word.as_bytes() {
        [.., b'0'..=b'9', b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']
            if word.contains('.') =>
        {
            let (mantissa, exponent) = word.split_at(word.len() - 4);
            format!("{mantissa}e{exponent}")
        }
        _ => word.replace(['D', 'd', 'Q', 'q'], "e"),
    }
}

/// Whether `word` is a number but for a comma in place of its point.
pub(crate) fn has_decimal_comma(word: &str) -> bool {
    word.split_once(',').is_some_and(|(whole, fraction)| {
        whole.ends_with(|c: char| c.is_ascii_digit())
            && fraction.starts_with(|c: char| c.is_ascii_digit())
            && number(&format!("{whole}.{fraction}")).is_some()
    })
}

/// Names a character in `text` that passes for another or for none, as web pages and word processors
/// leave them. They are not replaced, since a no-break space may also group a number's digits.
pub(crate) fn lookalike_hint(text: &str) -> Option<String> {
    text.chars().find_map(|c| {
        let what = match c {
            '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => "an invisible character",
            '\u{2010}'..='\u{2015}' | '\u{2212}' => "a dash that is not a plain `-`",
            '\u{2018}'..='\u{201f}' => "a curly quote",
            _ if c.is_whitespace() && !c.is_ascii() => "a space that is not a plain one",
            _ => return None,
        };
        Some(format!("this holds U+{:04X}, {what}", u32::from(c)))
    })
}

/// A name from a file, as a scene keeps it.
pub(crate) fn plain_name(text: &str) -> String {
    printable(&text[..text.floor_char_boundary(NAME_BYTES)])
}

/// A file's name without its extension, as the name of what it holds.
pub(crate) fn stem(file: &std::path::Path) -> String {
    plain_name(&file.file_stem().unwrap_or_default().to_string_lossy())
}

/// `text` without the characters that could end a line or steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let plain = |c: char| match c {
        '\t' | '\n' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(plain).collect()
}

/// The number of line ends.
pub(crate) fn count_lines(text: &str) -> usize {
    // Sums of single bytes vectorise far better than sums of `usize`.
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&b| u8::from(b == b'\n')).sum::<u8>();
    text.as_bytes().chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_finite_in_any_notation() {
        assert_eq!([".5", "+5e-001", "0.05D+1"].map(number), [Some(0.5); 3]);
        assert_eq!(["0.5-120", "5Q-121"].map(number), [Some(0.5e-120); 2]);
        assert_eq!(["1-120", "0.5-1", "1,5"].map(number), [None; 3]);
        assert_eq!(["nan", "inf", "1e999", "1x", ""].map(number), [None; 5]);
    }
}
