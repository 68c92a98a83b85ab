//! How large a model may be. `docs/limits.md` states the figures.

const MAX_PATCHES: u64 = 16_000_000;
const MAX_BEZIER_POINTS: u64 = 128_000_000;

/// Says why a model of this [`bezier_size`](crate::Geometry::bezier_size) is too large, if it is.
pub fn check_size([patches, points]: [u64; 2]) -> Result<(), String> {
    for (count, most, noun) in
        [(patches, MAX_PATCHES, "patches"), (points, MAX_BEZIER_POINTS, "Bézier control points")]
    {
        if count > most {
            return Err(format!("the model makes {count} {noun}, and the limit is {most}"));
        }
    }
    Ok(())
}

/// Asks for `bytes` and gives them back untouched, which is cheap. Running out in the midst of the
/// work would abort the process instead.
pub fn check_room(bytes: u64) -> Result<(), String> {
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    // An allocation that nothing sees may be optimised away.
    std::hint::black_box(&probe);
    outcome.map_err(|_| {
        format!("there is not enough memory: about {} MiB more are needed", bytes.div_ceil(1 << 20))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lack_of_memory_is_an_error() {
        assert_eq!(check_room(1 << 20), Ok(()));
        assert!(check_room(1 << 60).unwrap_err().contains("not enough memory"));
    }
}
