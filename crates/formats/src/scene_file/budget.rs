use super::node::Node;
use crate::source::Fault;

pub(super) const MAX_INSTANCES: usize = 1_000_000;
const MAX_POINTS: usize = 16_000_000;

/// Counts what the files make by repetition, since a few lines can ask for more than any memory.
#[derive(Debug, Default)]
pub(super) struct Budget {
    instances: usize,
    points: usize,
}

impl Budget {
    pub(super) fn spend_instances(&mut self, count: usize, node: Node<'_>) -> Result<(), Fault> {
        spend(&mut self.instances, count, MAX_INSTANCES, "instances", node)
    }

    pub(super) fn spend_points(&mut self, count: usize, node: Node<'_>) -> Result<(), Fault> {
        spend(&mut self.points, count, MAX_POINTS, "copied control points", node)
    }
}

fn spend(
    spent: &mut usize,
    count: usize,
    max: usize,
    noun: &str,
    at: Node<'_>,
) -> Result<(), Fault> {
    *spent = spent.saturating_add(count);
    if *spent <= max { Ok(()) } else { Err(at.fault(format!("this makes more than {max} {noun}"))) }
}
