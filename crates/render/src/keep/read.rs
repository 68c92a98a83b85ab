//! Reads a batch of levels back from the GPU, as meshes whose triangles share their corners.

use glam::Vec3;
use patchlight_tessellate::{Group, Line, Mesh, Triangle};
use rustc_hash::FxHashMap;

use crate::gpu::Gpu;
use crate::layout::{Job, ROOM_BITS, ROOM_OF_ONE, ROOM_STEPS, Segment, Vertex};
use crate::model::Model;
use crate::model::shape::faces;
use crate::plan::Plan;
use crate::tessellate::buffers::Buffers;
use crate::{Error, FrameStats};

/// What a job is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Owner {
    /// Its index in the batch.
    level: usize,
    group: Group,
    /// If its object has trimmed faces.
    face: Option<u32>,
}

/// Positions with the same bits become one only within the same of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Island {
    /// Solids that touch stay apart.
    Solid(u32),
    /// Patches are joined from one object to the next.
    Patches,
    Curves,
}

#[derive(Debug)]
pub(super) struct Reader {
    /// Of each job.
    owners: Vec<Owner>,
    level_count: usize,
}

impl Reader {
    pub(super) fn new(model: &Model, plan: &Plan, level_count: usize) -> Self {
        let mut owners = Vec::with_capacity(plan.job_count as usize);
        for batch in &plan.batches {
            let shape = &model.patches().shapes()[batch.shape];
            let objects = &model.scene().shapes[batch.shape].objects;
            owners.extend(plan.patches(model, batch).iter().map(|&k| {
                let patch = &shape.patches[k as usize];
                let has_faces = !faces(&objects[patch.object as usize]).is_empty();
                let group = Group { object: patch.object, is_closed: patch.closed };
                Owner { level: batch.instance, group, face: has_faces.then_some(patch.face) }
            }));
        }
        Self { owners, level_count }
    }

    pub(super) async fn read(
        &self,
        gpu: &Gpu,
        buffers: &Buffers,
        stats: &FrameStats,
    ) -> Result<Vec<Mesh>, Error> {
        let output = buffers.read(gpu, self.owners.len() as u32, stats).await?;
        let segment_count = output.jobs.iter().map(|job| job.end_segment).max().unwrap_or(0);
        let segments: Vec<Segment> = gpu.read_buffer(&buffers.segments, 0, segment_count).await?;
        let mut builders: Vec<_> = (0..self.level_count).map(|_| Builder::default()).collect();
        for (job, &owner) in output.jobs.iter().zip(&self.owners).filter(|(job, _)| job.strips != 0)
        {
            let builder = &mut builders[owner.level];
            builder.add_triangles(job, owner, output.triangles(job))?;
            let own = segments.get(job.first_segment as usize..job.end_segment as usize);
            own.into_iter().flatten().for_each(|segment| builder.add_line(owner, segment));
        }
        Ok(builders.into_iter().map(|builder| builder.mesh).collect())
    }
}

#[derive(Default)]
struct Builder {
    mesh: Mesh,
    positions: FxHashMap<([u32; 3], Island), u32>,
    regions: FxHashMap<Owner, u32>,
}

impl Builder {
    fn add_triangles(
        &mut self,
        job: &Job,
        owner: Owner,
        triangles: impl Iterator<Item = Result<[Vertex; 3], Error>>,
    ) -> Result<(), Error> {
        let region = *self.regions.entry(owner).or_insert_with(|| {
            self.mesh.regions.push(owner.group);
            self.mesh.regions.len() as u32 - 1
        });
        for triangle in triangles {
            let vertices = triangle?;
            let corners = vertices.map(|vertex| self.number(vertex.position, owner.island()));
            let surfaces = vertices.map(|vertex| vertex.surface);
            self.mesh.triangles.push(Triangle { corners, surfaces, region, error: job.used_error });
        }
        Ok(())
    }

    fn add_line(&mut self, owner: Owner, segment: &Segment) {
        let code = (segment.right & ROOM_BITS) >> ROOM_BITS.trailing_zeros();
        let octaves = (code as f32 - ROOM_OF_ONE as f32) / ROOM_STEPS as f32;
        let room = (code != 0).then(|| octaves.exp2());
        let island = if room.is_some() { owner.island() } else { Island::Curves };
        let ends = [segment.start, segment.end].map(|end| self.number(end, island));
        let sides = [segment.left, segment.right];
        self.mesh.lines.push(Line { ends, sides, room, group: owner.group });
    }

    fn number(&mut self, position: [f32; 3], island: Island) -> u32 {
        let bits = position.map(|x| (x + 0.0).to_bits());
        *self.positions.entry((bits, island)).or_insert_with(|| {
            self.mesh.positions.push(Vec3::from(position));
            self.mesh.positions.len() as u32 - 1
        })
    }
}

impl Owner {
    fn island(self) -> Island {
        if self.face.is_some() { Island::Solid(self.group.object) } else { Island::Patches }
    }
}
