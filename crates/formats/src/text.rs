//! Bytes to text, the same way for every format.

use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, Decoder, EUC_JP, EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

use crate::Diagnostic;
use crate::archive::{self, Unpacker};
use crate::foreign::{refuse_binary, refuse_signature};
use crate::limits::{check_file_size, check_room};
use crate::source::count_lines;

/// Small enough to stay in a core's cache while it is parsed.
const BLOCK_BYTES: usize = 1 << 18;
/// After this many bytes it is time to see whether memory is running out.
const CHECK_BYTES: usize = 16 * BLOCK_BYTES;
/// What readers may take between two such checks, besides doubling what they hold.
const SPARE_BYTES: u64 = 128 << 20;
/// Names are copied for each element and instance, so long ones are cut.
const NAME_BYTES: usize = 256;

/// Whole lines of text, each ended by `\n` whatever the file uses.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub(crate) text: String,
    pub(crate) first_line: usize,
}

/// A file's text, decoded a block at a time so that the file is never held whole.
pub(crate) struct Text<'a> {
    pub(crate) file: &'a Path,
    reader: Box<dyn Read + Send + 'a>,
    /// Takes the number of bytes read so far.
    progress: &'a (dyn Fn(u64) + Sync),
    bytes_read: u64,
    at_end: bool,
    utf16: Option<Decoder>,
    /// Read but not yet handed out; UTF-16 is already converted.
    pending: Vec<u8>,
    next_line: usize,
    put_back: Option<Block>,
}

impl<'a> Text<'a> {
    /// Finds the encoding, and refuses what is not text.
    pub(crate) fn new(
        file: &'a Path,
        reader: impl Read + Send + 'a,
        progress: &'a (dyn Fn(u64) + Sync),
    ) -> Result<Self, Diagnostic> {
        let mut text = Self {
            file,
            reader: Box::new(reader),
            progress,
            bytes_read: 0,
            at_end: false,
            utf16: None,
            pending: Vec::new(),
            next_line: 1,
            put_back: None,
        };
        text.read_more()?;
        if archive::is_gzipped_step(&text.pending) {
            let packed = io::Cursor::new(std::mem::take(&mut text.pending)).chain(text.reader);
            text.reader = Box::new(Unpacker::new(packed, progress));
            text.progress = &|_| ();
            text.read_more()?;
        } else if archive::is_zip(&text.pending) {
            while !text.at_end {
                text.read_more()?;
            }
            if let Some(step) =
                archive::step_in_zip(&text.pending).map_err(|e| unreadable(file, e))?
            {
                (text.reader, text.pending) = (Box::new(io::Cursor::new(step)), Vec::new());
                (text.progress, text.bytes_read) = (&|_| (), 0);
                text.read_more()?;
            }
        }
        refuse_signature(file, &text.pending)?;
        let (encoding, mark_length) = encoding_of(&text.pending);
        text.pending.drain(..mark_length);
        if encoding != UTF_8 {
            text.utf16 = Some(encoding.new_decoder_without_bom_handling());
            text.convert_from(0);
        }
        refuse_binary(file, &text.pending)?;
        Ok(text)
    }

    /// The next block, if any.
    pub(crate) fn next_block(&mut self) -> Result<Option<Block>, Diagnostic> {
        if let Some(block) = self.put_back.take() {
            return Ok(Some(block));
        }
        let mut searched = 0;
        let length = loop {
            if self.at_end {
                break self.pending.len();
            }
            // A final `\r` may be half of `\r\n`, so it has to wait for the next byte.
            let sure = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
            if let Some(i) = sure[searched..].iter().rposition(|b| matches!(b, b'\n' | b'\r')) {
                break searched + i + 1;
            }
            searched = sure.len();
            self.read_more()?;
        };
        if length == 0 {
            return Ok(None);
        }
        if length > CHECK_BYTES {
            // A long line is parsed at once, and a number takes more room than its digits.
            self.check_room(8 * length as u64)?;
        }
        let rest = self.pending.split_off(length);
        let text = decode(std::mem::replace(&mut self.pending, rest));
        let first_line = self.next_line;
        self.next_line += count_lines(&text);
        Ok(Some(Block { text, first_line }))
    }

    /// The next block that holds more than comments, which is not consumed.
    pub(crate) fn peek(&mut self) -> Result<&str, Diagnostic> {
        while let Some(block) = self.next_block()? {
            if content_lines(&block.text).next().is_some() {
                return Ok(&self.put_back.insert(block).text);
            }
        }
        Ok("")
    }

