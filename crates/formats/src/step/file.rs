//! A file's entities by number. They stay text until they are asked for.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::scan::{Record, scan};
use super::short_names;
use crate::Diagnostic;
use crate::text::Text;

/// How many points and references any file may expand to. Larger files get more.
const LEAST_BUDGET: usize = 4_000_000;

pub(super) struct File {
    text: String,
    pub(super) records: Vec<Record>,
    lookup: Lookup,
    spent: AtomicUsize,
    /// The entities whose numbers were taken by earlier ones.
    pub(super) repeats: Vec<usize>,
}

/// From entity numbers to indices of records.
enum Lookup {
    Dense(Vec<usize>),
    Sorted(Vec<(u64, usize)>),
}

impl File {
    pub(super) fn read(text: Text<'_>) -> Result<Self, Diagnostic> {
        let (mut text, mut records) = scan(text)?;
        short_names::expand(&mut text, &mut records);
        let numbers = records.iter().map(|record| record.number);
        let highest = numbers.clone().max().unwrap_or(0);
        let mut repeats = Vec::new();
        let lookup = if highest <= 4 * records.len() as u64 {
            let mut table = vec![usize::MAX; highest as usize + 1];
            for (index, number) in numbers.enumerate() {
                match &mut table[number as usize] {
                    slot @ &mut usize::MAX => *slot = index,
                    _ => repeats.push(index),
                }
            }
            Lookup::Dense(table)
        } else {
            let mut pairs: Vec<_> = numbers.zip(0..).collect();
            pairs.sort_unstable();
            repeats.extend(pairs.windows(2).filter(|p| p[0].0 == p[1].0).map(|p| p[1].1));
            pairs.dedup_by_key(|pair| pair.0);
            Lookup::Sorted(pairs)
        };
        Ok(Self { text, records, lookup, spent: AtomicUsize::new(0), repeats })
    }

    /// The index of the entity with this number.
    pub(super) fn find(&self, number: u64) -> Option<usize> {
        let index = match &self.lookup {
            Lookup::Dense(table) => *table.get(usize::try_from(number).ok()?)?,
            Lookup::Sorted(pairs) => pairs[pairs.binary_search_by_key(&number, |p| p.0).ok()?].1,
        };
        (index != usize::MAX).then_some(index)
    }

    pub(super) fn text(&self, index: usize) -> &str {
        let end = self.records.get(index + 1).map_or(self.text.len(), |next| next.start);
        &self.text[self.records[index].start..end]
    }

    pub(super) fn number(&self, index: usize) -> u64 {
        self.records[index].number
    }

    /// Counts work, since a few entities that refer to each other can ask for any amount of it.
    pub(super) fn spend(&self, amount: usize) -> bool {
        self.spent.fetch_add(amount, Ordering::Relaxed) + amount
            <= LEAST_BUDGET + self.text.len() / 2
    }
}
