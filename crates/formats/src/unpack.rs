//! How far compressed files may grow.

use std::io::{self, Read};

use zip::read::ZipFile;

use crate::limits::check_room;

/// Any file may unpack to this many bytes, and [`MAX_RATIO`] more for each of its own.
const ALLOWANCE: u64 = 32 << 20;
/// Real files shrink to about a fifth.
const MAX_RATIO: u64 = 50;

/// The most that a file of this size may unpack to.
pub(crate) fn unpacked_limit(packed: u64) -> u64 {
    ALLOWANCE + MAX_RATIO * packed
}

/// The bytes of an entry of a zip archive, which come out of the `room` that is left for all of it.
pub(crate) fn unpack<R: Read>(entry: ZipFile<'_, R>, room: &mut u64) -> io::Result<Vec<u8>> {
    check_room(2 * entry.size().min(*room)).map_err(io::Error::other)?;
    let mut bytes = Vec::new();
    let count = entry.take(*room + 1).read_to_end(&mut bytes)?;
    *room = room.checked_sub(count as u64).ok_or_else(|| out_of_proportion("unzip"))?;
    Ok(bytes)
}

pub(crate) fn out_of_proportion(tool: &str) -> io::Error {
    io::Error::other(format!(
        "it unpacks to more than {MAX_RATIO} times its size; if that is right, use `{tool}`"
    ))
}
