//! Solids, shells, faces, loops and edges.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Segment, Surface};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::curves::is_point;
use super::entity::{Entity, Flaw, Result, Value};
use super::path::Basis;
use super::styles::Styles;
use super::surfaces::{SensedSurface, is_bounded};
use super::units::{Units, axes};
use crate::faces::{ordered, reverse_uses, turn_over};

/// The types that hold faces, by which complex entities are told apart.
pub(super) const KINDS: [&str; 15] = [
    "BREP_WITH_VOIDS",
    "MANIFOLD_SOLID_BREP",
    "FACETED_BREP",
    "SHELL_BASED_SURFACE_MODEL",
    "FACE_BASED_SURFACE_MODEL",
    "ORIENTED_CLOSED_SHELL",
    "ORIENTED_OPEN_SHELL",
    "CONNECTED_FACE_SET",
    "CLOSED_SHELL",
    "OPEN_SHELL",
    "ORIENTED_FACE",
    "ADVANCED_FACE",
    "FACE_SURFACE",
    "FACE",
    "GEOMETRIC_SET",
];

/// An index into the edges, and whether it is used backwards.
type Use = (u32, bool);

/// What a face takes from the shells that it is in.
#[derive(Clone, Copy, Default)]
struct Inherited {
    flipped: bool,
    material: Option<usize>,
    is_hidden: bool,
    depth: usize,
}

/// A surface that faces share.
#[derive(Clone)]
struct Shared {
    surface: Arc<Surface>,
    flipped: bool,
    window: Option<[[f64; 2]; 2]>,
}

/// The maps are from the indices of entities.
struct Builder<'a> {
    context: Context,
    styles: &'a Styles,
    flaws: &'a mut Vec<Flaw>,
    brep: Brep,
    /// For each face.
    are_hidden: Vec<bool>,
    visited: FxHashSet<usize>,
    surfaces: FxHashMap<usize, Shared>,
    edges: FxHashMap<usize, Option<Use>>,
    vertices: FxHashMap<usize, u32>,
    /// The vertices of polygons, by their coordinates.
    corners: FxHashMap<[u64; 3], u32>,
    /// The edges of polygons, by their vertices in rising order.
    sides: FxHashMap<[u32; 2], u32>,
}

/// The faces of a solid, a shell model or a geometric set, less those that are faulty: those that
/// are shown, and any that are hidden.
pub(super) fn breps(
    body: Entity<'_>,
    units: Units,
    styles: &Styles,
    flaws: &mut Vec<Flaw>,
) -> [Brep; 2] {
    let mut builder = Builder::new(units, styles, flaws);
    if let Err(flaw) = builder.gather(body, Inherited::default()) {
        builder.flaws.push(flaw.costs("shape", body));
    }
    let Builder { mut brep, are_hidden, .. } = builder;
    brep.tolerance = units.tolerance;
    brep.vertices.shrink_to_fit();
    brep.edges.shrink_to_fit();
    brep.faces.shrink_to_fit();
    let mut hidden = if are_hidden.contains(&true) { brep.clone() } else { Brep::default() };
    for (brep, wanted) in [(&mut brep, false), (&mut hidden, true)] {
        let mut flags = are_hidden.iter();
        brep.faces.retain(|_| flags.next() == Some(&wanted));
    }
    [brep, hidden]
}

/// The edges of a wireframe model, less those that are faulty.
pub(super) fn wireframe(model: Entity<'_>, units: Units, flaws: &mut Vec<Flaw>) -> Vec<Segment> {
    let styles = Styles::default();
    let mut builder = Builder::new(units, &styles, flaws);
    builder.gather_edges(model, 0);
    let Brep { edges, vertices, .. } = builder.brep;
    let segment = |edge: Edge| {
        let [start, end] = edge.vertices.map(|vertex| vertices[vertex as usize]);
        let range = edge.curve.range_between(start, end);
        match edge.curve {
            Curve::Line { .. } => Segment::line(start, end),
            curve => Segment::new(curve, range),
        }
    };
    edges.into_iter().map(segment).collect()
}

impl<'a> Builder<'a> {
    fn new(units: Units, styles: &'a Styles, flaws: &'a mut Vec<Flaw>) -> Self {
        Self {
            context: Context::new(units),
            styles,
            flaws,
            brep: Brep::default(),
            are_hidden: Vec::new(),
            visited: FxHashSet::default(),
            surfaces: FxHashMap::default(),
            edges: FxHashMap::default(),
            vertices: FxHashMap::default(),
            corners: FxHashMap::default(),
            sides: FxHashMap::default(),
        }
    }

