//! glTF 2.0, as `.gltf` or `.glb`: nodes, meshes and materials, in millimetres with y up.
//!
//! The `gltf` crate parses. Its own readers trust the file's indices and lengths, so `accessors`
//! follows them instead.

mod accessors;
mod textures;

use std::path::{Path, PathBuf};

use glam::{DAffine3, DMat4, DQuat, DVec3, Mat4, Quat, Vec3};
use gltf::json::material::AlphaMode;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Root};
use patchlight_scene::{Assembly, Instance, Material, Scene, Shape, Textures};

use self::accessors::Accessors;
use super::polygons::{Palette, Polygons};
use crate::images::Images;
use crate::source::{Fault, Source, quoted};
use crate::warnings::Warnings;
use crate::words::plain_name;
use crate::{Diagnostic, DiagnosticKind, Resolver};

/// The extensions that change nothing, or that are followed.
const HARMLESS: [&str; 5] = [
    "KHR_mesh_quantization",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_volume",
    "KHR_xmp_json_ld",
];

/// Whether text starts as glTF does. `asset` may come late, after megabytes of data.
pub(crate) fn is_json(head: &str, named: bool) -> bool {
    let keys = ["\"asset\"", "\"accessors\"", "\"bufferViews\"", "\"buffers\"", "\"meshes\""];
    head.trim_start().starts_with('{') && (named || keys.iter().any(|key| head.contains(key)))
}

pub(crate) fn read(
    file: &Path,
    bytes: &[u8],
    resolver: &dyn Resolver,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let (text, binary) = if bytes.starts_with(b"glTF") {
        chunks(bytes).map_err(|why| Diagnostic::new(file, why))?
    } else {
        (bytes, None)
    };
    let root: Root = serde_json::from_slice(text).map_err(|error| {
        let text = String::from_utf8_lossy(text);
        let at = text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum::<usize>()
            + error.column().saturating_sub(1);
        let message = error.to_string();
        Source::whole(file, &text)
            .locate(Fault::new(at..at, message.split(" at line ").next().unwrap_or_default()))
    })?;
    if !root.asset.version.starts_with("2.") {
        return Err(Diagnostic::new(
            file,
            format!("the file is glTF {}, and only 2 is read", quoted(&root.asset.version)),
        ));
    }
    for name in root
        .extensions_used
        .iter()
        .chain(&root.extensions_required)
        .collect::<std::collections::BTreeSet<_>>()
    {
        let is_required = root.extensions_required.contains(name);
        if is_required && name.contains("compression") {
            let message =
                format!("the file is compressed with {}, which cannot be read", quoted(name));
            return Err(Diagnostic::new(file, message)
                .of_kind(DiagnosticKind::UnknownFormat)
                .with_hint("export it without compression"));
        }
        if !HARMLESS.contains(&name.as_str()) {
            warnings.push(|| {
                Diagnostic::new(file, format!("the extension {} is not followed", quoted(name)))
            });
        }
    }

    let mut accessors = Accessors::new(&root, file, binary, resolver, bytes.len());
    let mut palette = Palette::default();
    let (images, known) = (Images::new(resolver), Default::default());
    let mut reader = textures::Reader { root: &root, file, accessors: &accessors, images, known };
    palette.materials =
        root.materials.iter().map(|read| material(read, reader.textures(read, warnings))).collect();
    files.append(&mut reader.images.files);
    let mut scene = Scene::new();
    for (index, mesh) in root.meshes.iter().enumerate() {
        let name = plain_name(mesh.name.as_deref().unwrap_or_default());
        let mut objects = Vec::new();
        for primitive in &mesh.primitives {
            let material =
                primitive.material.map(|index| index.value()).filter(|&k| k < root.materials.len());
            match polygons(
                primitive,
                &mut accessors,
                material.map(|k| palette.materials[k].color),
                material.map_or(0, |k| textures::set_of(&root.materials[k])),
                warnings,
            ) {
                Ok(polygons) => objects.extend(polygons.into_objects(
                    &name,
                    material,
                    &mut palette,
                    (file, warnings),
                )),
                Err(why) => warnings.push(|| {
                    Diagnostic::new(file, format!("a primitive of mesh {index} is left out: {why}"))
                }),
            }
            warnings.omit("morph targets", primitive.targets.as_ref().map_or(0, Vec::len));
        }
        scene.shapes.push(Shape::new(name, objects));
    }
    place(&root, &mut scene, file, warnings);
    files.append(&mut accessors.files);
    for (plural, count) in [
        ("animations", root.animations.len()),
        ("cameras", root.cameras.len()),
        ("further scenes", root.scenes.len().saturating_sub(1)),
    ] {
        warnings.omit(plural, count);
    }
    if !root.skins.is_empty() {
        warnings.push(|| {
            Diagnostic::new(file, "skins are not followed, so their meshes are drawn unposed")
        });
    }
    (scene.materials, scene.up) = (palette.materials, DVec3::Y);
    Ok(scene)
}

