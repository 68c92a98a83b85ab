//! Bringing the text of a scene file into line with an edited scene.
//!
//! Each round reads the text, compares it with the scene and rewrites the tables that differ: first
//! those that constructions are made from, and then any other. One change can call for another: a
//! sweep that is written out leaves its profile to be drawn. So the rounds go on until the text
//! reads back as the scene. An error is the reason why it never will.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use patchlight_scene::{Geometry, Object, Scene};
use toml_edit::{DocumentMut, Item, TableLike};

use super::merge::string;
use super::pairing::{Pairing, Place, at};
use super::recipes::{self, Content, Origin};
use super::retable::{self, table_of};
use super::value::{self, Keys};
use super::{geometry, merge, setting};
use crate::Resolver;
use crate::includes::resolve;
use crate::source::quoted;
use crate::words::printable;

const MAX_ROUNDS: usize = 10;
/// The sections that share one set of names.
const NAMED: [&str; 4] = ["curve", "surface", "group", "file"];

/// The keys of a surface that may name curves.
const USES: [&str; 6] = ["profile", "section", "rail", "curves", "outline", "holes"];

struct Update<'a> {
    document: DocumentMut,
    /// Where the text will be saved.
    path: &'a Path,
    resolver: &'a dyn Resolver,
    /// The tables that an earlier round changed.
    touched: BTreeSet<Origin>,
    warnings: Vec<String>,
}

/// The `text` of the file `source`, changed to draw `scene` from `path`, and warnings.
pub(in crate::write) fn update(
    text: &str,
    source: &Path,
    scene: &Scene,
    path: &Path,
    resolver: &dyn Resolver,
) -> Result<(String, Vec<String>), String> {
    let document = text.replace("\r\n", "\n").parse().map_err(|_| "it is no longer valid TOML")?;
    let mut update =
        Update { document, path, resolver, touched: BTreeSet::new(), warnings: Vec::new() };
    update.keep_includes(source)?;
    for _ in 0..MAX_ROUNDS {
        let mut new_text = update.document.to_string();
        if text.contains("\r\n") {
            new_text = new_text.replace('\n', "\r\n");
        }
        let file = update.read(&new_text)?;
        if update.follow_recipes(&file, scene)? {
            continue;
        }
        let pairing = Pairing::new(&file, scene);
        if !pairing.changed.is_empty() || !pairing.added.is_empty() {
            update.round(&file, scene, &pairing)?;
        } else if pairing.is_placed_alike(&file, scene) {
            return Ok((new_text, update.warnings));
        } else {
            break;
        }
    }
    Err("its tables cannot express the edits".into())
}

