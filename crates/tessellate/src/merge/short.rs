//! Collapses edges that are shorter than the tolerance, which takes away whole faces.
//!
//! Each vertex has a slack: the tolerance, less the error of its triangles and all that it has moved.
//! No point of a triangle moves further than its corners do, so the bound holds while none is spent.

use glam::Vec3;

use super::stars::Stars;
use crate::mesh::area_normal;
use crate::tolerances;
use crate::{Mesh, Triangle};

/// The rest of the tolerance is left for flat faces, which rounding makes a little uneven.
const REACH: f32 = 0.98;
/// A collapse shortens the edges around it, so later rounds find more.
const ROUNDS: usize = 3;
/// A flat face of this area, 100 pixels at the usual error, stays in its plane. Otherwise it would
/// rise through thin things that lie on it, such as the pads and the print of a circuit board.
const BROAD_AREA: f32 = 400.0;
const IN_PLANE: f32 = 0.002;
/// A collapse takes away no more than this area, a pixel at the usual error. A long pin or wall is
/// thinner than the tolerance and yet shows, so it must stay.
const MOST_LOST_AREA: f32 = 4.0;

pub(super) fn collapse_edges(stars: &mut Stars) {
    let mut slacks = vec![REACH; stars.mesh.positions.len()];
    for triangle in stars.triangles() {
        for corner in triangle.corners {
            let slack = &mut slacks[corner as usize];
            *slack = slack.min(REACH - triangle.error);
        }
    }
    let is_broad = broad_regions(stars);
    let mut step = Step { stars, slacks, is_broad };
    for _ in 0..ROUNDS {
        let merged = step.short_edges().into_iter().filter(|&(_, a, b)| step.merge(a, b)).count();
        if merged == 0 {
            break;
        }
    }
    let Step { slacks, .. } = step;
    for triangle in &mut stars.mesh.triangles {
        let slack = triangle.corners.map(|corner| slacks[corner as usize]);
        triangle.error = REACH - Vec3::from(slack).min_element();
    }
}

fn broad_regions(stars: &Stars) -> Vec<bool> {
    let mut sums = vec![(Vec3::ZERO, 0.0); stars.mesh.regions.len()];
    for triangle in stars.triangles() {
        let (normal, sum) =
            (area_normal(stars.mesh.points(triangle)), &mut sums[triangle.region as usize]);
        *sum = (sum.0 + normal, sum.1 + normal.length());
    }
    sums.into_iter().map(|(normal, area)| normal.length() > BROAD_AREA.max(0.999 * area)).collect()
}

struct Step<'a, 'b> {
    stars: &'a mut Stars<'b>,
    slacks: Vec<f32>,
    is_broad: Vec<bool>,
}

impl Step<'_, '_> {
    /// The edges whose ends can reach each other, as the bits of their length and those ends.
    fn short_edges(&self) -> Vec<(u32, u32, u32)> {
        let mut edges = Vec::new();
        for &Triangle { corners: [a, b, c], .. } in self.stars.triangles() {
            for (a, b) in [(a, b), (b, c), (c, a)] {
                let length = self.stars.position(a).distance(self.stars.position(b));
                if length <= self.slacks[a as usize] + self.slacks[b as usize] {
                    edges.push((length.to_bits(), a.min(b), a.max(b)));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    fn merge(&mut self, a: u32, b: u32) -> bool {
        let [a, b] = [a, b].map(|vertex| self.stars.current(vertex));
        let [from, to] = [a, b].map(|vertex| self.stars.position(vertex));
        let ([slack_a, slack_b], length) =
            ([a, b].map(|v| self.slacks[v as usize]), from.distance(to));
        if a == b || length > slack_a + slack_b || [a, b].iter().any(|&v| self.stars.is_crowded(v))
        {
            return false;
        }
        let on_edge = self.stars.around(a).filter(|triangle| triangle.corners.contains(&b));
        let lost: f32 = on_edge.map(|t| area_normal(self.stars.mesh.points(t)).length()).sum();
        if lost > MOST_LOST_AREA || !self.stars.can_collapse(a, b) {
            return false;
        }
        // The first place leaves both ends the same slack. A broad face may allow only an end.
        let even =
            (0.5 + 0.5 * (slack_a - slack_b) / length.max(tolerances::NO_LENGTH)).clamp(0.0, 1.0);
        for part in [even, 0.0, 1.0] {
            let slack = (slack_a - part * length).min(slack_b - (1.0 - part) * length);
            let place = if part == 1.0 { to } else { from.lerp(to, part) };
            if slack >= 0.0 && self.may_move(a, b, place) && self.may_move(b, a, place) {
                self.stars.collapse(a, b, place);
                self.slacks[b as usize] = slack;
                return true;
            }
        }
        false
    }

    /// Whether the triangles that outlast the edge to `other` keep their sides, and their planes.
    fn may_move(&self, vertex: u32, other: u32, place: Vec3) -> bool {
        let mesh: &Mesh = self.stars.mesh;
        let step = place - self.stars.position(vertex);
        self.stars.around(vertex).filter(|t| !t.corners.contains(&other)).all(|triangle| {
            let before = area_normal(mesh.points(triangle));
            let moved = |corner| if corner == vertex { place } else { self.stars.position(corner) };
            let after = area_normal(triangle.corners.map(moved));
            let rises = before.dot(step).abs() > IN_PLANE * before.length();
            before.dot(after) >= 0.0 && !(rises && self.is_broad[triangle.region as usize])
        })
    }
}
