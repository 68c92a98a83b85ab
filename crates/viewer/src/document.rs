//! A scene with its patches, and what there is to tell about it.

use std::sync::Arc;

use patchlight_patches::PatchSet;
use patchlight_render::Part;
use patchlight_scene::{Geometry, Scene, Smoothing};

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

    /// How its first mesh is smoothed, if it has one.
    pub(crate) fn smoothing(&self) -> Option<Smoothing> {
        let mut objects = self.scene.shapes.iter().flat_map(|shape| &shape.objects);
        objects.find_map(|object| match &object.geometry {
            Geometry::Mesh(mesh) => Some(mesh.smoothing()),
            _ => None,
        })
    }

    /// The instances that the files hide.
    pub(crate) fn hidden(&self) -> impl Iterator<Item = Part> {
        let instances = self.patches.instances().iter().enumerate();
        instances.filter(|(_, instance)| instance.hidden).map(|(index, _)| Part::whole(index))
    }
}

/// The numbers of G0, G1 and G2 joints, over all instances.
pub(crate) fn joint_counts(patches: &PatchSet) -> [u64; 3] {
    let mut copies = vec![0; patches.shapes().len()];
    patches.shown().for_each(|instance| copies[instance.shape] += 1);
    let mut counts = [0; 3];
    for (shape, copies) in patches.shapes().iter().zip(copies).filter(|&(_, n)| n > 0) {
        let of_facets = shape.facets.joints().into_iter().map(|(.., joint)| joint);
        let joints = shape.joints().into_iter().flatten().chain(of_facets);
        joints.for_each(|joint| counts[joint as usize] += copies);
    }
    counts
}
