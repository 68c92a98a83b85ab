//! What is drawn where, and in which colour. Layers and instances of blocks make the tree.

use glam::{DAffine3, DVec3};
use patchlight_scene::{Assembly, Instance, Material, Scene, Shape};
use rustc_hash::FxHashMap;

use super::archive::{Archive, Record};
use super::attributes::{Attributes, Origin};
use super::blocks::{Blocks, Item, MAX_DEPTH, Target};
use super::chunk::{Flaw, Id, Report};
use super::object::{Content, Objects, label};
use super::tables::{Layer, Tables};
use crate::color::from_hex;
use crate::limits::MAX_INSTANCES;

/// The colour of a layer, and of a material, that nobody has chosen one for.
const PLAIN_LAYER: u32 = 0x00_0000;
const PLAIN_MATERIAL: u32 = 0xff_ffff;

pub(super) fn scene(
    Archive { tables, records }: Archive<'_>,
    file_size: usize,
    report: &mut Report<'_>,
) -> Scene {
    let mut builder = Builder {
        scene: Scene::new(),
        objects: Objects::new(file_size, tables.tolerance),
        tables: &tables,
        layer_ids: tables
            .layers
            .iter()
            .filter_map(|(&index, layer)| Some((layer.id?, index)))
            .collect(),
        block_ids: tables.blocks.iter().zip(0..).map(|(block, index)| (block.id, index)).collect(),
        layer_nodes: FxHashMap::default(),
        paints: FxHashMap::default(),
    };
    let (mut items, mut ids, mut roots) = (Vec::new(), FxHashMap::default(), Vec::new());
    for record in records {
        ids.insert(record.attributes.id, items.len());
        roots.extend((!record.attributes.is_in_block).then_some(items.len()));
        items.push(builder.item(record, report));
    }
    let mut blocks = Blocks::new(&tables.blocks, items, &ids);
    let to_mm = DAffine3::from_scale(DVec3::splat(tables.unit_mm.unwrap_or(1.0)));
    let mut room = MAX_INSTANCES;
    for root in roots {
        let Some(left) = room.checked_sub(blocks.size(root, report)) else {
            blocks.leave_out(
                root,
                &format!("the file makes more than {MAX_INSTANCES} instances"),
                report,
            );
            continue;
        };
        room = left;
        let item = &blocks.items[root];
        if !matches!(item.target, Target::Nothing) {
            let mut outer = Instance::new(0, to_mm);
            outer.parent = builder.layer_node(item.layer);
            builder.place(item, &outer, &blocks);
        }
    }
    builder.scene.materials = builder.objects.palette.materials;
    builder.scene
}

struct Builder<'a> {
    scene: Scene,
    objects: Objects,
    tables: &'a Tables,
    layer_ids: FxHashMap<Id, u32>,
    block_ids: FxHashMap<Id, usize>,
    /// The assembly of each layer that holds something.
    layer_nodes: FxHashMap<u32, usize>,
    /// The scene's material for each of the file's that is in use.
    paints: FxHashMap<u32, usize>,
}

impl<'a> Builder<'a> {
    fn item(
        &mut self,
        Record { class, data, attributes }: Record<'_>,
        report: &mut Report<'_>,
    ) -> Item {
        let (offset, material, name) = (data.offset(), self.material(&attributes), attributes.name);
        let content = if attributes.is_on_layout {
            report.warnings.omit("objects on layouts", 1);
            Ok(Content::Objects(Vec::new()))
        } else {
            self.objects.read(class, data, &name, material, report)
        };
        let target = content.and_then(|content| match content {
            Content::Objects(objects) if objects.is_empty() => Ok(Target::Nothing),
            Content::Objects(objects) => {
                self.scene.shapes.push(Shape::new(&name, objects));
                Ok(Target::Shape(self.scene.shapes.len() - 1))
            }
            Content::Instance(id, transform) => {
                let &block = self
                    .block_ids
                    .get(&id)
                    .ok_or_else(|| Flaw::new(offset, "its block is missing"))?;
                if self.tables.blocks[block].members.is_empty() {
                    report.warnings.omit("blocks that are empty or in other files", 1);
                    return Ok(Target::Nothing);
                }
                Ok(Target::Block(block, transform))
            }
        });
        Item {
            offset,
            target: target
                .inspect_err(|flaw| report.left_out(label(&name), flaw))
                .unwrap_or(Target::Nothing),
            name,
            layer: attributes.layer,
            material,
            inherits: attributes.color_origin == Origin::Parent,
            is_hidden: attributes.is_hidden
                || self.lineage(attributes.layer).iter().any(|(_, layer)| layer.is_hidden),
        }
    }

