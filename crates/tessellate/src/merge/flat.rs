//! Removes the vertices where the surface is nearly flat, or a border nearly straight.
//!
//! Borders cut the triangles around a vertex into wedges. Before and after the vertex goes, a wedge
//! is a height field over one polygon, so the two are no further apart than its highest and lowest
//! points. A border adds the distance by which it is straightened.

use glam::Vec3;
use smallvec::SmallVec;

use super::stars::Stars;
use crate::mesh::area_normal;
use crate::normal::{is_flat, unpack_normal};
use crate::tolerances;

/// Each round removes vertices that are not neighbours, so that triangles grow evenly.
const ROUNDS: usize = 24;
/// Shading changes with the normals at the corners. They may turn by this cosine, 6°.
const SAME_NORMAL: f32 = 0.9945;
/// Edges grow no longer than this, some 80 pixels. Long slivers cost a rasteriser more than they save.
const LONGEST_EDGE: f32 = 160.0;
/// Where triangles are shaded by their own planes and those differ, larger ones would show as facets.
const LONGEST_FACET: f32 = 10.0;
/// What rounding leaves of the unevenness of a plane.
const ROUNDING: f32 = 0.004;

/// A triangle, seen from the vertex that may go.
#[derive(Clone, Copy)]
struct Blade {
    triangle: u32,
    /// The other corners, counter-clockwise.
    rim: [u32; 2],
    region: u32,
}

/// In order around the vertex.
type Fan = SmallVec<[Blade; 12]>;

/// No triangle's error grows past `limit`, except by rounding.
pub(super) fn remove_vertices(stars: &mut Stars, limit: f32) {
    stars.follow_with_lines();
    let count = stars.mesh.positions.len();
    let mut line_counts = vec![0_u8; count];
    for end in stars.mesh.lines.iter().flat_map(|line| line.ends) {
        line_counts[end as usize] = line_counts[end as usize].saturating_add(1);
    }
    let mut waiting: Vec<u32> = (0..count as u32).collect();
    let mut changed_in = vec![0_u8; count];
    for round in 1..=ROUNDS as u8 {
        for vertex in std::mem::take(&mut waiting) {
            if changed_in[vertex as usize] == round {
                continue;
            }
            let Some(fan) = remove(stars, vertex, line_counts[vertex as usize], limit) else {
                continue;
            };
            for neighbour in fan.iter().flat_map(|blade| blade.rim) {
                if std::mem::replace(&mut changed_in[neighbour as usize], round) != round {
                    waiting.push(neighbour);
                }
            }
        }
        waiting.sort_unstable();
    }
}

/// Gives the fan that the vertex had, if it could be removed.
fn remove(stars: &mut Stars, vertex: u32, line_count: u8, limit: f32) -> Option<Fan> {
    let fan = fan_around(stars, vertex)?;
    let wedges: SmallVec<[&[Blade]; 2]> = fan.chunk_by(|a, b| a.region == b.region).collect();
    let (first, last) = (fan[0].rim[0], fan[fan.len() - 1].rim[1]);
    let border = match (wedges.len(), first == last) {
        (1, true) if line_count == 0 => None,
        (1, false) | (2, true) if line_count <= 2 => Some([first, wedges[0].last()?.rim[1]]),
        _ => return None,
    };
    let here = stars.position(vertex);
    let straightening = border.map_or(0.0, |ends| {
        let [a, b] = ends.map(|end| stars.position(end) - here);
        a.lerp(b, (a.dot(a - b) / a.distance_squared(b)).clamp(0.0, 1.0)).length()
    });
    let mut planes = SmallVec::<[(Vec3, f32); 2]>::new();
    for wedge in &wedges {
        let (normal, thickness, before) = slab(stars, here, wedge)?;
        let error = before + straightening + thickness;
        let is_allowed = error <= limit || error <= (before + ROUNDING).min(1.0);
        planes.push(is_allowed.then_some((normal, error))?);
    }

    let mut targets: SmallVec<[u32; 12]> = match border {
        Some(ends) => ends.into_iter().collect(),
        None => fan.iter().map(|blade| blade.rim[0]).collect(),
    };
    targets.sort_by_key(|&target| stars.position(target).distance_squared(here).to_bits());
    let target = targets.into_iter().take(4).find(|&target| {
        let mut all = wedges.iter().zip(&planes);
        all.all(|(wedge, &(normal, _))| suits(stars, vertex, target, wedge, normal))
            && !stars.is_crowded(target)
            && stars.can_collapse(vertex, target)
    })?;
    for (wedge, &(_, error)) in wedges.iter().zip(&planes) {
        wedge.iter().for_each(|blade| stars.mesh.triangles[blade.triangle as usize].error = error);
    }
    stars.collapse(vertex, target, stars.position(target));
    drop(wedges);
    Some(fan)
}