/// The JSON of a `.glb` file, and what there is of its binary chunk.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), String> {
    let word =
        |at: usize| bytes.get(at..)?.first_chunk().map(|&word| u32::from_le_bytes(word) as usize);
    if let Some(version) = word(4).filter(|&version| version != 2) {
        return Err(format!("the file is glTF {version}, and only 2 is read"));
    }
    let text = word(12).and_then(|length| bytes.get(20..)?.get(..length));
    let text = text.ok_or_else(|| format!("the file is cut short at byte {}", bytes.len()))?;
    Ok((text, bytes.get(28 + text.len()..)))
}

fn material(read: &json::Material, textures: Textures) -> Material {
    let pbr = &read.pbr_metallic_roughness;
    let [r, g, b, alpha] = pbr.base_color_factor.0.map(|share| share.clamp(0.0, 1.0));
    let mut material =
        Material::new(plain_name(read.name.as_deref().unwrap_or("material")), Vec3::new(r, g, b));
    material.roughness = pbr.roughness_factor.0.clamp(0.0, 1.0);
    // The factor defaults to 1, which a texture that is lost would have brought down.
    material.metallic = if pbr.metallic_roughness_texture.is_some() && textures.metallic.is_none() {
        0.0
    } else {
        pbr.metallic_factor.0.clamp(0.0, 1.0)
    };
    material.textures = textures;
    let extensions = read.extensions.as_ref();
    if let Some(glass) = extensions.and_then(|all| all.transmission.as_ref()) {
        material.transmission = glass.transmission_factor.0.clamp(0.0, 1.0);
        material.ior = extensions
            .and_then(|all| all.ior.as_ref())
            .map_or(material.ior, |ior| ior.ior.0.clamp(1.0, 3.5));
    } else if read.alpha_mode == Valid(AlphaMode::Blend) && alpha < 1.0 {
        (material.transmission, material.ior) = (1.0 - alpha, 1.0);
    }
    material
}

fn polygons(
    primitive: &Primitive,
    accessors: &mut Accessors<'_>,
    base: Option<Vec3>,
    texture_set: u32,
    warnings: &mut Warnings,
) -> Result<Polygons, String> {
    let mut vectors = |semantic| {
        primitive
            .attributes
            .get(&Valid(semantic))
            .map_or(Ok(Vec::new()), |&index| accessors.vectors(index))
    };
    let mut polygons = Polygons {
        positions: vectors(Semantic::Positions)?,
        normals: vectors(Semantic::Normals)?,
        ..Polygons::default()
    };
    polygons.vertex_colors = vectors(Semantic::Colors(0))?
        .iter()
        .map(|color| color.as_vec3().saturate() * base.unwrap_or(Vec3::ONE))
        .collect();
    if let Some(&index) = primitive.attributes.get(&Valid(Semantic::TexCoords(texture_set))) {
        polygons.texture_points = accessors.texture_points(index)?;
    }
    let mut indices = match primitive.indices {
        Some(index) => accessors.indices(index)?,
        None => (0..polygons.positions.len() as u32).collect(),
    };
    let Valid(mode) = primitive.mode else { return Err("its mode is unknown".into()) };
    if mode == Mode::LineLoop {
        indices.extend(indices.first().copied());
    }
    let mut add = |face: &[u32]| polygons.add_face(face, None);
    match mode {
        Mode::Points => warnings.omit("points", indices.len()),
        Mode::Lines => indices.chunks_exact(2).for_each(add),
        Mode::LineStrip | Mode::LineLoop => indices.windows(2).for_each(add),
        Mode::Triangles => indices.chunks_exact(3).for_each(add),
        Mode::TriangleStrip => {
            indices.windows(3).enumerate().for_each(|(k, w)| add(&[w[k % 2], w[1 - k % 2], w[2]]));
        }
        Mode::TriangleFan => {
            indices.windows(2).skip(1).for_each(|w| add(&[indices[0], w[0], w[1]]));
        }
    }
    Ok(polygons)
}

