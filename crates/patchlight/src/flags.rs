//! The groups of flags that several commands share.

use std::fmt;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use glam::{DVec3, UVec2};
use patchlight_patches::PatchSet;
use patchlight_render::{Mode, Style, View};
use patchlight_scene::{Camera, Scene, Smoothing};

use crate::values;

const DEFAULT_SIZE_PX: UVec2 = UVec2::new(1280, 720);
const DEFAULT_FOV_DEG: f64 = 40.0;
const DEFAULT_ERROR_PX: f64 = 0.5;

/// Wrong usage that shows only after parsing. It ends the program with status 2.
#[derive(Debug)]
pub(crate) struct UsageError(pub(crate) &'static str);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for UsageError {}

#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct LoadFlags {
    /// Treat warnings about the files as errors
    #[arg(long)]
    pub(crate) strict: bool,
    /// Take polygon meshes as the cages of smooth surfaces [default: as the file says, else none]
    #[arg(long, value_name = "NAME", value_parser = smoothing())]
    pub(crate) smooth: Option<Smoothing>,
}

fn smoothing() -> impl TypedValueParser<Value = Smoothing> {
    let named = |name: String| Smoothing::ALL.iter().copied().find(|kind| kind.name() == name);
    PossibleValuesParser::new(Smoothing::ALL.iter().map(|kind| kind.name()))
        .map(move |name| named(name).unwrap_or_default())
}

#[derive(Args, Clone, Debug)]
pub(crate) struct GpuFlags {
    /// Use the adapter whose name contains this [default: the fastest]
    #[arg(long, value_name = "NAME")]
    pub(crate) adapter: Option<String>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "View")]
pub(crate) struct ViewFlags {
    /// Size of the picture [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<UVec2>,
    /// Where the camera is [default: the scene's camera, else a view that fits]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// The point that the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// Which way is up: y, z or a direction
    #[arg(long, value_name = "X,Y,Z", value_parser = values::direction, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// Vertical field of view [default: 40]
    #[arg(long, value_name = "DEG", value_parser = values::field_of_view, allow_negative_numbers = true)]
    fov: Option<f64>,
    /// Orthographic projection
    #[arg(long)]
    ortho: bool,
    /// Largest distance from a triangle to the surface, in pixels [default: 0.5]
    #[arg(long, value_name = "PX", value_parser = values::positive, allow_negative_numbers = true)]
    pixel_error: Option<f64>,
}

impl ViewFlags {
    pub(crate) fn size_px(&self) -> UVec2 {
        self.size.unwrap_or(DEFAULT_SIZE_PX)
    }

    pub(crate) fn error_px(&self) -> f64 {
        self.pixel_error.unwrap_or(DEFAULT_ERROR_PX)
    }

    pub(crate) fn view(&self, scene: &Scene, patches: &PatchSet) -> Result<View, UsageError> {
        let size_px = self.size_px();
        let camera = self.camera(scene, patches, aspect(size_px))?;
        let mut view = View::new(camera, size_px);
        view.error_px = self.error_px();
        Ok(view)
    }

    /// The scene's camera, or one that frames `patches`, with whatever the flags override.
    pub(crate) fn camera(
        &self,
        scene: &Scene,
        patches: &PatchSet,
        aspect: f64,
    ) -> Result<Camera, UsageError> {
        let mut camera = scene.camera.unwrap_or_else(|| {
            let fov_deg = self.fov.unwrap_or(DEFAULT_FOV_DEG);
            let mut camera =
                Camera::fitting(patches.bounds(), self.up.unwrap_or(scene.up), aspect, fov_deg);
            camera.orthographic = self.ortho;
            camera.framing(patches.outline(), aspect)
        });
        camera.eye = self.eye.unwrap_or(camera.eye);
        camera.target = self.target.unwrap_or(camera.target);
        camera.up = self.up.unwrap_or(camera.up);
        camera.fov_deg = self.fov.unwrap_or(camera.fov_deg);
        camera.orthographic |= self.ortho;
        let placed = self.eye.is_some() || self.target.is_some();
        if placed && !camera.eye.distance(camera.target).is_normal() {
            return Err(UsageError("--eye and --target must be a finite distance apart, above 0"));
        }
        Ok(camera)
    }
}

/// Width over height.
pub(crate) fn aspect(size_px: UVec2) -> f64 {
    f64::from(size_px.x.max(1)) / f64::from(size_px.y.max(1))
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Look")]
pub(crate) struct StyleFlags {
    /// Draw the edges of the tessellation
    #[arg(long)]
    wireframe: bool,
    /// Draw the control nets as the file gives them
    #[arg(long)]
    nets: bool,
    /// Draw the borders of trimmed faces [default for STEP and IGES, except in normals mode]
    #[arg(long, overrides_with = "no_edges")]
    edges: bool,
    /// Do not draw the borders of trimmed faces
    #[arg(long)]
    no_edges: bool,
    /// How to colour surfaces
    #[arg(long, value_name = "NAME", default_value = "shaded")]
    mode: ModeName,
    /// A flat background colour
    #[arg(long, value_name = "RRGGBB", value_parser = values::color)]
    background: Option<[u8; 3]>,
    /// Samples a pixel [default: 4; for bench, 1]
    #[arg(long, value_name = "1|4", value_parser = values::samples)]
    pub(crate) msaa: Option<u32>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ModeName {
    /// Lit materials
    Shaded,
    /// The world normal that faces the viewer, as 255·(n+1)/2
    Normals,
}

impl StyleFlags {
    /// Whether to draw the borders of faces. `is_cad` says that a file is STEP or IGES.
    pub(crate) fn edges(&self, is_cad: bool) -> bool {
        self.edges || (is_cad && !self.no_edges && matches!(self.mode, ModeName::Shaded))
    }

    pub(crate) fn style(&self, default_samples: u32, is_cad: bool) -> Style {
        let mut style = Style::default();
        style.mode = match self.mode {
            ModeName::Shaded => Mode::Shaded,
            ModeName::Normals => Mode::Normals,
        };
        style.wireframe = self.wireframe;
        style.nets = self.nets;
        style.edges = self.edges(is_cad);
        style.background = self.background;
        style.samples = self.msaa.unwrap_or(default_samples);
        style
    }
}
