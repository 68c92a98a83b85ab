//! The sections of a scene file, in the order in which they may refer to each other.

use glam::{DMat3, DVec3};
use patchlight_scene::construction::{self, Construction, Recipe};
use patchlight_scene::{Geometry, Object};

use super::document::Document;
use super::library::{Failure, Library};
use super::node::{Node, Table, array};
use super::{curve, mesh, setting, size, surface, symmetry, textures};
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
        document.add_curve(name, node.table()?)?;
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
    fn add_curve(&mut self, name: &'t str, table: Table<'t>) -> Result<(), Fault> {
        let form = curve::read(table)?;
        let geometry = form.geometry().map_err(|error| table.node.fault(error))?;
        let recipe =
            Recipe::Curve(construction::Source { definition: self.definition(name), form });
        let construction = Construction::new(recipe, &geometry, vec![DMat3::IDENTITY]);
        self.add_objects(name, table, construction.objects(&Object::new("", geometry)))
    }

    fn add_surface(&mut self, name: &'t str, table: Table<'t>) -> Result<(), Fault> {
        let (geometry, recipe) = surface::read(table, self)?;
        let mut maps = vec![DMat3::IDENTITY];
        if let Some(node) = table.get("symmetry") {
            maps = symmetry::read(node, self.up)?;
            let size = maps.len().saturating_mul(size::of(&geometry));
            self.library.budget.spend_points(size, node)?;
        }
        let object = Object::new("", geometry);
        let objects = match recipe {
            None if maps.len() == 1 => vec![object],
            _ if matches!(object.geometry, Geometry::Brep(_)) => {
                let copies = construction::copies(&object.geometry, &maps);
                copies.into_iter().map(|copy| Object::new("", copy)).collect()
            }
            _ => {
                let given = || Recipe::Given(self.definition(name), object.geometry.clone());
                Construction::new(recipe.unwrap_or_else(given), &object.geometry, maps)
                    .objects(&object)
            }
        };
        self.add_objects(name, table, objects)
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
