//! The statements of a material library that name images.

use std::sync::Arc;

use glam::Vec2;
use patchlight_scene::{Image, Textures};

use super::statement::Statement;
use crate::DiagnosticKind;
use crate::images::Images;
use crate::source::{Fault, Source, Span, quoted};
use crate::warnings::Warnings;

/// The options that take one word. The others take numbers.
const WORD_OPTIONS: [&str; 7] =
    ["-blendu", "-blendv", "-cc", "-clamp", "-imfchan", "-type", "-colorspace"];
const NUMBER_OPTIONS: [&str; 7] = ["-bm", "-boost", "-mm", "-o", "-s", "-t", "-texres"];

/// One such statement.
#[derive(Debug)]
pub(super) struct Map {
    /// In lower case.
    keyword: String,
    file: String,
    span: Span,
    /// Its options, and no image.
    options: Textures,
}

impl Map {
    /// `None` if it is another kind of statement.
    pub(super) fn read(statement: Statement<'_, '_>) -> Option<Self> {
        let keyword = statement.keyword.text.to_ascii_lowercase();
        if !keyword.starts_with("map_")
            && !["bump", "norm", "disp", "decal", "refl"].contains(&&*keyword)
        {
            return None;
        }
        let (mut options, mut rest) = (Textures::default(), statement.arguments);
        while let [option, values @ .., _] = rest {
            let numbers = values.iter().take(3).map_while(|word| word.number().ok());
            let numbers: Vec<_> = numbers.map(|number| number as f32).collect();
            let pair =
                |default| Vec2::from([0, 1].map(|k| numbers.get(k).copied().unwrap_or(default)));
            match option.text {
                "-s" => options.scale = pair(1.0),
                "-o" => options.offset = pair(0.0),
                "-bm" => options.normal_strength = pair(1.0).x,
                "-clamp" => options.clamped = [values.first().is_some_and(|v| v.text == "on"); 2],
                _ => {}
            }
            rest = match option.text {
                word if WORD_OPTIONS.contains(&word) => &rest[2..],
                word if NUMBER_OPTIONS.contains(&word) => &rest[1 + numbers.len()..],
                _ => break,
            };
        }
        let file = Statement { arguments: rest, ..statement }.name().trim_matches('"').to_owned();
        Some(Self { keyword, file, span: rest.first()?.span(), options })
    }
}

/// The images of a material whose `maps` are in `library`. The first to load gives the tiling.
pub(super) fn load(
    maps: &[Map],
    library: Source<'_>,
    images: &mut Images<'_>,
    warnings: &mut Warnings,
) -> Textures {
    let mut textures = Textures::default();
    for Map { keyword, file, span, options } in maps {
        let mut warn = |message: String| {
            warnings.add(library, Fault::new(span.clone(), message).of_kind(DiagnosticKind::Link));
        };
        let slot: fn(&mut Textures) -> &mut Option<Arc<Image>> = match keyword.as_str() {
            "map_kd" => |all| &mut all.color,
            "map_pr" => |all| &mut all.roughness,
            "map_pm" => |all| &mut all.metallic,
            "norm" | "bump" | "map_bump" => |all| &mut all.normal,
            _ => {
                warnings.omit("textures of other kinds", 1);
                continue;
            }
        };
        let image = match images.linked(library.file, file) {
            Ok(image) => image,
            Err(why) => {
                warn(format!("a texture is not shown: {why}"));
                continue;
            }
        };
        // Blender writes normals under the name that by rights stands for heights, which are grey.
        let is_grey = || image.rgba().as_chunks().0.iter().all(|&[r, _, b, _]| r.abs_diff(b) < 8);
        if keyword.ends_with("bump") && is_grey() {
            warnings.omit("height maps", 1);
            continue;
        }
        let tiling = |all: &Textures| (all.scale, all.offset, all.clamped);
        if textures.is_empty() {
            (textures.scale, textures.offset, textures.clamped) = tiling(options);
        } else if tiling(&textures) != tiling(options) {
            warn(format!("{} is tiled as its material's first image is", quoted(file)));
        }
        if keyword == "norm" || keyword.ends_with("bump") {
            textures.normal_strength = options.normal_strength;
        }
        *slot(&mut textures) = Some(image);
    }
    textures
}
