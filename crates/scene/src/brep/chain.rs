//! Puts the parts of a loop in order, by their ends.

use glam::DVec3;

use crate::tolerances;

/// The longest loop that is searched for a better order, which takes quadratic time.
const MAX_SHUFFLED: usize = 1000;

/// A part's index, and whether it is run backwards.
type Step = (usize, bool);

/// The order and directions in which parts with these ends each start where the last one ends. The
/// given order stands unless another leaves much smaller gaps, and most parts keep their direction.
pub fn chain_order(ends: &[[DVec3; 2]]) -> Vec<(usize, bool)> {
    let gap = |(a, a_back): Step, (b, b_back): Step| {
        ends[a][usize::from(!a_back)].distance(ends[b][usize::from(b_back)])
    };
    let gaps = |order: &[Step]| -> f64 {
        order.iter().zip(order.iter().cycle().skip(1)).map(|(&a, &b)| gap(a, b)).sum()
    };
    // Goes on to the nearest end among the next `window` parts. Where several meet, as at a seam,
    // a closed part comes first, since the walk may not return for it.
    let follow = |first_back: bool, window: usize| {
        let (mut order, mut left) = (vec![(0, first_back)], Vec::from_iter((1..ends.len()).rev()));
        loop {
            let last = order[order.len() - 1];
            let next = left.iter().enumerate().rev().take(window);
            let ways = next.flat_map(|(k, &index)| [false, true].map(|back| (k, (index, back))));
            let rank = |&(_, step): &(usize, Step)| {
                (gap(last, step).to_bits(), ends[step.0][0] != ends[step.0][1], step.1)
            };
            let Some((k, step)) = ways.min_by_key(rank) else { return order };
            left.remove(k);
            order.push(step);
        }
    };
    let mut best: Vec<Step> = (0..ends.len()).map(|index| (index, false)).collect();
    let negligible = tolerances::JOIN_GAP * ends.iter().map(|[a, b]| a.distance(*b)).sum::<f64>();
    let widest = if ends.len() <= MAX_SHUFFLED { MAX_SHUFFLED } else { 1 };
    for (first_back, window) in [(false, 1), (true, 1), (false, widest)] {
        if gaps(&best) > negligible {
            let order = follow(first_back, window);
            best = if gaps(&order) < 0.25 * gaps(&best) { order } else { best };
        }
    }
    if 2 * best.iter().filter(|step| step.1).count() > best.len() {
        best.reverse();
        best.iter_mut().for_each(|step| step.1 = !step.1);
    }
    best
}
