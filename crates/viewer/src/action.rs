//! What keys and buttons ask of the viewer, and what the viewer asks of its host.

use patchlight_render::Part;
use patchlight_scene::Smoothing;

use crate::orbit::Side;

/// Something that the user has asked for and that only the host can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Choose files, and [open](crate::Viewer::open) them.
    Open,
    /// Write the [scene](crate::Viewer::scene) to where it came from.
    Save,
    /// Choose a file, and write the scene to it.
    SaveAs,
    /// Choose a file, and write the model to it as triangles.
    ExportMesh,
    /// Choose a file, and write a [screenshot](crate::Viewer::screenshot) to it.
    ExportPicture,
    /// Keep a screenshot, without asking for a name.
    Screenshot,
    /// Close, minding any [unsaved edits](crate::Viewer::is_modified).
    Quit,
}

impl Request {
    /// Every request.
    pub const ALL: &[Self] = &[
        Self::Open,
        Self::Save,
        Self::SaveAs,
        Self::ExportMesh,
        Self::ExportPicture,
        Self::Screenshot,
        Self::Quit,
    ];
}

/// Something that a key or a button asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Wireframe,
    Nets,
    Edges,
    Grid,
    Panel,
    Orthographic,
    Help,
    Fit,
    Look(Side),
    RaiseError,
    LowerError,
    /// Select and measure what is under the cursor.
    Probe,
    /// Orbit about what is under the cursor.
    Center,
    /// Put away the help and the measured point.
    Dismiss,
    Select(Part),
    /// Hide a part, or show it again.
    Hide(Part),
    Isolate(Part),
    ShowAll,
    FitPart(Part),
    Smooth(Smoothing),
    Request(Request),
}

impl Action {
    /// Whether it can be done, given the requests that the host carries out.
    pub(crate) fn is_possible(self, offered: &[Request]) -> bool {
        !matches!(self, Self::Request(request) if !offered.contains(&request))
    }
}
