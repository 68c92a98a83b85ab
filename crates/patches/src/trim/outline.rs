//! From a face's loops to rings in a plain, flat domain, with the face on their left.

use std::f64::consts::TAU;

use glam::DVec2;
use patchlight_scene::brep::{Face, Loop};
use rustc_hash::FxHashMap;

use super::border::{Borders, Walk};
use super::chart::{Axis, Chart, MOST_TURNS, Motion};
use super::ring::{self, Piece, Ring, along, leftward};
use super::sheet::Sheet;
use super::split::{self, Line};
use super::trace;
use crate::warning::Fault;

pub(super) fn rings(
    sheet: &mut Sheet,
    chart: &Chart,
    borders: &Borders,
    face: &Face,
    loops: &[Vec<Walk>],
) -> Result<Vec<Ring>, Fault> {
    let in_parts = |walks: &Vec<Walk>| walks.iter().flat_map(|&walk| borders.parts(walk)).collect();
    let mut loops: Vec<Vec<Walk>> = loops.iter().filter(|w| !w.is_empty()).map(in_parts).collect();
    // Loops given in the domain already say how they lie to its seams and poles.
    let is_direct =
        !loops.is_empty() && loops.iter().flatten().all(|w| borders[w.border].is_in_domain());
    let seam = if is_direct { None } else { drop_seams(borders, &mut loops) };

    let mut rings = Vec::new();
    for walks in loops {
        rings.push(traced(sheet, chart, borders, &walks)?);
    }
    measure(sheet, chart, &rings)?;
    if is_direct {
        rings.iter_mut().for_each(|ring| connect(sheet, chart, ring, false));
        orient_flat(&mut rings, true);
        return Ok(rings);
    }

    if face.reversed {
        rings.iter_mut().for_each(ring::reverse);
    }
    if let Some(seam) = seam.filter(|_| chart.is_closed()) {
        let inside = chart.locate(borders[seam.border].point(0.43), None, chart.tolerances.near);
        if encloses(chart, &rings, inside) == Some(false) {
            rings.iter_mut().for_each(ring::reverse);
        }
    }
    rings.iter_mut().for_each(|ring| connect(sheet, chart, ring, true));
    if chart.axes.iter().any(|axis| axis.is_periodic) {
        let is_oriented = seam.is_some() || face.loops.iter().all(|l| matches!(l, Loop::Edges(_)));
        return unrolled(sheet, chart, rings, is_oriented);
    }
    if rings.is_empty() && seam.is_none() {
        rings.push(whole_domain(sheet, chart)?);
    }
    orient_flat(&mut rings, true);
    Ok(rings)
}

/// Takes out the borders that have the face on both sides, and returns one of them.
fn drop_seams(borders: &Borders, loops: &mut Vec<Vec<Walk>>) -> Option<Walk> {
    let (mut walks, mut next) = (Vec::new(), Vec::new());
    for chain in &*loops {
        next.extend((1..=chain.len()).map(|k| walks.len() + k % chain.len()));
        walks.extend_from_slice(chain);
    }
    let (mut waiting, mut twins) = (FxHashMap::default(), vec![None; walks.len()]);
    for (k, walk) in walks.iter().map(|&walk| borders.led(walk)).enumerate() {
        match waiting.remove(&(walk.border, !walk.reversed)) {
            Some(twin) => (twins[k], twins[twin]) = (Some(twin), Some(k)),
            None => drop(waiting.insert((walk.border, walk.reversed), k)),
        }
    }
    let seam = walks[twins.iter().position(Option::is_some)?];
    loops.clear();
    let mut is_done = vec![false; walks.len()];
    for first in 0..walks.len() {
        let (mut chain, mut at) = (Vec::new(), first);
        while !std::mem::replace(&mut is_done[at], true) {
            chain.extend(twins[at].is_none().then_some(walks[at]));
            at = next[twins[at].unwrap_or(at)];
        }
        loops.extend(Some(chain).filter(|chain| !chain.is_empty()));
    }
    Some(seam)
}

