use std::fmt;

use patchlight_scene::{FaceId, MAX_DEGREE, NodeId};

/// A part of a scene that was left out, or is drawn by a guess. Display it for the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    subject: String,
    pub(crate) fault: Fault,
    /// How many of an object's patches have the fault, unless it is the whole subject's.
    patches: Option<usize>,
    node: Option<NodeId>,
    shape: usize,
    object: Option<usize>,
    face: Option<usize>,
}

/// What sort of thing a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The geometry is of a degree or a kind that cannot be drawn.
    Unsupported,
    /// Numbers or references make no sense, or the geometry has no extent.
    Degenerate,
    /// A face's loops do not bound a part of its surface as they should.
    Trimming,
    /// A face is drawn off its true surface, by [`Warning::amount`].
    Inexact,
    /// A cage is no two-sided manifold.
    Topology,
    /// The scene is too large.
    Limit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(crate) enum Fault {
    #[error("degree {0} is above the limit of {MAX_DEGREE}")]
    Degree(usize),
    #[error("a coordinate is not a finite number, or is too large")]
    Coordinate,
    #[error("a weight is not positive")]
    Weight,
    #[error("it is collapsed, with nothing to draw")]
    Collapsed,
    #[error("this kind of geometry cannot be drawn")]
    Kind,
    #[error("one of its borders is missing, or is not a sound curve")]
    Border,
    #[error("its borders wind round its surface too often")]
    Turns,
    #[error("one of its borders does not lie on its surface")]
    Astray,
    #[error("one of its borders is too erratic to follow across its surface")]
    Erratic,
    #[error("its surface moves too fast for its parameters to follow, as with extreme weights")]
    Rounding,
    #[error("its loops leave it unbounded")]
    Unbounded,
    #[error("its loops do not enclose a part of its surface")]
    Loops,
    #[error("one of its borders is {0} away from its surface, which is bent to meet it")]
    Gap(Amount),
    #[error("it could not be fitted closely, and is drawn up to {0} off its surface")]
    Lift(Amount),
    #[error("its loops cross or nearly touch, and it is drawn up to {0} beyond them")]
    Overhang(Amount),
    #[error("its loops cross each other or themselves, so an area of about {0} is wrong")]
    Cover(Amount),
    #[error(
        "its loops disagree with its seams or its neighbours on which side of them it lies, so an \
         area of about {0} is in doubt"
    )]
    Side(Amount),
    #[error("one of its loops has a gap of {0}, which is closed by a straight line")]
    Open(Amount),
    #[error("some faces are wound against their neighbours, and were turned over for smoothing")]
    Flipped,
    #[error("it is not a two-sided manifold everywhere, and stays sharp where it is not")]
    NonManifold,
    #[error("it has no texture coordinates, so its textures are not shown")]
    Unmapped,
    #[error("textures are not shown on a Doo-Sabin surface")]
    UnmappedScheme,
    #[error("textures are not shown on a shape with more than a million polygons")]
    UnmappedFacets,
    #[error("there is no shape {0}")]
    MissingShape(usize),
    #[error("its transform is not finite, or flattens it")]
    Transform,
    #[error("it is too large")]
    Size,
}

/// The size of a fault, in its shape's units. The bits of positive numbers order as they do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Amount(u64);

impl Amount {
    pub(crate) fn new(size: f64) -> Self {
        Self(size.abs().to_bits())
    }

    pub(crate) fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// To two digits.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = format!("{:.1e}", self.get());
        match short.parse::<f64>() {
            Ok(plain) if (1e-4..1e6).contains(&plain) => write!(f, "{plain}"),
            _ => f.write_str(&short),
        }
    }
}

impl Fault {
    /// Whether what has it is drawn all the same.
    fn is_drawn(self) -> bool {
        use Fault::{Cover, Flipped, Gap, Lift, NonManifold, Open, Overhang, Side};
        matches!(self, Gap(_) | Lift(_) | Overhang(_) | Cover(_) | Side(_) | Open(_))
            || matches!(self, Flipped | NonManifold)
            || matches!(self, Self::Unmapped | Self::UnmappedScheme | Self::UnmappedFacets)
    }
}

