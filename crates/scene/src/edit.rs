//! Changing curves, untrimmed surfaces and cages so that what was joined stays joined.
//!
//! Control points are numbered as in [`Geometry::net`](crate::Geometry::net), and places are in the
//! coordinates of the shape.

mod cage;
mod draft;
mod grab;
mod grid;
mod history;
mod lane;
mod matching;
mod nearest;
mod objects;
mod points;
mod rows;
mod sharpness;
mod side;
mod strip;

pub use self::draft::Draft;
pub use self::grab::Grab;
pub use self::grid::ControlGrid;
pub use self::history::History;
pub use self::matching::{Goal, match_side};
pub use self::objects::{add_curve, beta_bases, curve_around, set_beta_basis};
pub use self::points::control_points;
pub use self::rows::delete_points;
pub use self::sharpness::{set_sharpness, sharp_cage};
pub use self::side::{Side, SideJet};
pub use self::strip::KnotStrip;

/// One control point of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PointId {
    /// An index into the shape's objects.
    pub object: usize,
    /// An index into that object's [`control_points`].
    pub index: usize,
}

/// Why an edit cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The object is not of a kind that allows it.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The result would be no spline.
    #[error(transparent)]
    Spline(#[from] patchlight_spline::Error),
    /// The result would be no mesh.
    #[error(transparent)]
    Mesh(#[from] crate::MeshError),
}

const MISSING: EditError = EditError::Unsuitable("there is no such control point");
