//! The one pass over a file: it drops layout and comments, and notes where entities start.
//!
//! The standard lets a line end anywhere, even inside a number, so line ends go before anything is
//! parsed.

use crate::Diagnostic;
use crate::text::Text;

/// Where an entity is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) number: u64,
    /// The offset of what follows its `=`.
    pub(super) start: usize,
    pub(super) line: usize,
}

#[derive(Clone, Copy, Default)]
enum Inside {
    #[default]
    Code,
    String,
    Comment,
}

#[derive(Default)]
struct Scanner {
    text: Vec<u8>,
    records: Vec<Record>,
    line: usize,
    inside: Inside,
}

/// The text without layout and in upper case but for its strings, and its entities in order.
pub(super) fn scan(mut text: Text<'_>) -> Result<(String, Vec<Record>), Diagnostic> {
    let mut scanner = Scanner::default();
    while let Some(block) = text.next_block()? {
        scanner.line = block.first_line;
        let mut rest = block.text.as_bytes();
        while !rest.is_empty() {
            rest = match scanner.inside {
                Inside::Code => scanner.code(rest),
                Inside::String => scanner.string(rest),
                Inside::Comment => scanner.comment(rest),
            };
        }
    }
    let compact = String::from_utf8(scanner.text);
    Ok((compact.map_err(|error| Diagnostic::new(text.file, error))?, scanner.records))
}

/// The bytes that are copied as they are, outside strings.
const PLAIN: [bool; 256] = {
    let (mut plain, mut byte) = ([false; 256], 0);
    while byte < 256 {
        plain[byte] = !matches!(byte as u8, 0..=b' ' | b'\'' | b'/' | b'=' | b'a'..=b'z');
        byte += 1;
    }
    plain
};

// Each method takes what is left of a block, and returns what it leaves.
impl Scanner {
    fn code<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        let run = bytes.iter().position(|&byte| !PLAIN[usize::from(byte)]).unwrap_or(bytes.len());
        self.text.extend_from_slice(&bytes[..run]);
        let [byte, rest @ ..] = &bytes[run..] else { return &[] };
        match byte {
            b'\n' => self.line += 1,
            0..=b' ' => {}
            b'=' => self.start_entity(),
            b'\'' => {
                self.text.push(b'\'');
                self.inside = Inside::String;
            }
            b'/' if rest.starts_with(b"*") => {
                self.inside = Inside::Comment;
                return &rest[1..];
            }
            _ => self.text.push(byte.to_ascii_uppercase()),
        }
        rest
    }

    fn string<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        let run = bytes.iter().position(|b| matches!(b, b'\'' | b'\n')).unwrap_or(bytes.len());
        self.text.extend_from_slice(&bytes[..run]);
        match &bytes[run..] {
            [] => &[],
            [b'\n', rest @ ..] => {
                self.line += 1;
                // A string that is never closed ends with its entity.
                if self.text.ends_with(b");") && starts_with_entity(rest) {
                    self.inside = Inside::Code;
                }
                rest
            }
            // After `\S\` an apostrophe stands for a letter, and is not doubled.
            [_, b'\'', b',' | b')', ..] if self.text.ends_with(br"\S\") => {
                self.text.extend_from_slice(b"'''");
                self.inside = Inside::Code;
                &bytes[run + 2..]
            }
            [_, b'\'', rest @ ..] | [_, b'\n', b'\'', rest @ ..] => {
                self.line += usize::from(bytes[run + 1] == b'\n');
                self.text.extend_from_slice(b"''");
                rest
            }
            [_, rest @ ..] => {
                self.text.push(b'\'');
                match rest.trim_ascii_start() {
                    [] | [b',' | b')' | b';', ..] | [b'/', b'*', ..] => self.inside = Inside::Code,
                    // Some programs forget to double an apostrophe.
                    _ => self.text.push(b'\''),
                }
                rest
            }
        }
    }

    fn comment<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        let end = bytes.windows(2).position(|pair| pair == b"*/");
        let (comment, rest) = bytes.split_at(end.map_or(bytes.len(), |end| end + 2));
        self.line += comment.iter().filter(|&&byte| byte == b'\n').count();
        if end.is_some() {
            self.inside = Inside::Code;
        }
        rest
    }

    /// Entities are found by their `#number=`, so a missing `;` or `)` harms only one of them.
    fn start_entity(&mut self) {
        let digits = self.text.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        match self.text.split_at(self.text.len() - digits) {
            ([before @ .., b'#'], digits) if let Some(number) = whole_number(digits) => {
                let start = before.len();
                self.text.truncate(start);
                self.records.push(Record { number, start, line: self.line });
            }
            _ => self.text.push(b'='),
        }
    }
}

fn starts_with_entity(bytes: &[u8]) -> bool {
    let [b'#', rest @ ..] = bytes else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

pub(super) fn whole_number(digits: &[u8]) -> Option<u64> {
    let good = (1..20).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    good.then(|| digits.iter().fold(0, |number, digit| 10 * number + u64::from(digit - b'0')))
}
