//! An instance as one frame sees it. `Placement` in `heap.wgsl` reads it.

use glam::{DVec3, DVec4};
use patchlight_scene::Aabb;
use patchlight_tessellate::least;

use super::goal::Goal;
use super::visit::Visit;
use crate::View;
use crate::layout::{
    MATERIAL_SHIFT, PLACEMENT_HAS_MATERIAL, PLACEMENT_MIRRORED, PLACEMENT_SEEN_FROM_OUTSIDE,
};
use crate::model::texels::{Texel, texel};

pub(super) struct Placement {
    /// The point of the shape that coordinates are relative to.
    pub(super) origin: DVec3,
    /// The length in the shape that is 1 in them.
    pub(super) unit: f64,
    pub(super) first_slot: u32,
    /// In the shape's units, from `origin`. Its weight is 0 in a parallel view. The placement of
    /// kept triangles has their pivot here.
    pub(super) eye: DVec4,
    /// Whether the shape has closed shells, and nothing of their insides can show.
    pub(super) is_seen_from_outside: bool,
}

impl Placement {
    pub(super) fn new(visit: &Visit, origin: DVec3) -> Self {
        let (eye, is_outside) = match visit.goal {
            Goal::Frame(view, _) => local_eye(view, visit, origin),
            _ => (DVec4::W, false),
        };
        let is_seen_from_outside = is_outside
            && !visit.goal.needs().interior
            && !visit.mask.opens_shell
            && !visit.shape().closed_shells.is_empty();
        Self { origin, unit: 1.0, first_slot: 0, eye, is_seen_from_outside }
    }

    pub(super) fn texels(&self, visit: &Visit) -> [Texel; 5] {
        let Visit { model, goal, placed, .. } = visit;
        let transform = &placed.world_from_shape;
        let flags = (u32::from(transform.matrix3.determinant() < 0.0) * PLACEMENT_MIRRORED)
            | (u32::from(self.is_seen_from_outside) * PLACEMENT_SEEN_FROM_OUTSIDE)
            | placed.material.map_or(0, |entry| PLACEMENT_HAS_MATERIAL | entry << MATERIAL_SHIFT);
        let linear = transform.matrix3 * (self.unit / model.unit);
        let inverse_scale = model.unit / (placed.scale * self.unit);
        let translation = (transform.transform_point3(self.origin) - goal.origin()) / model.unit;
        let size = visit.shape().bounds.diagonal() * placed.scale / model.unit;
        [
            texel(linear.x_axis.as_vec3(), flags),
            texel(linear.y_axis.as_vec3(), self.first_slot),
            texel(linear.z_axis.as_vec3(), (inverse_scale as f32).to_bits()),
            texel(translation.as_vec3(), (size as f32).to_bits()),
            self.eye.as_vec4().to_array().map(f32::to_bits),
        ]
    }
}

/// The eye in a shape's coordinates relative to `origin`, and whether it is surely outside the
/// closed shells with none of them cut away by the near plane.
fn local_eye(view: &View, visit: &Visit, origin: DVec3) -> (DVec4, bool) {
    let shape_from_world = visit.placed.world_from_shape.inverse();
    if view.is_parallel() {
        let back = shape_from_world.transform_vector3(-view.camera.axes()[2]);
        let [.., near] = visit.frustum.planes;
        return (back.normalize_or_zero().extend(0.0), least(near, visit.shape().bounds) >= 0.0);
    }
    let eye = shape_from_world.transform_point3(view.camera.eye);
    let reach = shape_from_world.matrix3.abs() * DVec3::splat(visit.near_corner);
    let region = Aabb { min: eye - reach, max: eye + reach };
    let is_outside = visit.shape().is_clear_of_shells(region);
    ((eye - origin).extend(1.0), is_outside)
}
