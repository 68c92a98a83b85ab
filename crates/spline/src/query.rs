//! Zeros, extrema, intersections, closest points and sections.
//!
//! Every query is one search: halve Bézier pieces, and drop those whose control points show that
//! they hold no answer. That needs no starting guess, and works for any degree and for positive
//! weights. A query takes a tolerance, and raises one that is finer than rounding allows.
//!
//! Answers are in space, where an `f64` lies on the x axis and a `DVec2` in the xy plane.
//!
//! ```
//! use patchlight_spline::{TensorPatch, glam::DVec3, query};
//!
//! // The saddle z = xy meets the plane z = 1/4 in a hyperbola.
//! let saddle = TensorPatch::new([1, 1], [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE])?;
//! let curves = query::section(&saddle, DVec3::Z, 0.25, 1e-6)?;
//! assert_eq!(curves.len(), 1);
//! assert!(curves[0].points().iter().all(|p| (p.x * p.y - 0.25).abs() < 1e-6));
//!
//! let hit = query::ray_surface(&saddle, DVec3::new(0.5, 0.5, 1.0), -DVec3::Z, 1e-9)?;
//! assert!(hit.is_some_and(|hit| (hit.distance - 0.75).abs() < 1e-8));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closest;
mod contour;
mod curves;
mod function;
mod input;
mod piece;
mod polyline;
mod ray;
mod search;
mod section;
mod surfaces;

pub use closest::{CurvePoint, SurfacePoint, closest_on_curve, closest_on_surface};
pub use curves::{Crossing, curve_curve};
pub use function::{Extremum, extrema, zeros};
pub use input::{Curve, Surface};
pub use polyline::Polyline;
pub use ray::ray_surface;
pub use search::QueryError;
pub use section::section;
pub use surfaces::surface_surface;
