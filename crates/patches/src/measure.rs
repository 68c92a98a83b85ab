//! Exact measures of parts, faces and edges, in world coordinates.
//!
//! Areas and volumes are integrals over the patches, never over triangles. Where a face is a plane
//! or a quadric, `form` knows it exactly, and results are moved from its fitted cells on to that.

mod distance;
mod edge;
mod element;
mod face;
mod fit;
mod form;
mod mass;
mod relation;
mod sketch;

pub use self::edge::{CurveForm, EdgeMeasure};
pub use self::element::Element;
pub use self::face::FaceMeasure;
pub use self::form::SurfaceForm;
pub use self::mass::MassProperties;
pub use self::relation::Relation;
pub use self::sketch::Sketch;
