//! The curvature combs of a model's curves.

use glam::{DAffine3, DMat4};
use patchlight_patches::{Patch, PatchSet};
use patchlight_render::Part;
use patchlight_spline::Comb;

use super::pen::{Line, Pen};
use crate::parts::PartSet;

/// About how many teeth a curve's comb has.
pub(crate) const TEETH: usize = 96;
/// No more curves than this get a comb.
pub(crate) const MOST_COMBS: usize = 200;

/// In world coordinates. There is one too many if some are left out.
pub(crate) fn combs_of(patches: &PatchSet) -> Vec<(Part, Comb)> {
    let parts = patches.instances().iter().enumerate().filter(|(_, placed)| !placed.is_annotation);
    let curves = parts.flat_map(|(instance, placed)| {
        let matrix = DMat4::from(placed.transform);
        let objects = patches.shapes()[placed.shape].patches.chunk_by(|a, b| a.object == b.object);
        let is_bent = |own: &&[Patch]| own[0].is_curve() && own[0].net.degrees()[1] > 1;
        objects.filter(is_bent).map(move |own| {
            let pieces: Vec<_> =
                own.iter().map(|piece| piece.side_curve(1).map(|p| matrix * p)).collect();
            (Part::object(instance, own[0].object as usize), Comb::new(&pieces, TEETH))
        })
    });
    curves.take(MOST_COMBS + 1).collect()
}

/// Combs with one scale, so that they can be compared where their curves meet.
pub(crate) struct Combs<'a> {
    pub(super) shown: Vec<&'a Comb>,
    /// The median of their natural scales, unless none bends.
    pub(crate) natural_scale: Option<f64>,
}

impl<'a> Combs<'a> {
    /// Those of `all` that are not hidden, and one `more`.
    pub(crate) fn new(all: &'a [(Part, Comb)], hidden: &PartSet, more: Option<&'a Comb>) -> Self {
        let shown = all.iter().take(MOST_COMBS).filter(|(part, _)| !hidden.contains(*part));
        let shown: Vec<_> = shown.map(|(_, comb)| comb).chain(more).collect();
        let mut scales: Vec<_> = shown.iter().filter_map(|comb| comb.natural_scale()).collect();
        scales.sort_by(f64::total_cmp);
        Self { shown, natural_scale: scales.get(scales.len().saturating_sub(1) / 2).copied() }
    }

    /// A curvature of 1 gets the length `scale`.
    pub(crate) fn draw(&self, pen: &mut Pen<'_>, scale: f64) {
        let color = pen.palette().hues[3];
        pen.transform = DAffine3::IDENTITY;
        for comb in &self.shown {
            let teeth: Vec<_> = comb.teeth(scale).collect();
            pen.lines(teeth.iter().copied(), Line::free(0.9, color.gamma_multiply(0.55)));
            pen.lines(
                teeth.windows(2).map(|pair| [pair[0][1], pair[1][1]]),
                Line::free(1.4, color),
            );
        }
    }
}
