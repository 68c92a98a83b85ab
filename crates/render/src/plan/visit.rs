//! What a plan knows of the instance that it is at.

use patchlight_patches::PatchShape;
use patchlight_tessellate::{Frustum, Mask, Subject};

use super::goal::Goal;
use crate::model::shape::ShapeIndex;
use crate::model::{Model, Placed};

/// One instance in one frame.
pub(super) struct Visit<'a> {
    pub(super) model: &'a Model,
    pub(super) goal: &'a Goal,
    pub(super) instance: usize,
    pub(super) placed: Placed,
    pub(super) mask: &'a Mask,
    /// In the shape's coordinates.
    pub(super) frustum: Frustum,
    /// In the world's: the distance from the eye to a corner of the near plane.
    pub(super) near_corner: f64,
    /// A pixel's size, over the error that `frustum` allows at the same depth.
    pub(super) pixel_per_error: f64,
}

impl<'a> Visit<'a> {
    pub(super) fn shape(&self) -> &'a PatchShape {
        &self.model.patches().shapes()[self.placed.shape]
    }

    pub(super) fn index(&self) -> &'a ShapeIndex {
        &self.model.shapes[self.placed.shape]
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        Subject {
            shape_index: self.placed.shape,
            shape: self.shape(),
            survey: &self.index().survey,
            mask: self.mask,
            frustum: &self.frustum,
            culls: self.goal.culls(),
            has_eye: self.goal.view().is_some(),
        }
    }

    /// About how many triangles all of its patches would make, by the depth of its centre.
    pub(super) fn live_triangles(&self) -> f64 {
        let depth = self.frustum.depth.dot(self.shape().bounds.center().extend(1.0));
        self.index().survey.triangle_estimate(self.frustum.error_at(depth))
    }
}