    fn gather_edges(&mut self, entity: Entity<'_>, depth: usize) {
        let kind = entity.simple_kind();
        let mut gather = || -> Result<()> {
            entity.spend_on_text()?;
            if kind.ends_with("LOOP") {
                self.uses(entity)?;
            } else if kind.ends_with("WIREFRAME_MODEL")
                || matches!(kind, "CONNECTED_EDGE_SET" | "WIRE_SHELL")
            {
                for member in entity.get::<1>(kind, 1)?[0].list()? {
                    self.gather_edges(member.entity()?, entity.descend(depth)?);
                }
            } else if kind != "VERTEX_SHELL" {
                self.edge(entity, 0)?;
            }
            Ok(())
        };
        let outcome = gather();
        self.flaws.extend(outcome.err().map(|flaw| flaw.costs("curve", entity)));
    }

    fn gather(&mut self, entity: Entity<'_>, outer: Inherited) -> Result<()> {
        entity.spend_on_text()?;
        // The body's own colour is its object's.
        let own = self.styles.of(entity).filter(|_| outer.depth > 0);
        let (material, depth) = (own.or(outer.material), entity.descend(outer.depth)?);
        let is_hidden = outer.is_hidden || (outer.depth > 0 && self.styles.hides(entity));
        let mut inner = Inherited { material, is_hidden, depth, ..outer };
        let kind = entity.kind(&KINDS);
        let members = match kind {
            "MANIFOLD_SOLID_BREP" | "FACETED_BREP" | "BREP_WITH_VOIDS" => {
                self.member(entity, entity.get::<1>("MANIFOLD_SOLID_BREP", 1)?[0], inner);
                if kind != "BREP_WITH_VOIDS" {
                    return Ok(());
                }
                entity.get(kind, 2)?
            }
            "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => entity.get(kind, 1)?,
            "CONNECTED_FACE_SET" | "CLOSED_SHELL" | "OPEN_SHELL" => {
                entity.get("CONNECTED_FACE_SET", 1)?
            }
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                let [element, orientation] = entity.get(kind, 2)?;
                inner.flipped ^= orientation.is_false();
                return self.gather(element.entity()?, inner);
            }
            "GEOMETRIC_SET" => {
                let [elements] = entity.get(kind, 1)?;
                for element in elements.list()? {
                    if element.entity().map_or(true, is_bounded) {
                        self.member(entity, element, inner);
                    }
                }
                return Ok(());
            }
            "RECTANGULAR_COMPOSITE_SURFACE" => {
                for patch in entity.get::<1>(kind, 1)?[0].each(Value::list)?.into_iter().flatten() {
                    let [parent, _, _, u_sense, v_sense] =
                        patch.entity()?.get("SURFACE_PATCH", 0)?;
                    let flipped = inner.flipped ^ u_sense.is_false() ^ v_sense.is_false();
                    self.member(entity, parent, Inherited { flipped, ..inner });
                }
                return Ok(());
            }
            "SURFACE_REPLICA" => {
                let [parent, operator] = entity.get(kind, 1)?;
                let map = self.context.units.placement(operator.entity()?)?;
                let first = self.brep.faces.len();
                self.gather(parent.entity()?, inner)?;
                // The parent may be hidden, and its replica shown.
                self.are_hidden[first..].fill(is_hidden);
                for face in &mut self.brep.faces[first..] {
                    face.surface = face.surface.transformed(&map).into();
                    for chain in &mut face.loops {
                        let Loop::Space(segments) = chain else { continue };
                        segments.iter_mut().for_each(|s| s.curve = s.curve.transformed(&map));
                    }
                }
                return Ok(());
            }
            _ => {
                let mut face = match kind {
                    "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" => self.face(entity, kind)?,
                    _ if is_bounded(entity) => self.lone_surface(entity)?,
                    _ => return Err(entity.unknown("a face or a shell")),
                };
                if inner.flipped {
                    turn_over(&mut face);
                }
                (face.material, face.number) = (material, entity.number());
                self.brep.faces.push(face);
                self.are_hidden.push(is_hidden);
                return Ok(());
            }
        };
        let [members] = members;
        if !self.visited.insert(entity.index) {
            return Err(entity.flaw("is in its solid twice, or part of a cycle of references"));
        }
        members.list()?.for_each(|member| self.member(entity, member, inner));
        Ok(())
    }

    /// Adds a shell or a face, or else the reason why not.
    fn member(&mut self, owner: Entity<'_>, member: Value<'_>, inherited: Inherited) {
        let added = member.entity().map_err(|flaw| flaw.costs("a part of", owner)).and_then(|e| {
            let noun = || if e.simple_kind().ends_with("SHELL") { "shell" } else { "face" };
            self.gather(e, inherited).map_err(|flaw| flaw.costs(noun(), e))
        });
        self.flaws.extend(added.err());
    }

    fn face(&mut self, entity: Entity<'_>, kind: &str) -> Result<Face> {
        let [bounds] = entity.get("FACE", 1)?;
        let mut loops = Vec::with_capacity(1);
        for bound in bounds.list()? {
            let [path, orientation] = bound.entity()?.get("FACE_BOUND", 1)?;
            let mut uses = self.uses(path.entity()?)?;
            if orientation.is_false() {
                reverse_uses(&mut uses);
            }
            loops.extend((!uses.is_empty()).then_some(Loop::Edges(uses)));
        }
        let geometry = (kind != "FACE").then(|| entity.get("FACE_SURFACE", 2)).transpose()?;
        match geometry {
            Some([surface, same_sense]) if !surface.is_omitted() => {
                let shared = self.surface(surface.entity()?)?;
                let framed = loops.is_empty();
                Ok(shared.face(loops, same_sense.is_false(), framed))
            }
            _ => {
                let plane = self.plane(&loops).ok_or_else(|| entity.flaw("has no surface"))?;
                Ok(Face::new(plane, loops))
            }
        }
    }

    fn lone_surface(&mut self, entity: Entity<'_>) -> Result<Face> {
        const BOUNDED: &str = "CURVE_BOUNDED_SURFACE";
        let mut shared = self.surface(entity)?;
        if !entity.is(BOUNDED) {
            return Ok(shared.face(Vec::new(), false, true));
        }
        let [_, boundaries, implicit_outer] = entity.get(BOUNDED, 1)?;
        let curves = boundaries.each(Value::entity)?.into_iter().filter(|&curve| !is_point(curve));
        let loops = curves.map(|curve| self.context.segments(curve).map(ordered).map(Loop::Space));
        let loops = loops.collect::<Result<_>>()?;
        if let Surface::Spline(spline) = &*shared.surface {
            shared.window.get_or_insert(spline.knots().each_ref().map(|knots| knots.domain()));
        }
        Ok(shared.face(loops, false, implicit_outer.is(".T.")))
    }

    fn surface(&mut self, entity: Entity<'_>) -> Result<Shared> {
        if let Some(shared) = self.surfaces.get(&entity.index) {
            return Ok(shared.clone());
        }
        let SensedSurface { surface, flipped, window, .. } = self.context.sensed_surface(entity)?;
        let shared = Shared { surface: surface.into(), flipped, window };
        self.surfaces.insert(entity.index, shared.clone());
        Ok(shared)
    }

    /// The plane of the largest polygon, which runs anticlockwise in it.
    fn plane(&self, loops: &[Loop]) -> Option<Surface> {
        let start = |&(edge, back): &Use| {
            self.brep.vertices[self.brep.edges[edge as usize].vertices[usize::from(back)] as usize]
        };
        let polygons = loops.iter().filter_map(|outline| {
            let Loop::Edges(uses) = outline else { return None };
            let origin = start(uses.first()?);
            let fan = uses.windows(2).map(|w| (start(&w[0]) - origin).cross(start(&w[1]) - origin));
            Some((origin, fan.sum::<DVec3>()))
        });
        let (origin, area) = polygons.max_by(|a, b| a.1.length().total_cmp(&b.1.length()))?;
        let [x, y, z] = axes(Some(area.try_normalize()?), None);
        Some(Surface::Plane(DAffine3::from_cols(x, y, z, origin)))
    }

    fn uses(&mut self, path: Entity<'_>) -> Result<Vec<Use>> {
        path.spend_on_text()?;
        match path.kind(&["EDGE_LOOP", "POLY_LOOP", "VERTEX_LOOP"]) {
            "EDGE_LOOP" => {
                let uses =
                    path.get::<1>("PATH", 1)?[0].each(|edge| self.edge(edge.entity()?, 0))?;
                Ok(uses.into_iter().flatten().collect())
            }
            kind @ "POLY_LOOP" => {
                let corners = path.get::<1>(kind, 1)?[0].each(|point| self.corner(point))?;
                let pairs = corners.iter().zip(corners.iter().cycle().skip(1));
                Ok(pairs.filter(|(a, b)| a != b).map(|(&a, &b)| self.side(a, b)).collect())
            }
            "VERTEX_LOOP" => Ok(Vec::new()),
            _ => Err(path.unknown("a loop")),
        }
    }

    /// `None` for an edge that is only a point.
    fn edge(&mut self, entity: Entity<'_>, depth: usize) -> Result<Option<Use>> {
        match entity.kind(&["ORIENTED_EDGE", "EDGE_CURVE"]) {
            kind @ ("ORIENTED_EDGE" | "SEAM_EDGE") => {
                let [element, orientation] = entity.get(kind, 3)?;
                let inner = self.edge(element.entity()?, entity.descend(depth)?)?;
                Ok(inner.map(|(edge, back)| (edge, back != orientation.is_false())))
            }
            "EDGE_CURVE" | "SUBEDGE" => {
                if let Some(&known) = self.edges.get(&entity.index) {
                    return Ok(known);
                }
                let new = self.edge_curve(entity)?;
                self.edges.insert(entity.index, new);
                Ok(new)
            }
            _ => Err(entity.unknown("an edge")),
        }
    }

    fn edge_curve(&mut self, entity: Entity<'_>) -> Result<Option<Use>> {
        let [start, end] = entity.get("EDGE", 1)?;
        let mut vertices = [self.vertex(start.entity()?)?, self.vertex(end.entity()?)?];
        let (mut parent, mut depth) = (entity, 0);
        while parent.simple_kind() == "SUBEDGE" {
            (parent, depth) = (parent.get::<1>("SUBEDGE", 3)?[0].entity()?, parent.descend(depth)?);
        }
        let [geometry, same_sense] = parent.get("EDGE_CURVE", 3)?;
        if vertices[0] == vertices[1] && geometry.entity().is_ok_and(is_point) {
            return Ok(None);
        }
        let mut back = same_sense.is_false();
        let mut ends = vertices.map(|vertex| self.brep.vertices[vertex as usize]);
        if back {
            ends.reverse();
        }
        let mut context = self.context;
        context.ends = Some(ends);
        let curve = match geometry.optional()?.map(|curve| context.path(curve)).transpose()? {
            None => Segment::line(ends[0], ends[1]).curve,
            Some(path) => match path.basis {
                Basis::Curve(curve) => {
                    back ^= path.backwards;
                    curve
                }
                conic => {
                    let range = ends.map(|end| conic.parameter_of(end));
                    back ^= range[1] < range[0];
                    entity.check(conic.segment(range))?.curve
                }
            },
        };
        if back {
            vertices.reverse();
        }
        Ok(Some((add_edge(&mut self.brep, curve, vertices), back)))
    }

    fn vertex(&mut self, entity: Entity<'_>) -> Result<u32> {
        if let Some(&known) = self.vertices.get(&entity.index) {
            return Ok(known);
        }
        let [point] = entity.get("VERTEX_POINT", 1)?;
        let new = add_vertex(&mut self.brep, self.context.point(point)?);
        self.vertices.insert(entity.index, new);
        Ok(new)
    }

    fn corner(&mut self, point: Value<'_>) -> Result<u32> {
        let point = self.context.point(point)?;
        // Adding 0 turns −0 into it.
        let key = (point + 0.0).to_array().map(f64::to_bits);
        Ok(*self.corners.entry(key).or_insert_with(|| add_vertex(&mut self.brep, point)))
    }

    fn side(&mut self, from: u32, to: u32) -> Use {
        let vertices = [from.min(to), from.max(to)];
        let edge = self.sides.entry(vertices).or_insert_with(|| {
            let [start, end] = vertices.map(|vertex| self.brep.vertices[vertex as usize]);
            add_edge(&mut self.brep, Segment::line(start, end).curve, vertices)
        });
        (*edge, from > to)
    }
}

impl Shared {
    /// A face on it. If that is `framed`, the surface's own trim is one of its loops.
    fn face(self, mut loops: Vec<Loop>, against: bool, framed: bool) -> Face {
        let reversed = self.flipped != against;
        if let Some([u, v]) = self.window.filter(|_| framed) {
            loops.push(Loop::rectangle(if reversed { [u[1], u[0]] } else { u }, v));
        }
        let mut face = Face::new(self.surface, loops);
        face.reversed = reversed;
        face
    }
}

fn add_vertex(brep: &mut Brep, point: DVec3) -> u32 {
    brep.vertices.push(point);
    brep.vertices.len() as u32 - 1
}

fn add_edge(brep: &mut Brep, curve: Curve, vertices: [u32; 2]) -> u32 {
    brep.edges.push(Edge::new(curve, vertices));
    brep.edges.len() as u32 - 1
}
