//! Chunks, and the little-endian values in them.
//!
//! A chunk is a type code, a length and that many bytes, which may hold further chunks.

use std::fmt::{self, Display};
use std::path::Path;

use flate2::Crc;
use glam::{DAffine3, DVec3};

use crate::Diagnostic;
use crate::warnings::Warnings;
use crate::words::plain_name;

/// The bit of a type code which says that the length is itself the value, and nothing follows.
const SHORT: u32 = 0x8000_0000;
/// The bit which says that the last four bytes are a checksum.
const CHECKED: u32 = 0x8000;
/// The chunk that only groups values.
pub(super) const ANONYMOUS: u32 = 0x4000_8000;

/// The bytes of a bounding box, which is never needed.
pub(super) const BOX_BYTES: usize = 48;

pub(super) type Id = [u8; 16];
pub(super) type Result<T> = std::result::Result<T, Flaw>;

/// What is wrong, and at which byte of the file.
#[derive(Clone, Debug)]
pub(super) struct Flaw {
    offset: usize,
    reason: String,
}

impl Flaw {
    pub(super) fn new(offset: usize, reason: impl Display) -> Self {
        Self { offset, reason: reason.to_string() }
    }
}

impl Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at byte {}, {}", self.offset, self.reason)
    }
}

/// Where flaws go.
pub(super) struct Report<'a> {
    pub(super) file: &'a Path,
    pub(super) warnings: &'a mut Warnings,
}

impl Report<'_> {
    pub(super) fn warn(&mut self, message: impl Display) {
        self.warnings.push(|| Diagnostic::new(self.file, message));
    }

    pub(super) fn left_out(&mut self, what: impl Display, flaw: &Flaw) {
        self.warn(format_args!("{what} is left out: {flaw}"));
    }
}

/// What the layout of values depends on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Version {
    /// 2 to 5, and then 50, 60, 70 and 80, which have lengths of eight bytes.
    pub(super) archive: u32,
    /// Of the library that wrote the file: a date as `YYYYMMDDn`, or from Rhino 6 on a larger number.
    pub(super) library: u32,
}

/// The content of one chunk, read from its start.
#[derive(Debug)]
pub(super) struct Chunk<'a> {
    pub(super) code: u32,
    /// The length that it states, which is the value of a short chunk.
    pub(super) value: u64,
    pub(super) version: Version,
    file: &'a [u8],
    start: usize,
    at: usize,
    end: usize,
    /// Of the bytes before `summed`, without those of inner chunks.
    sum: Crc,
    summed: usize,
}

impl<'a> Chunk<'a> {
    /// The file from `start` on, as if it were a chunk.
    pub(super) fn of_file(file: &'a [u8], start: usize, version: Version) -> Self {
        let (end, sum) = (file.len(), Crc::new());
        let start = start.min(end);
        Self { code: 0, value: 0, version, file, start, at: start, end, sum, summed: start }
    }

    /// What is left of it, to read without moving on here.
    pub(super) fn fork(&self) -> Self {
        Self { end: self.end, ..Self::of_file(self.file, self.at, self.version) }
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.file[self.at..self.end]
    }

    pub(super) fn flaw(&self, reason: impl Display) -> Flaw {
        Flaw::new(self.at, reason)
    }

