//! Chooses the range of curvature that suits a model.

use glam::DVec3;
use patchlight_patches::PatchSet;
use patchlight_spline::SurfaceJet;

use crate::tolerances;
use crate::{Mode, Model};

/// About this many patches are sampled, however many there are.
const MOST_PATCHES: usize = 4096;
/// The part of the curved area that lies within the range.
const PERCENTILE: f64 = 0.9;
/// The part that may lie below the floor.
const LOW_PERCENTILE: f64 = 0.02;
/// The least curvature lies this far up the scale, so that it does not pass for flat.
const FOOT: f64 = 0.1;
/// Curvatures within this share of each other are one, as on a ball, and are not spread out.
const EVEN: f64 = 0.01;
/// A surface is flat if its radius is more than this many diagonals of the model.
const FLAT_RADIUS: f64 = 100.0;

impl Model {
    /// The size of curvature that nine tenths of the curved area stay within. It is always positive.
    ///
    /// That is Gaussian curvature for [`Mode::Gaussian`], and mean curvature for any other mode.
    /// It is estimated from samples on the first call, and kept.
    pub fn curvature_range(&self, mode: Mode) -> f64 {
        self.curvature_scale(mode)[1]
    }

    /// The size of curvature at which the colours of the automatic scale start. It is 0 unless nearly
    /// all the curved area stays well clear of that, as on a convex panel, and is below the range.
    pub fn curvature_floor(&self, mode: Mode) -> f64 {
        self.curvature_scale(mode)[0]
    }

    fn curvature_scale(&self, mode: Mode) -> [f64; 2] {
        let ranges = self.curvature_ranges.get_or_init(|| ranges(self.patches(), self.unit));
        ranges[usize::from(mode != Mode::Gaussian)]
    }
}

/// The floor and the range for Gaussian and for mean curvature, in a model about `size` across.
fn ranges(set: &PatchSet, size: f64) -> [[f64; 2]; 2] {
    let total: usize = set.instances().iter().map(|i| set.shapes()[i.shape].patches.len()).sum();
    // An odd stride does not fall in step with the fours that subdivision makes.
    let stride = total.div_ceil(MOST_PATCHES) | 1;
    let side = (4 * MOST_PATCHES / total.max(1)).isqrt().clamp(2, 12);
    let mut samples = [Vec::new(), Vec::new()];
    let mut passed = 0;
    for instance in set.instances() {
        let patches = &set.shapes()[instance.shape].patches;
        let chosen = patches.iter().skip((stride - passed % stride) % stride).step_by(stride);
        passed += patches.len();
        let place = |v: DVec3| instance.transform.transform_vector3(v) / size;
        for patch in chosen.filter(|patch| !patch.is_curve()) {
            for k in 0..side * side {
                let [u, v] = [k / side, k % side].map(|i| (i as f64 + 0.5) / side as f64);
                let mut jet: SurfaceJet<DVec3> = patch.net.jet(u, v);
                for part in [&mut jet.du, &mut jet.dv, &mut jet.duu, &mut jet.duv, &mut jet.dvv] {
                    *part = place(*part);
                }
                if let Some(curvature) = jet.curvature() {
                    let area = jet.du.cross(jet.dv).length();
                    samples[0].push((curvature.gaussian.abs(), area));
                    samples[1].push((curvature.mean.abs(), area));
                }
            }
        }
    }
    let [gaussian, mean] = samples;
    let mean = scale(mean, FLAT_RADIUS.recip()).unwrap_or([0.0, 1.0]);
    // On cylinders and cones, Gaussian curvature is only rounding, which must not fill the scale.
    let square = mean[1] * mean[1];
    let gaussian = scale(gaussian, tolerances::DEVELOPABLE * square).unwrap_or([0.0, square]);
    [gaussian.map(|k| k / size / size), mean.map(|k| k / size)].map(|[floor, range]| {
        let range = range.clamp(f64::MIN_POSITIVE, f64::MAX);
        [if floor < range { floor } else { 0.0 }, range]
    })
}

/// The floor and the range of the values above `least`, each given with its weight.
fn scale(mut samples: Vec<(f64, f64)>, least: f64) -> Option<[f64; 2]> {
    samples.retain(|&(value, weight)| value > least && (value * weight).is_finite());
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = samples.iter().map(|&(_, weight)| weight).sum();
    let percentile = |share: f64| {
        let mut rest = share * total;
        samples.iter().find_map(|&(value, weight)| {
            rest -= weight;
            (rest <= 0.0).then_some(value)
        })
    };
    let (low, high) = (percentile(LOW_PERCENTILE)?, percentile(PERCENTILE)?);
    let floor = (high - (high - low) / (1.0 - FOOT)).max(0.0);
    Some([if high - low > EVEN * high { floor } else { 0.0 }, high])
}
