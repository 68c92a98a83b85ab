use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};
use patchlight_scene::{Aabb, Camera};
use patchlight_tessellate::Frustum;

use crate::tolerances;

/// What decides a frame's triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// Where it is seen from.
    pub camera: Camera,
    /// The size of the target.
    pub size_px: UVec2,
    /// The furthest that a triangle may be from the true surface, in pixels at its depth.
    pub error_px: f64,
}

/// The near plane's depth, as a part of the distance to the target.
const NEAR: f64 = 1e-4;

impl View {
    /// A view that is accurate to half a pixel.
    pub fn new(camera: Camera, size_px: UVec2) -> Self {
        Self { camera, size_px, error_px: 0.5 }
    }

    /// The point that the GPU's coordinates are relative to.
    pub(crate) fn origin(&self) -> DVec3 {
        if self.camera.orthographic { self.camera.target } else { self.camera.eye }
    }

    /// The distance to the target, but never zero.
    fn distance(&self) -> f64 {
        Some(self.camera.distance()).filter(|distance| distance.is_normal()).unwrap_or(1.0)
    }

    pub(crate) fn near(&self) -> f64 {
        NEAR * self.distance()
    }

    /// A pixel's size: at depth 1 in perspective, and everywhere in a parallel view.
    pub(crate) fn pixel_size(&self) -> f64 {
        let slope =
            (0.5 * self.camera.fov_deg.clamp(tolerances::LEAST_FOV_DEG, 179.0)).to_radians().tan();
        let depth = if self.camera.orthographic { self.distance() } else { 1.0 };
        2.0 * slope * depth / f64::from(self.size_px.y.max(1))
    }

    /// Half the picture's size plus a margin, in the sense of [`Self::pixel_size`].
    pub(crate) fn half_size(&self, margin_px: f64) -> DVec2 {
        (0.5 * self.size_px.max(UVec2::ONE).as_dvec2() + margin_px) * self.pixel_size()
    }

    /// What it sees, widened by a pixel, and how precisely.
    pub(crate) fn frustum(&self) -> Frustum {
        let [right, up, forward] = self.camera.axes();
        let (half, error) = (self.half_size(1.0), self.error_px * self.pixel_size());
        let plane = |normal: DVec3, offset: f64| normal.extend(offset - normal.dot(self.origin()));
        let sides = [(right, half.x), (-right, half.x), (up, half.y), (-up, half.y)];
        if self.camera.orthographic {
            let [a, b, c, d] = sides.map(|(normal, half)| plane(normal, half));
            Frustum::new([a, b, c, d, DVec4::W], plane(forward, 0.0), 0.0, error)
        } else {
            let [a, b, c, d] = sides.map(|(normal, half)| plane(normal + forward * half, 0.0));
            let planes = [a, b, c, d, plane(forward, -self.near())];
            Frustum::new(planes, plane(forward, 0.0), error, error * self.near())
        }
    }

    /// To axes with x to the right, y up and z towards the viewer.
    pub(crate) fn view_from_world(&self) -> DMat3 {
        let [right, up, forward] = self.camera.axes();
        DMat3::from_cols(right, up, -forward).transpose()
    }

    /// From world axes at [`Self::origin`], with reversed depth. A parallel view clips nothing
    /// within `bounds`, even behind its eye.
    pub(crate) fn clip_from_origin(&self, bounds: Aabb) -> DMat4 {
        let scale = self.half_size(0.0).recip();
        let (z, w) = if self.camera.orthographic {
            let span = self.parallel_depth_span(bounds);
            let middle = (self.view_from_world() * (bounds.center() - self.origin())).z;
            (DVec4::Z / span, DVec4::new(0.0, 0.0, 0.5 - middle / span, 1.0))
        } else {
            (DVec4::NEG_W, DVec4::Z * self.near())
        };
        DMat4::from_cols(DVec4::X * scale.x, DVec4::Y * scale.y, z, w)
            * DMat4::from_mat3(self.view_from_world())
    }

    /// The depths that a parallel view covers, with room for control nets.
    pub(crate) fn parallel_depth_span(&self, bounds: Aabb) -> f64 {
        (4.0 * bounds.diagonal()).max(self.pixel_size())
    }
}