    /// The colour that Rhino's shaded views give an object, or its material if that colour is black.
    fn material(&mut self, attributes: &Attributes) -> Option<usize> {
        let layer = self.tables.layers.get(&attributes.layer);
        let color = match attributes.color_origin {
            Origin::Object => attributes.color,
            Origin::Material => None,
            Origin::Layer | Origin::Parent => layer.and_then(|layer| layer.color),
        };
        let palette = &mut self.objects.palette;
        if let Some(hex) = color.filter(|&hex| hex != PLAIN_LAYER) {
            return Some(palette.tinted(None, hex));
        }
        let index = match attributes.material_origin {
            Origin::Object => attributes.material?,
            _ => layer?.material,
        };
        let paint = self.tables.materials.get(index as usize)?.as_ref()?;
        let hex = paint.color.filter(|&hex| hex != PLAIN_MATERIAL || paint.transparency > 0.0)?;
        Some(*self.paints.entry(index).or_insert_with(|| {
            let name = if paint.name.is_empty() {
                format!("material_{index}")
            } else {
                paint.name.clone()
            };
            palette.materials.push_mut(Material::new(name, from_hex(hex))).transmission =
                paint.transparency.clamp(0.0, 1.0) as f32;
            palette.materials.len() - 1
        }))
    }

    /// A layer and those above it, up to the top or to where they repeat.
    fn lineage(&self, index: u32) -> Vec<(u32, &'a Layer)> {
        let (mut found, mut next) = (Vec::new(), Some(index));
        while let Some(index) = next
            && let Some(layer) = self.tables.layers.get(&index)
            && found.len() < MAX_DEPTH
            && found.iter().all(|&(seen, _)| seen != index)
        {
            found.push((index, layer));
            next = layer.parent.and_then(|id| self.layer_ids.get(&id).copied());
        }
        found
    }

    fn layer_node(&mut self, index: u32) -> Option<usize> {
        self.lineage(index).into_iter().rfold(None, |parent, (index, layer)| {
            Some(*self.layer_nodes.entry(index).or_insert_with(|| {
                self.scene.assemblies.push(Assembly::new(&layer.name, "", parent));
                self.scene.assemblies.len() - 1
            }))
        })
    }

    /// `outer` has what an item takes from the instances of blocks around it.
    fn place(&mut self, item: &Item, outer: &Instance, blocks: &Blocks) {
        let mut own = outer.clone();
        own.hidden |= item.is_hidden;
        own.material = outer.material.filter(|_| item.inherits);
        match item.target {
            Target::Shape(shape) => {
                (own.shape, own.name) = (shape, item.name.clone());
                self.scene.instances.push(own);
            }
            Target::Block(block, transform) => {
                self.scene.assemblies.push(Assembly::new(
                    &item.name,
                    &self.tables.blocks[block].name,
                    outer.parent,
                ));
                own.parent = Some(self.scene.assemblies.len() - 1);
                (own.transform, own.material) =
                    (outer.transform * transform, own.material.or(item.material));
                for &member in &blocks.members[block] {
                    self.place(&blocks.items[member], &own, blocks);
                }
            }
            Target::Nothing => {}
        }
    }
}
