//! Joins a patch's ring and rows by triangles.
//!
//! Of the next segments of two lines, a zip takes the one whose middle comes first. A triangle then
//! spans no more than the longer step, which is what the error bound assumes.

/// A vertex, and how far along its line it is.
type Stop = (u32, f64);

/// Counter-clockwise triangles. The vertices are those of the `ring`, each as its side and the share
/// of the way along that, and then those of rows of these `lengths`.
pub(super) fn triangles(
    ring: &[(usize, f64)],
    lengths: &[u32],
    along_u: Option<bool>,
) -> Vec<[u32; 3]> {
    let mut out = Vec::with_capacity(ring.len() + 2 * lengths.iter().sum::<u32>() as usize);
    let starts = [0, 1, 2, 3, 4].map(|side| ring.partition_point(|place| place.0 < side));
    let side = |side: usize| {
        let stops = (starts[side]..starts[side + 1]).map(|k| (k as u32, ring[k].1));
        stops.chain([((starts[side + 1] % ring.len()) as u32, 1.0)])
    };
    if lengths.is_empty() {
        // With one cell either way will do, and the longer sides make the better triangles.
        let counts = [0, 1, 2, 3].map(|side| starts[side + 1] - starts[side]);
        let along_u = along_u.unwrap_or(counts[0] + counts[2] >= counts[1] + counts[3]);
        across(side, along_u, &mut out);
        return out;
    }
    let mut next = ring.len() as u32;
    let rows = lengths.iter().map(|&length| {
        let first = next;
        next += length;
        (0..length).map(move |k| (first + k, f64::from(k + 1) / f64::from(length + 1)))
    });
    let rows: Vec<_> = rows.collect();
    for pair in rows.windows(2) {
        zip(pair[1].clone(), pair[0].clone(), &mut out);
    }
    let u = |row: usize| (row + 1) as f64 / (rows.len() + 1) as f64;
    let back = |(vertex, share): Stop| (vertex, 1.0 - share);
    let firsts =
        rows.iter().enumerate().flat_map(|(k, row)| row.clone().next().map(|stop| (stop.0, u(k))));
    let lasts = rows
        .iter()
        .enumerate()
        .flat_map(|(k, row)| row.clone().next_back().map(|stop| (stop.0, u(k))));
    zip(side(0), firsts, &mut out);
    zip(side(1), rows[rows.len() - 1].clone(), &mut out);
    zip(side(2), lasts.rev().map(back), &mut out);
    zip(side(3), rows[0].clone().rev().map(back), &mut out);
    out
}

/// With no rows, the two halves of the ring are zipped to each other, from corner 0 to corner 2.
fn across<I: Iterator<Item = Stop>>(
    side: impl Fn(usize) -> I,
    along_u: bool,
    out: &mut Vec<[u32; 3]>,
) {
    // The right half runs along u and then v, and the left half along v and then u. Only the way
    // along the strips counts as progress.
    let half = |first: Vec<Stop>, second: Vec<Stop>, counts_first: bool| -> Vec<Stop> {
        let early =
            first.into_iter().map(|(vertex, s)| (vertex, if counts_first { s } else { 0.0 }));
        let late = second
            .into_iter()
            .skip(1)
            .map(|(vertex, s)| (vertex, if counts_first { 1.0 } else { s }));
        early.chain(late).collect()
    };
    let backward = |k: usize| -> Vec<Stop> {
        let stops: Vec<_> = side(k).map(|(vertex, share)| (vertex, 1.0 - share)).collect();
        stops.into_iter().rev().collect()
    };
    let right = half(side(0).collect(), side(1).collect(), along_u);
    let left = half(backward(3), backward(2), !along_u);
    let ([first, right @ .., last], [_, left @ .., _]) = (&right[..], &left[..]) else { return };
    out.push([first.0, right[0].0, left[0].0]);
    zip(right.iter().copied(), left.iter().copied(), out);
    out.push([left[left.len() - 1].0, right[right.len() - 1].0, last.0]);
}

/// Fills the strip between two lines that run the same way.
fn zip(
    right: impl Iterator<Item = Stop>,
    left: impl Iterator<Item = Stop>,
    out: &mut Vec<[u32; 3]>,
) {
    let (mut right, mut left) = (right.peekable(), left.peekable());
    let (Some(mut a), Some(mut b)) = (right.next(), left.next()) else { return };
    loop {
        let middle = |from: Stop, to: Option<&Stop>| to.map_or(f64::INFINITY, |to| from.1 + to.1);
        let takes_right = middle(a, right.peek()) <= middle(b, left.peek());
        let Some(apex) = (if takes_right { right.next() } else { left.next() }) else { return };
        out.push([b.0, a.0, apex.0]);
        *(if takes_right { &mut a } else { &mut b }) = apex;
    }
}
