//! What a frame sees and how precisely, in the world's or a shape's coordinates.

use glam::{DAffine3, DMat4, DVec3, DVec4};
use patchlight_scene::Aabb;

use crate::View;
use crate::model::PRECISION;
use crate::model::tree::Extent;

const SPLIT_LEVEL: f64 = 32.0;
/// One whose depth varies much is split above this level, as its far part would be too fine.
const BUSY_LEVEL: f64 = 8.0;
/// That is, one whose radius is more than this part of its least depth.
const LOOMING: f64 = 0.4;
/// The part of the allowed error that is left to the triangles, after rounding their places in the
/// view. `levels.wgsl` takes off the rounding within a patch.
const HEADROOM: f64 = 0.997;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sight {
    /// A point is in view where `plane.dot((point, 1)) >= 0` for all five.
    pub(crate) planes: [DVec4; 5],
    /// Gives a point's depth in the same way, in this space's units.
    pub(crate) depth: DVec4,
    pub(crate) error_per_depth: f64,
    pub(crate) least_error: f64,
    /// A patch that needs more segments than this either way is split.
    pub(crate) split_level: f64,
}

/// Why a patch cannot be tessellated as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Level,
    Size,
}

impl Sight {
    /// Sees everything, with the same error everywhere.
    pub(crate) fn uniform(error: f64) -> Self {
        Self {
            planes: [DVec4::W; 5],
            depth: DVec4::W,
            error_per_depth: 0.0,
            least_error: error * HEADROOM,
            split_level: SPLIT_LEVEL,
        }
    }

    /// A view's, widened by a pixel.
    pub(crate) fn of(view: &View) -> Self {
        let [right, up, forward] = view.camera.axes();
        let half = view.half_size(1.0);
        let error = view.error_px * view.pixel_size() * HEADROOM;
        let plane = |normal: DVec3, offset: f64| normal.extend(offset - normal.dot(view.origin()));
        let sides = [(right, half.x), (-right, half.x), (up, half.y), (-up, half.y)];
        if view.camera.orthographic {
            let [a, b, c, d] = sides.map(|(normal, half)| plane(normal, half));
            Self {
                planes: [a, b, c, d, DVec4::W],
                depth: plane(forward, 0.0),
                error_per_depth: 0.0,
                least_error: error,
                split_level: SPLIT_LEVEL,
            }
        } else {
            let [a, b, c, d] = sides.map(|(normal, half)| plane(normal + forward * half, 0.0));
            Self {
                planes: [a, b, c, d, plane(forward, -view.near())],
                depth: plane(forward, 0.0),
                error_per_depth: error,
                least_error: error * view.near(),
                split_level: SPLIT_LEVEL,
            }
        }
    }

    pub(crate) fn coarsened(self, factor: f64) -> Self {
        Self {
            error_per_depth: self.error_per_depth * factor,
            least_error: self.least_error * factor,
            ..self
        }
    }

    /// The same in a space that `transform` maps into this one, stretching it by at most `scale`.
    pub(crate) fn within(&self, transform: DAffine3, scale: f64) -> Self {
        let pull = DMat4::from(transform).transpose() * scale.recip();
        Self {
            planes: self.planes.map(|plane| pull * plane),
            depth: pull * self.depth,
            least_error: self.least_error / scale,
            ..*self
        }
    }

    pub(crate) fn misses(&self, bounds: Aabb) -> bool {
        self.planes.iter().any(|&plane| least(-plane, bounds) > 0.0)
    }

    pub(crate) fn holds(&self, bounds: Aabb) -> bool {
        self.planes.iter().all(|&plane| least(plane, bounds) >= 0.0)
    }

    /// The least depth of a convex hull, or `None` if it is out of view.
    pub(crate) fn depth_of_hull(&self, points: impl Iterator<Item = DVec3>) -> Option<f64> {
        let (mut seen, mut depth) = ([false; 5], f64::INFINITY);
        for point in points.map(|point| point.extend(1.0)) {
            seen = std::array::from_fn(|k| seen[k] || self.planes[k].dot(point) >= 0.0);
            depth = depth.min(self.depth.dot(point));
        }
        (seen == [true; 5]).then_some(depth)
    }

    pub(crate) fn error_at(&self, depth: f64) -> f64 {
        (self.error_per_depth * depth).max(self.least_error)
    }

    /// Whether all patches of an extent can be left to the GPU as they are stored, in f32 within
    /// `stored_size` of their shape's origin.
    pub(crate) fn is_calm(&self, extent: &Extent, stored_size: f64) -> bool {
        let depth = least(self.depth, extent.bounds);
        self.error_at(depth) >= 0.5 * PRECISION * stored_size
            && self.excess(extent, depth).is_none()
    }

    pub(crate) fn excess(&self, extent: &Extent, depth: f64) -> Option<Excess> {
        let (error, radius) = (self.error_at(depth), f64::from(extent.radius));
        let exceeds = |level: f64| f64::from(extent.demand) > 4.0 * error * level * level;
        let looms = self.error_per_depth > 0.0 && radius > LOOMING * depth;
        if error < PRECISION * radius || (looms && exceeds(BUSY_LEVEL)) {
            Some(Excess::Size)
        } else {
            exceeds(self.split_level).then_some(Excess::Level)
        }
    }
}

/// The least value of an affine function in a box.
pub(super) fn least(function: DVec4, bounds: Aabb) -> f64 {
    let slope = function.truncate();
    (slope * bounds.min).min(slope * bounds.max).element_sum() + function.w
}
