//! Materials, lights, the camera and the unit.

use glam::{DVec3, Vec3};
use patchlight_scene::{Camera, Light, Material, Textures};

use super::node::Node;
use crate::color;
use crate::source::Fault;
use crate::words::plain_name;

/// The units that have names, in metres.
pub(crate) const UNITS: [(&str, f64); 5] =
    [("mm", 0.001), ("cm", 0.01), ("m", 1.0), ("in", 0.0254), ("ft", 0.3048)];

pub(super) fn material(name: &str, node: Node<'_>, textures: Textures) -> Result<Material, Fault> {
    let table =
        node.table_with(&["color", "roughness", "metallic", "transmission", "ior", "textures"])?;
    let share = |node: Node<'_>| node.number_in(0.0..=1.0).map(|share| share as f32);
    let mut material = Material::default();
    material.name = plain_name(name);
    // An image multiplies its value, which by default leaves it as it is.
    material.color = textures.color.as_ref().map_or(material.color, |_| Vec3::ONE);
    material.roughness = textures.roughness.as_ref().map_or(material.roughness, |_| 1.0);
    material.metallic = textures.metallic.as_ref().map_or(material.metallic, |_| 1.0);
    material.textures = textures;
    material.color = table.optional("color", |node| color(node, 1.0))?.unwrap_or(material.color);
    material.roughness = table.optional("roughness", share)?.unwrap_or(material.roughness);
    material.metallic = table.optional("metallic", share)?.unwrap_or(material.metallic);
    material.transmission = table.optional("transmission", share)?.unwrap_or(material.transmission);
    let ior = table.optional("ior", |node| node.number_in(1.0..=3.5))?;
    material.ior = ior.map_or(material.ior, |ior| ior as f32);
    Ok(material)
}

pub(super) fn light(node: Node<'_>) -> Result<Light, Fault> {
    let table = node.table_with(&["direction", "color", "intensity"])?;
    let color = table.optional("color", |node| color(node, 100.0))?.unwrap_or(Vec3::ONE);
    let intensity = table.optional("intensity", |node| node.number_in(0.0..=100.0))?;
    Ok(Light::new(
        table.require("direction")?.direction()?,
        color * intensity.unwrap_or(1.0) as f32,
    ))
}

pub(super) fn camera(node: Node<'_>, up: DVec3) -> Result<Camera, Fault> {
    let table = node.table_with(&["eye", "target", "up", "fov", "orthographic"])?;
    let eye = table.require("eye")?;
    let target = table.optional("target", Node::vector)?.unwrap_or(DVec3::ZERO);
    let up = table.optional("up", Node::direction)?.unwrap_or(up);
    let mut camera = Camera::new(eye.vector()?, target, up);
    if !camera.distance().is_normal() {
        return Err(
            eye.fault("the eye must be at a finite distance from the target, and not on it")
        );
    }
    let fov = table.optional("fov", |node| node.number_in(0.1..=179.0))?;
    camera.fov_deg = fov.unwrap_or(camera.fov_deg);
    camera.orthographic = table.optional("orthographic", Node::boolean)?.unwrap_or(false);
    Ok(camera)
}

/// The name of a unit, or its length in metres.
pub(super) fn unit_m(node: Node<'_>) -> Result<f64, Fault> {
    if node.as_str().is_some() {
        return node.choice("unit", &UNITS);
    }
    let length = node.number().ok().filter(|&length| length > 0.0);
    length.ok_or_else(|| node.expected("a unit such as \"mm\", or a positive number of metres"))
}

/// `"#rrggbb"`, or `{ linear = [r, g, b] }` with components up to `max`.
fn color(node: Node<'_>, max: f64) -> Result<Vec3, Fault> {
    if node.table().is_ok() {
        let linear = node.table_with(&["linear"])?.require("linear")?;
        linear.list_of(|component| component.number_in(0.0..=max))?;
        return Ok(DVec3::from(linear.numbers("[red, green, blue]")?).as_vec3());
    }
    let digits = node.as_str().and_then(|text| text.strip_prefix('#'));
    let digits = digits.filter(|d| d.len() == 6 && d.bytes().all(|b| b.is_ascii_hexdigit()));
    let hex = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    hex.map(color::from_hex)
        .ok_or_else(|| node.expected("a colour").hint("write six hex digits, as in \"#d9734e\""))
}
