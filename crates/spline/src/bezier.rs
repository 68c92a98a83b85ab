use crate::blossom::{Scratch, de_casteljau, segment};
use crate::{Error, Point};

/// A Bézier curve of any degree, over the parameters 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier<P> {
    pub(crate) points: Vec<P>,
}

impl<P: Point> Bezier<P> {
    /// A curve from at least one control point.
    pub fn new(points: impl Into<Vec<P>>) -> Result<Self, Error> {
        let points = points.into();
        if points.is_empty() {
            return Err(Error::TooFewPoints { degree: 0, found: 0 });
        }
        Ok(Self { points })
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.points.len() - 1
    }

    /// The control points.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The point at `t`.
    pub fn eval(&self, t: f64) -> P {
        de_casteljau(&mut Scratch::from_slice(&self.points), t)
    }

    /// The derivative, one degree lower. That of a constant is the constant zero.
    pub fn derivative(&self) -> Self {
        if self.degree() == 0 {
            return Self { points: vec![P::ZERO] };
        }
        let degree = self.degree() as f64;
        Self { points: self.points.windows(2).map(|p| (p[1] - p[0]) * degree).collect() }
    }

    /// The parts before and after `t`. They share their common point exactly.
    pub fn split(&self, t: f64) -> [Self; 2] {
        [self.segment([0.0, t]), self.segment([t, 1.0])]
    }

    /// The part between two parameters, which may descend or lie outside 0 to 1.
    pub fn segment(&self, range: [f64; 2]) -> Self {
        let mut part = self.clone();
        segment(&mut part.points, range);
        part
    }

    /// The same curve, run backwards.
    pub fn reversed(&self) -> Self {
        Self { points: self.points.iter().rev().copied().collect() }
    }

    /// The same curve, one degree higher.
    pub fn raised(&self) -> Self {
        let (p, degree) = (&self.points, self.points.len());
        let inner = (1..degree).map(|i| p[i].mix(p[i - 1], i as f64 / degree as f64));
        Self { points: [p[0]].into_iter().chain(inner).chain([p[degree - 1]]).collect() }
    }

    /// The curve whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> Bezier<Q> {
        Bezier { points: self.points.iter().copied().map(f).collect() }
    }
}
