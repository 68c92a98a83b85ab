use std::fmt;

use patchlight_scene::MAX_DEGREE;

/// A part of a scene that was left out, or is drawn by a guess. Display it for the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    subject: String,
    pub(crate) fault: Fault,
    /// How many of an object's patches have the fault, unless it is the whole subject's.
    patches: Option<usize>,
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
    #[error("its loops cross, so parts of it may overlap")]
    Tangled,
    #[error("some faces are wound against their neighbours, and were turned over for smoothing")]
    Flipped,
    #[error("it is not a two-sided manifold everywhere, and stays sharp where it is not")]
    NonManifold,
    #[error("there is no shape {0}")]
    MissingShape(usize),
    #[error("its transform is not finite, or flattens it")]
    Transform,
}

impl Warning {
    /// A warning about the `kind` of thing at `index`, which goes by its name if it has one.
    pub(crate) fn new(kind: &str, index: usize, name: &str, fault: Fault) -> Self {
        // Debug formatting escapes the control characters that a file may have put in a name.
        let subject = if name.is_empty() {
            format!("{kind} {}", index + 1)
        } else {
            format!("{kind} {name:?}")
        };
        Self { subject, fault, patches: None }
    }

    /// A warning about a face, which goes by its file's `number` for it, or else by its place.
    pub(crate) fn of_face(number: u64, index: u32, object: &str, fault: Fault) -> Self {
        let face =
            if number > 0 { format!("face #{number}") } else { format!("face {}", index + 1) };
        let subject = if object.is_empty() { face } else { format!("{face} of {object:?}") };
        Self { subject, fault, patches: None }
    }

    pub(crate) fn for_patches(self, count: usize) -> Self {
        Self { patches: Some(count), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, fault, patches } = self;
        match patches {
            None if matches!(fault, Fault::Tangled | Fault::Flipped | Fault::NonManifold) => {
                write!(f, "{subject}: {fault}")
            }
            None => write!(f, "skipped {subject}: {fault}"),
            Some(1) => write!(f, "skipped 1 patch of {subject}: {fault}"),
            Some(count) => write!(f, "skipped {count} patches of {subject}: {fault}"),
        }
    }
}
