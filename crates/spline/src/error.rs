/// Why a curve, surface or knot vector cannot be made. Messages count knots from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degrees or knots call for another number of control points.
    #[error("expected {expected} control points, found {found}")]
    PointCount {
        /// The number that would fit.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// There are fewer control points than the degree plus one.
    #[error("degree {degree} needs at least {} control points, found {found}", degree.saturating_add(1))]
    TooFewPoints {
        /// The degree asked for.
        degree: usize,
        /// The number given.
        found: usize,
    },
    /// There are too few knots for a single span.
    #[error("degree {degree} needs at least {} knots, found {found}", degree.saturating_add(1).saturating_mul(2))]
    TooFewKnots {
        /// The degree asked for.
        degree: usize,
        /// The number given.
        found: usize,
    },
    /// A knot is NaN, infinite, or infinitely far from the first.
    #[error("knot {} is not a finite number", index + 1)]
    KnotNotFinite {
        /// Its place, from 0.
        index: usize,
    },
    /// A knot is less than the one before it.
    #[error("knot {} is less than knot {index}", index + 1)]
    KnotOrder {
        /// Its place, from 0.
        index: usize,
    },
    /// The knots or the range asked for enclose no parameters.
    #[error("the parameter range from {start} to {end} is empty")]
    EmptyRange {
        /// Where the range begins.
        start: f64,
        /// Where it ends.
        end: f64,
    },
    /// A parameter lies where the spline is not defined.
    #[error("parameter {value} is outside the knots' range, {} to {}", domain[0], domain[1])]
    OutsideDomain {
        /// The parameter.
        value: f64,
        /// The range that the knots define.
        domain: [f64; 2],
    },
    /// A number, such as a weight, a bias or an angle, is not one that can be used.
    #[error("expected {expected}, found {found}")]
    Value {
        /// What the number is, and what it may be.
        expected: &'static str,
        /// The number given.
        found: f64,
    },
    /// An index names no control point.
    #[error("there is no control point {} among {count}", index.saturating_add(1))]
    NoSuchPoint {
        /// The index given, from 0.
        index: usize,
        /// The number of control points.
        count: usize,
    },
    /// The inputs do not fit each other or the operation.
    #[error("{reason}")]
    Unsuitable {
        /// What is wrong with them.
        reason: &'static str,
    },
}

pub(crate) fn check_value(good: bool, expected: &'static str, found: f64) -> Result<(), Error> {
    if good && found.is_finite() { Ok(()) } else { Err(Error::Value { expected, found }) }
}

pub(crate) fn require(good: bool, reason: &'static str) -> Result<(), Error> {
    if good { Ok(()) } else { Err(Error::Unsuitable { reason }) }
}

pub(crate) fn check_index(index: usize, count: usize) -> Result<(), Error> {
    if index < count { Ok(()) } else { Err(Error::NoSuchPoint { index, count }) }
}

/// A copy of `items` with one of them replaced.
pub(crate) fn replaced<T: Clone>(items: &[T], index: usize, item: T) -> Result<Vec<T>, Error> {
    check_index(index, items.len())?;
    let mut items = items.to_vec();
    items[index] = item;
    Ok(items)
}

pub(crate) fn check_count(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::PointCount { expected, found }) }
}
