//! One step of Loop subdivision over part of a mesh.

use glam::DVec3;
use patchlight_scene::Creasing;
use patchlight_scene::crease::{self, loop_pull, softened};

use crate::smooth::cage::NONE;
use crate::smooth::seam::Sewing;
use crate::smooth::triangles::{Corner, Triangles, next, previous};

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
    let softer = half_sharpness(mesh);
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
    let halves = |side: usize| [softer[side], softer[mesh.halves.twin(side).unwrap_or(side)]];
    let half = |side: usize, end: usize, point: DVec3, pin: f64| {
        let seam = mesh.corners[side].seam;
        let twin = mesh.halves.twin(side).and_then(|twin| match end {
            0 => quarter(next(twin)).map(|first| first + 2),
            _ => quarter(twin),
        });
        let sharpness = twin.map_or(f64::INFINITY, |_| halves(side)[end]);
        (Corner { point, pin, sharpness, seam: seam.halves()[end] }, twin)
    };
    let inner = |point, twin, seam| (Corner { point, pin: 0.0, sharpness: 0.0, seam }, Some(twin));

    let mut finer = Triangles { creasing: mesh.creasing, ..Triangles::default() };
    for &triangle in &kept {
        let first = firsts[triangle];
        let middles =
            [0, 1, 2].map(|k| edge_point(mesh, 3 * triangle + k, halves(3 * triangle + k)));
        let seams = [(); 3].map(|()| sewing.new_seam());
        for k in 0..3 {
            let (corner, before) = (3 * triangle + k, previous(k));
            add(
                &mut finer,
                [
                    half(corner, 0, moved[corner], softened(mesh.corners[corner].pin)),
                    inner(middles[k], first + 9 + before as u32, seams[k]),
                    half(previous(corner), 1, middles[before], 0.0),
                ],
            );
        }
        let center =
            |k| inner(middles[k], first + 3 * next(k) as u32 + 1, seams[next(k)].reversed());
        add(&mut finer, [0, 1, 2].map(center));
        if let Some(&[a, b, c]) = mesh.texture.as_chunks().0.get(triangle) {
            let [ab, bc, ca] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
            finer.texture.extend([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca]);
        }
        finer.objects.extend([mesh.objects[triangle]; 4]);
    }
    (finer, kept.iter().flat_map(|&triangle| [pending[triangle]; 4]).collect())
}

/// For each side, the sharpness of its first half.
pub(super) fn half_sharpness(mesh: &Triangles) -> Vec<f64> {
    let mut softer: Vec<_> = mesh.corners.iter().map(|corner| softened(corner.sharpness)).collect();
    if mesh.creasing != Creasing::Uniform {
        mesh.for_each_fan(|fan| {
            let all = fan.iter().map(|&k| mesh.corners[k].sharpness);
            for (&corner, own) in fan.iter().zip(all.clone()) {
                softer[corner] = crease::half_sharpness(own, all.clone(), mesh.creasing);
            }
        });
    }
    softer
}

/// Adds a triangle, given its corners with the twins of their sides.
fn add(mesh: &mut Triangles, corners: [(Corner, Option<u32>); 3]) {
    mesh.corners.extend(corners.map(|corner| corner.0));
    mesh.halves.add_face_beside(corners.map(|corner| corner.1.map(|twin| twin as usize)));
}

fn edge_point(mesh: &Triangles, side: usize, halves: [f64; 2]) -> DVec3 {
    let middle = mesh.point(side).midpoint(mesh.point(next(side)));
    let Some(across) = mesh.across(side) else { return middle };
    let smooth = middle * 0.75 + (mesh.point(previous(side)) + across) / 8.0;
    smooth.lerp(middle, crease::edge_hold(mesh.corners[side].sharpness, halves))
}

fn vertex_point(mesh: &Triangles, fan: &[usize]) -> DVec3 {
    let (Corner { point, pin, .. }, n) = (mesh.corners[fan[0]], fan.len() as f64);
    let last = previous(fan[fan.len() - 1]);
    let border = mesh.halves.twin(last).is_none().then(|| (mesh.point(last), f64::INFINITY));
    let spokes =
        fan.iter().map(|&k| (mesh.point(next(k)), mesh.corners[k].sharpness)).chain(border);
    crease::vertex_point(point, pin, spokes.clone(), mesh.creasing, || {
        point.lerp(spokes.clone().map(|spoke| spoke.0).sum::<DVec3>() / n, loop_pull(n))
    })
}
