use std::fmt;

use patchlight_scene::MAX_DEGREE;

/// A part of a scene that cannot be drawn and was left out. Display it for the reason.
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

    pub(crate) fn for_patches(self, count: usize) -> Self {
        Self { patches: Some(count), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, fault, patches } = self;
        match patches {
            None => write!(f, "skipped {subject}: {fault}"),
            Some(1) => write!(f, "skipped 1 patch of {subject}: {fault}"),
            Some(count) => write!(f, "skipped {count} patches of {subject}: {fault}"),
        }
    }
}
