//! From patches back to a boundary representation, for CAD programs.
//!
//! Faces keep their true surfaces. Where the file has said which edges they share, those stay as
//! well. All other topology comes from the patches, which are already joined and oriented.

mod bodies;
mod curves;
mod faces;
mod loops;
mod surfaces;

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3};
use patchlight_scene::brep::{CadModel, Part, moved};
use patchlight_scene::{Geometry, Instance, Scene, Shape};
use rayon::prelude::*;

use self::faces::Faces;
use crate::patch::placed;
use crate::{PatchSet, PatchShape};

/// How far from orthonormal a rotation may be. Files give them in single precision.
const RIGID: f64 = 1e-6;

impl PatchSet {
    /// The parts of `scene` that are not hidden, as solids and sheets. The set must be that scene's.
    #[doc(hidden)]
    pub fn to_cad(&self, scene: &Scene) -> CadModel {
        // CAD programs only turn and move their parts, so each scale or mirror makes another one.
        let (mut known, mut variants, mut instances) = (BTreeMap::new(), Vec::new(), Vec::new());
        let shown = scene.instances.iter().enumerate().filter(|(_, instance)| !instance.hidden);
        for (index, instance) in shown {
            let is_drawn = self.instance_of(patchlight_scene::NodeId::Instance(index)).is_some();
            if !is_drawn || self.shapes()[instance.shape].is_empty() {
                continue;
            }
            let (motion, distortion) = factored(&instance.transform);
            let key =
                (instance.shape, instance.material, distortion.to_cols_array().map(f64::to_bits));
            let part = *known.entry(key).or_insert(variants.len());
            if part == variants.len() {
                variants.push((instance, DAffine3::from_mat3(distortion)));
            }
            let mut rigid = Instance::new(part, motion);
            (rigid.name, rigid.parent) = (instance.name.clone(), instance.parent);
            instances.push(rigid);
        }
        let make = |(instance, distortion): &(&Instance, DAffine3)| {
            let shape = instance.shape;
            part(&scene.shapes[shape], &self.shapes()[shape], instance.material, distortion)
        };
        let (parts, split): (Vec<_>, Vec<_>) = variants.par_iter().map(make).unzip();
        let kinds = [
            "faces that are scaled unevenly become B-spline faces",
            "balls and tori with only holes for borders are split into several faces",
        ];
        let counts = [0, 1].map(|kind| split.iter().map(|counts| counts[kind]).sum::<usize>());
        let losses = kinds.iter().zip(counts).filter(|&(_, count)| count > 0);
        CadModel {
            parts,
            instances,
            assemblies: scene.assemblies.clone(),
            materials: scene.materials.clone(),
            unit_m: scene.unit_m,
            losses: losses.map(|(kind, count)| format!("{kind}: {count}")).collect(),
        }
    }
}

/// A rigid motion, and what comes before it. That is the same for all turns of one mirror image.
fn factored(transform: &DAffine3) -> (DAffine3, DMat3) {
    let (linear, translation) = (transform.matrix3, transform.translation);
    let Some(scale) = even_scale(linear) else {
        return (DAffine3::from_translation(translation), linear);
    };
    let is_unit = (scale.abs() - 1.0).abs() <= RIGID;
    let size = if is_unit { 1.0 } else { scale.abs() };
    let distortion = DMat3::from_diagonal(glam::DVec3::new(size.copysign(scale), size, size));
    (DAffine3::from_mat3_translation(linear * distortion.inverse(), translation), distortion)
}

/// The factor of a map that keeps angles, which is negative if it mirrors.
fn even_scale(linear: DMat3) -> Option<f64> {
    let scale = linear.determinant().cbrt();
    let unit = linear * scale.recip();
    (unit.transpose() * unit).abs_diff_eq(DMat3::IDENTITY, 2.0 * RIGID).then_some(scale)
}

/// Also gives [`Faces::split`].
fn part(
    source: &Shape,
    shape: &PatchShape,
    material: Option<usize>,
    transform: &DAffine3,
) -> (Part, [usize; 2]) {
    let is_even = even_scale(transform.matrix3).is_some();
    let Faces { mut brep, facts, split } = Faces::new(source, shape, transform, is_even);
    for (face, facts) in brep.faces.iter_mut().zip(&facts) {
        face.material = material.or(face.material).or(source.objects[facts.object].material);
    }
    let mut curves = Vec::new();
    let pieces: Vec<_> = shape.patches.iter().filter(|patch| patch.is_curve()).collect();
    for pieces in pieces.chunk_by(|a, b| a.object == b.object) {
        let object = &source.objects[pieces[0].object as usize];
        let whole = match &*object.geometry.without_beta() {
            Geometry::Curve(curve) => vec![curve.map(|point| moved(point, transform))],
            _ => (pieces.iter())
                .filter_map(|piece| {
                    let net = placed(&piece.net, transform);
                    curves::joined(&[net.curve_at(patchlight_spline::Direction::U, 0.0)])
                })
                .collect(),
        };
        let material = material.or(object.material);
        curves.extend(whole.into_iter().map(|curve| (object.name.clone(), material, curve)));
    }
    let bodies = bodies::of(&brep, &facts, source);
    (Part { name: source.name.clone(), brep, bodies, curves }, split)
}
