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

/// The choices that Catmull-Clark and Loop subdivision leave, as OpenSubdiv offers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CageRules {
    /// What happens where the cage ends.
    pub boundary: Boundary,
    /// How sharpness is passed on.
    pub creasing: Creasing,
}

/// What happens where a cage ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// A border is sharp, and so is a vertex that has one face.
    #[default]
    EdgeAndCorner,
    /// A border is sharp, and its corners are rounded.
    EdgeOnly,
    /// The faces that touch a border are holes, unless it is a crease that is sharp for ever.
    None,
}

/// How the halves of a semi-sharp edge get their sharpness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Creasing {
    /// Each is one less sharp.
    #[default]
    Uniform,
    /// Each first takes a quarter from the semi-sharp edges that it meets, so that it varies smoothly.
    Chaikin,
}

impl Boundary {
    /// Every kind, with its name in scene files, in the order of its number in OBJ's tag.
    #[doc(hidden)]
    pub const NAMED: [(&str, Self); 3] = [
        ("none", Self::None),
        ("edge-and-corner", Self::EdgeAndCorner),
        ("edge-only", Self::EdgeOnly),
    ];
}
