//! STEP files that are compressed with gzip.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::step;

/// Any file may unpack to this many bytes, and [`MAX_RATIO`] more for each of its own.
const ALLOWANCE: u64 = 32 << 20;
/// Real files shrink to about a fifth.
const MAX_RATIO: u64 = 50;

/// Whether these first bytes of a file unpack to the start of STEP text.
pub(crate) fn holds_step(head: &[u8]) -> bool {
    if !head.starts_with(&[0x1f, 0x8b]) {
        return false;
    }
    let mut start = Vec::new();
    // An error is met again, and reported, when the file is read.
    let _ = MultiGzDecoder::new(head).take(4096).read_to_end(&mut start);
    step::recognise(String::from_utf8_lossy(&start).trim_start_matches('\u{feff}'))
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
        if self.unpacked > ALLOWANCE + MAX_RATIO * packed {
            return Err(io::Error::other(format!(
                "it unpacks to more than {MAX_RATIO} times its size; if that is right, use `gunzip`"
            )));
        }
        (self.progress)(packed);
        Ok(count)
    }
}
