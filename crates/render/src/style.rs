use glam::{DVec3, DVec4};

/// What colours the surfaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Materials and lights.
    #[default]
    Shaded,
    /// The world normal that faces the viewer, as `255 (n + 1) / 2` with no gamma.
    Normals,
    /// The reflection of parallel stripes.
    Zebra,
    /// Bands of equal angle between the normal and [`Style::direction`].
    Isophotes,
    /// Gaussian curvature: red where positive, blue where negative.
    Gaussian,
    /// Mean curvature: red where convex, blue where concave.
    Mean,
    /// The draft angle for pulling a mould along [`Style::direction`].
    Draft,
    /// A colour for each patch.
    Patches,
    /// The number of segments that each patch has in this view.
    Levels,
    /// The base colour with its texture, and no light.
    Albedo,
}

impl Mode {
    /// Every mode.
    #[doc(hidden)]
    pub const ALL: [Self; 10] = [
        Self::Shaded,
        Self::Normals,
        Self::Zebra,
        Self::Isophotes,
        Self::Gaussian,
        Self::Mean,
        Self::Draft,
        Self::Patches,
        Self::Levels,
        Self::Albedo,
    ];
}

/// How a frame looks. Nothing here changes how fine its triangles are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// What colours the surfaces.
    pub mode: Mode,
    /// Shows the edges of the triangles.
    pub wireframe: bool,
    /// Shows the control nets, as the scene gives them.
    pub nets: bool,
    /// Shows the borders of trimmed faces as dark lines.
    pub edges: bool,
    /// Draws the edges that have a surface on one side only, in [`Self::OPEN_EDGE_COLOR`].
    pub open_edges: bool,
    /// Draws the joints between patches, in the [colour](Self::joint_color) of their continuity.
    pub joints: bool,
    /// The curvature that is fully red. With `None` it is chosen to suit the model.
    pub curvature_range: Option<f64>,
    /// The axis of stripes, isophotes, draft and contours. With `None` it is the scene's up.
    pub direction: Option<DVec3>,
    /// The number of stripes or bands in a half turn.
    pub stripes: u32,
    /// Hides where `plane.dot((point, 1))` is positive, and draws the section.
    pub clip_plane: Option<DVec4>,
    /// Further planes like [`Self::clip_plane`]. What is positive for any of them is cut away.
    pub more_clip_planes: [Option<DVec4>; 2],
    /// Draws contour lines this far apart along [`Self::direction`].
    pub contour_spacing: Option<f64>,
    /// Draws a grid on the ground below the model.
    pub grid: bool,
    /// Draws a marker of the axes in a corner.
    pub axes: bool,
    /// Lets the lights cast shadows: on the ground too, unless there is a [`Self::background`].
    pub shadows: bool,
    /// An sRGB colour in place of the default slate.
    pub background: Option<[u8; 3]>,
    /// Leaves out the background, the grid and the ground: alpha is 0 where nothing is drawn.
    ///
    /// A [`Picture`](crate::Picture) has straight alpha, and a texture premultiplied alpha.
    pub transparent: bool,
    /// Draws the outlines of curved faces, where they turn away from the eye.
    pub silhouettes: bool,
    /// Darkens creases and hollows, in [`Mode::Shaded`].
    pub ambient_occlusion: bool,
    /// Samples a pixel: 1 or 4. Any number above 1 counts as 4.
    pub samples: u32,
    /// Multiplies the widths of lines, for HiDPI screens.
    pub line_scale: f32,
}

impl Style {
    /// All the clipping planes that are set.
    pub fn clip_planes(&self) -> impl Iterator<Item = DVec4> + use<> {
        [self.clip_plane].into_iter().chain(self.more_clip_planes).flatten()
    }

    /// Those that are planes, with normals of unit length.
    pub(crate) fn unit_clip_planes(&self) -> impl Iterator<Item = DVec4> + use<> {
        self.clip_planes().map(|plane| plane / plane.truncate().length()).filter(|p| p.is_finite())
    }

    pub(crate) fn clips(&self) -> bool {
        self.unit_clip_planes().next().is_some()
    }
}

impl Default for Style {
    fn default() -> Self {
        Self {
            mode: Mode::Shaded,
            wireframe: false,
            nets: false,
            edges: false,
            open_edges: false,
            joints: false,
            curvature_range: None,
            direction: None,
            stripes: 16,
            clip_plane: None,
            more_clip_planes: [None; 2],
            transparent: false,
            silhouettes: false,
            ambient_occlusion: false,
            contour_spacing: None,
            grid: false,
            axes: false,
            shadows: false,
            background: None,
            samples: 1,
            line_scale: 1.0,
        }
    }
}
