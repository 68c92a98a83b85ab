//! A ring with at most four smooth sides, as one Bézier patch.
//!
//! The unit square is mapped onto the ring's inside by Coons's blend of the sides. Each side keeps
//! the pace of the paths along it, so two cells that share a path sample it at the same points.

use std::array::from_fn;
use std::ops::Range;

use glam::{DVec2, DVec3, DVec4};
use patchlight_scene::MAX_DEGREE;
use patchlight_spline::{Bezier, TensorPatch, project};
use smallvec::SmallVec;

use super::chart::{Chart, Motion};
use super::fit::{self, COUNT};
use super::partition::{Cell, Partition};
use super::ring::{self, Piece, Ring};
use crate::complex::Coedge;
use crate::{texture_net, tolerances};

/// Where the blend is checked for folds. A cusp's very corner may fold a little, harmlessly.
const PROBES: [f64; 7] = [0.005, 0.08, 0.27, 0.5, 0.73, 0.92, 0.995];
/// A blend that is this much narrower at one of them than at another may fold between two, at a neck.
const NARROW: f64 = 0.1;
/// It is then checked at so many more.
const MORE_PROBES: usize = 48;
/// Where a sound cell is checked: well between the samples that it was fitted to.
const CHECKS: [DVec2; 2] = [DVec2::new(0.18, 0.67), DVec2::new(0.82, 0.33)];
/// A cell is fitted to this share of its own size too, if the degree allows, for its normals' sake.
const FINENESS: f64 = 2e-5;

/// A run of a ring's pieces that one polynomial follows.
#[derive(Clone, Debug)]
pub(super) struct Side {
    pub(super) pieces: Range<usize>,
    pub(super) curve: Bezier<DVec2>,
    /// Whether it stays at one point of the surface.
    is_pole: bool,
}

/// Four sides, counter-clockwise, of which up to two are points.
pub(super) struct Quad([Side; 4]);

fn length(partition: &Partition, curve: &Bezier<DVec2>) -> f64 {
    curve.points().windows(2).map(|leg| ((leg[1] - leg[0]) * partition.speeds).length()).sum()
}

/// Groups a ring's pieces into sides, turning it so that the first starts with its first piece.
pub(super) fn sides(partition: &Partition, ring: &mut Ring) -> Vec<Side> {
    let is_tiny = |piece: &Piece| length(partition, &piece.curve) <= 2.0 * partition.slack;
    let carries_on = |side: &Bezier<DVec2>, is_pole: bool, piece: &Piece| {
        let (&[start, joint], &[_, end]) = (side.points(), piece.curve.points()) else {
            return false;
        };
        let [before, after] = [joint - start, end - joint].map(|step| step * partition.speeds);
        is_pole == piece.path.is_none()
            && before.dot(after) > 0.0
            && before.perp_dot(after).abs() <= partition.slack * (before + after).length()
    };
    let proper: SmallVec<[usize; 8]> = (0..ring.len()).filter(|&k| !is_tiny(&ring[k])).collect();
    let mut joints = proper.iter().cycle().skip(proper.len().saturating_sub(1)).zip(&proper);
    let corner =
        joints.find(|&(&a, &b)| !carries_on(&ring[a].curve, ring[a].path.is_none(), &ring[b]));
    ring.rotate_left(corner.map(|pair| *pair.1).or(proper.first().copied()).unwrap_or(0));

    let mut sides: Vec<Side> = Vec::with_capacity(4);
    for (k, piece) in ring.iter().enumerate() {
        match sides.last_mut() {
            Some(side) if is_tiny(piece) && proper.len() > 1 => side.pieces.end += 1,
            Some(side) if carries_on(&side.curve, side.is_pole, piece) => {
                side.curve = ring::line([side.start(), piece.end()]);
                side.pieces.end += 1;
            }
            _ => sides.push(Side {
                pieces: k..k + 1,
                curve: piece.curve.clone(),
                is_pole: piece.path.is_none(),
            }),
        }
    }
    sides
}

/// The same sides, with any after the third as one straight line.
pub(super) fn at_most_four(mut sides: Vec<Side>) -> Vec<Side> {
    if let [first, _, _, fourth, .., last] = &mut sides[..] {
        fourth.curve = ring::line([fourth.start(), first.start()]);
        fourth.pieces.end = last.pieces.end;
    }
    sides.truncate(4);
    sides
}

