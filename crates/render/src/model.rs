//! A patch set on the GPU.

mod appearances;
mod edit;
pub(crate) mod environment;
pub(crate) mod facets;
pub(crate) mod heap;
pub(crate) mod hidden;
pub(crate) mod images;
pub(crate) mod kept;
mod net;
pub(crate) mod pack;
pub(crate) mod palette;
mod pool;
mod rooms;
pub(crate) mod shape;
mod solids;
pub(crate) mod texels;

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat4, DVec3};
use patchlight_patches::{PatchSet, PatchShape, Sketch};
use patchlight_scene::Scene;
use patchlight_tessellate::{Clusters, PRECISION, largest_stretch, whole_ring};
use rayon::prelude::*;

pub(crate) use self::appearances::Appearances;
use self::environment::Surroundings;
use self::heap::Heap;
use self::hidden::Hidden;
use self::images::Images;
use self::kept::{Kept, Key, Primitive};
use self::pack::Packable;
use self::palette::Palette;
use self::shape::ShapeIndex;
use self::texels::Texel;
use crate::gpu::Gpu;
use crate::layout::{HEADER_TEXELS, Job, Slot, USE_ROOM_SHIFT};
use crate::{Error, Part, View};

/// A scene's patches on the GPU, each stored once however many instances it has.
///
/// Making one takes about as long as making its [`PatchSet`], and may be done on any thread.
#[derive(Debug)]
pub struct Model {
    scene: Arc<Scene>,
    patches: Arc<PatchSet>,
    pub(crate) heap: Heap,
    /// The size of the heap before any edit.
    packed_texels: u32,
    pub(crate) palette: Palette,
    pub(crate) images: Images,
    pub(crate) surroundings: Surroundings,
    pub(crate) shapes: Vec<ShapeIndex>,
    pub(crate) instances: Vec<Placed>,
    /// For each of the patch set's instances, its place among those, if it has anything to draw.
    pub(crate) placed_at: Vec<Option<u32>>,
    pub(crate) hidden: Hidden,
    pub(crate) appearances: Appearances,
    /// Each with its sRGB colour.
    pub(crate) highlights: Vec<(Sketch, [u8; 3])>,
    pub(crate) kept: Kept,
    /// Patches, counted once for each instance.
    pub(crate) job_count: u64,
    /// Facets, likewise.
    pub(crate) facet_count: u64,
    /// The length that is 1 on the GPU, which keeps products of lengths within f32's range.
    pub(crate) unit: f64,
    /// For Gaussian and for mean curvature.
    pub(crate) curvature_ranges: OnceLock<[[f64; 2]; 2]>,
}

/// An instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    /// Its index in the patch set.
    pub(crate) source: usize,
    pub(crate) shape: usize,
    pub(crate) world_from_shape: DAffine3,
    /// The most that it stretches any direction.
    pub(crate) scale: f64,
    pub(crate) material: Option<u32>,
}

/// Patches are packed this many at a time, which bounds the memory in flight.
const UPLOAD_BATCH: usize = 1 << 13;

/// How many patches and how many slots one frame can tessellate, less an eighth that is left for the
/// pieces of split patches. A job takes as much room as its four corners, and has a number of 24 bits.
pub(crate) fn frame_capacity(gpu: &Gpu) -> [u64; 2] {
    [(size_of::<Job>(), 24), (size_of::<Slot>(), USE_ROOM_SHIFT)]
        .map(|(size, bits)| (gpu.max_binding() / size as u64).min(1 << bits) / 8 * 7)
}

