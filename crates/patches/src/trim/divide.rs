//! Cuts a face's domain along iso-lines until each part makes one patch.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::DVec2;

use super::cell::{self, Quad, Side};
use super::chart::{Chart, Motion};
use super::partition::Partition;
use super::ring::{self, Rect, Ring};
use super::split::{self, Line};
use crate::warning::Fault;

/// The widest angle that a cell may turn through.
const WIDEST: f64 = 1.15 * FRAC_PI_2;
/// How often a part is cut at most, knots and angles aside.
const MOST_CUTS: u32 = 48;
/// How many such cuts a face may take for each piece of its rings. A knot cut earns a quarter as many.
const CUTS_PER_PIECE: usize = 64;
/// Cuts through corners can creep along a narrow neck in ever smaller steps. After this many that
/// have hardly shrunk a part, it is halved.
const MOST_STALLS: u32 = 3;
/// For one face.
const MOST_CELLS: usize = 1 << 22;
/// A flat part with more sides is not tried as a fan from every corner.
const FEW_SIDES: usize = 12;

/// An outline and its holes.
struct Subdomain {
    rings: Vec<Ring>,
    history: History,
}

/// What the cuts so far have done to a part.
#[derive(Clone, Copy)]
struct History {
    /// What they have left of the domain.
    within: Rect,
    cuts: u32,
    /// Its size when it last shrank by much, and how many cuts ago that was.
    size: DVec2,
    stalls: u32,
}

struct Divider<'a> {
    partition: &'a mut Partition,
    chart: &'a Chart<'a>,
    parts: Vec<Subdomain>,
    spare_cuts: usize,
}

/// `patience` multiplies the number of cuts that the face may take.
pub(super) fn into_cells(
    partition: &mut Partition,
    chart: &Chart,
    rings: Vec<Ring>,
    patience: usize,
) -> Result<(), Fault> {
    let spare_cuts = patience * CUTS_PER_PIECE * (8 + rings.iter().map(Vec::len).sum::<usize>());
    let mut divider = Divider { partition, chart, parts: Vec::new(), spare_cuts };
    let within = [DVec2::NEG_INFINITY, DVec2::INFINITY];
    divider.add(rings, History { within, cuts: 0, size: DVec2::INFINITY, stalls: 0 });
    while let Some(part) = divider.parts.pop() {
        divider.divide(part);
        if divider.partition.cells.len() + divider.parts.len() > MOST_CELLS {
            return Err(Fault::Loops);
        }
    }
    let is_finite = partition
        .cells
        .iter()
        .flat_map(|cell| cell.net.points())
        .all(|p| p.is_finite() && p.w > 0.0);
    if is_finite { Ok(()) } else { Err(Fault::Coordinate) }
}

