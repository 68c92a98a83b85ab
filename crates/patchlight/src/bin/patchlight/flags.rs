//! The groups of flags that several commands share.

use std::fmt;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use glam::{DVec3, DVec4, UVec2};
use patchlight::Options;
use patchlight_patches::PatchSet;
use patchlight_render::{Mode, Style, View};
use patchlight_scene::{Camera, SavedView, Scene, Smoothing};

use crate::modes::MODES;
use crate::values::{self, Background};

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

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct LoadFlags {
    /// Treat warnings about the files as errors
    #[arg(long)]
    pub(crate) strict: bool,
    /// Take polygon meshes as the cages of smooth surfaces [default: as the file says, else none]
    #[arg(long, value_name = "NAME", value_parser = smoothing())]
    pub(crate) smooth: Option<Smoothing>,
    /// Keep only the nodes, parts or objects with this name, or at this path a/b/c; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(crate) only: Vec<String>,
    /// Leave out those with this name, whatever --only says; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(crate) hide: Vec<String>,
    /// Move the parts apart: 0 is assembled, and 1 about doubles the model's size
    #[arg(long, value_name = "F", default_value_t = 0.0, value_parser = values::explosion, allow_negative_numbers = true)]
    pub(crate) explode: f64,
    /// What lights the model and shows in its metals: studio, or a panorama in an .hdr file
    #[arg(long, value_name = "NAME")]
    pub(crate) environment: Option<std::path::PathBuf>,
}

impl LoadFlags {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.smoothing, options.explosion) = (self.smooth, self.explode);
        options.environment.clone_from(&self.environment);
        (options.filter.only, options.filter.hide) = (self.only.clone(), self.hide.clone());
        options
    }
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
    /// A view that the model fills: front, back, left, right, top, bottom, iso, or one that the file saves
    #[arg(long, value_name = "NAME", conflicts_with_all = ["eye", "target"])]
    view: Option<String>,
    /// Where the camera is [default: the scene's camera, else a view that fits]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// The point that the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// Which way is up: x, y, z or a direction [default: as the scene says]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::direction, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// Vertical field of view [default: the scene's, else 40]
    #[arg(long, value_name = "DEG", value_parser = values::field_of_view, allow_negative_numbers = true)]
    fov: Option<f64>,
    /// Orthographic projection
    #[arg(long)]
    ortho: bool,
    /// Largest distance from a triangle to the surface, in pixels [default: 0.5]
    #[arg(long, value_name = "PX", value_parser = values::pixel_error, allow_negative_numbers = true)]
    pixel_error: Option<f64>,
}

impl ViewFlags {
    pub(crate) fn sized(size_px: UVec2) -> Self {
        Self { size: Some(size_px), ..Self::default() }
    }

    /// Finds what is wrong whatever the scene, before time goes into loading it.
    pub(crate) fn check(&self) -> Result<(), UsageError> {
        self.eye.zip(self.target).map_or(Ok(()), |(eye, target)| check_apart(eye, target))
    }

    /// Whether the user has placed the camera.
    pub(crate) fn is_aimed(&self) -> bool {
        self.eye.is_some() || self.target.is_some()
    }

    /// Whether the camera is left to fit the model.
    pub(crate) fn is_fitted(&self, scene: &Scene) -> bool {
        !self.is_aimed() && (self.view.is_some() || scene.camera.is_none())
    }

    pub(crate) fn up(&self, scene: &Scene) -> DVec3 {
        self.up.unwrap_or(scene.up)
    }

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

    /// The view that `--view` names, if the file saves it.
    pub(crate) fn saved<'a>(&self, scene: &'a Scene) -> Option<&'a SavedView> {
        scene.views.iter().find(|saved| self.view.as_ref() == Some(&saved.name))
    }

    fn named(
        &self,
        name: &str,
        scene: &Scene,
        patches: &PatchSet,
        aspect: f64,
    ) -> Result<Camera, UsageError> {
        let saved =
            self.saved(scene).map(|saved| Camera::new(-saved.forward, DVec3::ZERO, saved.up));
        let unknown = UsageError(
            "--view takes front, back, left, right, top, bottom, iso, or one of the `views` that `info --json` lists",
        );
        let mut camera =
            saved.or_else(|| Camera::named(name, self.up.unwrap_or(scene.up))).ok_or(unknown)?;
        (camera.fov_deg, camera.orthographic) = (self.fov.unwrap_or(DEFAULT_FOV_DEG), self.ortho);
        Ok(camera.framing(patches.outline(), aspect))
    }

    /// The scene's camera, or one that frames `patches`, with whatever the flags override.
    pub(crate) fn camera(
        &self,
        scene: &Scene,
        patches: &PatchSet,
        aspect: f64,
    ) -> Result<Camera, UsageError> {
        let named = self
            .view
            .as_deref()
            .map(|name| self.named(name, scene, patches, aspect))
            .transpose()?;
        let mut camera = named.or(scene.camera).unwrap_or_else(|| {
            let fov_deg = self.fov.unwrap_or(DEFAULT_FOV_DEG);
            let mut camera =
                Camera::fitting(patches.bounds(), self.up.unwrap_or(scene.up), aspect, fov_deg);
            camera.orthographic = self.ortho;
            camera.framing(patches.outline(), aspect)
        });
        camera.eye = self.eye.unwrap_or(camera.eye);
        camera.target = self.target.unwrap_or(camera.target);
        camera.up = self.up.filter(|_| named.is_none()).unwrap_or(camera.up);
        camera.fov_deg = self.fov.unwrap_or(camera.fov_deg);
        camera.orthographic |= self.ortho;
        if self.is_aimed() {
            check_apart(camera.eye, camera.target)?;
        }
        Ok(camera)
    }
}

