//! Cuts a mesh into clusters that are culled as wholes, and packs them as `clusters.wgsl` reads them.
//!
//! ```text
//! cluster    centre | half size | its triangles or its lines
//! triangles  a texel for each vertex: position, surface | a word for each triangle: three bytes
//! lines      two texels for each: start, left side | end, right side
//! ```

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::mesh::area_normal;
use crate::{Group, Line, Mesh, Triangle};

/// The most triangles or lines in a cluster. Its vertices can then be numbered in a byte.
const CLUSTER_SIZE: usize = 64;
/// Large triangles among small ones make smaller clusters, whose boxes are more often hidden.
const LARGE_CLUSTER_SIZE: usize = 16;
/// Up to this many neighbours are sorted by the way they face, and larger numbers by their place.
const NEIGHBOURHOOD: usize = 1024;
/// Fewer than this are not worth a cluster of their own.
const LEAST_SIZE: usize = 12;
/// Triangles are large from this area on, some six pixels.
const LARGE_AREA: f32 = 30.0;

const BOX_TEXELS: usize = 2;

/// A mesh, ready for the GPU.
#[derive(Clone, Debug, Default)]
pub struct Clusters {
    /// What the host culls.
    pub clusters: Vec<Cluster>,
    /// What the GPU reads.
    pub texels: Vec<[u32; 4]>,
}

/// Triangles or lines that lie together.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    /// The centre of its box.
    pub center: Vec3,
    /// Half the size of its box.
    pub half_size: Vec3,
    /// What it is hidden with.
    pub group: Group,
    /// Where its texels start.
    pub first_texel: u32,
    /// The number of its triangles or lines.
    pub count: u32,
    /// Which they are.
    pub contents: Contents,
}

/// What a cluster holds.
#[derive(Clone, Copy, Debug)]
pub enum Contents {
    /// Triangles.
    Triangles {
        /// The number of their vertices.
        vertex_count: u32,
        /// The axis of a cone that holds their normals.
        axis: Vec3,
        /// The sine of half the cone's angle, or more than 1 if that is not acute.
        sine: f32,
        /// Their mean area. Large ones are clustered apart, since they may hide others.
        area: f32,
    },
    /// Segments of curves.
    Curves,
    /// Segments of borders.
    Borders {
        /// The most that any has of [`Line::room`].
        room: f32,
    },
}

impl Cluster {
    /// Whether it is triangles that all show their backs to an eye. The eye's weight is 1, or 0 if
    /// it is a direction.
    pub fn faces_away(&self, eye: Vec3, weight: f32) -> bool {
        let Contents::Triangles { axis, sine, .. } = self.contents else { return false };
        let (frustum, half_size) = (self.center * weight - eye, self.half_size * weight);
        axis.dot(frustum) - axis.abs().dot(half_size) > sine * (frustum.abs() + half_size).length()
    }
}

/// A triangle or a line, while they are sorted.
#[derive(Clone, Copy)]
struct Item {
    index: u32,
    center: Vec3,
    /// What a cluster's items should share: a triangle's normal, or the logarithm of a border's room.
    feature: Vec3,
}

