//! Reads the GPU's triangles back as polygon meshes.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DAffine3, DVec3, Vec3};
use patchlight_patches::Facets;
use patchlight_scene::{Geometry, Instance, Mesh, Object, Scene, Shape};
use patchlight_tessellate::{pack_normal, unpack_normal};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::layout::{Job, MATERIAL_BITS};
use crate::model::Model;
use crate::model::hidden::Mask;
use crate::model::shape::faces;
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
    /// The model's surfaces as a scene of triangle meshes, exactly as the GPU makes them.
    ///
    /// With a tolerance, instances stay instances. For a view, each gets a shape of its own.
    pub fn mesh(&mut self, accuracy: Accuracy) -> Result<Scene, Error> {
        let model = self.model.as_mut().ok_or(Error::NoModel)?;
        let goal = match accuracy {
            Accuracy::View(view) => Error::check_accuracy(view.error_px)
                .map(|()| Goal::Everything(view, Needs::default())),
            Accuracy::Tolerance(tolerance) => {
                Error::check_accuracy(tolerance).map(|()| Goal::Shapes(tolerance))
            }
        }?;
        let gpu = &self.gpu;
        let stats = self.tessellator.exactly(model, &goal)?;

        let (plan, buffers) = (&self.tessellator.plan, &self.tessellator.buffers);
        let output = buffers.read(gpu, plan.job_count, &stats)?;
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
                    let object = &source.objects[patch.object as usize];
                    let face = faces(object).get(patch.face as usize);
                    let material = face.and_then(|face| face.material).or(object.material);
                    objects
                        .entry((batch.instance, (patch.object, material)))
                        .or_default()
                        .push((k, job));
                }
            }
        }
        let alone: FxHashMap<_, _> = model
            .shapes_alone()
            .map(|(k, placed)| (k, placed.world_from_shape.inverse()))
            .collect();
        let from_gpu = |instance: usize| {
            let outer = match goal {
                Goal::Shapes(_) => alone[&instance],
                _ => DAffine3::from_translation(goal.origin()),
            };
            outer * DAffine3::from_scale(DVec3::splat(model.unit))
        };
        let meshes = objects.into_par_iter().map(|((instance, object), mut jobs)| {
            jobs.sort_by_key(|&(patch, _)| patch);
            Ok((
                instance,
                object,
                output.mesh(jobs.into_iter().map(|(_, job)| job), from_gpu(instance))?,
            ))
        });
        let mut meshes: Vec<_> = meshes.collect::<Result<_, Error>>()?;
        for (instance, placed) in model.instances.iter().enumerate() {
            let (mask, transform) = match goal {
                Goal::Shapes(_) if !alone.contains_key(&instance) => continue,
                Goal::Shapes(_) => (Mask::NONE, DAffine3::IDENTITY),
                _ => (model.hidden.of(placed.source), placed.world_from_shape),
            };
            let objects = &model.scene().shapes[placed.shape].objects;
            let facets = &model.patches().shapes()[placed.shape].facets;
            for (object, triangles) in facets.objects() {
                if !mask.is_whole && !mask.hides(object as usize) && !triangles.is_empty() {
                    let coat = (object, objects[object as usize].material);
                    meshes.push((instance, coat, facet_mesh(facets, triangles, transform)?));
                }
            }
        }
        Ok(assemble(model, meshes, matches!(goal, Goal::Shapes(_))))
    }
}

/// Facets are triangles already, and exact.
fn facet_mesh(
    facets: &Facets,
    triangles: Range<usize>,
    transform: DAffine3,
) -> Result<Mesh, Error> {
    let (mut corners, mut normals) = (Numbering::default(), Numbering::default());
    let for_normals = transform.matrix3.inverse().transpose();
    for triangle in triangles {
        let given = facets.shading_normals(triangle).map(|normals| normals.map(|n| n.as_dvec3()));
        let own = given.unwrap_or_else(|| [facets.normal(triangle); 3]);
        for k in if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] } {
            corners.add(facets.triangles[triangle].corners[k]);
            normals.add(pack_normal((for_normals * own[k]).normalize_or_zero().as_vec3()));
        }
    }
    let place = |corner: u32| transform.transform_point3(facets.points[corner as usize]);
    with_normals(corners.values.into_iter().map(place).collect(), corners.numbers, normals)
}

fn with_normals(
    points: Vec<DVec3>,
    corners: Vec<u32>,
    normals: Numbering<u32>,
) -> Result<Mesh, Error> {
    let direction = |code| unpack_normal(code).as_dvec3().normalize_or(DVec3::Z);
    let directions = normals.values.into_iter().map(direction).collect();
    let mesh = Mesh::from_triangles(points, corners);
    mesh.and_then(|mesh| mesh.with_normals(directions, normals.numbers)).map_err(Error::device)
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
    }
}

/// A sequence of values, as the distinct ones and an index for each.
#[derive(Default)]
struct Numbering<T> {
    values: Vec<T>,
    numbers: Vec<u32>,
    known: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    fn add(&mut self, value: T) {
        self.numbers.push(*self.known.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        }));
    }
}

/// An object, and one of the materials that its faces have.
type Coat = (u32, Option<usize>);

/// Gives each mesh, with its instance and coat, the names and materials of those.
fn assemble(model: &Model, meshes: Vec<(usize, Coat, Mesh)>, shares_shapes: bool) -> Scene {
    let source = model.scene();
    let mut scene = Scene::default();
    (scene.materials, scene.lights) = (source.materials.clone(), source.lights.clone());
    (scene.camera, scene.up, scene.unit_m) = (source.camera, source.up, source.unit_m);
    let key =
        |instance: usize| if shares_shapes { model.instances[instance].shape } else { instance };
    let mut made = FxHashMap::default();
    for (instance, (object, material), mesh) in meshes {
        let shape = &source.shapes[model.instances[instance].shape];
        let k = *made.entry(key(instance)).or_insert_with(|| {
            scene.shapes.push(Shape::new(shape.name.clone(), Vec::new()));
            scene.shapes.len() - 1
        });
        let original = &shape.objects[object as usize];
        let mut object = Object::new(original.name.clone(), Geometry::Mesh(mesh));
        object.material = material;
        scene.shapes[k].objects.push(object);
    }
    for (k, placed) in model.instances.iter().enumerate() {
        if let Some(&shape) = made.get(&key(k)) {
            let mut instance: Instance = model.patches().instances()[placed.source].clone();
            instance.shape = shape;
            if !shares_shapes {
                instance.transform = DAffine3::IDENTITY;
            }
            scene.instances.push(instance);
        }
    }
    scene
}
