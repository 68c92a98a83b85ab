//! Bézier, B-spline and NURBS curves and surfaces in f64.
//!
//! Every type is generic over its [`Point`]. A rational curve or surface is a polynomial one over
//! homogeneous points: make them with [`weighted`] and read results with [`project`].
//!
//! | For | See |
//! |---|---|
//! | Curves | [`Bezier`], [`BSpline`], [`BetaSpline`] |
//! | Surfaces | [`TensorPatch`], [`TrianglePatch`], [`BSplineSurface`], [`BetaSurface`] |
//! | Basis functions | [`Knots::basis`], [`Knots::oslo_weights`] |
//! | Derivatives and curvature | [`CurveJet`], [`SurfaceJet`], [`Comb`], [`BSplineSurface::sample_grid`] |
//! | Editing | [`BSpline::dragged`], [`BSpline::inserted_on_leg`], [`BSpline::without_knot`] |
//! | Intersections, closest points and sections | [`query`] |
//!
//! ```
//! use patchlight_spline::{BSpline, Knots, glam::DVec3, project, weighted};
//!
//! // An exact quarter circle.
//! let points = vec![
//!     weighted(DVec3::X, 1.0),
//!     weighted(DVec3::X + DVec3::Y, 0.5_f64.sqrt()),
//!     weighted(DVec3::Y, 1.0),
//! ];
//! let arc = BSpline::new(Knots::clamped(2, 3)?, points)?;
//! for piece in arc.refined(&[0.5])?.to_beziers() {
//!     assert!((project(piece.eval(0.3)).length() - 1.0).abs() < 1e-15);
//! }
//! # Ok::<(), patchlight_spline::Error>(())
//! ```
//!
//! Items that these pages do not show serve Patchlight's other crates, and may change in any release.

mod basis;
mod beta;
mod bezier;
mod blossom;
mod bspline;
mod comb;
mod conic;
mod continuity;
mod edit;
mod error;
mod grid;
mod interpolate;
mod jet;
mod knots;
mod loft;
mod nearest;
mod normal;
mod oslo;
mod point;
mod polynomial;
pub mod query;
mod rail;
mod refine;
mod removal;
mod reshape;
mod surface;
mod sweep;
mod tensor;
mod tolerances;
mod triangle;

pub use glam;

pub use basis::BasisValues;
pub use beta::{BetaBasis, BetaShape, BetaSpline, BetaSurface};
pub use bezier::Bezier;
pub use bspline::BSpline;
pub use comb::Comb;
pub use edit::MultipleKnot;
pub use error::Error;
pub use grid::Direction;
pub use jet::{Curvature, CurveJet, SurfaceJet};
pub use knots::Knots;
#[doc(hidden)]
pub use nearest::nearest_on_arc;
pub use normal::SurfaceSample;
pub use point::{ControlPoint, Point, project, weighted};
pub use surface::BSplineSurface;
pub use tensor::TensorPatch;
pub use triangle::TrianglePatch;
