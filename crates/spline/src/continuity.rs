//! How smoothly one curve runs into the next.

use crate::jet::{rate, relative};
use crate::{BSpline, Bezier, ControlPoint, Point};

impl<P: ControlPoint> BSpline<P> {
    /// The point at `t` and then its derivatives of every order, in space.
    pub fn derivatives(&self, t: f64) -> impl Iterator<Item = P::Position> + use<P> {
        let (mut curve, value) = (self.clone(), self.eval(t));
        let (mut found, mut rates) = (vec![value.position()], vec![value.weight()]);
        // Leibniz's rule for the product of the weight and the curve.
        std::iter::once(found[0]).chain((1..).map(move |order: usize| {
            curve = curve.derivative();
            let raw = curve.eval(t);
            let (mut sum, mut binomial) = (relative(raw, found[0]), 1.0);
            for k in 1..order {
                binomial *= (order + 1 - k) as f64 / k as f64;
                sum = sum - found[order - k] * (binomial * rates[k]);
            }
            rates.push(rate(raw));
            found.push(sum * rates[0].recip());
            found[order]
        }))
    }

    /// Whether the end of this curve and the start of `next` agree to `tolerance` in position and in
    /// `order` derivatives. To test a joint within one curve, [`split`](Self::split) it there.
    pub fn joins_c(&self, next: &Self, order: usize, tolerance: f64) -> bool {
        // Two quotients that agree up to the sum of their degrees agree in every order.
        let order = order.min(self.knots.degree + next.knots.degree);
        let ends = self.derivatives(self.knots.domain()[1]);
        let mut pairs = ends.zip(next.derivatives(next.knots.domain()[0])).take(order + 1);
        pairs.all(|(a, b)| (a - b).length() <= tolerance)
    }

    /// Whether they agree in position and unit tangent. A curve that halts at the joint fails.
    pub fn joins_g1(&self, next: &Self, tolerance: f64) -> bool {
        let (end, start) = (self.jet(self.knots.domain()[1]), next.jet(next.knots.domain()[0]));
        near(Some(end.point), Some(start.point), tolerance)
            && near(end.tangent(), start.tangent(), tolerance)
    }

    /// Whether they agree in position, unit tangent and curvature vector.
    pub fn joins_g2(&self, next: &Self, tolerance: f64) -> bool {
        let (end, start) = (self.jet(self.knots.domain()[1]), next.jet(next.knots.domain()[0]));
        self.joins_g1(next, tolerance)
            && near(end.curvature_vector(), start.curvature_vector(), tolerance)
    }
}

impl<P: ControlPoint> Bezier<P> {
    /// As [`BSpline::joins_c`].
    pub fn joins_c(&self, next: &Self, order: usize, tolerance: f64) -> bool {
        BSpline::from(self).joins_c(&next.into(), order, tolerance)
    }

    /// As [`BSpline::joins_g1`].
    pub fn joins_g1(&self, next: &Self, tolerance: f64) -> bool {
        BSpline::from(self).joins_g1(&next.into(), tolerance)
    }

    /// As [`BSpline::joins_g2`].
    pub fn joins_g2(&self, next: &Self, tolerance: f64) -> bool {
        BSpline::from(self).joins_g2(&next.into(), tolerance)
    }
}

fn near<P: Point>(a: Option<P>, b: Option<P>, tolerance: f64) -> bool {
    a.zip(b).is_some_and(|(a, b)| (a - b).length() <= tolerance)
}
