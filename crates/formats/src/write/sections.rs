//! Plane sections, as a drawing or as lines in space.

use std::io::{self, Write};
use std::path::Path;

use glam::DVec3;
use patchlight_spline::query::Polyline;

use super::words::rounded;
use super::{svg, write_atomically};
use crate::format::extension;
use crate::{Diagnostic, DiagnosticKind};

/// A kind of file that [`Sections::save`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SectionFormat {
    /// A drawing to scale, with all levels on one sheet.
    Svg,
    /// Wavefront OBJ in world coordinates: an object a level, and one `l` a connected curve.
    Obj,
}

impl SectionFormat {
    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        match extension(path).as_str() {
            "svg" => Ok(Self::Svg),
            "obj" => Ok(Self::Obj),
            _ => Err(Diagnostic::new(path, "the name of sections must end in .svg or .obj")
                .of_kind(DiagnosticKind::UnknownFormat)),
        }
    }
}

/// Curves in parallel planes, ready to be saved.
#[derive(Clone, Debug)]
pub struct Sections {
    title: String,
    normal: DVec3,
    up: DVec3,
    levels: Vec<(f64, Vec<Polyline>)>,
}

impl Sections {
    /// Each level is a plane's offset along `normal`, and its curves. A drawing shows them from the
    /// tip of the normal, with `up` towards the top where it can be.
    pub fn new(title: &str, normal: DVec3, up: DVec3, levels: Vec<(f64, Vec<Polyline>)>) -> Self {
        Self { title: title.to_owned(), normal: normal.normalize_or(DVec3::Z), up, levels }
    }

    /// Writes the format that the extension of `path` stands for.
    pub fn save(&self, path: &Path) -> Result<(), Diagnostic> {
        let format = SectionFormat::of(path)?;
        write_atomically(path, |out| self.write(format, out))
    }

    /// Writes them to any writer.
    pub fn write(&self, format: SectionFormat, mut out: impl Write) -> io::Result<()> {
        let Self { title, normal, up, levels } = self;
        match format {
            SectionFormat::Svg => {
                svg::write(&svg::Drawing { title, normal: *normal, up: *up, levels }, &mut out)
            }
            SectionFormat::Obj => self.write_obj(&mut out),
        }
    }

    fn write_obj(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# Patchlight")?;
        let mut first = 1;
        for (offset, curves) in &self.levels {
            writeln!(out, "o section_{}", rounded(*offset))?;
            for curve in curves {
                let count = curve.points().len() - usize::from(curve.is_closed());
                for point in &curve.points()[..count] {
                    writeln!(out, "v {} {} {}", point.x, point.y, point.z)?;
                }
                write!(out, "l")?;
                for index in 0..curve.points().len() {
                    write!(out, " {}", first + index % count)?;
                }
                writeln!(out)?;
                first += count;
            }
        }
        Ok(())
    }
}