impl Model {
    /// Uploads `patches`, which must have been made from `scene`.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: Arc<Scene>,
        patches: Arc<PatchSet>,
    ) -> Result<Self, Error> {
        Self::with_progress(device, queue, scene, patches, &|_| {})
    }

    /// As [`Self::new`], and tells `progress` the fraction done.
    pub fn with_progress(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: Arc<Scene>,
        patches: Arc<PatchSet>,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Error> {
        let gpu = Gpu::new(device, queue);
        let palette = Palette::new(&scene.materials);
        let (instances, [job_count, facet_count]) = place(&gpu, &patches, &palette)?;
        let index = |(k, shape): (usize, &PatchShape)| {
            // Made here, where shapes are taken in parallel.
            shape.bvh();
            ShapeIndex::new(shape, scene.shapes.get(k), &palette)
        };
        let mut shapes: Vec<_> = patches.shapes().par_iter().enumerate().map(index).collect();
        let (mut heap, all) = (Heap::new(&gpu), Vec::from_iter(0..shapes.len()));
        upload(&gpu, &patches, &mut shapes, &all, &mut heap, progress)?;
        let placed_at = placed_at(&patches, &instances);
        let unit = Some(patches.bounds().diagonal()).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        let mut model = Self {
            images: Images::new(&gpu, &palette),
            surroundings: Surroundings::new(&gpu, &scene),
            scene,
            patches,
            packed_texels: heap.end,
            heap,
            palette,
            kept: Kept::new(&gpu, shapes.len()),
            shapes,
            instances,
            placed_at,
            hidden: Hidden::default(),
            appearances: Appearances::default(),
            highlights: Vec::new(),
            job_count,
            facet_count,
            unit,
            curvature_ranges: OnceLock::new(),
        };
        model.upload_facets(&gpu, &all)?;
        let instances = model.patches.instances().iter().enumerate();
        let hidden: Vec<_> =
            instances.filter(|(_, i)| i.hidden).map(|(k, _)| Part::whole(k)).collect();
        model.hide(&hidden);
        Ok(model)
    }

    /// Gives those of the `chosen` shapes that have facets their exact levels.
    fn upload_facets(&mut self, gpu: &Gpu, chosen: &[usize]) -> Result<(), Error> {
        for &shape in chosen.iter().filter(|&&shape| self.shapes[shape].survey.facet_size.is_some())
        {
            let unit = self.patches.shapes()[shape].bounds.diagonal();
            let source = facets::Source::new(&self.patches.shapes()[shape], &self.shapes[shape]);
            let level = Clusters::new(&source.mesh(unit));
            let mebibytes = |texels: u64| (texels * size_of::<Texel>() as u64).div_ceil(1 << 20);
            let count = mebibytes(level.texels.len() as u64 + self.kept.pool.bytes() / 16);
            if !self.kept.add(gpu, (Key::exact(shape), unit), level, u64::MAX) {
                let rows = gpu.device.limits().max_texture_dimension_2d;
                let limit = mebibytes(u64::from(rows) * u64::from(texels::WIDTH));
                return Err(Error::ModelTooLarge { what: "MiB of polygons", count, limit });
            }
            gpu.queue.submit([]);
        }
        Ok(())
    }

    /// The scene that it shows.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// The scene's patches.
    pub fn patches(&self) -> &Arc<PatchSet> {
        &self.patches
    }

    pub(crate) fn hide(&mut self, list: &[Part]) {
        self.hidden = Hidden::new(list, &self.patches);
    }

    /// Whether f32 can hold a level, and it is not so fine that only a part of it could be in view.
    pub(crate) fn can_keep(&self, key: Key) -> bool {
        let (shape, tolerance) = (&self.patches.shapes()[key.shape], key.tolerance());
        let most_triangles = ((1 << 16) + 16 * shape.patches.len()) as f64;
        tolerance.is_normal()
            && tolerance >= PRECISION * shape.bounds.diagonal()
            && (key.primitive == Primitive::Facets || self.triangle_estimate(key) <= most_triangles)
    }

    /// About how many triangles a level is merged from.
    pub(crate) fn triangle_estimate(&self, key: Key) -> f64 {
        match key.primitive {
            Primitive::Patches => self.shapes[key.shape].survey.triangle_estimate(key.tolerance()),
            Primitive::Facets => self.patches.shapes()[key.shape].facets.triangles.len() as f64,
        }
    }

    /// A shape with its origin at the world's, so large that a level's tolerance is 1 on the GPU.
    pub(crate) fn placed_for(&self, key: Key) -> Placed {
        let scale = self.unit / key.tolerance();
        let world_from_shape = DAffine3::from_scale(DVec3::splat(scale))
            * DAffine3::from_translation(-self.shapes[key.shape].origin);
        Placed { source: 0, shape: key.shape, world_from_shape, scale, material: None }
    }

    /// To a view's clip space, from the space that the GPU has the model in for that view.
    pub(crate) fn clip_from_gpu(&self, view: &View) -> DMat4 {
        // Clip space may have any scale. This one keeps w near 1 for models of any size.
        let clip_scale = if view.is_parallel() { 1.0 } else { self.unit.recip() };
        let clip_from_origin = view.clip_from_origin(self.patches.whole_bounds());
        clip_from_origin * DMat4::from_scale(DVec3::splat(self.unit)) * clip_scale
    }

    /// Whether it is too much for one frame, without the help of levels of detail.
    pub(crate) fn is_crowd(&self, gpu: &Gpu) -> bool {
        self.job_count + self.facet_count / 4 > frame_capacity(gpu)[0]
    }

    /// All that has been uploaded for it.
    pub(crate) fn uploaded_bytes(&self) -> u64 {
        self.heap.texels.written_bytes + self.kept.pool.texels.written_bytes
    }

    /// One bit for each degree class that it has.
    pub(crate) fn classes(&self) -> u32 {
        self.shapes.iter().fold(0, |all, shape| all | shape.classes)
    }

    /// The entry in the palette that everything has, if there is one.
    pub(crate) fn only_material(&self) -> Option<u32> {
        let replacing = self.instances.iter().filter_map(|placed| placed.material);
        let mut all = self.shapes.iter().flat_map(ShapeIndex::entries).chain(replacing);
        let first = all.next()?;
        all.all(|entry| entry == first).then_some(first)
    }
}

