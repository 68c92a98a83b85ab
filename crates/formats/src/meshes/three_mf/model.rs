//! The XML of one model in a 3MF package, read as a stream.

use std::borrow::Cow;
use std::str::FromStr;

use glam::{DAffine3, DVec3, Vec3};
use patchlight_scene::Shape;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use crate::color::{from_hex, to_hex};
use crate::meshes::polygons::{Palette, Polygons};
use crate::source::{Fault, Source, quoted};
use crate::warnings::Warnings;
use crate::words::{number, plain_name};

/// In millimetres.
const UNITS: [(&str, f64); 6] = [
    ("micron", 1e-3),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1e3),
];

#[derive(Default)]
pub(super) struct Model {
    pub(super) unit_mm: f64,
    pub(super) objects: FxHashMap<u32, Resource>,
    /// What is built.
    pub(super) items: Vec<Reference>,
}

/// An object: a mesh, or others put together.
#[derive(Default)]
pub(super) struct Resource {
    pub(super) name: String,
    pub(super) shape: Option<usize>,
    pub(super) components: Vec<Reference>,
}

pub(super) struct Reference {
    /// The model that has the object, in lower case, if it is another.
    pub(super) path: Option<String>,
    pub(super) id: u32,
    pub(super) transform: DAffine3,
}

#[derive(Default)]
struct Reader {
    model: Model,
    /// The colours of each group of properties, and the group that is being read.
    groups: FxHashMap<u32, Vec<u32>>,
    group: u32,
    /// The object that is being read: its id, its own group and property, and its mesh.
    id: u32,
    own: [Option<u32>; 2],
    object: Resource,
    polygons: Polygons,
}

/// A start tag, for its attributes.
struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    fn text(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .map_while(Result::ok)
            .find(|a| a.key.local_name().as_ref() == name.as_bytes())?;
        match found.value {
            Cow::Borrowed(bytes) => quick_xml::escape::unescape(str::from_utf8(bytes).ok()?).ok(),
            Cow::Owned(_) => None,
        }
    }

    fn optional<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        let parse = |text: Cow<'_, str>| {
            text.trim().parse().map_err(|_| format!("`{name}` cannot be {}", quoted(&text)))
        };
        self.text(name).map(parse).transpose()
    }

    fn required<T: FromStr>(&self, name: &str) -> Result<T, String> {
        self.optional(name)?.ok_or_else(|| format!("`{name}` is missing"))
    }

    fn reference(&self) -> Result<Reference, String> {
        let matrix = |text: Cow<'_, str>| {
            let numbers: Option<Vec<_>> = text.split_whitespace().map(number).collect();
            numbers
                .and_then(|all| all.try_into().ok())
                .map(|all| DAffine3::from_cols_array(&all))
                .ok_or("`transform` needs 12 numbers")
        };
        let path = self.text("path").map(|path| path.trim_start_matches('/').to_lowercase());
        Ok(Reference {
            path,
            id: self.required("objectid")?,
            transform: self.text("transform").map(matrix).transpose()?.unwrap_or_default(),
        })
    }
}

impl Model {
    /// Adds the shapes of its meshes to `shapes`.
    pub(super) fn read(
        source: Source<'_>,
        shapes: &mut Vec<Shape>,
        palette: &mut Palette,
        warnings: &mut Warnings,
    ) -> Self {
        let (mut xml, mut reader) = (quick_xml::Reader::from_str(source.text), Reader::default());
        (reader.model.unit_mm, xml.config_mut().expand_empty_elements) = (1.0, true);
        let mut depth = 0_usize;
        loop {
            let start = xml.buffer_position() as usize;
            let event = xml.read_event();
            let fault =
                |message: String| Fault::new(start..xml.buffer_position() as usize, message);
            match event {
                Ok(Event::Start(tag)) => {
                    depth += 1;
                    reader
                        .start(&Tag(tag), warnings)
                        .unwrap_or_else(|message| warnings.add(source, fault(message)));
                }
                Ok(Event::End(tag)) => {
                    depth = depth.saturating_sub(1);
                    if tag.local_name().as_ref() == b"object" {
                        let (mut object, polygons) = (
                            std::mem::take(&mut reader.object),
                            std::mem::take(&mut reader.polygons),
                        );
                        let objects = polygons.into_objects(
                            &object.name,
                            None,
                            palette,
                            (source.file, warnings),
                        );
                        object.shape = (!objects.is_empty()).then_some(shapes.len());
                        shapes.extend(object.shape.map(|_| Shape::new(&object.name, objects)));
                        reader.model.objects.insert(reader.id, object);
                    }
                }
                Ok(Event::Eof) if depth == 0 => return reader.model,
                Ok(Event::Eof) | Err(_) => {
                    let message = event
                        .err()
                        .map_or("the model is cut short".to_owned(), |error| error.to_string());
                    warnings.push_last(source.locate(fault(message)));
                    return reader.model;
                }
                Ok(_) => {}
            }
        }
    }
}