fn traced(
    sheet: &mut Sheet,
    chart: &Chart,
    borders: &Borders,
    walks: &[Walk],
) -> Result<Ring, Fault> {
    let mut ring = Vec::new();
    let vertex =
        |walk: Walk, end: bool| borders[walk.border].ends[usize::from(walk.reversed != end)];
    for (&walk, &next) in walks.iter().zip(walks.iter().cycle().skip(1)) {
        ring.extend(trace::pieces(sheet, chart, borders, walk)?);
        // A loop that skips from one vertex to another is closed by an edge of its own.
        let [end, start] = [vertex(walk, true), vertex(next, false)];
        if let Some(last) = ring.last().filter(|_| end != start) {
            let (from, target) = (last.end(), borders.vertices[start as usize]);
            let mut to = chart.locate(target, Some(from), chart.tolerances.near);
            to += DVec2::from([0, 1].map(|k| chart.axes[k].shift(to[k], from[k])));
            let path = sheet.add_path(borders.vertices[end as usize].distance(target));
            ring.push(Piece::straight(end, Some(path), [from, to]));
        }
    }
    Ok(ring)
}

/// Sets the face's speeds. Refuses a face that winds without end, or that rounding would tear.
fn measure(sheet: &mut Sheet, chart: &Chart, rings: &[Ring]) -> Result<(), Fault> {
    let mut hull = ring::hull(rings.iter().flatten());
    let (mut speeds, mut turns) = (DVec2::ZERO, 1.0);
    // An angle between poles has no period, but a loop in the domain can still run on.
    let turn_of = |axis: &Axis| axis.period().or((axis.motion == Motion::Angle).then_some(TAU));
    // A turn takes many more cells, and larger ones, if the surface bends both ways.
    let is_doubly_round = chart.axes.iter().all(|axis| turn_of(axis).is_some());
    let most = if is_doubly_round { 0.1 * MOST_TURNS } else { MOST_TURNS };
    for (k, axis) in chart.axes.iter().enumerate() {
        if let Some(turn) = turn_of(axis).filter(|_| !rings.is_empty()) {
            turns *= ((hull[1][k] - hull[0][k]) / turn).max(1.0);
            if turns.max(hull[0][k].abs().max(hull[1][k].abs()) / turn) > most {
                return Err(Fault::Turns);
            }
        }
        if rings.is_empty() || chart.is_closed() {
            [hull[0][k], hull[1][k]] = axis.range;
        }
    }
    let steps: &[f64] = if chart.is_plane() { &[0.5] } else { &[0.0, 0.3, 0.6, 1.0] };
    for share in steps.iter().flat_map(|&s| steps.iter().map(move |&t| DVec2::new(s, t))) {
        speeds = speeds.max(chart.speeds(hull[0] + (hull[1] - hull[0]) * share));
    }
    sheet.speeds = speeds;
    let rounding = f64::EPSILON * hull[0].abs().max(hull[1].abs());
    match speeds.is_finite() && speeds.min_element() > 0.0 {
        // No cut could then be placed well enough to help.
        true if rounding.cmpgt(sheet.margins()).any() => Err(Fault::Rounding),
        true => Ok(()),
        false => Err(if rings.is_empty() { Fault::Unbounded } else { Fault::Collapsed }),
    }
}

/// Whether the face lies at a point, going by the nearest ring on an iso-line through it.
fn encloses(chart: &Chart, rings: &[Ring], point: DVec2) -> Option<bool> {
    (0..2).find_map(|index| {
        let crossings =
            ring::crossings(rings.iter().flatten(), point, index, Some(&chart.axes[index]));
        let across = &chart.axes[1 - index];
        let nearest = crossings.map(|(place, is_up)| (place + across.shift(place, 0.0), is_up));
        let (place, is_up) = nearest.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
        Some(is_up == (place < 0.0))
    })
}

