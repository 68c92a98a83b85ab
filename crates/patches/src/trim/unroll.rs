//! Lays rings out flat: turns them so that they agree, and cuts open a surface that closes on itself.

use glam::DVec2;

use super::chart::{Chart, Motion};
use super::partition::Partition;
use super::ring::{self, Piece, Ring, along, leftward};
use super::split::{self, Line};
use crate::warning::Fault;

/// On a closed surface: where the face is, if none of its rings goes round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// On the left of the largest. If that is too thin to tell which way it turns, it is outside
    /// or inside as this says.
    Left {
        or_outside: bool,
    },
    /// In what the largest encloses in the domain.
    Inside,
    Outside,
}

/// Makes the largest ring an outline and the others holes. If `may_be_apart`, those outside it that
/// turn the same way are outlines too.
pub(super) fn orient_flat(rings: &mut [Ring], may_be_apart: bool) {
    let areas: Vec<_> = rings.iter().map(ring::area).collect();
    let by_size = |&a: &usize, &b: &usize| areas[a].abs().total_cmp(&areas[b].abs());
    let Some(largest) = (0..rings.len()).max_by(by_size) else { return };
    let is_outline = |k: usize| {
        let is_outside = |t: f64| !ring::contains(&rings[largest], rings[k][0].curve.eval(t));
        k == largest
            || (may_be_apart
                && areas[k] * areas[largest] > 0.0
                && is_outside(0.3)
                && is_outside(0.7))
    };
    let is_wrong: Vec<_> = (0..rings.len()).map(|k| is_outline(k) != (areas[k] > 0.0)).collect();
    rings.iter_mut().zip(is_wrong).filter(|pair| pair.1).for_each(|(ring, _)| ring::reverse(ring));
}

pub(super) fn whole_domain(partition: &mut Partition, chart: &Chart) -> Result<Ring, Fault> {
    let [u, v] = chart.axes.each_ref().map(|axis| axis.range);
    let corners = [(u[0], v[0]), (u[1], v[0]), (u[1], v[1]), (u[0], v[1])].map(DVec2::from);
    if !corners.iter().all(|corner| corner.is_finite()) {
        return Err(Fault::Unbounded);
    }
    let side = |k: usize| {
        let node = partition.add_node(chart.point(corners[k]));
        let side = partition.add_cut(node, [corners[k], corners[(k + 1) % 4]]);
        let pole = chart.axes[1 - k % 2].poles[usize::from(k == 1 || k == 2)];
        Piece { path: side.path.filter(|_| pole.is_none()), ..side }
    };
    Ok((0..4).map(side).collect())
}

