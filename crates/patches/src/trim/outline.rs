//! From a face's loops to rings in a plain, flat domain, with the face on their left.
//!
//! On a plane or a tube, where the loops lie says which side of them is the face. A ball, a torus
//! or a vase leaves a choice, and the flags that should make it are often wrong. So both sides are
//! put to the *witnesses*, places that must be on the face: its seams, and the rims of all its loops.
//! The flags decide only where those do not.

use std::f64::consts::TAU;

use glam::DVec2;
use patchlight_scene::brep::Loop;
use rustc_hash::FxHashMap;

use super::border::{Borders, Bounded, Walk};
use super::chart::{Axis, Chart, MOST_TURNS, Motion};
use super::partition::Partition;
use super::region::Region;
use super::ring::{self, Piece, Ring};
use super::trace;
use super::unroll::{self, Side};
use crate::tolerances;
use crate::warning::Fault;

/// Where along a seam its witnesses stand,
const ALONG_SEAMS: [f64; 3] = [0.17, 0.43, 0.81];
/// and how many seams and rings are heard.
const MOST_WITNESSES: usize = 16;

pub(super) struct Outline {
    pub(super) region: Region,
    /// Places on its seams, if there was a side to choose.
    pub(super) seams: Vec<DVec2>,
}

/// If the face `is_turned`, its flags are taken for wrong.
pub(super) fn of(
    partition: &mut Partition,
    chart: &Chart,
    borders: &Borders,
    face: &Bounded,
    is_turned: bool,
) -> Result<Outline, Fault> {
    let in_parts = |walks: &Vec<Walk>| walks.iter().flat_map(|&walk| borders.parts(walk)).collect();
    let given = face.loops.iter().flatten().filter(|walks| !walks.is_empty());
    let mut loops: Vec<Vec<Walk>> = given.map(in_parts).collect();
    let is_in_domain = |walk: &Walk| borders[walk.border].is_in_domain();
    // Loops given in the domain already say how they lie to its seams and poles.
    let is_direct = !loops.is_empty() && loops.iter().flatten().all(is_in_domain);
    let seams = if is_direct { Vec::new() } else { drop_seams(borders, &mut loops) };
    if !is_direct && (!seams.is_empty() || loops.len() > 1) {
        loops.retain(|walks| !walks.iter().all(|&walk| is_pole(chart, borders, walk)));
    }

    let mut rings = Vec::new();
    for walks in &loops {
        rings.push(traced(partition, chart, borders, walks)?);
    }
    measure(partition, chart, &rings)?;
    if face.face.reversed != is_turned && !is_direct {
        rings.iter_mut().for_each(ring::reverse);
    }
    if is_direct || !chart.axes.iter().any(|axis| axis.is_periodic) {
        rings.iter_mut().for_each(|ring| connect(partition, chart, ring, !is_direct));
        if rings.is_empty() && face.walks().next().is_none() {
            rings.push(unroll::whole_domain(partition, chart)?);
        }
        unroll::orient_flat(&mut rings, true);
        return Ok(Outline { region: Region::new(rings), seams: Vec::new() });
    }

    let sides = if seams.iter().any(is_in_domain) && !loops.iter().flatten().any(is_in_domain) {
        // The outline was the whole domain's, so all else is holes.
        [Side::Outside; 2]
    } else if face.face.loops.iter().all(|chain| matches!(chain, Loop::Edges(_))) {
        [false, true].map(|or_outside| Side::Left { or_outside })
    } else {
        [Side::Inside, Side::Outside]
    };
    let has_choice = rings.len() == 1 || (chart.is_closed() && !rings.is_empty());
    let places = seams.iter().take(MOST_WITNESSES).filter(|_| has_choice).flat_map(|seam| {
        let point = |t: f64| borders[seam.border].point(t);
        ALONG_SEAMS.map(|t| chart.locate(point(t), None, chart.tolerances.near))
    });
    // A seam is likely to be where the domain is cut open, so they stand just off it.
    let seams: Vec<_> = places.map(|uv| uv + DVec2::new(3.0, 7.0) * partition.margins()).collect();
    partition.is_by_flags =
        chart.is_closed() && matches!(sides[0], Side::Left { .. }) && has_choice;
    if !has_choice || (seams.is_empty() && rings.len() == 1) {
        return Ok(Outline { region: laid(partition, chart, rings, sides[0])?, seams });
    }
    let rims = rings.iter().take(MOST_WITNESSES);
    let rims: Vec<_> = rims.filter_map(|ring| ring::beside(ring, partition.margins())).collect();
    let against = |region: &Region| {
        let winding = |&place: &DVec2| region.wrapped_winding(chart, place);
        let is_off = |rim: &&[DVec2; 2]| rim.iter().any(|place| winding(place) < 0);
        seams.iter().filter(|place| winding(place) < 1).count() + rims.iter().filter(is_off).count()
    };
    let mut region = laid(partition, chart, rings.clone(), sides[0])?;
    if against(&region) > 0 {
        rings.iter_mut().for_each(ring::reverse);
        let other = laid(partition, chart, rings, sides[1]).ok();
        region = other.filter(|other| against(other) < against(&region)).unwrap_or(region);
    }
    // A seam inside a hole is one that the file never meant to be seen.
    let seams = if sides[0] == Side::Outside { Vec::new() } else { seams };
    Ok(Outline { region, seams })
}

