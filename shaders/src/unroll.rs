//! Unrolls loops in WGSL source.
//!
//! WGSL has no way to ask for it, and drivers do not see through the loops that naga emits. An array
//! indexed by a loop's variable then lives in memory instead of registers, which makes the row kernel
//! four times as slow on lavapipe.

/// Unrolls each `for (var i = 0u; i < A; i++) {`, or `i < A - B`, whose bounds are `known` or are
/// variables of unrolled loops around it. Other loops are left as they are.
pub(crate) fn unroll(source: &str, known: &[(&str, usize)]) -> String {
    let (mut out, mut rest) = (String::new(), source);
    while let Some((before, after)) = rest.split_once("for (var ") {
        out += before;
        match parse(after, known) {
            Some((name, count, body, after)) => {
                for value in 0..count {
                    let body = unroll(body, &[known, &[(name, value)]].concat());
                    out += &format!("{{ let {name} = {value}u;{body}}}");
                }
                rest = after;
            }
            None => (out, rest) = (out + "for (var ", after),
        }
    }
    out + rest
}

/// A loop's variable, count and body, and the text after it.
fn parse<'a>(text: &'a str, known: &[(&str, usize)]) -> Option<(&'a str, usize, &'a str, &'a str)> {
    let (header, rest) = text.split_once("++) {")?;
    let (name, condition) = header.split_once(" = 0u; ")?;
    let bound = condition
        .strip_prefix(name)?
        .strip_prefix(" < ")?
        .strip_suffix(name)?
        .strip_suffix("; ")?;
    let value = |term: &str| known.iter().find(|(name, _)| *name == term).map(|&(_, value)| value);
    let count = match bound.split_once(" - ") {
        Some((a, b)) => value(a)?.checked_sub(value(b)?)?,
        None => value(bound)?,
    };
    let mut depth = 1;
    let end = rest.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    Some((name, count, &rest[..end], &rest[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::unroll;

    #[test]
    fn nested_loops_with_known_bounds_unroll_and_others_stay() {
        let source = "for (var k = 0u; k < N; k++) { for (var i = 0u; i < N - k; i++) {a} }";
        let unrolled =
            "{ let k = 0u; { let i = 0u;a}{ let i = 1u;a} }{ let k = 1u; { let i = 0u;a} }";
        assert_eq!(unroll(source, &[("N", 2)]), unrolled);
        assert_eq!(unroll(source, &[]), source);
    }
}
