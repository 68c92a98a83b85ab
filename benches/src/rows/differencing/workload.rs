//! Patches and their rows, laid out as `heap.wgsl` and `work.wgsl` describe.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, DVec4, Vec3};
use patchlight_shaders::DEGREES;
use patchlight_spline::weighted;
use patchlight_testkit::{Random, net};

pub(super) const HEAP_WIDTH: u32 = 1 << 13;
/// Room for a header, of which the kernels read two texels.
pub(super) const PATCH_STRIDE: u32 = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Kind {
    pub(super) name: &'static str,
    pub(super) degree: usize,
    rational: bool,
    /// One side is collapsed, and each row is a vertex shorter than the one before.
    pub(super) triangular: bool,
}

impl Kind {
    pub(super) const BICUBIC: Self =
        Self { name: "bicubic", degree: 3, rational: false, triangular: false };
    pub(super) const ALL: [Self; 4] = [
        Self::BICUBIC,
        Self { name: "rational", rational: true, ..Self::BICUBIC },
        Self { name: "degree 7", degree: 7, ..Self::BICUBIC },
        Self { name: "triangular", triangular: true, ..Self::BICUBIC },
    ];

    pub(super) fn class(self) -> usize {
        2 * DEGREES.partition_point(|&degree| degree < self.degree) + usize::from(self.rational)
    }

    /// A bumpy patch over the unit square, or over a triangle in it.
    fn points(self, random: &mut Random) -> Vec<DVec4> {
        let patch = net([self.degree; 2], |u, v| {
            let width = if self.triangular { 1.0 - u } else { 1.0 };
            let point = DVec3::new(u - 0.5, v - 0.5, random.between(-0.2, 0.2));
            let weight = if self.rational { random.between(0.6, 1.0) } else { 1.0 };
            weighted(point * DVec3::new(1.0, width, width), weight)
        });
        patch.points().to_vec()
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    patch_at: u32,
    placement_at: u32,
    first_vertex: u32,
    counts: u32,
    across: f32,
    start: f32,
    step: f32,
    first_index: u32,
}

#[derive(Debug)]
pub(super) struct Workload {
    pub(super) kind: Kind,
    /// The rows in a patch, and the vertices in its longest.
    pub(super) grid: u32,
    pub(super) vertices_per_patch: u32,
    pub(super) vertex_count: u32,
    pub(super) placement_at: u32,
    pub(super) heap: Vec<[u32; 4]>,
    pub(super) rows: Vec<Row>,
}

impl Workload {
    /// The interior rows of enough distinct patches for at most this many vertices.
    pub(super) fn new(kind: Kind, grid: u32, vertices: u32) -> Self {
        let row_length = |row| if kind.triangular { grid - row } else { grid };
        let vertices_per_patch = (0..grid).map(row_length).sum();
        let patches = vertices / vertices_per_patch;
        let texel = |xyz: Vec3, w: u32| [xyz.x.to_bits(), xyz.y.to_bits(), xyz.z.to_bits(), w];
        let random = &mut Random::new(1);

        let mut heap = vec![[0; 4]; (patches * PATCH_STRIDE) as usize];
        for at in (0..heap.len()).step_by(PATCH_STRIDE as usize) {
            heap[at] = texel(random.point().as_vec3(), kind.class() as u32);
            heap[at + 1] = texel(Vec3::splat(0.5), heap.len() as u32);
            let points = kind.points(random);
            heap.extend(points.iter().map(|p| p.as_vec4().to_array().map(f32::to_bits)));
        }
        let placement_at = heap.len() as u32;
        let [x, y] = [Vec3::new(0.8, 0.6, 0.0), Vec3::new(-0.6, 0.8, 0.0)];
        heap.extend([
            texel(x, 0),
            texel(y, 0),
            texel(Vec3::Z, 1f32.to_bits()),
            texel(Vec3::ONE, 0),
        ]);
        heap.resize((heap.len() + 1).next_multiple_of(HEAP_WIDTH as usize), [0; 4]);

        let (mut rows, mut vertex_count) = (Vec::new(), 0);
        for (patch, row) in (0..patches).flat_map(|patch| (0..grid).map(move |row| (patch, row))) {
            let count = row_length(row);
            let step = 1.0 / (count + 1) as f32;
            rows.push(Row {
                patch_at: patch * PATCH_STRIDE,
                placement_at,
                first_vertex: vertex_count,
                counts: count,
                across: (row + 1) as f32 / (grid + 1) as f32,
                start: step,
                step,
                first_index: 0,
            });
            vertex_count += count;
        }
        Self { kind, grid, vertices_per_patch, vertex_count, placement_at, heap, rows }
    }
}
