/// The smooth surface that a polygon mesh stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Smoothing {
    /// The polygons themselves.
    #[default]
    None,
    /// Curved point-normal triangles through the vertices.
    Pn,
    /// The limit of Catmull-Clark subdivision.
    CatmullClark,
    /// The limit of Loop subdivision. Larger faces are cut into triangles first.
    Loop,
    /// The limit of Doo-Sabin subdivision.
    DooSabin,
}

impl Smoothing {
    /// Every kind.
    pub const ALL: &[Self] =
        &[Self::None, Self::Pn, Self::CatmullClark, Self::Loop, Self::DooSabin];

    /// Its name in scene files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Pn => "pn",
            Self::CatmullClark => "catmull-clark",
            Self::Loop => "loop",
            Self::DooSabin => "doo-sabin",
        }
    }
}
