//! Puts the cells of all faces into one numbering.

use rayon::prelude::*;

use super::border::{Border, Borders, Bounded};
use super::partition::Partition;
use crate::Patch;
use crate::complex::{CellComplex, Coedge};
use crate::patch::Origin;
use crate::patch::normalized;

pub(super) fn complex(borders: &Borders, partitions: Vec<(&Bounded, Partition)>) -> CellComplex {
    let (mut patches, mut coedges, mut nodes) = (Vec::new(), Vec::new(), borders.vertices.clone());
    // Lengths are in units of their own island's tolerance.
    let length = |border: &Border| border.length() / border.tolerances.fit;
    let mut path_lengths: Vec<_> = borders.all.par_iter().with_min_len(256).map(length).collect();
    let (vertex_count, border_count) = (nodes.len() as u32, path_lengths.len() as u32);
    for (face, partition) in partitions {
        let moved = |id: u32, shared: u32, all: usize| {
            if id < shared { id } else { id - shared + all as u32 }
        };
        let node = |id: u32| moved(id, vertex_count, nodes.len());
        coedges.extend(partition.coedges.iter().map(|coedge| Coedge {
            cell: coedge.cell + patches.len() as u32,
            path: coedge.path.map(|id| moved(id, border_count, path_lengths.len())),
            ends: coedge.ends.map(|(t, id)| (t, node(id))),
            ..*coedge
        }));
        patches.extend(partition.cells.into_iter().map(|cell| Patch {
            corners: cell.corners.map(node),
            object: face.object,
            face: face.index,
            origin: Origin::Cell,
            texture: cell.places,
            flipped: face.face.reversed,
            ..Patch::loose(normalized(cell.net))
        }));
        nodes.extend(partition.nodes);
        path_lengths
            .extend(partition.cut_lengths.iter().map(|length| length / face.tolerances.fit));
    }
    CellComplex { patches, coedges, nodes, path_lengths, border_count }
}