    pub(super) fn require(&self, holds: bool, reason: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.flaw(reason)) }
    }

    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let bytes = self.rest().get(..count).ok_or_else(|| self.flaw("the data ends too soon"))?;
        self.at += count;
        Ok(bytes)
    }

    pub(super) fn skip(&mut self, count: usize) -> Result<&mut Self> {
        self.take(count)?;
        Ok(self)
    }

    pub(super) fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        Ok(bytes)
    }

    pub(super) fn byte(&mut self) -> Result<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.byte()? != 0)
    }

    pub(super) fn short(&mut self) -> Result<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    /// An index of -1, for none, comes out as one that is out of every range.
    pub(super) fn int(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub(super) fn real(&mut self) -> Result<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    /// A coordinate or a parameter. Rhino's mark for "unset", near -1e308, is refused too.
    pub(super) fn finite(&mut self) -> Result<f64> {
        let value = self.real()?;
        self.require(value.abs() < 1e100, "a number is out of range")?;
        Ok(value)
    }

    pub(super) fn interval(&mut self) -> Result<[f64; 2]> {
        Ok([self.finite()?, self.finite()?])
    }

    pub(super) fn point(&mut self) -> Result<DVec3> {
        Ok(DVec3::new(self.finite()?, self.finite()?, self.finite()?))
    }

    /// An origin and three axes. The plane's equation, which follows them, is skipped.
    pub(super) fn plane(&mut self) -> Result<DAffine3> {
        let [origin, x, y, z] = [self.point()?, self.point()?, self.point()?, self.point()?];
        self.skip(32)?;
        Ok(DAffine3::from_cols(x, y, z, origin))
    }

    /// sRGB `0xRRGGBB`, unless it is unset.
    pub(super) fn color(&mut self) -> Result<Option<u32>> {
        let bytes @ [r, g, b, _] = self.bytes()?;
        Ok((bytes != [255; 4]).then_some(u32::from_be_bytes([0, r, g, b])))
    }

    /// A counted string in UTF-16, which ends with a zero.
    pub(super) fn name(&mut self) -> Result<String> {
        let units = self.list(Self::short)?;
        let text = units.split(|&unit| unit == 0).next().unwrap_or_default();
        Ok(plain_name(&String::from_utf16_lossy(text)))
    }

    /// `count` items of a byte or more each. Memory grows only with what is really there.
    pub(super) fn repeat<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.require(count <= self.rest().len(), "a count is larger than the data")?;
        (0..count).map(|_| item(self)).collect()
    }

    /// A count, and that many items.
    pub(super) fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.int()?;
        self.repeat(count as usize, item)
    }

    /// A major and a minor version, packed in one byte.
    pub(super) fn versions(&mut self) -> Result<(u8, u8)> {
        self.byte().map(|both| (both >> 4, both & 15))
    }

    /// The minor version from such a byte. Another major version would have another layout.
    pub(super) fn minor(&mut self, major: u8) -> Result<u8> {
        let (found, minor) = self.versions()?;
        self.require(found == major, "the data is of an unknown version")?;
        Ok(minor)
    }

    /// The next inner chunk, or as much of it as is there, and whether that is all.
    pub(super) fn partial(&mut self) -> Result<(Self, bool)> {
        self.sum.update(&self.file[self.summed..self.at]);
        let code = self.int()?;
        let value = match self.version.archive {
            50.. => u64::from_le_bytes(self.bytes()?),
            _ => self.int()?.into(),
        };
        let length = if code & SHORT == 0 { value } else { 0 };
        let mut inner = Self { code, value, ..Self::of_file(self.file, self.at, self.version) };
        let is_whole = length <= self.rest().len() as u64;
        self.at = if is_whole { self.at + length as usize } else { self.end };
        self.summed = self.at;
        let has_sum = is_whole && code & CHECKED != 0 && length >= 4;
        inner.end = self.at - if has_sum { 4 } else { 0 };
        Ok((inner, is_whole))
    }

    /// The next inner chunk.
    pub(super) fn any(&mut self) -> Result<Self> {
        let offset = self.at;
        match self.partial()? {
            (inner, true) => Ok(inner),
            _ => Err(Flaw::new(offset, "a chunk is longer than what holds it")),
        }
    }

    /// The next inner chunk, which must be of this type.
    pub(super) fn inner(&mut self, code: u32) -> Result<Self> {
        self.require(self.rest().starts_with(&code.to_le_bytes()), "a chunk is missing")?;
        self.any()
    }

    /// An inner chunk that starts with the major version 1 and a minor one, and the latter.
    pub(super) fn versioned(&mut self) -> Result<(Self, u32)> {
        let mut inner = self.any()?;
        let (major, minor) = (inner.int()?, inner.int()?);
        inner.require(major == 1, "the data is of an unknown version")?;
        Ok((inner, minor))
    }

    /// Compares the checksum, which leaves out inner chunks. All of those must have been read.
    pub(super) fn verify(mut self) -> Result<()> {
        self.sum.update(&self.file[self.summed..self.end]);
        let stated = self.file[self.end..].first_chunk().copied().map(u32::from_le_bytes);
        check_sum(&self.sum, stated.unwrap_or_default(), self.start)
    }
}

/// Compares the CRC-32 of the data at `offset` with what the file states.
#[allow(unexpected_cfgs, reason = "a fuzzer would get no change past the checksums")]
pub(super) fn check_sum(found: &Crc, stated: u32, offset: usize) -> Result<()> {
    if found.sum() == stated || cfg!(fuzzing) {
        return Ok(());
    }
    Err(Flaw::new(offset, "the data does not match its checksum"))
}
