//! The material library of an OBJ file.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use patchlight_scene::{Image, Material, Scene, Textures};

use super::words::{Names, obj_word};
use super::{Destination, images};
use crate::{Diagnostic, color};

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

/// The statement for each of [`Textures::images`], and the channel that it wants in grey.
const MAPS: [(&str, Option<usize>); 4] =
    [("map_Kd", None), ("map_Pr", Some(1)), ("map_Pm", Some(2)), ("norm", None)];

/// An image of a library, which is written beside it.
struct Map<'a> {
    source: (&'a Image, Option<usize>),
    image: Cow<'a, Image>,
    path: PathBuf,
}

impl Map<'_> {
    fn is(&self, image: &Image, channel: Option<usize>) -> bool {
        std::ptr::eq(self.source.0, image) && self.source.1 == channel
    }
}

fn maps<'a>(scene: &'a Scene, library: &Path) -> Vec<Map<'a>> {
    let (stem, mut maps) = (library.file_stem().unwrap_or_default().display(), Vec::<Map>::new());
    for (given, (_, channel)) in
        scene.materials.iter().flat_map(|m| m.textures.images().into_iter().zip(MAPS))
    {
        if let Some(given) = given.filter(|given| !maps.iter().any(|map| map.is(given, channel))) {
            let image =
                channel.map_or(Cow::Borrowed(&**given), |channel| images::grey(given, channel));
            let name = format!("{stem}-texture-{}.{}", maps.len() + 1, images::kind(&image));
            maps.push(Map { source: (given, channel), image, path: library.with_file_name(name) });
        }
    }
    maps
}

/// The files that [`save`] writes.
pub(super) fn files(scene: &Scene, library: &Path) -> Vec<PathBuf> {
    [library.to_owned()]
        .into_iter()
        .chain(maps(scene, library).into_iter().map(|map| map.path))
        .collect()
}

/// Writes the library and its images.
pub(super) fn save(
    scene: &Scene,
    library: &Path,
    to: &mut dyn Destination,
) -> Result<(), Diagnostic> {
    let maps = maps(scene, library);
    for Map { image, path, .. } in &maps {
        to.put(path, &mut |out| out.write_all(&images::file(image)?))?;
    }
    to.put(library, &mut |out| write(scene, &maps, out))
}

fn write_maps(textures: &Textures, maps: &[Map], out: &mut dyn Write) -> io::Result<()> {
    let Textures { scale, offset, normal_strength, clamped, .. } = *textures;
    for (image, (keyword, channel)) in textures.images().into_iter().zip(MAPS) {
        let Some(map) = image.and_then(|image| maps.iter().find(|map| map.is(image, channel)))
        else {
            continue;
        };
        let options = [
            (scale != glam::Vec2::ONE, format!(" -s {} {} 1", scale.x, scale.y)),
            (offset != glam::Vec2::ZERO, format!(" -o {} {} 0", offset.x, offset.y)),
            (clamped == [true; 2], " -clamp on".to_owned()),
            (keyword == "norm" && normal_strength != 1.0, format!(" -bm {normal_strength}")),
        ];
        let options: String =
            options.into_iter().filter(|option| option.0).map(|option| option.1).collect();
        writeln!(out, "{keyword}{options} {}", map.path.file_name().unwrap_or_default().display())?;
    }
    Ok(())
}

fn write(scene: &Scene, maps: &[Map], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Patchlight")?;
    let default = Material::default();
    let named = names(scene).into_iter().zip(&scene.materials);
    for (name, material) in named.chain([(NONE.to_owned(), &default)]) {
        let [r, g, b] = color::to_srgb(material.color).to_array();
        // The Blinn-Phong exponent with as wide a highlight, for programs that do not know `Pr`.
        let exponent = (2.0 / material.roughness.powi(4) - 2.0).min(1000.0);
        writeln!(out, "\nnewmtl {name}\nKd {r:.6} {g:.6} {b:.6}\nNs {exponent:.1}")?;
        writeln!(out, "Pr {}\nPm {}", material.roughness, material.metallic)?;
        write_maps(&material.textures, maps, out)?;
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
