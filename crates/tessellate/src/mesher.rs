//! The mesher: triangles within a tolerance, in f64 and on all cores.
//!
//! It takes the steps of the GPU's passes, with the same bounds. Each patch chooses its levels, each
//! edge takes the highest that is asked of it, and rows are stepped by forward differences. A vertex
//! on an edge is made once and has one number, so the mesh is closed whatever the rounding.

mod levels;
mod rows;
mod zip;

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3};
use patchlight_patches::{Bounds, Extent, Patch, PatchSet, PatchShape};
use patchlight_scene::{Mesh, MeshError, Scene, Shape};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::levels::Levels;
use self::rows::{Rows, Vertex};
use crate::triangulation::Origins;
use crate::{
    Frustum, Leaf, Marks, MaterialGroup, Numbering, Pieces, RingUse, Seams, Triangulation,
    edge_stretches, facet_mesh, group_object, largest_stretch, material_group, pack_normal,
    side_point, whole_ring, with_normals,
};

/// For all shapes together, each counted once. They take about 3 GB.
const MAX_TRIANGLES: f64 = 50e6;
/// For one shape.
const MAX_PIECES: usize = 1 << 18;
/// The least tolerance, as a share of the coordinates.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Why there is no mesh.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshingError {
    /// The tolerance is not a positive, finite number.
    #[error("the allowed error must be a positive number")]
    Tolerance,
    /// The triangles would not fit in memory.
    #[error("this accuracy takes more triangles than fit in memory; allow a larger error")]
    TooManyTriangles,
    /// The tolerance is below the rounding of the coordinates.
    #[error("this accuracy is finer than the model's coordinates can hold; allow a larger error")]
    Rounding,
    /// A coordinate has overflowed.
    #[error("the triangles are faulty: {0}")]
    Mesh(#[from] MeshError),
}

/// The surfaces of `patches`, which were made from `scene`, as meshes within `tolerance` of them.
/// Instances stay instances, and hidden ones are left out.
pub fn triangulate(
    scene: &Scene,
    patches: &PatchSet,
    tolerance: f64,
) -> Result<Triangulation, MeshingError> {
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(MeshingError::Tolerance);
    }
    // A shape is as fine as its largest instance needs.
    let mut errors = BTreeMap::new();
    for instance in patches.shown() {
        let error = errors.entry(instance.shape).or_insert(f64::INFINITY);
        *error = error.min(tolerance / largest_stretch(instance.transform.matrix3));
    }
    let plan =
        |(&index, &error): (&usize, &f64)| Ok((index, Plan::new(&patches.shapes()[index], error)?));
    let plans: Vec<_> = errors.par_iter().map(plan).collect::<Result<_, MeshingError>>()?;
    if plans.iter().map(|(_, plan)| plan.triangle_count()).sum::<f64>() > MAX_TRIANGLES {
        return Err(MeshingError::TooManyTriangles);
    }
    let make = |(index, plan): (usize, Plan)| Ok((index, plan.meshes(&scene.shapes[index])?));
    let shapes: Vec<_> = plans.into_par_iter().map(make).collect::<Result<_, MeshError>>()?;

    let (mut meshed, mut numbers) = (scene.setting(), FxHashMap::default());
    let (mut nodes, mut origins) = (Vec::new(), Vec::new());
    for (index, (shape, own)) in shapes.into_iter().filter(|(_, (_, own))| !own.is_empty()) {
        numbers.insert(index, meshed.shapes.len());
        meshed.shapes.push(shape);
        origins.push((index, own));
    }
    for (index, instance) in patches.instances().iter().enumerate().filter(|(_, i)| !i.hidden) {
        if let Some(&shape) = numbers.get(&instance.shape) {
            meshed.instances.push_mut(instance.clone()).shape = shape;
            nodes.push(patches.node_of(index));
        }
    }
    Ok(Triangulation { scene: meshed, nodes, origins })
}

/// A patch, or a piece of one.
struct Job {
    patch: u32,
    piece: Option<usize>,
    levels: Levels,
    ring: Vec<RingUse>,
}

/// A corner or an edge.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// An edge's segments.
    level: u32,
    is_corner: bool,
    /// The number of the corner, or of the first vertex inside the edge.
    first_vertex: u32,
}

