//! What the global section says about lengths.

use super::values::Value;

/// Each unit's flag, names and length in millimetres.
const UNITS: [(f64, &[&str], f64); 10] = [
    (1.0, &["IN", "INCH"], 25.4),
    (2.0, &["MM"], 1.0),
    (4.0, &["FT"], 304.8),
    (5.0, &["MI"], 1_609_344.0),
    (6.0, &["M"], 1e3),
    (7.0, &["KM"], 1e6),
    (8.0, &["MIL"], 0.0254),
    (9.0, &["UM"], 1e-3),
    (10.0, &["CM"], 10.0),
    (11.0, &["UIN"], 2.54e-5),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Global {
    /// The real length of one unit of the model.
    pub(super) unit_mm: f64,
    /// The least distance that matters, in the model's units; 0 if the file does not say.
    pub(super) resolution: f64,
}

impl Global {
    /// From the fields after the two delimiters.
    pub(super) fn new(values: &[Value]) -> Self {
        let field = |number: usize| values.get(number - 3);
        let positive = |number| match field(number) {
            Some(&Value::Number(value)) if value > 0.0 => Some(value),
            _ => None,
        };
        let flagged = UNITS.iter().find(|unit| Some(unit.0) == positive(14));
        let named = || match field(15)? {
            Value::Text(name) => UNITS.iter().find(|unit| unit.1.contains(&&*name.to_uppercase())),
            _ => None,
        };
        // An empty flag means inches. A header that stops short of it means nothing.
        let default = if field(14) == Some(&Value::Default) { 25.4 } else { 1.0 };
        let unit = flagged.or_else(named).map_or(default, |unit| unit.2);
        Self { unit_mm: unit, resolution: positive(19).unwrap_or(0.0) }
    }
}

/// Whether the unit's name comes one field late, as when a comma splits the scale before it.
pub(super) fn has_split_scale(values: &[Value]) -> bool {
    matches!(
        values.get(13 - 3..),
        Some([Value::Number(_), _, Value::Number(_), Value::Text(_), ..])
    )
}
