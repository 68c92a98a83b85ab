/// Why a model could not be put on the GPU, drawn or read back.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model is larger than the device can hold.
    #[error("the model has {count} {what}, and this adapter has room for {limit}")]
    #[non_exhaustive]
    ModelTooLarge {
        /// What there are too many of, in words for the user.
        what: &'static str,
        /// How many the model has.
        count: u64,
        /// How many fit.
        limit: u64,
    },
    /// The triangles do not fit in memory.
    #[error("this accuracy takes more triangles than fit in memory; allow a larger error")]
    TooManyTriangles,
    /// A picture is empty, or larger than the device's textures.
    #[error("a picture must be from 1 to {limit} pixels each way on this adapter")]
    #[non_exhaustive]
    PictureSize {
        /// The device's largest texture side.
        limit: u32,
    },
    /// A tolerance or a pixel error is not a positive, finite number.
    #[error("the allowed error must be a positive number")]
    InvalidAccuracy,
    /// There is no model to work on.
    #[error("no model is loaded")]
    NoModel,
    /// The device failed or was lost.
    #[error("the GPU failed: {0}")]
    Device(String),
}

impl Error {
    pub(crate) fn device(cause: impl ToString) -> Self {
        Self::Device(cause.to_string())
    }

    pub(crate) fn check_accuracy(error: f64) -> Result<(), Self> {
        if error > 0.0 && error.is_finite() { Ok(()) } else { Err(Self::InvalidAccuracy) }
    }

    pub(crate) fn check_count(what: &'static str, count: u64, limit: u64) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::ModelTooLarge { what, count, limit }) }
    }
}