/// One shape with all its levels.
struct Plan<'a> {
    shape: &'a PatchShape,
    pieces: Pieces,
    jobs: Vec<Job>,
    slots: Vec<Slot>,
}

/// One job's triangles. Its vertices are those of its ring, and then those inside.
struct Grid {
    /// For the ring's, their numbers among the shared vertices.
    shared: Vec<u32>,
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    face: usize,
    /// For the ring's, the number of the edge of a face that leaves each, if one does.
    edges: Vec<Option<u32>>,
    /// For each vertex, or empty.
    texture: Vec<DVec2>,
}

impl<'a> Plan<'a> {
    fn new(shape: &'a PatchShape, error: f64) -> Result<Self, MeshingError> {
        // The cells of trimmed faces, and their borders, have used some of the tolerance already.
        let error = error - (2.0 * shape.cell_accuracy).min(0.4 * error);
        let frustum = Frustum { precision: 0.0, ..Frustum::uniform(error) };
        check_room(shape, error)?;
        let (mut pieces, mut leaves, mut whole) = (Pieces::default(), Vec::new(), Vec::new());
        for (patch, bounds) in (0..).zip(&shape.patch_bounds) {
            if shape.patches[patch as usize].is_curve() {
                continue;
            } else if frustum.excess(&Extent::of(bounds), 0.0).is_none() {
                whole.push((patch, None));
                continue;
            }
            let root = pieces.root(0, shape, patch, &frustum);
            pieces.split(root, &frustum, &mut leaves, MAX_PIECES);
        }
        if leaves.len() >= MAX_PIECES {
            return Err(MeshingError::TooManyTriangles);
        }
        let first_mark_slot = (shape.corners.len() + shape.edges.len()) as u32;
        let (stretches, mut marks) = (edge_stretches(shape), Marks::default());
        let seams = Seams { shape, edge_stretches: &stretches, first_slot: 0, first_mark_slot };
        marks.set(&seams, leaves.iter().map(|leaf| (leaf.patch, pieces[leaf.piece].cell)));
        whole.extend(leaves.iter().map(|&Leaf { patch, piece, .. }| (patch, Some(piece))));
        whole.sort_by_key(|job| job.0);

        let job = |(patch, piece): (u32, Option<usize>)| {
            let (own, mut ring) = (piece.map(|piece| &pieces[piece]), Vec::with_capacity(4));
            match own {
                Some(piece) => seams.ring(&marks, patch, piece.cell, &mut ring),
                None if leaves.is_empty() => {
                    whole_ring(shape, &stretches, &shape.patches[patch as usize], &mut ring);
                }
                None => seams.ring(&marks, patch, crate::pieces::WHOLE, &mut ring),
            }
            let bounds = own.map_or(&shape.patch_bounds[patch as usize], |piece| &piece.bounds);
            let levels = Levels::new(bounds, frustum.least_error);
            // Turning the patch makes side 1 its first.
            let first = ring.partition_point(|edge| levels.is_turned && edge.side == 0);
            ring.rotate_left(first);
            Job { patch, piece, levels, ring }
        };
        let jobs: Vec<_> = whole.into_par_iter().with_min_len(64).map(job).collect();
        let mut slots = vec![Slot::default(); (first_mark_slot + marks.slot_count()) as usize];
        for (job, edge) in jobs.iter().flat_map(|job| job.ring.iter().map(move |edge| (job, edge)))
        {
            slots[edge.corner_slot as usize].is_corner = true;
            if edge.share > 0.0 {
                let slot = &mut slots[edge.edge_slot as usize];
                slot.level = slot.level.max(job.levels.of_edge(edge));
            }
        }
        Ok(Self { shape, pieces, jobs, slots })
    }

    /// By Euler's formula.
    fn triangle_count(&self) -> f64 {
        let of_job = |job: &Job| {
            let ring = job.ring.iter().map(|edge| f64::from(self.level(edge))).sum::<f64>();
            ring + 2.0 * job.levels.row_lengths().map(f64::from).sum::<f64>() - 2.0
        };
        self.jobs.iter().map(of_job).sum()
    }

    fn level(&self, edge: &RingUse) -> u32 {
        if edge.share > 0.0 { self.slots[edge.edge_slot as usize].level } else { 1 }
    }

