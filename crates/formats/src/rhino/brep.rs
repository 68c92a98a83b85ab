//! B-reps: faces whose loops of trims run along shared edges.
//!
//! A loop is taken as the edges of its trims, so that faces meet exactly where Rhino says they do.

use std::sync::Arc;

use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Surface};

use super::chunk::{ANONYMOUS, Chunk, Flaw, Result};
use super::class::{self, Class};
use super::curve::{self, Path};
use super::extrusion::Extrusion;
use super::surface;
use crate::faces::{reverse_segments, turn_over};

/// From this type on, a loop is a slit, a curve or a point on the face, and bounds nothing.
const FIRST_IDLE_LOOP: u32 = 3;

/// The edge of a trim along a side that has collapsed to a point.
const NO_EDGE: u32 = u32::MAX;

/// A B-rep, with what is still to be done about its faces.
pub(super) struct Body {
    pub(super) brep: Brep,
    /// For each face, its own colour.
    pub(super) colors: Vec<Option<u32>>,
    /// The numbers of the faces that are left out, and why.
    pub(super) losses: Vec<(u64, Flaw)>,
}

/// A surface, and whether its normal is opposite to Rhino's.
type Support = (Arc<Surface>, bool);

struct Topology {
    supports: Vec<Result<Support>>,
    /// The index of each edge among those that are sound.
    edges: Vec<Result<u32>>,
    /// The edge of each, and whether it runs against that.
    trims: Vec<(u32, bool)>,
    /// The trims and the type of each. A face takes its loops away, so that none is used twice.
    loops: Vec<Option<(Vec<u32>, u32)>>,
}

/// `copies` is how many more control points the file may make by repetition.
pub(super) fn read(mut data: Chunk<'_>, copies: &mut usize) -> Result<Body> {
    data.minor(3)?;
    let _curves_in_domains = data.inner(ANONYMOUS)?;
    let curves = objects(&mut data, |class, data| match class {
        Class::Curve(class) => Path::read(class, data),
        _ => Err(data.flaw("the class is not that of a supported curve")),
    })?;
    let supports = objects(&mut data, |class, data| support(class, data, copies))?;
    let mut brep = Brep::default();
    brep.vertices = table(&mut data, |data| {
        let point = data.skip(4)?.point()?;
        let _edges_and_tolerance = (data.list(Chunk::int)?, data.real()?);
        Ok(point)
    })?;
    let edges = table(&mut data, |data| {
        let (curve, is_reversed, range) =
            (data.skip(4)?.int()?, data.int()? != 0, data.interval()?);
        let vertices = [data.int()?, data.int()?];
        let _trims_and_tolerance = (data.list(Chunk::int)?, data.real()?);
        let has_domain = data.version.archive >= 3 && data.version.library >= 200_206_180;
        data.skip(if has_domain { 16 } else { 0 })?;
        Ok(item(&curves, curve, data).and_then(|path| {
            brep.edges
                .push(Edge::new(edge_curve(path, range, is_reversed, data, copies)?, vertices));
            Ok(brep.edges.len() as u32 - 1)
        }))
    })?;
    let trims = table(&mut data, |data| {
        let (edge, is_reversed) = (data.skip(24)?.int()?, data.skip(8)?.int()? != 0);
        data.skip(92)?;
        Ok((edge, is_reversed))
    })?;
    let loops = table(&mut data, |data| {
        let (trims, kind, _face) = (data.skip(4)?.list(Chunk::int)?, data.int()?, data.int()?);
        Ok(Some((trims, kind)))
    })?;
    faces(data.inner(ANONYMOUS)?, Topology { supports, edges, trims, loops }, brep)
}

