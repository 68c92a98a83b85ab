//! One scene file: its names, and the instances that it makes of them.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use patchlight_scene::construction::{Definition, Recipe, Source};
use patchlight_scene::{Assembly, Instance, Material, Object, Shape};

use super::library::Library;
use super::node::{Node, Table};
use super::{size, transform};
use crate::branch::Branch;
use crate::source::{Fault, quoted};
use crate::words::plain_name;

/// A named curve, surface, group or file.
struct Entry<'t> {
    /// The name that the scene keeps.
    name: &'t str,
    /// What it consists of; nothing for a file.
    objects: Vec<Object>,
    /// The instances that draw it where it lies, once there are any.
    placed: Option<Branch>,
    /// Whether something else refers to it. If not, it is drawn where it lies.
    used: bool,
}

pub(super) struct Document<'t, 'l, 'a> {
    pub(super) library: &'l mut Library<'a>,
    pub(super) up: DVec3,
    /// Its [number](Definition::file).
    file: usize,
    materials: BTreeMap<&'t str, usize>,
    assemblies: BTreeMap<&'t str, usize>,
    /// What it draws.
    tree: Branch,
    definitions: Vec<Entry<'t>>,
    names: BTreeMap<&'t str, usize>,
}

impl<'t, 'l, 'a> Document<'t, 'l, 'a> {
    pub(super) fn new(library: &'l mut Library<'a>, up: DVec3) -> Self {
        let (materials, assemblies, tree, definitions, names) = Default::default();
        let file = library.scene_files;
        library.scene_files += 1;
        Self { library, up, file, materials, assemblies, tree, definitions, names }
    }

    pub(super) fn definition(&self, key: &str) -> Definition {
        Definition { file: self.file, key: key.to_owned() }
    }

    pub(super) fn add_material(&mut self, name: &'t str, material: Material) {
        self.materials.insert(name, self.library.scene.materials.len());
        self.library.scene.materials.push(material);
    }

    /// Reads one `[assembly.KEY]`.
    pub(super) fn add_assembly(&mut self, key: &'t str, node: Node<'t>) -> Result<(), Fault> {
        let table = node.table_with(&["name", "part", "in"])?;
        let name = label(key, table)?;
        let part = table.optional("part", Node::string)?.unwrap_or(name);
        let assembly = Assembly::new(plain_name(name), plain_name(part), self.parent(table)?);
        self.assemblies.extend(self.tree.add_assembly(assembly).map(|index| (key, index)));
        Ok(())
    }

    fn parent(&self, table: Table<'_>) -> Result<Option<usize>, Fault> {
        table.optional("in", |node| look_up(&self.assemblies, "assembly above this line", node))
    }

    /// The objects of the definition that `node` names, which is then not drawn by itself.
    pub(super) fn use_objects(&mut self, node: Node<'_>) -> Result<Vec<Object>, Fault> {
        let index = self.use_name(node)?;
        let objects = &self.definitions[index].objects;
        let size = objects.iter().map(|object| size::of(&object.geometry)).sum();
        self.library.budget.spend_points(size, node)?;
        Ok(objects.clone())
    }

    /// The curve that `node` names, which is then not drawn by itself.
    pub(super) fn use_curve(&mut self, node: Node<'_>) -> Result<Source, Fault> {
        let index = self.use_name(node)?;
        match &self.definitions[index].objects[..] {
            [Object { construction: Some(construction), .. }]
                if let Recipe::Curve(source) = construction.recipe() =>
            {
                self.library
                    .budget
                    .spend_points(size::of(&self.definitions[index].objects[0].geometry), node)?;
                Ok(source.clone())
            }
            _ => Err(node.expected("the name of a curve")),
        }
    }

    fn use_name(&mut self, node: Node<'_>) -> Result<usize, Fault> {
        let index = look_up(&self.names, "name", node)?;
        self.definitions[index].used = true;
        Ok(index)
    }