    fn patch(&self, job: &Job) -> &Patch {
        &self.shape.patches[job.patch as usize]
    }

    /// A mesh for each object and material.
    fn meshes(mut self, source: &Shape) -> Result<(Shape, Vec<Origins>), MeshError> {
        let edge_numbers = self.shape.edge_numbers();
        let mut count = 0;
        for slot in &mut self.slots {
            slot.first_vertex = count;
            count += u32::from(slot.is_corner) + slot.level.saturating_sub(1);
        }
        let grids: Vec<_> = self
            .jobs
            .par_iter()
            .with_min_len(16)
            .map(|job| self.grid(job, &edge_numbers))
            .collect();
        // Where several jobs have a vertex, the first one's position stands.
        let (mut points, mut groups) =
            (vec![DVec3::ZERO; count as usize], BTreeMap::<_, Vec<_>>::new());
        for grid in grids.iter().rev() {
            grid.shared.iter().zip(&grid.vertices).for_each(|(&k, v)| points[k as usize] = v.point);
        }
        for (job, grid) in self.jobs.iter().zip(grids) {
            groups.entry(material_group(self.patch(job), source)).or_default().push(grid);
        }
        let join =
            |(group, grids): (MaterialGroup, _)| Ok((group, joined(grids, &points, group.0)?));
        let mut meshes: Vec<_> =
            groups.into_par_iter().map(join).collect::<Result<_, MeshError>>()?;
        for (object, triangles) in self.shape.facets.objects() {
            let mesh = facet_mesh(&self.shape.facets, triangles, DAffine3::IDENTITY)?;
            let origins = Origins { object: object as usize, ..Origins::default() };
            meshes.push(((object, source.objects[object as usize].material), (mesh, origins)));
        }
        meshes.retain(|(_, (mesh, _))| mesh.face_count() > 0);
        let object = |(group, (mesh, origins))| (group_object(mesh, group, source), origins);
        let (objects, origins) = meshes.into_iter().map(object).unzip();
        Ok((Shape::new(&source.name, objects), origins))
    }