impl Clusters {
    /// Clusters the triangles and the lines of each group.
    pub fn new(mesh: &Mesh) -> Self {
        let triangle = |index: u32| {
            let points = mesh.points(&mesh.triangles[index as usize]);
            let center = points.into_iter().sum::<Vec3>() / 3.0;
            Item { index, center, feature: area_normal(points).normalize_or_zero() }
        };
        let line = |index: u32| {
            let Line { ends, room, .. } = mesh.lines[index as usize];
            let center = mesh.positions[ends[0] as usize];
            Item { index, center, feature: Vec3::X * room.map_or(0.0, |room| 0.4 * room.log2()) }
        };
        // A mesh that is mostly large triangles, or has few at all, is not divided by size.
        let large_count = mesh.triangles.par_iter().filter(|t| is_large(mesh, t)).count();
        let sorts_by_size = mesh.triangles.len() > (2 * CLUSTER_SIZE).max(2 * large_count);
        let group = |k: u32| {
            let triangle = &mesh.triangles[k as usize];
            (mesh.group(triangle), sorts_by_size && large_count > 0 && is_large(mesh, triangle))
        };
        let pack = |parts: &[Vec<u32>]| {
            let mut some = Self::default();
            for part in parts {
                some.add_triangles(mesh, part.iter().map(|&k| &mesh.triangles[k as usize]));
            }
            some
        };
        let mut all = Self::default();
        let parts = divide(mesh.triangles.len(), group, triangle, |&(_, is_large)| {
            if is_large { LARGE_CLUSTER_SIZE } else { CLUSTER_SIZE }
        });
        for some in parts.par_chunks(NEIGHBOURHOOD).map(pack).collect::<Vec<_>>() {
            let moved =
                |c: Cluster| Cluster { first_texel: c.first_texel + all.texels.len() as u32, ..c };
            all.clusters.extend(some.clusters.into_iter().map(moved));
            all.texels.extend(some.texels);
        }
        let kind = |k: u32| (mesh.lines[k as usize].group, mesh.lines[k as usize].room.is_some());
        for part in divide(mesh.lines.len(), kind, line, |_| CLUSTER_SIZE) {
            all.add_lines(mesh, part.iter().map(|&k| &mesh.lines[k as usize]));
        }
        all
    }

    fn add_triangles<'a>(
        &mut self,
        mesh: &Mesh,
        triangles: impl Iterator<Item = &'a Triangle> + Clone,
    ) {
        let Some(group) = triangles.clone().next().map(|first| mesh.group(first)) else { return };
        let first_texel = self.begin();
        let mut numbers = FxHashMap::with_capacity_and_hasher(2 * CLUSTER_SIZE, Default::default());
        let mut words = Vec::with_capacity(CLUSTER_SIZE);
        for triangle in triangles.clone() {
            let [a, b, c] = [0, 1, 2].map(|k| {
                let (corner, surface) = (triangle.corners[k], triangle.surfaces[k]);
                *numbers.entry((corner, surface)).or_insert_with(|| {
                    self.texels.push(texel(mesh.positions[corner as usize], surface));
                    (self.texels.len() - 1 - first_texel - BOX_TEXELS) as u32
                })
            });
            words.push(a | b << 8 | c << 16);
        }
        let padded = |four: &[u32]| std::array::from_fn(|k| four.get(k).copied().unwrap_or(0));
        self.texels.extend(words.chunks(4).map(padded));

        let normals = triangles.clone().filter_map(|t| area_normal(mesh.points(t)).try_normalize());
        let [low, high] = bounds(normals.clone());
        let axis = (low + high).normalize_or_zero();
        let cosine = normals.map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        // The margin covers the rounding of thin triangles' normals.
        let sine = if cosine > 0.0 { (1.0 - cosine * cosine).max(0.0).sqrt() + 0.01 } else { 2.0 };
        let area: f32 = triangles.clone().map(|t| area_normal(mesh.points(t)).length()).sum();
        let (vertex_count, area) = (numbers.len() as u32, area / words.len() as f32);
        let contents = Contents::Triangles { vertex_count, axis, sine, area };
        let points = triangles.flat_map(|triangle| mesh.points(triangle));
        self.add(bounds(points), group, first_texel, words.len(), contents);
    }

    fn add_lines<'a>(&mut self, mesh: &Mesh, lines: impl Iterator<Item = &'a Line> + Clone) {
        let Some(group) = lines.clone().next().map(|first| first.group) else { return };
        let first_texel = self.begin();
        let ends = |line: &Line| line.ends.map(|end| mesh.positions[end as usize]);
        for line in lines.clone() {
            self.texels.extend([0, 1].map(|k| texel(ends(line)[k], line.sides[k])));
        }
        let room = lines.clone().filter_map(|line| line.room).reduce(f32::max);
        let contents = room.map_or(Contents::Curves, |room| Contents::Borders { room });
        self.add(bounds(lines.clone().flat_map(ends)), group, first_texel, lines.count(), contents);
    }

    /// Leaves room for a cluster's box, and says where.
    fn begin(&mut self) -> usize {
        self.texels.extend([[0; 4]; BOX_TEXELS]);
        self.texels.len() - BOX_TEXELS
    }

    fn add(
        &mut self,
        bounds: [Vec3; 2],
        group: Group,
        at: usize,
        count: usize,
        contents: Contents,
    ) {
        let [low, high] = bounds;
        let (center, half_size) = (low.midpoint(high), 0.5 * (high - low));
        self.texels[at..at + BOX_TEXELS].copy_from_slice(&[center, half_size].map(|v| texel(v, 0)));
        self.clusters.push(Cluster {
            center,
            half_size,
            group,
            first_texel: at as u32,
            count: count as u32,
            contents,
        });
    }
}

