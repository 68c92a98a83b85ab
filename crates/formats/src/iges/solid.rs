//! Solids, shells and faces with shared edges: entity 186, and 502 to 514.

use glam::{DAffine3, DVec3};
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Segment};
use rustc_hash::FxHashMap;

use super::attributes::Palette;
use super::curve;
use super::entity::{Entity, Model, Parameters, Result};
use super::surface::Surfaces;
use crate::chain;
use crate::faces::{reverse_segments, turn_over};
use crate::source::Fault;
use crate::tolerances;

/// Gathers the faces of one solid, shell or face.
pub(super) struct Solid<'a, 'b> {
    model: &'a Model,
    surfaces: &'b mut Surfaces<'a>,
    palette: &'b mut Palette,
    faults: &'b mut Vec<Fault>,
    brep: Brep,
    /// By position, since lists may repeat a vertex.
    vertices: FxHashMap<[u64; 3], u32>,
    /// By list and place in it. An edge of no length has no index.
    edges: FxHashMap<(usize, usize), Option<u32>>,
}

/// What a part takes from the entities above it.
#[derive(Clone, Copy)]
struct Context {
    placement: DAffine3,
    is_forward: bool,
    material: Option<usize>,
}

impl<'a, 'b> Solid<'a, 'b> {
    pub(super) fn new(
        surfaces: &'b mut Surfaces<'a>,
        palette: &'b mut Palette,
        faults: &'b mut Vec<Fault>,
    ) -> Self {
        let (brep, vertices, edges) = Default::default();
        Self { model: surfaces.model, surfaces, palette, faults, brep, vertices, edges }
    }

    pub(super) fn read(
        mut self,
        entity: &Entity,
        placement: DAffine3,
        material: Option<usize>,
    ) -> Brep {
        self.add(entity, Context { placement, is_forward: true, material });
        self.brep
    }

    fn add(&mut self, entity: &Entity, context: Context) {
        if let Err(flaw) = self.try_add(entity, context) {
            self.faults.push(entity.left_out(&flaw));
        }
    }

    fn try_add(&mut self, entity: &Entity, mut context: Context) -> Result<()> {
        context.placement *= self.model.transform(entity)?;
        context.material = self.palette.of(self.model, entity).or(context.material);
        let p = &mut self.model.parameters(entity);

        let parts = match entity.kind {
            186 => {
                let (outer, count) = (oriented(p, 514)?, p.count()?);
                [vec![outer], p.list(count, |p| oriented(p, 514))?].concat()
            }
            514 => p.count().and_then(|count| p.list(count, |p| oriented(p, 510)))?,
            _ => return self.face(entity, context).map(|face| self.brep.faces.push(face)),
        };
        for (part, agrees) in parts {
            match part {
                Ok(part) => {
                    self.add(part, Context { is_forward: context.is_forward == agrees, ..context });
                }
                Err(flaw) => self.faults.push(entity.part_left_out(&flaw)),
            }
        }
        Ok(())
    }

    fn face(&mut self, entity: &Entity, context: Context) -> Result<Face> {
        let p = &mut self.model.parameters(entity);
        let (base, count, has_outline) = (p.pointer()?, p.count()?, p.flag()?);
        let support = self.surfaces.get(base, &context.placement)?;
        let mut loops = Vec::new();
        for boundary in p.list(count, |p| p.pointer_to(508))? {
            let edges = self.edges_of(boundary, &context.placement)?;
            loops.extend((!edges.is_empty()).then_some(Loop::Edges(edges)));
        }
        if loops.is_empty() {
            let reason =
                if has_outline { "the outline has no edge" } else { "there is no outline" };
            let [u, v] = support.bounds.ok_or_else(|| entity.flaw(reason))?;
            loops.push(Loop::rectangle(u, v));
        }
        let mut face = Face::new(support.surface.clone(), loops);
        face.reversed = support.is_reversed();
        face.number = entity.number as u64;
        face.material = context.material.or_else(|| self.palette.of(self.model, base));
        // Loops run counterclockwise about the surface's normal, whichever side is outside.
        if context.is_forward == (context.placement.matrix3.determinant() < 0.0) {
            turn_over(&mut face);
        }
        Ok(face)
    }

