use std::mem::take;
use std::sync::{Mutex, OnceLock, PoisonError};

use glam::DAffine3;
use patchlight_scene::{Aabb, Instance, NodeId, Scene};
use rayon::prelude::*;

use crate::edit::is_well_inside;
use crate::textured::Textured;
use crate::warning::Fault;
use crate::{Bvh, Change, Extent, PatchShape, SizeError, Warning, size, tight_box};

/// All that a scene has to draw, as joined and oriented Bézier patches.
#[derive(Clone, Debug)]
pub struct PatchSet {
    shapes: Vec<PatchShape>,
    instances: Vec<Instance>,
    /// For each of those, its index in the scene.
    sources: Vec<usize>,
    /// Over the instances.
    bvh: OnceLock<Bvh>,
    bounds: Aabb,
    whole_bounds: Aabb,
    warnings: Vec<Warning>,
    /// The warnings about each shape.
    shape_warnings: Vec<Vec<Warning>>,
    patch_count: usize,
    curve_count: usize,
    open_edge_count: usize,
}

impl PatchSet {
    /// Converts and joins every shape. What cannot be drawn is left out with a [`Warning`].
    ///
    /// Patches of one shape are joined where they meet to within a millionth of its diagonal.
    /// Small patches are held to less, so that fine detail survives in a large shape.
    pub fn new(scene: &Scene) -> Self {
        Self::with_progress(scene, &|_| {})
    }

    /// As [`Self::new`], and tells `progress` the fraction done, which never falls.
    pub fn with_progress(scene: &Scene, progress: &(dyn Fn(f64) + Sync)) -> Self {
        if let Err(error) = size::check(scene) {
            let nothing = vec![PatchShape::default(); scene.shapes.len()];
            let mut set = Self::placed(scene, nothing, vec![Vec::new(); scene.shapes.len()]);
            set.warnings.push(Warning::too_large(&error));
            return set;
        }
        let done = Mutex::new(0.0_f64);
        let advance = |share: f64| {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += share / scene.shapes.len() as f64;
            progress(done.min(1.0));
        };
        let (shapes, shape_warnings) = scene
            .shapes
            .par_iter()
            .zip(Textured::of(scene))
            .map(|(shape, textured)| PatchShape::new(shape, &textured, &advance))
            .unzip();
        Self::placed(scene, shapes, shape_warnings)
    }

    /// Refuses a scene that would make too many patches, or more than fit in memory, without making
    /// them. [`Self::new`] leaves all of such a scene out, with a warning.
    pub fn check_size(scene: &Scene) -> Result<(), SizeError> {
        size::check(scene)
    }

    /// Turns the patches of `before` into those of `after`, and says what changed in each shape.
    ///
    /// Where control points, weights or knots moved and the patches still meet as they did, only
    /// those patches are replaced. Any other shape that differs is rebuilt.
    pub fn update(&mut self, before: &Scene, after: &Scene) -> Vec<Change> {
        let kept = self.shapes.len().min(after.shapes.len());
        let is_alike = self.shapes.len() == after.shapes.len()
            && before.instances == after.instances
            && self.instances.len() == after.instances.len();
        self.shapes.truncate(kept);
        self.shape_warnings.truncate(kept);
        let textured = Textured::of(after);
        let edits = self.shapes.par_iter_mut().zip(&mut self.shape_warnings);
        let (mut changes, swept): (Vec<_>, Vec<_>) = (edits
            .zip(&before.shapes)
            .zip(&after.shapes)
            .zip(&textured))
        .map(|((((shape, warnings), before), after), textured)| {
            match (shape.textured == *textured).then(|| shape.follow(before, after)).flatten() {
                Some(moved) if moved.patches.is_empty() => (Change::Kept, Aabb::EMPTY),
                Some(moved) => (Change::Moved(moved.patches), moved.swept),
                None => {
                    (*shape, *warnings) = PatchShape::new(after, textured, &|_| {});
                    (Change::Rebuilt, Aabb::EMPTY)
                }
            }
        })
        .unzip();
        for (source, textured) in after.shapes.iter().zip(&textured).skip(kept) {
            let (shape, warnings) = PatchShape::new(source, textured, &|_| {});
            self.shapes.push(shape);
            self.shape_warnings.push(warnings);
            changes.push(Change::Rebuilt);
        }
        let keeps_bounds = |instance: &Instance| {
            let swept: Aabb = swept[instance.shape];
            swept.is_empty() || is_well_inside(swept.transformed(&instance.transform), self.bounds)
        };
        if !is_alike
            || changes.contains(&Change::Rebuilt)
            || !self.instances.iter().all(keeps_bounds)
        {
            *self = Self::placed(after, take(&mut self.shapes), take(&mut self.shape_warnings));
        } else if let Some(bvh) = self.bvh.get_mut() {
            let moved =
                (0..).zip(&self.instances).filter(|(_, i)| changes[i.shape] != Change::Kept);
            bvh.refit(moved.map(|(k, _)| k), |k| extent_of(&self.instances[k], &self.shapes));
        }
        changes
    }

