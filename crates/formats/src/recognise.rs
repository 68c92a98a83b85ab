//! From bytes to text of a known format. This lies above the readers, and asks each of them.

mod archive;
mod foreign;

use std::io::{Cursor, Read};
use std::path::Path;

use crate::format::KNOWN;
use crate::limits::{MAX_FILE_BYTES, check_file_size};
use crate::resolver::Stream;
use crate::text::Text;
use crate::words::content_lines;
use crate::{Diagnostic, DiagnosticKind, Format, iges, obj, patch_files, step};

/// Enough to tell any format by, even if it is compressed.
const HEAD_BYTES: u64 = 1 << 16;

/// Unpacks a file if need be, and tells its format. `progress` takes the number of bytes read.
pub(crate) fn open<'a>(
    file: &'a Path,
    mut stream: Stream<'a>,
    progress: &'a (dyn Fn(u64) + Sync),
) -> Result<(Format, Text<'a>), Diagnostic> {
    let unreadable = |error| Diagnostic::io(file, "read", &error);
    let mut head = Vec::new();
    (&mut stream).take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
    let mut unpacked: Option<Stream<'a>> = None;
    if archive::is_zip(&head) {
        (&mut stream).take(MAX_FILE_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        check_file_size(file, head.len() as u64)?;
        let step = archive::step_in_zip(&head).map_err(unreadable)?;
        unpacked = step.map(|step| Box::new(Cursor::new(step)) as _);
    }
    let mut text = match unpacked {
        Some(step) => Text::new(file, step, &|_| ())?,
        None if archive::is_gzipped_step(&head) => {
            let packed = Cursor::new(head).chain(stream);
            Text::new(file, archive::Unpacker::new(packed, progress), &|_| ())?
        }
        None => {
            foreign::refuse_signature(file, &head)?;
            Text::new(file, Cursor::new(head).chain(stream), progress)?
        }
    };
    if text.is_binary() {
        foreign::refuse_binary(file)?;
    }
    Ok((detect(file, text.peek()?)?, text))
}

/// Tells the format from `head`, the start of the text, and failing that from the extension.
fn detect(file: &Path, head: &str) -> Result<Format, Diagnostic> {
    let named = Format::named_by(file);
    let Some(line) = content_lines(head).next() else {
        return Err(Diagnostic::new(file, "the file is empty, or holds only comments")
            .of_kind(DiagnosticKind::Empty));
    };
    if step::recognise(head) {
        return Ok(Format::Step);
    }
    foreign::refuse_text(file, line)?;
    if head.lines().filter(|line| !line.trim().is_empty()).take(8).any(iges::is_header_line) {
        return Ok(Format::Iges);
    }
    let (word, rest) = line.split_at(line.find([' ', '\t', '=', ',']).unwrap_or(line.len()));
    if word.starts_with('[') || rest.trim_start().starts_with('=') {
        Ok(named.filter(|_| word != "version").unwrap_or(Format::Scene))
    } else if obj::is_keyword(word) {
        Ok(Format::Obj)
    } else if word.eq_ignore_ascii_case("group") && named != Some(Format::Obj) {
        Ok(Format::BezierView)
    } else if let Some(format) = patch_files::recognise(head, named) {
        Ok(format)
    } else {
        named.ok_or_else(|| {
            Diagnostic::new(file, "the format is unknown")
                .of_kind(DiagnosticKind::UnknownFormat)
                .with_hint(KNOWN)
        })
    }
}
