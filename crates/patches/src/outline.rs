//! Sample points that stand for a model's silhouette from any side.

use glam::DVec3;
use patchlight_scene::Instance;
use patchlight_spline::project;
use rayon::iter::Either;

use crate::{Bounds, Patch, PatchSet};

/// The distance between samples, as a share of the model's diagonal.
const SPACING: f64 = 1.0 / 100.0;
/// The most steps along a patch, and about the most samples in all unless patches are very many.
const MAX_STEPS: usize = 24;
const MAX_SAMPLES: usize = 1 << 16;

impl PatchSet {
    /// Points in world coordinates that reach as far as the model in every direction, to about a
    /// hundredth of its size. They suit [`Camera::framing`](patchlight_scene::Camera::framing).
    pub fn outline(&self) -> impl Iterator<Item = DVec3> {
        points(self)
    }
}

fn points(set: &PatchSet) -> impl Iterator<Item = DVec3> {
    let spacing = SPACING * set.bounds().diagonal();
    let count = set.patch_count() + set.curve_count();
    let most_steps = (MAX_SAMPLES / count.max(1)).isqrt().clamp(2, MAX_STEPS);
    let shape_of = |instance: &Instance| &set.shapes()[instance.shape];
    let drawn = set.shown().filter(move |i| !shape_of(i).is_empty());
    drawn.flat_map(move |instance| {
        let (shape, transform) = (shape_of(instance), instance.transform);
        let local = if shape.bounds.transformed(&transform).diagonal() < 2.0 * spacing {
            Either::Left(shape.bounds.corners().into_iter())
        } else {
            let stretch = transform.matrix3.abs();
            let samples = move |(patch, bounds): (_, &Bounds)| {
                let size = 2.0 * (stretch * bounds.half_size.as_dvec3()).length();
                grid(patch, bounds, ((size / spacing) as usize).saturating_mul(2).min(most_steps))
            };
            // A large facet is sampled at its corners, and the small ones share their samples.
            let (facets, mut last) = (&shape.facets, DVec3::INFINITY);
            let corners = facets.triangles.iter().flat_map(|facet| facets.points_of(facet));
            let corners = corners.filter(move |&corner| {
                let is_new =
                    (stretch * (corner - last).abs()).length() > 0.5 * spacing || !last.is_finite();
                last = if is_new { corner } else { last };
                is_new
            });
            Either::Right(
                shape.patches.iter().zip(&shape.patch_bounds).flat_map(samples).chain(corners),
            )
        };
        local.map(move |point| transform.transform_point3(point))
    })
}

/// With no steps, the patch is small enough for its centre to stand for it.
fn grid(patch: &Patch, bounds: &Bounds, steps: usize) -> impl Iterator<Item = DVec3> + use<> {
    if steps == 0 {
        return Either::Left(std::iter::once(bounds.center));
    }
    let net = patch.net.clone();
    let [m, n] = net.degrees().map(|degree| if degree < 2 { 1 } else { steps });
    Either::Right((0..(m + 1) * (n + 1)).map(move |k| {
        project(net.eval((k / (n + 1)) as f64 / m as f64, (k % (n + 1)) as f64 / n as f64))
    }))
}