/// The instances that have anything to draw, and how many patches and facets they have.
fn place(
    gpu: &Gpu,
    patches: &PatchSet,
    palette: &Palette,
) -> Result<(Vec<Placed>, [u64; 2]), Error> {
    let [most_jobs, most_slots] = frame_capacity(gpu);
    let (mut instances, mut counts) = (Vec::with_capacity(patches.instances().len()), [0; 2]);
    for (source, instance) in patches.instances().iter().enumerate() {
        let shape = &patches.shapes()[instance.shape];
        let slot_count = shape.corners.len() + shape.edges.len();
        Error::check_count("patches in one shape", shape.patches.len() as u64, most_jobs)?;
        Error::check_count("edges and corners in one shape", slot_count as u64, most_slots)?;
        if !shape.is_empty() {
            instances.push(Placed {
                source,
                shape: instance.shape,
                world_from_shape: instance.transform,
                scale: largest_stretch(instance.transform.matrix3),
                material: palette.entry(instance.material),
            });
            counts[0] += shape.patches.len() as u64;
            counts[1] += shape.facets.triangles.len() as u64;
        }
    }
    Ok((instances, counts))
}

fn placed_at(patches: &PatchSet, instances: &[Placed]) -> Vec<Option<u32>> {
    let mut places = vec![None; patches.instances().len()];
    instances.iter().zip(0..).for_each(|(placed, k)| places[placed.source] = Some(k));
    places
}

/// Adds the `chosen` shapes to the heap.
fn upload(
    gpu: &Gpu,
    patches: &PatchSet,
    shapes: &mut [ShapeIndex],
    chosen: &[usize],
    heap: &mut Heap,
    progress: &dyn Fn(f64),
) -> Result<(), Error> {
    let mut all = Vec::new();
    for &k in chosen {
        let shape = &mut shapes[k];
        shape.headers_at = (all.len() as u32).wrapping_mul(HEADER_TEXELS).wrapping_add(heap.end);
        all.extend(patches.shapes()[k].bvh().order.iter().map(|&patch| (k as u32, patch)));
    }
    let size_of_part = |part: &[(u32, u32)]| -> u32 {
        part.iter()
            .map(|&(shape, k)| {
                pack::body_size(&patches.shapes()[shape as usize].patches[k as usize])
            })
            .sum()
    };
    const PART: usize = 256;
    let mut end = all.len() as u64 * u64::from(HEADER_TEXELS);
    let sizes: Vec<u32> = all.par_chunks(PART).map(size_of_part).collect();
    let mut addresses = Vec::with_capacity(sizes.len());
    for size in sizes {
        addresses.push(heap.end.wrapping_add(end as u32));
        end += u64::from(size);
    }
    let start = heap.allocate(gpu, end)?;

    let mut headers_at = 0;
    for (batch, addresses) in all.chunks(UPLOAD_BATCH).zip(addresses.chunks(UPLOAD_BATCH / PART)) {
        let pack = |(part, &at)| pack_part(patches, shapes, part, at);
        let (headers, bodies): (Vec<_>, Vec<_>) =
            batch.par_chunks(PART).zip(addresses).map(pack).unzip();
        heap.texels.write(gpu, start + headers_at, &headers.concat());
        heap.texels.write(gpu, addresses[0], &bodies.concat());
        headers_at += batch.len() as u32 * HEADER_TEXELS;
        gpu.queue.submit([]);
        if batch.len() == UPLOAD_BATCH {
            gpu.wait()?;
        }
        progress(f64::from(headers_at / HEADER_TEXELS) / all.len() as f64);
    }
    Ok(())
}

/// The headers and the bodies of some patches, each given as its shape and its number there.
fn pack_part(
    patches: &PatchSet,
    shapes: &[ShapeIndex],
    part: &[(u32, u32)],
    bodies_at: u32,
) -> (Vec<Texel>, Vec<Texel>) {
    let (mut headers, mut bodies, mut ring) = (Vec::new(), Vec::new(), Vec::new());
    for &(shape, k) in part {
        let (shape, index) = (&patches.shapes()[shape as usize], &shapes[shape as usize]);
        let patch = &shape.patches[k as usize];
        whole_ring(shape, &index.survey.stretches, patch, &mut ring);
        let packable = Packable {
            net: &patch.net,
            bounds: &shape.patch_bounds[k as usize],
            ring: &ring,
            rooms: &index.rooms,
            normals: patch.normals.as_deref().copied(),
            texture: patch.texture.as_deref(),
            flags: pack::patch_flags(patch, index.material(patch)),
            origin: index.origin,
            least_depth: 0.0,
        };
        headers.extend(packable.write(&mut bodies, bodies_at));
    }
    (headers, bodies)
}

#[cfg(test)]
mod tests {
    use patchlight_scene::Instance;

    use super::*;

    #[test]
    fn instances_add_nothing_to_the_heap() {
        let (device, queue) = crate::gpu::tests::open();
        let [one, many] = [1, 10_000].map(|count| {
            let mut scene = patchlight_testkit::torus();
            let place = |k| DAffine3::from_translation(DVec3::X * f64::from(k));
            scene.instances = (0..count).map(|k| Instance::new(0, place(k))).collect();
            let patches = Arc::new(PatchSet::new(&scene));
            Model::new(&device, &queue, Arc::new(scene), patches).unwrap()
        });
        assert_eq!((many.job_count, many.heap.tail), (10_000 * one.job_count, one.heap.tail));
    }
}
