//! Seeded shapes and exact measures for Patchlight's tests.
//!
//! Nothing here uses the joining or the tessellation that it is there to check. It is packaged for the
//! benchmarks' sake, and may change in any release.
//!
//! ```
//! use patchlight_spline::glam::DVec3;
//! use patchlight_testkit::{Reference, sphere};
//!
//! let nearest = Reference::new(&sphere()).nearest(DVec3::new(0.0, 0.9, 1.2), 0.0);
//! assert!((nearest.distance - 0.5).abs() < 1e-9);
//! ```

mod ball;
mod catalogue;
mod edits;
mod random;
mod reference;
mod shapes;
mod solids;
mod triangles;

pub use ball::Ball;
pub use catalogue::{Specimen, catalogue};
pub use edits::{dragged, edited};
pub use random::Random;
pub use reference::{Nearest, Reference};
pub use shapes::{cube, net, quad, scene_of, sphere, torus, transformed};
pub use solids::{assembly, ring_mesh, washer};
pub use triangles::Triangles;