/// A list of curves or surfaces. A faulty one costs only the faces that need it.
fn objects<T>(
    outer: &mut Chunk<'_>,
    mut read: impl FnMut(Class, Chunk<'_>) -> Result<T>,
) -> Result<Vec<Result<T>>> {
    table(outer, |data| {
        if data.int()? == 0 {
            return Ok(Err(data.flaw("a curve or a surface is missing")));
        }
        let object = class::open(&mut data.fork());
        data.any()?;
        Ok(object.and_then(|(class, data)| read(class, data)))
    })
}

fn table<'a, T>(
    outer: &mut Chunk<'a>,
    item: impl FnMut(&mut Chunk<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut data = outer.inner(ANONYMOUS)?;
    data.minor(1)?;
    let items = data.list(item)?;
    data.verify()?;
    Ok(items)
}

fn out_of_range(data: &Chunk<'_>) -> Flaw {
    data.flaw("an index is out of range")
}

fn item<'a, T>(items: &'a [Result<T>], index: u32, data: &Chunk<'_>) -> Result<&'a T> {
    items.get(index as usize).ok_or_else(|| out_of_range(data))?.as_ref().map_err(Flaw::clone)
}

fn support(class: Class, data: Chunk<'_>, copies: &mut usize) -> Result<Support> {
    let (surface, is_opposite) = match class {
        Class::Surface(class) => {
            let sheet = surface::read(class, data, copies)?;
            sheet.analytic.unwrap_or((Surface::Spline(sheet.spline), false))
        }
        Class::Extrusion => Extrusion::read(data)?.wall()?,
        _ => return Err(data.flaw("the class is not that of a supported surface")),
    };
    Ok((surface.into(), is_opposite))
}

fn edge_curve(
    path: &Path,
    range: [f64; 2],
    is_reversed: bool,
    data: &Chunk<'_>,
    copies: &mut usize,
) -> Result<Curve> {
    // Any number of edges may lie on one curve.
    surface::spend(data, copies, path.size())?;
    let mut segments = path.between(range);
    if is_reversed {
        reverse_segments(&mut segments);
    }
    curve::edge_curve(&segments).map_err(|error| data.flaw(error))
}

fn faces(mut data: Chunk<'_>, mut topology: Topology, brep: Brep) -> Result<Body> {
    let minor = data.minor(1)?;
    let faces = data.list(|data| {
        let (loops, support) = (data.skip(4)?.list(Chunk::int)?, data.int()?);
        let (is_reversed, _material_channel) = (data.int()? != 0, data.int()?);
        Ok(topology.face(&loops, support, is_reversed, data))
    })?;
    // After a UUID for each face.
    let has_colors = minor >= 2 && data.skip(16 * faces.len())?.flag()?;
    let colors = data.repeat(if has_colors { faces.len() } else { 0 }, Chunk::color)?;
    data.verify()?;
    let mut body = Body { brep, colors: Vec::new(), losses: Vec::new() };
    for (index, face) in faces.into_iter().enumerate() {
        let number = index as u64 + 1;
        match face {
            Ok(face) => {
                body.brep.faces.push_mut(face).number = number;
                body.colors.push(colors.get(index).copied().flatten());
            }
            Err(flaw) => body.losses.push((number, flaw)),
        }
    }
    Ok(body)
}

impl Topology {
    fn face(
        &mut self,
        loops: &[u32],
        support: u32,
        is_reversed: bool,
        data: &Chunk<'_>,
    ) -> Result<Face> {
        let (surface, is_opposite) = item(&self.supports, support, data)?;
        let mut face = Face::new(surface.clone(), Vec::new());
        for &index in loops {
            let taken = self.loops.get_mut(index as usize).and_then(Option::take);
            let (trims, kind) = taken.ok_or_else(|| out_of_range(data))?;
            let mut uses = Vec::new();
            for trim in trims.into_iter().filter(|_| kind < FIRST_IDLE_LOOP) {
                let &(edge, is_against) =
                    self.trims.get(trim as usize).ok_or_else(|| out_of_range(data))?;
                if edge != NO_EDGE {
                    uses.push((*item(&self.edges, edge, data)?, is_against));
                }
            }
            face.loops.extend((!uses.is_empty()).then_some(Loop::Edges(uses)));
        }
        data.require(!face.loops.is_empty(), "the face has no outline")?;
        // Loops run counterclockwise about Rhino's normal, whichever side is outside.
        face.reversed = *is_opposite;
        if is_reversed {
            turn_over(&mut face);
        }
        Ok(face)
    }
}