    /// The edges of entity 508. Its lone vertices and its parameter curves are not needed.
    fn edges_of(&mut self, boundary: &Entity, placement: &DAffine3) -> Result<Vec<(u32, bool)>> {
        let p = &mut self.model.parameters(boundary);
        let count = p.count()?;
        let uses = p.list(count, |p| {
            let (is_vertex, list, place, agrees) =
                (p.flag()?, p.pointer()?, p.natural()?, p.flag()?);
            let curves = p.count()?;
            p.skip(2 * curves);
            if is_vertex {
                return Ok(None);
            }
            Ok(self.edge(list, place, placement)?.map(|edge| (edge, !agrees)))
        })?;
        Ok(uses.into_iter().flatten().collect())
    }

    fn edge(&mut self, list: &Entity, place: usize, outer: &DAffine3) -> Result<Option<u32>> {
        if let Some(&known) = self.edges.get(&(list.number, place)) {
            return Ok(known);
        }
        let p = &mut item(self.model, list, 504, place, 5)?;
        let path = p.optional()?;
        let vertices = [self.vertex(p, outer)?, self.vertex(p, outer)?];
        let ends = vertices.map(|vertex| self.brep.vertices[vertex as usize]);
        let mut segments = match path {
            Some(path) => curve::read(self.model, path)?,
            None => Vec::new(),
        };
        curve::place(&mut segments, outer);
        if segments.is_empty() {
            segments.push(Segment::line(ends[0], ends[1]));
        }
        let is_point = vertices[0] == vertices[1]
            && segments.iter().map(chain::length).sum::<f64>()
                <= tolerances::ROUNDING * ends[0].length();
        let mut index = None;
        if !is_point {
            let curve = edge_curve(segments, ends).map_err(|error| list.flaw(error))?;
            index = Some(self.brep.edges.len() as u32);
            self.brep.edges.push(Edge::new(curve, vertices));
        }
        self.edges.insert((list.number, place), index);
        Ok(index)
    }

    fn vertex(&mut self, p: &mut Parameters<'_>, outer: &DAffine3) -> Result<u32> {
        let (list, place) = (p.pointer()?, p.natural()?);
        let point = item(self.model, list, 502, place, 3)?.point()?;
        let point = (*outer * self.model.transform(list)?).transform_point3(point);
        let key = point.to_array().map(|x| (x + 0.0).to_bits());
        Ok(*self.vertices.entry(key).or_insert_with(|| {
            self.brep.vertices.push(point);
            self.brep.vertices.len() as u32 - 1
        }))
    }
}

/// The item at `place`, from 1, in a list whose items have `width` values.
fn item<'a>(
    model: &'a Model,
    list: &'a Entity,
    kind: i32,
    place: usize,
    width: usize,
) -> Result<Parameters<'a>> {
    list.require(list.kind == kind, "the type is not that of the list that is needed")?;
    let mut p = model.parameters(list);
    let is_listed = (1..=p.count()?).contains(&place) && (place - 1) * width < p.remaining();
    if !is_listed {
        return Err(list.flaw(format!("the list has no item {place}")));
    }
    p.skip((place - 1) * width);
    Ok(p)
}

/// One curve whose parameter rises from the first of `ends` to the second.
fn edge_curve(
    mut segments: Vec<Segment>,
    [start, end]: [DVec3; 2],
) -> std::result::Result<Curve, patchlight_spline::Error> {
    let [from, to] = [chain::at(&segments[0], 0.0), chain::at(&segments[segments.len() - 1], 1.0)];
    if from.distance(end) + to.distance(start) < 0.1 * (from.distance(start) + to.distance(end)) {
        reverse_segments(&mut segments);
    }
    match &segments[..] {
        [Segment { curve, range, .. }]
            if range[0] < range[1]
                && (!matches!(curve, Curve::Spline(_)) || *range == curve.domain()) =>
        {
            Ok(curve.clone())
        }
        _ => chain::joined(&segments, chain::width).map(Curve::Spline),
    }
}

/// A shell or a face, and whether it is used in its own orientation.
fn oriented<'a>(p: &mut Parameters<'a>, kind: i32) -> Result<(Result<&'a Entity>, bool)> {
    Ok((p.pointer_to(kind), p.real_or(1.0)? != 0.0))
}
