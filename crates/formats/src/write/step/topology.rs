//! The bodies of a part: shells of faces that share their edges and vertices.

use std::io;
use std::sync::Arc;

use glam::DVec2;
use patchlight_scene::brep::{Body, Brep, Curve, Face, Loop, Segment, Surface};
use rustc_hash::FxHashMap;

use super::records::{Id, Records, entity, list, logical, text};
use super::styles::{Coat, Styles};

/// Writes each vertex, edge and surface of a part when it is first needed.
pub(super) struct Topology<'a> {
    brep: &'a Brep,
    vertices: Vec<Option<Id>>,
    edges: Vec<Option<Id>>,
    surfaces: FxHashMap<*const Surface, Id>,
}

impl<'a> Topology<'a> {
    pub(super) fn new(brep: &'a Brep) -> Self {
        let [vertices, edges] =
            [brep.vertices.len(), brep.edges.len()].map(|count| vec![None; count]);
        Self { brep, vertices, edges, surfaces: FxHashMap::default() }
    }

    pub(super) fn body(
        &mut self,
        out: &mut Records<'_>,
        body: &Body,
        styles: &mut Styles<'_>,
    ) -> io::Result<Id> {
        let faces = &self.brep.faces;
        // A face with no material cannot override its body's, so then the body has none.
        let materials = body.shells.iter().flatten().map(|&face| faces[face].material);
        let common = materials.reduce(|a, b| b.and(a)).flatten();
        let mut shells = Vec::new();
        for (index, shell) in body.shells.iter().enumerate() {
            // A void is the reverse of a shell that faces outward.
            let is_void = body.is_solid && index > 0;
            let mut ids = Vec::with_capacity(shell.len());
            for face in shell.iter().map(|&face| &faces[face]) {
                let id = *ids.push_mut(self.face(out, face, is_void)?);
                styles.apply(
                    out,
                    id,
                    face.material.filter(|&own| Some(own) != common),
                    Coat::Surface,
                )?;
            }
            let kind = if body.is_solid { "CLOSED" } else { "OPEN" };
            let id = entity!(out, "{kind}_SHELL('',{})", list(ids))?;
            shells.push(if is_void {
                entity!(out, "ORIENTED_CLOSED_SHELL('',*,{id},.F.)")?
            } else {
                id
            });
        }
        let name = text(&body.name);
        let id = match (body.is_solid, &shells[..]) {
            (true, [outer]) => entity!(out, "MANIFOLD_SOLID_BREP({name},{outer})")?,
            (true, [outer, voids @ ..]) => {
                entity!(out, "BREP_WITH_VOIDS({name},{outer},{})", list(voids))?
            }
            _ => entity!(out, "SHELL_BASED_SURFACE_MODEL({name},{})", list(&shells))?,
        };
        styles.apply(out, id, common, Coat::Surface)?;
        Ok(id)
    }

    fn face(&mut self, out: &mut Records<'_>, face: &Face, turned: bool) -> io::Result<Id> {
        let mut loops = Vec::new();
        for chain in &face.loops {
            let Loop::Edges(uses) = chain else {
                return Err(io::Error::other("a loop has no edges"));
            };
            let mut ids = Vec::with_capacity(uses.len());
            for &(edge, reversed) in uses {
                let edge = self.edge(out, edge as usize)?;
                ids.push(entity!(out, "ORIENTED_EDGE('',*,*,{edge},{})", logical(!reversed))?);
            }
            loops.push(entity!(out, "EDGE_LOOP('',{})", list(ids))?);
        }
        if loops.is_empty() {
            let point = out.point(face.surface.point(first_place(&face.surface)))?;
            let vertex = entity!(out, "VERTEX_POINT('',{point})")?;
            loops.push(entity!(out, "VERTEX_LOOP('',{vertex})")?);
        }
        let bounds =
            loops.iter().map(|id| entity!(out, "FACE_BOUND('',{id},{})", logical(!turned)));
        let bounds = list(bounds.collect::<io::Result<Vec<_>>>()?);
        let key = Arc::as_ptr(&face.surface);
        let surface =
            self.surfaces.get(&key).map_or_else(|| out.surface(&face.surface), |&id| Ok(id))?;
        if Arc::strong_count(&face.surface) > 1 {
            self.surfaces.insert(key, surface);
        }
        entity!(out, "ADVANCED_FACE('',{bounds},{surface},{})", logical(face.reversed == turned))
    }

    fn edge(&mut self, out: &mut Records<'_>, index: usize) -> io::Result<Id> {
        if let Some(id) = self.edges[index] {
            return Ok(id);
        }
        let edge = &self.brep.edges[index];
        let [start, end] = edge.vertices.map(|vertex| self.brep.vertices[vertex as usize]);
        // The vertices say which way an open curve is followed.
        let (curve, is_along) = match &edge.curve {
            Curve::Line { .. } if start != end => {
                (out.curve(&Segment::line(start, end).curve)?, true)
            }
            curve @ Curve::Spline(_) => {
                let [from, to] = curve.range_between(start, end);
                (out.curve(curve)?, from <= to)
            }
            curve => (out.curve(curve)?, true),
        };
        let (start, end) =
            (self.vertex(out, edge.vertices[0])?, self.vertex(out, edge.vertices[1])?);
        let id = entity!(out, "EDGE_CURVE('',{start},{end},{curve},{})", logical(is_along))?;
        Ok(*self.edges[index].insert(id))
    }

    fn vertex(&mut self, out: &mut Records<'_>, index: u32) -> io::Result<Id> {
        let index = index as usize;
        if let Some(id) = self.vertices[index] {
            return Ok(id);
        }
        let point = out.point(self.brep.vertices[index])?;
        Ok(*self.vertices[index].insert(entity!(out, "VERTEX_POINT('',{point})")?))
    }
}

/// Where the one vertex of a face without edges goes: to a pole, if there is one.
fn first_place(surface: &Surface) -> DVec2 {
    match surface {
        Surface::Spline(spline) => spline.knots().each_ref().map(|knots| knots.domain()[0]).into(),
        Surface::Revolved { profile: profile @ Curve::Spline(_), .. } => {
            DVec2::Y * profile.domain()[0]
        }
        Surface::Offset { base, .. } => first_place(base),
        _ => DVec2::Y * -std::f64::consts::FRAC_PI_2,
    }
}
