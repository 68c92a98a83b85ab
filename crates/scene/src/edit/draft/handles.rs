//! The points by which each form of curve is held, as a mesh of lines.

use glam::DVec3;

use crate::construction::{CurveForm, Interpolation, Stops};
use crate::edit::EditError;
use crate::{Geometry, Mesh};

/// The digits that a tangent or a radius keeps. The rest come from subtracting two points.
const DIGITS: i32 = 10;

pub(super) fn of(form: &CurveForm) -> Geometry {
    let path = |count: u32| (1..count).map(|k| [k - 1, k]).collect::<Vec<_>>();
    let (points, lines) = match form {
        CurveForm::Plain(geometry) => return geometry.clone(),
        CurveForm::Through(stops) => {
            let count = stops.points.len() as u32;
            match &stops.method {
                Interpolation::Hermite { tangents } => {
                    let tip = |(k, reach): (usize, f64)| stops.points[k] + tangents[k] * reach;
                    let tips = reaches(stops).into_iter().enumerate().map(tip);
                    let points = stops.points.iter().copied().chain(tips).collect();
                    (points, (0..count).map(|k| [k, count + k]).collect())
                }
                Interpolation::Cardinal { closed: true, .. } => {
                    (stops.points.clone(), [path(count), vec![[count - 1, 0]]].concat())
                }
                _ => (stops.points.clone(), path(count)),
            }
        }
        &CurveForm::Arc { center, radii: [a, b], axes: [x, y], .. } => {
            (vec![center, center + a * x, center + b * y], vec![[0, 1], [0, 2]])
        }
        CurveForm::Conic { points, .. } => (points.to_vec(), path(3)),
        CurveForm::Power { .. } => (Vec::new(), Vec::new()),
    };
    Geometry::Mesh(Mesh::new(points, vec![2; lines.len()], lines.concat()).unwrap_or_default())
}

/// The form whose handles have become `edited`. A tangent or a radius whose own handle has stayed
/// goes along with its point.
pub(super) fn followed(form: &CurveForm, edited: Geometry) -> Result<CurveForm, EditError> {
    if matches!(form, CurveForm::Plain(_)) {
        return Ok(CurveForm::Plain(edited));
    }
    let (before, mut form) = (of(form), form.clone());
    let (old, new) = match (&before, &edited) {
        (Geometry::Mesh(old), Geometry::Mesh(new))
            if old.with_positions(new.positions().to_vec()).as_ref() == Ok(new) =>
        {
            (old.positions(), new.positions())
        }
        _ => return Err(EditError::Unsuitable("only the points of this curve can be changed")),
    };
    let arm = |from: usize, tip: usize| (new[tip] != old[tip]).then(|| new[tip] - new[from]);
    match &mut form {
        CurveForm::Through(stops) => {
            let (count, reaches) = (stops.points.len(), reaches(stops));
            stops.points = new[..count].to_vec();
            if let Interpolation::Hermite { tangents } = &mut stops.method {
                for (k, tangent) in tangents.iter_mut().enumerate() {
                    *tangent = arm(k, count + k).map_or(*tangent, |arm| tidy(arm / reaches[k]));
                }
            }
        }
        CurveForm::Arc { center, radii, axes, .. } => {
            let is_circle = radii[0] == radii[1];
            let [a, b] =
                [0, 1].map(|k| arm(0, k + 1).map(|arm| tidy(DVec3::X * arm.dot(axes[k])).x));
            let [a, b] = if is_circle { [a.or(b); 2] } else { [a, b] };
            (*center, *radii) = (new[0], [a.unwrap_or(radii[0]), b.unwrap_or(radii[1])]);
            if radii.iter().any(|&radius| radius <= 0.0) {
                return Err(EditError::Unsuitable("a radius must be positive"));
            }
        }
        CurveForm::Conic { points, .. } => points.copy_from_slice(new),
        CurveForm::Plain(_) | CurveForm::Power { .. } => {}
    }
    Ok(form)
}

/// What each tangent is multiplied by, so that its tip is the Bézier point after its stop.
fn reaches(stops: &Stops) -> Vec<f64> {
    let parameters = stops.parameters();
    let mut thirds = parameters.windows(2).map(|span| (span[1] - span[0]) / 3.0);
    thirds.clone().chain(thirds.next_back()).collect()
}

fn tidy(vector: DVec3) -> DVec3 {
    let scale =
        10_f64.powi(DIGITS.saturating_sub(vector.abs().max_element().log10().ceil() as i32));
    Some((vector * scale).round() / scale).filter(|tidy| tidy.is_finite()).unwrap_or(vector)
}