impl Reader {
    fn start(&mut self, tag: &Tag<'_>, warnings: &mut Warnings) -> Result<(), String> {
        match tag.0.local_name().as_ref() {
            b"vertex" => {
                // A faulty vertex keeps its number.
                let position = self.polygons.positions.push_mut(DVec3::NAN);
                *position = DVec3::new(tag.required("x")?, tag.required("y")?, tag.required("z")?);
            }
            b"triangle" => {
                let corners = [tag.required("v1")?, tag.required("v2")?, tag.required("v3")?];
                let color = if self.groups.is_empty() { None } else { self.color(tag, warnings)? };
                self.polygons.add_face(&corners, color);
            }
            b"model" => {
                let unit = tag.text("unit").unwrap_or("millimeter".into());
                let known = UNITS.iter().find(|known| known.0 == unit);
                self.model.unit_mm =
                    known.ok_or_else(|| format!("the unit {} is unknown", quoted(&unit)))?.1;
                for prefix in
                    tag.text("requiredextensions").iter().flat_map(|all| all.split_whitespace())
                {
                    let name = tag.text(prefix).unwrap_or(prefix.into());
                    if !name.contains("/production/") && !name.contains("/material/") {
                        return Err(format!(
                            "the extension {} is not followed",
                            quoted(name.trim_start_matches("http://schemas.microsoft.com/"))
                        ));
                    }
                }
            }
            b"basematerials" | b"colorgroup" => self.group = tag.required("id")?,
            b"base" | b"color" => {
                let text = tag.text("displaycolor").or(tag.text("color")).unwrap_or_default();
                let hex = text
                    .trim()
                    .strip_prefix('#')
                    .and_then(|digits| u32::from_str_radix(digits.get(..6)?, 16).ok());
                self.groups.entry(self.group).or_default().push(hex.unwrap_or(0x80_8080));
                hex.ok_or_else(|| format!("{} is no colour", quoted(&text)))?;
            }
            b"object" => {
                self.id = tag.required("id")?;
                self.object.name = tag
                    .text("name")
                    .map_or_else(|| format!("object {}", self.id), |name| plain_name(&name));
                self.own = [tag.optional("pid")?, tag.optional("pindex")?];
            }
            b"component" => self.object.components.push(tag.reference()?),
            b"item" => self.model.items.push(tag.reference()?),
            b"beam" => warnings.omit("beams of lattices", 1),
            b"slicestack" => warnings.omit("stacks of slices", 1),
            b"texture2d" => warnings.omit("textures", 1),
            b"multiproperties" | b"compositematerials" => warnings.omit("mixed materials", 1),
            _ => {}
        }
        Ok(())
    }

    /// That of a triangle: the mean of its corners'.
    fn color(&self, tag: &Tag<'_>, warnings: &mut Warnings) -> Result<Option<u32>, String> {
        let group = tag.optional("pid")?.or(self.own[0]).and_then(|id| self.groups.get(&id));
        let Some((group, first)) = group.zip(tag.optional("p1")?.or(self.own[1])) else {
            return Ok(None);
        };
        let indices =
            [first, tag.optional("p2")?.unwrap_or(first), tag.optional("p3")?.unwrap_or(first)];
        let [Some(&a), Some(&b), Some(&c)] = indices.map(|index| group.get(index as usize)) else {
            return Ok(None);
        };
        if a == b && b == c {
            return Ok(Some(a));
        }
        warnings.omit("gradients across triangles", 1);
        Ok(Some(to_hex([a, b, c].map(from_hex).into_iter().sum::<Vec3>() / 3.0)))
    }
}
