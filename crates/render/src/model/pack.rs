//! Writes a patch, or a piece of one, as the texels that `heap.wgsl` reads.

use glam::{DVec2, DVec3, DVec4};
use patchlight_patches::{Bounds, Patch};
use patchlight_spline::{Direction, TensorPatch};
use patchlight_tessellate::{RingUse, pack_normal, side_point};

use super::net::{SquareNet, degree_class, order_of};
use super::texels::{Texel, texel};
use crate::layout::{
    HEADER_TEXELS, MATERIAL_SHIFT, PATCH_CLOSED, PATCH_CURVE, PATCH_FLIPPED, PATCH_TAG_BITS,
    TEXTURE_SHIFT, USE_ROOM_SHIFT,
};

pub(crate) type Header = [Texel; HEADER_TEXELS as usize];

/// A pole whose normals differ by more than this cosine (12°) is an apex, with no normal.
const SMOOTH_POLE: f64 = 0.978;

pub(crate) fn patch_flags(patch: &Patch, material: u32) -> u32 {
    let flags = [
        (patch.flipped, PATCH_FLIPPED),
        (patch.closed, PATCH_CLOSED),
        (patch.is_curve(), PATCH_CURVE),
    ];
    let hash = (patch.first_use + 1).wrapping_mul(0x9e37_79b9);
    let tag = (hash ^ hash >> 15).wrapping_mul(0x85eb_ca6b) >> 10 & PATCH_TAG_BITS;
    flags
        .into_iter()
        .filter(|&(on, _)| on)
        .fold(material << MATERIAL_SHIFT | tag, |all, (_, flag)| all | flag)
}

/// How many texels the body of a whole patch takes.
pub(crate) fn body_size(patch: &Patch) -> u32 {
    let uses: u32 = patch.use_counts.iter().map(|&count| u32::from(count.max(1))).sum();
    let normals = u32::from(patch.normals.is_some() && has_inner_vertices(&patch.net));
    let ring = if patch.is_curve() { 0 } else { 2 * uses };
    let texture = patch.texture.as_ref().map_or(0, |net| net.points().len().div_ceil(2));
    ring + (order_of(degree_class(&patch.net)).pow(2) + texture) as u32 + normals
}

/// A polygon is drawn from its corners alone.
fn has_inner_vertices(net: &TensorPatch<DVec4>) -> bool {
    net.degrees() != [1, 1]
}

/// A normal of at most unit length, with that length in the bits above its direction.
fn pack_with_length(normal: DVec3) -> u32 {
    pack_normal(normal.as_vec3()) | ((normal.length() * 1023.0).round() as u32) << MATERIAL_SHIFT
}

/// Appends texture coordinates, and gives their degrees in four bits each.
fn write_texture(net: &TensorPatch<DVec2>, is_turned: bool, out: &mut Vec<Texel>) -> u32 {
    let net = if is_turned { &net.reversed(Direction::U).transposed() } else { net };
    let texel =
        |pair: &[DVec2]| [pair[0], pair[pair.len() - 1]].map(|point| point.as_vec2().to_array());
    out.extend(net.points().chunks(2).map(|pair| bytemuck::cast::<_, Texel>(texel(pair))));
    let [m, n] = net.degrees();
    (m | n << 4) as u32
}

/// A patch or a piece, ready to be written.
pub(crate) struct Packable<'a> {
    pub(crate) net: &'a TensorPatch<DVec4>,
    pub(crate) bounds: &'a Bounds,
    pub(crate) ring: &'a [RingUse],
    /// The shape's [`rooms`](super::shape::ShapeIndex::rooms).
    pub(crate) rooms: &'a [u8],
    /// Shading normals at its four corners, in place of the true ones.
    pub(crate) normals: Option<[DVec3; 4]>,
    pub(crate) texture: Option<&'a TensorPatch<DVec2>>,
    pub(crate) flags: u32,
    /// The point of the shape that its placement maps from.
    pub(crate) origin: DVec3,
    pub(crate) least_depth: f32,
}

