//! The ways to colour surfaces, as the command line and the viewer offer them.

use patchlight_render::Mode;

/// Each mode with its name and meaning.
pub(crate) const MODES: [(Mode, &str, &str); 10] = [
    (Mode::Shaded, "shaded", "Materials and lights"),
    (Mode::Zebra, "zebra", "Reflected stripes, which break at a G0 joint and kink at a G1 joint"),
    (Mode::Isophotes, "isophotes", "Bands of equal angle between the normal and the direction"),
    (Mode::Gaussian, "gaussian", "Gaussian curvature: red on domes, blue on saddles"),
    (Mode::Mean, "mean", "Mean curvature: red where convex, blue where concave"),
    (Mode::Draft, "draft", "The draft angle for pulling a mould along the direction"),
    (Mode::Normals, "normals", "The world normal that faces the viewer, as 255·(n+1)/2"),
    (Mode::Patches, "patches", "A colour for each patch"),
    (Mode::Levels, "levels", "How finely each patch is divided in this view"),
    (Mode::Albedo, "albedo", "Base colours and their textures, with no light"),
];
