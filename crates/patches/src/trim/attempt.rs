//! Cuts each face into cells, and tries another way with those that fail the check.

use rayon::prelude::*;

use super::accuracy::Tolerances;
use super::border::{Borders, Bounded};
use super::chart::Chart;
use super::partition::Partition;
use super::{check, divide, outline};
use crate::tolerances;
use crate::warning::{Amount, Fault};

/// On a second try, a face is fitted this much more closely and may take this many times the cuts.
const PATIENCE: usize = 4;

/// A face's cells unless it is left out, and what is wrong with it.
pub(super) type Outcome = (Option<Partition>, Option<Fault>);

pub(super) fn all(borders: &Borders, faces: &[Bounded]) -> Vec<Outcome> {
    let mut outcomes: Vec<_> = faces.par_iter().map(|face| best(borders, face, false)).collect();
    let partitions: Vec<_> = outcomes.iter().map(|outcome| outcome.0.as_ref()).collect();
    for dissenter in check::dissenters(borders, faces, &partitions) {
        let outcome = &mut outcomes[dissenter.face];
        let other = best(borders, &faces[dissenter.face], true);
        let [Some(own_area), Some(other_area)] =
            [&*outcome, &other].map(|outcome| outcome.0.as_ref().map(check::area))
        else {
            continue;
        };
        // Witnesses that overruled the flags have done so again.
        if (own_area - other_area).abs() <= tolerances::SMALL_SHARE * own_area {
            continue;
        }
        // Either its loops are backward, or it is right but inside out. Most faces are the smaller
        // part of their surface.
        let is_turned = other_area < own_area && other.1.is_none();
        if is_turned {
            *outcome = other;
        }
        if !(is_turned && dissenter.is_outvoted) {
            outcome.1.get_or_insert(Fault::Side(Amount::new(own_area.max(other_area))));
        }
    }
    outcomes
}

fn best(borders: &Borders, face: &Bounded, is_turned: bool) -> Outcome {
    let attempt = |patience| match once(borders, face, is_turned, patience) {
        Ok((partition, fault)) => (Some(partition), fault),
        Err(fault) => (None, Some(fault)),
    };
    let first = attempt(1);
    if !matches!(first.1, Some(Fault::Cover(_) | Fault::Overhang(_) | Fault::Lift(_))) {
        return first;
    }
    Some(attempt(PATIENCE)).filter(|new| new.0.is_some() && new.1 < first.1).unwrap_or(first)
}

fn once(
    borders: &Borders,
    face: &Bounded,
    is_turned: bool,
    patience: usize,
) -> Result<(Partition, Option<Fault>), Fault> {
    face.loops.as_ref().map_err(|&fault| fault)?;
    let tolerances = Tolerances { fit: face.tolerances.fit / patience as f64, ..face.tolerances };
    let middles = face.walks().map(|walk| borders[walk.border].point(0.4));
    let chart = Chart::new(&face.face.surface, middles, tolerances)?;
    let mut partition = Partition::new(borders, tolerances);
    let outline = outline::of(&mut partition, &chart, borders, face, is_turned)?;
    divide::into_cells(&mut partition, &chart, outline.region.rings.clone(), patience)?;
    let fault = check::faults(&partition, &chart, borders, &outline);
    Ok((partition, fault))
}
