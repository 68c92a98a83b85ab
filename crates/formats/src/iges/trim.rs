//! Loose faces: whole surfaces, bounded planes, and entities 141 to 144.

use glam::{DAffine2, DAffine3, DVec3};
use patchlight_scene::Aabb;
use patchlight_scene::brep::{Face, Loop, Segment};
use patchlight_spline::{BSpline, Knots};

use super::curve;
use super::entity::{Entity, Model, Parameters, Result};
use super::surface::{BaseSurface, Surfaces};
use crate::chain;
use crate::faces::{ordered, reverse_segments, turn_over};
use crate::tolerances;

/// A boundary's two descriptions agree if they are within this share of its size.
const AGREEMENT: f64 = 0.02;
/// At how many places they are compared.
const PROBES: usize = 12;
/// How many cubics follow each segment of a loop that is lifted from the domain into space.
const LIFTED_PIECES: usize = 32;

/// The face that a surface, trimmed or not, stands for, and whether its loops are only near those
/// that the file means.
pub(super) fn face(
    surfaces: &mut Surfaces<'_>,
    entity: &Entity,
    outer: &DAffine3,
) -> Result<(Face, bool)> {
    let model = surfaces.model;
    let p = &mut model.parameters(entity);
    let (base, has_outline, boundaries) = match entity.kind {
        143 => {
            let (base, count) = (p.skip(1).pointer()?, p.count()?);
            (base, count > 0, p.list(count, Parameters::pointer)?)
        }
        144 => {
            let (base, count, outline) = (p.pointer()?, p.skip(1).count()?, p.optional()?);
            let holes = p.list(count, Parameters::pointer)?;
            (base, outline.is_some(), outline.into_iter().chain(holes).collect())
        }
        // A plane, and the planes that are its holes.
        402 => {
            let (count, base) = (p.skip(1).count()?, p.pointer_to(108)?);
            (base, false, p.list(count, |p| p.pointer_to(108))?)
        }
        _ => (entity, false, Vec::new()),
    };
    let is_whole = base.number == entity.number;
    let placement = if is_whole { *outer } else { *outer * model.transform(entity)? };
    let support = surfaces.get(base, &placement)?;
    let mut loops = Vec::new();
    if !has_outline {
        loops.push(match support.bounds {
            Some([u, v]) => Loop::rectangle(u, v),
            None if base.kind == 108 => boundary(model, base, &support, &placement)?,
            None => return Err(entity.flaw("the surface is unbounded, and has no outline")),
        });
    }
    let first = loops.len();
    for entity in boundaries {
        loops.push(boundary(model, entity, &support, &placement)?);
    }
    // Lines along the sides of the domain are right, however its inside is charted.
    let is_side = |segment: &Segment| {
        let keeps_to = |k: usize, end: f64| {
            chain::samples(segment).all(|p| (p[k] - end).abs() < tolerances::SIX_DIGITS)
        };
        support.bounds.is_none_or(|bounds| (0..4).any(|k| keeps_to(k / 2, bounds[k / 2][k % 2])))
    };
    let is_inside = |chain: &Loop| matches!(chain, Loop::Domain(all) if !all.iter().all(is_side));
    let is_rough = !support.is_exact && base.kind < 190 && loops[first..].iter().any(is_inside);
    let mut face = Face::new(support.surface.clone(), loops);
    face.reversed = support.is_reversed();
    face.number = entity.number as u64;
    if placement.matrix3.determinant() < 0.0 {
        turn_over(&mut face);
    }
    Ok((face, is_rough))
}

fn boundary(
    model: &Model,
    entity: &Entity,
    support: &BaseSurface,
    outer: &DAffine3,
) -> Result<Loop> {
    let p = &mut model.parameters(entity);
    let read = |curve: Result<Option<&Entity>>| -> Result<Vec<Segment>> {
        curve?.map_or(Ok(Vec::new()), |curve| curve::read_part(model, curve))
    };
    let (domain, space) = match entity.kind {
        108 => (Ok(Vec::new()), read(p.skip(4).optional())),
        141 => {
            let count = p.skip(3).count()?;
            let parts = p.list(count, |p| {
                let mut space = read(p.optional());
                if let (2, Ok(segments)) = (p.natural()?, &mut space) {
                    reverse_segments(segments);
                }
                let count = p.count()?;
                Ok((p.list(count, |p| Ok(read(p.optional())))?, space))
            })?;
            let (domain, space): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
            // Parameter curves for only some of the parts are of no use.
            let is_complete = domain.iter().all(|curves| !curves.is_empty());
            (concat(domain.into_iter().flatten().filter(|_| is_complete)), concat(space))
        }
        142 => (read(p.skip(2).optional()), read(p.optional())),
        _ => return Ok(Loop::Space(in_space(curve::read(model, entity)?, outer))),
    };
    // Either description will do if the other is faulty.
    let (domain, space) = match (domain, space) {
        (Ok(domain), Ok(space)) => (domain, space),
        (Ok(domain), Err(_)) if !domain.is_empty() => (domain, Vec::new()),
        (Err(_), Ok(space)) if !space.is_empty() => (Vec::new(), space),
        (Err(flaw), _) | (_, Err(flaw)) => return Err(flaw),
    };
    entity.require(!domain.is_empty() || !space.is_empty(), "the boundary has no curve")?;
    let [domain, space] = [domain, space].map(|segments| curve::closed_if_lone(model, segments));
    let space = in_space(space, &(*outer * model.transform(entity)?));
    Ok(choose(support, ordered(domain), space, model.global.resolution))
}

