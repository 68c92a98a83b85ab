//! One scene file: its names, and the instances that it makes of them.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::{Geometry, Instance, Object, Shape};
use patchlight_spline::BSpline;

use super::library::Library;
use super::node::{Node, Table};
use super::{Failure, curve, setting, surface, symmetry, transform};
use crate::limits::MAX_INSTANCES;
use crate::source::{Fault, Source, quoted};
use crate::text::plain_name;

/// A named curve, surface, group or file.
struct Definition<'t> {
    /// The name that the scene keeps.
    name: &'t str,
    /// What it consists of; nothing for a file.
    objects: Vec<Object>,
    /// The instances that draw it where it lies, once there are any.
    placed: Option<Vec<Instance>>,
    /// Whether something else refers to it. If not, it is drawn where it lies.
    used: bool,
}

pub(super) struct Document<'t, 'l> {
    pub(super) library: &'l mut Library,
    pub(super) up: DVec3,
    materials: BTreeMap<&'t str, usize>,
    definitions: Vec<Definition<'t>>,
    names: BTreeMap<&'t str, usize>,
}

/// Adds the file's shapes and materials to the library, and returns the instances that it draws.
pub(super) fn read(
    root: Table<'_>,
    source: Source<'_>,
    up: DVec3,
    library: &mut Library,
) -> Result<Vec<Instance>, Failure> {
    let (materials, names) = (BTreeMap::new(), BTreeMap::new());
    let mut document = Document { library, up, materials, definitions: Vec::new(), names };
    for (name, node) in section(root, "material")? {
        let materials = &mut document.library.scene.materials;
        document.materials.insert(name, materials.len());
        materials.push(setting::material(name, node)?);
    }
    for (name, node) in section(root, "curve")? {
        let curve = curve::read(node.table()?)?;
        document.add_objects(name, node.table()?, vec![curve])?;
    }
    for (name, node) in section(root, "surface")? {
        document.add_surface(name, node.table()?)?;
    }
    for (name, node) in section(root, "group")? {
        document.add_group(name, node.table_with(&["parts", "name", "material"])?)?;
    }
    for (name, node) in section(root, "file")? {
        let table = node.table_with(&["path", "smooth"])?;
        let smoothing = table.optional("smooth", super::mesh::smoothing)?;
        let placed = document.library.include(source, table.require("path")?, smoothing)?;
        document.define(name, node, Vec::new(), Some(placed))?;
    }
    let mut instances = Vec::new();
    for node in super::array(root, "instance")? {
        document.add_instances(node, &mut instances)?;
    }
    document.add_unused(&mut instances);
    Ok(instances)
}

/// The `[key.NAME]` tables.
fn section<'t>(root: Table<'t>, key: &str) -> Result<Vec<(&'t str, Node<'t>)>, Fault> {
    let hint = |fault: Fault| fault.hint(format!("give each one a name, as in [{key}.NAME]"));
    let table = root.optional(key, Node::table).map_err(hint)?;
    let entries = table.into_iter().flat_map(Table::entries);
    entries.map(|(name, node)| node.table().map(|_| (name, node)).map_err(hint)).collect()
}

