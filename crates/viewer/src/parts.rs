//! The parts of a model, and which of them are hidden.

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

/// The index in the scene, which also holds the instances that cannot be drawn.
pub(crate) fn scene_instance(document: &Document, instance: usize) -> usize {
    let mut all = document.scene.instances.iter().enumerate();
    let drawn = document.patches.instances().iter();
    let mut indices = drawn.map_while(|drawn| all.find(|(_, other)| *other == drawn));
    indices.nth(instance).map_or(instance, |(index, _)| index)
}

/// The name that the file gives a part, or else its number.
pub(crate) fn name(document: &Document, Part { instance, object, .. }: Part) -> String {
    let Some(placed) = document.patches.instances().get(instance) else { return String::new() };
    let shape = &document.scene.shapes[placed.shape];
    let of_object = |index: usize| shape.objects.get(index).map_or("", |object| &object.name);
    let only = if shape.objects.len() == 1 { of_object(0) } else { "" };
    let (names, kind, index) = match object {
        Some(object) => (vec![of_object(object)], "Object", object),
        None => (vec![&placed.name, &shape.name, only], "Part", instance),
    };
    let name = names.into_iter().find(|name| !name.is_empty());
    name.map_or_else(|| format!("{kind} {}", index + 1), plain)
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

#[derive(Debug, Default)]
pub(crate) struct Hidden {
    parts: BTreeSet<Part>,
    /// Whether the renderer has yet to hear of `parts`.
    changed: bool,
}

impl Hidden {
    /// What the document's files hide.
    pub(crate) fn of(document: &Document) -> Self {
        Self { parts: document.hidden().collect(), changed: true }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn hides(&self, part: Part) -> bool {
        self.parts.contains(&part) || self.parts.contains(&Part::whole(part.instance))
    }

    pub(crate) fn list(&self) -> Vec<Part> {
        self.parts.iter().copied().collect()
    }

    pub(crate) fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    pub(crate) fn show_all(&mut self) {
        *self = Self { parts: BTreeSet::new(), changed: true };
    }

    /// Showing one of the `objects` of a hidden instance leaves the others hidden.
    pub(crate) fn toggle(&mut self, part: Part, objects: usize) {
        let Part { instance, object, .. } = part;
        self.changed = true;
        if !self.hides(part) {
            self.parts.insert(part);
        } else if object.is_none() {
            self.parts.retain(|hidden| hidden.instance != instance);
        } else {
            if self.parts.remove(&Part::whole(instance)) {
                self.parts.extend((0..objects).map(|object| Part::object(instance, object)));
            }
            self.parts.remove(&part);
        }
    }

    pub(crate) fn isolate(&mut self, part: Part, instances: usize, objects: usize) {
        self.parts = (0..instances).map(Part::whole).collect();
        self.toggle(part, objects);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instance_hides_its_objects_and_one_can_come_back_alone() {
        let mut hidden = Hidden::default();
        hidden.toggle(Part::whole(1), 3);
        assert!(hidden.hides(Part::object(1, 2)) && !hidden.hides(Part::object(0, 2)));
        hidden.toggle(Part::object(1, 2), 3);
        assert_eq!(hidden.list(), [Part::object(1, 0), Part::object(1, 1)]);
        hidden.isolate(Part::object(0, 1), 2, 2);
        assert_eq!(hidden.list(), [Part::object(0, 0), Part::whole(1)]);
        assert_eq!([hidden.take_change(), hidden.take_change()], [true, false]);
    }
}
