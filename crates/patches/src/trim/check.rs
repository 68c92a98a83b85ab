//! The net under trimming. It judges a face by its finished cells, not by how they came about: they
//! must cover what its loops enclose, lie on its surface, and run against their neighbours.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::border::{Borders, Bounded};
use super::chart::Chart;
use super::outline::Outline;
use super::partition::{Cell, Partition};
use super::region::Region;
use crate::warning::{Amount, Fault};

/// A gap in a loop, or between a border and its surface, is told of above this share of the
/// shape's diagonal. It is about a pixel when the shape fills a window.
const WIDEST_GAP: f64 = 2e-3;
/// How many forced cells are searched for parts outside the loops, the largest first.
const MOST_FORCED: usize = 32;

/// What is most wrong with a face's cells, if anything is.
pub(super) fn faults(
    partition: &Partition,
    chart: &Chart,
    borders: &Borders,
    outline: &Outline,
) -> Option<Fault> {
    let Outline { region, seams } = outline;
    let (allowed, gap) =
        (chart.tolerances.near + partition.slack, WIDEST_GAP * chart.tolerances.size);
    let missed = seams.iter().filter(|&&seam| region.wrapped_winding(chart, seam) < 1).count();
    let past = |size: f64, limit: f64| (size > limit).then(|| Amount::new(size));
    (past(partition.widest_skip, gap).map(Fault::Open))
        .or_else(|| (2 * missed > seams.len()).then(|| Fault::Side(Amount::new(area(partition)))))
        .or_else(|| past(misplaced_area(partition, region), 0.0).map(Fault::Cover))
        .or_else(|| past(overhang(partition, chart, region), allowed).map(Fault::Overhang))
        .or_else(|| past(lift(partition, chart, allowed), allowed).map(Fault::Lift))
        .or_else(|| past(corner_gap(partition, borders), gap).map(Fault::Gap))
}

/// The area of the cells in space, roughly.
pub(super) fn area(partition: &Partition) -> f64 {
    let of_cell = |cell: &Cell| {
        let jets = cell.probes.iter().map(|[at, _]| cell.net.jet(at.x, at.y));
        jets.map(|jet| jet.du.cross(jet.dv).length()).sum::<f64>() / cell.probes.len() as f64
    };
    partition.cells.iter().map(of_cell).sum()
}

/// By how much the cells' area differs from that inside the loops, if the slack of the borders does
/// not explain it.
fn misplaced_area(partition: &Partition, region: &Region) -> f64 {
    let covered: f64 = partition.cells.iter().map(|cell| cell.area.abs()).sum();
    let excess = (covered - region.area(partition.margins())).abs();
    let legs = region.rings.iter().flatten().flat_map(|piece| piece.curve.points().windows(2));
    let perimeter: f64 = legs.map(|leg| ((leg[1] - leg[0]) * partition.speeds).length()).sum();
    let is_explained =
        excess * partition.speeds.element_product() <= 4.0 * partition.slack * perimeter;
    if is_explained { 0.0 } else { excess / covered * area(partition) }
}

/// How far cells reach outside the loops. Only a forced one can, since no other folds.
fn overhang(partition: &Partition, chart: &Chart, region: &Region) -> f64 {
    let mut forced: Vec<_> = partition.cells.iter().filter(|cell| cell.is_forced).collect();
    forced.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let places = forced.iter().take(MOST_FORCED).flat_map(|cell| &cell.probes).map(|p| p[1]);
    let distance = |place: DVec2| {
        let speeds = chart.speeds(place);
        let pieces = region.rings.iter().flatten();
        pieces.fold(f64::INFINITY, |least, piece| piece.distance(place, speeds, least))
    };
    places.filter(|&place| region.winding(place) == 0).map(distance).fold(0.0, f64::max)
}

/// How far cells are from the surface.
fn lift(partition: &Partition, chart: &Chart, allowed: f64) -> f64 {
    let of_probe = |cell: &Cell, [at, place]: [DVec2; 2]| {
        let point = patchlight_spline::project(cell.net.eval(at.x, at.y));
        match point.distance(chart.point(place)) {
            near if near <= allowed => near,
            // It may only have slid along the surface.
            far => far.min(point.distance(chart.point(chart.locate(point, Some(place), allowed)))),
        }
    };
    let lifts =
        partition.cells.iter().flat_map(|c| c.probes.iter().map(|&probe| of_probe(c, probe)));
    lifts.fold(0.0, f64::max)
}

/// How far the cells' corners are from the nodes at which they meet their neighbours.
fn corner_gap(partition: &Partition, borders: &Borders) -> f64 {
    let node = |id: u32| match (id as usize).checked_sub(borders.vertices.len()) {
        Some(own) => partition.nodes[own],
        None => borders.vertices[id as usize],
    };
    let of_cell = |cell: &Cell| {
        let (points, columns) = (cell.net.points(), cell.net.degrees()[1]);
        let corners = [0, points.len() - 1 - columns, points.len() - 1, columns];
        let corners = corners.map(|k| patchlight_spline::project(points[k]));
        (0..4).map(|k| corners[k].distance(node(cell.corners[k]))).fold(0.0, f64::max)
    };
    partition.cells.iter().map(of_cell).fold(0.0, f64::max)
}

/// A face whose side was left to its flags, and which runs with all its neighbours.
pub(super) struct Dissenter {
    pub(super) face: usize,
    /// Whether one of those agrees with a third face, so that the fault is not likely to be its own.
    pub(super) is_outvoted: bool,
}

/// Seen from outside, two faces run along their common border in opposite directions.
pub(super) fn dissenters(
    borders: &Borders,
    faces: &[Bounded],
    partitions: &[Option<&Partition>],
) -> Vec<Dissenter> {
    let is_open = |face: &usize| partitions[*face].is_some_and(|partition| partition.is_by_flags);
    if !(0..faces.len()).any(|face| is_open(&face)) {
        return Vec::new();
    }
    // For each border: the faces along it, and whether their loops and their cells run against it.
    let mut users = vec![Vec::new(); borders.all.len()];
    for (index, (face, partition)) in faces.iter().zip(partitions).enumerate() {
        let coedges = partition.iter().flat_map(|partition| &partition.coedges);
        let ways: FxHashMap<_, _> = coedges
            .filter_map(|s| Some((s.path?, (s.ends[1].0 < s.ends[0].0) != face.face.reversed)))
            .collect();
        for walk in face.walks().flat_map(|walk| borders.parts(walk)).map(|w| borders.led(w)) {
            let user = ways.get(&walk.border).map(|&way| (index, [walk.reversed, way]));
            users[walk.border as usize].extend(user);
        }
    }
    let (mut agrees, mut rivals) = (vec![false; faces.len()], Vec::new());
    for users in &users {
        match users[..] {
            [(a, own), (b, other)] if a != b && own == other => rivals.extend([[a, b], [b, a]]),
            [(a, _), (b, _)] if a != b => (agrees[a], agrees[b]) = (true, true),
            _ => {}
        }
    }
    rivals.retain(|[face, _]| is_open(face) && !agrees[*face]);
    rivals.sort_unstable();
    let dissenter = |rivals: &[[usize; 2]]| Dissenter {
        face: rivals[0][0],
        is_outvoted: rivals.iter().any(|pair| agrees[pair[1]]),
    };
    rivals.chunk_by(|a, b| a[0] == b[0]).map(dissenter).collect()
}

#[cfg(test)]
mod tests;
