/// What colours the surfaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Materials and lights.
    #[default]
    Shaded,
    /// The world normal that faces the viewer, as `255 (n + 1) / 2` with no gamma.
    Normals,
}

/// How a frame looks. Nothing here changes its triangles.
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
    /// An sRGB colour in place of the default slate.
    pub background: Option<[u8; 3]>,
    /// Samples a pixel: 1 or 4.
    pub samples: u32,
    /// Multiplies the widths of lines, for HiDPI screens.
    pub line_scale: f32,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            mode: Mode::Shaded,
            wireframe: false,
            nets: false,
            edges: false,
            background: None,
            samples: 1,
            line_scale: 1.0,
        }
    }
}
