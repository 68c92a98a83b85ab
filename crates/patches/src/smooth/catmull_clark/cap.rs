//! Judges whether the patches round an irregular vertex may stay.

use glam::DVec3;
use smallvec::SmallVec;

use super::level::Level;
use super::net::{self, Net};

/// How far one more step may move a cap, as a share of the surface's diagonal. Later steps move it
/// less and less, and the rest of the promised 1e-4 is for them.
const MOST_MOVE: f64 = 4.5e-5;
/// The most that the normal may jump between two patches of a cap, in radians.
const MOST_KINK: f64 = 0.0175;
/// Kinks do not show in patches below this share of the diagonal. At a tip they never go away.
const SPECK: f64 = 1e-3;

/// `finer` is the next level, with `children` for the faces at the vertex.
pub(super) fn fits(level: &Level, vertex: u32, finer: &Level, children: &[u32], size: f64) -> bool {
    let (cage, fan) = (&*level.cage, level.cage.fan(vertex));
    let is_alone = |half: u32| {
        let is_plain = |other| level.corner(other).is_regular && !level.corner(other).is_on_ridge;
        cage.face(cage.face_of(half)).all(|other| other == half || is_plain(other))
    };
    if !level.corners[vertex as usize].is_steady || !fan.clone().all(is_alone) {
        return false;
    }
    let nets: SmallVec<[Net; 6]> = fan.clone().map(|half| net::of(level, half)).collect();
    let is_speck = |net: &Net| [3, 12].iter().all(|&k| net[k].distance(net[0]) <= SPECK * size);
    let is_smooth = |(k, half): (usize, u32)| {
        let (net, before) = (&nets[k], &nets[(k + nets.len() - 1) % nets.len()]);
        cage.sharpness[half as usize] > 0.0
            || is_speck(net)
            || [0.05, 0.3].into_iter().all(|t| {
                normal(eval(net, t, 0.0)).distance(normal(eval(before, 0.0, t))) <= MOST_KINK
            })
    };
    let is_close = |(net, half): (&Net, u32)| {
        let quarter = net::of(finer, 4 * children[half as usize]);
        [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [0.3, 0.3], [0.6, 0.6], [1.0, 1.0]].into_iter().all(
            |[u, v]| distance(net, eval(&quarter, u, v)[0], 0.5 * u, 0.5 * v) <= MOST_MOVE * size,
        )
    };
    fan.clone().enumerate().all(is_smooth) && nets.iter().zip(fan).all(is_close)
}

/// How far `point` is from the patch near (u, v). Sliding along the surface does not count.
fn distance(net: &Net, point: DVec3, u: f64, v: f64) -> f64 {
    let [at, du, dv] = eval(net, u, v);
    let (offset, across) = (point - at, du.cross(dv));
    let [x, y] =
        [offset.cross(dv), du.cross(offset)].map(|n| n.dot(across) / across.length_squared());
    if x.hypot(y) < 0.25 {
        let nearer = eval(net, u + x, v + y);
        (point - nearer[0]).dot(normal(nearer)).abs()
    } else {
        offset.length()
    }
}

fn normal([_, du, dv]: [DVec3; 3]) -> DVec3 {
    du.cross(dv).normalize_or_zero()
}

/// The point and its two derivatives.
fn eval(net: &Net, u: f64, v: f64) -> [DVec3; 3] {
    let cubic = |[a, b, c, d]: [DVec3; 4], t: f64| {
        let s = 1.0 - t;
        let [p, q] =
            [[a, b, c], [b, c, d]].map(|[a, b, c]| s * s * a + 2.0 * s * t * b + t * t * c);
        (p.lerp(q, t), 3.0 * (q - p))
    };
    let rows = [0, 4, 8, 12].map(|i| cubic([net[i], net[i + 1], net[i + 2], net[i + 3]], v));
    let (point, du) = cubic(rows.map(|row| row.0), u);
    [point, du, cubic(rows.map(|row| row.1), u).0]
}
