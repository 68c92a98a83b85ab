//! Materials, lights, the camera, the unit and transforms.

use std::io;

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use patchlight_scene::{Camera, Environment, Light, Material, Textures};

use super::value::{self, Keys};
use crate::color;
use crate::scene_file::{IMAGE_KEYS, UNITS};
use crate::write::images;

pub(super) fn unit(unit_m: f64) -> io::Result<String> {
    match UNITS.iter().find(|&&(_, length)| length == unit_m) {
        Some((name, _)) => Ok(value::string(name)),
        None => value::number(unit_m),
    }
}

pub(super) fn material(material: &Material) -> io::Result<Keys> {
    let mut keys = vec![
        ("color", hex(material.color, 1.0).unwrap_or_else(|| linear(material.color))),
        ("roughness", material.roughness.to_string()),
        ("metallic", material.metallic.to_string()),
    ];
    if material.transmission > 0.0 || material.ior != Material::default().ior {
        keys.push(("transmission", material.transmission.to_string()));
        keys.push(("ior", material.ior.to_string()));
    }
    if !material.textures.is_empty() {
        keys.push(("textures", textures(&material.textures)?));
    }
    Ok(keys)
}

/// The images are embedded, so that the file can go anywhere.
fn textures(textures: &Textures) -> io::Result<String> {
    let Textures { scale, offset, normal_strength, clamped, .. } = textures;
    let mut text = format!(
        "{{ scale = {scale}, offset = {offset}, clamp = {clamped:?}, normal_strength = {normal_strength}"
    );
    for (key, image) in IMAGE_KEYS.into_iter().zip(textures.images()) {
        if let Some(image) = image {
            text += &format!(", {key} = \"{}\"", images::data_uri(image)?);
        }
    }
    Ok(text + " }")
}

pub(super) fn environment(environment: &Environment) -> io::Result<String> {
    Ok(value::string(&match environment {
        Environment::Panorama(panorama) => images::panorama_uri(panorama)?,
        _ => "studio".to_owned(),
    }))
}

pub(super) fn light(light: &Light) -> io::Result<Keys> {
    // A light keeps only the product of its colour and intensity, so look for round factors.
    let round = (1..=200_u8).map(|twentieths| f32::from(twentieths) / 20.0);
    let mut intensities = [light.color.max_element(), 1.0].into_iter().chain(round);
    let factors = intensities.find_map(|scale| Some((hex(light.color, scale)?, scale)));
    let (color, intensity) = factors.unwrap_or_else(|| (linear(light.color), 1.0));
    let direction = value::direction(light.direction)?;
    Ok(vec![("direction", direction), ("color", color), ("intensity", intensity.to_string())])
}

/// The sRGB colour that gives exactly `color` when multiplied by `scale`, if there is one.
fn hex(color: Vec3, scale: f32) -> Option<String> {
    let hex = color::to_hex(color / scale);
    (color::from_hex(hex) * scale == color).then(|| format!("\"#{hex:06x}\""))
}

fn linear(color: Vec3) -> String {
    format!("{{ linear = [{}, {}, {}] }}", color.x, color.y, color.z)
}

pub(super) fn camera(camera: &Camera, up: DVec3) -> io::Result<Keys> {
    let mut keys = vec![
        ("eye", value::vector(camera.eye)?),
        ("target", value::vector(camera.target)?),
        ("fov", value::number(camera.fov_deg)?),
    ];
    if camera.up != up {
        keys.push(("up", value::direction(camera.up)?));
    }
    keys.extend(camera.orthographic.then(|| ("orthographic", "true".to_owned())));
    Ok(keys)
}

pub(super) fn transform(transform: DAffine3) -> io::Result<Keys> {
    let DAffine3 { matrix3, translation } = transform;
    let scale = DVec3::new(matrix3.x_axis.x, matrix3.y_axis.y, matrix3.z_axis.z);
    if matrix3 != DMat3::from_diagonal(scale) {
        let rows = (0..3).map(|i| value::tuple(&DMat4::from(transform).row(i).to_array()));
        let rows = rows.collect::<io::Result<Vec<_>>>()?;
        return Ok(vec![("matrix", format!("[\n  {},\n]", rows.join(",\n  ")))]);
    }
    let mut keys = Keys::new();
    if scale != DVec3::splat(scale.x) {
        keys.push(("scale", value::vector(scale)?));
    } else if scale.x != 1.0 {
        keys.push(("scale", value::number(scale.x)?));
    }
    if translation != DVec3::ZERO {
        keys.push(("translate", value::vector(translation)?));
    }
    Ok(keys)
}
