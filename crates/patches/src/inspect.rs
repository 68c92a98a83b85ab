//! What there is to know of a surface at a picked point.

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::brep::Surface;
use patchlight_scene::{BezierPatch, Geometry, Scene};
use patchlight_spline::{BSplineSurface, Curvature, SurfaceJet, project, query};

use crate::patch::{Origin, net_hull};
use crate::tolerances;
use crate::{Hit, Patch, PatchSet};

/// A point of a surface, in the terms of its file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The index of the object in its shape.
    pub object: usize,
    /// The degrees in u and v of the B-spline surface, or else of the patch.
    pub degrees: [usize; 2],
    /// The parameters on that surface. On a triangle, the weights of its second and third corners.
    pub parameters: DVec2,
    /// Whether the surface is a triangular patch, whose one degree is given twice.
    pub is_triangle: bool,
    /// The point, in world coordinates.
    pub point: DVec3,
    /// The unit normal, outward on a closed shell. Zero if there is none.
    pub normal: DVec3,
    /// In world units, and positive where the surface bends away from the normal, as a ball does.
    pub curvature: Option<Curvature>,
}

impl PatchSet {
    /// Describes a hit on these patches, in the terms of the `scene` that they were made from.
    ///
    /// # Panics
    ///
    /// It may panic if the hit or the scene belongs to other patches.
    pub fn inspect(&self, scene: &Scene, hit: &Hit) -> Inspection {
        let instance = &self.instances()[hit.instance];
        let patch = &*self.shapes()[instance.shape].piece(hit.patch);
        let object = &scene.shapes[instance.shape].objects[patch.object as usize];
        let (mut degrees, mut parameters) = (patch.net.degrees(), hit.uv);
        let (mut is_triangle, mut exact) = (false, None);
        if let Some(spline) = spline_of(&object.geometry, patch) {
            if let Some(uv) = place_on(spline, patch, hit.uv) {
                (degrees, parameters) = (spline.knots().each_ref().map(|k| k.degree()), uv);
                exact = (patch.origin == Origin::Cell).then(|| spline.jet(uv.x, uv.y));
            }
        } else if let Geometry::Patches(patches) = &object.geometry
            && let Some(BezierPatch::Triangle(_)) = patches.get(patch.face as usize)
        {
            (is_triangle, parameters) = (true, DVec2::new((1.0 - hit.uv.x) * hit.uv.y, hit.uv.x));
        }

        let transform = &instance.transform;
        let local = patch.net.sample(hit.uv.x, hit.uv.y).normal;
        let outward = if patch.flipped { -local } else { local };
        let normal = (transform.matrix3.inverse().transpose() * outward).normalize_or_zero();
        // A pole has no curvature of its own, and takes that of a point next to it.
        let uv = hit.uv.clamp(
            DVec2::splat(tolerances::PARAMETER_STEP),
            DVec2::splat(1.0 - tolerances::PARAMETER_STEP),
        );
        let jets = exact.into_iter().chain([patch.net.jet(uv.x, uv.y)]);
        Inspection {
            object: patch.object as usize,
            degrees,
            parameters,
            is_triangle,
            point: hit.point,
            normal,
            curvature: jets.filter_map(|jet| curvature(&jet, transform, normal)).next(),
        }
    }
}

fn spline_of<'a>(geometry: &'a Geometry, patch: &Patch) -> Option<&'a BSplineSurface<DVec4>> {
    match geometry {
        Geometry::Surface(spline) => Some(spline),
        Geometry::Brep(brep) => match &*brep.faces.get(patch.face as usize)?.surface {
            Surface::Spline(spline) => Some(spline),
            _ => None,
        },
        _ => None,
    }
}

/// The parameters on `spline` of a point of one of its patches.
fn place_on(spline: &BSplineSurface<DVec4>, patch: &Patch, uv: DVec2) -> Option<DVec2> {
    if patch.origin == Origin::Cell {
        let point = project(patch.net.eval(uv.x, uv.y));
        let tolerance = tolerances::SINGLE_PRECISION * net_hull(&patch.net).diagonal();
        return query::closest_on_surface(spline, point, tolerance).ok().map(|found| found.uv);
    }
    let [along_u, along_v] = spline.knots();
    let (piece, row_len) = (patch.face as usize, along_v.spans().count());
    let ([u0, u1], [v0, v1]) =
        (along_u.spans().nth(piece / row_len)?, along_v.spans().nth(piece % row_len)?);
    Some(DVec2::new(u0 + (u1 - u0) * uv.x, v0 + (v1 - v0) * uv.y))
}

fn curvature(jet: &SurfaceJet<DVec3>, transform: &DAffine3, normal: DVec3) -> Option<Curvature> {
    let [du, dv, duu, duv, dvv] =
        [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv].map(|vector| transform.matrix3 * vector);
    // A jet counts bending towards its own normal, which must therefore point inward.
    let sign = -du.cross(dv).dot(normal).signum();
    SurfaceJet { point: jet.point, du, dv: dv * sign, duu, duv: duv * sign, dvv }.curvature()
}