impl Warning {
    fn about(subject: String, fault: Fault) -> Self {
        Self { subject, fault, patches: None, node: None, shape: 0, object: None, face: None }
    }

    pub(crate) fn of_object(index: usize, name: &str, fault: Fault) -> Self {
        Self { object: Some(index), ..Self::about(subject("object", index, name), fault) }
    }

    pub(crate) fn of_instance(index: usize, name: &str, fault: Fault) -> Self {
        Self {
            node: Some(NodeId::Instance(index)),
            ..Self::about(subject("instance", index, name), fault)
        }
    }

    pub(crate) fn too_large(why: &dyn fmt::Display) -> Self {
        Self::about(format!("the scene ({why})"), Fault::Size)
    }

    /// A warning about a face, which goes by its file's `number` for it, or else by its place.
    pub(crate) fn of_face(
        number: u64,
        [owner, index]: [u32; 2],
        object: &str,
        fault: Fault,
    ) -> Self {
        let face =
            if number > 0 { format!("face #{number}") } else { format!("face {}", index + 1) };
        let subject = if object.is_empty() { face } else { format!("{face} of {object:?}") };
        Self {
            object: Some(owner as usize),
            face: Some(index as usize),
            ..Self::about(subject, fault)
        }
    }

    pub(crate) fn for_patches(self, count: usize) -> Self {
        Self { patches: Some(count), ..self }
    }

    pub(crate) fn in_shape(&self, shape: usize) -> Self {
        Self { shape, ..self.clone() }
    }

    /// What sort of thing it is about.
    pub fn kind(&self) -> WarningKind {
        use Fault as F;
        match self.fault {
            F::Degree(_) | F::Kind | F::Unmapped | F::UnmappedScheme => WarningKind::Unsupported,
            F::Coordinate
            | F::Weight
            | F::Collapsed
            | F::Rounding
            | F::MissingShape(_)
            | F::Transform => WarningKind::Degenerate,
            F::Border
            | F::Turns
            | F::Astray
            | F::Erratic
            | F::Unbounded
            | F::Loops
            | F::Cover(_)
            | F::Side(_)
            | F::Open(_) => WarningKind::Trimming,
            F::Gap(_) | F::Lift(_) | F::Overhang(_) => WarningKind::Inexact,
            F::Flipped | F::NonManifold => WarningKind::Topology,
            F::Size | F::UnmappedFacets => WarningKind::Limit,
        }
    }

    /// Whether its subject is drawn all the same, rather than left out.
    pub fn is_drawn(&self) -> bool {
        self.fault.is_drawn()
    }

    /// The length or the area that is wrong, in the shape's units, where that is known.
    pub fn amount(&self) -> Option<f64> {
        use Fault::{Cover, Gap, Lift, Open, Overhang, Side};
        match self.fault {
            Gap(size) | Lift(size) | Overhang(size) | Cover(size) | Side(size) | Open(size) => {
                Some(size.get())
            }
            _ => None,
        }
    }

    /// The node, if the fault is one instance's.
    pub fn node(&self) -> Option<NodeId> {
        self.node
    }

    /// The indices of the shape and of its object, if the fault lies in one.
    pub fn object(&self) -> Option<(usize, usize)> {
        Some((self.shape, self.object?))
    }

    /// The face, if the fault is one face's.
    pub fn face(&self) -> Option<FaceId> {
        Some(FaceId::new(self.shape, self.object?, self.face?))
    }
}

/// The `kind` of thing at `index`, which goes by its name if it has one.
fn subject(kind: &str, index: usize, name: &str) -> String {
    // Debug formatting escapes the control characters that a file may have put in a name.
    if name.is_empty() { format!("{kind} {}", index + 1) } else { format!("{kind} {name:?}") }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, fault, patches, .. } = self;
        match patches {
            None if fault.is_drawn() => write!(f, "{subject}: {fault}"),
            None => write!(f, "skipped {subject}: {fault}"),
            Some(1) => write!(f, "skipped 1 patch of {subject}: {fault}"),
            Some(count) => write!(f, "skipped {count} patches of {subject}: {fault}"),
        }
    }
}
