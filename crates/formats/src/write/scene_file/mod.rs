//! Writing Patchlight's own scene files.

mod brep;
mod geometry;
mod merge;
mod pairing;
mod recipes;
mod resize;
mod retable;
mod setting;
mod update;
mod value;

use std::io::{self, Write};

use patchlight_scene::{Geometry, Instance, NodeId, Object, Scene, Shape, Tree};
use toml_edit::Key;

pub(super) use self::update::update;
use self::value::Keys;
use super::loss::loss;
use super::words::Names;
use crate::scene_file::VERSION;
use crate::words::printable;

pub(super) fn losses(scene: &Scene) -> Vec<String> {
    let smooth = |o: &Object| matches!(&o.geometry, Geometry::Mesh(m) if !m.normals().is_empty());
    loss(scene, "a scene file cannot keep the vertex normals", smooth).into_iter().collect()
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    // The lowest version that holds the scene, which the most programs can read.
    let is_mapped =
        |o: &Object| matches!(&o.geometry, Geometry::Mesh(m) if !m.texture_points().is_empty());
    let is_bare = !scene.has_textures()
        && scene.environment.is_none()
        && !scene.shapes.iter().flat_map(|shape| &shape.objects).any(is_mapped);
    let version = if scene.assemblies.is_empty() && is_bare { 1 } else { VERSION };
    writeln!(out, "version = {version}\nup = {}", value::direction(scene.up)?)?;
    if let Some(unit_m) = scene.unit_m {
        writeln!(out, "unit = {}", setting::unit(unit_m)?)?;
    }
    if let Some(environment) = &scene.environment {
        writeln!(out, "environment = {}", setting::environment(environment)?)?;
    }
    let mut writer = Writer { out, names: Names::default(), materials: Vec::new() };
    writer.settings(scene)?;

    let mut uses = vec![0_usize; scene.shapes.len()];
    scene.shown().for_each(|instance| uses[instance.shape] += 1);
    // One nameless shape that is drawn once, where it lies, needs neither group nor instance.
    let loose = scene.shown().find_map(|instance| {
        let plain = *instance == Instance::new(instance.shape, Default::default());
        let alone = uses[instance.shape] == 1 && scene.shapes[instance.shape].name.is_empty();
        (plain && alone).then_some(instance.shape)
    });
    let mut names = vec![None; scene.shapes.len()];
    for (index, shape) in scene.shapes.iter().enumerate().filter(|(index, _)| uses[*index] > 0) {
        let parts = writer.objects(&shape.objects)?;
        if loose != Some(index) && !parts.is_empty() {
            names[index] = Some(writer.group(shape, parts)?);
        }
    }
    let parents = writer.assemblies(scene)?;
    for (instance, parent) in scene.instances.iter().zip(parents).filter(|(i, _)| !i.hidden) {
        if let Some(name) = &names[instance.shape] {
            writer.instance(instance, name, parent)?;
        }
    }
    Ok(())
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    names: Names,
    /// The name in the file of each of the scene's materials.
    materials: Vec<String>,
}

impl Writer<'_> {
    fn settings(&mut self, scene: &Scene) -> io::Result<()> {
        if let Some(camera) = &scene.camera {
            self.table("[camera]", setting::camera(camera, scene.up)?)?;
        }
        for light in &scene.lights {
            self.table("[[light]]", setting::light(light)?)?;
        }
        let mut names = Names::default();
        for material in &scene.materials {
            let name = names.claim(&printable(&material.name));
            self.table(&format!("[material.{}]", Key::new(&name)), setting::material(material)?)?;
            self.materials.push(name);
        }
        Ok(())
    }

    /// Returns the names of the tables.
    fn objects(&mut self, objects: &[Object]) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for object in objects {
            for geometry::Table { section, mut keys } in
                geometry::tables(&object.geometry, &self.materials)?
            {
                keys.splice(1..1, self.material(object.material));
                names.push(self.define(section, &object.name, keys)?);
            }
        }
        Ok(names)
    }

    /// Returns the name by which instances refer to the shape.
    fn group(&mut self, shape: &Shape, mut parts: Vec<String>) -> io::Result<String> {
        if parts.len() == 1 && shape.objects[0].name == shape.name {
            return Ok(parts.remove(0));
        }
        let parts = value::list(parts.iter().map(|part| value::string(part)));
        self.define("group", &shape.name, vec![("parts", parts)])
    }

    /// Writes the assemblies that hold anything shown, and returns the key of each instance's.
    fn assemblies(&mut self, scene: &Scene) -> io::Result<Vec<Option<String>>> {
        let (tree, mut names) = (Tree::new(scene), Names::default());
        let (mut parents, mut above) = (vec![None; scene.instances.len()], Vec::<String>::new());
        for node in tree.nodes() {
            above.truncate(node.depth);
            if let NodeId::Instance(index) = node.id {
                parents[index] = above.last().cloned();
            } else if tree.instances(node).any(|index| !scene.instances[index].hidden) {
                let [name, part] = [&node.name, &node.part].map(|name| printable(name));
                let key = names.claim(if name.is_empty() { "assembly" } else { &name });
                let keys = [
                    ("name", Some(&name).filter(|&name| *name != key)),
                    ("part", Some(&part).filter(|&part| *part != name)),
                    ("in", above.last()),
                ];
                let keys =
                    keys.into_iter().filter_map(|(key, text)| Some((key, value::string(text?))));
                self.table(&format!("[assembly.{}]", Key::new(&key)), keys.collect())?;
                above.push(key);
            }
        }
        Ok(parents)
    }

    fn instance(
        &mut self,
        instance: &Instance,
        shape: &str,
        parent: Option<String>,
    ) -> io::Result<()> {
        let mut keys = vec![("of", value::string(shape))];
        keys.extend(parent.map(|key| ("in", value::string(&key))));
        if !instance.name.is_empty() {
            keys.push(("name", value::string(&printable(&instance.name))));
        }
        keys.extend(self.material(instance.material));
        keys.extend(setting::transform(instance.transform)?);
        self.table("[[instance]]", keys)
    }

    fn material(&self, index: Option<usize>) -> Option<(&'static str, String)> {
        index.map(|index| ("material", value::string(&self.materials[index])))
    }

    /// Writes `[section.NAME]` under a name that is still free, and returns that name.
    fn define(&mut self, section: &str, name: &str, mut keys: Keys) -> io::Result<String> {
        let name = printable(name);
        let unique = self.names.claim(if name.is_empty() { section } else { &name });
        if !name.is_empty() && unique != name {
            keys.insert(0, ("name", value::string(&name)));
        }
        self.table(&format!("[{section}.{}]", Key::new(&unique)), keys)?;
        Ok(unique)
    }

    fn table(&mut self, header: &str, keys: Keys) -> io::Result<()> {
        writeln!(self.out, "\n{header}")?;
        keys.iter().try_for_each(|(key, value)| writeln!(self.out, "{key} = {value}"))
    }
}
