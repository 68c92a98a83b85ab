use glam::{DMat2, DVec2, DVec3, DVec4};
use patchlight_scene::{Aabb, BezierPatch, Geometry, Scene};
use patchlight_spline::{Direction, TensorPatch, project};

use crate::shapes::apply;

/// Each patch is searched from the middles of this many cells each way.
const CELLS: usize = 6;
/// Failing that, it is halved this many times each way.
const DEPTH: usize = 7;

/// A scene's true surfaces in world coordinates, for measuring distances in f64.
#[derive(Clone, Debug)]
pub struct Reference {
    patches: Vec<Patch>,
}

/// A point that was found on the true surface.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// How far away it is, so never less than the true distance to the surface.
    pub distance: f64,
    /// Where it is.
    pub point: DVec3,
}

#[derive(Clone, Debug)]
struct Patch {
    net: TensorPatch<DVec4>,
    derivatives: [TensorPatch<DVec4>; 2],
    bounds: Aabb,
    cells: Vec<(Aabb, DVec2)>,
}

impl Reference {
    /// The Bézier patches and B-spline surfaces of all instances.
    pub fn new(scene: &Scene) -> Self {
        let mut patches = Vec::new();
        for instance in &scene.instances {
            let nets = scene.shapes[instance.shape].objects.iter().flat_map(|o| nets(&o.geometry));
            patches.extend(nets.map(|net| Patch::new(net.map(|p| apply(&instance.transform, p)))));
        }
        Self { patches }
    }

    /// The surface point nearest to `point`, or the first found within `near_enough` of it.
    pub fn nearest(&self, point: DVec3, near_enough: f64) -> Nearest {
        let reach = |bounds: Aabb| point.distance(point.clamp(bounds.min, bounds.max));
        let rank = |bounds: Aabb| reach(bounds) + 1e-3 * point.distance(bounds.center());
        let mut patches: Vec<_> = self.patches.iter().map(|p| (rank(p.bounds), p)).collect();
        patches.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = Nearest { distance: f64::INFINITY, point: DVec3::NAN };
        for (_, patch) in patches {
            if reach(patch.bounds) >= best.distance {
                continue;
            }
            let mut cells: Vec<_> = patch.cells.iter().map(|cell| (rank(cell.0), cell)).collect();
            cells.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, &(bounds, middle)) in cells {
                if reach(bounds) < best.distance {
                    let found = patch.descend(point, middle, near_enough);
                    best = if found.distance < best.distance { found } else { best };
                }
                if best.distance <= near_enough {
                    return best;
                }
            }
        }
        // Descent can stall at a pole or in a fold, so search what is near enough exhaustively.
        let whole = [[0.0, 1.0]; 2];
        let close = |patch: &Patch| patch.subdivide(&patch.net, whole, point, near_enough, DEPTH);
        self.patches.iter().find_map(close).unwrap_or(best)
    }
}

fn nets(geometry: &Geometry) -> Vec<TensorPatch<DVec4>> {
    let tensor = |patch: &BezierPatch| match patch {
        BezierPatch::Tensor(net) => net.clone(),
        BezierPatch::Triangle(net) => net.to_tensor(),
    };
    match geometry {
        Geometry::Patches(patches) => patches.iter().map(tensor).collect(),
        Geometry::Surface(surface) => surface.to_patches(),
        _ => Vec::new(),
    }
}

impl Patch {
    fn new(net: TensorPatch<DVec4>) -> Self {
        let hull = |net: &TensorPatch<DVec4>| Aabb::of(net.points().iter().copied().map(project));
        let cell = |index: usize| {
            let [u, v] =
                [index / CELLS, index % CELLS].map(|i| [i, i + 1].map(|i| i as f64 / CELLS as f64));
            (hull(&net.segment(u, v)), DVec2::new(u[0] + u[1], v[0] + v[1]) / 2.0)
        };
        Self {
            derivatives: [Direction::U, Direction::V].map(|direction| net.derivative(direction)),
            bounds: hull(&net),
            cells: (0..CELLS * CELLS).map(cell).collect(),
            net,
        }
    }

    /// Descends from each of the smallest cells within `reach` of `point`, until it gets that near.
    fn subdivide(
        &self,
        part: &TensorPatch<DVec4>,
        ranges: [[f64; 2]; 2],
        point: DVec3,
        reach: f64,
        depth: usize,
    ) -> Option<Nearest> {
        let bounds = Aabb::of(part.points().iter().copied().map(project));
        if point.distance(point.clamp(bounds.min, bounds.max)) > reach {
            return None;
        }
        let middle = ranges.map(|[low, high]| low.midpoint(high));
        if depth == 0 {
            return Some(self.descend(point, middle.into(), reach)).filter(|n| n.distance <= reach);
        }
        let quarters = part.split(Direction::U, 0.5).map(|half| half.split(Direction::V, 0.5));
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().find_map(|[i, j]| {
            let mut ranges = ranges;
            (ranges[0][1 - i], ranges[1][1 - j]) = (middle[0], middle[1]);
            self.subdivide(&quarters[i][j], ranges, point, reach, depth - 1)
        })
    }

    /// Gauss–Newton steps from `uv`, halved until they help.
    fn descend(&self, point: DVec3, mut uv: DVec2, near_enough: f64) -> Nearest {
        let distance_at = |uv: DVec2| project(self.net.eval(uv.x, uv.y)).distance(point);
        let mut found = Nearest { distance: f64::INFINITY, point: DVec3::NAN };
        for _ in 0..40 {
            let p = self.net.eval(uv.x, uv.y);
            let [du, dv] = self.derivatives.each_ref().map(|derivative| {
                let slope = derivative.eval(uv.x, uv.y);
                (slope.truncate() - project(p) * slope.w) / p.w
            });
            let offset = point - project(p);
            found = Nearest { distance: offset.length(), point: project(p) };
            if found.distance <= near_enough {
                break;
            }
            let pull = DVec2::new(du.dot(offset), dv.dot(offset));
            let metric = DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
            // The steps along one parameter alone slide along a side of the patch.
            let alone = pull / DVec2::new(du.dot(du), dv.dot(dv));
            let both = metric.try_inverse().map_or(alone, |inverse| inverse * pull);
            let steps = [both, alone * DVec2::X, alone * DVec2::Y];
            let better = [1.0, 0.5, 0.1].into_iter().find_map(|share| {
                let tries = steps.iter().filter(|step| step.is_finite());
                let tries = tries.map(|&step| (uv + step * share).clamp(DVec2::ZERO, DVec2::ONE));
                let best = tries.map(|uv| (distance_at(uv), uv)).min_by(|a, b| a.0.total_cmp(&b.0));
                best.filter(|&(distance, _)| distance < found.distance * (1.0 - 1e-12))
            });
            let Some((_, next)) = better else { break };
            uv = next;
        }
        found
    }
}
