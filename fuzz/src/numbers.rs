//! Swaps a number for an awkward one, or for another of the file's. Most changes of bytes only break
//! the syntax, whereas these reach the geometry and the references.

const AWKWARD: &str = "0 1 2 3 -1 0. 1. -1. .5 7. 33 1000 4294967295 1.E-320 1.E-160 1.E-17 1.E-7 \
                       1.E3 3.E4 1.E9 1.E17 -1.E17 1.E99 1.E160 1.E308 -1.E308 6.283185307179586";

/// `text` with one number changed as `seed` decides, if it has any.
pub(crate) fn with_one_changed(text: &[u8], seed: usize) -> Option<Vec<u8>> {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b"+-.".contains(byte);
    let starts = |&k: &usize| is_part(&text[k]) && b" \n,([#".contains(&text[k - 1]);
    let starts: Vec<_> = (1..text.len()).filter(starts).collect();
    let number_at = |start: usize| {
        let length = text[start..].iter().take_while(|b| is_part(b) || b"eED".contains(b)).count();
        &text[start..start + length]
    };
    let is_reference = |start: usize| text[start - 1] == b'#';
    let start = starts[seed.checked_rem(starts.len())?];
    let (length, seed) = (number_at(start).len(), seed / starts.len());
    let word = if is_reference(start) || seed.is_multiple_of(2) {
        let alike: Vec<_> =
            starts.iter().filter(|&&k| is_reference(k) == is_reference(start)).collect();
        String::from_utf8_lossy(number_at(*alike[seed / 2 % alike.len()])).into_owned()
    } else {
        awkward(seed / 2, text.starts_with(b"ISO"))
    };
    let line = text[..start].iter().rposition(|&byte| byte == b'\n').map_or(0, |k| k + 1);
    let is_iges = text.get(line + 72) == Some(&b'P') && start + length <= line + 64;
    let mut changed = [&text[..start], word.as_bytes(), &text[start + length..]].concat();
    if is_iges {
        // The columns after the parameters stay where they are.
        let mut data = changed[line..line + 64 + word.len() - length].to_vec();
        data.resize(64, b' ');
        changed = [&text[..line], &data, &text[line + 64..]].concat();
    }
    Some(changed)
}

fn awkward(seed: usize, is_step: bool) -> String {
    let words: Vec<_> = AWKWARD.split(' ').collect();
    let word = words[seed % words.len()];
    if is_step {
        return word.to_owned();
    }
    // TOML wants a digit on both sides of a point.
    word.replace(".E", "E").replace(".5", "0.5").trim_end_matches('.').to_owned()
}
