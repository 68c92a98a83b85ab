//! Telling the user how something is made, and so how it is edited.

use crate::construction::{Construction, CurveForm, Interpolation, Recipe, Sweep};

/// With the curve that is its `part`, if it is made from any.
pub(super) fn description(construction: &Construction, part: usize) -> String {
    let (recipe, mut sentences) = (construction.recipe(), Vec::new());
    let source = recipe.sources().get(part);
    if let (&Recipe::Swept(sweep, _), Some(source)) = (recipe, source) {
        let (made, role) = match (sweep, part) {
            (Sweep::Revolve { .. } | Sweep::Swing { .. }, 0) => ("Revolved", "profile"),
            (Sweep::Revolve { .. } | Sweep::Swing { .. }, _) => ("Revolved", "section"),
            (Sweep::Extrude { .. }, _) => ("Extruded", "profile"),
            (Sweep::Ruled { .. }, _) => ("Ruled", "curve"),
            (Sweep::Loft, _) => ("Lofted", "curve"),
            (Sweep::Rail, 0) => ("Swept", "profile"),
            (Sweep::Rail, _) => ("Swept", "rail"),
        };
        let key = source.definition.key.replace(char::is_control, " ");
        sentences.push(format!("{made}: you edit its {role} “{key}”."));
        if recipe.sources().len() > 1 {
            sentences.push("Click near another of its curves for that one.".into());
        }
    }
    let how = source.and_then(|source| match &source.form {
        CurveForm::Plain(_) => None,
        CurveForm::Through(stops) if matches!(stops.method, Interpolation::Hermite { .. }) => {
            Some("A Hermite curve, held by its points and tangents.")
        }
        CurveForm::Through(_) => Some("The curve passes through its points."),
        CurveForm::Arc { .. } => Some("An arc, held by its centre and radii."),
        CurveForm::Conic { .. } => Some("A conic, held by its ends and its apex."),
        CurveForm::Power { .. } => {
            Some("A polynomial, which has no points until it is made plain.")
        }
    });
    sentences.extend(how.map(str::to_owned));
    if construction.maps().len() > 1 {
        sentences
            .push(format!("Its {} symmetric copies change as one.", construction.maps().len()));
    }
    sentences.join(" ")
}