    /// Places the shapes of `scene`, and sums them up.
    fn placed(scene: &Scene, shapes: Vec<PatchShape>, shape_warnings: Vec<Vec<Warning>>) -> Self {
        let of_shapes = shape_warnings.iter().enumerate();
        let mut warnings: Vec<_> =
            of_shapes.flat_map(|(k, all)| all.iter().map(move |w| w.in_shape(k))).collect();
        let mut sources = Vec::with_capacity(scene.instances.len());
        let mut instances = Vec::with_capacity(scene.instances.len());
        for (index, instance) in scene.instances.iter().enumerate() {
            match check(instance, &shapes) {
                Ok(()) => {
                    instances.push(instance.clone());
                    sources.push(index);
                }
                Err(fault) => warnings.push(Warning::of_instance(index, &instance.name, fault)),
            }
        }
        let [shown, hidden] = [false, true].map(|hidden| {
            instances.iter().filter(|instance| instance.hidden == hidden).collect::<Vec<_>>()
        });
        let bounds = tight_box::of_instances(&shapes, &shown, tight_box::CLOSE);
        let total = |count: fn(&PatchShape) -> usize| {
            let counts: Vec<_> = shapes.iter().map(count).collect();
            shown.iter().map(|instance| counts[instance.shape]).sum()
        };
        Self {
            patch_count: total(|shape| {
                shape.patches.iter().filter(|p| !p.is_curve()).count() + shape.facets.patch_count()
            }),
            curve_count: total(|shape| shape.patches.iter().filter(|p| p.is_curve()).count()),
            open_edge_count: total(|shape| {
                shape.edges.iter().filter(|e| e.use_count == 1).count()
                    + shape.facets.open_edges.len()
            }),
            bounds,
            whole_bounds: bounds.union(tight_box::of_instances(&shapes, &hidden, tight_box::CLOSE)),
            shapes,
            instances,
            sources,
            bvh: OnceLock::new(),
            warnings,
            shape_warnings,
        }
    }

    /// The shapes, at the same indices as in the scene.
    #[doc(hidden)]
    pub fn shapes(&self) -> &[PatchShape] {
        &self.shapes
    }

    /// The scene's instances that can be drawn, in their order. Each of the others has a warning.
    ///
    /// Those that are [hidden](Instance::hidden) are here, but count for nothing else in the set.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The node of the scene's tree that one of [`Self::instances`] is.
    ///
    /// # Panics
    ///
    /// If there is no such instance.
    pub fn node_of(&self, instance: usize) -> NodeId {
        NodeId::Instance(self.sources[instance])
    }

    /// The place in [`Self::instances`] of a node, if it is an instance that can be drawn.
    pub fn instance_of(&self, node: NodeId) -> Option<usize> {
        let NodeId::Instance(index) = node else { return None };
        self.sources.binary_search(&index).ok()
    }

    /// The hierarchy over all [`Self::instances`].
    #[doc(hidden)]
    pub fn bvh(&self) -> &Bvh {
        self.bvh.get_or_init(|| {
            Bvh::new(self.instances.len(), |k| extent_of(&self.instances[k], &self.shapes))
        })
    }

    /// A box in world coordinates that holds the surfaces and curves closely.
    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    /// The same with the hidden instances, which a viewer may come to show.
    #[doc(hidden)]
    pub fn whole_bounds(&self) -> Aabb {
        self.whole_bounds
    }

    /// The instances that are not hidden.
    #[doc(hidden)]
    pub fn shown(&self) -> impl Iterator<Item = &Instance> + Clone {
        self.instances.iter().filter(|instance| !instance.hidden)
    }

    /// What was left out or is drawn by a guess, and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The number of surface patches, over all instances.
    pub fn patch_count(&self) -> usize {
        self.patch_count
    }

    /// The number of Bézier curves, over all instances.
    pub fn curve_count(&self) -> usize {
        self.curve_count
    }

    /// The number of edges with a patch on one side only, over all instances.
    pub fn open_edge_count(&self) -> usize {
        self.open_edge_count
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.patch_count == 0 && self.curve_count == 0
    }
}

fn check(instance: &Instance, shapes: &[PatchShape]) -> Result<(), Fault> {
    let shape = shapes.get(instance.shape).ok_or(Fault::MissingShape(instance.shape))?;
    let transform: &DAffine3 = &instance.transform;
    let in_range =
        shape.bounds.is_empty() || shape.bounds.transformed(transform).diagonal().is_finite();
    let invertible = transform.is_finite() && transform.matrix3.determinant().is_normal();
    if in_range && invertible { Ok(()) } else { Err(Fault::Transform) }
}

fn extent_of(instance: &Instance, shapes: &[PatchShape]) -> Extent {
    Extent::of_box(shapes[instance.shape].bounds.transformed(&instance.transform))
}
