//! Beta-splines: B-splines whose joints are only geometrically continuous, which frees a bias and
//! a tension at each. They are built from the control polygon straight into Bézier form.

use crate::error::{check_count, check_value, replaced};
use crate::{BSpline, BSplineSurface, Bezier, Direction, Error, Knots, Point, TensorPatch, grid};

/// The bias β₁ and the tension β₂ at a joint of a Beta-spline.
///
/// Across the joint, Q′₊ = β₁Q′₋, and for cubics Q″₊ = β₁²Q″₋ + β₂Q′₋.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BetaShape {
    bias: f64,
    tension: f64,
}

impl BetaShape {
    /// Bias 1 and tension 0, which give the uniform B-spline.
    pub const NEUTRAL: Self = Self { bias: 1.0, tension: 0.0 };

    /// Checks a bias, which is positive, and a tension, which is above −2β₁(1 + β₁).
    ///
    /// Within these bounds the spline stays in the convex hull of its control points.
    pub fn new(bias: f64, tension: f64) -> Result<Self, Error> {
        check_value((1e-50..=1e50).contains(&bias), "a positive bias", bias)?;
        let good = tension > -2.0 * bias * (1.0 + bias);
        check_value(good, "a tension above -2 × bias × (1 + bias)", tension)?;
        Ok(Self { bias, tension })
    }

    /// Above 1 the curve follows the leg that leaves the joint for longer; below 1, the one before.
    pub fn bias(self) -> f64 {
        self.bias
    }

    /// Pulls the joint towards its control point. It has no effect on quadratics.
    pub fn tension(self) -> f64 {
        self.tension
    }

    /// The lengths that the joint cuts from the legs before and after its control point, in units
    /// of the part of each leg that lies between its two Bézier points.
    fn cuts(self) -> [f64; 2] {
        let after = 2.0 * (1.0 + self.bias) / (self.tension + 2.0 * self.bias * (1.0 + self.bias));
        [self.bias * self.bias * after, after]
    }
}

impl Default for BetaShape {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

/// What [`Knots`] are to a B-spline: a degree, open or closed, and a shape for each control point.
///
/// Shape i of a cubic belongs to the joint nearest control point i; that of a quadratic, to the
/// joint on the leg from point i to the next. Open ends float, as over [`Knots::uniform`]: give an
/// end point `degree` times for the spline to reach it.
#[derive(Clone, Debug, PartialEq)]
pub struct BetaBasis {
    shapes: Vec<BetaShape>,
    closed: bool,
    /// The knots of the Bézier form.
    knots: Knots,
}

impl BetaBasis {
    /// A quadratic (G¹) or cubic (G²) basis, shaped knot by knot.
    pub fn new(degree: usize, closed: bool, shapes: Vec<BetaShape>) -> Result<Self, Error> {
        check_value(matches!(degree, 2 | 3), "a Beta-spline of degree 2 or 3", degree as f64)?;
        let found = shapes.len();
        let spans = match closed {
            true if found >= 3 => found,
            true => {
                Err(Error::Value { expected: "a loop of 3 points or more", found: found as f64 })?
            }
            false if found > degree => found - degree,
            false => Err(Error::TooFewPoints { degree, found })?,
        };
        let breaks: Vec<_> = (0..=spans).map(|i| i as f64 / spans as f64).collect();
        Ok(Self { shapes, closed, knots: Knots::chained(degree, &breaks)? })
    }

    /// A basis for `count` control points with one shape throughout.
    pub fn uniform(
        degree: usize,
        closed: bool,
        count: usize,
        shape: BetaShape,
    ) -> Result<Self, Error> {
        Self::new(degree, closed, vec![shape; count])
    }

    /// 2 or 3.
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// Whether the last control point leads back to the first.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The number of control points that go with this basis. A loop repeats none.
    pub fn point_count(&self) -> usize {
        self.shapes.len()
    }

    /// The shape at each control point.
    pub fn shapes(&self) -> &[BetaShape] {
        &self.shapes
    }

