use std::fmt;
use std::path::Path;

pub(crate) const KNOWN: &str = "Patchlight reads .step, .igs, .3dm, .obj, .stl, .ply, .3mf, .glb, .gltf, .bpt, .bez, .bv and its own .toml scenes";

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
    /// STL, as text or binary.
    Stl,
    /// PLY, as text or binary.
    Ply,
    /// 3MF.
    ThreeMf,
    /// glTF 2.0, as `.gltf` or `.glb`.
    Gltf,
    /// Rhino `.3dm`.
    Rhino,
}

impl Format {
    /// The extensions of the files that can be read, in lower case.
    pub const EXTENSIONS: &[&str] = &[
        "3dm", "3mf", "bpt", "bez", "bv", "glb", "gltf", "iges", "igs", "obj", "p21", "ply",
        "step", "stl", "stp", "stpz", "toml",
    ];

    /// Whether it is a CAD program's: it has trimmed faces, and is read in millimetres.
    pub fn is_cad(self) -> bool {
        matches!(self, Self::Step | Self::Iges | Self::Rhino)
    }

    /// The format that the extension of `file` stands for.
    pub(crate) fn named_by(file: &Path) -> Option<Self> {
        match extension(file).as_str() {
            "bpt" | "bez" => Some(Self::Bpt),
            "bv" => Some(Self::BezierView),
            "iges" | "igs" => Some(Self::Iges),
            "obj" => Some(Self::Obj),
            "p21" | "step" | "stp" | "stpz" => Some(Self::Step),
            "toml" => Some(Self::Scene),
            _ => None,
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
            Self::Stl => "STL",
            Self::Ply => "PLY",
            Self::ThreeMf => "3MF",
            Self::Gltf => "glTF",
            Self::Rhino => "Rhino",
            Self::Scene => "Patchlight scene",
        })
    }
}

/// The extension in lower case; empty if there is none.
pub(crate) fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
