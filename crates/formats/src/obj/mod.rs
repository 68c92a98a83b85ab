//! Wavefront OBJ: polygons, lines, and free-form curves and surfaces.

mod basis;
mod freeform;
mod materials;
mod polygons;
mod statement;
mod vertices;

use std::path::PathBuf;

use glam::DVec3;
use patchlight_scene::{Geometry, Object, Scene};
use patchlight_spline::{BSpline, Knots};

use self::freeform::{Attributes, Element};
use self::materials::Materials;
use self::polygons::Polygons;
use self::statement::Statement;
use self::vertices::Pool;
use crate::source::{Fault, Source, nearest, quoted};
use crate::text::printable;
use crate::warnings::Warnings;
use crate::{Diagnostic, up};

/// The statements that are acted on.
const READ: &[&str] = &[
    "v", "vn", "f", "fo", "l", "p", "o", "g", "mtllib", "usemtl", "cstype", "deg", "bmat", "step",
    "curv", "curv2", "surf", "parm", "trim", "hole", "end", "bzp", "bsp", "cdp", "cdc", "call",
    "csh",
];

/// The statements that change no shape here: textures, hints for other tessellators and renderers,
/// and subdivision tags.
const PASSED_OVER: &[&str] = &[
    "vt",
    "vp",
    "s",
    "mg",
    "con",
    "scrv",
    "sp",
    "ctech",
    "stech",
    "res",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "maplib",
    "usemap",
    "shadow_obj",
    "trace_obj",
    "t",
];

pub(crate) fn is_keyword(word: &str) -> bool {
    READ.contains(&word) || PASSED_OVER.contains(&word)
}

/// The name and material that elements get.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Label {
    name: String,
    material: Option<usize>,
}

impl Label {
    fn object(&self, geometry: Geometry) -> Object {
        let mut object = Object::new(&self.name, geometry);
        object.material = self.material;
        object
    }
}

/// Where the reader is, between a free-form element's first statement and its `end`.
#[derive(Debug, Default)]
enum Body {
    #[default]
    Outside,
    Open(Element, Label),
    /// In an element that is faulty, or that is not drawn.
    Skipped,
}

struct Reader<'a> {
    source: Source<'a>,
    warnings: &'a mut Warnings,
    positions: Pool,
    normals: Pool,
    materials: Materials,
    attributes: Attributes,
    label: Label,
    body: Body,
    polygons: Polygons,
    objects: Vec<Object>,
}

/// Reads all elements into one shape, and adds the material libraries that it read to `files`.
pub(crate) fn read(
    source: Source<'_>,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let name = source.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut reader = Reader {
        source,
        warnings,
        positions: Pool::new("vertex"),
        normals: Pool::new("normal"),
        materials: Materials::default(),
        attributes: Attributes::default(),
        label: Label { name, material: None },
        body: Body::Outside,
        polygons: Polygons::default(),
        objects: Vec::new(),
    };
    for pass in [Reader::vertex, Reader::statement] {
        statement::for_each(source.text, |statement| {
            if let Err(fault) = pass(&mut reader, statement) {
                reader.warnings.add(source, fault);
            }
        });
    }
    reader.end_body();

    let Reader { polygons, positions, normals, materials, mut objects, .. } = reader;
    let meshes = polygons.finish(&positions, &normals);
    let meshes = meshes.map_err(|error| Diagnostic::new(source.file, error))?;
    let up = if meshes.is_empty() { up::guess(&objects) } else { DVec3::Y };
    objects.extend(meshes);
    let mut scene = Scene::from_objects(objects);
    scene.up = up;
    if !scene.shapes[0].objects.is_empty() {
        scene.materials = materials.load(source, warnings, files);
    }
    Ok(scene)
}

impl Reader<'_> {
    /// The first pass.
    fn vertex(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        match statement.keyword.text {
            "v" => self.positions.add(statement),
            "vn" => self.normals.add(statement),
            _ => Ok(()),
        }
    }

    /// The second pass.
    fn statement(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let keyword = statement.keyword;
        match keyword.text {
            "v" => self.positions.passed += 1,
            "vn" => self.normals.passed += 1,
            "f" | "fo" => {
                self.polygons.add(statement, &self.label, &self.positions, &self.normals)?;
            }
            "l" => self.polyline(statement)?,
            "o" | "g" if statement.arguments.is_empty() => {}
            "o" | "g" => self.label.name = printable(&statement.name()),
            "mtllib" => self.materials.add_library(statement)?,
            "usemtl" => self.label.material = self.materials.select(statement),
            "cstype" => self.attributes.set_type(statement)?,
            "deg" => self.attributes.set_degrees(statement)?,
            "step" => self.attributes.set_steps(statement)?,
            "bmat" => self.attributes.set_matrix(statement)?,
            "curv" | "surf" | "curv2" => self.begin_body(statement)?,
            "parm" | "trim" | "hole" => self.body_statement(statement)?,
            "end" => self.end_body(),
            "bzp" | "bsp" | "cdp" | "cdc" => {
                self.end_body();
                let element = Element::superseded(statement, &self.positions)?;
                self.body = Body::Open(element, self.label.clone());
                self.end_body();
            }
            "p" => return Err(keyword.fault("single points are not drawn")),
            "call" | "csh" => return Err(keyword.fault("other files and commands are not run")),
            word if PASSED_OVER.contains(&word) => {}
            word => {
                let fault = keyword.fault(format!("unknown statement {}", quoted(word)));
                return Err(match nearest(word, READ.iter().copied().filter(|k| k.len() > 2)) {
                    Some(known) => fault.hint(format!("did you mean `{known}`?")),
                    None => fault,
                });
            }
        }
        Ok(())
    }

    fn polyline(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let point = |&word| Ok(self.positions.get(word)?.with_w(1.0));
        let points = statement.arguments.iter().map(point).collect::<Result<Vec<_>, Fault>>()?;
        let curve = Knots::clamped(1, points.len()).and_then(|knots| BSpline::new(knots, points));
        let curve = curve.map_err(|_| statement.keyword.fault("a line needs two vertices"))?;
        self.objects.push(self.label.object(Geometry::Curve(curve)));
        Ok(())
    }

    fn begin_body(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        self.end_body();
        self.body = Body::Skipped;
        let dimension = match statement.keyword.text {
            "curv" => 1,
            "surf" => 2,
            // A `curv2` lies in the domain of a surface, and matters only to trimming.
            _ => return Ok(()),
        };
        let element = Element::begin(statement, dimension, &self.attributes, &self.positions)?;
        self.body = Body::Open(element, self.label.clone());
        Ok(())
    }

    fn body_statement(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let keyword = statement.keyword;
        let outcome = match &mut self.body {
            Body::Outside => Err(keyword.fault("this belongs after a `curv` or `surf` statement")),
            Body::Skipped => Ok(()),
            Body::Open(element, _) if keyword.text == "parm" => element.set_parameters(statement),
            Body::Open(element, _) => {
                element.trimmed_at.get_or_insert(keyword.span());
                Ok(())
            }
        };
        outcome.inspect_err(|_| self.body = Body::Skipped)
    }

    fn end_body(&mut self) {
        let Body::Open(element, label) = std::mem::take(&mut self.body) else { return };
        match element.finish(&label.name) {
            Ok(mut object) => {
                object.material = label.material;
                self.objects.push(object);
                if let Some(span) = element.trimmed_at {
                    let message = "trimming is not supported, so the surface is drawn whole";
                    self.warnings.add(self.source, Fault::new(span, message));
                }
            }
            Err(fault) => self.warnings.add(self.source, fault),
        }
    }
}
