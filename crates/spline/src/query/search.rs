//! The subdivide-and-prune search, and the ways in which it fails.

/// Why a query has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The tolerance is zero, negative or not finite.
    #[error("the tolerance must be a finite number above 0")]
    Tolerance,
    /// A point or an offset is not finite, or a direction is zero.
    #[error("points and offsets must be finite, and directions not zero")]
    Argument,
    /// A control point is not finite, or its weight is not positive.
    #[error("control points must be finite, with weights above 0")]
    ControlPoint,
    /// Two surfaces share an area, so they do not meet in curves.
    #[error("the surfaces coincide over an area")]
    Coincident,
    /// The search was given up, as it is where shapes all but touch for a long way.
    #[error("the tolerance is too fine for this geometry")]
    TooFine,
}

/// The steps that a search may take from one piece, or one pair of pieces.
pub(super) const STEPS: usize = 1 << 20;

/// Visits `root` and, depth first and in order, the halves that `visit` returns.
pub(super) fn search<N>(
    root: N,
    steps: usize,
    mut visit: impl FnMut(N) -> Option<[N; 2]>,
) -> Result<(), QueryError> {
    let mut stack = smallvec::SmallVec::<[N; 4]>::new();
    stack.push(root);
    for _ in 0..steps {
        let Some(node) = stack.pop() else { return Ok(()) };
        stack.extend(visit(node).into_iter().flatten().rev());
    }
    Err(QueryError::TooFine)
}

/// A valid tolerance, raised to `floor`.
pub(super) fn at_least(tolerance: f64, floor: f64) -> Result<f64, QueryError> {
    let valid = tolerance > 0.0 && tolerance.is_finite();
    valid.then(|| tolerance.max(floor)).ok_or(QueryError::Tolerance)
}
