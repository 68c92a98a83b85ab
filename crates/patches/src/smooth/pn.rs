//! Curved point-normal triangles (Vlachos, Peters, Boyd and Mitchell, 2001).
//!
//! Each edge has one curve, made from the normals on both its sides, so hard edges stay closed.

use glam::DVec3;

use super::cage::Cage;
use super::seam::Sewing;
use super::triangles::{Triangles, next, previous};
use crate::complex::CellComplex;
use crate::polygon;

/// The sine of the least angle at which two tangent planes fix the line where they meet.
const HARD: f64 = 0.25;

pub(super) fn patches(cage: &Cage) -> CellComplex {
    let halves: Vec<_> = (0..cage.face_count()).flat_map(|face| cut_up(cage, face)).collect();
    let mut sewing = Sewing::new(cage);
    let mesh = Triangles::new(cage, &halves, &mut sewing);
    let mut normals = smooth_normals(&mesh);
    for (normal, &half) in normals.iter_mut().zip(&halves) {
        let given = cage.normals.get(half as usize).filter(|&&given| given != DVec3::ZERO);
        *normal = given.copied().unwrap_or(*normal);
    }

    // The first and the last normal met at each end of each path.
    let end_of = |side: usize, end: usize| {
        let seam = mesh.corners[side].seam;
        2 * seam.path as usize + seam.range[end] as usize
    };
    let mut planes = vec![None; 2 * (cage.edges.len() + halves.len())];
    for side in 0..halves.len() {
        for (end, normal) in [normals[side], normals[next(side)]].into_iter().enumerate() {
            planes[end_of(side, end)].get_or_insert([normal; 2])[1] = normal;
        }
    }
    let handle = |side: usize, end: usize| {
        let [from, to] = [end, 1 - end].map(|k| mesh.point([side, next(side)][k]));
        from + tangent(to - from, planes[end_of(side, end)].unwrap_or_default()) / 3.0
    };
    for triangle in 0..mesh.objects.len() {
        let corners = [0, 1, 2].map(|k| 3 * triangle + k);
        let [a, b, c] = corners.map(|corner| mesh.point(corner));
        let [[ab, ba], [bc, cb], [ca, ac]] = corners.map(|side| [0, 1].map(|e| handle(side, e)));
        let center = (ab + ba + bc + cb + ca + ac) / 4.0 - (a + b + c) / 6.0;
        let patch = mesh.sew(triangle, 3, &[a, ac, ca, c, ab, center, cb, ba, bc, b], &mut sewing);
        // Neighbours share tangent planes only at vertices, so shading goes by the normals.
        // One normal may lean past a steep face, so only all three together say which side is theirs.
        let side = corners.iter().map(|&k| normals[k].dot((b - a).cross(c - a))).sum::<f64>();
        let is_opposed = side < 0.0 && !cage.normals.is_empty();
        let own = [0, 1, 1, 2].map(|k| normals[corners[k]] * if is_opposed { -1.0 } else { 1.0 });
        patch.normals = (!own.contains(&DVec3::ZERO)).then(|| Box::new(own));
    }
    sewing.finish()
}

/// The half-edges at the corners of a face's triangles.
fn cut_up(cage: &Cage, face: u32) -> impl Iterator<Item = u32> {
    let halves = cage.face(face);
    let points: Vec<_> = halves.clone().map(|half| cage.point(half)).collect();
    let cells = polygon::cells(&points).into_iter();
    let triangles = cells.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    triangles.filter(|[_, b, c]| b != c).flatten().map(move |k| halves.start + k as u32)
}

/// For each corner, the mean normal up to the nearest creases, weighted by the faces' angles.
fn smooth_normals(mesh: &Triangles) -> Vec<DVec3> {
    let weighted = |&corner: &usize| {
        let [u, v] = [next(corner), previous(corner)].map(|k| mesh.point(k) - mesh.point(corner));
        u.cross(v).normalize_or_zero() * u.cross(v).length().atan2(u.dot(v))
    };
    let mut normals = vec![DVec3::ZERO; mesh.corners.len()];
    mesh.for_each_fan(|fan| {
        for sector in mesh.sectors(fan) {
            let normal = sector.iter().map(weighted).sum::<DVec3>().normalize_or_zero();
            sector.iter().for_each(|&corner| normals[corner] = normal);
        }
    });
    normals
}

/// The part of a chord that lies in both tangent planes, or between them if they nearly agree.
fn tangent(chord: DVec3, [m, n]: [DVec3; 2]) -> DVec3 {
    let line = m.cross(n);
    if line.length() > HARD {
        chord.project_onto(line)
    } else {
        chord - (m * chord.dot(m) + n * chord.dot(n)) / 2.0
    }
}
