//! Keeps the volumes of closed shells through edits, since their signs say which way is out.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::diff::Move;
use crate::join::Sets;
use crate::shape::Solids;
use crate::tolerances;
use crate::{Patch, PatchShape, volume};

impl Solids {
    pub(super) fn of(shape: &PatchShape) -> Self {
        let mut sets = Sets::new(shape.patches.len());
        for (index, patch) in (0..).zip(&shape.patches).filter(|(_, patch)| patch.closed) {
            let edges = shape.stretches(patch).map(|(_, u, _)| &shape.edges[u.edge as usize]);
            edges.filter(|edge| edge.use_count == 2).for_each(|edge| sets.unite(index, edge.patch));
        }
        let shells = (0..shape.patches.len() as u32).map(|index| sets.first(index)).collect();
        Self { shells, volumes: FxHashMap::default() }
    }

    /// The solids after `moves`, unless one of them turns inside out or goes flat.
    pub(super) fn after(mut self, shape: &PatchShape, moves: &[Move]) -> Option<Self> {
        let cone = |stored: &Patch, form: &Patch, apex: DVec3| {
            volume::cone(&form.net, apex)[0] * if stored.flipped { -1.0 } else { 1.0 }
        };
        let mut closed: Vec<_> =
            moves.iter().filter(|step| shape.patches[step.index].closed).collect();
        closed.sort_by_key(|step| self.shells[step.index]);
        for group in closed.chunk_by(|a, b| self.shells[a.index] == self.shells[b.index]) {
            let shell = self.shells[group[0].index];
            let (apex, volume) = self.volumes.entry(shell).or_insert_with(|| {
                let apex = shape.patches[shell as usize].corner_point(0);
                let all = shape.patches.par_iter().zip(&self.shells);
                (apex, all.filter(|(_, s)| **s == shell).map(|(p, _)| cone(p, p, apex)).sum())
            });
            let before = *volume;
            for step in group {
                let stored = &shape.patches[step.index];
                *volume += cone(stored, &step.patch, *apex) - cone(stored, stored, *apex);
            }
            (*volume / before > tolerances::SMALL_SHARE).then_some(())?;
        }
        Some(self)
    }
}
