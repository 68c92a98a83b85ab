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
    /// A call that waits for the GPU was made in a browser, where none can.
    #[error("a browser cannot wait for the GPU; use the asynchronous form of this call")]
    WouldBlock,
    /// An application's matrices are not those of a camera that can be drawn from.
    #[error(transparent)]
    Projection(#[from] ProjectionError),
    /// An application's textures cannot be drawn into.
    #[error(transparent)]
    Target(#[from] TargetError),
}

/// What is wrong with the matrices given to [`View::from_matrices`](crate::View::from_matrices).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProjectionError {
    /// They are not finite, cannot be inverted, or have no near plane in front of the eye.
    #[error("the view and projection matrices are singular, or have no near plane before the eye")]
    Degenerate,
    /// They show the world as a mirror does, as left-handed ones do too.
    #[error("the view and projection matrices mirror the picture; use right-handed ones")]
    Mirrored,
    /// They shear the picture, or tilt the near plane.
    #[error("the view and projection matrices shear the picture or tilt the near plane")]
    Oblique,
}

/// What is wrong with a [`Target`](crate::Target).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TargetError {
    /// A texture does not have the view's size.
    #[error("the colour and depth textures must have the view's size")]
    Size,
    /// The textures differ in their samples, or have neither 1 nor 4.
    #[error("the colour and depth textures must both have 1 sample a pixel, or both 4")]
    Samples,
    /// The colour texture's format is not the renderer's, or the depth texture holds no depths.
    #[error(
        "the colour texture must have the renderer's format, and the depth texture a depth format"
    )]
    Format,
    /// A texture lacks a usage.
    #[error(
        "both textures need the usage RENDER_ATTACHMENT, and the depth texture TEXTURE_BINDING too"
    )]
    Usage,
    /// There is a depth texture, and the view has no matrices to say what its values mean.
    #[error("a depth texture can be shared only with a view that is made from matrices")]
    NoProjection,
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