impl Side {
    pub(super) fn start(&self) -> DVec2 {
        self.curve.points()[0]
    }

    pub(super) fn is_straight(&self) -> bool {
        self.curve.degree() == 1
    }

    fn span(&self) -> DVec2 {
        self.curve.points()[self.curve.degree()] - self.start()
    }

    /// A side of no length, just before this one.
    fn point_before(&self) -> Self {
        let first = self.pieces.start;
        Self { pieces: first..first, curve: ring::line([self.start(); 2]), is_pole: true }
    }
}

impl Quad {
    /// The ways to make a quadrilateral of some sides, the one that needs fewest triangles first.
    pub(super) fn all(
        partition: &Partition,
        chart: &Chart,
        sides: &[Side],
    ) -> impl Iterator<Item = Self> {
        let mut firsts: SmallVec<[usize; 3]> =
            (0..[0, 1, 1, 3, 1].get(sides.len()).copied().unwrap_or(0)).collect();
        if sides.len() == 3 {
            // Rows run parallel to the side opposite the collapsed one, and are best straight.
            firsts.sort_by_key(|&first| {
                let opposite = &sides[(first + 2) % 3];
                let is_ruling = !chart.is_plane()
                    && opposite.is_straight()
                    && (0..2).any(|k| {
                        chart.axes[k].motion == Motion::Straight
                            && opposite.span()[1 - k].abs() <= partition.margins()[1 - k]
                    });
                (
                    !opposite.is_pole,
                    !is_ruling,
                    opposite.is_straight(),
                    length(partition, &opposite.curve).to_bits(),
                )
            });
        }
        firsts.into_iter().map(move |first| {
            let side = |k: usize| sides[(first + k) % sides.len()].clone();
            let point = |k: usize| sides[(first + k) % sides.len()].point_before();
            Self(match sides.len() {
                1 => [point(0), point(0), point(0), side(0)],
                2 => [point(0), side(0), point(1), side(1)],
                3 => [side(0), point(1), side(1), side(2)],
                _ => from_fn(side),
            })
        })
    }

    pub(super) fn sides(&self) -> &[Side; 4] {
        &self.0
    }

    /// Whether the blend is linear along u (0) or along v (1).
    fn is_ruled(&self, direction: usize) -> bool {
        self.0[direction].is_straight() && self.0[direction + 2].is_straight()
    }

    /// Whether it makes a good patch: the blend does not fold, and a flat one needs no inner vertices.
    pub(super) fn is_sound(&self, partition: &Partition, chart: &Chart) -> bool {
        let is_ruled = [0, 1].map(|direction| self.is_ruled(direction));
        if (chart.is_plane() && is_ruled == [false; 2])
            || (0..4).any(|k| self.0[k].is_pole && self.0[(k + 1) % 4].is_pole)
        {
            return false;
        }
        let more: [f64; MORE_PROBES] = from_fn(|k| (k as f64 + 0.5) / MORE_PROBES as f64);
        self.narrowing(partition, &PROBES)
            .is_some_and(|ratio| ratio > NARROW || self.narrowing(partition, &more).is_some())
    }

    /// The least area that the blend gives a bit of the square, over the most. `None` if it folds.
    fn narrowing(&self, partition: &Partition, probes: &[f64]) -> Option<f64> {
        let probes = |direction: usize| if self.is_ruled(direction) { &[0.0, 1.0] } else { probes };
        let [along_u, along_v] = [0, 1].map(|direction| {
            let jets = |&t: &f64| {
                let [near, far] = self.opposite(direction).map(|(side, is_back)| {
                    let jet = side.curve.jet(if is_back { 1.0 - t } else { t });
                    [jet.point, if is_back { -jet.first } else { jet.first }]
                });
                (t, far[0] - near[0], [near[1], far[1]])
            };
            probes(direction).iter().map(jets).collect::<SmallVec<[_; 7]>>()
        });
        let [a, b, c, d] = self.0.each_ref().map(Side::start);
        let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
        for &(s, rise, [bottom, top]) in &along_u {
            for &(t, run, [left, right]) in &along_v {
                let du = (bottom.lerp(top, t) + run - (b - a).lerp(c - d, t)) * partition.speeds;
                let dv = (left.lerp(right, s) + rise - (d - a).lerp(c - b, s)) * partition.speeds;
                let area = Some(du.perp_dot(dv))
                    .filter(|&area| area >= -partition.slack * (du.length() + dv.length()))?;
                // It has none on a side that is a point.
                if du.length().min(dv.length()) > partition.slack {
                    (least, most) = (least.min(area), most.max(area));
                }
            }
        }
        Some(least / most)
    }

