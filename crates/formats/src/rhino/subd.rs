//! Subdivision surfaces, as Catmull-Clark cages with creases.

use patchlight_scene::{Mesh, Smoothing};

use super::chunk::{BOX_BYTES, Chunk, Result};

/// The tags of vertices and edges that matter here.
const CREASE: u8 = 2;
const CORNER: u8 = 3;

/// In place of the size of an optional field: a chunk follows, or there are no more fields.
const CHUNK_FOLLOWS: u8 = 254;
const NO_MORE: u8 = 255;

/// The cage, and what it has that is drawn otherwise than in Rhino.
pub(super) fn read(mut outer: Chunk<'_>) -> Result<(Mesh, Vec<&'static str>)> {
    if !outer.flag()? {
        return Ok((Mesh::default(), Vec::new()));
    }
    // The first level is the cage. It follows the count of levels and the largest identifiers.
    let (mut data, _) = outer.versioned()?.0.skip(16 + BOX_BYTES)?.versioned()?;
    // Vertices, edges and faces are numbered in one run, and these are where each kind starts.
    let starts = data.skip(5 + BOX_BYTES)?.repeat(4, Chunk::int)?;
    let count = |kind: usize| starts[kind + 1].wrapping_sub(starts[kind]) as usize;

    let (mut is_varying, mut is_rounded, mut is_weighted) = (false, false, false);
    let vertices = data.repeat(count(0), |data| {
        let (tag, point) = (head(data)?.byte()?, data.point()?);
        // After the counts of its edges and faces, points of the limit surface may be cached.
        if data.skip(4)?.flag()? {
            data.list(Chunk::bytes::<101>)?;
        }
        let (_edges, faces) = (links(data, 0)?, links(data, 0)?);
        is_rounded |= tag == CREASE && faces.len() == 1;
        tail(data)?;
        Ok((point, tag))
    })?;

    let edges = data.repeat(count(1), |data| {
        let tag = head(data)?.byte()?;
        // The weights of its ends, which are 0 at a smooth vertex and ½ where a crease is regular.
        let (weights, start) = ([data.skip(2)?.real()?, data.real()?], data.real()?);
        is_weighted |= tag != CREASE
            && weights.iter().any(|&weight| weight > 0.0 && (weight - 0.5).abs() > 1e-6);
        let (ends, _faces) = (links(data, starts[0])?, links(data, 0)?);
        let [(from, _), (to, _)] = ends[..] else {
            return Err(data.flaw("an edge does not have two ends"));
        };
        // Since Rhino 8, the first optional field is the sharpness at the other end.
        let end = tail(data)?
            .try_into()
            .ok()
            .filter(|_| data.version.archive >= 80)
            .map(f64::from_le_bytes);
        is_varying |= tag != CREASE && end.is_some_and(|end| end != start);
        let sharpness = end.map_or(0.0, |end| start.midpoint(end));
        Ok(([from, to], if tag == CREASE { f64::INFINITY } else { sharpness }))
    })?;
    let mut corners = Vec::new();
    let sizes = data.repeat(count(2), |data| {
        let sides = links(head(data)?.skip(10)?, starts[1])?;
        for &(edge, is_reversed) in &sides {
            let (ends, _) =
                edges.get(edge as usize).ok_or_else(|| data.flaw("an edge is missing"))?;
            corners.push(ends[usize::from(is_reversed)]);
        }
        tail(data)?;
        Ok(sides.len() as u32)
    })?;

    let creases = edges.into_iter().filter(|edge| edge.1 > 0.0).collect();
    let sharp = (0..).zip(&vertices).filter(|(_, vertex)| vertex.1 == CORNER);
    let mesh = Mesh::new(vertices.iter().map(|vertex| vertex.0).collect(), sizes, corners)
        .and_then(|mesh| {
            mesh.with_creases(creases, sharp.map(|(k, _)| (k, f64::INFINITY)).collect())
        })
        .map_err(|error| data.flaw(error))?;
    data.verify()?;
    let changes = [
        (is_varying, "edges whose sharpness varies, which are drawn with its mean"),
        (
            is_weighted,
            "irregular vertices on its creases, near which the shape differs a little from Rhino's",
        ),
        (is_rounded, "round corners on its border, which are drawn sharp"),
    ];
    let changes = changes.into_iter().filter_map(|(holds, what)| holds.then_some(what));
    Ok((mesh.with_smoothing(Smoothing::CatmullClark), changes.collect()))
}

/// Skips what vertices, edges and faces all start with: identifiers, the level and optional fields.
fn head<'a, 'b>(data: &'b mut Chunk<'a>) -> Result<&'b mut Chunk<'a>> {
    data.skip(10)?;
    if data.version.archive >= 70 {
        tail(data)?;
        return Ok(data);
    }
    for _ in 0..2 {
        if data.flag()? {
            data.skip(24)?;
        }
    }
    Ok(data)
}

/// Skips a run of optional fields, each after its size, and gives the first.
fn tail<'a>(data: &mut Chunk<'a>) -> Result<&'a [u8]> {
    let mut first = None;
    loop {
        match data.byte()? {
            _ if data.version.archive < 70 => return Ok(&[]),
            NO_MORE => return Ok(first.unwrap_or_default()),
            CHUNK_FOLLOWS => _ = data.any()?,
            size => first = first.or(Some(data.take(size.into())?)),
        }
    }
}

/// A list of other parts, counted from `start`, each with whether it is used backwards.
fn links(data: &mut Chunk<'_>, start: u32) -> Result<Vec<(u32, bool)>> {
    let count = data.short()?;
    data.repeat(count.into(), |data| Ok((data.int()?.wrapping_sub(start), data.byte()? & 1 != 0)))
}
