use std::array::from_fn;
use std::iter::repeat_n;

use crate::blossom::{Scratch, blossom};
use crate::{Error, Point};

/// A degree and its knot vector: finite, ascending, and with a domain that is not empty.
///
/// There are `degree + 1` more knots than control points. The ends need not be clamped, and a knot
/// may repeat any number of times; at `degree + 1` times the spline may jump.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    pub(crate) degree: usize,
    pub(crate) values: Vec<f64>,
}

impl Knots {
    /// Checks a knot vector.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, Error> {
        if values.len() / 2 <= degree {
            return Err(Error::TooFewKnots { degree, found: values.len() });
        }
        if let Some(index) = values.iter().position(|t| !(t - values[0]).is_finite()) {
            return Err(Error::KnotNotFinite { index });
        }
        if let Some(before) = values.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(Error::KnotOrder { index: before + 1 });
        }
        let knots = Self { degree, values };
        let [start, end] = knots.domain();
        if start < end { Ok(knots) } else { Err(Error::EmptyRange { start, end }) }
    }

    /// Even knots over 0 to 1 for `count` control points, of which the spline touches both ends.
    pub fn clamped(degree: usize, count: usize) -> Result<Self, Error> {
        let spans = span_count(degree, count)?;
        let inner = (0..=spans).map(|i| i as f64 / spans as f64);
        let values = repeat_n(0.0, degree).chain(inner).chain(repeat_n(1.0, degree)).collect();
        Ok(Self { degree, values })
    }

    /// Even, floating knots for `count` control points, with the domain 0 to 1.
    ///
    /// Repeat the first `degree` points at the end for a closed spline.
    pub fn uniform(degree: usize, count: usize) -> Result<Self, Error> {
        let spans = span_count(degree, count)? as f64;
        let values = (0..=count + degree).map(|i| (i as f64 - degree as f64) / spans).collect();
        Ok(Self { degree, values })
    }

    /// Even knots over 0 to 1 for a loop of `count` distinct control points.
    ///
    /// They call for `count + degree` points, the first `degree` of them again at the end, which
    /// [`BSpline::closed`](crate::BSpline::closed) sees to.
    pub fn closed(degree: usize, count: usize) -> Result<Self, Error> {
        span_count(degree, count)?;
        Self::uniform(degree, count + degree)
    }

    /// Knots for a loop whose spans end at `breaks`: one more than its distinct control points.
    pub fn periodic(degree: usize, breaks: &[f64]) -> Result<Self, Error> {
        let count = breaks.len().saturating_sub(1);
        span_count(degree, count)?;
        Self::new(0, breaks.to_vec())?;
        let (start, end) = (breaks[0], breaks[count]);
        let before = breaks[count - degree..count].iter().map(|t| start - (end - t));
        let after = breaks[1..=degree].iter().map(|t| end + (t - start));
        Self::new(degree, before.chain(breaks.iter().copied()).chain(after).collect())
    }

    /// Knots for Bézier pieces that share their ends, at `breaks`.
    pub(crate) fn chained(degree: usize, breaks: &[f64]) -> Result<Self, Error> {
        let inner = breaks.iter().flat_map(|t| repeat_n(t, degree));
        let values = breaks.first().into_iter().chain(inner).chain(breaks.last());
        Self::new(degree, values.copied().collect())
    }

    /// The same spacing, moved and scaled to another domain.
    pub fn rescaled(&self, [start, end]: [f64; 2]) -> Result<Self, Error> {
        if start >= end {
            return Err(Error::EmptyRange { start, end });
        }
        let [from, to] = self.domain();
        let scale = (end - start) / (to - from);
        let moved = |&t: &f64| {
            if t < to { (start + (t - from) * scale).min(end) } else { end + (t - to) * scale }
        };
        Self::new(self.degree, self.values.iter().map(moved).collect())
    }

    /// The knots of the same spline run backwards over the same domain.
    pub fn reversed(&self) -> Self {
        let [start, end] = self.domain();
        let mirror = |&t: &f64| {
            if t > start { (start + (end - t)).min(end) } else { end + (start - t) }
        };
        Self { degree: self.degree, values: self.values.iter().rev().map(mirror).collect() }
    }

    /// How many times `t` is a knot.
    pub fn multiplicity(&self, t: f64) -> usize {
        self.values.partition_point(|&k| k <= t) - self.values.partition_point(|&k| k < t)
    }

    /// The degree of the polynomial pieces.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// All knots, with their repeats.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The first and last parameter at which the spline is defined.
    #[inline]
    pub fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.point_count()]]
    }

    /// The number of control points that go with these knots.
    #[inline]
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameter range of each polynomial piece, in order.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> + '_ {
        self.pieces().map(|piece| self.range(piece))
    }

    /// The pieces that are not empty. A piece goes by the index of its first control point.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.point_count() - self.degree).filter(|&piece| {
            let [start, end] = self.range(piece);
            start < end
        })
    }

    #[inline]
    pub(crate) fn range(&self, piece: usize) -> [f64; 2] {
        [self.values[piece + self.degree], self.values[piece + self.degree + 1]]
    }

    /// The piece that holds `t`, or else the nearest. At a knot it is the later one.
    #[inline]
    pub(crate) fn piece_at(&self, t: f64) -> usize {
        let [start, end] = self.domain();
        let t = t.max(start);
        self.values[self.degree + 1..self.point_count()].partition_point(|&k| k <= t && k < end)
    }

    /// The 2·degree knots that shape a piece.
    #[inline]
    pub(crate) fn around(&self, piece: usize) -> &[f64] {
        &self.values[piece + 1..piece + 1 + 2 * self.degree]
    }

    /// The blossom of a piece of the spline whose control points `point` gives by index.
    pub(crate) fn blossom<P: Point>(
        &self,
        piece: usize,
        point: impl Fn(usize) -> P,
        argument: impl Fn(usize) -> f64,
    ) -> P {
        let knots = self.around(piece);
        // Arrays of a known length let the compiler unroll the common degrees.
        match self.degree {
            2 => blossom(&mut from_fn::<P, 3, _>(|i| point(piece + i)), knots, argument),
            3 => blossom(&mut from_fn::<P, 4, _>(|i| point(piece + i)), knots, argument),
            degree => {
                let mut points: Scratch<P> = (piece..piece + degree + 1).map(point).collect();
                blossom(&mut points, knots, argument)
            }
        }
    }

    pub(crate) fn eval<P: Point>(&self, t: f64, point: impl Fn(usize) -> P) -> P {
        self.blossom(self.piece_at(t), point, |_| t)
    }
}

fn span_count(degree: usize, count: usize) -> Result<usize, Error> {
    if count > degree {
        Ok(count - degree)
    } else {
        Err(Error::TooFewPoints { degree, found: count })
    }
}