    /// All the rest, after an empty line for each line that has gone by. There must be room to
    /// parse it into `growth` times its size.
    pub(crate) fn into_string(mut self, growth: u64) -> Result<String, Diagnostic> {
        let Some(first) = self.next_block()? else { return Ok(String::new()) };
        let mut text = "\n".repeat(first.first_line - 1) + &first.text;
        while let Some(block) = self.next_block()? {
            text += &block.text;
        }
        self.check_room(growth * text.len() as u64)?;
        Ok(text)
    }

    fn read_more(&mut self) -> Result<(), Diagnostic> {
        let start = self.pending.len();
        self.pending.reserve(BLOCK_BYTES);
        let read = (&mut self.reader).take(BLOCK_BYTES as u64).read_to_end(&mut self.pending);
        let count = read.map_err(|error| unreadable(self.file, error))?;
        self.at_end = count < BLOCK_BYTES;
        self.bytes_read += count as u64;
        check_file_size(self.file, self.bytes_read)?;
        if !self.at_end && self.bytes_read.is_multiple_of(CHECK_BYTES as u64) {
            self.check_room(self.bytes_read + SPARE_BYTES)?;
        }
        (self.progress)(self.bytes_read);
        self.convert_from(start);
        Ok(())
    }

    fn check_room(&self, bytes: u64) -> Result<(), Diagnostic> {
        check_room(bytes).map_err(|message| Diagnostic::new(self.file, message))
    }

    fn convert_from(&mut self, start: usize) {
        if let Some(decoder) = &mut self.utf16 {
            let raw = self.pending.split_off(start);
            // Two bytes of UTF-16 become at most three of UTF-8.
            let mut text = String::with_capacity(2 * raw.len() + 16);
            let _ = decoder.decode_to_string(&raw, &mut text, self.at_end);
            self.pending.extend_from_slice(text.as_bytes());
        }
    }
}

fn unreadable(file: &Path, error: io::Error) -> Diagnostic {
    Diagnostic::new(file, format!("cannot read the file: {error}"))
}

/// The encoding and the length of its byte order mark.
fn encoding_of(head: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or(match head {
        [1..128, 0, 1..128, 0, ..] => (UTF_16LE, 0),
        [0, 1..128, 0, 1..128, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// The code page of some lines that are not UTF-8. Only names and comments can be affected, so a wrong
/// guess does no harm to geometry.
fn code_page<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> &'static Encoding {
    // Western words seldom have three accents in a row, and are too little to guess from.
    let is_dense = |line: &[u8]| line.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if !lines.clone().any(is_dense) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let count = lines.clone().flatten().filter(|byte| !byte.is_ascii()).count();
    for line in lines {
        detector.feed(line, false);
    }
    match detector.guess(None, Utf8Detection::Deny) {
        // A few characters fit any of these, and CAD files are mostly in the first.
        page if count < 16 && [GBK, BIG5, EUC_JP, EUC_KR].contains(&page) => GBK,
        page => page,
    }
}

fn decode(bytes: Vec<u8>) -> String {
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let lines = error.as_bytes().split_inclusive(|b| matches!(b, b'\n' | b'\r'));
        let page = code_page(lines.clone().filter(|line| str::from_utf8(line).is_err()));
        let legacy = |line| page.decode_without_bom_handling(line).0;
        lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Into::into)).collect()
    });
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS marks the end of a file with Ctrl+Z.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    text
}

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

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        Text::new(Path::new("t"), bytes, &|_| ()).unwrap().into_string(1).unwrap()
    }

    #[test]
    fn encodings_and_line_ends_read_alike() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "\u{feff}thé\r\n1\r\n".into(),
            b"th\xe9\r1\r\x1a".to_vec(),
            utf16("\u{feff}thé\r\n1\n", u16::to_be_bytes),
            utf16("thé\n1\n", u16::to_le_bytes),
        ] {
            assert_eq!(decoded(&bytes), "thé\n1\n");
        }
    }

    #[test]
    fn blocks_split_neither_characters_nor_line_ends() {
        for shift in 0..6 {
            let text = "x".repeat(shift) + &"é\r\n".repeat(BLOCK_BYTES / 2);
            assert!(decoded(text.as_bytes()) == text.replace('\r', ""));
        }
    }

    #[test]
    fn numbers_are_finite_in_any_notation() {
        assert_eq!([".5", "+5e-001", "0.05D+1"].map(number), [Some(0.5); 3]);
        assert_eq!(["0.5-120", "5Q-121"].map(number), [Some(0.5e-120); 2]);
        assert_eq!(["1-120", "0.5-1", "1,5"].map(number), [None; 3]);
        assert_eq!(["nan", "inf", "1e999", "1x", ""].map(number), [None; 5]);
    }
}