    fn grid(&self, job: &Job, edge_numbers: &[Option<u32>]) -> Grid {
        let mut edges = Vec::new();
        let (patch, piece) = (self.patch(job), job.piece.map(|piece| &self.pieces[piece]));
        let normals = patch.normals_within(piece.map_or([[0.0, 1.0]; 2], |piece| piece.ranges()));
        let rows = Rows::new(piece.map_or(&patch.net, |piece| &piece.net), normals, patch.flipped);
        let mut texture = Vec::new();
        let mut map = |[from, to]: [DVec2; 2], segments: u32, skipped: u32| {
            let Some(net) = patch.texture.as_deref() else { return };
            let [[u0, u1], [v0, v1]] = piece.map_or([[0.0, 1.0]; 2], |piece| piece.ranges());
            let along =
                (skipped..segments).map(|k| from.lerp(to, f64::from(k) / f64::from(segments)));
            texture.extend(along.map(|at| net.eval(u0 + (u1 - u0) * at.x, v0 + (v1 - v0) * at.y)));
        };
        let (mut shared, mut vertices, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for (k, edge) in job.ring.iter().enumerate() {
            let next = job.ring.get(k + 1).filter(|next| next.side == edge.side);
            let (end, level) = (next.map_or(1.0, |next| next.start), self.level(edge));
            let first = vertices.len();
            let ends = [edge.start, end].map(|s| side_point(edge.side, s));
            rows.step(ends, level, 0, &mut vertices);
            map(ends, level, 0);
            vertices[first].point = edge.corner.unwrap_or(vertices[first].point);
            shared.push(self.slots[edge.corner_slot as usize].first_vertex);
            let inside = |k: u32| {
                let first = self.slots[edge.edge_slot as usize].first_vertex;
                first + if edge.reversed { level - k } else { k } - 1
            };
            shared.extend((1..level).map(inside));
            edges.resize(shared.len(), edge.edge.and_then(|edge| edge_numbers[edge as usize]));
            let share = |k: u32| edge.start + (end - edge.start) * f64::from(k) / f64::from(level);
            places.extend((0..level).map(|k| (job.levels.side(edge.side), share(k))));
        }
        let lengths: Vec<_> = job.levels.row_lengths().collect();
        for (row, &length) in (1..).zip(&lengths) {
            rows.step(job.levels.row(row), length + 1, 1, &mut vertices);
            map(job.levels.row(row), length + 1, 1);
        }
        let mut triangles = zip::triangles(&places, &lengths, job.levels.runs_along_u());
        // A collapsed side has one vertex at both ends, and its triangle has no area.
        let same = |a: u32, b: u32| {
            shared.get(a as usize).is_some_and(|a| shared.get(b as usize) == Some(a))
        };
        triangles.retain(|&[a, b, c]| !(same(a, b) || same(b, c) || same(c, a)));
        if patch.flipped {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Grid {
            shared,
            vertices,
            triangles,
            face: self.shape.face_of(job.patch as usize)[1],
            edges,
            texture,
        }
    }
}

/// Refuses at once what would take long to find hopeless.
fn check_room(shape: &PatchShape, error: f64) -> Result<(), MeshingError> {
    // Only a patch whose normals lie in a cone is sure to have close bounds.
    let cells = |bounds: &Bounds| {
        let [u, v] = bounds.bend.demand().map(|demand| (f64::from(demand) / (4.0 * error)).sqrt());
        if bounds.cone_sine <= 1.0 { u.max(1.0) * v.max(1.0) } else { 0.0 }
    };
    let is_bent = shape.patch_bounds.iter().any(|bounds| bounds.bend.demand() != [0.0; 2]);
    if shape.patch_bounds.iter().map(cells).sum::<f64>() > 2.0 * MAX_TRIANGLES {
        Err(MeshingError::TooManyTriangles)
    } else if is_bent
        && error < ROUNDING * shape.bounds.min.abs().max(shape.bounds.max.abs()).max_element()
    {
        Err(MeshingError::Rounding)
    } else {
        Ok(())
    }
}

/// One mesh of some grids, whose rings' vertices lie at `points`.
fn joined(grids: Vec<Grid>, points: &[DVec3], object: u32) -> Result<(Mesh, Origins), MeshError> {
    let mut origins = Origins { object: object as usize, ..Origins::default() };
    let (mut positions, mut corners, mut normals) = (Vec::new(), Vec::new(), Numbering::default());
    let (mut known, mut numbers) = (FxHashMap::default(), Vec::new());
    let (mut texture_points, is_textured) =
        (Numbering::default(), grids.iter().all(|grid| !grid.texture.is_empty()));
    for Grid { shared, vertices, triangles, face, edges, texture } in grids {
        for &corner in triangles.as_flattened().iter().take_while(|_| is_textured) {
            // In single precision, neighbours mostly agree to the bit.
            texture_points.add(texture[corner as usize].as_vec2().to_array().map(f32::to_bits));
        }
        numbers.clear();
        numbers.extend(vertices.iter().enumerate().map(|(k, vertex)| {
            let mut add = |point: DVec3| {
                positions.push(point);
                positions.len() as u32 - 1
            };
            let position = match shared.get(k) {
                Some(&number) => {
                    *known.entry(number).or_insert_with(|| add(points[number as usize]))
                }
                None => add(vertex.point),
            };
            (position, normals.number(pack_normal(vertex.normal)))
        }));
        for &corner in triangles.as_flattened() {
            corners.push(numbers[corner as usize].0);
            normals.numbers.push(numbers[corner as usize].1);
        }
        origins.faces.pop_if(|run| run.1 == face);
        origins.faces.push((corners.len() / 3, face));
        origins.edges.extend(edges.iter().enumerate().filter_map(|(k, &edge)| {
            let [a, b] = [k, (k + 1) % edges.len()].map(|k| numbers[k].0);
            Some(([a.min(b), a.max(b)], edge?))
        }));
    }
    origins.edges.sort_unstable();
    origins.edges.dedup();
    let mut mesh = with_normals(positions, corners, normals)?;
    if is_textured {
        let point = |bits: [u32; 2]| DVec2::from(bits.map(|bits| f32::from_bits(bits).into()));
        mesh = mesh.with_texture_points(
            texture_points.values.into_iter().map(point).collect(),
            texture_points.numbers,
        )?;
    }
    Ok((mesh, origins))
}
