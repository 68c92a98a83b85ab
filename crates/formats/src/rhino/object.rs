//! From the record of an object to what it shows.

use glam::{DAffine3, DMat4, DVec4};
use patchlight_scene::{Geometry, Object};

use super::chunk::{Chunk, Id, Report, Result};
use super::class::Class;
use super::curve::{self, Path};
use super::extrusion::Extrusion;
use super::{brep, mesh, subd, surface};
use crate::limits::MAX_COPIED_POINTS;
use crate::meshes::polygons::Palette;
use crate::source::quoted;
use crate::tolerances;
use crate::unpack::unpacked_limit;

pub(super) enum Content {
    Objects(Vec<Object>),
    /// An instance of the block with this UUID.
    Instance(Id, DAffine3),
}

/// Reads the objects of one file, within limits for all of them together.
pub(super) struct Objects {
    pub(super) palette: Palette,
    tolerance: f64,
    /// The bytes that may still be inflated.
    room: u64,
    /// The control points that may still be made by repetition.
    copies: usize,
}

/// What to call an object in a message.
pub(super) fn label(name: &str) -> String {
    if name.is_empty() { "an object".into() } else { format!("the object {}", quoted(name)) }
}

impl Objects {
    pub(super) fn new(file_size: usize, tolerance: f64) -> Self {
        let (room, copies) = (unpacked_limit(file_size as u64), MAX_COPIED_POINTS + file_size / 16);
        Self { palette: Palette::default(), tolerance, room, copies }
    }

    pub(super) fn read(
        &mut self,
        class: Class,
        data: Chunk<'_>,
        name: &str,
        material: Option<usize>,
        report: &mut Report<'_>,
    ) -> Result<Content> {
        let start = data.fork();
        let geometry = match class {
            Class::Curve(class) => {
                let segments = Path::read(class, data)?.into_segments();
                Geometry::Curve(curve::spline(&segments).map_err(|error| start.flaw(error))?)
            }
            Class::Surface(class) => {
                Geometry::Surface(surface::read(class, data, &mut self.copies)?.spline)
            }
            Class::Brep => {
                let mut body = brep::read(data, &mut self.copies)?;
                for (number, flaw) in &body.losses {
                    report.left_out(format_args!("face {number} of {}", label(name)), flaw);
                }
                for (face, color) in body.brep.faces.iter_mut().zip(body.colors) {
                    face.material = color.map(|hex| self.palette.tinted(material, hex));
                }
                body.brep.tolerance = self.tolerance;
                if body.brep.faces.is_empty() {
                    return Ok(Content::Objects(Vec::new()));
                }
                Geometry::Brep(body.brep)
            }
            Class::Extrusion => Geometry::Brep(Extrusion::read(data)?.into_brep()?),
            Class::SubD => {
                let (cage, changes) = subd::read(data)?;
                for change in changes {
                    report.warn(format_args!("{} has {change}", label(name)));
                }
                Geometry::Mesh(cage)
            }
            Class::Mesh => {
                let polygons = mesh::read(data, &mut self.room)?;
                let sink = (report.file, &mut *report.warnings);
                return Ok(Content::Objects(polygons.into_objects(
                    name,
                    material,
                    &mut self.palette,
                    sink,
                )));
            }
            Class::Instance => return instance(data),
            Class::Other(plural) => {
                report.warnings.omit(plural, 1);
                return Ok(Content::Objects(Vec::new()));
            }
        };
        let mut object = Object::new(name, geometry);
        object.material = material;
        Ok(Content::Objects(vec![object]))
    }
}

fn instance(mut data: Chunk<'_>) -> Result<Content> {
    data.minor(1)?;
    let block = data.bytes()?;
    let matrix = DMat4::from_cols_slice(&data.repeat(16, Chunk::finite)?).transpose();
    data.require(
        matrix.row(3).abs_diff_eq(DVec4::W, tolerances::SAME_VALUE),
        "the transform is not affine",
    )?;
    data.verify()?;
    Ok(Content::Instance(block, DAffine3::from_mat4(matrix)))
}
