//! What a frame sees and how precisely, in the world's or a shape's coordinates.

use glam::{DAffine3, DMat4, DVec3, DVec4};
use patchlight_scene::Aabb;

use patchlight_patches::Extent;

/// The least error that f32 can keep, as a part of the size of what it holds.
pub const PRECISION: f64 = 1e-5;
const SPLIT_LEVEL: f64 = 32.0;
/// One whose depth varies much is split above this level, as its far part would be too fine.
const BUSY_LEVEL: f64 = 8.0;
/// That is, one whose radius is more than this part of its least depth.
const LOOMING: f64 = 0.4;
/// The part of the allowed error that is left to the triangles, after rounding their places in the
/// view. `levels.wgsl` takes off the rounding within a patch.
const HEADROOM: f64 = 0.997;

#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    /// A point is in view where `plane.dot((point, 1)) >= 0` for all five.
    pub planes: [DVec4; 5],
    /// Gives a point's depth in the same way, in this space's units.
    pub depth: DVec4,
    pub error_per_depth: f64,
    pub least_error: f64,
    /// A patch that needs more segments than this either way is split.
    pub split_level: f64,
    /// So is one that is larger than its error by more than the inverse of this.
    pub precision: f64,
}

/// Why a patch cannot be tessellated as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Level,
    Size,
}

impl Frustum {
    /// Sees everything, with the same error everywhere.
    pub fn uniform(error: f64) -> Self {
        Self {
            planes: [DVec4::W; 5],
            depth: DVec4::W,
            error_per_depth: 0.0,
            least_error: error * HEADROOM,
            split_level: SPLIT_LEVEL,
            precision: PRECISION,
        }
    }

    /// Sees what is within some planes, with an error that grows with `depth`.
    pub fn new(planes: [DVec4; 5], depth: DVec4, error_per_depth: f64, least_error: f64) -> Self {
        Self {
            planes,
            depth,
            error_per_depth: error_per_depth * HEADROOM,
            ..Self::uniform(least_error)
        }
    }

    pub fn coarsened(self, factor: f64) -> Self {
        Self {
            error_per_depth: self.error_per_depth * factor,
            least_error: self.least_error * factor,
            ..self
        }
    }

    /// The same in a space that `transform` maps into this one, stretching it by at most `scale`.
    pub fn within(&self, transform: DAffine3, scale: f64) -> Self {
        let pull = DMat4::from(transform).transpose() * scale.recip();
        Self {
            planes: self.planes.map(|plane| pull * plane),
            depth: pull * self.depth,
            least_error: self.least_error / scale,
            ..*self
        }
    }

    pub fn misses(&self, bounds: Aabb) -> bool {
        self.planes.iter().any(|&plane| least(-plane, bounds) > 0.0)
    }

    pub fn holds(&self, bounds: Aabb) -> bool {
        self.planes.iter().all(|&plane| least(plane, bounds) >= 0.0)
    }

    /// The least depth of a convex hull, or `None` if it is out of view.
    pub fn depth_of_hull(&self, points: impl Iterator<Item = DVec3>) -> Option<f64> {
        let (mut seen, mut depth) = ([false; 5], f64::INFINITY);
        for point in points.map(|point| point.extend(1.0)) {
            seen = std::array::from_fn(|k| seen[k] || self.planes[k].dot(point) >= 0.0);
            depth = depth.min(self.depth.dot(point));
        }
        (seen == [true; 5]).then_some(depth)
    }

    pub fn error_at(&self, depth: f64) -> f64 {
        (self.error_per_depth * depth).max(self.least_error)
    }

    /// Whether all patches of an extent can be left to the GPU as they are stored, in f32 within
    /// `stored_size` of their shape's origin.
    pub fn needs_no_split(&self, extent: &Extent, stored_size: f64) -> bool {
        let depth = least(self.depth, extent.bounds);
        self.error_at(depth) >= 0.5 * PRECISION * stored_size
            && self.excess(extent, depth).is_none()
    }

    pub(crate) fn excess(&self, extent: &Extent, depth: f64) -> Option<Excess> {
        let (error, radius) = (self.error_at(depth), f64::from(extent.radius));
        let exceeds = |level: f64| f64::from(extent.demand) > 4.0 * error * level * level;
        let looms = self.error_per_depth > 0.0 && radius > LOOMING * depth;
        if error < self.precision * radius || (looms && exceeds(BUSY_LEVEL)) {
            Some(Excess::Size)
        } else {
            exceeds(self.split_level).then_some(Excess::Level)
        }
    }
}

/// The least value of an affine function in a box.
pub fn least(function: DVec4, bounds: Aabb) -> f64 {
    let slope = function.truncate();
    (slope * bounds.min).min(slope * bounds.max).element_sum() + function.w
}
