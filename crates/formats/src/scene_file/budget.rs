use super::node::Node;
use crate::limits::{MAX_COPIED_POINTS, MAX_INSTANCES};
use crate::source::Fault;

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
        spend(&mut self.points, count, MAX_COPIED_POINTS, "copied control points", node)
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
    if *spent <= max {
        Ok(())
    } else {
        Err(at
            .fault(format!("this makes more than {max} {noun}"))
            .of_kind(crate::DiagnosticKind::Limit))
    }
}
