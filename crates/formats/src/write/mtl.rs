//! The material library of an OBJ file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use patchlight_scene::{Material, Scene};

use super::words::{Names, obj_word};
use crate::color;

/// The name that by custom stands for no material.
pub(super) const NONE: &str = "None";

/// Most programs blend by `d` and refract nothing, so clear glass would vanish in them.
const LEAST_OPACITY: f32 = 0.25;

/// Where the library of the OBJ file `obj` goes, if it needs one.
pub(super) fn path(scene: &Scene, obj: &Path) -> Option<PathBuf> {
    let stem = obj_word(&obj.file_stem()?.to_string_lossy(), "materials");
    (!scene.materials.is_empty()).then(|| obj.with_file_name(stem + ".mtl"))
}

/// A name of its own for each material.
pub(super) fn names(scene: &Scene) -> Vec<String> {
    let mut names = Names::default();
    for reserved in [NONE, "(null)"] {
        names.claim(reserved);
    }
    scene.materials.iter().map(|m| names.claim(&obj_word(&m.name, "material"))).collect()
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Patchlight")?;
    let default = Material::default();
    let named = names(scene).into_iter().zip(&scene.materials);
    for (name, material) in named.chain([(NONE.to_owned(), &default)]) {
        let [r, g, b] = color::to_srgb(material.color).to_array();
        // The Blinn-Phong exponent with as wide a highlight, for programs that do not know `Pr`.
        let exponent = (2.0 / material.roughness.powi(4) - 2.0).min(1000.0);
        writeln!(out, "\nnewmtl {name}\nKd {r:.6} {g:.6} {b:.6}\nNs {exponent:.1}")?;
        writeln!(out, "Pr {}\nPm {}", material.roughness, material.metallic)?;
        if material.transmission > 0.0 {
            let Material { transmission: clear, ior, .. } = material;
            writeln!(out, "d {}\nNi {ior}", (1.0 - clear).max(LEAST_OPACITY))?;
            if 1.0 - clear < LEAST_OPACITY {
                writeln!(out, "illum 7\nTf {clear} {clear} {clear}")?;
            }
        }
    }
    Ok(())
}
