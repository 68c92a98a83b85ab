//! Bytes to text, the same way for every format.

use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, Decoder, EUC_JP, EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

use crate::Diagnostic;
use crate::limits::{check_file_size, check_room, too_large};
use crate::words::{content_lines, count_lines};

/// Small enough to stay in a core's cache while it is parsed.
const BLOCK_BYTES: usize = 1 << 18;
/// After this many bytes it is time to see whether memory is running out.
const CHECK_BYTES: usize = 16 * BLOCK_BYTES;
/// What readers may take between two such checks, besides doubling what they hold.
const SPARE_BYTES: u64 = 128 << 20;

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
    /// Finds the encoding.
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
        let (encoding, mark_length) = encoding_of(&text.pending);
        text.pending.drain(..mark_length);
        if encoding != UTF_8 {
            text.utf16 = Some(encoding.new_decoder_without_bom_handling());
            text.convert_from(0);
        }

        Ok(text)
    }

    /// Whether its start holds a zero byte, which no text does. Ask before reading.
    pub(crate) fn is_binary(&self) -> bool {
        self.pending[..self.pending.len().min(4096)].contains(&0)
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
        let count = read.map_err(|error| Diagnostic::io(self.file, "read", &error))?;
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
        check_room(bytes).map_err(|message| too_large(self.file, message))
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
}
