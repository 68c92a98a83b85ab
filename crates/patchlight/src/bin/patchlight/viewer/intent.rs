//! What the user means to do with files.

use std::path::{Path, PathBuf};

use patchlight_formats::Format;

/// A step that leaves the scene in memory behind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Departure {
    Quit,
    Open(Vec<PathBuf>),
    /// Open these together with those that are open.
    Add(Vec<PathBuf>),
    Reload,
}

/// What a file is chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    Add,
    Scene,
    Mesh,
    Picture,
}

impl Purpose {
    /// The first is given to a name that has none.
    pub(super) fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open | Self::Add => Format::EXTENSIONS,
            Self::Scene => &["toml"],
            Self::Mesh => &["stl", "obj", "glb", "3mf", "step", "stp"],
            Self::Picture => &["png", "svg"],
        }
    }

    pub(super) fn reads(self) -> bool {
        matches!(self, Self::Open | Self::Add)
    }

    pub(super) fn suits(self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    /// The dialog's title, its button and a hint.
    pub(super) fn words(self) -> [&'static str; 3] {
        match self {
            Self::Open => ["Open", "Open", "Ctrl+click or Shift+click to open several together"],
            Self::Add => ["Add to the scene", "Add", "The files keep their own coordinates"],
            Self::Scene => ["Save as", "Save", "A Patchlight scene, .toml"],
            Self::Mesh => {
                ["Export parts", "Export", "End the name in .stl, .obj, .glb, .3mf or .step"]
            }
            Self::Picture => {
                ["Export picture", "Export", "End the name in .png, or in .svg for a line drawing"]
            }
        }
    }
}

/// The answer to a dialog.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Cancel,
    Discard,
    Save,
    Open(Vec<PathBuf>),
    /// If the file exists, the user has agreed to replace it.
    Write(Purpose, PathBuf),
}