fn concat(parts: impl IntoIterator<Item = Result<Vec<Segment>>>) -> Result<Vec<Segment>> {
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn in_space(mut segments: Vec<Segment>, placement: &DAffine3) -> Vec<Segment> {
    curve::place(&mut segments, placement);
    ordered(segments)
}

/// The loop in the domain where that can be trusted, since it needs no projection.
fn choose(
    support: &BaseSurface,
    domain: Vec<Segment>,
    space: Vec<Segment>,
    resolution: f64,
) -> Loop {
    let charted = |chart: &DAffine2| {
        let [x, y, origin] = chart.to_cols_array_2d().map(|[u, v]| DVec3::new(u, v, 0.0));
        let mut segments = domain.clone();
        curve::place(&mut segments, &DAffine3::from_cols(x, y, DVec3::ZERO, origin));
        segments
    };
    if space.is_empty() {
        let domain = charted(&support.charts[0]);
        let lifted = crosses_seam(support, &domain).then(|| lifted(support, &domain)).flatten();
        return lifted.map_or(Loop::Domain(domain), Loop::Space);
    }
    if domain.is_empty() || !support.is_exact {
        return Loop::Space(space);
    }
    let points: Vec<_> = space.iter().flat_map(chain::samples).collect();
    let reach = AGREEMENT * Aabb::of(points.iter().copied()).diagonal() + resolution;
    let probes: Vec<_> = (0..PROBES).map(|k| points[k * points.len() / PROBES]).collect();

    match support.charts.iter().map(charted).find(|domain| passes(support, domain, &probes, reach))
    {
        Some(domain) if !crosses_seam(support, &domain) => Loop::Domain(domain),
        _ => Loop::Space(space),
    }
}

fn on(support: &BaseSurface, uv: DVec3) -> DVec3 {
    support.surface.point(uv.truncate())
}

/// Whether a loop in the domain stays there, and passes within `reach` of every probe. The converse
/// need not hold, since curves in space often leave out seams.
fn passes(support: &BaseSurface, domain: &[Segment], probes: &[DVec3], reach: f64) -> bool {
    let mut missed = probes.to_vec();
    for segment in domain {
        let path: Vec<_> = chain::samples(segment).collect();
        if !path.iter().all(|&uv| is_near_domain(support, uv)) {
            return false;
        }
        let path: Vec<_> = path.into_iter().map(|uv| on(support, uv)).collect();
        missed.retain(|&probe| {
            !path.windows(2).any(|leg| {
                let (offset, step) = (probe - leg[0], leg[1] - leg[0]);
                let share = offset.dot(step) / step.length_squared().max(f64::MIN_POSITIVE);
                offset.distance_squared(step * share.clamp(0.0, 1.0)) <= reach * reach
            })
        });
    }
    missed.is_empty()
}

/// Parameters in the wrong unit can wind round a surface so often that they pass everywhere.
fn is_near_domain(support: &BaseSurface, uv: DVec3) -> bool {
    let near = |t: f64, [a, b]: [f64; 2]| (t - a.midpoint(b)).abs() <= (2.0 * (b - a)).max(13.0);
    support.bounds.is_none_or(|[u, v]| near(uv.x, u) && near(uv.y, v))
}

/// Whether a loop jumps from one side of a closed surface's domain to the other. A straight line
/// across such a gap would go round the surface.
fn crosses_seam(support: &BaseSurface, domain: &[Segment]) -> bool {
    let middles = domain.iter().flat_map(|s| [0.0, 0.3, 0.6].map(|share| chain::at(s, share)));
    let size = Aabb::of(middles.map(|uv| on(support, uv))).diagonal();
    domain.iter().zip(domain.iter().cycle().skip(1)).any(|(before, after)| {
        let [from, to] = [chain::at(before, 1.0), chain::at(after, 0.0)];
        let [start, middle, end] = [from, from.midpoint(to), to].map(|uv| on(support, uv));
        start.distance(middle)
            > (10.0 * start.distance(end)).max(tolerances::NEGLIGIBLE_LENGTH * size)
    })
}

/// Cubics through points of the loop's image.
fn lifted(support: &BaseSurface, domain: &[Segment]) -> Option<Vec<Segment>> {
    let steps = 3 * LIFTED_PIECES;
    let knots = (0..steps + 5).map(|k| ((k.clamp(1, steps + 3) - 1) / 3) as f64);
    let knots = Knots::new(3, knots.collect()).ok()?;
    let lift = |segment| {
        let at = |k: usize| on(support, chain::at(segment, k as f64 / steps as f64));
        let mut points = vec![at(0).extend(1.0)];
        for first in (0..steps).step_by(3) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|k| at(first + k));
            let inner = |[a, b, c, d]: [DVec3; 4]| (18.0 * b - 5.0 * a - 9.0 * c + 2.0 * d) / 6.0;
            points.extend([inner([a, b, c, d]), inner([d, c, b, a]), d].map(|p| p.extend(1.0)));
        }
        BSpline::new(knots.clone(), points).ok().map(chain::whole)
    };
    domain.iter().map(lift).collect()
}