fn laid(
    partition: &mut Partition,
    chart: &Chart,
    mut rings: Vec<Ring>,
    side: Side,
) -> Result<Region, Fault> {
    rings.iter_mut().for_each(|ring| connect(partition, chart, ring, true));
    unroll::unrolled(partition, chart, rings, side).map(Region::new)
}

/// Whether a border stays at a pole, where it bounds nothing.
fn is_pole(chart: &Chart, borders: &Borders, walk: Walk) -> bool {
    let (border, near) = (&borders[walk.border], chart.tolerances.near);
    let mut poles = chart.axes.iter().flat_map(|axis| &axis.poles).flatten();
    border.ends[0] == border.ends[1]
        && border.length() <= near
        && poles.any(|pole| pole.distance(border.point(0.0)) <= near)
}

/// Takes out the borders that have the face on both sides. Returns those that one loop runs along
/// both ways. Two loops that run along each other say nothing: they may enclose a band of no width.
fn drop_seams(borders: &Borders, loops: &mut Vec<Vec<Walk>>) -> Vec<Walk> {
    let (mut walks, mut next, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    for (owner, chain) in loops.iter().enumerate() {
        next.extend((1..=chain.len()).map(|k| walks.len() + k % chain.len()));
        walks.extend_from_slice(chain);
        owners.resize(walks.len(), owner);
    }
    let (mut waiting, mut twins) = (FxHashMap::default(), vec![None; walks.len()]);
    for (k, walk) in walks.iter().map(|&walk| borders.led(walk)).enumerate() {
        match waiting.remove(&(walk.border, !walk.reversed)) {
            Some(twin) => (twins[k], twins[twin]) = (Some(twin), Some(k)),
            None => drop(waiting.insert((walk.border, walk.reversed), k)),
        }
    }
    if twins.iter().all(Option::is_none) {
        return Vec::new();
    }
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
    let is_seam = |&k: &usize| twins[k].is_some_and(|twin| k < twin && owners[k] == owners[twin]);
    (0..walks.len()).filter(is_seam).map(|k| walks[k]).collect()
}

fn traced(
    partition: &mut Partition,
    chart: &Chart,
    borders: &Borders,
    walks: &[Walk],
) -> Result<Ring, Fault> {
    let mut ring = Vec::new();
    for (&walk, &next) in walks.iter().zip(walks.iter().cycle().skip(1)) {
        ring.extend(trace::pieces(partition, chart, borders, walk)?);
        // A loop that skips from one vertex to another is closed by an edge of its own.
        let [end, start] = [borders.ends(walk)[1], borders.ends(next)[0]];
        if let Some(last) = ring.last().filter(|_| end != start) {
            let (from, target) = (last.end(), borders.vertices[start as usize]);
            let mut to = chart.locate(target, Some(from), chart.tolerances.near);
            to += DVec2::from([0, 1].map(|k| chart.axes[k].shift(to[k], from[k])));
            let length = borders.vertices[end as usize].distance(target);
            partition.widest_skip = partition.widest_skip.max(length);
            let path = partition.add_path(length);
            ring.push(Piece::straight(end, Some(path), [from, to]));
        }
    }
    Ok(ring)
}

/// Sets the face's speeds. Refuses a face that winds without end, or that rounding would tear.
fn measure(partition: &mut Partition, chart: &Chart, rings: &[Ring]) -> Result<(), Fault> {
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
    partition.speeds = speeds;
    let rounding = f64::EPSILON * hull[0].abs().max(hull[1].abs());
    match speeds.is_finite() && speeds.min_element() > 0.0 {
        // No cut could then be placed well enough to help.
        true if rounding.cmpgt(partition.margins()).any() => Err(Fault::Rounding),
        true => Ok(()),
        false => Err(if rings.is_empty() { Fault::Unbounded } else { Fault::Collapsed }),
    }
}

/// Makes each piece start where the one before ends, but for whole periods if the domain `wraps`.
fn connect(partition: &Partition, chart: &Chart, ring: &mut Ring, wraps: bool) {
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
                    && off(end).max(off(end + gap))
                        <= tolerances::SMALL_SHARE * partition.margins()[index]
            };
            if let Some(side) = (0..2).find(|&side| is_at(side)) {
                // Across a pole the ring keeps the face on its left.
                let way = if (side == 0) == (index == 1) { 1.0 } else { -1.0 };
                if let Some(period) = chart.axes[1 - index]
                    .period()
                    .filter(|_| gap[1 - index] * way < -tolerances::SMALL_SHARE)
                {
                    gap[1 - index] += way * period;
                }
                is_bridged = true;
            }
        }
        let length = (gap * partition.speeds).length();
        if length
            > if is_bridged {
                partition.slack
            } else {
                tolerances::WIDEST_GAP * chart.tolerances.size
            }
        {
            bridges.push((k + 1, Piece::straight(ring[next].from, None, [end, end + gap])));
            continue;
        }
        // A piece on an iso-line stays on it.
        let is_level = |piece: &Piece, axis: usize| {
            (piece.end() - piece.start())[axis].abs() * partition.speeds[axis]
                < tolerances::SMALL_SHARE * partition.slack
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
