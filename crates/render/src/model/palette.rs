//! The scene's materials, as the table that a vertex's ten bits point into.

use glam::Vec3;
use patchlight_scene::{Material, Textures};
use rustc_hash::FxHashMap;

use crate::layout::{self, MATERIAL_SHIFT};

pub(crate) const SIZE: usize = 1 << (32 - MATERIAL_SHIFT);

/// Materials with other images are never drawn alike, so they may take only half of the entries.
const MOST_TEXTURED: usize = SIZE / 2;

#[derive(Debug)]
pub(crate) struct Palette {
    /// The first is the default material.
    pub(crate) entries: Vec<layout::Material>,
    /// For each entry.
    pub(crate) textures: Vec<Textures>,
    /// How many materials found no room for their images.
    pub(crate) untextured: u64,
    /// Whether any is transparent.
    pub(crate) has_glass: bool,
    /// How many distinct materials have the entry of another.
    pub(crate) merged: u64,
    entry_of: Vec<u32>,
}

impl Palette {
    /// Equal materials share an entry. If there are too many, so do those in one cell of the finest
    /// grid over colours and finishes that leaves few enough.
    pub(crate) fn new(materials: &[Material]) -> Self {
        let (plain, mut untextured) = (Textures::default(), 0);
        let mut sets = vec![&plain];
        let mut set_of = |own| {
            let found = sets.iter().position(|&set| set == own);
            found.unwrap_or_else(|| {
                if sets.len() > MOST_TEXTURED {
                    untextured += 1;
                    0
                } else {
                    sets.push(own);
                    sets.len() - 1
                }
            })
        };
        let encoded: Vec<_> = materials.iter().map(|m| (encode(m), set_of(&m.textures))).collect();
        let grouped = |cell: &dyn Fn(&layout::Material) -> [u32; 4]| {
            let (mut entries, mut known) =
                (vec![(encode(&Material::default()), 0)], FxHashMap::default());
            let find = |&(material, set): &(layout::Material, usize)| {
                *known.entry((cell(&material), set)).or_insert_with(|| {
                    entries.push((material, set));
                    entries.len() as u32 - 1
                })
            };
            let entry_of: Vec<_> = encoded.iter().map(find).collect();
            (entries, entry_of)
        };
        let (mut entries, mut entry_of) = grouped(&|material| bytemuck::cast(*material));
        let (distinct, mut step) = (entries.len(), 1.0_f32);
        while entries.len() > SIZE {
            (entries, entry_of) = grouped(&|material| {
                // The square root is near enough to the eye's scale.
                let [r, g, b] = material.color.map(|c| (255.0 * c.min(1.0).sqrt() / step) as u32);
                let finish = material.finish.to_le_bytes().map(|x| (f32::from(x) / step) as u8);
                [r, g, b, u32::from_le_bytes(finish)]
            });
            step *= 1.15;
        }
        let (entries, textures): (Vec<_>, _) =
            entries.into_iter().map(|(entry, set)| (entry, sets[set].clone())).unzip();
        let has_glass = entries.iter().any(|entry| entry.finish.to_le_bytes()[2] > 0);
        Self {
            has_glass,
            merged: (distinct - entries.len()) as u64,
            entries,
            textures,
            untextured,
            entry_of,
        }
    }

    pub(crate) fn entry(&self, material: Option<usize>) -> Option<u32> {
        self.entry_of.get(material?).copied()
    }
}

/// Lifts the darkest colours to that of black paint, which still shows its shading.
pub(crate) fn visible(color: Vec3) -> Vec3 {
    const BLACK_PAINT: f32 = 0.05;
    let color = color.max(Vec3::ZERO);
    color + (BLACK_PAINT - 0.5 * color.max_element()).max(0.0)
}

fn encode(material: &Material) -> layout::Material {
    let &Material { roughness, metallic, transmission, ior, .. } = material;
    let fractions = [roughness, metallic, transmission, (ior - 1.0) / 2.55];
    layout::Material {
        color: visible(material.color).into(),
        finish: u32::from_le_bytes(fractions.map(|x| (x * 255.0).round() as u8)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_many_colours_are_all_kept_near_and_counted() {
        // The last ones are unlike any of the first thousand.
        let color =
            |k: u32| Vec3::new((k / 64) as f32 / 64.0, (k % 64) as f32 / 64.0, 0.2).powf(2.0);
        let materials: Vec<_> = (0..4096).map(|k| Material::new("", color(k))).collect();
        assert_eq!(Palette::new(&materials[..SIZE - 1]).merged, 0);
        let palette = Palette::new(&materials);
        assert_eq!(palette.merged as usize, materials.len() + 1 - palette.entries.len());
        for (k, material) in materials.iter().enumerate() {
            let drawn = Vec3::from(palette.entries[palette.entry(Some(k)).unwrap() as usize].color);
            assert!(
                drawn.powf(0.5).abs_diff_eq(visible(material.color).powf(0.5), 0.04),
                "material {k}"
            );
        }
    }
}
