//! Colours and names.

use glam::Vec3;
use patchlight_scene::Material;
use rustc_hash::FxHashMap;

use super::entity::{Entity, Model};
use super::values::Value;
use crate::color;
use crate::words::plain_name;

/// The colours from number 2 on, softened so that they show shading. Number 1 is black.
const NUMBERED: [(&str, u32); 7] = [
    ("red", 0xd2453c),
    ("green", 0x4fae5a),
    ("blue", 0x4170cf),
    ("yellow", 0xe8cd4a),
    ("magenta", 0xc75bbd),
    ("cyan", 0x4fc0cc),
    ("white", 0xf0f0f0),
];

/// The materials in use, one for each colour.
#[derive(Debug, Default)]
pub(super) struct Palette {
    pub(super) materials: Vec<Material>,
    indices: FxHashMap<[u32; 3], usize>,
}

impl Palette {
    /// An entity's own material. Colour number 1, black, is what programs write for lines of no
    /// colour, so it is none.
    pub(super) fn of(&mut self, model: &Model, entity: &Entity) -> Option<usize> {
        let (name, color) = if entity.color < 0 {
            let definition = model.get(-f64::from(entity.color)).filter(|e| e.kind == 314)?;
            let percent = model.parameters(definition).point().ok()?.as_vec3();
            let color = color::from_srgb((percent / 100.0).clamp(Vec3::ZERO, Vec3::ONE));
            let hex = || format!("#{:06x}", color::to_hex(color));
            (text(definition, 4).unwrap_or_else(hex), color)
        } else {
            let &(name, hex) = NUMBERED.get(usize::try_from(entity.color - 2).ok()?)?;
            (name.to_owned(), color::from_hex(hex))
        };
        Some(*self.indices.entry(color.to_array().map(f32::to_bits)).or_insert_with(|| {
            self.materials.push(Material::new(name, color));
            self.materials.len() - 1
        }))
    }
}

/// The name that a property (entity 406, form 15) gives, or a subfigure's own.
pub(super) fn name(model: &Model, entity: &Entity) -> Option<String> {
    // The parameters of every type may end with a count and that many pointers to properties.
    let mut found = None;
    for (seen, value) in entity.values.iter().rev().enumerate().take(64) {
        let &Value::Number(number) = value else { break };
        if number == seen as f64 && found.is_some() {
            return found;
        }
        match model.get(number) {
            Some(property) if (property.kind, property.form) == (406, 15) => {
                found = text(property, 2);
            }
            Some(Entity { kind: 212 | 312 | 316 | 322 | 406 | 422, .. }) => {}
            _ => break,
        }
    }
    text(entity, 2).filter(|_| entity.kind == 308)
}

pub(super) fn label(entity: &Entity) -> String {
    plain_name(&entity.label)
}

/// A string parameter, cut to a length that can be copied to every instance.
fn text(entity: &Entity, index: usize) -> Option<String> {
    match entity.values.get(index)? {
        Value::Text(text) if !text.is_empty() => Some(plain_name(text)),
        _ => None,
    }
}
