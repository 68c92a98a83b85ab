//! The escapes in strings.

use encoding_rs::{Encoding, WINDOWS_1252};

/// Names are copied to every instance, so the text of a longer one is cut.
const MAX_BYTES: usize = 1024;

/// What the text between a string's quotes stands for, trimmed. Faulty escapes stay as they are.
pub(super) fn decode(text: &str) -> String {
    let mut rest = &text[..text.floor_char_boundary(MAX_BYTES)];
    let (mut decoded, mut page) = (String::new(), WINDOWS_1252);
    while let Some(first) = rest.chars().next() {
        rest = escape(rest, &mut page, &mut decoded).unwrap_or_else(|| {
            decoded.push(first);
            &rest[first.len_utf8()..]
        });
    }
    decoded.trim().to_owned()
}

/// Decodes the escape that starts `text`, if one does, and returns what follows it.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding, out: &mut String) -> Option<&'a str> {
    let length = match *text.as_bytes() {
        [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => {
            out.push_str(&text[..1]);
            2
        }
        [b'\\', b'S', b'\\', low @ 0..128, ..] => {
            out.push_str(&page.decode_without_bom_handling(&[low + 128]).0);
            4 + usize::from(text[3..].starts_with("''"))
        }
        [b'\\', b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes())?;
            4
        }
        [b'\\', b'X', b'\\', ..] => {
            out.push(u8::from_str_radix(text.get(3..5)?, 16).ok()?.into());
            5
        }
        [b'\\', b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, _) = text[4..].split_once("\\X0\\")?;
            let code = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let codes = digits.as_bytes().chunks(2 * usize::from(width - b'0')).map(code);
            if width == b'2' {
                let units: Option<Vec<_>> = codes.map(|code| Some(code? as u16)).collect();
                out.push_str(&String::from_utf16_lossy(&units?));
            } else {
                out.push_str(&codes.map(|code| char::from_u32(code?)).collect::<Option<String>>()?);
            }
            digits.len() + 8
        }
        _ => return None,
    };
    text.get(length..)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_escape_is_decoded() {
        assert_eq!(decode(r"it''s a\\b \X\E9 \S\D \PE\\S\P"), r"it's a\b é Ä а");
        assert_eq!(decode(r"\X2\03B1D83DDE00\X0\ \X4\0001F600\X0\"), "α😀 😀");
        assert_eq!(decode(r"C:\X2\é \X\é \S\é"), r"C:\X2\é \X\é \S\é");
    }
}
