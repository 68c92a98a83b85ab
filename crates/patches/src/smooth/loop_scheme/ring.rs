//! The Bézier points that depend on the ring of neighbours round one vertex.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use patchlight_scene::crease::loop_pull;

use super::step::half_sharpness;
use crate::smooth::seam::height;
use crate::smooth::triangles::{Triangles, next, previous};

/// A cap's distance from the limit surface, at most, as a share of the height of the points round
/// it: at smooth vertices, and at those on creases and corners.
const SMOOTH_ERROR: f64 = 1.0 / 32.0;
const SHARP_ERROR: f64 = 1.0 / 8.0;

/// The four points of a quartic triangle that are nearest to one corner.
#[derive(Clone, Copy, Default)]
pub(super) struct Handles {
    pub(super) limit: DVec3,
    /// On the side that leaves the corner.
    pub(super) out: DVec3,
    /// On the side that arrives.
    pub(super) back: DVec3,
    pub(super) inner: DVec3,
    /// An estimate for a cap; `None` where the vertex is regular.
    pub(super) error: Option<f64>,
    /// Where an even, semi-sharp crease has three triangles on each side: its sides that leave and
    /// arrive, on this corner's side of it.
    pub(super) crease: Option<[usize; 2]>,
}

/// For each corner; right for those of the `wanted` triangles.
pub(super) fn handles(mesh: &Triangles, wanted: &[bool]) -> Vec<Handles> {
    let mut handles = vec![Handles::default(); mesh.corners.len()];
    let softer = half_sharpness(mesh);
    // Under Chaikin's rule, the far end of an edge can make it soften unevenly.
    let is_even =
        |side: usize| mesh.halves.twin(side).is_some_and(|twin| softer[twin] == softer[side]);
    mesh.for_each_fan(|fan| {
        if !fan.iter().any(|&corner| wanted[corner / 3]) {
            return;
        }
        let first = &mesh.corners[fan[0]];
        let creases = mesh.sectors(fan).count() + usize::from(mesh.halves.twin(fan[0]).is_none());
        let is_pinned = first.pin > 0.0 || creases > 2;
        let mut sharpness = fan.iter().map(|&k| mesh.corners[k].sharpness).chain([first.pin]);
        let will_soften = sharpness.any(|sharpness| sharpness > 0.0 && sharpness.is_finite());
        let is_straight = will_soften
            && !is_pinned
            && creases == 2
            && fan.len() == 6
            && mesh.corners[fan[3]].sharpness == first.sharpness
            && is_even(fan[0])
            && is_even(fan[3]);
        for sector in mesh.sectors(fan) {
            let crease = is_straight.then(|| [sector[0], previous(sector[2])]);
            let ring = Ring::new(mesh, sector, is_pinned, creases == 1);
            let error = if will_soften { Some(f64::INFINITY) } else { ring.error(mesh, sector) };
            for (k, &corner) in (0..).zip(sector) {
                let [out, back] = [k, k + 1].map(|k| ring.along(k));
                let near = (ring.at(k) + ring.at(k + 1)) * 6.0 + ring.at(k - 1) + ring.at(k + 2);
                let inner = (ring.center * 10.0 + near) / 24.0;
                handles[corner] = Handles { limit: ring.limit, out, back, inner, error, crease };
            }
        }
    });
    handles
}

/// A vertex and its neighbours, all round it or from one sharp edge to the next.
struct Ring {
    center: DVec3,
    points: Vec<DVec3>,
    is_open: bool,
    is_pinned: bool,
    /// Whether a lone crease fades out here, if it is open.
    is_dart: bool,
    limit: DVec3,
    /// The tangents of the limit surface, if it is smooth here.
    tangents: [DVec3; 2],
}

impl Ring {
    fn new(mesh: &Triangles, sector: &[usize], is_pinned: bool, is_dart: bool) -> Self {
        let (center, n) = (mesh.point(sector[0]), sector.len() as f64);
        let is_open = mesh.corners[sector[0]].sharpness > 0.0;
        let mut points: Vec<_> = sector.iter().map(|&corner| mesh.point(next(corner))).collect();
        let last = mesh.point(previous(sector[sector.len() - 1]));
        let limit = if is_pinned {
            center
        } else if is_open && !is_dart {
            (center * 4.0 + points[0] + last) / 6.0
        } else {
            center.lerp(points.iter().sum::<DVec3>() / n, loop_pull(n) / (loop_pull(n) + 0.375))
        };
        let tangents = [0, 1].map(|axis| {
            let wave = |(k, &point): (usize, &DVec3)| (point - center) * turn(k as f64 / n)[axis];
            points.iter().enumerate().map(wave).sum::<DVec3>() * (2.0 / n)
        });
        points.extend(is_open.then_some(last));
        Self { center, points, is_open, is_pinned, is_dart, limit, tangents }
    }

    /// A neighbour. The one beyond a sharp edge completes a parallelogram, for which the smooth
    /// rules give what the sharp ones do.
    fn at(&self, k: isize) -> DVec3 {
        let count = self.points.len() as isize;
        match k {
            -1 if self.is_open => self.center + self.at(0) - self.at(1),
            _ if self.is_open && k == count => self.center + self.at(k - 1) - self.at(k - 2),
            _ => self.points[k.rem_euclid(count) as usize],
        }
    }

    /// The second Bézier point of the edge to a neighbour.
    fn along(&self, k: isize) -> DVec3 {
        let last = self.points.len() as isize - 1;
        let pair = |step: isize| self.at(k - step) + self.at(k + step);
        if self.is_open && (k == 0 || k == last) {
            if self.is_pinned || self.is_dart {
                self.limit + (self.at(k) - self.center) / 4.0
            } else {
                self.limit + (self.at(k) - self.at(last - k)) / 8.0
            }
        } else if self.is_open || self.is_pinned {
            (self.center * 12.0 + self.at(k) * 4.0 + pair(1) * 3.0 + pair(2)) / 24.0
        } else {
            // In the tangent plane, half as far out as the edge's middle point.
            let n = self.points.len() as f64;
            let (direction, reach) = (turn(k as f64 / n), (1.0 + turn(1.0 / n).x) / 6.0);
            self.limit + (self.tangents[0] * direction.x + self.tangents[1] * direction.y) * reach
        }
    }

    fn error(&self, mesh: &Triangles, sector: &[usize]) -> Option<f64> {
        let is_smooth = !self.is_open && !self.is_pinned;
        let is_regular = match sector.len() {
            1 => self.is_pinned,
            3 => self.is_open && !self.is_pinned && !self.is_dart,
            6 => is_smooth,
            _ => false,
        };
        (!is_regular).then(|| {
            let spoke = |k: usize| self.at(k as isize) - self.center;
            let normal = (0..sector.len()).map(|k| spoke(k).cross(spoke(k + 1))).sum();
            let beyond = sector.iter().filter_map(|&corner| mesh.across(next(corner)));
            let points = self.points.iter().copied().chain(beyond).chain([self.center]);
            height(self.limit, normal, points) * if is_smooth { SMOOTH_ERROR } else { SHARP_ERROR }
        })
    }
}

fn turn(share: f64) -> DVec2 {
    DVec2::from_angle(TAU * share)
}
