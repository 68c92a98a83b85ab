//! The arcs in which one patch crosses a plane.
//!
//! The patch is halved until the height above the plane is monotone in one parameter. Such a cell
//! holds no loop, and its arcs are graphs over the other parameter between roots on its sides.
//! Cells of any two sizes find the same roots, so the arcs meet.

use glam::{DVec3, DVec4};

use super::QueryError;
use super::piece::{Piece, foot, span, steps};
use super::search::{STEPS, search};
use crate::tolerances;
use crate::{Bezier, Direction, TensorPatch};

/// Halvings after which a cell about a saddle point counts as monotone.
const MAX_DEPTH: u8 = 48;

/// Adds the arcs on which `plane · point` is zero.
pub(super) fn trace(
    patch: &Piece,
    plane: DVec4,
    tolerance: f64,
    arcs: &mut Vec<Vec<DVec3>>,
) -> Result<(), QueryError> {
    // Heights are halved on their own, so that they keep their precision as they shrink.
    let heights = patch.net.map(|point| point.dot(plane));
    search((patch.clone(), heights), STEPS, |(piece, heights)| {
        if !changes_sign(heights.points()) {
            return None;
        }
        let slopes = [Direction::U, Direction::V].map(|direction| {
            let degree = heights.degrees()[direction.index()] as f64;
            span(steps(&heights, direction).map(|[a, b]| (b - a) * degree))
        });
        let [in_u, in_v] = slopes.map(|[low, high]| high.max(-low));
        let steep = if in_u > in_v { Direction::U } else { Direction::V };
        // A slope that is slight beside the other would place its roots badly.
        let monotone = [steep, steep.other()].into_iter().find(|direction| {
            let [low, high] = slopes[direction.index()];
            (low >= 0.0 || high <= 0.0) && high.max(-low) >= in_u.max(in_v) / 8.0
        });
        if monotone.is_some() || piece.depths[0] + piece.depths[1] >= MAX_DEPTH {
            Cell { piece, heights, across: monotone.unwrap_or(steep) }.trace(tolerance, arcs);
            return None;
        }
        let ([a, b], [low, high]) = (piece.halves(steep), heights.split(steep, 0.5));
        Some([(a, low), (b, high)])
    })
}

struct Cell {
    piece: Piece,
    heights: TensorPatch<f64>,
    /// The direction in which the heights are monotone.
    across: Direction,
}

impl Cell {
    fn trace(&self, tolerance: f64, arcs: &mut Vec<Vec<DVec3>>) {
        // Each root is [along, across].
        let mut ends = Vec::new();
        for side in [0.0, 1.0] {
            let on = |fixed| roots(self.heights.curve_at(fixed, side)).into_iter();
            ends.extend(on(self.across).map(|t| [t, side]));
            ends.extend(on(self.across.other()).map(|t| [side, t]));
        }
        ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
        for &[from, to] in ends.as_chunks().0 {
            let inner = |along: f64| {
                let lane = self.heights.curve_at(self.across.other(), along);
                self.point([along, root(&lane)])
            };
            arcs.push(flatten(inner, [from, to].map(|end| (end[0], self.point(end))), tolerance));
        }
    }

    fn point(&self, [along, across]: [f64; 2]) -> DVec3 {
        self.piece.at(if self.across == Direction::U { [across, along] } else { [along, across] })
    }
}

/// Points of a curve between two ends, such that three probes of each step are close to its chord.
pub(super) fn flatten(
    curve: impl Fn(f64) -> DVec3,
    [from, to]: [(f64, DVec3); 2],
    tolerance: f64,
) -> Vec<DVec3> {
    // Beside a pole nearly all parameters crowd at one end, so a probe is placed by distance.
    let halfway = |a: (f64, DVec3), b: (f64, DVec3)| {
        let (mut range, mut probe) = ([a.0, b.0], a);
        for _ in 0..52 {
            let t = range[0].midpoint(range[1]);
            probe = (t, curve(t));
            let (behind, ahead) = (probe.1.distance(a.1), probe.1.distance(b.1));
            if behind.max(ahead) <= (2.0 * behind.min(ahead)).max(tolerance) {
                break;
            }
            range[usize::from(behind > ahead)] = t;
        }
        probe
    };
    let mut points = vec![from.1];
    let mut stack = vec![([from, halfway(from, to), to], 0)];
    while let Some(([a, middle, b], depth)) = stack.pop() {
        let (left, right) = (halfway(a, middle), halfway(middle, b));
        let strays = [left, middle, right].iter().any(|p| foot(p.1, [a.1, b.1]).1 > tolerance);
        if strays && depth < 20 {
            stack.extend([([middle, right, b], depth + 1), ([a, left, middle], depth + 1)]);
        } else {
            points.push(b.1);
        }
    }
    points
}

fn changes_sign(values: &[f64]) -> bool {
    values.iter().any(|&x| (x > 0.0) != (values[0] > 0.0))
}

/// Where a polynomial changes sign. The count is odd exactly if its ends differ in sign.
fn roots(polynomial: Bezier<f64>) -> Vec<f64> {
    let mut roots = Vec::new();
    // Halving adds no changes of sign, so the steps need no limit.
    let _ = search((polynomial, 0.0, 1.0), usize::MAX, |(part, start, width): (_, f64, f64)| {
        let changes = part.points().windows(2).filter(|pair| changes_sign(pair)).count();
        if changes > 1 && width > tolerances::SAME_PARAMETER {
            let ([low, high], half) = (part.split(0.5), width / 2.0);
            return Some([(low, start, half), (high, start + half, half)]);
        }
        if changes % 2 == 1 {
            roots.push(start + width * root(&part));
        }
        None
    });
    roots
}

/// The one root of a polynomial, by the Illinois method; failing one, the end that is nearer to it.
fn root(polynomial: &Bezier<f64>) -> f64 {
    let values = polynomial.points();
    let (mut old, mut new) = ((0.0, values[0]), (1.0, values[values.len() - 1]));
    if !changes_sign(&[old.1, new.1]) {
        return if old.1.abs() < new.1.abs() { 0.0 } else { 1.0 };
    }
    for _ in 0..100 {
        let t = new.0 + (old.0 - new.0) * (new.1 / (new.1 - old.1));
        let value = polynomial.eval(t);
        if value == 0.0 || (t - new.0).abs() <= f64::EPSILON {
            return t;
        }
        old = if changes_sign(&[value, new.1]) { new } else { (old.0, old.1 / 2.0) };
        new = (t, value);
    }
    new.0
}
