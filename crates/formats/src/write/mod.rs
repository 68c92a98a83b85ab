//! Writing meshes and splines, and writing any file safely.

mod atomic;
mod destination;
mod edits;
mod freeform;
mod glb;
mod images;
mod loss;
mod meshes;
mod mtl;
mod obj;
mod placed;
mod region;
mod scene_file;
mod sections;
mod splines;
mod step;
mod stl;
mod svg;
mod three_mf;
mod words;

pub use self::atomic::{discard_unfinished, write_atomically};
pub use self::destination::Destination;
pub use self::edits::{Revisions, edited_text, save_edits};
pub use self::meshes::{MeshFormat, save_mesh};
pub use self::sections::{SectionFormat, Sections};
pub use self::splines::{SplineFormat, save_splines};
pub use self::step::{names_step, save_step, step_losses, write_step};