/// The triangles around a vertex, from a border on if there is one. They must make a single fan.
fn fan_around(stars: &Stars, vertex: u32) -> Option<Fan> {
    if stars.is_crowded(vertex) {
        return None;
    }
    let mut fan = Fan::new();
    for (&k, triangle) in stars.star(vertex).iter().zip(stars.around(vertex)) {
        let at = triangle.corner(vertex)?;
        let rim = [1, 2].map(|step| triangle.corners[(at + step) % 3]);
        fan.push(Blade { triangle: k, rim, region: triangle.region });
    }
    let before = |blade: &Blade| fan.iter().find(|other| other.rim[1] == blade.rim[0]);
    let open = fan.iter().position(|blade| before(blade).is_none());
    let on_border = || fan.iter().position(|b| before(b).is_some_and(|a| a.region != b.region));
    let first = open.or_else(on_border).or((!fan.is_empty()).then_some(0))?;
    fan.swap(0, first);
    for k in 1..fan.len() {
        let mut next = (0..fan.len()).filter(|&other| fan[other].rim[0] == fan[k - 1].rim[1]);
        let (only, second) = (next.next()?, next.next());
        if only < k || second.is_some() {
            return None;
        }
        fan.swap(k, only);
    }
    Some(fan)
}

/// The normal of a wedge, its thickness along that, and its triangles' largest error.
fn slab(stars: &Stars, here: Vec3, wedge: &[Blade]) -> Option<(Vec3, f32, f32)> {
    let rim = |blade: &Blade| blade.rim.map(|corner| stars.position(corner) - here);
    let normals = wedge.iter().map(rim).map(|[a, b]| a.cross(b));
    let normal = normals.clone().sum::<Vec3>().try_normalize()?;
    let heights = wedge.iter().flat_map(rim).map(|point| point.dot(normal));
    let (low, high) = heights.fold((0.0, 0.0), |(low, high), h| (h.min(low), h.max(high)));
    let errors = wedge.iter().map(|blade| stars.mesh.triangles[blade.triangle as usize].error);
    let is_height_field = wedge.len() > 1 && normals.clone().all(|n| n.dot(normal) >= 0.0);
    is_height_field.then(|| (normal, high - low, errors.fold(0.0, f32::max)))
}

/// Whether a wedge is still a height field, and is shaded as before, with `target` as its hub.
fn suits(stars: &Stars, vertex: u32, target: u32, wedge: &[Blade], normal: Vec3) -> bool {
    let shading = |blade: &Blade, corner| {
        let triangle = &stars.mesh.triangles[blade.triangle as usize];
        triangle.corner(corner).map(|at| triangle.surfaces[at])
    };
    let Some(there) = wedge.iter().find_map(|blade| shading(blade, target)) else { return false };
    let is_alike =
        |own: u32| own == there || unpack_normal(own).dot(unpack_normal(there)) >= SAME_NORMAL;
    let [from, to] = [vertex, target].map(|corner| stars.position(corner));
    let mut rim = wedge.iter().flat_map(|blade| blade.rim).map(|corner| stars.position(corner));
    let shows_facets = is_flat(there)
        && rim.any(|point| {
            (point - from).dot(normal).abs() > tolerances::COPLANAR * point.distance(from)
        });
    let limit = if shows_facets { LONGEST_FACET } else { LONGEST_EDGE };
    wedge.iter().all(|blade| {
        let [a, b] = blade.rim.map(|corner| stars.position(corner));
        let longest = |hub: Vec3| hub.distance_squared(a).max(hub.distance_squared(b));
        let has_width = area_normal([to, a, b]).dot(normal) > tolerances::COPLANAR * longest(to);
        let is_short = longest(to) <= longest(from).max(limit * limit);
        (blade.rim.contains(&target) || (has_width && is_short))
            && shading(blade, vertex).is_some_and(is_alike)
    })
}
