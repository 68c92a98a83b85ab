//! Finds the spans that lie on the same curve, among those between the same corners.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::curve::{self, Curve};
use super::warp;
use super::welded::Welded;
use crate::topology::{Follower, Span, Topology};

/// How many different curves between the same two corners a span is compared with. Where there are
/// more, as between the poles of a finely sliced ball, these are the ones with the nearest middles.
const MAX_RIVALS: usize = 32;

#[derive(Clone, Copy)]
struct Entry {
    /// The span's corners, ascending.
    corners: [u32; 2],
    id: u32,
    fit: Option<Fit>,
}

/// How a span lies on the first one of its curve.
#[derive(Clone, Copy)]
struct Fit {
    reversed: bool,
    /// Whether it moves along the curve at another pace.
    warped: bool,
}

/// Makes edges for the spans that have company, and returns the ids of the others, ascending.
pub(super) fn share_edges(
    welded: Welded<'_>,
    ids: impl Iterator<Item = u32>,
    span: impl Fn(u32) -> Span + Sync,
    topology: &mut Topology,
) -> Vec<u32> {
    let mut entries = Vec::with_capacity(ids.size_hint().1.unwrap_or(0));
    entries.extend(ids.map(|id| {
        let [a, b] = span(id).corners;
        Entry { corners: [a.min(b), a.max(b)], id, fit: None }
    }));
    entries.par_sort_unstable_by_key(|entry| (entry.corners, entry.id));
    (entries.par_chunk_by_mut(|a, b| a.corners == b.corners))
        .filter(|group| group.len() > 1)
        .for_each(|group| classify(welded, group, &span));

    let mut alone = Vec::new();
    for class in entries.chunk_by(|_, next| next.fit.is_some()) {
        let followers = class[1..].iter().map(|entry| {
            let Span { side, range: [a, b], .. } = span(entry.id);
            let reversed = entry.fit.is_some_and(|fit| fit.reversed);
            Follower { side, range: if reversed { [b, a] } else { [a, b] }, stretch: 1.0 }
        });
        if class.len() == 1 {
            alone.push(class[0].id);
        } else if class.iter().any(|entry| entry.fit.is_some_and(|fit| fit.warped)) {
            warp::add_edges(welded, span(class[0].id), followers.collect(), topology);
        } else {
            topology.add_edge(span(class[0].id), followers);
        }
    }
    alone.par_sort_unstable();
    alone
}

/// Orders a group so that each curve's first span is followed by those that fit it.
fn classify(welded: Welded<'_>, group: &mut [Entry], span: impl Fn(u32) -> Span) {
    if group.len() > MAX_RIVALS {
        let askew = DVec3::new(0.851, 0.447, 0.276);
        let key = |id| curve::point_at(&welded.curve(span(id)), 0.5).dot(askew);
        let mut keyed: Vec<_> = group.iter().map(|entry| (key(entry.id), *entry)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        group.iter_mut().zip(keyed).for_each(|(entry, (_, sorted))| *entry = sorted);
    }
    let mut firsts: SmallVec<[(Span, Curve); 2]> = SmallVec::new();
    let mut classed: SmallVec<[(usize, Entry); 2]> = SmallVec::new();
    for &entry in &*group {
        let own = span(entry.id);
        let own = (own, welded.curve(own));
        let rivals = || firsts.iter().enumerate().rev().take(MAX_RIVALS);
        let found = [false, true].into_iter().find_map(|warped| {
            rivals().find_map(|(class, first)| Some((class, fit(welded, first, &own, warped)?)))
        });
        let class = found.map_or(firsts.len(), |(class, _)| class);
        classed.push((class, Entry { fit: found.map(|(_, fit)| fit), ..entry }));
        if found.is_none() {
            firsts.push(own);
        }
    }
    classed.sort_by_key(|&(class, _)| class);
    group.iter_mut().zip(classed).for_each(|(entry, (_, sorted))| *entry = sorted);
}

fn fit(
    welded: Welded<'_>,
    (first, first_curve): &(Span, Curve),
    (other, other_curve): &(Span, Curve),
    warped: bool,
) -> Option<Fit> {
    let [start, end] = other.corners;
    // A closed curve may fit in either direction.
    let directions = [(false, [start, end]), (true, [end, start])];
    directions.into_iter().filter(|&(_, c)| c == first.corners).find_map(|(reversed, _)| {
        let backwards = reversed.then(|| other_curve.reversed());
        let other_curve = backwards.as_ref().unwrap_or(other_curve);
        // The ends are welded already, so the curves may be that much further apart.
        let ([a, b], [c, d]) = (curve::ends(first_curve), curve::ends(other_curve));
        let gap =
            welded.gap(first.side).min(welded.gap(other.side)) + a.distance(c).max(b.distance(d));
        let fits = if warped {
            warp::same_path(first_curve, other_curve, gap)
        } else {
            curve::in_step(first_curve, other_curve, gap)
        };
        fits.then_some(Fit { reversed, warped })
    })
}
