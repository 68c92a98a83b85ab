//! IGES, in its fixed-width text form.
//!
//! [`sections`] and [`values`] turn the text into [`entity`] records. [`curve`], [`spline`] and
//! [`surface`] give those their geometry, [`trim`] and [`solid`] make faces of it, and [`assembly`]
//! decides what is drawn where.

mod assembly;
mod attributes;
mod curve;
mod entity;
mod global;
mod lines;
mod roles;
mod sections;
mod shape;
mod solid;
mod spline;
mod surface;
mod trim;
mod values;

use patchlight_scene::Scene;

pub(crate) use self::lines::is_header_line;
use crate::Diagnostic;
use crate::source::Source;
use crate::warnings::Warnings;

pub(crate) fn read(source: Source<'_>, warnings: &mut Warnings) -> Result<Scene, Diagnostic> {
    let model = sections::read(source, warnings)?;
    Ok(assembly::scene(&model, source, warnings))
}
