//! Blocks, and how many nodes of the tree an instance of each unfolds to.

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::chunk::{Flaw, Id, Report};
use super::object::label;
use super::tables::Block;

/// Blocks, and layers, may nest this deep.
pub(super) const MAX_DEPTH: usize = 64;

/// An object of the model or of a block.
pub(super) struct Item {
    pub(super) offset: usize,
    pub(super) name: String,
    pub(super) layer: u32,
    pub(super) target: Target,
    pub(super) material: Option<usize>,
    /// Whether the instance of its block decides its colour.
    pub(super) inherits: bool,
    pub(super) is_hidden: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Shape(usize),
    Block(usize, DAffine3),
    Nothing,
}

#[derive(Clone, Copy)]
enum Visit {
    Pending,
    Open,
    Done { size: usize, height: usize },
}

pub(super) struct Blocks {
    pub(super) items: Vec<Item>,
    /// For each block, indices into `items`.
    pub(super) members: Vec<Vec<usize>>,
    visits: Vec<Visit>,
}

impl Blocks {
    /// `ids` gives the index of each item.
    pub(super) fn new(blocks: &[Block], items: Vec<Item>, ids: &FxHashMap<Id, usize>) -> Self {
        let members =
            |block: &Block| block.members.iter().filter_map(|id| ids.get(id).copied()).collect();
        Self {
            items,
            members: blocks.iter().map(members).collect(),
            visits: vec![Visit::Pending; blocks.len()],
        }
    }

    /// The number of nodes that an item makes. Instances below it that would never end become nothing.
    pub(super) fn size(&mut self, item: usize, report: &mut Report<'_>) -> usize {
        self.measure(item, 0, report).0
    }

    /// Takes an item out of the model.
    pub(super) fn leave_out(&mut self, item: usize, reason: &str, report: &mut Report<'_>) {
        let item = &mut self.items[item];
        item.target = Target::Nothing;
        report.left_out(label(&item.name), &Flaw::new(item.offset, reason));
    }

    /// The size, and the levels of blocks.
    fn measure(&mut self, item: usize, depth: usize, report: &mut Report<'_>) -> (usize, usize) {
        let Target::Block(block, _) = self.items[item].target else { return (1, 0) };
        if matches!(self.visits[block], Visit::Pending) && depth < MAX_DEPTH {
            self.visits[block] = Visit::Open;
            let (mut size, mut height) = (1_usize, 1);
            for index in 0..self.members[block].len() {
                let inner = self.measure(self.members[block][index], depth + 1, report);
                (size, height) = (size.saturating_add(inner.0), height.max(inner.1 + 1));
            }
            self.visits[block] = Visit::Done { size, height };
        }
        let reason = match self.visits[block] {
            Visit::Done { size, height } if depth + height <= MAX_DEPTH => return (size, height),
            Visit::Open => "a block holds itself",
            _ => "blocks nest too deeply",
        };
        self.leave_out(item, reason, report);
        (1, 0)
    }
}
