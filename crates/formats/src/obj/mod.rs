//! Wavefront OBJ: polygons, lines, and free-form curves and surfaces.

mod basis;
mod freeform;
mod label;
mod maps;
mod materials;
mod polygons;
mod statement;
mod tags;
mod trims;
mod vertices;

use std::path::PathBuf;

use glam::DVec3;
use patchlight_scene::{Geometry, Object, Scene};
use patchlight_spline::{BSpline, Knots};

use self::freeform::{Attributes, Element};
use self::label::Label;
use self::materials::Materials;
use self::polygons::Polygons;
use self::statement::Statement;
use self::tags::Tags;
use self::trims::{Curves, Trim};
use self::vertices::Pool;
use crate::source::{Fault, Source, nearest, quoted};
use crate::warnings::Warnings;
use crate::words::{count_lines, plain_name};
use crate::{Diagnostic, Resolver, up};

/// The statements that are acted on.
const READ: &[&str] = &[
    "v", "vn", "vp", "f", "fo", "l", "p", "o", "g", "mtllib", "usemtl", "cstype", "deg", "bmat",
    "step", "curv", "curv2", "surf", "parm", "trim", "hole", "end", "bzp", "bsp", "cdp", "cdc",
    "call", "csh", "t", "vt",
];

/// The statements that change no shape here: hints for other tessellators and renderers.
const PASSED_OVER: &[&str] = &[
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
];

pub(crate) fn is_keyword(word: &str) -> bool {
    READ.contains(&word) || PASSED_OVER.contains(&word)
}

/// Where the reader is, between a free-form element's first statement and its `end`.
#[derive(Debug, Default)]
enum Body {
    #[default]
    Outside,
    Open(Element, Label, Vec<Trim>),
    /// In an element that is faulty.
    Skipped,
}

struct Reader<'a> {
    source: Source<'a>,
    warnings: &'a mut Warnings,
    positions: Pool,
    normals: Pool,
    texture_points: Pool,
    parameters: Pool,
    curves: Curves,
    /// A place in the text that has been passed, and its line.
    counted: (usize, usize),
    materials: Materials,
    attributes: Attributes,
    label: Label,
    body: Body,
    polygons: Polygons,
    tags: Tags,
    objects: Vec<Object>,
    /// How many control points the changes of basis have added.
    added_points: usize,
}

/// Reads all elements into one shape, and adds the material libraries that it read to `files`.
pub(crate) fn read(
    source: Source<'_>,
    resolver: &dyn Resolver,
    warnings: &mut Warnings,
    files: &mut Vec<PathBuf>,
) -> Result<Scene, Diagnostic> {
    let name = source.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut reader = Reader {
        source,
        warnings,
        positions: Pool::new("vertex"),
        normals: Pool::new("normal"),
        texture_points: Pool::new("texture vertex"),
        parameters: Pool::new("parameter vertex"),
        curves: Curves::default(),
        counted: (0, source.first_line),
        materials: Materials::default(),
        attributes: Attributes::default(),
        label: Label { name, ..Label::default() },
        body: Body::Outside,
        polygons: Polygons::default(),
        tags: Tags::default(),
        objects: Vec::new(),
        added_points: 0,
    };
    let bare: [&[&str]; 2] = [&["f"], &["v", "vn", "vt"]];
    for (pass, bare) in [Reader::vertex, Reader::statement].into_iter().zip(bare) {
        statement::for_each(source.text, bare, |statement| {
            if let Err(fault) = pass(&mut reader, statement) {
                reader.warnings.add(source, fault);
            }
        });
    }
    reader.end_body();

    let Reader {
        polygons, tags, positions, normals, texture_points, materials, mut objects, ..
    } = reader;
    let meshes = polygons.finish(&positions, [&normals, &texture_points], &tags);
    let meshes = meshes.map_err(|error| Diagnostic::new(source.file, error))?;
    let up = if meshes.is_empty() { up::guess(&objects) } else { DVec3::Y };
    objects.extend(meshes);
    let mut scene = Scene::from_objects(objects);
    scene.up = up;
    if !scene.shapes[0].objects.is_empty() {
        scene.materials = materials.load(source, resolver, warnings, files);
    }
    Ok(scene)
}

