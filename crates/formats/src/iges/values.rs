//! The free-format lists of the global and parameter sections.

use crate::words::number;

/// Beyond this length a string is measured in bytes only, which takes no search.
const LONG_STRING: usize = 4096;

/// One item of a list.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    /// An empty field.
    Default,
    Number(f64),
    Text(Box<str>),
    /// Neither a number nor a string.
    Garbled(Box<str>),
}

/// The characters that end a field and a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delimiters([u8; 2]);

impl Delimiters {
    /// Reads the first two fields of the global section, and returns the text after them.
    pub(super) fn of_global(text: &str) -> (Self, &str) {
        let (mut delimiters, mut rest) = (*b",;", text);
        for k in 0..2 {
            rest = rest.trim_start();
            if let [b'1', b'H' | b'h', own @ b'!'..=b'~', ..] = *rest.as_bytes() {
                delimiters[k] = own;
                rest = rest[3..].trim_start();
            }
            rest = rest.strip_prefix([char::from(delimiters[0]), ',']).unwrap_or(rest);
        }
        (Self(delimiters), rest)
    }

    /// The values up to the end of the list, and whether that end is marked.
    pub(super) fn split(self, mut text: &str) -> (Vec<Value>, bool) {
        let mut values = Vec::new();
        loop {
            text = text.trim_ascii_start();
            let (value, rest) = self.string(text).unwrap_or_else(|| {
                let (word, rest) = text.split_at(self.field_length(text));
                (plain(word.trim_ascii_end()), rest)
            });
            let Some(delimiter) = rest.bytes().next() else {
                values.extend((value != Value::Default).then_some(value));
                return (values, false);
            };
            values.push(value);
            if delimiter != self.0[0] {
                return (values, true);
            }
            text = &rest[1..];
        }
    }

    fn field_length(self, text: &str) -> usize {
        text.bytes().position(|b| b == self.0[0] || b == self.0[1]).unwrap_or(text.len())
    }

    /// A string such as `3Habc`, and the text from its delimiter on. Programs count in bytes or in
    /// characters, and some miscount: then it ends at the first delimiter.
    fn string(self, text: &str) -> Option<(Value, &str)> {
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let body = rest.strip_prefix(['H', 'h'])?;
        let count: usize = digits.parse().ok()?;
        let cut = |length: usize| {
            let (string, rest) = body.split_at_checked(length)?;
            let rest = rest.trim_ascii_start();
            let ends = rest.bytes().next().is_none_or(|b| self.0.contains(&b));
            ends.then(|| (Value::Text(string.trim().into()), rest))
        };
        let in_characters = || cut(body.char_indices().take(LONG_STRING).nth(count)?.0);
        cut(count).or_else(in_characters).or_else(|| cut(self.field_length(body)))
    }
}

fn plain(word: &str) -> Value {
    if word.is_empty() {
        return Value::Default;
    }
    // A number that runs over a line's end has that line's padding in it.
    let value = number(word).or_else(|| number(&word.replace(' ', "")));
    value.map_or_else(|| Value::Garbled(word.into()), Value::Number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_hold_delimiters_and_survive_wrong_lengths() {
        let (delimiters, rest) = Delimiters::of_global(",,4Ha,b;,3Hthé,4Hthé,5Hab,1.5D1,,x;7");
        let text = |text: &str| Value::Text(text.into());
        let strings = ["a,b;", "thé", "thé", "ab"].map(text);
        let others = [Value::Number(15.0), Value::Default, Value::Garbled("x".into())];
        assert_eq!(delimiters.split(rest), ([&strings[..], &others].concat(), true));
    }

    #[test]
    fn a_file_chooses_its_delimiters() {
        let (delimiters, rest) = Delimiters::of_global("1H//1H#/1/2#3");
        assert_eq!(delimiters.split(rest), ([1.0, 2.0].map(Value::Number).to_vec(), true));
    }
}