    /// The two sides along a direction, the one through corner 0 first, and whether each runs back.
    fn opposite(&self, direction: usize) -> [(&Side, bool); 2] {
        let [bottom, right, top, left] = &self.0;
        [[(bottom, false), (top, true)], [(left, true), (right, false)]][direction]
    }

    /// The patch, and the direction in which it misses the surface by too much, if it does.
    pub(super) fn net(
        &self,
        partition: &Partition,
        chart: &Chart,
    ) -> (TensorPatch<DVec4>, Option<usize>) {
        let corners = self.0.each_ref().map(Side::start);
        let span = chart.span(
            corners.iter().sum::<DVec2>() / 8.0
                + self.0.iter().map(|side| side.curve.eval(0.5)).sum::<DVec2>() / 8.0,
        );
        let local = |uv: DVec2, [low, high]: [DVec2; 2]| (uv - low) / (high - low);
        if let Some((patch, domain)) = span
            && patch.degrees().iter().all(|&degree| (1..=MAX_DEGREE).contains(&degree))
            && let Some(axis) = self.rectangle(partition)
        {
            let [from, to] = [corners[0], corners[2]].map(|corner| local(corner, domain));
            let part = patch.segment([from.x, to.x], [from.y, to.y]);
            return (if axis == 0 { part } else { part.transposed() }, None);
        }
        // One span's polynomial carries on smoothly where a side strays across a knot.
        let point = |uv: DVec2| match span {
            Some((patch, domain)) => project(patch.eval(local(uv, domain).x, local(uv, domain).y)),
            None => chart.point(uv),
        };
        self.fitted(partition, chart, point)
    }

    /// If it is a rectangle of the domain, the axis that its first side runs along.
    fn rectangle(&self, partition: &Partition) -> Option<usize> {
        let keeps = |side: &Side, axis: usize| {
            side.is_straight() && side.span()[axis].abs() <= partition.margins()[axis]
        };
        (0..2).find(|&axis| {
            (0..4).all(|k| !self.0[k].pieces.is_empty() && keeps(&self.0[k], (axis + k + 1) % 2))
        })
    }

