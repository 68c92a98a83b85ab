//! What the passes made, read back.

use super::buffers::Buffers;
use crate::gpu::Gpu;
use crate::layout::{Job, Vertex};
use crate::{Error, FrameStats};

pub(crate) struct Output {
    pub(crate) jobs: Vec<Job>,
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
}

impl Buffers {
    /// Waits for the contents of a complete frame.
    pub(crate) async fn read(
        &self,
        gpu: &Gpu,
        jobs: u32,
        stats: &FrameStats,
    ) -> Result<Output, Error> {
        Ok(Output {
            jobs: gpu.read_buffer(&self.jobs, 0, jobs).await?,
            vertices: gpu.read_buffer(&self.vertices, 0, stats.vertices as u32).await?,
            indices: gpu.read_buffer(&self.indices, 0, 3 * stats.triangles as u32).await?,
        })
    }
}

impl Output {
    /// Those of a job's triangles whose corners are three different points.
    pub(crate) fn triangles(&self, job: &Job) -> impl Iterator<Item = Result<[Vertex; 3], Error>> {
        let garbled = || Error::device("its triangles refer to vertices that it did not make");
        let triangle = move |first: u32| {
            let corners = self.indices.get(first as usize..first as usize + 3)?;
            let vertex = |k: usize| self.vertices.get(corners[k] as usize).copied();
            Some([vertex(0)?, vertex(1)?, vertex(2)?])
        };
        let has_area = |corners: &[Vertex; 3]| {
            let [a, b, c] = corners.map(|corner| corner.position);
            a != b && b != c && c != a
        };
        let all = (job.first_index..job.end_index).step_by(3).map(triangle);
        all.filter(move |corners| corners.as_ref().is_none_or(has_area))
            .map(move |corners| corners.ok_or_else(garbled))
    }
}
