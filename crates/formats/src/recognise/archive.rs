//! STEP files that are compressed, with gzip or in a zip archive.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::source::quoted;
use crate::step;
use crate::unpack::{out_of_proportion, unpack, unpacked_limit};

/// Whether these first bytes of a file are gzip, and unpack to the start of STEP text.
pub(crate) fn is_gzipped_step(head: &[u8]) -> bool {
    head.starts_with(&[0x1f, 0x8b]) && is_step(MultiGzDecoder::new(head))
}

fn is_step(unpacked: impl Read) -> bool {
    let mut start = Vec::new();
    // An error is met again, and reported, when the file is read.
    let _ = unpacked.take(4096).read_to_end(&mut start);
    step::recognise(String::from_utf8_lossy(&start).trim_start_matches('\u{feff}'))
}

pub(crate) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

/// The one STEP file in a zip archive, or `None` if there is none.
pub(crate) fn step_in_zip(packed: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let Ok(mut archive) = zip::ZipArchive::new(io::Cursor::new(packed)) else { return Ok(None) };
    let found: Vec<_> =
        (0..archive.len()).filter(|&index| archive.by_index(index).is_ok_and(is_step)).collect();
    let Some(&index) = found.first() else { return Ok(None) };
    let entry = archive.by_index(index)?;
    if found.len() > 1 {
        let (name, more) = (quoted(&String::from_utf8_lossy(entry.name_raw())), found.len() - 1);
        let message = format!("it is a zip archive of {name} and {more} more STEP files");
        return Err(io::Error::other(message + "; unpack it, and open the one that you want"));
    }
    unpack(entry, &mut unpacked_limit(packed.len() as u64)).map(Some)
}

/// Unpacks as it reads, and fails once the result is out of all proportion.
pub(crate) struct Unpacker<'a, R> {
    /// What is left of the limit tells how much has been read.
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
    /// Takes the number of packed bytes read so far.
    progress: &'a (dyn Fn(u64) + Sync),
}

impl<'a, R: Read> Unpacker<'a, R> {
    pub(crate) fn new(packed: R, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), unpacked: 0, progress }
    }
}

impl<R: Read> Read for Unpacker<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        self.unpacked += count as u64;
        if self.unpacked > unpacked_limit(packed) {
            return Err(out_of_proportion("gunzip"));
        }
        (self.progress)(packed);
        Ok(count)
    }
}
