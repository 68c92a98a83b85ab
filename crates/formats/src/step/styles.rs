//! The colours of surfaces.

use glam::Vec3;
use patchlight_scene::Material;
use rustc_hash::FxHashMap;

use super::entity::Entity;
use crate::color::{from_srgb, to_hex};

const NAMED: [(&str, [f32; 3]); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

#[derive(Default)]
pub(super) struct Styles {
    /// One for each distinct colour.
    pub(super) materials: Vec<Material>,
    /// From the index of an entity to that of its material.
    items: FxHashMap<usize, usize>,
}

impl Styles {
    /// Reads styled items, of which later ones win. One that is faulty only goes without colour.
    pub(super) fn new<'a>(styled: impl Iterator<Item = Entity<'a>>) -> Self {
        let (mut styles, mut known) = (Self::default(), FxHashMap::default());
        for entity in styled {
            let Ok([assignments, item]) = entity.get("STYLED_ITEM", 1) else { continue };
            let color = assignments.entities().find_map(|style| color(style, 0));
            let (Ok(item), Some((name, color))) = (item.entity(), color) else { continue };
            let color = from_srgb(color.clamp(Vec3::ZERO, Vec3::ONE));
            let hex = to_hex(color);
            let material = *known.entry(hex).or_insert_with(|| {
                let name = if name.is_empty() { format!("color_{hex:06x}") } else { name };
                styles.materials.push(Material::new(name, color));
                styles.materials.len() - 1
            });
            styles.items.insert(item.index, material);
        }
        styles
    }

    pub(super) fn of(&self, item: Entity<'_>) -> Option<usize> {
        self.items.get(&item.index).copied()
    }
}

/// The name and the sRGB of the colour that a style gives to surfaces.
fn color(style: Entity<'_>, depth: usize) -> Option<(String, Vec3)> {
    let depth = style.descend(depth).ok()?;
    style.spend(1).ok()?;
    let kind = style.kind(&["COLOUR_RGB", "DRAUGHTING_PRE_DEFINED_COLOUR"]);
    let attribute = |index| style.get(kind, index).ok().map(|[value]| value);
    let one = |index| color(attribute(index)?.entity().ok()?, depth);
    let any = |index| attribute(index)?.entities().find_map(|inner| color(inner, depth));
    match kind {
        "PRESENTATION_STYLE_ASSIGNMENT" | "PRESENTATION_STYLE_BY_CONTEXT" => any(0),
        "SURFACE_SIDE_STYLE" | "FILL_AREA_STYLE" => any(1),
        "SURFACE_STYLE_FILL_AREA" => one(0),
        "SURFACE_STYLE_USAGE"
        | "FILL_AREA_STYLE_COLOUR"
        | "SURFACE_STYLE_RENDERING"
        | "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => one(1),
        "COLOUR_RGB" => {
            let [r, g, b] = style.get(kind, 1).ok()?.map(|c| c.real().ok().map(|c| c as f32));
            let [name] = style.get("COLOUR_SPECIFICATION", 0).ok()?;
            Some((name.name(), Vec3::new(r?, g?, b?)))
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let name = style.get::<1>("PRE_DEFINED_ITEM", 0).ok()?[0].name().to_lowercase();
            let color = NAMED.iter().find(|known| known.0 == name)?.1;
            Some((name, color.into()))
        }
        _ => None,
    }
}