    /// A polynomial patch for the surface's image of the Coons blend (Coons, 1967).
    ///
    /// The image is sampled at Chebyshev nodes in each direction that bends, and at the ends of one
    /// that does not. Each direction gets the lowest degree at which the dropped terms of the series,
    /// doubled for those that the samples cannot see, are within the tolerance.
    fn fitted(
        &self,
        partition: &Partition,
        chart: &Chart,
        point: impl Fn(DVec2) -> DVec3,
    ) -> (TensorPatch<DVec4>, Option<usize>) {
        let rims = |direction: usize, nodes: &[f64]| -> SmallVec<[(f64, [DVec2; 2]); COUNT]> {
            nodes.iter().map(|&t| (t, self.rims(direction, t))).collect()
        };
        let [along_u, along_v] = [0, 1].map(|direction| {
            let is_line = |(_, [near, far]): &(f64, [DVec2; 2])| {
                let moves = |k: usize| (*far - *near)[k].abs() > 0.01 * partition.margins()[k];
                let bends = |k: usize| chart.axes[k].motion != Motion::Straight;
                !((bends(0) && moves(0)) || (bends(1) && moves(1)))
            };
            let is_straight = self.is_ruled(direction)
                && (chart.is_plane() || rims(1 - direction, fit::nodes()).iter().all(is_line));
            rims(direction, if is_straight { &[0.0, 1.0] } else { fit::nodes() })
        });
        let [(_, [a, d]), (_, [b, c])] = [along_u[0], along_u[along_u.len() - 1]];
        let blend = |&(s, [bottom, top]): &(f64, [DVec2; 2]),
                     &(t, [left, right]): &(f64, [DVec2; 2])| {
            bottom.lerp(top, t) + (left - a.lerp(d, t)).lerp(right - b.lerp(c, t), s)
        };
        let origin = point(a);
        let rows: SmallVec<[_; COUNT]> = (along_u.iter())
            .map(|s| {
                fit::series(
                    &along_v
                        .iter()
                        .map(|t| point(blend(s, t)) - origin)
                        .collect::<SmallVec<[_; COUNT]>>(),
                )
            })
            .collect();
        let columns: SmallVec<[_; COUNT]> = (0..along_v.len())
            .map(|j| fit::series(&rows.iter().map(|row| row[j]).collect::<SmallVec<[_; COUNT]>>()))
            .collect();

        let mut sizes = [[0.0; COUNT]; 2];
        for (j, column) in columns.iter().enumerate() {
            for (i, size) in column.iter().map(|term| term.length()).enumerate() {
                (sizes[0][i], sizes[1][j]) = (sizes[0][i] + size, sizes[1][j] + size);
            }
        }
        let error = |direction: usize, degree: usize| {
            2.0 * sizes[direction][degree + 1..].iter().sum::<f64>()
        };
        let [m, n] = [0, 1].map(|direction| {
            let wanted = (FINENESS * error(direction, 0))
                .clamp(tolerances::SMALL_SHARE * chart.tolerances.fit, 0.5 * chart.tolerances.fit);
            (1..fit::MAX_DEGREE)
                .find(|&degree| error(direction, degree) <= wanted)
                .unwrap_or(fit::MAX_DEGREE)
        });
        let columns: SmallVec<[_; COUNT]> =
            columns.iter().map(|column| fit::bezier_points(column, m)).collect();
        let row = |i: usize| {
            fit::bezier_points(
                &columns.iter().map(|column| column[i]).collect::<SmallVec<[_; COUNT]>>(),
                n,
            )
        };
        let points: Vec<_> =
            (0..=m).flat_map(row).map(|point| (origin + point).extend(1.0)).collect();
        let errors = DVec2::new(error(0, m), error(1, n));
        let miss = (errors.element_sum() > chart.tolerances.fit).then(|| errors.max_position());
        (TensorPatch::new([m, n], points).expect("the points match the degrees"), miss)
    }

    /// The place in the domain that a point of the unit square stands for.
    fn place(&self, at: DVec2) -> DVec2 {
        let [[bottom, top], [left, right]] = [0, 1].map(|k| self.rims(k, at[k]));
        let [a, b, c, d] = self.0.each_ref().map(Side::start);
        bottom.lerp(top, at.y) + (left - a.lerp(d, at.y)).lerp(right - b.lerp(c, at.y), at.x)
    }

    /// The points of the two sides along a direction.
    fn rims(&self, direction: usize, t: f64) -> [DVec2; 2] {
        let at =
            |(side, is_back): (&Side, bool)| side.curve.eval(if is_back { 1.0 - t } else { t });
        self.opposite(direction).map(at)
    }

    /// Adds it to the face.
    pub(super) fn emit(
        &self,
        partition: &mut Partition,
        ring: &Ring,
        net: TensorPatch<DVec4>,
        is_forced: bool,
    ) {
        let (cell, node) = (partition.cells.len() as u32, |k: usize| ring[k % ring.len()].from);
        for (index, side) in (0..).zip(&self.0) {
            let whole: f64 =
                ring[side.pieces.clone()].iter().map(|p| length(partition, &p.curve)).sum();
            let floor = (tolerances::SINGLE_PRECISION * whole).max(f64::MIN_POSITIVE);
            let mut before = 0.0;
            for k in side.pieces.clone() {
                let Piece { path, range, ref curve, .. } = ring[k];
                let start = before / (whole + floor * side.pieces.len() as f64);
                before += length(partition, curve) + floor;
                let ends = [(range[0], node(k)), (range[1], node(k + 1))];
                partition.coedges.push(Coedge { cell, side: index, start, path, ends });
            }
        }
        let probe = |at: DVec2| [at, self.place(at)];
        let grid = PROBES.into_iter().flat_map(|s| PROBES.map(|t| DVec2::new(s, t)));
        let probes = if is_forced { grid.map(probe).collect() } else { CHECKS.map(probe).into() };
        let corners = self.0.each_ref().map(|side| node(side.pieces.start));
        let places =
            partition.is_textured.then(|| Box::new(texture_net::fitted(|at| self.place(at))));
        partition.cells.push(Cell {
            net,
            places,
            corners,
            area: ring::area(ring),
            probes,
            is_forced,
        });
    }
}
