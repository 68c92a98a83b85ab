use patchlight_formats::Diagnostic;
use patchlight_spline::query::QueryError;
use patchlight_tessellate::MeshingError;

/// Why something could not be done.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written. [`Diagnostic::kind`] says more.
    #[error(transparent)]
    File(#[from] Diagnostic),
    /// No file was given.
    #[error("there is no file to open")]
    NoFile,
    /// A [`Filter`](crate::Filter) has a name that nothing in the model has.
    #[error("nothing is named {0:?}")]
    UnknownName(String),
    /// There is no mesh for this tolerance.
    #[error(transparent)]
    Meshing(#[from] MeshingError),
    /// A mesh was asked of a model without surfaces.
    #[error("there are only curves, and a mesh holds only triangles")]
    OnlyCurves,
    /// There is no section for these arguments.
    #[error(transparent)]
    Section(#[from] QueryError),
    /// There is no graphics adapter, or drawing failed.
    #[cfg(feature = "gpu")]
    #[error(transparent)]
    Render(#[from] patchlight_render::Error),
}
