//! The renderer's forward-differencing pass, against direct evaluation and against bare stores.

mod harness;
mod rivals;
mod workload;

use anyhow::{Context, Result, ensure};
use glam::Vec3;

use self::harness::{Harness, Kernel, Vertex};
use self::workload::{Kind, Workload};
use crate::Setup;
use crate::gpu::Gpu;
use crate::table::{Figure, Row, Target};

/// About how many a dispatch makes.
const VERTICES: u32 = 1 << 19;

pub(super) fn run(Setup { gpu, .. }: &Setup) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for kind in Kind::ALL {
        for grid in [16, 32] {
            let what = format!("Forward differencing, {}, grid of {grid}", kind.name);
            let harness = Harness::new(gpu, &Workload::new(kind, grid, VERTICES));
            let kernels = checked_kernels(gpu, &harness).with_context(|| what.clone())?;
            let mut row = |against, ours, theirs, target| {
                let [ours, theirs] = [ours, theirs].map(Figure::Ms);
                rows.push(Row { what: what.clone(), against, ours, theirs, target });
            };
            let [ours, direct] = harness.race(gpu, kernels.each_ref())?;
            row("direct evaluation", ours, direct, Target::Faster(5.0));
            if kind == Kind::BICUBIC {
                let by_vertex = harness.for_each_vertex(gpu, "store_vertex");
                let by_row = harness.for_each_row(gpu, "store_row");
                let [ours, a, b] = harness.race(gpu, [&kernels[0], &by_vertex, &by_row])?;
                row("only storing", ours, a.min(b), Target::AtMost(3.0));
            }
        }
    }
    Ok(rows)
}

/// The renderer's kernel and the direct one, if they make the same vertices.
fn checked_kernels(gpu: &Gpu, harness: &Harness) -> Result<[Kernel; 2]> {
    let kernels = [harness.for_each_row(gpu, "main"), harness.for_each_vertex(gpu, "direct")];
    let (ours, direct) = (harness.output(gpu, &kernels[0])?, harness.output(gpu, &kernels[1])?);
    for (index, (a, b)) in ours.iter().zip(&direct).enumerate() {
        ensure!(agree(a, b), "the kernels differ at vertex {index}: {a:?} and {b:?}");
    }
    Ok(kernels)
}

/// Patches are about 1 across. Normals may round to neighbouring codes, but must be there.
fn agree(a: &Vertex, b: &Vertex) -> bool {
    let field = |vertex: &Vertex, shift: u32| (vertex.surface >> shift) & 0x7ff;
    Vec3::from(a.position).distance(b.position.into()) < 1e-3
        && [0, 11].iter().all(|&at| field(a, at) != 0 && field(a, at).abs_diff(field(b, at)) <= 2)
        && field(a, 22) == field(b, 22)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernels_make_the_same_vertices() {
        let gpu = Gpu::open().unwrap();
        for kind in Kind::ALL {
            let harness = Harness::new(&gpu, &Workload::new(kind, 16, 1000));
            checked_kernels(&gpu, &harness).unwrap();
        }
    }
}