impl Divider<'_> {
    /// Sorts rings into outlines with their holes. A hole in nothing, left by a loop that crosses
    /// itself, is filled like an outline.
    fn add(&mut self, rings: Vec<Ring>, history: History) {
        let (first, margins) = (self.parts.len(), self.partition.margins());
        let (mut holes, mut hulls) = (Vec::new(), Vec::new());
        for ring in rings {
            if ring::area(&ring) < 0.0 && !ring::is_thin(&ring, margins) {
                holes.push(ring);
            } else {
                hulls.push(ring::hull(&ring));
                self.parts.push(Subdomain { rings: vec![ring], history });
            }
        }
        for mut hole in holes {
            let inside = hole.iter().map(|piece| piece.curve.eval(0.5)).collect::<Vec<_>>();
            let may_hold = |k: &usize| {
                inside.iter().all(|p| {
                    p.cmpge(hulls[*k][0] - margins).all() && p.cmple(hulls[*k][1] + margins).all()
                })
            };
            let rivals: Vec<_> = (0..hulls.len()).filter(may_hold).map(|k| first + k).collect();
            let holds = |k: &&usize| {
                rivals.len() == 1
                    || inside.iter().take(3).any(|&p| ring::contains(&self.parts[**k].rings[0], p))
            };
            match rivals.iter().find(holds) {
                Some(&k) => self.parts[k].rings.push(hole),
                None => {
                    ring::reverse(&mut hole);
                    self.parts.push(Subdomain { rings: vec![hole], history });
                }
            }
        }
    }

    fn divide(&mut self, mut part: Subdomain) {
        let hull = ring::hull(part.rings.iter().flatten());
        let margins = 2.0 * self.partition.margins();
        let History { within, cuts, size, stalls } = part.history;
        let room = [hull[0].max(within[0]) + margins, hull[1].min(within[1]) - margins];
        let can_cut = self.spare_cuts > 0 && cuts < MOST_CUTS;
        if let Some(line) = self.knot(room).or_else(|| self.quarter_turn(&part.rings, room)) {
            self.spare_cuts += CUTS_PER_PIECE / 4;
            return self.cut(part, line);
        }
        let all: Vec<_> =
            part.rings.iter_mut().map(|ring| cell::sides(self.partition, ring)).collect();
        let mut line = None;
        if let ([ring], [sides]) = (&part.rings[..], &all[..]) {
            if let Some(quad) = self.sound_quad(sides) {
                let (net, miss) = quad.net(self.partition, self.chart);
                let too_long =
                    miss.filter(|_| can_cut).map(|k| [k, k + 2].map(|k| &quad.sides()[k]));
                line = too_long.and_then(|sides| self.across(sides, room));
                if line.is_none() {
                    return quad.emit(self.partition, ring, net, miss.is_some());
                }
            } else if self.chart.is_plane() && self.try_fan(ring, sides) {
                return;
            }
        }
        let is_crowded = all.len() > 1 || all[0].len() > 4;
        let own_size = room[1] - room[0];
        let is_stuck = own_size.cmpgt(0.75 * size).all();
        let line = line
            .or_else(|| self.halving(room).filter(|_| is_stuck && stalls >= MOST_STALLS))
            .or_else(|| self.through_corner(&all, room, is_crowded))
            .or_else(|| self.across(all.iter().flatten().filter(|side| !side.is_straight()), room))
            .or_else(|| self.across(all.iter().flatten(), room));
        match line.filter(|_| can_cut) {
            Some(line) => {
                let (size, stalls) = if is_stuck { (size, stalls + 1) } else { (own_size, 0) };
                part.history = History { within, cuts: cuts + 1, size, stalls };
                self.spare_cuts -= 1;
                self.cut(part, line);
            }
            None => part.rings.iter().zip(&all).for_each(|(ring, sides)| self.force(ring, sides)),
        }
    }

    fn cut(&mut self, part: Subdomain, line: Line) {
        for (side, rings) in
            split::apart(self.partition, self.chart, part.rings, line).into_iter().enumerate()
        {
            let mut history = part.history;
            history.within[1 - side][line.axis] = line.at;
            self.add(rings, history);
        }
    }

    fn sound_quad(&self, sides: &[Side]) -> Option<Quad> {
        Quad::all(self.partition, self.chart, sides)
            .find(|quad| quad.is_sound(self.partition, self.chart))
    }

    /// The middle knot, of the direction that has more.
    fn knot(&self, [low, high]: Rect) -> Option<Line> {
        let knots = [0, 1].map(|k| self.chart.axes[k].knots_between(low[k], high[k]));
        let axis = usize::from(knots[1].len() > knots[0].len());
        knots[axis].get(knots[axis].len() / 2).map(|&at| Line { axis, at })
    }

    /// A line that cuts a wide angle into about quarter turns, through a node if one suits.
    fn quarter_turn(&self, rings: &[Ring], [low, high]: Rect) -> Option<Line> {
        let axis = (0..2)
            .find(|&k| self.chart.axes[k].motion == Motion::Angle && high[k] - low[k] > WIDEST)?;
        let (low, high) = (low[axis], high[axis]);
        let parts = |angle: f64| (angle / WIDEST).ceil();
        let even = low + (high - low) * (0.5 * parts(high - low)).floor() / parts(high - low);
        let nodes = rings.iter().flatten().map(|piece| piece.start()[axis]);
        let is_free = |&at: &f64| {
            (at - low).min(high - at) > 0.1
                && parts(at - low) + parts(high - at) <= parts(high - low)
        };
        let node =
            nodes.filter(is_free).min_by(|a, b| (a - even).abs().total_cmp(&(b - even).abs()));
        Some(Line { axis, at: node.unwrap_or(even) })
    }

    /// The line across the middle of the longer direction.
    fn halving(&self, [low, high]: Rect) -> Option<Line> {
        let axis = ((high - low) * self.partition.speeds).max_position();
        (low[axis] < high[axis]).then(|| Line { axis, at: low[axis].midpoint(high[axis]) })
    }

    /// The iso-line that best divides the angle at some corner. Unless the part `is_crowded`, only
    /// corners that point inward count.
    fn through_corner(
        &self,
        all: &[Vec<Side>],
        [low, high]: Rect,
        is_crowded: bool,
    ) -> Option<Line> {
        let (speeds, mut best) = (self.partition.speeds, (0.0, None));
        let size = (high - low) * speeds;
        for sides in all {
            for (before, side) in sides.iter().cycle().skip(sides.len() - 1).zip(sides) {
                let point = side.start();
                let back = (before.curve.eval(0.99) - before.curve.eval(1.0)) * speeds;
                let ahead = (side.curve.eval(0.01) - point) * speeds;
                let from_ahead =
                    |to: DVec2| ahead.perp_dot(to).atan2(ahead.dot(to)).rem_euclid(TAU);
                let angle =
                    Some(from_ahead(back)).filter(|&angle| angle < TAU - 0.1).unwrap_or(0.0);
                if !is_crowded && angle < PI + 0.01 {
                    continue;
                }
                for axis in (0..2).filter(|&k| low[k] < point[k] && point[k] < high[k]) {
                    let rays = [1.0, -1.0].map(|way| from_ahead(ring::along(1 - axis, way)));
                    let clearance =
                        rays.map(|ray| ray.min(angle - ray)).into_iter().fold(0.0, f64::max);
                    let is_ruling = self.chart.axes[1 - axis].motion == Motion::Straight;
                    let centrality =
                        (point - low).min(high - point)[axis] * speeds[axis] / size.max_element();
                    let score = clearance.min(FRAC_PI_4) / FRAC_PI_4
                        * (1.0 + f64::from(angle > 0.85 * PI) + f64::from(is_ruling))
                        + centrality;
                    if clearance > 0.05 && score > best.0 {
                        best = (score, Some(Line { axis, at: point[axis] }));
                    }
                }
            }
        }
        best.1
    }

    /// The iso-line most squarely across the middle of the longest of some sides.
    fn across<'s>(
        &self,
        sides: impl IntoIterator<Item = &'s Side>,
        [low, high]: Rect,
    ) -> Option<Line> {
        let lines = sides.into_iter().flat_map(|side| {
            let point = side.curve.eval(0.5);
            let run =
                ((side.curve.eval(0.75) - side.curve.eval(0.25)) * self.partition.speeds).abs();
            let axes = (0..2).filter(move |&k| low[k] < point[k] && point[k] < high[k]);
            axes.map(move |axis| (run[axis], Line { axis, at: point[axis] }))
        });
        lines
            .filter(|line| line.0 > self.partition.slack)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|line| line.1)
    }

    /// Covers a flat part by a fan from one of its corners, which adds no nodes, if any will do.
    fn try_fan(&mut self, ring: &Ring, sides: &[Side]) -> bool {
        let (count, partition) = (sides.len(), &*self.partition);
        let sees_all = |apex: &usize| {
            (1..count - 1).map(|k| &sides[(apex + k) % count]).all(|side| {
                side.curve.points().windows(2).all(|leg| {
                    let [from, to] =
                        [leg[0], leg[1]].map(|p| (p - sides[*apex].start()) * partition.speeds);
                    from.perp_dot(to) >= -partition.slack * from.distance(to)
                })
            })
        };
        let apexes: Vec<_> =
            (0..if count > 3 { count.min(FEW_SIDES) } else { 0 }).filter(sees_all).collect();
        for apex in apexes {
            let paths = self.partition.cut_lengths.len();
            let mut blades = self.blades(ring, sides, apex);
            let cell = |blade: &mut Ring| {
                let quad = self.sound_quad(&cell::sides(self.partition, blade))?;
                let (net, miss) = quad.net(self.partition, self.chart);
                miss.is_none().then_some((quad, net))
            };
            if let Some(cells) = blades.iter_mut().map(cell).collect::<Option<Vec<_>>>() {
                cells
                    .into_iter()
                    .zip(&blades)
                    .for_each(|((quad, net), blade)| quad.emit(self.partition, blade, net, false));
                return true;
            }
            self.partition.cut_lengths.truncate(paths);
        }
        false
    }

    /// The rings between straight cuts from one corner to the others. Two flat triangles in a row
    /// stay one ring if that is convex.
    fn blades(&mut self, ring: &Ring, sides: &[Side], apex: usize) -> Vec<Ring> {
        let side = |k: usize| &sides[(apex + k) % sides.len()];
        let (hub, node) = (side(0).start(), ring[side(0).pieces.start].from);
        let (mut blades, mut blade, mut count) =
            (Vec::new(), ring[side(0).pieces.clone()].to_vec(), 1);
        for k in 1..sides.len() {
            blade.extend_from_slice(&ring[side(k).pieces.clone()]);
            count += 1;
            let [a, b, c] = [k, k + 1, k + 2].map(|k| side(k).start());
            let is_flat = k > 1 || side(0).is_straight();
            let is_flat = is_flat
                && (k..k + 2).all(|k| side(k).is_straight())
                && (k + 3 < sides.len() || side(k + 2).is_straight());
            let is_convex = || (b - a).perp_dot(c - b) > 0.0 && (a - hub).perp_dot(c - hub) > 0.0;
            if k + 2 < sides.len() && !(count == 2 && is_flat && is_convex()) {
                let out = self.partition.add_cut(node, [hub, b]);
                blade.push(out.reversed(ring[side(k + 1).pieces.start].from));
                blades.push(std::mem::replace(&mut blade, vec![out]));
                count = 1;
            }
        }
        blades.push(blade);
        blades
    }

    /// Covers a ring somehow, so that the shape stays closed.
    fn force(&mut self, ring: &Ring, sides: &[Side]) {
        let quad = Quad::all(self.partition, self.chart, sides).next();
        if let Some(quad) = quad {
            let (net, _) = quad.net(self.partition, self.chart);
            return quad.emit(self.partition, ring, net, true);
        }
        for mut blade in self.blades(ring, sides, 0) {
            let sides = cell::at_most_four(cell::sides(self.partition, &mut blade));
            self.force(&blade, &sides);
        }
    }
}
