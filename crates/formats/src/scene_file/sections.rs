//! The sections of a scene file, in the order in which they may refer to each other.

use glam::DVec3;
use patchlight_scene::Object;

use super::document::Document;
use super::library::{Failure, Library};
use super::node::{Node, Table, array};
use super::{curve, mesh, setting, surface, symmetry, textures};
use crate::branch::Branch;
use crate::source::{Fault, Source};

/// Adds the file's shapes and materials to the library, and returns its tree.
pub(super) fn read(
    root: Table<'_>,
    source: Source<'_>,
    up: DVec3,
    library: &mut Library<'_>,
) -> Result<Branch, Failure> {
    let mut document = Document::new(library, up);
    for (name, node) in section(root, "material")? {
        let textures = node
            .table()?
            .optional("textures", |node| textures::read(node, source, document.library))?;
        document.add_material(name, setting::material(name, node, textures.unwrap_or_default())?);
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
        let smoothing = table.optional("smooth", mesh::smoothing)?;
        let placed = document.library.include(source, table.require("path")?, smoothing)?;
        document.define(name, node, Vec::new(), Some(placed))?;
    }
    for (key, node) in section(root, "assembly")? {
        document.add_assembly(key, node)?;
    }
    for node in array(root, "instance")? {
        document.add_instances(node)?;
    }
    Ok(document.finish())
}

/// The `[key.NAME]` tables.
fn section<'t>(root: Table<'t>, key: &str) -> Result<Vec<(&'t str, Node<'t>)>, Fault> {
    let hint = |fault: Fault| fault.hint(format!("give each one a name, as in [{key}.NAME]"));
    let table = root.optional(key, Node::table).map_err(hint)?;
    let entries = table.into_iter().flat_map(Table::entries);
    entries.map(|(name, node)| node.table().map(|_| (name, node)).map_err(hint)).collect()
}

impl<'t> Document<'t, '_, '_> {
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
            objects.extend(self.use_objects(part)?);
        }
        if objects.is_empty() {
            return Err(parts.expected("at least one name"));
        }
        objects.iter_mut().for_each(|object| object.material = object.material.or(material));
        self.define(name, table.node, objects, None)
    }
}
