use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};
use patchlight_scene::{Aabb, Camera};
use patchlight_tessellate::Frustum;

use crate::projection::{Projection, decompose};
use crate::{Error, tolerances};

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
    /// An application's own, in place of the camera's.
    pub(crate) projection: Option<Projection>,
}

/// The near plane's depth, as a part of the distance to the target.
const NEAR: f64 = 1e-4;

impl View {
    /// A view that is accurate to half a pixel.
    pub fn new(camera: Camera, size_px: UVec2) -> Self {
        Self { camera, size_px, error_px: 0.5, projection: None }
    }

    /// The view that an application's own matrices give, accurate to half a pixel.
    ///
    /// They are right-handed, look down −z, and give wgpu's clip space, with y up and depths from 0
    /// to 1. The projection may be perspective or parallel, off-centre, reversed in depth, and
    /// without a far plane. Its near and far planes clip the model.
    ///
    /// [`Self::camera`] then has the eye and the line of sight, but its field of view and its
    /// `orthographic` only describe the matrices: changing them does nothing.
    pub fn from_matrices(
        view_from_world: DMat4,
        clip_from_view: DMat4,
        size_px: UVec2,
    ) -> Result<Self, Error> {
        let (camera, projection) = decompose(view_from_world, clip_from_view)?;
        Ok(Self { projection: Some(projection), ..Self::new(camera, size_px) })
    }

    /// The same picture, with [`Self::origin`] as near to `bounds` as may be, where f32 serves best.
    /// Parallel matrices say nothing of how far away their subject is.
    pub(crate) fn centered_on(mut self, bounds: Aabb) -> Self {
        if let Some(projection) = self.projection.as_mut().filter(|p| p.is_parallel) {
            let forward = self.camera.axes()[2];
            let depth = forward.dot(bounds.center() - self.camera.target);
            let shift = depth.max(projection.near).min(projection.far);
            (projection.near, projection.far) = (projection.near - shift, projection.far - shift);
            self.camera.eye += forward * shift;
            self.camera.target += forward * shift;
        }
        self
    }

    pub(crate) fn is_parallel(&self) -> bool {
        self.projection.map_or(self.camera.orthographic, |projection| projection.is_parallel)
    }

    /// The point that the GPU's coordinates are relative to.
    pub(crate) fn origin(&self) -> DVec3 {
        if self.is_parallel() { self.camera.target } else { self.camera.eye }
    }

    /// The distance to the target, but never zero.
    fn distance(&self) -> f64 {
        Some(self.camera.distance()).filter(|distance| distance.is_normal()).unwrap_or(1.0)
    }

    fn near(&self) -> f64 {
        self.projection.map_or_else(|| NEAR * self.distance(), |projection| projection.near)
    }

    /// In perspective, a bound on the distance from the eye to the corners of the near plane.
    pub(crate) fn near_corner(&self) -> f64 {
        self.near() * (1.0 + (self.half_size(0.0) + self.center().abs()).length())
    }

    /// The depth value of the far plane.
    pub(crate) fn far_depth(&self) -> f64 {
        self.projection.filter(|p| !p.is_parallel).map_or(0.0, |p| p.near / p.far)
    }

    /// A pixel's width and height: at depth 1 in perspective, and everywhere in a parallel view.
    fn pixel_sides(&self) -> DVec2 {
        let size_px = self.size_px.max(UVec2::ONE).as_dvec2();
        if let Some(projection) = self.projection {
            return 2.0 * projection.half_size / size_px;
        }
        let slope =
            (0.5 * self.camera.fov_deg.clamp(tolerances::LEAST_FOV_DEG, 179.0)).to_radians().tan();
        let depth = if self.is_parallel() { self.distance() } else { 1.0 };
        DVec2::splat(2.0 * slope * depth / size_px.y)
    }

    /// The shorter of [`Self::pixel_sides`].
    pub(crate) fn pixel_size(&self) -> f64 {
        self.pixel_sides().min_element()
    }

    /// Half the picture's size plus a margin, in the sense of [`Self::pixel_sides`].
    fn half_size(&self, margin_px: f64) -> DVec2 {
        (0.5 * self.size_px.max(UVec2::ONE).as_dvec2() + margin_px) * self.pixel_sides()
    }

    /// The picture's middle, from the line of sight at depth 1.
    fn center(&self) -> DVec2 {
        self.projection.map_or(DVec2::ZERO, |projection| projection.center)
    }

    /// What it sees, widened by a pixel, and how precisely. The last plane is the near one.
    pub(crate) fn frustum(&self) -> Frustum {
        let [right, up, forward] = self.camera.axes();
        let (half, error) = (self.half_size(1.0), self.error_px * self.pixel_size());
        let plane = |normal: DVec3, offset: f64| normal.extend(offset - normal.dot(self.origin()));
        let (low, high) = (half - self.center(), half + self.center());
        let sides = [(right, low.x), (-right, high.x), (up, low.y), (-up, high.y)];
        let near = plane(forward, -self.near());
        if self.is_parallel() {
            let [a, b, c, d] = sides.map(|(normal, reach)| plane(normal, reach));
            let near = self.projection.map_or(DVec4::W, |_| near);
            Frustum::new([a, b, c, d, near], plane(forward, 0.0), 0.0, error)
        } else {
            let [a, b, c, d] = sides.map(|(normal, reach)| plane(normal + forward * reach, 0.0));
            Frustum::new([a, b, c, d, near], plane(forward, 0.0), error, error * self.near())
        }
    }

    /// To axes with x to the right, y up and z towards the viewer.
    pub(crate) fn view_from_world(&self) -> DMat3 {
        let [right, up, forward] = self.camera.axes();
        DMat3::from_cols(right, up, -forward).transpose()
    }

    /// From world axes at [`Self::origin`], with reversed depth. A parallel camera clips nothing
    /// within `bounds`, even behind its eye.
    pub(crate) fn clip_from_origin(&self, bounds: Aabb) -> DMat4 {
        let scale = self.half_size(0.0).recip();
        let (z, w) = if self.is_parallel() {
            let span = self.parallel_depth_span(bounds);
            let middle = match self.projection {
                Some(Projection { near, far, .. }) => -near.midpoint(far),
                None => (self.view_from_world() * (bounds.center() - self.origin())).z,
            };
            (DVec4::Z / span, DVec4::new(0.0, 0.0, 0.5 - middle / span, 1.0))
        } else {
            ((self.center() * scale).extend(0.0).extend(-1.0), DVec4::Z * self.near())
        };
        DMat4::from_cols(DVec4::X * scale.x, DVec4::Y * scale.y, z, w)
            * DMat4::from_mat3(self.view_from_world())
    }

    /// The depths that a parallel view covers. A camera's have room for control nets.
    pub(crate) fn parallel_depth_span(&self, bounds: Aabb) -> f64 {
        match self.projection {
            Some(Projection { near, far, .. }) => far - near,
            None => (4.0 * bounds.diagonal()).max(self.pixel_size()),
        }
    }
}