impl Packable<'_> {
    /// Appends the body to `out`, whose first texel has the address `out_at`, and gives the header.
    pub(crate) fn write(&self, out: &mut Vec<Texel>, out_at: u32) -> Header {
        let (bounds, bend) = (self.bounds, &self.bounds.bend);
        // Points are relative to the centre as the GPU has it, so its rounding costs nothing.
        let stored_center = (bounds.center - self.origin).as_vec3();
        let center = self.origin + stored_center.as_dvec3();
        let class = degree_class(self.net);
        let net = SquareNet::new(self.net, class, center);
        let outward = if self.flags & PATCH_FLIPPED == 0 { 1.0 } else { -1.0 };

        // Turning the patch makes side 1 its first.
        let first = if bend.turned { self.ring.partition_point(|u| u.side == 0) } else { 0 };
        let mut collapsed = 0;
        for k in (0..self.ring.len()).rev().map(|k| (k + first) % self.ring.len()) {
            let this = &self.ring[k];
            let side = (this.side + 4 - usize::from(bend.turned)) % 4;
            let uv = side_point(this.side, this.start);
            let corner = this.corner.map_or_else(|| net.frame(uv)[0], |corner| corner - center);
            let normal = self.corner_normal(&net, k, outward).as_vec3();
            let start = (side as f32 + this.start as f32).min(side as f32 + 0.999_999);
            let edge = 2 * this.edge_slot + u32::from(this.reversed);
            out.push(texel(corner.as_vec3(), pack_normal(normal)));
            let room = this.edge.map_or(0, |edge| self.rooms[edge as usize]);
            let corner_slot = this.corner_slot | u32::from(room) << USE_ROOM_SHIFT;
            out.push([edge, corner_slot, start.to_bits(), (this.share as f32).to_bits()]);
            if this.share == 0.0 && self.ring.iter().filter(|u| u.side == this.side).count() == 1 {
                collapsed |= 1 << side;
            }
        }
        // Two collapsed sides that meet may share their triangle, so then only one drops it.
        if collapsed & 0b1010 != 0 {
            collapsed &= 0b1010;
        }
        let points_at = out_at + out.len() as u32;
        out.extend(net.points(bend.turned).map(|p| p.as_vec4().to_array().map(f32::to_bits)));
        let mut normals_at = 0;
        if let Some(mut normals) = self.normals.filter(|_| has_inner_vertices(self.net)) {
            normals.rotate_left(bend.turned.into());
            normals_at = out_at + out.len() as u32;
            out.push(normals.map(|normal| pack_with_length(normal * outward)));
        }

        let degrees = self.texture.map_or(0, |net| write_texture(net, bend.turned, out));
        let half_size = bounds.half_size + (bounds.center - center).abs().as_vec3();
        let cone_axis = pack_normal(bounds.cone_axis * outward as f32);
        [
            texel(stored_center, self.flags | collapsed << 4 | class as u32),
            texel(half_size, points_at),
            [
                cone_axis | degrees << TEXTURE_SHIFT,
                bounds.cone_sine.to_bits(),
                self.least_depth.to_bits(),
                self.ring.len() as u32,
            ],
            bend.vv.map(f32::to_bits),
            [bend.uu.to_bits(), bend.uv.to_bits(), u32::from_le_bytes(bend.doming), normals_at],
            bytemuck::cast(bend.chord_sag),
        ]
    }

    /// The outward normal where the ring's `k`-th use starts.
    fn corner_normal(&self, net: &SquareNet, k: usize, outward: f64) -> DVec3 {
        let (this, before) =
            (&self.ring[k], &self.ring[(k + self.ring.len() - 1) % self.ring.len()]);
        if let Some(normals) = self.normals {
            return normals[this.side].lerp(normals[(this.side + 1) % 4], this.start) * outward;
        }
        let normal = net.normal(side_point(this.side, this.start)) * outward;
        let is_apex = |pole: &RingUse| {
            let agrees =
                |s| net.normal(side_point(pole.side, s)).dot(normal) * outward > SMOOTH_POLE;
            pole.share == 0.0
                && self.net.degrees() != [1, 1]
                && ![0.0, 0.5, 1.0].into_iter().all(agrees)
        };
        if is_apex(this) || is_apex(before) { DVec3::ZERO } else { normal }
    }
}
