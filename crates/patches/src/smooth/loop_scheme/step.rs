//! One step of Loop subdivision over part of a mesh.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::smooth::cage::NONE;
use crate::smooth::seam::Sewing;
use crate::smooth::triangles::{Corner, Triangles, next, previous};

/// The share of the way to the mean of its `n` neighbours that a smooth vertex moves.
pub(super) fn pull(n: f64) -> f64 {
    0.625 - (0.375 + (TAU / n).cos() / 4.0).powi(2)
}

/// The quarters of the `pending` triangles and of those that touch them, and which are pending.
///
/// Where this cuts the mesh it gets a false border, which lies beyond what pending quarters need.
pub(super) fn around(
    mesh: &Triangles,
    pending: &[bool],
    sewing: &mut Sewing,
) -> (Triangles, Vec<bool>) {
    let mut moved = vec![DVec3::ZERO; mesh.corners.len()];
    let mut is_kept = vec![false; pending.len()];
    mesh.for_each_fan(|fan| {
        let point = vertex_point(mesh, fan);
        let is_needed = fan.iter().any(|&corner| pending[corner / 3]);
        for &corner in fan {
            moved[corner] = point;
            is_kept[corner / 3] |= is_needed;
        }
    });
    let kept: Vec<_> = (0..pending.len()).filter(|&triangle| is_kept[triangle]).collect();
    let mut firsts = vec![NONE; pending.len()];
    (0..).zip(&kept).for_each(|(rank, &triangle)| firsts[triangle] = 12 * rank);
    // The quarter at a corner has the sides: out of the corner, inner, and back to the corner.
    let quarter = |corner: usize| {
        Some(firsts[corner / 3]).filter(|&first| first != NONE).map(|f| f + 3 * (corner % 3) as u32)
    };
    let half = |side: usize, end: usize, point: DVec3, pin: f64| {
        let Corner { sharpness, seam, .. } = mesh.corners[side];
        let twin = mesh.twin(side).and_then(|twin| match end {
            0 => quarter(next(twin)).map(|first| first + 2),
            _ => quarter(twin),
        });
        let sharpness = twin.map_or(f64::INFINITY, |_| softened(sharpness));
        Corner { point, pin, twin: twin.unwrap_or(NONE), sharpness, seam: seam.halves()[end] }
    };
    let inner = |point, twin, seam| Corner { point, pin: 0.0, twin, sharpness: 0.0, seam };

    let mut finer = Triangles::default();
    for &triangle in &kept {
        let first = firsts[triangle];
        let middles = [0, 1, 2].map(|k| edge_point(mesh, 3 * triangle + k));
        let seams = [(); 3].map(|()| sewing.new_seam());
        for k in 0..3 {
            let (corner, before) = (3 * triangle + k, previous(k));
            finer.corners.extend([
                half(corner, 0, moved[corner], softened(mesh.corners[corner].pin)),
                inner(middles[k], first + 9 + before as u32, seams[k]),
                half(previous(corner), 1, middles[before], 0.0),
            ]);
        }
        let center =
            |k| inner(middles[k], first + 3 * next(k) as u32 + 1, seams[next(k)].reversed());
        finer.corners.extend([0, 1, 2].map(center));
        finer.objects.extend([mesh.objects[triangle]; 4]);
    }
    (finer, kept.iter().flat_map(|&triangle| [pending[triangle]; 4]).collect())
}

fn softened(sharpness: f64) -> f64 {
    (sharpness - 1.0).max(0.0)
}

fn edge_point(mesh: &Triangles, side: usize) -> DVec3 {
    let middle = mesh.point(side).midpoint(mesh.point(next(side)));
    let Some(across) = mesh.across(side) else { return middle };
    let smooth = middle * 0.75 + (mesh.point(previous(side)) + across) / 8.0;
    smooth.lerp(middle, mesh.corners[side].sharpness.min(1.0))
}

fn vertex_point(mesh: &Triangles, fan: &[usize]) -> DVec3 {
    let (Corner { point, pin, .. }, n) = (mesh.corners[fan[0]], fan.len() as f64);
    let last = previous(fan[fan.len() - 1]);
    let border = mesh.twin(last).is_none().then(|| (mesh.point(last), f64::INFINITY));
    let spokes =
        fan.iter().map(|&k| (mesh.point(next(k)), mesh.corners[k].sharpness)).chain(border);
    let by_rule = |above: f64| {
        let sharp = spokes.clone().filter(|spoke| spoke.1 > above).map(|spoke| spoke.0);
        match sharp.clone().count() {
            0 | 1 if pin <= above => {
                point.lerp(spokes.clone().map(|spoke| spoke.0).sum::<DVec3>() / n, pull(n))
            }
            2 if pin <= above => point * 0.75 + sharp.sum::<DVec3>() / 8.0,
            _ => point,
        }
    };
    // What turns smooth in this step counts by its mean sharpness.
    let fading = spokes.clone().map(|s| s.1).chain([pin]).filter(|&s| s > 0.0 && s <= 1.0);
    match fading.clone().count() {
        0 => by_rule(1.0),
        count => by_rule(1.0).lerp(by_rule(0.0), fading.sum::<f64>() / count as f64),
    }
}
