use crate::source::Span;
use crate::words::{has_decimal_comma, number};

/// The words of some text, as numbers. Commas separate as spaces do, and `#` starts a comment.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    /// NaN for a word that is not a finite number.
    pub(super) values: Vec<f64>,
    /// Where each word begins.
    pub(super) starts: Vec<usize>,
}

impl Tokens {
    pub(super) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut tokens = Self::default();
        tokens.values.reserve(bytes.len() / 8);
        tokens.starts.reserve(bytes.len() / 8);
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if byte == b'#' {
                at = line_end(text, at);
            } else if ends_word(byte) {
                at += 1;
            } else {
                let (value, end) = match fast_float2::parse_partial::<f64, _>(&bytes[at..]) {
                    Ok((value, length))
                        if value.is_finite()
                            && bytes.get(at + length).is_none_or(|&next| ends_word(next)) =>
                    {
                        (value, at + length)
                    }
                    _ => {
                        let word = word_at(text, at);
                        (number(&text[word.clone()]).unwrap_or(f64::NAN), word.end)
                    }
                };
                tokens.values.push(value);
                tokens.starts.push(at);
                at = end;
            }
        }
        tokens
    }
}

/// The first number with a decimal comma, on a line such as `1,5 0 2,25`. There, spaces or
/// semicolons part the coordinates, so commas cannot be doing so.
pub(super) fn find_decimal_comma(text: &str) -> Option<Span> {
    if !text.contains(',') {
        return None;
    }
    let word = text.lines().find_map(|line| {
        let words = line.split('#').next()?.split([' ', '\t', ';']).filter(|w| !w.is_empty());
        let is_whole = |word: &str| !word.contains('.') && number(word).is_some();
        let is_point = words.clone().all(|word| has_decimal_comma(word) || is_whole(word))
            && words.clone().count() >= 3;
        is_point.then(|| words.clone().find(|word| word.contains(',')))?
    })?;
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    Some(start..start + word.len())
}

fn ends_word(byte: u8) -> bool {
    byte <= b' ' || byte == b',' || byte == b'#'
}

pub(super) fn word_at(text: &str, start: usize) -> Span {
    start..start + text.as_bytes()[start..].iter().take_while(|&&byte| !ends_word(byte)).count()
}

pub(super) fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |length| from + length)
}

/// The value as a count or an index, if it is one.
pub(super) fn whole(value: f64) -> Option<usize> {
    let integer = value as u32;
    (f64::from(integer) == value).then_some(integer as usize)
}
