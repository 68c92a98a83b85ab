//! The table of results.

use std::fmt;

pub(crate) const HEADER: &str = "| What | Against | Ours | Theirs | Ratio | Target |\n\
    |---|---|--:|--:|--:|---|";

/// A measurement, in the unit that it is printed in.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Figure {
    Ms(f64),
    Megabytes(f64),
    Count(f64),
}

impl Figure {
    fn value(self) -> f64 {
        match self {
            Self::Ms(value) | Self::Megabytes(value) | Self::Count(value) => value,
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ms(ms) if ms >= 100.0 => write!(f, "{ms:.0} ms"),
            Self::Ms(ms) if ms < 0.1 => write!(f, "{ms:.3} ms"),
            Self::Ms(ms) => write!(f, "{ms:.2} ms"),
            Self::Megabytes(size) => write!(f, "{size:.0} MB"),
            Self::Count(count) => write!(f, "{count:.0}"),
        }
    }
}

/// Which way a ratio is taken, and what it should be.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    /// Theirs over ours is at least this.
    Faster(f64),
    /// Theirs over ours, with no bound.
    Gain,
    /// Ours over theirs is at most this.
    AtMost(f64),
    /// Ours over theirs, with no bound.
    None,
}

/// Two figures from one run.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) what: String,
    pub(crate) against: &'static str,
    pub(crate) ours: Figure,
    pub(crate) theirs: Figure,
    pub(crate) target: Target,
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { what, against, ours, theirs, target } = self;
        write!(f, "| {what} | {against} | {ours} | {theirs} | ")?;
        let ratio = ours.value() / theirs.value();
        let verdict = |met| if met { "" } else { ", **missed**" };
        match *target {
            Target::None => write!(f, "{ratio:.2}× | |"),
            Target::Gain => write!(f, "{:.2}× as fast | |", ratio.recip()),
            Target::Faster(least) => {
                let gain = ratio.recip();
                write!(f, "{gain:.2}× as fast | ≥ {least}×{} |", verdict(gain >= least))
            }
            Target::AtMost(most) => {
                write!(f, "{ratio:.2}× | ≤ {most}×{} |", verdict(ratio <= most))
            }
        }
    }
}

/// The upper median of at least one value.
pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_face_their_targets() {
        let (ours, theirs) = (Figure::Ms(2.0), Figure::Ms(8.0));
        let row = |target| Row { what: "a".into(), against: "b", ours, theirs, target }.to_string();
        assert_eq!(
            row(Target::Faster(4.0)),
            "| a | b | 2.00 ms | 8.00 ms | 4.00× as fast | ≥ 4× |"
        );
        assert!(row(Target::Faster(5.0)).ends_with("≥ 5×, **missed** |"));
        assert!(row(Target::AtMost(0.25)).ends_with("| 0.25× | ≤ 0.25× |"));
        assert!(row(Target::AtMost(0.2)).ends_with("**missed** |"));
    }
}
