use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3};
use patchlight_scene::{Material, Textures};
use rustc_hash::FxHashMap;

use super::maps::{self, Map};
use super::statement::{self, Statement};
use crate::images::Images;
use crate::includes::resolve;
use crate::source::{Fault, Source, Span, quoted};
use crate::text::Text;
use crate::warnings::Warnings;
use crate::words::{number, plain_name};
use crate::{Diagnostic, DiagnosticKind, Resolver, color};

/// A key that `tobj` does not know, and so hands back as it is.
const ILLUMINATION: &str = "illumination";

/// What `mtllib` and `usemtl` statements ask for.
#[derive(Debug, Default)]
pub(super) struct Materials {
    libraries: Vec<(String, Span)>,
    used: Vec<(String, Span)>,
    known: FxHashMap<String, usize>,
}

impl Materials {
    pub(super) fn add_library(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let first = statement.argument(0, "a file name")?;
        // Spaces lie between several names, but also inside a single one.
        let lower = |text: &str| text.to_ascii_lowercase();
        if statement.arguments.iter().all(|word| lower(word.text).ends_with(".mtl")) {
            self.libraries.extend(statement.arguments.iter().map(|w| (w.text.into(), w.span())));
        } else {
            self.libraries.push((statement.name().trim_matches('"').into(), first.span()));
        }
        Ok(())
    }

    /// The index of the material that `usemtl` names.
    pub(super) fn select(&mut self, statement: Statement<'_, '_>) -> Option<usize> {
        let span = statement.arguments.first()?.span();
        let name = Some(statement.name()).filter(|name| name != "(null)" && name != "None")?;
        Some(*self.known.entry(name).or_insert_with_key(|name| {
            self.used.push((name.clone(), span));
            self.used.len() - 1
        }))
    }

    /// The materials in use. One that no library defines has the default colour.
    pub(super) fn load(
        self,
        source: Source<'_>,
        resolver: &dyn Resolver,
        warnings: &mut Warnings,
        files: &mut Vec<PathBuf>,
    ) -> Vec<Material> {
        let (mut defined, mut texts) = (FxHashMap::default(), Vec::new());
        let mut complete = !self.libraries.is_empty();
        for (name, span) in self.libraries.into_iter().filter(|_| !self.used.is_empty()) {
            let path = resolve(source.file, &name);
            if files.contains(&path) {
                continue;
            }
            match read_library(&path, resolver, warnings) {
                Ok(Library { text, materials }) => {
                    // The first library that defines a name counts, and its last definition.
                    for (material, maps) in materials.into_iter().rev() {
                        defined.entry(material.name.clone()).or_insert((
                            material,
                            maps,
                            texts.len(),
                        ));
                    }
                    texts.push((path.clone(), text));
                    files.push(path);
                }
                Err(error) => {
                    let message = format!("no colours from {}: {}", quoted(&name), error.message());
                    warnings.add(source, Fault::new(span, message).of_kind(DiagnosticKind::Link));
                    complete = false;
                }
            }
        }
        let mut images = Images::new(resolver);
        let material = |(name, span): (String, Span)| {
            let found = defined.get(&name).map(|(read, maps, library)| {
                let (path, text) = &texts[*library];
                convert(read, maps::load(maps, Source::whole(path, text), &mut images, warnings))
            });
            if found.is_none() && complete {
                let message = format!("no library defines the material {}", quoted(&name));
                warnings.add(source, Fault::new(span, message));
            }
            let mut material = found.unwrap_or_default();
            material.name = plain_name(&name);
            material
        };
        let materials = self.used.into_iter().map(material).collect();
        files.append(&mut images.files);
        materials
    }
}

struct Library {
    text: String,
    materials: Vec<(tobj::Material, Vec<Map>)>,
}

