//! The images of materials, and the environment. One that cannot be read is a warning.

use std::sync::Arc;

use glam::{DVec2, Vec2};
use patchlight_scene::{Environment, Textures};

use super::library::Library;
use super::node::Node;
use crate::DiagnosticKind;
use crate::source::{Fault, Source};

/// The keys of a material's `textures` that name images, in the order of [`Textures::images`].
pub(crate) const IMAGE_KEYS: [&str; 4] = ["color", "roughness", "metallic", "normal"];

pub(super) fn read(
    node: Node<'_>,
    source: Source<'_>,
    library: &mut Library<'_>,
) -> Result<Textures, Fault> {
    let table =
        node.table_with(&[IMAGE_KEYS, ["normal_strength", "scale", "offset", "clamp"]].concat())?;
    let mut textures = Textures::default();
    let Textures { color, roughness, metallic, normal, .. } = &mut textures;
    for (key, slot) in IMAGE_KEYS.into_iter().zip([color, roughness, metallic, normal]) {
        if let Some(node) = table.get(key) {
            let image = library.images.linked(source.file, node.string()?);
            *slot = or_warn(image, "a texture", (node, source), library);
        }
    }
    let pair = |node: Node<'_>| match node.number() {
        Ok(both) => Ok(Vec2::splat(both as f32)),
        Err(_) => Ok(DVec2::from(node.numbers("a number, or [for u, for v]")?).as_vec2()),
    };
    textures.scale = table.optional("scale", pair)?.unwrap_or(textures.scale);
    textures.offset = table.optional("offset", pair)?.unwrap_or(textures.offset);
    let strength = table.optional("normal_strength", Node::number)?;
    textures.normal_strength = strength.map_or(1.0, |strength| strength as f32);
    for (clamped, node) in textures.clamped.iter_mut().zip(super::spline::pair(table.get("clamp"))?)
    {
        *clamped = node.map_or(Ok(false), Node::boolean)?;
    }
    Ok(textures)
}

pub(super) fn environment(
    node: Node<'_>,
    source: Source<'_>,
    library: &mut Library<'_>,
) -> Result<Option<Environment>, Fault> {
    let panorama = match node.string()? {
        "studio" => return Ok(Some(Environment::Studio)),
        name => library.images.panorama(source.file, name).map(Arc::new),
    };
    Ok(or_warn(panorama, "the environment", (node, source), library).map(Environment::Panorama))
}

fn or_warn<T>(
    read: Result<T, String>,
    what: &str,
    (node, source): (Node<'_>, Source<'_>),
    library: &mut Library<'_>,
) -> Option<T> {
    let fault =
        |why| node.fault(format!("{what} is not shown: {why}")).of_kind(DiagnosticKind::Link);
    read.map_err(|why| library.warnings.add(source, fault(why))).ok()
}
