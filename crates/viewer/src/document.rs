//! A scene with its patches, and what there is to tell about it.

use std::collections::BTreeSet;
use std::sync::Arc;

use patchlight_patches::PatchSet;
use patchlight_render::Part;
use patchlight_scene::{Geometry, NodeId, Scene, Smoothing};

/// What a [`Viewer`](crate::Viewer) shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The heading of the panel.
    pub name: String,
    /// The geometry, as its author gave it.
    pub scene: Arc<Scene>,
    /// The patches that were made from `scene`.
    pub patches: Arc<PatchSet>,
    /// What could not be read or drawn, one line each.
    pub warnings: Vec<String>,
    /// Likewise, of what is sound but not shown.
    pub notes: Vec<String>,
}

impl Document {
    /// A document with no warnings or notes.
    pub fn new(name: impl Into<String>, scene: Arc<Scene>, patches: Arc<PatchSet>) -> Self {
        Self { name: name.into(), scene, patches, warnings: Vec::new(), notes: Vec::new() }
    }

    /// How its first mesh is smoothed, if it has one. Annotations never are.
    pub(crate) fn smoothing(&self) -> Option<Smoothing> {
        let annotations = self.scene.instances.iter().filter(|instance| instance.is_annotation);
        let plain: BTreeSet<_> = annotations.map(|instance| instance.shape).collect();
        let shapes =
            self.scene.shapes.iter().enumerate().filter(|(index, _)| !plain.contains(index));
        let mut objects = shapes.flat_map(|(_, shape)| &shape.objects);
        objects.find_map(|object| match &object.geometry {
            Geometry::Mesh(mesh) => Some(mesh.smoothing()),
            _ => None,
        })
    }

    /// Whether it comes from a CAD system, as told by a unit or by trimmed faces.
    pub(crate) fn is_cad(&self) -> bool {
        let mut objects = self.scene.shapes.iter().flat_map(|shape| &shape.objects);
        self.scene.unit_m.is_some()
            || objects.any(|object| matches!(object.geometry, Geometry::Brep(_)))
    }

    /// A version of this document's scene with all hidden but `parts`, and its patches.
    pub(crate) fn excerpt(&self, version: &Scene, parts: &[Part]) -> Self {
        let mut scene = version.clone();
        scene.instances.iter_mut().for_each(|instance| instance.hidden = true);
        for group in parts.chunk_by(|a, b| a.instance == b.instance) {
            let Some(instance) =
                self.scene_instance(group[0]).and_then(|k| scene.instances.get_mut(k))
            else {
                continue;
            };
            instance.hidden = false;
            // Other instances may need all of the shape.
            if let Some(wanted) =
                group.iter().map(|part| part.object).collect::<Option<BTreeSet<_>>>()
            {
                let mut shape = scene.shapes[instance.shape].clone();
                shape
                    .objects
                    .iter_mut()
                    .enumerate()
                    .for_each(|(k, object)| object.is_hole |= !wanted.contains(&k));
                instance.shape = scene.shapes.len();
                scene.shapes.push(shape);
            }
        }
        let mut patches = PatchSet::clone(&self.patches);
        patches.update(&self.scene, &scene);
        Self::new(&self.name, Arc::new(scene), Arc::new(patches))
    }

    /// Those of `parts` that exist and are no annotations.
    pub(crate) fn without_annotations(&self, parts: impl Iterator<Item = Part>) -> Vec<Part> {
        parts
            .filter(|part| {
                self.patches.instances().get(part.instance).is_some_and(|i| !i.is_annotation)
            })
            .collect()
    }

    /// The index in the scene, which also holds the instances that cannot be drawn.
    pub(crate) fn scene_instance(&self, part: Part) -> Option<usize> {
        match (part.instance < self.patches.instances().len())
            .then(|| self.patches.node_of(part.instance))?
        {
            NodeId::Instance(index) => Some(index),
            NodeId::Assembly(_) => None,
        }
    }

    /// The parts that the files hide. Annotations are hidden only from commands.
    pub(crate) fn hidden(&self) -> impl Iterator<Item = Part> {
        let instances = self.patches.instances().iter().enumerate();
        instances
            .filter(|(_, instance)| instance.hidden && !instance.is_annotation)
            .map(|(index, _)| Part::whole(index))
    }
}
