//! Reads spline files into a [`Scene`](patchlight_scene::Scene), and writes splines and meshes.
//!
//! [`load`] tells the [`Format`] from the content and then from the extension. A file with some
//! faulty parts loads with warnings; one with nothing to draw is an error. Either way a
//! [`Diagnostic`] names the file and the place. [`read`] takes any reader, and a [`Resolver`] for
//! the files that are linked; each format that can be saved can also `write` to any writer.
//!
//! ```
//! use std::path::Path;
//!
//! let text = "2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
//! let loaded = patchlight_formats::parse(Path::new("saddle.bpt"), text.as_bytes())?;
//! assert_eq!(loaded.scene.shapes[0].objects.len(), 1);
//! assert_eq!(
//!     loaded.warnings[0].to_string(),
//!     "saddle.bpt:1:1: the file announces 2 patches but holds 1"
//! );
//! # Ok::<(), patchlight_formats::Diagnostic>(())
//! ```

mod archive;
mod branch;
mod chain;
mod color;
mod diagnostic;
mod faces;
mod format;
mod iges;
mod images;
mod includes;
mod input;
mod limits;
mod load;
mod meshes;
mod obj;
mod patch_files;
mod recognise;
mod resolver;
mod rhino;
mod scene_file;
mod source;
mod step;
mod text;
mod tolerances;
mod unpack;
mod up;
mod warnings;
mod words;
mod write;

pub use diagnostic::{Diagnostic, DiagnosticKind, Severity};
pub use format::Format;
pub use images::load_panorama;
pub use limits::check_limits;
pub use load::{Loaded, load, load_with_progress, parse, read};
pub use resolver::{Disk, Memory, Resolver, Stream};
#[doc(hidden)]
pub use write::{
    Destination, Revisions, discard_unfinished, edited_text, names_step, save_step, step_losses,
    write_step,
};
pub use write::{
    MeshFormat, SectionFormat, Sections, SplineFormat, save_edits, save_mesh, save_splines,
    write_atomically,
};
