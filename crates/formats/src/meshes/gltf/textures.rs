//! The images of a glTF file's materials.

use std::path::Path;
use std::sync::Arc;

use gltf::json::material::AlphaMode;
use gltf::json::texture::WrappingMode;
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index, Root};
use patchlight_scene::{Image, Textures};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::accessors::Accessors;
use crate::images::Images;
use crate::warnings::Warnings;
use crate::{Diagnostic, DiagnosticKind};

pub(super) struct Reader<'a, 'r> {
    pub(super) root: &'a Root,
    pub(super) file: &'a Path,
    pub(super) accessors: &'a Accessors<'a>,
    pub(super) images: Images<'r>,
    /// By the index of the image.
    pub(super) known: FxHashMap<usize, Option<Arc<Image>>>,
}

/// Each texture that is shown, with the number of its set of coordinates.
fn shown(read: &json::Material) -> [Option<(Index<json::Texture>, u32)>; 3] {
    let pbr = &read.pbr_metallic_roughness;
    let [color, finish] = [&pbr.base_color_texture, &pbr.metallic_roughness_texture]
        .map(|info| info.as_ref().map(|info| (info.index, info.tex_coord)));
    [color, finish, read.normal_texture.as_ref().map(|info| (info.index, info.tex_coord))]
}

/// The set of coordinates that a material's first texture uses.
pub(super) fn set_of(read: &json::Material) -> u32 {
    shown(read).into_iter().flatten().next().map_or(0, |(_, set)| set)
}

impl Reader<'_, '_> {
    pub(super) fn textures(&mut self, read: &json::Material, warnings: &mut Warnings) -> Textures {
        let mut textures = Textures::default();
        let mut wraps = None;
        let [color, finish, normal] = shown(read).map(|info| {
            let (index, set) = info?;
            let Some(texture) = self.root.get(index) else {
                warnings.push(|| Diagnostic::new(self.file, format!("texture {index} is missing")));
                return None;
            };
            if set != set_of(read) {
                warnings.omit("textures with a second set of coordinates", 1);
                return None;
            }
            let sampler = texture.sampler.and_then(|index| self.root.get(index));
            wraps = wraps.or(sampler.map(|sampler| [sampler.wrap_s, sampler.wrap_t]));
            self.image(texture.source, warnings)
        });
        (textures.color, textures.normal) = (color, normal);
        (textures.roughness, textures.metallic) = (finish.clone(), finish);
        if let Some(wraps) = wraps {
            textures.clamped = wraps.map(|wrap| wrap == Valid(WrappingMode::ClampToEdge));
            if wraps.contains(&Valid(WrappingMode::MirroredRepeat)) {
                warnings
                    .push(|| Diagnostic::new(self.file, "a mirrored texture is repeated instead"));
            }
        }
        textures.normal_strength = read.normal_texture.as_ref().map_or(1.0, |info| info.scale);
        let others = [read.occlusion_texture.is_some(), read.emissive_texture.is_some()];
        warnings.omit("textures of other kinds", others.into_iter().map(usize::from).sum());
        let is_clear = |image: &Arc<Image>| image.rgba().chunks(4).any(|pixel| pixel[3] < 255);
        let has_alpha =
            read.alpha_mode != Valid(AlphaMode::Opaque) && textures.color.iter().any(is_clear);
        warnings.omit("textures' transparency", has_alpha.into());
        textures
    }

    fn image(&mut self, index: Index<json::Image>, warnings: &mut Warnings) -> Option<Arc<Image>> {
        let mut read = || match self.root.get(index).map(|image| (image.buffer_view, &image.uri)) {
            Some((Some(view), _)) => self.images.decode(self.accessors.bytes(view)?.to_vec()),
            Some((_, Some(uri))) => {
                self.images.linked(self.file, &percent_decode_str(uri).decode_utf8_lossy())
            }
            _ => Err("it is missing".to_owned()),
        };
        let warn = |why: &String| {
            let message = format!("image {index} is not shown: {why}");
            warnings.push(|| Diagnostic::new(self.file, message).of_kind(DiagnosticKind::Link));
        };
        self.known.entry(index.value()).or_insert_with(|| read().inspect_err(warn).ok()).clone()
    }
}