impl Reader<'_> {
    /// The first pass.
    fn vertex(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        match statement.keyword.text {
            "v" => self.positions.add(statement),
            "vn" => self.normals.add(statement),
            "vt" => self.texture_points.add_parameters(statement),
            "vp" => self.parameters.add_parameters(statement),
            "t" => self.tags.add_holes(statement),
            _ => Ok(()),
        }
    }

    /// The second pass.
    fn statement(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let keyword = statement.keyword;
        match keyword.text {
            "v" => self.positions.passed += 1,
            "vn" => self.normals.passed += 1,
            "vp" => self.parameters.passed += 1,
            "f" | "fo" => {
                let is_hole = self.tags.next_face_is_hole();
                self.polygons.add(
                    statement,
                    &self.label,
                    is_hole,
                    &self.positions,
                    [&self.normals, &self.texture_points],
                )?;
            }
            "vt" => self.texture_points.passed += 1,
            "t" if statement
                .arguments
                .first()
                .is_some_and(|tag| tag.text.starts_with("facevarying")) =>
            {
                self.warnings.omit("rules for smoothing texture coordinates", 1);
            }
            "t" => self.tags.add(statement, &self.positions)?,
            "l" => self.polyline(statement)?,
            "o" | "g" if statement.arguments.is_empty() => {}
            "o" | "g" => self.label.name = plain_name(&statement.name()),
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
                self.body = Body::Open(element, self.label.clone(), Vec::new());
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
        let element = match statement.keyword.text {
            "curv" => Element::begin(statement, 1, &self.attributes, &self.positions),
            "surf" => Element::begin(statement, 2, &self.attributes, &self.positions).map(
                |mut element| {
                    if let Err(fault) = element.set_texture_points(statement, &self.texture_points)
                    {
                        self.warnings.add(self.source, fault);
                    }
                    element
                },
            ),
            _ => {
                self.curves.all.push(None);
                Element::begin_in_domain(statement, &self.attributes, &self.parameters)
            }
        };
        self.body = Body::Open(element?, self.label.clone(), Vec::new());
        Ok(())
    }

    fn body_statement(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let keyword = statement.keyword;
        let outcome = match &mut self.body {
            Body::Skipped => Ok(()),
            Body::Open(element, ..) if keyword.text == "parm" => element.set_parameters(statement),
            Body::Open(element, _, trims) if element.is_surface() => {
                let ((passed, line), here) = (self.counted, keyword.span().start);
                self.counted = (here, line + count_lines(&self.source.text[passed..here]));
                self.curves.trim(statement, self.counted.1).map(|trim| trims.push(trim))
            }
            Body::Open(..) => Err(keyword.fault("only a surface can be trimmed")),
            Body::Outside => Err(keyword.fault("this belongs after a `curv` or `surf` statement")),
        };
        outcome.inspect_err(|_| self.body = Body::Skipped)
    }

    fn end_body(&mut self) {
        let Body::Open(element, label, trims) = std::mem::take(&mut self.body) else { return };
        let mut object = match element.finish(&label.name, &mut self.added_points) {
            Ok(object) => object,
            Err(fault) => return self.warnings.add(self.source, fault),
        };
        object.material = label.material;
        object.geometry = match object.geometry {
            Geometry::Curve(curve) if element.is_in_domain => {
                if let Some(last) = self.curves.all.last_mut() {
                    *last = Some(curve);
                }
                return;
            }
            Geometry::Surface(surface) if !trims.is_empty() => {
                Geometry::Brep(trims::regions(surface, trims))
            }
            other => other,
        };
        self.objects.push(object);
    }
}