/// Makes the tree. A file with no scene shows its nodes, and one with no nodes its meshes.
fn place(root: &Root, scene: &mut Scene, file: &Path, warnings: &mut Warnings) {
    let to_mm = DAffine3::from_scale(DVec3::splat(1e3));
    if root.nodes.is_empty() {
        scene.instances.extend((0..scene.shapes.len()).map(|shape| Instance::new(shape, to_mm)));
    }
    let children = |node: &json::Node| {
        node.children.iter().flatten().map(|child| child.value()).collect::<Vec<_>>()
    };
    let roots: Vec<_> = match root.scenes.get(root.scene.map_or(0, |index| index.value())) {
        Some(chosen) => chosen.nodes.iter().map(|node| node.value()).collect(),
        None => {
            let held: rustc_hash::FxHashSet<_> = root.nodes.iter().flat_map(children).collect();
            (0..root.nodes.len()).filter(|index| !held.contains(index)).collect()
        }
    };
    let mut pending: Vec<_> = roots.into_iter().rev().map(|index| (index, None, to_mm)).collect();
    let mut is_reached = vec![false; root.nodes.len()];
    while let Some((index, mut parent, outer)) = pending.pop() {
        let mut fault =
            |why: &str| warnings.push(|| Diagnostic::new(file, format!("node {index} {why}")));
        let Some(node) =
            root.nodes.get(index).filter(|_| !std::mem::replace(&mut is_reached[index], true))
        else {
            fault("is missing, or is in the tree twice");
            continue;
        };
        let own = node
            .matrix
            .map(|matrix| Mat4::from_cols_array(&matrix).as_dmat4())
            .unwrap_or_else(|| {
                let rotation = node
                    .rotation
                    .map_or(DQuat::IDENTITY, |turn| Quat::from_array(turn.0).as_dquat());
                let [scale, translation] =
                    [node.scale.unwrap_or([1.0; 3]), node.translation.unwrap_or_default()]
                        .map(|v| Vec3::from(v).as_dvec3());
                DMat4::from_scale_rotation_translation(
                    scale,
                    DQuat::from_vec4(glam::DVec4::from(rotation).normalize_or(glam::DVec4::W)),
                    translation,
                )
            });
        let (name, transform, below) = (
            plain_name(node.name.as_deref().unwrap_or_default()),
            outer * DAffine3::from_mat4(own),
            children(node),
        );
        if !below.is_empty() {
            scene.assemblies.push(Assembly::new(&name, &name, parent));
            parent = Some(scene.assemblies.len() - 1);
        }
        match node.mesh.map(|mesh| mesh.value()) {
            Some(shape) if shape >= scene.shapes.len() => fault("names a mesh that is missing"),
            Some(shape) => {
                let instance = scene.instances.push_mut(Instance::new(shape, transform));
                (instance.name, instance.parent) = (name, parent);
            }
            None => {}
        }
        pending.extend(below.into_iter().rev().map(|child| (child, parent, transform)));
    }
}
