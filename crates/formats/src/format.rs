use std::fmt;
use std::path::Path;

use crate::text::content_lines;
use crate::{Diagnostic, foreign, iges, obj, patch_files, step};

pub(crate) const KNOWN: &str =
    "Patchlight reads .bpt, .bez, .bv, .obj, .step, .igs and its own .toml scenes";

/// A kind of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A counted list of Bézier patches: `.bpt`, `.bez`, or Newell's indexed layout.
    Bpt,
    /// BezierView `.bv`.
    BezierView,
    /// IGES, with trimmed surfaces or solids.
    Iges,
    /// Wavefront OBJ, with polygons or free-form geometry.
    Obj,
    /// A Patchlight scene, in TOML.
    Scene,
    /// STEP (ISO 10303-21), plain or compressed.
    Step,
}

impl Format {
    /// The extensions of the files that can be read, in lower case.
    pub const EXTENSIONS: &[&str] =
        &["bpt", "bez", "bv", "iges", "igs", "obj", "p21", "step", "stp", "stpz", "toml"];

    /// Tells the format from `head`, the start of the text, and failing that from the extension.
    pub(crate) fn detect(file: &Path, head: &str) -> Result<Self, Diagnostic> {
        let named = match extension(file).as_str() {
            "bpt" | "bez" => Some(Self::Bpt),
            "bv" => Some(Self::BezierView),
            "iges" | "igs" => Some(Self::Iges),
            "obj" => Some(Self::Obj),
            "p21" | "step" | "stp" | "stpz" => Some(Self::Step),
            "toml" => Some(Self::Scene),
            _ => None,
        };
        let Some(line) = content_lines(head).next() else {
            return Err(Diagnostic::new(file, "the file is empty, or holds only comments"));
        };
        if step::recognise(head) {
            return Ok(Self::Step);
        }
        foreign::refuse_text(file, line)?;
        if head.lines().filter(|line| !line.trim().is_empty()).take(8).any(iges::is_header_line) {
            return Ok(Self::Iges);
        }
        let (word, rest) = line.split_at(line.find([' ', '\t', '=', ',']).unwrap_or(line.len()));
        if word.starts_with('[') || rest.trim_start().starts_with('=') {
            Ok(named.filter(|_| word != "version").unwrap_or(Self::Scene))
        } else if obj::is_keyword(word) {
            Ok(Self::Obj)
        } else if word.eq_ignore_ascii_case("group") && named != Some(Self::Obj) {
            Ok(Self::BezierView)
        } else if let Some(format) = patch_files::recognise(head, named) {
            Ok(format)
        } else {
            named.ok_or_else(|| Diagnostic::new(file, "the format is unknown").with_hint(KNOWN))
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bpt => "Bézier patches",
            Self::BezierView => "BezierView",
            Self::Iges => "IGES",
            Self::Obj => "Wavefront OBJ",
            Self::Step => "STEP",
            Self::Scene => "Patchlight scene",
        })
    }
}

/// The extension in lower case; empty if there is none.
pub(crate) fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
