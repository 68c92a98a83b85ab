//! Face-varying texture coordinates.
//!
//! The coordinates make a cage of their own, with the same faces, which is cut into **charts** along
//! the seams. The scheme smooths that as it does the shape. Borders of charts stay straight, as in
//! OpenSubdiv's "linear boundaries" rule, which is Blender's default.
//!
//! The two cages need not get the same patches. So each face has a tile of its own in a plane of
//! **places**, every patch knows the places that it covers, and a patch of the shape takes its
//! coordinates from those of the charts that cover the same.

use std::f64::consts::TAU;

use glam::DVec2;
use patchlight_scene::Smoothing;
use patchlight_spline::TensorPatch;
use rayon::prelude::*;

use super::cage::{Cage, NONE};
use crate::Patch;
use crate::complex::CellComplex;
use crate::texture_net::fitted;

/// Lays a scheme's patches over a cage, with texture coordinates if it has any.
pub(super) fn patches(
    cage: &mut Cage,
    smoothing: Smoothing,
    scheme: fn(&Cage) -> CellComplex,
) -> CellComplex {
    // A Doo-Sabin patch covers parts of four faces, so seams would run through it.
    if cage.texture.is_empty() || smoothing == Smoothing::DooSabin {
        cage.texture = Vec::new();
        return scheme(cage);
    }
    // PN triangles pass through their vertices, and so do their coordinates.
    if smoothing == Smoothing::Pn {
        return scheme(cage);
    }
    let places = tiles(cage);
    let coordinates = std::mem::replace(&mut cage.texture, places);
    let (mut complex, flat) = rayon::join(|| scheme(cage), || scheme(&charts(cage, &coordinates)));
    let mut tiles = vec![Vec::new(); cage.face_count() as usize];
    for patch in &flat.patches {
        if let Some(places) = patch.texture.as_deref() {
            tiles[tile_of(places)].push(Cover::new(places, patch));
        }
    }
    complex.patches.par_iter_mut().with_min_len(64).for_each(|patch| {
        if let Some(net) = patch.texture.as_deref_mut() {
            *net = coordinates_of(net, &tiles[tile_of(net)]);
        }
    });
    complex
}

/// The places of the corners: face k is a regular polygon between x = k and k + 1.
fn tiles(cage: &Cage) -> Vec<DVec2> {
    let tile = |face: u32| {
        let (count, center) = (cage.face(face).len(), DVec2::new(f64::from(face) + 0.5, 0.0));
        (0..count)
            .map(move |k| center + 0.4 * DVec2::from_angle(TAU * (k as f64 + 0.5) / count as f64))
    };
    (0..cage.face_count()).flat_map(tile).collect()
}

fn tile_of(places: &TensorPatch<DVec2>) -> usize {
    places.points()[0].x as usize
}

/// The cage whose points are the `coordinates` of the corners.
fn charts(cage: &Cage, coordinates: &[DVec2]) -> Cage {
    let (mut flat, halves) = (cage.clone(), 0..cage.origins.len() as u32);
    let agree = |a: u32, b: u32| coordinates[a as usize] == coordinates[cage.next(b) as usize];
    for half in halves.clone() {
        let twin = cage.twin(half).filter(|&twin| agree(half, twin) && agree(twin, half));
        flat.halves.set_twin(half as usize, twin.map(|twin| twin as usize));
        flat.edges[half as usize] = twin.map_or(half, |twin| twin.min(half));
        if twin.is_none() {
            flat.sharpness[half as usize] = f64::INFINITY;
        }
    }
    (flat.points, flat.vertex_sharpness, flat.leaving) = Default::default();
    flat.origins.fill(NONE);
    let borders: Vec<_> = halves.clone().filter(|&half| flat.twin(half).is_none()).collect();
    for first in borders.into_iter().chain(halves) {
        if flat.origin(first) == NONE {
            let vertex = flat.points.len() as u32;
            flat.halves.fan(first as usize).for_each(|half| flat.origins[half] = vertex);
            let own = cage.vertex_sharpness[cage.origin(first) as usize];
            flat.vertex_sharpness.push(flat.twin(first).map_or(f64::INFINITY, |_| own));
            flat.points.push(coordinates[first as usize].extend(0.0));
            flat.leaving.push(first);
        }
    }
    flat.sites = (0..flat.points.len() as u32).collect();
    flat
}

/// A patch of the charts.
#[derive(Clone)]
struct Cover<'a> {
    places: &'a TensorPatch<DVec2>,
    /// The corners of a box that holds them.
    bounds: [DVec2; 2],
    patch: &'a Patch,
}

impl<'a> Cover<'a> {
    fn new(places: &'a TensorPatch<DVec2>, patch: &'a Patch) -> Self {
        let corners = places.points().iter().copied();
        let low = corners.clone().fold(DVec2::INFINITY, DVec2::min);
        Self { places, bounds: [low, corners.fold(DVec2::NEG_INFINITY, DVec2::max)], patch }
    }

    /// Its parameters nearest to a place, by Newton's method, and how far that is.
    fn locate(&self, place: DVec2) -> (f64, DVec2) {
        let &[a, d, b, c] = self.places.points() else { return (f64::INFINITY, DVec2::ZERO) };
        let miss = |at: DVec2| place - a.lerp(b, at.x).lerp(d.lerp(c, at.x), at.y);
        let mut at = DVec2::splat(0.5);
        for _ in 0..6 {
            let (du, dv) = ((b - a).lerp(c - d, at.y), (d - a).lerp(c - b, at.x));
            let step = DVec2::new(miss(at).perp_dot(dv), du.perp_dot(miss(at))) / du.perp_dot(dv);
            if step.is_finite() {
                at = (at + step).saturate();
            }
        }
        (miss(at).length(), at)
    }
}

/// The coordinates of the patch that covers `places`.
fn coordinates_of(places: &TensorPatch<DVec2>, covers: &[Cover]) -> TensorPatch<DVec2> {
    /// Beyond the rounding of places, and within the smallest patch of the charts.
    const SLACK: f64 = 1e-7;
    if let Some(same) = covers.iter().find(|cover| cover.places == places) {
        return same.patch.net.map(|point| point.truncate().truncate());
    }
    fitted(|at| {
        let place = places.eval(at.x, at.y);
        let near = covers.iter().filter(|Cover { bounds: [low, high], .. }| {
            place.clamp(*low, *high).abs_diff_eq(place, SLACK)
        });
        let found = near.map(|cover| (cover.locate(place), cover));
        let nearest = found.min_by(|a, b| a.0.0.total_cmp(&b.0.0));
        nearest.map_or(DVec2::ZERO, |((_, at), cover)| {
            cover.patch.net.eval(at.x, at.y).truncate().truncate()
        })
    })
}