/// Orients the rings of a surface that closes on itself, and cuts it open.
pub(super) fn unrolled(
    partition: &mut Partition,
    chart: &Chart,
    rings: Vec<Ring>,
    side: Side,
) -> Result<Vec<Ring>, Fault> {
    let (mut flat, mut round) = (Vec::new(), Vec::new());
    for mut ring in rings {
        match [0, 1].map(|k| ring::unwind(&mut ring, k, &chart.axes[k])) {
            [0, 0] => flat.push(ring),
            turns => round.push((ring, turns)),
        }
    }
    let goes_round =
        |k: &usize| round.first().map_or(chart.axes[*k].is_periodic, |ring| ring.1[*k] != 0);
    let first = (0..2).find(goes_round).unwrap_or(0);
    let period = chart.axes[first].period().unwrap_or(0.0);
    // A lone ring through a pole need not go round it.
    if let [(ring, turns)] = &mut round[..]
        && let Some(bridge) = ring
            .iter_mut()
            .find(|piece| piece.path.is_none() && (piece.end() - piece.start())[first] != 0.0)
    {
        bridge.nudge(DVec2::ZERO, along(first, -f64::from(turns[first]) * period));
        ring::unwind(ring, first, &chart.axes[first]);
        flat.extend(round.pop().map(|pair| pair.0));
    }

    let largest = flat.iter().max_by(|a, b| ring::area(a).abs().total_cmp(&ring::area(b).abs()));
    let is_hole = |ring| match side {
        Side::Left { or_outside } if ring::is_thin(ring, partition.margins()) => or_outside,
        Side::Left { .. } => ring::area(ring) < 0.0,
        side => side == Side::Outside,
    };
    let is_whole =
        round.is_empty() && largest.is_none_or(|ring| chart.is_closed() && is_hole(ring));
    if let Some(largest) = largest.filter(|_| round.is_empty() && !is_whole) {
        let middle = |ring: &Ring| 0.5 * ring::hull(ring).into_iter().sum::<DVec2>();
        let target = middle(largest);
        for ring in &mut flat {
            let own = middle(ring);
            let shift = DVec2::from([0, 1].map(|k| chart.axes[k].shift(own[k], target[k])));
            ring.iter_mut().for_each(|piece| piece.nudge(shift, shift));
        }
        orient_flat(&mut flat, matches!(side, Side::Left { .. }));
    } else {
        flat.iter_mut().filter(|ring| ring::area(ring) > 0.0).for_each(ring::reverse);
    }
    let mut rings = bands(partition, chart, round, first, is_whole)?;
    let goes_round = !rings.is_empty();
    rings.extend(flat);
    for axis in [first, 1 - first].into_iter().filter(|&k| chart.axes[k].is_periodic) {
        let [low, high] = ring::hull(rings.iter().flatten());
        let room = chart.axes[axis].period().unwrap_or(0.0) - 4.0 * partition.margins()[axis];
        if !is_whole && !goes_round && high[axis] - low[axis] < room {
            continue;
        }
        let outline = rings.iter().max_by(|a, b| ring::area(a).total_cmp(&ring::area(b)));
        let at = match outline {
            _ if chart.axes[axis].motion == Motion::Spline => chart.axes[axis].range[0],
            Some(_) if axis == first && goes_round => rings[0][0].start()[axis],
            Some(ring) => ring::hull(ring)[0][axis],
            None => 0.0,
        };
        let across = chart.axes[1 - axis].period().filter(|_| axis == first);
        rings = split::open(partition, chart, rings, Line { axis, at }, across, is_whole);
    }
    Ok(rings)
}

/// Turns the rings that go round the surface so that they enclose bands of it. A band that lacks a
/// ring ends at a pole, or where the surface does.
fn bands(
    partition: &mut Partition,
    chart: &Chart,
    mut round: Vec<(Ring, [i32; 2])>,
    index: usize,
    is_whole: bool,
) -> Result<Vec<Ring>, Fault> {
    let (axis, across) = (&chart.axes[index], &chart.axes[1 - index]);
    if round.iter().any(|ring| ring.1[index].abs() != 1)
        || (across.is_periodic && round.len() % 2 == 1)
    {
        return Err(Fault::Loops);
    }
    let height = |(ring, turns): &(Ring, [i32; 2])| {
        ring::integral(ring, |point, slope| leftward(index, point) * slope[index])
            * f64::from(turns[index])
    };
    round.sort_by(|a, b| height(a).total_cmp(&height(b)));
    let starts_with_face = round.first().is_none_or(|lowest| lowest.1[index] > 0);
    // The two ends of the other axis, in the order that the rings now have.
    let ends = if index == 0 { [0, 1] } else { [1, 0] };
    let mut end_ring = |end: usize| {
        let line =
            axis.range.map(|value| along(index, value) + along(1 - index, across.range[end]));
        if !line[0].is_finite() {
            return Err(Fault::Unbounded);
        }
        let node = partition.add_node(chart.point(line[0]));
        let piece = partition.add_cut(node, line);
        Ok((
            vec![Piece { path: piece.path.filter(|_| across.poles[end].is_none()), ..piece }],
            [1; 2],
        ))
    };
    if is_whole && !across.is_periodic {
        round = vec![end_ring(ends[0])?, end_ring(ends[1])?];
    } else if round.len() % 2 == 1 {
        let has_pole = ends.map(|end| across.poles[end].is_some());
        match if has_pole[0] == has_pole[1] { starts_with_face } else { has_pole[1] } {
            true => round.push(end_ring(ends[1])?),
            false => round.insert(0, end_ring(ends[0])?),
        }
    }
    let lowest_goes_up = starts_with_face || !across.is_periodic;
    let orient = |(k, (mut ring, turns)): (usize, (Ring, [i32; 2]))| {
        if (turns[index] > 0) != ((k % 2 == 0) == lowest_goes_up) {
            ring::reverse(&mut ring);
        }
        ring
    };
    Ok(round.into_iter().enumerate().map(orient).collect())
}
