//! From bytes to a file of a known format. This lies above the readers, and asks each of them.

mod archive;
mod foreign;

use std::io::{Cursor, Read};
use std::path::Path;

use crate::format::{KNOWN, extension};
use crate::input::Input;
use crate::limits::{check_file_size, check_room, too_large};
use crate::resolver::Stream;
use crate::text::Text;
use crate::words::content_lines;
use crate::{Diagnostic, DiagnosticKind, Format, iges, meshes, obj, patch_files, step};

/// Enough to tell any format by, even if it is compressed.
const HEAD_BYTES: u64 = 1 << 16;

const SIGNATURES: [(&[u8], Format); 4] = [
    (b"3D Geometry File Format", Format::Rhino),
    (b"glTF", Format::Gltf),
    (b"ply\n", Format::Ply),
    (b"ply\r", Format::Ply),
];

/// Unpacks a file if need be, and tells its format. `progress` takes the number of bytes read.
pub(crate) fn open<'a>(
    file: &'a Path,
    mut stream: Stream<'a>,
    progress: &'a (dyn Fn(u64) + Sync),
) -> Result<Input<'a>, Diagnostic> {
    let unreadable = |error| Diagnostic::io(file, "read", &error);
    let mut head = Vec::new();
    (&mut stream).take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
    let signed =
        SIGNATURES.iter().find(|(start, _)| head.starts_with(start)).map(|&(_, format)| format);
    // Binary STL has no signature, and is known by its length.
    let may_be_stl = head[..head.len().min(4096)].contains(&0) && !archive::is_gzipped_step(&head);
    if signed.is_some() || archive::is_zip(&head) || may_be_stl {
        read_rest(file, &mut stream, &mut head, progress)?;
    }
    let is_stl = || meshes::stl::is_binary(&head, extension(file) == "stl");
    let is_3mf = archive::is_zip(&head) && meshes::three_mf::is_package(&head);
    if let Some(format) = signed
        .or(is_3mf.then_some(Format::ThreeMf))
        .or((may_be_stl && is_stl()).then_some(Format::Stl))
    {
        return Ok(Input::Binary(format, file, head));
    }
    let step = archive::is_zip(&head)
        .then(|| archive::step_in_zip(&head))
        .transpose()
        .map_err(unreadable)?;
    let unpacked = step.flatten().map(Cursor::new);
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
        return Err(foreign::binary(file));
    }
    Ok(Input::Text(detect(file, text.peek()?)?, Box::new(text)))
}

fn read_rest(
    file: &Path,
    stream: &mut Stream<'_>,
    bytes: &mut Vec<u8>,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<(), Diagnostic> {
    loop {
        let more = bytes.len().max(1 << 20) as u64;
        check_room(4 * more).map_err(|why| too_large(file, why))?;
        let count =
            stream.take(more).read_to_end(bytes).map_err(|e| Diagnostic::io(file, "read", &e))?;
        check_file_size(file, bytes.len() as u64)?;
        progress(bytes.len() as u64);
        if (count as u64) < more {
            return Ok(());
        }
    }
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
    if meshes::gltf::is_json(head, extension(file) == "gltf") {
        return Ok(Format::Gltf);
    }
    foreign::refuse_text(file, line)?;
    if head.lines().filter(|line| !line.trim().is_empty()).take(8).any(iges::is_header_line) {
        return Ok(Format::Iges);
    }
    if line == "ply" {
        return Ok(Format::Ply);
    }
    if meshes::stl::is_text(head) {
        return Ok(Format::Stl);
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
