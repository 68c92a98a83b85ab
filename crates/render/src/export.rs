//! Reads the GPU's triangles back as polygon meshes.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3, Vec3};
use patchlight_scene::{Mesh, Scene, Shape};
use patchlight_tessellate::{
    MaterialGroup, MeshingError, Numbering, Triangulation, facet_mesh, group_object,
    material_group, triangulate, with_normals,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::gpu::block_on;
use crate::layout::{Job, MATERIAL_BITS};
use crate::model::Model;
use crate::plan::{Goal, Needs};
use crate::tessellate::output::Output;
use crate::{Error, Renderer, View};

/// How fine a mesh is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// That view's triangles with nothing culled. What is outside its frustum is coarse.
    View(View),
    /// The largest distance from the surface, in the scene's units.
    Tolerance(f64),
}

impl Renderer {
    /// The model's surfaces as a scene of triangle meshes.
    ///
    /// For a view they are exactly the GPU's, and each instance gets a shape of its own. For a
    /// tolerance they are made in f64 on the processor, and instances stay instances.
    pub fn mesh(&mut self, accuracy: Accuracy) -> Result<Scene, Error> {
        block_on(self.mesh_async(accuracy))
    }

    /// As [`Self::mesh`], in the way of [`Self::draw_async`].
    pub async fn mesh_async(&mut self, accuracy: Accuracy) -> Result<Scene, Error> {
        let model = self.model.as_mut().ok_or(Error::NoModel)?;
        let view = match accuracy {
            Accuracy::View(view) => view.centered_on(model.patches().bounds()),
            Accuracy::Tolerance(tolerance) => {
                return triangulate(model.scene(), model.patches(), tolerance)
                    .map(Triangulation::into_scene)
                    .map_err(|e| match e {
                        MeshingError::Tolerance => Error::InvalidAccuracy,
                        MeshingError::TooManyTriangles | MeshingError::Rounding => {
                            Error::TooManyTriangles
                        }
                        other => Error::device(other),
                    });
            }
        };
        Error::check_accuracy(view.error_px)?;
        let goal = Goal::Everything(view, Needs::default());
        let gpu = &self.gpu;
        let stats = self.tessellator.exactly(model, &goal).await?;

        let (plan, buffers) = (&self.tessellator.plan, &self.tessellator.buffers);
        let output = buffers.read(gpu, plan.job_count, &stats).await?;
        // The GPU allocates in any order. Sorting by patch makes the result repeatable.
        let mut objects = BTreeMap::<_, Vec<_>>::new();
        for batch in &plan.batches {
            let index = batch.shape;
            let (shape, source) = (&model.patches().shapes()[index], &model.scene().shapes[index]);
            for (&k, job) in
                plan.patches(model, batch).iter().zip(&output.jobs[batch.first_job as usize..])
            {
                let patch = &shape.patches[k as usize];
                if !patch.is_curve() && job.strips != 0 {
                    let key = (batch.instance, material_group(patch, source));
                    objects.entry(key).or_default().push((k, job));
                }
            }
        }
        let from_gpu = DAffine3::from_translation(goal.origin())
            * DAffine3::from_scale(DVec3::splat(model.unit));
        let meshes = objects.into_par_iter().map(|((instance, object), mut jobs)| {
            jobs.sort_by_key(|&(patch, _)| patch);
            Ok((instance, object, output.mesh(jobs.into_iter().map(|(_, job)| job), from_gpu)?))
        });
        let mut meshes: Vec<_> = meshes.collect::<Result<_, Error>>()?;
        for (instance, placed) in model.instances.iter().enumerate() {
            let (mask, transform) = (model.hidden.of(placed.source), placed.world_from_shape);
            let objects = &model.scene().shapes[placed.shape].objects;
            let facets = &model.patches().shapes()[placed.shape].facets;
            for (object, triangles) in facets.objects() {
                if !mask.is_whole && !mask.hides(object as usize) && !triangles.is_empty() {
                    let group = (object, objects[object as usize].material);
                    meshes.push((
                        instance,
                        group,
                        facet_mesh(facets, triangles, transform).map_err(Error::device)?,
                    ));
                }
            }
        }
        Ok(assemble(model, meshes))
    }
}

impl Output {
    /// Vertices with the same bits become one. Nothing is moved or merged by distance.
    fn mesh<'a>(
        &self,
        jobs: impl Iterator<Item = &'a Job>,
        from_gpu: DAffine3,
    ) -> Result<Mesh, Error> {
        let (mut positions, mut normals) = (Numbering::default(), Numbering::default());
        for triangle in jobs.flat_map(|job| self.triangles(job)) {
            let corners = triangle?;
            let codes = corners.map(|corner| corner.surface & !MATERIAL_BITS);
            // An apex has no normal, and takes another corner's.
            let any = codes.into_iter().max().unwrap_or(0);
            for (corner, code) in corners.into_iter().zip(codes) {
                positions.add(corner.position.map(|x| (x + 0.0).to_bits()));
                normals.add(if code == 0 { any } else { code });
            }
        }
        let place = |bits: [u32; 3]| {
            from_gpu.transform_point3(Vec3::from(bits.map(f32::from_bits)).as_dvec3())
        };
        with_normals(positions.values.into_iter().map(place).collect(), positions.numbers, normals)
            .map_err(Error::device)
    }
}

/// Gives each mesh, with its instance and group, the names and materials of those.
fn assemble(model: &Model, meshes: Vec<(usize, MaterialGroup, Mesh)>) -> Scene {
    let (mut scene, mut made) = (model.scene().setting(), FxHashMap::default());
    for (instance, group, mesh) in meshes {
        let source = &model.scene().shapes[model.instances[instance].shape];
        let k = *made.entry(instance).or_insert_with(|| {
            scene.shapes.push(Shape::new(&source.name, Vec::new()));
            scene.shapes.len() - 1
        });
        scene.shapes[k].objects.push(group_object(mesh, group, source));
    }
    for (k, placed) in model.instances.iter().enumerate() {
        if let Some(&shape) = made.get(&k) {
            let mut instance = model.patches().instances()[placed.source].clone();
            (instance.shape, instance.transform) = (shape, DAffine3::IDENTITY);
            instance.hidden = false;
            scene.instances.push(instance);
        }
    }
    scene
}
