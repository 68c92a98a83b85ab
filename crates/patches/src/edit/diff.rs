//! Finds the patches that an edit moves, converting as little else as it can.

use std::ptr;

use glam::DVec4;
use patchlight_scene::{Aabb, BezierPatch, Geometry, Mesh, Shape};
use patchlight_spline::{BSplineSurface, Knots};

use crate::patch::{Origin, net_hull};
use crate::{Patch, PatchShape, extract, polygon, smooth, trim};

/// The new form of one patch.
pub(super) struct Move {
    pub(super) index: usize,
    pub(super) patch: Patch,
    /// The boxes of its net before and after.
    pub(super) hulls: [Aabb; 2],
}

/// New patches, each with its number among the pieces of its object, ascending.
type Pieces = Vec<(usize, Patch)>;

/// The moves in the order of the patches, or `None` if the edit is more than that.
pub(super) fn moves(shape: &PatchShape, before: &Shape, after: &Shape) -> Option<Vec<Move>> {
    if before.objects.len() != after.objects.len() {
        return None;
    }
    let is_trimmed = trim::takes(before);
    let own = &shape.patches[..shape.patches.partition_point(|p| p.origin == Origin::Piece)];
    let mut moves = Vec::new();
    for (object, (old, new)) in (0..).zip(before.objects.iter().zip(&after.objects)) {
        let pieces = match (&old.geometry, &new.geometry) {
            (Geometry::Patches(old), Geometry::Patches(new)) => of_beziers(old, new)?,
            (old, new) if old == new => continue,
            (old, _) if is_trimmed(old) => return None,
            (Geometry::Surface(old), Geometry::Surface(new)) => of_surface(old, new)?,
            (Geometry::BetaSurface(old), Geometry::BetaSurface(new)) => {
                of_surface(&old.to_bspline(), &new.to_bspline())?
            }
            (Geometry::Mesh(old), Geometry::Mesh(new))
                if smooth::takes(old) && smooth::takes(new) =>
            {
                continue;
            }
            (Geometry::Mesh(old), Geometry::Mesh(new)) => of_mesh(old, new)?,
            (old @ Geometry::Curve(_), new @ Geometry::Curve(_))
            | (old @ Geometry::BetaCurve(_), new @ Geometry::BetaCurve(_)) => of_curve(old, new)?,
            _ => return None,
        };
        for (piece, patch) in pieces {
            let index =
                own.binary_search_by_key(&(object, piece), |p| (p.object, p.face as usize)).ok()?;
            let (old, patch) = (&own[index], extract::check(patch).ok()?);
            if (&old.net, &old.normals) != (&patch.net, &patch.normals) {
                moves.push(Move { index, hulls: [&old.net, &patch.net].map(net_hull), patch });
            }
        }
    }
    for (index, patch) in smooth::moved(shape, before, after)? {
        let hulls = [&shape.patches[index].net, &patch.net].map(net_hull);
        moves.push(Move { index, patch, hulls });
    }
    moves.sort_by_key(|step| step.index);
    Some(moves)
}

fn of_beziers(old: &[BezierPatch], new: &[BezierPatch]) -> Option<Pieces> {
    if old.len() != new.len() {
        return None;
    }
    let pairs = old.iter().zip(new).enumerate();
    pairs
        .filter(|(_, (old, new))| !ptr::eq(old.points(), new.points()) && old != new)
        .map(|(piece, (_, new))| Some((piece, extract::from_bezier_patch(new).ok()?)))
        .collect()
}

fn of_curve(old: &Geometry, new: &Geometry) -> Option<Pieces> {
    let (old, new) = (extract::convert(old).ok()?, extract::convert(new).ok()?);
    let is_as_long = old.len() == new.len();
    let pieces = new.into_iter().enumerate().map(|(piece, patch)| Some((piece, patch.ok()?)));
    pieces.collect::<Option<_>>().filter(|_| is_as_long)
}

fn of_surface(old: &BSplineSurface<DVec4>, new: &BSplineSurface<DVec4>) -> Option<Pieces> {
    let layout = |surface: &BSplineSurface<DVec4>| {
        surface.knots().each_ref().map(|knots| (knots.degree(), first_points(knots)))
    };
    let [(m, rows), (n, columns)] = layout(new);
    if old.counts() != new.counts() || layout(old) != layout(new) {
        return None;
    }
    let row_len = new.counts()[1];
    // A piece is shaped by these knots, and by a block of points that begins at the same index.
    let around = |direction: usize, first: usize| {
        let [old, new] = [old, new].map(|surface| {
            let knots = &surface.knots()[direction];
            &knots.values()[first..first + 2 * knots.degree() + 2]
        });
        (new, old == new)
    };
    let mut pieces = Vec::new();
    for (row, &i) in rows.iter().enumerate() {
        let (u, is_same_u) = around(0, i);
        let strip = i * row_len..(i + m + 1) * row_len;
        let (old_strip, strip) = (&old.points()[strip.clone()], &new.points()[strip]);
        let is_same_strip = old_strip == strip;
        for (column, &j) in columns.iter().enumerate() {
            let (v, is_same_v) = around(1, j);
            let block = (0..=m).flat_map(|k| k * row_len + j..=k * row_len + j + n);
            let is_same = is_same_strip || block.clone().all(|k| old_strip[k] == strip[k]);
            if !(is_same && is_same_u && is_same_v) {
                let knots = [Knots::new(m, u.to_vec()).ok()?, Knots::new(n, v.to_vec()).ok()?];
                let part = BSplineSurface::new(knots, block.map(|k| strip[k]).collect()).ok()?;
                let patch = extract::from_surface(part.to_patches().pop()?).ok()?;
                pieces.push((row * columns.len() + column, patch));
            }
        }
    }
    Some(pieces)
}

/// The index of the first control point of each span that is not empty.
fn first_points(knots: &Knots) -> Vec<usize> {
    let spans = knots.values()[knots.degree()..=knots.point_count()].windows(2).enumerate();
    spans.filter(|(_, span)| span[0] < span[1]).map(|(first, _)| first).collect()
}

fn of_mesh(old: &Mesh, new: &Mesh) -> Option<Pieces> {
    let is_alike = old.faces().eq(new.faces())
        && (old.normals(), old.normal_indices()) == (new.normals(), new.normal_indices());
    if !is_alike || smooth::takes(old) || smooth::takes(new) {
        return None;
    }
    let (mut pieces, mut piece, mut corner) = (Vec::new(), 0, 0);
    for face in new.faces() {
        let count = polygon::patch_count(old, face);
        if face.iter().any(|&k| old.positions()[k as usize] != new.positions()[k as usize]) {
            if polygon::patch_count(new, face) != count {
                return None;
            }
            pieces.extend((piece..).zip(polygon::of_face(new, face, corner)));
        }
        (piece, corner) = (piece + count, corner + face.len());
    }
    Some(pieces)
}