    pub(super) fn material(&self, table: Table<'_>) -> Result<Option<usize>, Fault> {
        table.optional("material", |node| look_up(&self.materials, "material", node))
    }

    pub(super) fn define(
        &mut self,
        name: &'t str,
        node: Node<'t>,
        objects: Vec<Object>,
        placed: Option<Branch>,
    ) -> Result<(), Fault> {
        if self.names.insert(name, self.definitions.len()).is_some() {
            return Err(node
                .fault(format!("the name {} is used twice", quoted(name)))
                .hint("curves, surfaces, groups and files share one set of names"));
        }
        let name = label(name, node.table()?)?;
        self.definitions.push(Entry { name, objects, placed, used: false });
        Ok(())
    }

    pub(super) fn add_objects(
        &mut self,
        name: &'t str,
        table: Table<'t>,
        mut objects: Vec<Object>,
    ) -> Result<(), Fault> {
        let material = self.material(table)?;
        let label = plain_name(label(name, table)?);
        for object in &mut objects {
            (object.name, object.material) = (label.clone(), material);
        }
        self.define(name, table.node, objects, None)
    }

    /// Reads one `[[instance]]`.
    pub(super) fn add_instances(&mut self, node: Node<'_>) -> Result<(), Fault> {
        let keys = [&["of", "name", "material", "repeat", "in"][..], &transform::KEYS].concat();
        let table = node.table_with(&keys)?;
        let index = self.use_name(table.require("of")?)?;
        let name = table.optional("name", Node::string)?.map(plain_name).unwrap_or_default();
        let parent = self.parent(table)?;
        let material = self.material(table)?;
        let mut transform = transform::read(table)?;
        let (count, step) =
            table.optional("repeat", transform::repeat)?.unwrap_or((1, DAffine3::IDENTITY));

        let Entry { name: defined, objects, placed, .. } = &mut self.definitions[index];
        let shapes = &mut self.library.scene.shapes;
        let placed =
            placed.get_or_insert_with(|| place(shapes, defined, std::mem::take(objects)).into());
        self.library.budget.spend_instances(count.saturating_mul(placed.size()), node)?;
        for _ in 0..count {
            for instance in
                self.tree.graft(placed, Assembly::new(&name, plain_name(defined), parent))
            {
                instance.transform = transform::checked(transform * instance.transform, node)?;
                instance.material = material.or(instance.material);
                if instance.name.is_empty() {
                    instance.name.clone_from(&name);
                }
            }
            transform = step * transform;
        }
        Ok(())
    }

    /// The tree, with what nothing refers to. Those curves and surfaces make one shape, and are joined.
    pub(super) fn finish(mut self) -> Branch {
        let mut objects = Vec::new();
        for definition in self.definitions.into_iter().filter(|definition| !definition.used) {
            objects.extend(definition.objects);
            if let Some(placed) = definition.placed {
                self.tree.graft(&placed, Assembly::new("", plain_name(definition.name), None));
            }
        }
        if !objects.is_empty() {
            self.tree.instances.push(place(&mut self.library.scene.shapes, "", objects));
        }
        self.tree
    }
}

/// The `name` of a table, which unlike its `key` need not be unique.
fn label<'t>(key: &'t str, table: Table<'t>) -> Result<&'t str, Fault> {
    Ok(table.optional("name", Node::string)?.unwrap_or(key))
}

/// Adds a shape, and returns an instance of it where it lies.
fn place(shapes: &mut Vec<Shape>, name: &str, objects: Vec<Object>) -> Instance {
    shapes.push(Shape::new(plain_name(name), objects));
    Instance::new(shapes.len() - 1, DAffine3::IDENTITY)
}

fn look_up(names: &BTreeMap<&str, usize>, noun: &str, node: Node<'_>) -> Result<usize, Fault> {
    let name = node.string()?;
    names.get(name).copied().ok_or_else(|| node.unknown(noun, name, names.keys().copied()))
}
