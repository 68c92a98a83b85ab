//! The sample scenes of Patchlight, as the text of their files.
//!
//! ```
//! assert!(patchlight_scenes::DEFAULT.text.contains("version = 1"));
//! ```

/// A scene file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// The file's name, with its extension.
    pub name: &'static str,
    /// The file's content, which refers to no other file.
    pub text: &'static str,
}

macro_rules! sample {
    ($name:literal) => {
        Sample { name: $name, text: include_str!(concat!("../", $name)) }
    };
}

/// The scene that opens when no file is given.
pub const DEFAULT: Sample = sample!("still-life.toml");

/// Every sample, the default first.
pub const ALL: &[Sample] = &[
    DEFAULT,
    sample!("coupling.toml"),
    sample!("conics.toml"),
    sample!("stitching.toml"),
    sample!("hull.toml"),
    sample!("glass.toml"),
    sample!("handwheel.toml"),
    sample!("cages.toml"),
    sample!("dice.toml"),
    sample!("knots.toml"),
    sample!("triangles.toml"),
    sample!("succulent.toml"),
    sample!("curves.toml"),
    sample!("sweeps.toml"),
    sample!("lofts.toml"),
    sample!("tension.toml"),
];
