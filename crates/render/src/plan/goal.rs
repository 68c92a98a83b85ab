//! What to tessellate for.

use std::sync::Arc;

use glam::DVec3;
use patchlight_tessellate::Frustum;

use crate::View;
use crate::layout::{FRAME_KEEPS_UNSEEN, FRAME_LISTS_BORDERS};
use crate::model::Model;
use crate::model::kept::Key;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Goal {
    /// What a view shows.
    Frame(View, Needs),
    /// All of every instance, as fine as a view needs where it sees it.
    Everything(View, Needs),
    /// Triangles to keep: each of these shapes about its origin, with its tolerance as the unit.
    Levels(Arc<[Key]>),
}

/// What a picture needs beyond triangles that are fine enough.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// The far sides of solids, which show through a cut or through glass.
    pub(crate) interior: bool,
    /// The segments of the borders of faces.
    pub(crate) borders: bool,
    /// The facets, which the passes have no part in making.
    pub(crate) facets: bool,
    /// What is hidden at the centres of the pixels may show at their other samples.
    pub(crate) is_multisampled: bool,
    /// Whether kept triangles will do, which know nothing of their patches.
    pub(crate) takes_kept: bool,
}

impl Goal {
    pub(crate) fn origin(&self) -> DVec3 {
        self.view().map_or(DVec3::ZERO, View::origin)
    }

    pub(crate) fn frustum(&self, model: &Model) -> Frustum {
        match self {
            Self::Frame(view, _) | Self::Everything(view, _) => view.frustum(),
            Self::Levels(_) => Frustum::uniform(model.unit),
        }
    }

    pub(crate) fn culls(&self) -> bool {
        matches!(self, Self::Frame(..))
    }

    /// Those of the frame's flags that follow from it.
    pub(crate) fn flags(&self) -> u32 {
        (u32::from(!self.culls()) * FRAME_KEEPS_UNSEEN)
            | (u32::from(self.needs().borders) * FRAME_LISTS_BORDERS)
    }

    pub(crate) fn needs(&self) -> Needs {
        match self {
            Self::Frame(_, needs) | Self::Everything(_, needs) => *needs,
            Self::Levels(_) => Needs { borders: true, ..Needs::default() },
        }
    }

    pub(crate) fn view(&self) -> Option<&View> {
        match self {
            Self::Frame(view, _) | Self::Everything(view, _) => Some(view),
            Self::Levels(_) => None,
        }
    }
}
