//! Puts the cells of all faces into one numbering.

use rayon::prelude::*;

use super::border::{Border, Borders, Bounded};
use super::sheet::Sheet;
use crate::Patch;
use crate::extract::normalized;
use crate::patch::Origin;
use crate::quilt::{Quilt, Stint};

pub(super) fn quilt(borders: &Borders, sheets: Vec<(&Bounded, Sheet)>) -> Quilt {
    let (mut patches, mut stints, mut nodes) = (Vec::new(), Vec::new(), borders.vertices.clone());
    // Lengths are in units of their own island's tolerance.
    let length = |border: &Border| border.length() / border.tolerances.fit;
    let mut path_lengths: Vec<_> = borders.all.par_iter().with_min_len(256).map(length).collect();
    let (vertex_count, border_count) = (nodes.len() as u32, path_lengths.len() as u32);
    for (face, sheet) in sheets {
        let moved = |id: u32, shared: u32, all: usize| {
            if id < shared { id } else { id - shared + all as u32 }
        };
        let node = |id: u32| moved(id, vertex_count, nodes.len());
        stints.extend(sheet.stints.iter().map(|stint| Stint {
            cell: stint.cell + patches.len() as u32,
            path: stint.path.map(|id| moved(id, border_count, path_lengths.len())),
            ends: stint.ends.map(|(t, id)| (t, node(id))),
            ..*stint
        }));
        patches.extend(sheet.cells.into_iter().map(|cell| Patch {
            corners: cell.corners.map(node),
            object: face.object,
            face: face.index,
            origin: Origin::Cell,
            flipped: face.face.reversed,
            ..Patch::loose(normalized(cell.net))
        }));
        nodes.extend(sheet.nodes);
        path_lengths.extend(sheet.cut_lengths.iter().map(|length| length / face.tolerances.fit));
    }
    Quilt { patches, stints, nodes, path_lengths, border_count }
}
