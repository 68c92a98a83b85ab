//! Takes away the triangles that a tolerance has no use for.
//!
//! Both steps collapse edges (Hoppe et al., "Mesh optimization", 1993), so a mesh without cracks
//! gets none, and a solid stays one. Each carries a bound on the distance from the true surface,
//! both ways, and stops before that passes the tolerance.

mod flat;
mod short;
mod stars;

use self::stars::Stars;
use crate::Mesh;

/// The part of the tolerance that flat regions may take first. They give the most for the least.
const FIRST_SHARE: f32 = 0.3;

impl Mesh {
    /// Merges triangles for as long as the result stays within the tolerance.
    pub fn merge(&mut self) {
        let mut stars = Stars::new(self);
        flat::remove_vertices(&mut stars, FIRST_SHARE);
        short::collapse_edges(&mut stars);
        flat::remove_vertices(&mut stars, 1.0);
        stars.finish();
    }
}

#[cfg(test)]
mod tests;
