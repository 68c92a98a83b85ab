//! Extrusions: flat profiles moved along a line, with ends that may be mitred and capped.

use glam::{DAffine3, DVec3};
use patchlight_scene::Aabb;
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Segment, Surface};
use patchlight_spline::Error;

use super::chunk::{Chunk, Flaw, Result};
use super::curve::{self, Path};
use crate::faces::{reverse_segments, turn_over};
use crate::{chain, tolerances};

/// Rhino ignores a mitre whose unit normal has less than this along the path.
const STEEPEST_MITRE: f64 = 1.0 / 64.0;

pub(super) struct Extrusion {
    offset: usize,
    /// In the xy plane: the outline, and then the holes.
    profiles: Vec<Vec<Segment>>,
    /// At the start of the path, which runs along its z axis.
    frame: DAffine3,
    /// From the xy plane to each end.
    ends: [DAffine3; 2],
    caps: [bool; 2],
    is_transposed: bool,
}

impl Extrusion {
    pub(super) fn read(mut outer: Chunk<'_>) -> Result<Self> {
        let offset = outer.offset();
        let (mut data, minor) = outer.versioned()?;
        let mut profile = data.fork();
        data.any()?;
        let (from, to, shares, up) =
            (data.point()?, data.point()?, data.interval()?, data.point()?);
        let is_mitred = [data.flag()?, data.flag()?];
        let normals =
            data.repeat(2, |data| Ok(DVec3::new(data.real()?, data.real()?, data.real()?)))?;
        let is_transposed = data.skip(16)?.flag()?;
        let count = if minor >= 1 { data.int()? } else { 1 };
        let caps = if minor >= 2 { [data.flag()?, data.flag()?] } else { [true; 2] };
        let (z, y) = ((to - from).normalize(), up.normalize());
        let frames = shares
            .map(|share| DAffine3::from_cols(y.cross(z).normalize(), y, z, from.lerp(to, share)));
        data.require(frames[0].is_finite() && shares[0] < shares[1], "the path has no direction")?;
        // What may follow in later versions is not known to be free of chunks.
        if minor < 3 || minor == 3 && data.any().is_ok() {
            data.verify()?;
        }
        let ends = [0, 1].map(|k| match normals[k].try_normalize() {
            Some(n) if is_mitred[k] && n.z > STEEPEST_MITRE => {
                let [x, y] = [DVec3::new(1.0, 0.0, -n.x / n.z), DVec3::new(0.0, 1.0, -n.y / n.z)];
                frames[k] * DAffine3::from_cols(x, y, n, DVec3::ZERO)
            }
            _ => frames[k],
        });
        let paths =
            if count > 1 { curve::members(&mut profile)? } else { vec![Path::next(&mut profile)?] };
        let profiles = paths.into_iter().map(Path::into_segments).collect();
        Ok(Self { offset, profiles, frame: frames[0], ends, caps, is_transposed })
    }

    /// As the surface of a B-rep's face, and whether its normal is opposite to Rhino's.
    pub(super) fn wall(&self) -> Result<(Surface, bool)> {
        let profile = self.profiles.first().map_or(&[][..], Vec::as_slice);
        let (surface, is_opposite) =
            self.swept(&curve::edge_curve(profile).map_err(|error| self.flaw(error))?);
        Ok((surface, is_opposite != self.is_transposed))
    }

    /// A face for each segment of a profile, and the caps. A closed outline faces outwards.
    pub(super) fn into_brep(mut self) -> Result<Brep> {
        let (mut brep, mut rims) = (Brep::default(), [Vec::new(), Vec::new()]);
        let mut are_closed = true;
        for (index, mut profile) in std::mem::take(&mut self.profiles).into_iter().enumerate() {
            let points: Vec<_> = profile.iter().flat_map(chain::samples).collect();
            let (Some(&first), Some(&last)) = (points.first(), points.last()) else { continue };
            let is_closed = first.distance(last)
                <= tolerances::SIX_DIGITS * Aabb::of(points.iter().copied()).diagonal();
            let area: f64 =
                points.windows(2).map(|leg| (leg[0] - first).cross(leg[1] - first).z).sum();
            if if is_closed { (area > 0.0) != (index == 0) } else { self.is_transposed } {
                reverse_segments(&mut profile);
            }
            are_closed &= is_closed;
            let loops =
                self.add_walls(&mut brep, &profile, is_closed).map_err(|error| self.flaw(error))?;
            rims.iter_mut().zip(loops).for_each(|(rim, uses)| rim.push(Loop::Edges(uses)));
        }
        for (end, loops) in
            rims.into_iter().enumerate().filter(|&(end, _)| are_closed && self.caps[end])
        {
            let cap = brep.faces.push_mut(Face::new(Surface::Plane(self.ends[end]), loops));
            if end == 0 {
                turn_over(cap);
            }
        }
        Ok(brep)
    }

    /// Gives the edges along the profile at each end.
    fn add_walls(
        &self,
        brep: &mut Brep,
        profile: &[Segment],
        is_closed: bool,
    ) -> std::result::Result<[Vec<(u32, bool)>; 2], Error> {
        let last = profile.last().filter(|_| !is_closed).map(|segment| chain::at(segment, 1.0));
        // For each joint: the edge along the path, and its vertices.
        let mut posts = Vec::new();
        for joint in profile.iter().map(|segment| chain::at(segment, 0.0)).chain(last) {
            let [bottom, top] = self.ends.map(|end| end.transform_point3(joint));
            let vertices = [0, 1].map(|k| brep.vertices.len() as u32 + k);
            brep.vertices.extend([bottom, top]);
            posts.push((brep.edges.len() as u32, vertices));
            brep.edges.push(Edge::new(Segment::line(bottom, top).curve, vertices));
        }
        let mut rims = [Vec::new(), Vec::new()];
        for (index, segment) in profile.iter().enumerate() {
            let curve = curve::edge_curve(std::slice::from_ref(segment))?;
            let (left, right) = (posts[index], posts[(index + 1) % posts.len()]);
            let [bottom, top] = [0, 1].map(|k| {
                let edge = brep.edges.len() as u32;
                brep.edges
                    .push(Edge::new(curve.transformed(&self.ends[k]), [left.1[k], right.1[k]]));
                rims[k].push((edge, false));
                edge
            });
            let outline =
                Loop::Edges(vec![(bottom, false), (right.0, false), (top, true), (left.0, true)]);
            let (surface, is_opposite) = self.swept(&curve);
            brep.faces.push_mut(Face::new(surface, vec![outline])).reversed = is_opposite;
        }
        Ok(rims)
    }

    /// What a curve sweeps, and whether the normal of that points to the curve's left.
    fn swept(&self, curve: &Curve) -> (Surface, bool) {
        let z = self.frame.z_axis;
        match curve.transformed(&self.frame) {
            Curve::Line { origin, direction } => {
                let x = direction.normalize();
                (Surface::Plane(DAffine3::from_cols(x, z, x.cross(z), origin)), false)
            }
            Curve::Ellipse { center, axes: [a, b] } => {
                let x = a.normalize();
                let frame = DAffine3::from_cols(x, z.cross(x), z, center);
                (Surface::cylinder(frame, a.length()), a.cross(b).dot(z) < 0.0)
            }
            curve => (Surface::Extruded { curve, direction: z }, false),
        }
    }

    fn flaw(&self, error: Error) -> Flaw {
        Flaw::new(self.offset, error)
    }
}
