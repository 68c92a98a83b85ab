//! Names, counts and warnings as the viewer and the program word them.

/// Escapes control characters, so that a name from a file stays one line of plain text, and
/// cannot drive a terminal.
pub fn plain(text: &str) -> String {
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(escaped).collect()
}

/// `1234567` as `1,234,567`.
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(super::plain("thé\x1b[2J\n茶"), "thé\\u{1b}[2J\\n茶");
    }
}