impl Update<'_> {
    fn read(&self, text: &str) -> Result<Scene, String> {
        let loaded = crate::read(self.path, text.as_bytes(), self.resolver);
        Ok(loaded.map_err(|error| format!("it would not load: {}", error.message()))?.scene)
    }

    /// In another folder, relative paths would lead elsewhere.
    fn keep_includes(&mut self, source: &Path) -> Result<(), String> {
        let folder = |file| resolve(file, ".").canonicalize().ok();
        if folder(source) != folder(self.path) {
            let has_panorama = self
                .document
                .get("environment")
                .is_some_and(|item| item.as_str() != Some("studio"));
            if has_panorama
                || merge::tables(&mut self.document, "material")
                    .into_iter()
                    .any(|(_, table)| table.contains_key("textures"))
            {
                return Err("its images would not be found from another folder".into());
            }
            for (_, table) in merge::tables(&mut self.document, "file") {
                let included = dunce::canonicalize(resolve(source, string(table, "path")));
                let included = included.map_err(|e| format!("an included file is missing: {e}"))?;
                merge::set(table, "path", &value::string(&included.to_string_lossy()))?;
            }
        }
        Ok(())
    }

    /// The table that makes each object, found by reading a copy in which each has a telling name.
    /// The objects of included files have none.
    fn origins(&self, pairing: &Pairing) -> Result<BTreeMap<Place, Origin>, String> {
        let (mut copy, mut marks) = (self.document.clone(), BTreeMap::new());
        for section in ["curve", "surface"] {
            for (key, table) in merge::tables(&mut copy, section) {
                let mark = format!("patchlight origin {}", marks.len());
                table.insert("name", toml_edit::value(&mark));
                marks.insert(mark, (section, key));
            }
        }
        let marked = self.read(&copy.to_string())?;
        let origin = |&(shape, object): &Place| {
            let name = &marked.shapes.get(shape)?.objects.get(object)?.name;
            Some(((shape, object), marks.get(name)?.clone()))
        };
        Ok(pairing.partners.keys().filter_map(origin).collect())
    }

    /// Changes the tables that constructions are made from. Tells whether any differed.
    fn follow_recipes(&mut self, file: &Scene, scene: &Scene) -> Result<bool, String> {
        let (olds, mut has_changed) = (recipes::contents(file), false);
        for (origin, new) in recipes::contents(scene) {
            let Some(&old) = olds.get(&origin).filter(|&&old| old != new) else { continue };
            let is_first_try = self.touched.insert(origin.clone());
            let is_only_made_plain = matches!((old, new), (Content::Curve(old), Content::Plain(new))
                if old.geometry().as_ref() == Ok(new));
            if origin.0 == "curve" && !is_only_made_plain {
                self.spare_trimmed(&origin.1);
            }
            let table = self.table(&origin)?;
            match (old, new) {
                (Content::Curve(old), Content::Curve(new)) => {
                    let keys =
                        recipes::changed_keys(old, new).map_err(|error| error.to_string())?;
                    merge::set_all(table, &keys)?;
                }
                (Content::Plain(old), Content::Plain(new)) if is_first_try => {
                    retable::change(table, Some(old), new)?;
                }
                (_, Content::Plain(new)) => drop(retable::change(table, None, new)?),
                (Content::Plain(_), Content::Curve(_)) => continue,
            }
            has_changed = true;
        }
        Ok(has_changed)
    }

    /// Trimmed surfaces do not follow an edit of a curve, so they get a copy of it as it was.
    fn spare_trimmed(&mut self, key: &str) {
        let (copy, mut names) = (self.free_key(&NAMED, key), Vec::new());
        for (name, table) in merge::tables(&mut self.document, "surface") {
            if table.contains_key("outline") || table.contains_key("holes") {
                let uses = table.iter_mut().filter(|(key, _)| USES.contains(&key.get()));
                let renamed =
                    uses.fold(false, |any, (_, item)| merge::rename(item, key, &copy) | any);
                names.extend(renamed.then(|| quoted(&name)));
            }
        }
        if !names.is_empty() {
            merge::copy_table(&mut self.document, "curve", key, &copy);
            self.warnings.push(format!(
                "trimmed surfaces do not follow edits, so the old {} is kept as {} for {}",
                quoted(key),
                quoted(&copy),
                names.join(", ")
            ));
        }
    }

    fn table(&mut self, (section, key): &Origin) -> Result<&mut dyn TableLike, String> {
        let table = self.document.get_mut(section).and_then(|all| all.get_mut(key));
        table.and_then(Item::as_table_like_mut).ok_or_else(|| "a table is missing".into())
    }

    fn round(&mut self, file: &Scene, scene: &Scene, pairing: &Pairing) -> Result<(), String> {
        let origins = self.origins(pairing)?;
        if let Some(&(shape, _)) = pairing.changed.iter().find(|place| !origins.contains_key(place))
        {
            return self.take_in(file, shape);
        }
        let changed: BTreeSet<_> = pairing.changed.iter().map(|place| &origins[place]).collect();
        for origin in changed {
            let made: Vec<_> =
                origins.iter().filter(|(_, o)| *o == origin).map(|(p, _)| *p).collect();
            let partner = |place| pairing.partners[place].map(|new| at(scene, new));
            let uses = made.chunk_by(|a, b| a.0 == b.0);
            let uses: Vec<Vec<_>> =
                uses.map(|places| places.iter().filter_map(partner).collect()).collect();
            let alike = |other: &Vec<&Object>| {
                other.iter().map(|o| &o.geometry).eq(uses[0].iter().map(|o| &o.geometry))
            };
            let name = quoted(&origin.1);
            if !uses.iter().all(alike) {
                return Err(format!("{name} was edited in only one of the places that use it"));
            } else if uses[0].is_empty() {
                self.retire(origin.0, &origin.1);
            } else {
                self.rewrite(origin, &at(file, made[0]).geometry, &uses[0])?;
            }
        }
        pairing.added.iter().try_for_each(|&new| self.add(at(scene, new), "", None).map(drop))
    }

    /// Makes a table, which gave `old` and perhaps copies of it, give `objects`.
    fn rewrite(
        &mut self,
        origin: &Origin,
        old: &Geometry,
        objects: &[&Object],
    ) -> Result<(), String> {
        let (key, is_first_try) = (&origin.1, self.touched.insert(origin.clone()));
        let table = self.table(origin)?;
        let is_symmetric = table.contains_key("symmetry");
        merge::retire_key(table, "symmetry", "kind");
        let old = Some(old).filter(|_| is_first_try && !is_symmetric);
        let former = retable::change(table, old, &objects[0].geometry)?;
        let material = table.get("material").and_then(Item::as_str).map(str::to_owned);
        if is_symmetric {
            self.warnings.push(format!("the symmetry of {} is now written out", quoted(key)));
        } else if let Some(kind) = former {
            self.warnings
                .push(format!("{} was of kind \"{kind}\", and is now written out", quoted(key)));
        }
        let copies = objects[1..].iter().map(|copy| self.add(copy, key, material.as_deref()));
        let copies = copies.collect::<Result<Vec<_>, _>>()?;
        if copies.is_empty() { Ok(()) } else { self.accompany(key, &copies, &objects[0].name) }
    }

    /// Stops a table from being drawn. It becomes a comment unless a surface is made from it.
    fn retire(&mut self, section: &str, key: &str) {
        let mut emptied = Vec::new();
        for (name, group) in merge::tables(&mut self.document, "group") {
            if let Some(parts) = group.get_mut("parts").and_then(Item::as_array_mut)
                && parts.iter().any(|part| part.as_str() == Some(key))
            {
                merge::remove_string(parts, key);
                emptied.extend(parts.is_empty().then_some(name));
            }
        }
        emptied.iter().for_each(|group| self.retire("group", group));
        merge::retire_instances(&mut self.document, key);

        let is_source =
            merge::tables(&mut self.document, "surface").into_iter().any(|(_, table)| {
                let mut uses = table.iter().filter(|(name, _)| USES.contains(name));
                uses.any(|(_, item)| {
                    item.as_value().is_some_and(|value| merge::mentions(value, key))
                })
            });
        if !is_source {
            merge::retire_table(&mut self.document, section, key);
            self.warnings.push(format!("{} is no longer used, and is now a comment", quoted(key)));
        }
    }

    /// Makes whatever draws the table `key` draw `copies` too.
    fn accompany(&mut self, key: &str, copies: &[String], name: &str) -> Result<(), String> {
        for (_, group) in merge::tables(&mut self.document, "group") {
            if let Some(parts) = group.get_mut("parts").and_then(Item::as_array_mut)
                && parts.iter().any(|part| part.as_str() == Some(key))
            {
                parts.extend(copies);
            }
        }
        let (group, mut is_placed) = (self.free_key(&NAMED, &format!("{key}-all")), false);
        for (_, instance) in merge::tables(&mut self.document, "instance") {
            if string(instance, "of") == key {
                merge::set(instance, "of", &value::string(&group))?;
                is_placed = true;
            }
        }
        if is_placed {
            let parts = std::iter::once(key).chain(copies.iter().map(String::as_str));
            let keys = vec![
                ("name", value::string(name)),
                ("parts", value::list(parts.map(value::string))),
            ];
            merge::add_table(&mut self.document, "group", &group, &keys)?;
        }
        Ok(())
    }

    /// Replaces the `[file]` that gives a shape, and nothing else, by a group of its objects.
    fn take_in(&mut self, file: &Scene, shape: usize) -> Result<(), String> {
        let objects = &file.shapes[shape].objects;
        let mut includes = Vec::new();
        for (key, table) in merge::tables(&mut self.document, "file") {
            let keys =
                table.iter().map(|(k, _)| format!("{k} = {}\n", value::string(string(table, k))));
            includes.push((
                key,
                format!(
                    "version = {}\n[file.f]\n{}",
                    crate::scene_file::VERSION,
                    keys.collect::<String>()
                ),
            ));
        }
        let gives_shape = |alone: Scene| match &alone.instances[..] {
            [only] if only.transform == Default::default() && only.material.is_none() => {
                let own = alone.shapes[only.shape].objects.iter().map(|o| &o.geometry);
                own.eq(objects.iter().map(|o| &o.geometry))
            }
            _ => false,
        };
        let found = includes.into_iter().find(|(_, text)| self.read(text).is_ok_and(gives_shape));
        let (key, _) = found.ok_or("an edited object lies within an included assembly")?;

        let (mut materials, mut parts) = (BTreeMap::new(), Vec::new());
        for index in objects.iter().filter_map(|object| object.material).collect::<BTreeSet<_>>() {
            let material = &file.materials[index];
            let name = self.free_key(&["material"], &printable(&material.name));
            let keys = setting::material(material).map_err(|error| error.to_string())?;
            merge::add_table(&mut self.document, "material", &name, &keys)?;
            materials.insert(index, name);
        }
        for object in objects {
            let material = object.material.map(|index| materials[&index].as_str());
            parts.push(value::string(&self.add(object, &key, material)?));
        }
        merge::retire_table(&mut self.document, "file", &key);
        merge::add_table(&mut self.document, "group", &key, &vec![("parts", value::list(parts))])?;
        self.warnings
            .push(format!("the included file {} is now written out in the scene", quoted(&key)));
        self.warnings.extend(super::losses(&Scene::from_objects(objects.clone())));
        Ok(())
    }

    /// Adds a table whose key is made from `stem`, or else from the object's name, and returns it.
    fn add(
        &mut self,
        object: &Object,
        stem: &str,
        material: Option<&str>,
    ) -> Result<String, String> {
        let geometry::Table { section, keys } = table_of(&object.geometry)?;
        let key = self.free_key(&NAMED, if stem.is_empty() { &object.name } else { stem });
        let mut all = Keys::new();
        all.extend((key != object.name).then(|| ("name", value::string(&object.name))));
        all.extend(material.map(|material| ("material", value::string(material))));
        all.extend(keys);
        merge::add_table(&mut self.document, section, &key, &all).map(|()| key)
    }

    fn free_key(&self, sections: &[&str], stem: &str) -> String {
        let stem = if stem.is_empty() { "part" } else { stem };
        let is_free = |key: &String| {
            sections.iter().all(|s| self.document.get(s).and_then(|all| all.get(key)).is_none())
        };
        let numbered = (2..usize::MAX).map(|number| format!("{stem}-{number}"));
        std::iter::once(stem.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }
}