fn read_library(
    path: &Path,
    resolver: &dyn Resolver,
    warnings: &mut Warnings,
) -> Result<Library, Diagnostic> {
    let file = resolver.open(path).map_err(|error| Diagnostic::new(path, error))?;
    let text = Text::new(path, file, &|_| ())?.into_string(4)?;

    // `tobj` gets only sound statements that matter here, since any fault would end its reading.
    let (mut clean, mut maps) = (String::new(), Vec::<Vec<Map>>::new());
    statement::for_each(&text, &[], |statement| {
        let keyword = statement.keyword;
        let arguments = match (keyword.text, statement.numbers(0).as_deref()) {
            ("newmtl", _) if !statement.arguments.is_empty() => {
                maps.push(Vec::new());
                statement.name()
            }
            ("Kd", Ok([r, g, b, ..])) => format!("{r} {g} {b}"),
            ("Kd", Ok([grey])) => format!("{grey} {grey} {grey}"),
            ("Ns" | "Pr" | "Pm" | "d" | "Tr" | "Ni" | "illum", Ok([value])) => value.to_string(),
            ("Tf", Ok([red, ..])) => red.to_string(),
            ("newmtl" | "Kd" | "Ns" | "Pr" | "Pm" | "d" | "Tr" | "Ni", _) => {
                let unread = || keyword.fault(format!("cannot read this `{}`", keyword.text));
                let fault = statement.arguments.iter().find_map(|word| word.decimal_comma());
                let fault = fault.unwrap_or_else(unread);
                return warnings.add(Source::whole(path, &text), fault);
            }
            _ => {
                return maps
                    .last_mut()
                    .into_iter()
                    .for_each(|maps| maps.extend(Map::read(statement)));
            }
        };
        // `tobj` would refuse an `illum` that is not whole.
        let keyword = if keyword.text == "illum" { ILLUMINATION } else { keyword.text };
        clean.extend([keyword, " ", &arguments, "\n"]);
    });
    let library = tobj::load_mtl_buf(&mut clean.as_bytes());
    let (materials, _) = library.map_err(|error| Diagnostic::new(path, error))?;
    Ok(Library { text, materials: materials.into_iter().zip(maps).collect() })
}

fn convert(read: &tobj::Material, textures: Textures) -> Material {
    let extension = |key: &str| number(read.unknown_param.get(key)?);
    let unit = |value: f64| value.clamp(0.0, 1.0) as f32;
    // The roughness whose highlight is as wide as that of a Blinn-Phong exponent.
    let from_exponent = |exponent: f64| (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25);

    let mut material = Material::default();
    if let Some(diffuse) = read.diffuse {
        material.color = color::from_srgb(DVec3::from(diffuse).saturate().as_vec3());
    }
    // An image multiplies its value. Programs that let it replace the value write none, or 0.
    if textures.color.is_some() && read.diffuse.is_none_or(|diffuse| diffuse == [0.0; 3]) {
        material.color = Vec3::ONE;
    }
    let factor = |key, image: &Option<_>| match image {
        Some(_) => extension(key).filter(|&value| value > 0.0).or(Some(1.0)),
        None => extension(key),
    };
    let roughness = factor("Pr", &textures.roughness).or(read.shininess.map(from_exponent));
    material.roughness = roughness.map_or(material.roughness, unit);
    material.metallic = factor("Pm", &textures.metallic).map_or(material.metallic, unit);
    material.textures = textures;
    // Programs disagree on which way `Tr` runs, so `d` has the last word.
    let transmission = read.dissolve.map(|opacity| 1.0 - opacity).or(extension("Tr"));
    // Refracting glass has a `d` that keeps it visible, and its own figure in `Tf`.
    let filter = extension("Tf").filter(|_| extension(ILLUMINATION) == Some(7.0));
    let transmission = transmission.map(|clear| filter.filter(|_| clear > 0.0).unwrap_or(clear));
    material.transmission = transmission.map_or(0.0, unit);
    if material.transmission > 0.0 {
        material.ior = read.optical_density.map_or(1.0, |ior| ior.clamp(1.0, 3.5) as f32);
    }
    material
}
