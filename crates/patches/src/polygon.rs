//! Polygons as bilinear patches.

mod sweep;

use std::collections::BTreeSet;

use glam::{DVec2, DVec3};
use patchlight_scene::Mesh;
use patchlight_spline::TensorPatch;
use smallvec::{SmallVec, smallvec};

use crate::Patch;

/// How far from flat a quadrilateral may be and stay whole, as a share of its diagonals.
const FLATNESS: f64 = 1e-9;

/// Ear clipping copes with any polygon, but may take quadratic time. One with more corners is
/// swept first.
pub(crate) const FEW_CORNERS: usize = 256;

/// The four corners of each patch, as places in its face. A triangle repeats its second corner.
type Cells = SmallVec<[[usize; 4]; 2]>;

/// Patches for all faces, wound as the faces are. A face of two vertices is a line.
pub(crate) fn patches(mesh: &Mesh) -> impl Iterator<Item = Patch> {
    let mut corner_count = 0;
    mesh.faces().flat_map(move |face| {
        let first_corner = corner_count;
        corner_count += face.len();
        of_face(mesh, face, first_corner)
    })
}

/// The patches of one face, whose corners are numbered from `first_corner`.
pub(crate) fn of_face(
    mesh: &Mesh,
    face: &[u32],
    first_corner: usize,
) -> impl Iterator<Item = Patch> {
    let points = points_of(mesh, face);
    let line = (face.len() == 2).then(|| patch([0, 1], [points[0], points[1]]));
    let polygons = cells(&points).into_iter().map(move |cell| {
        let [a, b, c, d] = cell.map(|corner| points[corner]);
        let normals = cell.map(|corner| {
            let given = mesh.corner_normal(first_corner + corner)?.try_normalize()?;
            Some(if given.dot((c - a).cross(d - b)) < 0.0 { -given } else { given })
        });
        let normals = match normals {
            [Some(a), Some(b), Some(c), Some(d)] => Some(Box::new([a, b, c, d])),
            _ => None,
        };
        Patch { normals, ..patch([1, 1], [a, d, b, c]) }
    });
    polygons.chain(line)
}

/// How many patches a face has.
pub(crate) fn patch_count(mesh: &Mesh, face: &[u32]) -> usize {
    if matches!(face.len(), 2 | 3) { 1 } else { cells(&points_of(mesh, face)).len() }
}

pub(crate) fn points_of(mesh: &Mesh, face: &[u32]) -> SmallVec<[DVec3; 4]> {
    face.iter().map(|&vertex| mesh.positions()[vertex as usize]).collect()
}

/// Patches for the faces of two vertices alone.
pub(crate) fn lines(mesh: &Mesh) -> impl Iterator<Item = Patch> {
    let ends = mesh.faces().filter_map(|face| <[u32; 2]>::try_from(face).ok());
    ends.map(|ends| patch([0, 1], ends.map(|vertex| mesh.positions()[vertex as usize])))
}

pub(crate) fn patch<const N: usize>(degrees: [usize; 2], points: [DVec3; N]) -> Patch {
    let net = TensorPatch::new(degrees, points.map(|point| point.extend(1.0)));
    Patch::loose(net.expect("the points match the degrees"))
}

pub(crate) fn cells(points: &[DVec3]) -> Cells {
    let count = points.len();
    let fan = || (2..count).map(|i| [0, i - 1, i - 1, i]).collect();
    if count <= 3 {
        return fan();
    }
    let fan_areas = points.windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0]));
    let Some(normal) = fan_areas.sum::<DVec3>().try_normalize() else { return fan() };
    let turn = |a: usize, b: usize, c: usize| {
        (points[b] - points[a]).cross(points[c] - points[b]).dot(normal)
    };
    if let &[a, b, c, d] = points
        && (0..4).all(|i| turn(i, (i + 1) % 4, (i + 2) % 4) > 0.0)
    {
        let flat = (b - a).dot(normal).abs() <= FLATNESS * (a.distance(c) + b.distance(d));
        return if flat { smallvec![[0, 1, 2, 3]] } else { fan() };
    }
    let x = normal.any_orthonormal_vector();
    let in_plan =
        |p: &DVec3| DVec2::from([x, normal.cross(x)].map(|axis| (p - points[0]).dot(axis)));
    let plan: Vec<_> = points.iter().map(in_plan).collect();
    let swept = (count > FEW_CORNERS).then(|| sweep::triangles(&plan)).flatten();
    let mut triangles = swept.unwrap_or_else(|| {
        let numbers: Vec<_> = plan.iter().flat_map(DVec2::to_array).collect();
        earcutr::earcut(&numbers, &[], 2).unwrap_or_default().as_chunks().0.to_vec()
    });
    if triangles.iter().map(|&[a, b, c]| turn(a, b, c)).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    if triangles.len() != count - 2 {
        fill_gaps(&mut triangles, count);
    }
    triangles.iter().map(|&[a, b, c]| [a, b, b, c]).collect()
}

/// Adds fans until the border of `triangles` is the outline of a face with `count` corners.
///
/// Ear clipping skips corners that are straight or tangled in plan. In space they need not be.
fn fill_gaps(triangles: &mut Vec<[usize; 3]>, count: usize) {
    let mut border: BTreeSet<_> = (0..count).map(|i| (i, (i + 1) % count)).collect();
    for (from, to) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        if !border.remove(&(from, to)) {
            border.insert((to, from));
        }
    }
    while let Some((apex, mut corner)) = border.pop_first() {
        while let Some(&(_, next)) = border.range((corner, 0)..(corner + 1, 0)).next() {
            border.remove(&(corner, next));
            if next == apex {
                break;
            }
            triangles.push([apex, corner, next]);
            corner = next;
        }
    }
}