/// Makes each piece start where the one before ends, but for whole periods if the domain `wraps`.
fn connect(sheet: &Sheet, chart: &Chart, ring: &mut Ring, wraps: bool) {
    let mut bridges = Vec::new();
    for k in 0..ring.len() {
        let next = (k + 1) % ring.len();
        let (end, mut gap) = (ring[k].end(), ring[next].start() - ring[k].end());
        let mut is_bridged = false;
        for (index, axis) in chart.axes.iter().enumerate().filter(|_| wraps) {
            gap[index] += axis.shift(gap[index], 0.0);
        }
        for (index, axis) in chart.axes.iter().enumerate().filter(|_| wraps) {
            let is_at = |side: usize| {
                let off = |point: DVec2| (point[index] - axis.range[side]).abs();
                axis.poles[side].is_some()
                    && off(end).max(off(end + gap)) <= 1e-3 * sheet.margins()[index]
            };
            if let Some(side) = (0..2).find(|&side| is_at(side)) {
                // Across a pole the ring keeps the face on its left.
                let way = if (side == 0) == (index == 1) { 1.0 } else { -1.0 };
                if let Some(period) =
                    chart.axes[1 - index].period().filter(|_| gap[1 - index] * way < -1e-3)
                {
                    gap[1 - index] += way * period;
                }
                is_bridged = true;
            }
        }
        let length = (gap * sheet.speeds).length();
        if length > if is_bridged { sheet.slack } else { 1e-2 * chart.tolerances.size } {
            bridges.push((k + 1, Piece::straight(ring[next].from, None, [end, end + gap])));
            continue;
        }
        // A piece on an iso-line stays on it.
        let is_level = |piece: &Piece, axis: usize| {
            (piece.end() - piece.start())[axis].abs() * sheet.speeds[axis] < 1e-3 * sheet.slack
        };
        let share =
            DVec2::from([0, 1].map(|axis| match [k, next].map(|k| is_level(&ring[k], axis)) {
                [true, false] => 0.0,
                [false, true] => 1.0,
                _ => 0.5,
            }));
        ring[k].nudge(DVec2::ZERO, gap * share);
        ring[next].nudge(gap * (share - 1.0), DVec2::ZERO);
    }
    for (place, bridge) in bridges.into_iter().rev() {
        ring.insert(place, bridge);
    }
}

/// Makes the largest ring an outline and the others holes. If `may_be_apart`, those outside it that
/// turn the same way are outlines too.
fn orient_flat(rings: &mut [Ring], may_be_apart: bool) {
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

fn whole_domain(sheet: &mut Sheet, chart: &Chart) -> Result<Ring, Fault> {
    let [u, v] = chart.axes.each_ref().map(|axis| axis.range);
    let corners = [(u[0], v[0]), (u[1], v[0]), (u[1], v[1]), (u[0], v[1])].map(DVec2::from);
    if !corners.iter().all(|corner| corner.is_finite()) {
        return Err(Fault::Unbounded);
    }
    let side = |k: usize| {
        let node = sheet.add_node(chart.point(corners[k]));
        let side = sheet.add_cut(node, [corners[k], corners[(k + 1) % 4]]);
        let pole = chart.axes[1 - k % 2].poles[usize::from(k == 1 || k == 2)];
        Piece { path: side.path.filter(|_| pole.is_none()), ..side }
    };
    Ok((0..4).map(side).collect())
}

/// Orients the rings of a surface that closes on itself, and cuts it open.
fn unrolled(
    sheet: &mut Sheet,
    chart: &Chart,
    rings: Vec<Ring>,
    is_oriented: bool,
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

    let has_only_holes = flat.iter().all(|ring| ring::area(ring) < 0.0);
    let is_whole = round.is_empty()
        && (flat.is_empty() || (chart.is_closed() && is_oriented && has_only_holes));
    if round.is_empty() && !is_whole {
        orient_flat(&mut flat, false);
    } else {
        flat.iter_mut().filter(|ring| ring::area(ring) > 0.0).for_each(ring::reverse);
    }
    let mut rings = bands(sheet, chart, round, first, is_whole)?;
    let goes_round = !rings.is_empty();
    rings.extend(flat);
    for axis in [first, 1 - first].into_iter().filter(|&k| chart.axes[k].is_periodic) {
        let outline = rings.iter().max_by(|a, b| ring::area(a).total_cmp(&ring::area(b)));
        let at = match outline {
            _ if chart.axes[axis].motion == Motion::Spline => chart.axes[axis].range[0],
            Some(_) if axis == first && goes_round => rings[0][0].start()[axis],
            Some(ring) => ring::hull(ring)[0][axis],
            None => 0.0,
        };
        let across = chart.axes[1 - axis].period().filter(|_| axis == first);
        rings = split::open(sheet, chart, rings, Line { axis, at }, across, is_whole);
    }
    Ok(rings)
}

/// Turns the rings that go round the surface so that they enclose bands of it. A band that lacks a
/// ring ends at a pole, or where the surface does.
fn bands(
    sheet: &mut Sheet,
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
        let node = sheet.add_node(chart.point(line[0]));
        let piece = sheet.add_cut(node, line);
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