fn is_large(mesh: &Mesh, triangle: &Triangle) -> bool {
    area_normal(mesh.points(triangle)).length() > LARGE_AREA
}

fn texel(position: Vec3, word: u32) -> [u32; 4] {
    [position.x.to_bits(), position.y.to_bits(), position.z.to_bits(), word]
}

fn bounds(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::MAX, Vec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

/// The indices of the items of each cluster. Those of one cluster are of one kind.
fn divide<K: Ord>(
    count: usize,
    kind: impl Fn(u32) -> K + Sync,
    item: impl Fn(u32) -> Item + Sync + Send,
    size: impl Fn(&K) -> usize + Sync,
) -> Vec<Vec<u32>> {
    let mut items: Vec<Item> =
        (0..count as u32).into_par_iter().with_min_len(1 << 16).map(item).collect();
    if !items.is_sorted_by_key(|item| kind(item.index)) {
        items.sort_by_cached_key(|item| kind(item.index));
    }
    let kinds = items.par_chunk_by_mut(|a, b| kind(a.index) == kind(b.index));
    kinds.flat_map_iter(|items| split(items, size(&kind(items[0].index)))).collect()
}

/// A k-d tree, by place at the top, and below that by feature for as long as it varies.
fn split(items: &mut [Item], size: usize) -> Vec<Vec<u32>> {
    let count = items.len();
    if count <= size {
        return vec![items.iter().map(|item| item.index).collect()];
    }
    let by_feature = (count <= NEIGHBOURHOOD).then(|| split_by_feature(items)).flatten();
    let middle = by_feature.unwrap_or_else(|| {
        let [low, high] = bounds(items.iter().map(|item| item.center));
        let (axis, middle) = ((high - low).max_position(), (count / 2).next_multiple_of(size));
        items.select_nth_unstable_by(middle, |a, b| a.center[axis].total_cmp(&b.center[axis]));
        middle
    });
    let (low, high) = items.split_at_mut(middle);
    let (mut low, high) = if count > 16 * NEIGHBOURHOOD {
        rayon::join(|| split(low, size), || split(high, size))
    } else {
        (split(low, size), split(high, size))
    };
    low.extend(high);
    low
}

/// Cuts at the middle of the range, not at the median: machined parts face a few ways only.
fn split_by_feature(items: &mut [Item]) -> Option<usize> {
    let [low, high] = bounds(items.iter().map(|item| item.feature));
    let axis = (high - low).max_position();
    // A little off the middle, where the normals of faces along the axis lie.
    let cut = 0.4 * low[axis] + 0.6 * high[axis];
    let below = items.iter().filter(|item| item.feature[axis] < cut).count();
    let is_worthwhile = (high - low)[axis] > 0.5 && below.min(items.len() - below) >= LEAST_SIZE;
    is_worthwhile.then(|| {
        items.select_nth_unstable_by(below, |a, b| a.feature[axis].total_cmp(&b.feature[axis]));
        below
    })
}
