//! Files that are really something else, and what to do about each.

use std::path::Path;

use crate::format::KNOWN;
use crate::{Diagnostic, DiagnosticKind};

const EXPORT_STEP: &str = "export it as STEP from the program that made it";
const EXPORT_MESH: &str = "export it as glTF or OBJ from the program that made it";
const UNPACK: &str = "unpack it, and open what is inside";

/// How a file starts, what it then is, and advice.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a zip archive", UNPACK),
    (b"PK\x05\x06", "a zip archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\x1f\x8b", "compressed with gzip", "unpack it with `gunzip`"),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid model", EXPORT_STEP),
    (b"V5_CFV2", "a CATIA model", EXPORT_STEP),
    (b"AC10", "an AutoCAD drawing", EXPORT_STEP),
    (b"BLENDER", "a Blender scene", EXPORT_MESH),
    (b"Kaydara FBX", "an FBX scene", EXPORT_MESH),
    (b"%PDF-", "a PDF document", KNOWN),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

fn refusal(file: &Path, what: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(file, format!("the file is {what}"))
        .of_kind(DiagnosticKind::UnknownFormat)
        .with_hint(hint)
}

/// Says what a file is, if its first bytes are those of a kind that is not read.
pub(crate) fn refuse_signature(file: &Path, head: &[u8]) -> Result<(), Diagnostic> {
    // The first line of IGES is free text, which may start with anything.
    let line = head.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
    let is_iges = || crate::iges::is_header_line(&String::from_utf8_lossy(line));
    match SIGNATURES.iter().find(|(start, ..)| head.starts_with(start)) {
        Some((_, what, hint)) if !is_iges() => Err(refusal(file, what, hint)),
        _ => Ok(()),
    }
}

/// Why a file that is not text is refused.
pub(crate) fn binary(file: &Path) -> Diagnostic {
    refusal(file, "binary, not text: it holds a zero byte", KNOWN)
}

/// Says what a file is, if its first line shows text of a kind that is not read.
pub(crate) fn refuse_text(file: &Path, line: &str) -> Result<(), Diagnostic> {
    let start = line[..line.floor_char_boundary(80)].to_ascii_lowercase();
    let refusal = |file, what, hint| Err(refusal(file, what, hint));
    if start.starts_with("version https://git-lfs") {
        refusal(file, "a Git LFS pointer, not the model", "run `git lfs pull` to fetch the model")
    } else if ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| start.contains(tag)) {
        refusal(file, "a web page, not a model", "download it again, from the link to the raw file")
    } else if start.starts_with("<?xml") {
        refusal(file, "XML", KNOWN)
    } else if start == "{" || start.starts_with("{\"") {
        refusal(file, "JSON", KNOWN)
    } else {
        Ok(())
    }
}
