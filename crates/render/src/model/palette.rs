//! The scene's materials, as the table that a vertex's ten bits point into.

use glam::Vec3;
use patchlight_scene::Material;
use rustc_hash::FxHashMap;

use crate::layout::{self, MATERIAL_SHIFT};

pub(crate) const SIZE: usize = 1 << (32 - MATERIAL_SHIFT);

#[derive(Debug)]
pub(crate) struct Palette {
    /// The first is the default material.
    pub(crate) entries: Vec<layout::Material>,
    /// Whether any is transparent.
    pub(crate) has_glass: bool,
    entry_of: Vec<u32>,
}

impl Palette {
    /// Equal materials share an entry. Once the table is full, the nearest colour stands in.
    pub(crate) fn new(materials: &[Material]) -> Self {
        let mut entries = vec![encode(&Material::default())];
        let mut known = FxHashMap::default();
        let mut find = |material: layout::Material| {
            *known.entry(bytemuck::cast::<_, [u32; 4]>(material)).or_insert_with(|| {
                if entries.len() < SIZE {
                    entries.push(material);
                    return entries.len() as u32 - 1;
                }
                let distance =
                    |k: &usize| Vec3::from(entries[*k].color).distance(material.color.into());
                (0..SIZE).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0) as u32
            })
        };
        let entry_of = materials.iter().map(|material| find(encode(material))).collect();
        let has_glass = entries.iter().any(|entry| entry.finish.to_le_bytes()[2] > 0);
        Self { entries, has_glass, entry_of }
    }

    pub(crate) fn entry(&self, material: Option<usize>) -> Option<u32> {
        self.entry_of.get(material?).copied()
    }
}

fn encode(material: &Material) -> layout::Material {
    let &Material { roughness, metallic, transmission, ior, .. } = material;
    let fractions = [roughness, metallic, transmission, (ior - 1.0) / 2.55];
    layout::Material {
        color: material.color.max(Vec3::ZERO).into(),
        finish: u32::from_le_bytes(fractions.map(|x| (x * 255.0).round() as u8)),
    }
}
