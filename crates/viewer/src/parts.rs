//! The parts of a model, and sets of them.

use patchlight_scene::{Node, NodeId, Tree};
use std::collections::BTreeSet;

use glam::DVec3;
use patchlight_patches::PatchSet;
use patchlight_render::Part;

use crate::document::Document;
use crate::text::plain;

/// About the most points that stand for the parts in a fit.
const MAX_SAMPLES: usize = 1 << 16;

pub(crate) fn object_count(document: &Document, instance: usize) -> usize {
    let placed = document.patches.instances().get(instance);
    placed.map_or(0, |placed| document.scene.shapes[placed.shape].objects.len())
}

/// What a click on an object selects: its instance, unless that is the whole model.
pub(crate) fn clicked(document: &Document, instance: usize, object: usize) -> Part {
    let is_alone =
        document.patches.instances().iter().filter(|i| !i.is_annotation).nth(1).is_none();
    if is_alone && object_count(document, instance) > 1 {
        Part::object(instance, object)
    } else {
        Part::whole(instance)
    }
}

/// The instances that are drawn for a node of the tree.
pub(crate) fn below<'a>(
    document: &'a Document,
    tree: &'a Tree,
    node: &Node,
) -> impl Iterator<Item = Part> + use<'a> {
    let drawn = |index| document.patches.instance_of(NodeId::Instance(index));
    tree.instances(node).filter_map(drawn).map(Part::whole)
}

/// The name that the file gives a part, or else its number.
pub(crate) fn name(
    document: &Document,
    tree: &Tree,
    Part { instance, object, .. }: Part,
) -> String {
    let Some(placed) = document.patches.instances().get(instance) else { return String::new() };
    let (name, kind, index) = match object {
        Some(index) => (
            document.scene.shapes[placed.shape].objects.get(index).map(|object| &*object.name),
            "Object",
            index,
        ),
        None => (tree.node(document.patches.node_of(instance)).map(Node::label), "Part", instance),
    };
    name.filter(|name| !name.is_empty()).map_or_else(|| format!("{kind} {}", index + 1), plain)
}

/// Points on the surfaces and curves of the objects that `wanted` accepts.
pub(crate) fn outline(patches: &PatchSet, wanted: impl Fn(usize, usize) -> bool) -> Vec<DVec3> {
    let chosen = || {
        let all = patches.instances().iter().enumerate().flat_map(|(instance, placed)| {
            let shape = &patches.shapes()[placed.shape];
            (0..shape.piece_count()).map(move |piece| (instance, placed, shape, piece))
        });
        all.filter(|&(instance, _, shape, piece)| wanted(instance, shape.object_of(piece) as usize))
    };
    let count = chosen().count().max(1);
    let steps = (MAX_SAMPLES / count).isqrt().clamp(1, 8);
    let mut points = Vec::new();
    for (_, placed, shape, piece) in chosen().step_by(count.div_ceil(MAX_SAMPLES)) {
        let patch = shape.piece(piece);
        for index in 0..(steps + 1).pow(2) {
            let [u, v] = [index / (steps + 1), index % (steps + 1)].map(|k| k as f64);
            let point = patch.net.eval(u / steps as f64, v / steps as f64);
            points.push(placed.transform.transform_point3(point.truncate() / point.w));
        }
    }
    points
}

/// Some parts. A whole instance stands for all its objects.
#[derive(Debug, Default)]
pub(crate) struct PartSet {
    parts: BTreeSet<Part>,
    revision: u64,
}

impl PartSet {
    /// A number that changes whenever the set does.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn contains(&self, part: Part) -> bool {
        self.parts.contains(&part) || self.parts.contains(&Part::whole(part.instance))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Part> {
        self.parts.iter().copied()
    }

    pub(crate) fn list(&self) -> Vec<Part> {
        self.iter().collect()
    }

    /// What the set has of an instance.
    pub(crate) fn within(&self, instance: usize) -> impl Iterator<Item = Part> {
        self.parts.range(Part::whole(instance)..Part::whole(instance + 1)).copied()
    }

    pub(crate) fn replace(&mut self, parts: impl IntoIterator<Item = Part>) {
        let parts = parts.into_iter().collect();
        self.revision += u64::from(self.parts != parts);
        self.parts = parts;
    }

    /// Adds or removes parts. Removing one object of a whole instance leaves the others.
    pub(crate) fn set(
        &mut self,
        document: &Document,
        parts: impl IntoIterator<Item = Part>,
        is_member: bool,
    ) {
        self.revision += 1;
        for part in parts {
            let (instance, whole) = (part.instance, Part::whole(part.instance));
            if part == whole {
                for known in self.within(instance).collect::<Vec<_>>() {
                    self.parts.remove(&known);
                }
            } else if !is_member && self.parts.remove(&whole) {
                let objects = 0..object_count(document, instance);
                self.parts.extend(objects.map(|object| Part::object(instance, object)));
            }
            if !is_member {
                self.parts.remove(&part);
            } else if !self.contains(part) {
                self.parts.insert(part);
            }
        }
    }
}
