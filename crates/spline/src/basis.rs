//! Basis functions by the Cox–de Boor recurrence, which is the de Boor pyramid read backwards.

use smallvec::SmallVec;

use crate::{Error, Knots};

/// For each function of one piece, its value and its first N − 1 derivatives.
pub(crate) type Table<const N: usize> = SmallVec<[[f64; N]; 16]>;

/// `share(level, i)` gives the ratio in which function `i` is passed on, and its derivative.
#[inline]
fn recur<const N: usize>(degree: usize, share: impl Fn(usize, usize) -> (f64, f64)) -> Table<N> {
    let mut table = Table::from_elem([0.0; N], degree + 1);
    let values = &mut table[..];
    values[0][0] = 1.0;
    for level in 1..values.len() {
        let mut carry = [0.0; N];
        for (i, value) in values[..level].iter_mut().enumerate() {
            let ((ratio, slope), old) = (share(level, i), *value);
            for k in 0..N {
                let passed =
                    ratio * old[k] + if k > 0 { k as f64 * slope * old[k - 1] } else { 0.0 };
                value[k] = carry[k] + (old[k] - passed);
                carry[k] = passed;
            }
        }
        values[level] = carry;
    }
    table
}

pub(crate) fn bernstein<const N: usize>(degree: usize, t: f64) -> Table<N> {
    recur(degree, |_, _| (t, 1.0))
}

/// How much each of `degree + 1` control points in a row counts. All others count for nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct BasisValues {
    first: usize,
    values: Table<1>,
}

impl BasisValues {
    /// The index of the first of the control points.
    pub fn first(&self) -> usize {
        self.first
    }

    /// The values, from that point on.
    pub fn values(&self) -> &[f64] {
        self.values.as_flattened()
    }

    /// Each control point's index with its value.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.values().iter().copied())
    }
}

impl Knots {
    /// The basis functions at `t`. In the domain they are non-negative and sum to 1.
    ///
    /// ```
    /// let basis = patchlight_spline::Knots::uniform(2, 4)?.basis(0.5);
    /// assert_eq!((basis.first(), basis.values()), (1, &[0.5, 0.5, 0.0][..]));
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn basis(&self, t: f64) -> BasisValues {
        let (first, values) = self.table(t);
        BasisValues { first, values }
    }

    /// The discrete B-splines: for each control point over `finer`, the weights of the points over
    /// these knots. `finer` may cover less, and has all of these knots that lie inside its domain.
    pub fn oslo_weights(&self, finer: &Self) -> Result<Vec<BasisValues>, Error> {
        self.check_refinement(finer)?;
        let row = |own: &[f64]| {
            let first = self.piece_at(own[0]);
            BasisValues { first, values: self.piece_table(first, |level| own[level]) }
        };
        Ok(finer.values.windows(self.degree + 2).map(row).collect())
    }

    /// The piece at `t` and its functions there.
    #[inline]
    pub(crate) fn table<const N: usize>(&self, t: f64) -> (usize, Table<N>) {
        let piece = self.piece_at(t);
        (piece, self.piece_table(piece, |_| t))
    }

    #[inline]
    fn piece_table<const N: usize>(
        &self,
        piece: usize,
        argument: impl Fn(usize) -> f64,
    ) -> Table<N> {
        let (knots, degree) = (self.around(piece), self.degree);
        recur(degree, |level, i| {
            let (low, high) = (knots[degree + i - level], knots[degree + i]);
            ((argument(level) - low) / (high - low), 1.0 / (high - low))
        })
    }
}
