//! Numbers as the window shows and reads them.

/// Four significant digits, and no trailing zeros.
pub(crate) fn number(x: f64) -> String {
    with_digits(x, 4)
}

/// Whole numbers of up to seven digits are never cut short.
pub(crate) fn with_digits(x: f64, digits: u8) -> String {
    let power = x.abs().log10().floor();
    match f64::from(digits) - 1.0 - power {
        _ if x == 0.0 => "0".into(),
        _ if !(-3.0..7.0).contains(&power) => format!("{x:.2e}"),
        decimals @ 1.0.. => {
            let text = format!("{x:.*}", decimals as usize);
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
        _ => format!("{x:.0}"),
    }
}

/// The parser for a field that shows `shown`.
///
/// egui parses a field whenever it is left, so just passing through would round its value.
pub(crate) fn retyped(shown: String) -> impl Fn(&str) -> Option<f64> {
    move |text| text.trim().parse().ok().filter(|x: &f64| x.is_finite() && text != shown)
}

/// A knot or a parameter, to three decimals.
pub(crate) fn short(t: f64) -> String {
    (Some((t * 1e3).round() / 1e3).filter(|tidy| tidy.is_finite()).unwrap_or(t) + 0.0).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_at_any_magnitude() {
        let shown = [-0.0, 100.0, -0.0123456, 12345.6, 1.234e-9].map(number);
        assert_eq!(shown, ["0", "100", "-0.01235", "12346", "1.23e-9"]);
        assert_eq!(with_digits(1234.56, 5), "1234.6");
    }

    #[test]
    fn only_a_new_finite_number_is_read() {
        let read = ["0.7071", "0.70710", " -2e3", "nan", ""].map(retyped(number(0.5_f64.sqrt())));
        assert_eq!(read, [None, "0.7071".parse().ok(), Some(-2000.0), None, None]);
    }
}
