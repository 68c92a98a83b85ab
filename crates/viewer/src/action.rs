//! What keys and buttons ask of the viewer, and what the viewer asks of its host.

use patchlight_scene::Smoothing;

use crate::orbit::Side;

/// Something that the user has asked for and that only the host can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Choose files, and [open](crate::Viewer::open) them.
    Open,
    /// Choose files, and open them together with those that are open.
    Add,
    /// Open the file at this place in the [recent ones](crate::Viewer::set_recent).
    OpenRecent(usize),
    /// Write the [scene](crate::Viewer::scene) to where it came from.
    Save,
    /// Choose a file, and write the scene to it.
    SaveAs,
    /// Choose a file, and write an [excerpt](crate::Viewer::excerpt) to it as triangles.
    ExportMesh,
    /// Choose a file, and write a [screenshot](crate::Viewer::screenshot) or a
    /// [figure](crate::Viewer::figure) to it.
    ExportPicture,
    /// Keep a screenshot, without asking for a name.
    Screenshot,
    /// Close, minding any [unsaved edits](crate::Viewer::is_modified).
    Quit,
}

impl Request {
    /// Every request but [`Self::OpenRecent`], which comes only if the host names recent files.
    pub const ALL: &[Self] = &[
        Self::Open,
        Self::Add,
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
    /// Select or measure what is under the cursor. It may toggle that part in the selection.
    Probe {
        toggles: bool,
    },
    /// Open the menu of what is under the cursor.
    Menu,
    /// Orbit about what is under the cursor.
    Center,
    /// Put away the help, the picks, the measuring tool or the selection.
    Dismiss,
    Measure,
    Section,
    Search,
    /// Make this axis of the world point up.
    Up(usize),
    /// Go to the scene's saved view with this index.
    SavedView(usize),
    Parts(PartAction),
    FitSelection,
    Smooth(Smoothing),
    Request(Request),
}

impl Action {
    /// Whether it can be done, given the requests that the host carries out.
    pub(crate) fn is_possible(self, offered: &[Request]) -> bool {
        !matches!(self, Self::Request(request) if !offered.contains(&request))
            || matches!(self, Self::Request(Request::OpenRecent(_)))
    }
}

/// Something to do with the selection, or with all parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartAction {
    /// Hide the selection, or show it if all of it is hidden.
    Hide,
    Isolate,
    SeeThrough,
    /// Give the selection an sRGB colour, or its own again.
    Recolour(Option<[u8; 3]>),
    ShowAll,
    Annotations,
}
