use glam::DVec3;
use patchlight_scene::brep::Surface;
use patchlight_scene::{Aabb, FaceId, Geometry, NodeId, Scene};
use rayon::prelude::*;

use super::element::{Element, Net};
use super::fit::{self, Sample};
use super::form::SurfaceForm;
use super::mass::Integrals;
use crate::patch::{net_hull, placed};
use crate::{PatchSet, tolerances};

/// About how many samples a form is fitted to.
const SAMPLES: usize = 400;

/// What a face is, and how large.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FaceMeasure {
    /// What it lies on. A spline that is really a plane, a cylinder, a cone or a sphere counts as one.
    pub form: SurfaceForm,
    /// Its area.
    pub area: f64,
    /// The centroid of that.
    pub centroid: DVec3,
}

impl PatchSet {
    /// Measures a face of a part, if there is such a face. The patches must be those of `scene`.
    pub fn measure_face(&self, scene: &Scene, node: NodeId, face: FaceId) -> Option<FaceMeasure> {
        let nets = self.nets(Element::Face(node, face));
        let hull = nets.iter().map(net_hull).reduce(Aabb::union)?;
        let (form, is_fitted) = self.form_of(scene, node, face, &nets)?;
        // Central differences carry the tangents along.
        let onto = |[point, du, dv]: [DVec3; 3]| {
            let step = tolerances::FINE_SHARE;
            let carried = |slope: DVec3| {
                (form.project(point + step * slope) - form.project(point - step * slope))
                    / (2.0 * step)
            };
            if is_fitted
                && form != SurfaceForm::Spline
                && !matches!(form, SurfaceForm::Plane { .. })
            {
                [form.project(point), carried(du), carried(dv)]
            } else {
                [point, du, dv]
            }
        };
        let each: Vec<_> =
            nets.par_iter().map(|net| Integrals::of(net, hull.center(), &onto)).collect();
        let Integrals { size: area, moment, .. } = each.into_iter().sum();
        Some(FaceMeasure {
            form,
            area,
            centroid: hull.center() + moment / area.max(f64::MIN_POSITIVE),
        })
    }

    /// The form of a face with these nets, and whether they are only fitted to it.
    pub(super) fn form_of(
        &self,
        scene: &Scene,
        node: NodeId,
        face: FaceId,
        nets: &[Net],
    ) -> Option<(SurfaceForm, bool)> {
        let (shape, transform) = self.placement(node, face.shape)?;
        let surface = match &scene.shapes.get(face.shape)?.objects.get(face.object)?.geometry {
            Geometry::Brep(brep) => Some(&*brep.faces.get(face.face)?.surface),
            _ => None,
        };
        // The file's own surface is exact, though beyond the face it may be of another form.
        let of_file = surface.and_then(|surface| match surface {
            Surface::Spline(spline) => {
                let whole: Vec<_> =
                    spline.to_patches().iter().map(|net| placed(net, transform)).collect();
                fit::form(&samples(&whole), 0.0)
                    .filter(|form| !matches!(form, SurfaceForm::Plane { .. }))
            }
            _ => SurfaceForm::stated(surface, transform),
        });
        let scale = transform.matrix3.determinant().abs().cbrt();
        let size = nets.iter().map(net_hull).fold(Aabb::EMPTY, Aabb::union).diagonal();
        // A face that is no larger than the error of its cells could pass for anything.
        let slack = surface.map_or(0.0, |_| {
            (4.0 * shape.cell_accuracy * scale).min(tolerances::FINE_SHARE * size)
        });
        let form = of_file.or_else(|| fit::form(&samples(nets), slack));
        Some((form.unwrap_or(SurfaceForm::Spline), surface.is_some()))
    }
}

/// Some in every net, and clear of its sides, which may be poles.
fn samples(nets: &[Net]) -> Vec<Sample> {
    let side = (SAMPLES / nets.len().max(1)).isqrt().clamp(2, 12);
    let place = |k: usize| (k as f64 + 0.37) / side as f64;
    let all = nets.iter().flat_map(|net| {
        (0..side * side).map(move |k| net.sample(place(k / side), place(k % side)))
    });
    all.map(|sample| (sample.point, sample.normal))
        .filter(|sample| sample.1 != DVec3::ZERO)
        .collect()
}