    /// Point `index` of the chain of Bézier pieces, for the control points that `point` gives.
    fn bezier_point<P: Point>(&self, index: usize, point: impl Fn(usize) -> P) -> P {
        let count = self.shapes.len();
        let (point, shape) = (|i| point(i % count), |i: usize| self.shapes[i % count]);
        let joint = |before: P, after, i| before.mix(after, 1.0 / (1.0 + shape(i).bias));
        let on_leg = |i, middle: f64| {
            let (first, last) = (shape(i).cuts()[1], shape(i + 1).cuts()[0]);
            point(i).mix(point(i + 1), (first + middle) / (first + 1.0 + last))
        };
        let span = index / self.degree();
        match (self.degree(), index % self.degree()) {
            (2, 0) => joint(point(span), point(span + 1), span),
            (2, _) => point(span + 1),
            (_, 0) => joint(on_leg(span, 1.0), on_leg(span + 1, 0.0), span + 1),
            (_, 1) => on_leg(span + 1, 0.0),
            _ => on_leg(span + 1, 1.0),
        }
    }
}

/// A Beta-spline curve. Evaluate it through [`to_bspline`](Self::to_bspline), which is exact.
///
/// ```
/// use patchlight_spline::{BetaBasis, BetaShape, BetaSpline, glam::dvec2};
///
/// let square = vec![dvec2(1.0, 1.0), dvec2(-1.0, 1.0), dvec2(-1.0, -1.0), dvec2(1.0, -1.0)];
/// let round = BetaSpline::new(BetaBasis::uniform(3, true, 4, BetaShape::NEUTRAL)?, square)?;
/// let taut = round.with_basis(BetaBasis::uniform(3, true, 4, BetaShape::new(1.0, 50.0)?)?)?;
/// assert!(taut.to_bspline().eval(0.0).length() > round.to_bspline().eval(0.0).length());
/// # Ok::<(), patchlight_spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BetaSpline<P> {
    basis: BetaBasis,
    points: Vec<P>,
}

impl<P: Point> BetaSpline<P> {
    /// A curve from as many control points as the basis calls for.
    pub fn new(basis: BetaBasis, points: Vec<P>) -> Result<Self, Error> {
        check_count(basis.point_count(), points.len())?;
        Ok(Self { basis, points })
    }

    /// The degree, biases and tensions.
    pub fn basis(&self) -> &BetaBasis {
        &self.basis
    }

    /// The control points.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The same control points under another basis.
    pub fn with_basis(&self, basis: BetaBasis) -> Result<Self, Error> {
        Self::new(basis, self.points.clone())
    }

    /// A copy with one control point replaced.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(self.basis.clone(), replaced(&self.points, index, point)?)
    }

    /// The same curve as a B-spline over 0 to 1, with even spans.
    pub fn to_bspline(&self) -> BSpline<P> {
        let knots = self.basis.knots.clone();
        let point = |index| self.basis.bezier_point(index, |i| self.points[i]);
        BSpline { points: (0..knots.point_count()).map(point).collect(), knots }
    }

    /// One Bézier curve for each span.
    pub fn to_beziers(&self) -> Vec<Bezier<P>> {
        self.to_bspline().to_beziers()
    }

    /// The curve whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> BetaSpline<Q> {
        BetaSpline {
            basis: self.basis.clone(),
            points: self.points.iter().copied().map(f).collect(),
        }
    }
}

/// A tensor-product Beta-spline surface. Its control points have v running fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct BetaSurface<P> {
    bases: [BetaBasis; 2],
    points: Vec<P>,
}

impl<P: Point> BetaSurface<P> {
    /// A surface from its bases in u and v, and as many control points as they call for.
    pub fn new(bases: [BetaBasis; 2], points: Vec<P>) -> Result<Self, Error> {
        check_count(bases[0].point_count().saturating_mul(bases[1].point_count()), points.len())?;
        Ok(Self { bases, points })
    }

    /// The degrees, biases and tensions in u and v.
    pub fn bases(&self) -> &[BetaBasis; 2] {
        &self.bases
    }

    /// The numbers of control points in u and v.
    pub fn counts(&self) -> [usize; 2] {
        self.bases.each_ref().map(BetaBasis::point_count)
    }

    /// The control points.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The same control points under another basis in one direction.
    pub fn with_basis(&self, direction: Direction, basis: BetaBasis) -> Result<Self, Error> {
        let mut bases = self.bases.clone();
        bases[direction.index()] = basis;
        Self::new(bases, self.points.clone())
    }

    /// A copy with one control point replaced.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(self.bases.clone(), replaced(&self.points, index, point)?)
    }

    /// The same surface as a B-spline over the unit square, with even spans.
    pub fn to_bspline(&self) -> BSplineSurface<P> {
        let [along_u, along_v] = &self.bases;
        let knots = [along_u.knots.clone(), along_v.knots.clone()];
        let (counts, len) = (knots.each_ref().map(Knots::point_count), along_v.point_count());
        let in_u = |j, index| along_u.bezier_point(index, |i| self.points[i * len + j]);
        let rows: Vec<P> = grid::build([counts[0], len], Direction::U, in_u).collect();
        let in_v = |i: usize, index| along_v.bezier_point(index, |j| rows[i * len + j]);
        BSplineSurface { knots, points: grid::build(counts, Direction::V, in_v).collect() }
    }

    /// One Bézier patch for each pair of spans, the span in v running fastest.
    pub fn to_patches(&self) -> Vec<TensorPatch<P>> {
        self.to_bspline().to_patches()
    }

    /// The surface whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> BetaSurface<Q> {
        BetaSurface {
            bases: self.bases.clone(),
            points: self.points.iter().copied().map(f).collect(),
        }
    }
}
