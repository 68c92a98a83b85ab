//! Sorting by small whole numbers.

/// A stable counting sort by keys below `key_count`.
pub(crate) fn by_index<T: Copy>(items: &[T], key_count: usize, key: impl Fn(&T) -> u32) -> Vec<T> {
    let mut places = vec![0_u32; key_count + 1];
    items.iter().for_each(|item| places[key(item) as usize + 1] += 1);
    (1..places.len()).for_each(|k| places[k] += places[k - 1]);
    let mut sorted = items.to_vec();
    for item in items {
        let place = &mut places[key(item) as usize];
        sorted[*place as usize] = *item;
        *place += 1;
    }
    sorted
}
