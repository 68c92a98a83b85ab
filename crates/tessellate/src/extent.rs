//! How large and how bent patches are.

use glam::DMat3;
use patchlight_patches::Bounds;
use patchlight_scene::Aabb;

/// What is known of some patches or instances together.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub bounds: Aabb,
    /// The radius of the largest.
    pub radius: f32,
    /// The highest `Bend::demand`.
    pub demand: f32,
}

impl Extent {
    pub const EMPTY: Self = Self { bounds: Aabb::EMPTY, radius: 0.0, demand: 0.0 };

    pub fn of(bounds: &Bounds) -> Self {
        let (half, [u, v]) = (bounds.half_size.as_dvec3(), bounds.bend.demand());
        Self {
            bounds: Aabb { min: bounds.center - half, max: bounds.center + half },
            radius: half.length() as f32,
            demand: u.max(v),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            radius: self.radius.max(other.radius),
            demand: self.demand.max(other.demand),
        }
    }
}

/// An upper bound of the largest singular value, exact for a rotation of any scaling.
pub fn largest_stretch(linear: DMat3) -> f64 {
    let gershgorin = |gram: DMat3| {
        [gram.x_axis, gram.y_axis, gram.z_axis]
            .map(|c| c.abs().element_sum())
            .into_iter()
            .fold(0.0, f64::max)
    };
    gershgorin(linear.transpose() * linear).min(gershgorin(linear * linear.transpose())).sqrt()
}