fn check_apart(eye: DVec3, target: DVec3) -> Result<(), UsageError> {
    let error = UsageError("--eye and --target must be a finite distance apart, above 0");
    eye.distance(target).is_normal().then_some(()).ok_or(error)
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
    /// Draw the borders of trimmed faces [default for STEP, IGES and 3dm, in shaded mode]
    #[arg(long, overrides_with = "no_edges")]
    edges: bool,
    /// Do not draw the borders of trimmed faces
    #[arg(long)]
    no_edges: bool,
    /// How to colour surfaces
    #[arg(long, value_name = "NAME", default_value = "shaded", value_parser = mode())]
    mode: Mode,
    /// The curvature that is fully red [default: chosen to suit the model]
    #[arg(long, value_name = "K", value_parser = values::positive, allow_negative_numbers = true)]
    curvature_range: Option<f64>,
    /// The axis of stripes, isophotes, draft and contours: x, y, z or a direction [default: up]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::direction, allow_hyphen_values = true)]
    direction: Option<DVec3>,
    /// Stripes or bands in a half turn [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1000))]
    stripes: Option<u32>,
    /// Cut away where X·x + Y·y + Z·z > D, and draw the section; up to three times
    #[arg(long, value_name = "X,Y,Z,D", value_parser = values::plane, allow_hyphen_values = true)]
    clip: Vec<DVec4>,
    /// Draw contour lines this far apart
    #[arg(long, value_name = "D", value_parser = values::positive, allow_negative_numbers = true)]
    contours: Option<f64>,
    /// Highlight the edges that have a surface on one side only
    #[arg(long)]
    open_edges: bool,
    /// Colour the joints between patches: G0 red, G1 yellow, G2 green
    #[arg(long)]
    joints: bool,
    /// Let the lights cast shadows
    #[arg(long)]
    shadows: bool,
    /// Darken creases and hollows
    #[arg(long)]
    occlusion: bool,
    /// Draw a grid on the ground
    #[arg(long)]
    grid: bool,
    /// Draw a marker of the axes in a corner
    #[arg(long)]
    axes: bool,
    /// A flat background colour, with no grid, axes or ground; `none` makes a picture transparent
    #[arg(long, value_name = "RRGGBB", value_parser = values::background)]
    background: Option<Background>,
    /// Samples a pixel [default: 4; for bench, 1]
    #[arg(long, value_name = "1|4", value_parser = values::samples)]
    pub(crate) msaa: Option<u32>,
}

fn mode() -> impl TypedValueParser<Value = Mode> {
    let names = MODES.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).map(|name| {
        let named = MODES.into_iter().find(|&(_, known, _)| known == name);
        named.map_or(Mode::Shaded, |(mode, ..)| mode)
    })
}

impl StyleFlags {
    /// Finds what is wrong whatever the scene.
    pub(crate) fn check(&self) -> Result<(), UsageError> {
        (self.clip.len() <= 3)
            .then_some(())
            .ok_or(UsageError("--clip can be given three times at most"))
    }

    /// Whether to draw the borders of faces. `is_cad` says that a file is a CAD program's.
    pub(crate) fn edges(&self, is_cad: bool) -> bool {
        self.edges || (is_cad && !self.no_edges && self.mode == Mode::Shaded)
    }

    pub(crate) fn style(&self, default_samples: u32, is_cad: bool) -> Style {
        let mut style = Style::default();
        style.mode = self.mode;
        style.wireframe = self.wireframe;
        style.nets = self.nets;
        style.edges = self.edges(is_cad);
        style.open_edges = self.open_edges;
        style.joints = self.joints;
        style.curvature_range = self.curvature_range;
        style.direction = self.direction;
        style.stripes = self.stripes.unwrap_or(style.stripes);
        let [first, second, third] = [0, 1, 2].map(|k| self.clip.get(k).copied());
        (style.clip_plane, style.more_clip_planes) = (first, [second, third]);
        style.contour_spacing = self.contours;
        style.shadows = self.shadows;
        style.ambient_occlusion = self.occlusion;
        style.grid = self.grid && self.background.is_none();
        style.axes = self.axes && self.background.is_none();
        if let Some(Background::Color(color)) = self.background {
            style.background = Some(color);
        }
        style.samples = self.msaa.unwrap_or(default_samples);
        style
    }

    /// That of a still picture.
    pub(crate) fn still(&self, is_cad: bool) -> Style {
        let mut style = self.style(4, is_cad);
        style.transparent = self.background == Some(Background::None);
        style.silhouettes = style.edges;
        style
    }
}
