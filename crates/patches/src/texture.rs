//! Texture coordinates, as a small Bézier net over each patch's own parameters.
//!
//! Only objects that wear a texture get them, so that no other model pays for them.

use glam::DVec2;
use patchlight_scene::brep::Surface;
use patchlight_scene::{BezierPatch, Geometry, Mesh, Shape};
use patchlight_spline::{BSplineSurface, Knots, TensorPatch};
use rayon::prelude::*;

use crate::patch::Origin;
use crate::texture_net::{bilinear, fitted};
use crate::warning::Fault;
use crate::{PatchShape, Warning, polygon, smooth};

/// Gives the patches of textured objects their coordinates, and tells of those that can have none.
///
/// The patches of cages have theirs already, and cells have their places in their faces' domains.
pub(crate) fn apply(shape: &mut PatchShape, source: &Shape) -> Vec<Warning> {
    let textured = &shape.textured;
    if textured.is_empty() {
        return Vec::new();
    }
    let of_object = |&k: &u32| {
        let geometry = source.objects[k as usize].geometry.without_beta();
        (of_pieces(&geometry), geometry)
    };
    let pieces: Vec<_> = textured.0.par_iter().map(of_object).collect();
    shape.patches.par_iter_mut().with_min_len(64).for_each(|patch| {
        let (object, own) = (&source.objects[patch.object as usize], patch.texture.take());
        let rank = textured.0.binary_search(&patch.object).ok().filter(|_| !patch.is_curve());
        let face = patch.face as usize;
        let Some((nets, geometry)) = rank.map(|rank| &pieces[rank]) else { return };
        let net = match (patch.origin, &**geometry) {
            (Origin::Piece, _) => nets.get(face).cloned(),
            (_, Geometry::Mesh(mesh)) if mesh.texture_points().is_empty() => None,
            _ => own.map(|net| *net),
        };
        patch.texture = net
            .map(|net| Box::new(from_domain(net, geometry, face, object.texture_surface.as_ref())));
    });
    let mut is_mapped = vec![false; source.objects.len()];
    shape.patches.iter().for_each(|p| is_mapped[p.object as usize] |= p.texture.is_some());
    let fault = |&k: &u32| {
        let object = &source.objects[k as usize];
        let fault = match &object.geometry {
            _ if is_mapped[k as usize] || object.is_hole => return None,
            Geometry::Mesh(mesh) if mesh.texture_points().is_empty() => Fault::Unmapped,
            Geometry::Mesh(mesh) if smooth::takes(mesh) => Fault::UnmappedScheme,
            Geometry::Mesh(_) if shape.facets.bounds.is_some() => Fault::UnmappedFacets,
            _ => return None,
        };
        Some(Warning::of_object(k as usize, &object.name, fault))
    };
    textured.0.iter().filter_map(fault).collect()
}

/// A net for each piece of a geometry, in the order of `extract`. Those of a spline are its spans.
fn of_pieces(geometry: &Geometry) -> Vec<TensorPatch<DVec2>> {
    let (origin, right, top) = (DVec2::ZERO, DVec2::X, DVec2::Y);
    match geometry {
        Geometry::Patches(patches) => {
            let far = |patch: &BezierPatch| match patch {
                BezierPatch::Tensor(_) => DVec2::ONE,
                BezierPatch::Triangle(_) => right,
            };
            patches.iter().map(|patch| bilinear([origin, right, far(patch), top])).collect()
        }
        Geometry::Surface(surface) => {
            let [u, v] = surface.knots();
            let spans = u.spans().flat_map(|u| v.spans().map(move |v| (u, v)));
            let corners = |([a, b], [c, d]): ([f64; 2], [f64; 2])| [[a, c], [b, c], [b, d], [a, d]];
            spans.map(|span| bilinear(corners(span).map(DVec2::from))).collect()
        }
        Geometry::Mesh(mesh) if !smooth::takes(mesh) && !mesh.texture_points().is_empty() => {
            of_polygons(mesh)
        }
        _ => Vec::new(),
    }
}

fn of_polygons(mesh: &Mesh) -> Vec<TensorPatch<DVec2>> {
    let (mut nets, mut first) = (Vec::new(), 0);
    for face in mesh.faces() {
        let line = (face.len() == 2).then_some([0; 4]);
        let at = |corner: usize| mesh.corner_texture_point(first + corner).unwrap_or_default();
        let cells = polygon::cells(&polygon::points_of(mesh, face)).into_iter().chain(line);
        nets.extend(cells.map(|cell| bilinear(cell.map(at))));
        first += face.len();
    }
    nets
}

/// Turns a net of a spline's parameters into one of texture coordinates. Any other stays as it is.
fn from_domain(
    net: TensorPatch<DVec2>,
    geometry: &Geometry,
    face: usize,
    given: Option<&BSplineSurface<DVec2>>,
) -> TensorPatch<DVec2> {
    let of_spline = |spline: &BSplineSurface<_>| spline.knots().each_ref().map(Knots::domain);
    let [[u0, u1], [v0, v1]] = match geometry {
        Geometry::Surface(spline) => of_spline(spline),

        Geometry::Brep(brep) => match brep.faces.get(face).map(|face| &*face.surface) {
            Some(Surface::Spline(spline)) => of_spline(spline),
            _ => return net,
        },
        _ => return net,
    };
    let (low, high) = (DVec2::new(u0, v0), DVec2::new(u1, v1));
    match given {
        Some(surface) => fitted(|at| {
            let place = net.eval(at.x, at.y).clamp(low, high);
            surface.eval(place.x, place.y)
        }),
        None => net.map(|place| (place - low) / (high - low)),
    }
}
