//! A file's entities by number. They stay text until they are asked for.

use std::fmt::Display;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::entity::Entity;
use super::scan::{Record, scan};
use super::short_names;
use crate::Diagnostic;
use crate::source::{Fault, Source};
use crate::text::Text;

/// How many points and references any file may expand to. Larger files get more.
const LEAST_BUDGET: usize = 4_000_000;

pub(super) type Result<T, E = Flaw> = std::result::Result<T, E>;

/// What is wrong with an entity.
#[derive(Clone, Debug)]
pub(super) struct Flaw {
    pub(super) index: usize,
    pub(super) message: String,
}

impl Flaw {
    /// The same flaw, as the reason why something is missing from the scene.
    pub(super) fn costs(self, noun: impl Display, lost: Entity<'_>) -> Self {
        let message = format!("{noun} #{} is left out: {}", lost.number(), self.message);
        Self { message, ..self }
    }
}

pub(super) struct File {
    text: String,
    records: Vec<Record>,
    lookup: Lookup,
    spent: AtomicUsize,
    /// The entities whose numbers were taken by earlier ones.
    repeats: Vec<usize>,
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

    /// The faults of the file as a whole.
    pub(super) fn flaws(&self) -> Vec<Flaw> {
        let last = self.records.len().checked_sub(1).map(|index| self.at(index));
        let cut = last.filter(|last| !last.text.contains("ENDSEC"));
        let repeated = |&index: &usize| self.at(index).flaw("has the number of an earlier entity");
        (cut.map(|last| last.flaw("is the last entity: the file is cut short")).into_iter())
            .chain(self.repeats.iter().map(repeated))
            .collect()
    }

    pub(super) fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        (0..self.records.len()).map(|index| self.at(index))
    }

    pub(super) fn find(&self, number: u64) -> Option<Entity<'_>> {
        let index = match &self.lookup {
            Lookup::Dense(table) => *table.get(usize::try_from(number).ok()?)?,
            Lookup::Sorted(pairs) => pairs[pairs.binary_search_by_key(&number, |p| p.0).ok()?].1,
        };
        (index != usize::MAX).then(|| self.at(index))
    }

    pub(super) fn at(&self, index: usize) -> Entity<'_> {
        let end = self.records.get(index + 1).map_or(self.text.len(), |next| next.start);
        Entity { file: self, index, text: &self.text[self.records[index].start..end] }
    }

    pub(super) fn number(&self, index: usize) -> u64 {
        self.records[index].number
    }

    /// Counts work, since a few entities that refer to each other can ask for any amount of it.
    pub(super) fn spend(&self, amount: usize) -> bool {
        self.spent.fetch_add(amount, Ordering::Relaxed) + amount
            <= LEAST_BUDGET + self.text.len() / 2
    }

    pub(super) fn locate(&self, path: &Path, flaw: Flaw) -> Diagnostic {
        let Record { number, line, .. } = self.records[flaw.index];
        let body = self.at(flaw.index).text;
        let body = &body[..body.floor_char_boundary(200)];
        let label = format!("#{number}");
        let text = format!("{label}={}", body.split_inclusive(");").next().unwrap_or_default());
        Source { file: path, text: &text, first_line: line }
            .locate(Fault::new(0..label.len(), flaw.message))
    }
}
