//! Sews borders that have a face on one side only to others that follow the same path.

use std::ops::ControlFlow;

use patchlight_scene::Aabb;
use rayon::prelude::*;

use super::border::{Border, Borders, Walk};
use crate::join::{PointTree, Sets};

/// How many borders between the same two vertices each is compared with.
const MOST_RIVALS: usize = 32;

/// The borders that have a face on one side only.
pub(super) fn loose(borders: &Borders) -> Vec<u32> {
    (0..borders.all.len() as u32).filter(|&k| borders[k].uses == 1).collect()
}

pub(super) fn loose_borders(borders: &mut Borders) {
    let loose = loose(borders);
    if loose.is_empty() {
        return;
    }
    let mut sets = welds(borders, &loose);
    for border in borders.all.iter_mut().filter(|border| border.uses > 0) {
        border.ends = border.ends.map(|vertex| sets.first(vertex));
    }
    let tree = tree_of(borders, &ends_of(borders, &loose));
    let find_cuts = |&k: &u32| cuts(&borders[k], borders, &tree);
    let cuts: Vec<_> = loose.par_iter().map(find_cuts).collect();
    let mut parts = Vec::new();
    for (index, cuts) in loose.into_iter().zip(cuts) {
        if cuts.len() == 2 {
            parts.push(index);
            continue;
        }
        let first = borders.all.len() as u32;
        for pair in cuts.windows(2) {
            let part = borders[index].part([pair[0].0, pair[1].0], [pair[0].1, pair[1].1]);
            borders.all.push(part);
        }
        borders.all[index as usize].parts = first..borders.all.len() as u32;
        parts.extend(borders[index].parts.clone());
    }

    let ends = |k: u32| {
        let [a, b] = borders[k].ends;
        [a.min(b), a.max(b)]
    };
    parts.sort_unstable_by_key(|&k| (ends(k), k));
    let groups = parts.par_chunk_by(|&a, &b| ends(a) == ends(b));
    let pairs: Vec<_> = groups.flat_map_iter(|group| pairs(borders, group)).collect();
    for (follower, leader) in pairs {
        borders.all[follower as usize].leader = Some(leader);
    }
}

/// The vertices at the ends of some borders, each with the distance within which it is welded.
fn ends_of(borders: &Borders, which: &[u32]) -> Vec<(u32, f64)> {
    let ends = |&k: &u32| borders[k].ends.map(|vertex| (vertex, borders[k].tolerances.near));
    let mut ends: Vec<_> = which.iter().flat_map(ends).collect();
    ends.sort_unstable_by_key(|end| end.0);
    ends.dedup_by_key(|end| end.0);
    ends
}

fn tree_of(borders: &Borders, ends: &[(u32, f64)]) -> PointTree {
    PointTree::new(ends.iter().map(|&(vertex, _)| (vertex, borders.vertices[vertex as usize])))
}

/// Which vertices are one, because loose borders end at them and they lie together.
pub(super) fn welds(borders: &Borders, loose: &[u32]) -> Sets {
    let ends = ends_of(borders, loose);
    let (tree, mut sets) = (tree_of(borders, &ends), Sets::new(borders.vertices.len()));
    // Each vertex joins the first one near it and no chain forms, so a run of short borders keeps
    // its length.
    for (vertex, near) in ends {
        let point = borders.vertices[vertex as usize];
        if sets.first(vertex) == vertex {
            let _ = tree.search(Aabb::of([point]), near, |other| {
                let is_free = other.id > vertex && sets.first(other.id) == other.id;
                if is_free && other.point.distance(point) <= near {
                    sets.unite(vertex, other.id);
                }
                ControlFlow::Continue(())
            });
        }
    }
    sets
}

/// The parameter and number of each vertex that lies on a border, its ends included.
fn cuts(border: &Border, borders: &Borders, tree: &PointTree) -> Vec<(f64, u32)> {
    let (mut close, near) = (Vec::new(), border.tolerances.near);
    for pair in border.polyline().windows(2) {
        let [a, b] = [pair[0].1, pair[1].1];
        let _ = tree.search(Aabb::of([a, b]), 0.25 * a.distance(b) + near, |item| {
            close.push(item.id);
            ControlFlow::Continue(())
        });
    }
    close.sort_unstable();
    close.dedup();
    let place = |vertex: u32| {
        let (t, distance) = border.nearest(borders.vertices[vertex as usize]);
        (distance <= near && 0.0 < t && t < 1.0).then_some((t, vertex))
    };
    let inside = close.into_iter().filter(|vertex| !border.ends.contains(vertex));
    let mut cuts: Vec<_> =
        inside.filter_map(place).chain([0.0, 1.0].into_iter().zip(border.ends)).collect();
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts
}

/// Among borders between the same vertices: each that follows another, with that one.
fn pairs(borders: &Borders, group: &[u32]) -> Vec<(u32, Walk)> {
    let (mut single, mut pairs) = (Vec::<u32>::new(), Vec::new());
    for &index in group {
        let mut rivals = single.iter().enumerate().rev().take(MOST_RIVALS);
        let found = rivals.find_map(|(place, &border)| {
            let reversed = agreement(&borders[border], &borders[index])?;
            Some((place, Walk { border, reversed }))
        });
        match found {
            Some((place, leader)) => {
                single.remove(place);
                pairs.push((index, leader));
            }
            None => single.push(index),
        }
    }
    pairs
}

/// If two borders follow the same path, whether they run against each other.
fn agreement(a: &Border, b: &Border) -> Option<bool> {
    let near = a.tolerances.near.max(b.tolerances.near);
    // Two borders that share both ends are seldom meant to differ, so they get more room.
    let room = near.max((4.0 * near).min(0.01 * a.length()));
    let places = [0.1, 0.3, 0.5, 0.7, 0.9].map(|t| b.nearest(a.point(t)));
    let agrees = places.iter().all(|place| place.1 <= room) && a.nearest(b.point(0.5)).1 <= room;
    let is_closed = a.ends[0] == a.ends[1];
    agrees.then(|| if is_closed { places[1].0 > places[3].0 } else { a.ends != b.ends })
}
