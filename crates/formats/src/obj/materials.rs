use std::path::{Path, PathBuf};

use glam::DVec3;
use patchlight_scene::Material;
use rustc_hash::FxHashMap;

use super::statement::{self, Statement};
use crate::includes::resolve;
use crate::source::{Fault, Source, Span, quoted};
use crate::text::Text;
use crate::warnings::Warnings;
use crate::words::{number, plain_name};
use crate::{Diagnostic, DiagnosticKind, Resolver, color};

/// Keys that `tobj` does not know, and so hands back as they are.
const TEXTURED: &str = "textured";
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
        let mut defined = FxHashMap::default();
        let mut complete = !self.libraries.is_empty();
        for (name, span) in self.libraries.into_iter().filter(|_| !self.used.is_empty()) {
            let path = resolve(source.file, &name);
            if files.contains(&path) {
                continue;
            }
            match read_library(&path, resolver, warnings) {
                Ok(materials) => {
                    // The first library that defines a name counts, and its last definition.
                    for material in materials.into_iter().rev() {
                        defined.entry(material.name.clone()).or_insert(material);
                    }
                    files.push(path);
                }
                Err(error) => {
                    let message = format!("no colours from {}: {}", quoted(&name), error.message());
                    warnings.add(source, Fault::new(span, message).of_kind(DiagnosticKind::Link));
                    complete = false;
                }
            }
        }
        let material = |(name, span): (String, Span)| {
            let has_texture = |read: &&tobj::Material| read.unknown_param.contains_key(TEXTURED);
            warnings
                .omit("materials' textures", defined.get(&name).filter(has_texture).iter().len());
            let found = defined.get(&name).map(convert);
            if found.is_none() && complete {
                let message = format!("no library defines the material {}", quoted(&name));
                warnings.add(source, Fault::new(span, message));
            }
            let mut material = found.unwrap_or_default();
            material.name = plain_name(&name);
            material
        };
        self.used.into_iter().map(material).collect()
    }
}

fn read_library(
    path: &Path,
    resolver: &dyn Resolver,
    warnings: &mut Warnings,
) -> Result<Vec<tobj::Material>, Diagnostic> {
    let file = resolver.open(path).map_err(|error| Diagnostic::new(path, error))?;
    let text = Text::new(path, file, &|_| ())?.into_string(4)?;

    // `tobj` gets only sound statements that matter here, since any fault would end its reading.
    let mut clean = String::new();
    statement::for_each(&text, &[], |statement| {
        let keyword = statement.keyword;
        let arguments = match (keyword.text, statement.numbers(0).as_deref()) {
            ("newmtl", _) if !statement.arguments.is_empty() => statement.name(),
            ("Kd", Ok([r, g, b, ..])) => format!("{r} {g} {b}"),
            ("Kd", Ok([grey])) => format!("{grey} {grey} {grey}"),
            ("Ns" | "Pr" | "Pm" | "d" | "Tr" | "Ni" | "illum", Ok([value])) => value.to_string(),
            ("Tf", Ok([red, ..])) => red.to_string(),
            (word, _) if word.starts_with("map_") || matches!(word, "bump" | "norm" | "disp") => {
                return clean.extend([TEXTURED, " yes\n"]);
            }
            ("newmtl" | "Kd" | "Ns" | "Pr" | "Pm" | "d" | "Tr" | "Ni", _) => {
                let unread = || keyword.fault(format!("cannot read this `{}`", keyword.text));
                let fault = statement.arguments.iter().find_map(|word| word.decimal_comma());
                let fault = fault.unwrap_or_else(unread);
                return warnings.add(Source::whole(path, &text), fault);
            }
            _ => return,
        };
        // `tobj` would refuse an `illum` that is not whole.
        let keyword = if keyword.text == "illum" { ILLUMINATION } else { keyword.text };
        clean.extend([keyword, " ", &arguments, "\n"]);
    });
    let library = tobj::load_mtl_buf(&mut clean.as_bytes());
    library.map(|(materials, _)| materials).map_err(|error| Diagnostic::new(path, error))
}

fn convert(read: &tobj::Material) -> Material {
    let extension = |key: &str| number(read.unknown_param.get(key)?);
    let unit = |value: f64| value.clamp(0.0, 1.0) as f32;
    // The roughness whose highlight is as wide as that of a Blinn-Phong exponent.
    let from_exponent = |exponent: f64| (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25);

    let mut material = Material::default();
    if let Some(diffuse) = read.diffuse {
        material.color = color::from_srgb(DVec3::from(diffuse).saturate().as_vec3());
    }
    let roughness = extension("Pr").or(read.shininess.map(from_exponent));
    material.roughness = roughness.map_or(material.roughness, unit);
    material.metallic = extension("Pm").map_or(material.metallic, unit);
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