impl<'t> Document<'t, '_> {
    /// The curve that `node` names, which is then not drawn by itself.
    pub(super) fn use_curve(&mut self, node: Node<'_>) -> Result<BSpline<DVec4>, Fault> {
        let index = self.use_name(node)?;
        match &self.definitions[index].objects[..] {
            [Object { geometry: Geometry::Curve(curve), .. }] => Ok(curve.clone()),
            [Object { geometry: Geometry::BetaCurve(curve), .. }] => Ok(curve.to_bspline()),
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

    fn define(
        &mut self,
        name: &'t str,
        node: Node<'t>,
        objects: Vec<Object>,
        placed: Option<Vec<Instance>>,
    ) -> Result<(), Fault> {
        if self.names.insert(name, self.definitions.len()).is_some() {
            return Err(node
                .fault(format!("the name {} is used twice", quoted(name)))
                .hint("curves, surfaces, groups and files share one set of names"));
        }
        let name = label(name, node.table()?)?;
        self.definitions.push(Definition { name, objects, placed, used: false });
        Ok(())
    }

    fn add_objects(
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

    fn add_surface(&mut self, name: &'t str, table: Table<'t>) -> Result<(), Fault> {
        let geometry = surface::read(table, self)?;
        let copies = match table.get("symmetry") {
            Some(node) => symmetry::apply(node, &geometry, self.up, &mut self.library.budget)?,
            None => vec![geometry],
        };
        self.add_objects(name, table, copies.into_iter().map(|g| Object::new("", g)).collect())
    }

    fn add_group(&mut self, name: &'t str, table: Table<'t>) -> Result<(), Fault> {
        let (parts, material) = (table.require("parts")?, self.material(table)?);
        let mut objects = Vec::new();
        for part in parts.list()? {
            let index = self.use_name(part)?;
            let copied = &self.definitions[index].objects;
            let size = copied.iter().map(|object| symmetry::size(&object.geometry)).sum();
            self.library.budget.spend_points(size, part)?;
            objects.extend_from_slice(copied);
        }
        if objects.is_empty() {
            return Err(parts.expected("at least one name"));
        }
        objects.iter_mut().for_each(|object| object.material = object.material.or(material));
        self.define(name, table.node, objects, None)
    }

    /// Reads one `[[instance]]`.
    fn add_instances(
        &mut self,
        node: Node<'_>,
        instances: &mut Vec<Instance>,
    ) -> Result<(), Fault> {
        let keys = [&["of", "name", "material", "repeat"][..], &transform::KEYS].concat();
        let table = node.table_with(&keys)?;
        let index = self.use_name(table.require("of")?)?;
        let name = table.optional("name", Node::string)?.map(plain_name);
        let material = self.material(table)?;
        let mut transform = transform::read(table)?;
        let (count, step) = table.optional("repeat", repeat)?.unwrap_or((1, DAffine3::IDENTITY));

        let Definition { name: defined, objects, placed, .. } = &mut self.definitions[index];
        let shapes = &mut self.library.scene.shapes;
        let placed =
            placed.get_or_insert_with(|| vec![place(shapes, defined, std::mem::take(objects))]);
        self.library.budget.spend_instances(count.saturating_mul(placed.len()), node)?;
        for _ in 0..count {
            for mut instance in placed.iter().cloned() {
                instance.transform = transform::checked(transform * instance.transform, node)?;
                instance.material = material.or(instance.material);
                instance.name = name.clone().unwrap_or(instance.name);
                instances.push(instance);
            }
            transform = step * transform;
        }
        Ok(())
    }

    /// Draws what nothing refers to. Its curves and surfaces make one shape, so they are joined.
    fn add_unused(self, instances: &mut Vec<Instance>) {
        let mut objects = Vec::new();
        for definition in self.definitions.into_iter().filter(|definition| !definition.used) {
            objects.extend(definition.objects);
            instances.extend(definition.placed.into_iter().flatten());
        }
        if !objects.is_empty() {
            instances.push(place(&mut self.library.scene.shapes, "", objects));
        }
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

pub(super) fn repeat(node: Node<'_>) -> Result<(usize, DAffine3), Fault> {
    let table = node.table_with(&[&["count"][..], &transform::KEYS].concat())?;
    Ok((table.require("count")?.whole(1..=MAX_INSTANCES)?, transform::read(table)?))
}

fn look_up(names: &BTreeMap<&str, usize>, noun: &str, node: Node<'_>) -> Result<usize, Fault> {
    let name = node.string()?;
    names.get(name).copied().ok_or_else(|| node.unknown(noun, name, names.keys().copied()))
}
