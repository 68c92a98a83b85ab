//! What the user has done with the parts: selected, hidden, recoloured or made see-through.

use std::collections::BTreeMap;

use glam::Vec3;
use patchlight_render::{Appearance, Part};
use patchlight_scene::{NodeId, Tree};

use crate::action::PartAction;
use crate::document::Document;
use crate::parts::{self, PartSet};

/// Enough to make out a part, and to see through three or four of them.
const SEE_THROUGH_OPACITY: f32 = 0.25;

/// The names of an instance and of its shape, and the number of its objects.
type Entry = (String, String, usize);

fn roster(document: &Document) -> impl Iterator<Item = (&str, &str, usize)> {
    document.scene.instances.iter().map(|instance| {
        let shape = document.scene.shapes.get(instance.shape);
        (
            &*instance.name,
            shape.map_or("", |shape| &shape.name),
            shape.map_or(0, |s| s.objects.len()),
        )
    })
}

#[derive(Debug, Default)]
pub(crate) struct Assembly {
    pub(crate) tree: Tree,
    /// A number that changes whenever the tree does.
    pub(crate) edition: u64,
    pub(crate) hidden: PartSet,
    pub(crate) selected: PartSet,
    pub(crate) see_through: PartSet,
    /// The part that was clicked last, if it is still selected.
    pub(crate) current: Option<Part>,
    /// A revision of `selected`, and the assembly whose parts it then had.
    pub(crate) named: Option<(u64, NodeId)>,
    /// Whether the tree has yet to scroll to `current`.
    pub(crate) wants_reveal: bool,
    /// The instances that are annotations.
    pub(crate) annotations: Vec<Part>,
    pub(crate) shows_annotations: bool,
    /// In sRGB.
    colors: BTreeMap<Part, [u8; 3]>,
    recolourings: u64,
    /// What each instance was when the tree was made, to tell when they are numbered anew.
    roster: Vec<Entry>,
}

impl Assembly {
    /// Starts on another model, as its files would have it.
    pub(crate) fn open(&mut self, document: &Document) {
        self.index(document);
        self.hidden.replace(document.hidden());
        self.see_through.replace([]);
        self.colors.clear();
        (self.shows_annotations, self.recolourings) = (true, self.recolourings + 1);
    }

    /// Goes on with a new version of the model, if that has the same parts.
    pub(crate) fn reload(&mut self, before: &Document, after: &Document) {
        let objects = |document: &Document| -> Vec<_> {
            (0..document.patches.instances().len())
                .map(|k| parts::object_count(document, k))
                .collect()
        };
        if self.tree.nodes() != Tree::new(&after.scene).nodes() || objects(before) != objects(after)
        {
            self.open(after);
        }
        self.deselect();
    }

    /// Follows an edit, which may have added or deleted instances and objects.
    pub(crate) fn follow(&mut self, document: &Document) {
        let mut pairs = self.roster.iter().zip(roster(document));
        if !pairs.all(|((name, shape, objects), now)| (&**name, &**shape, *objects) == now) {
            // What was hidden or recoloured would now be some other part.
            self.open(document);
        } else if self.roster.len() != document.scene.instances.len() {
            self.index(document);
            let is_left = |part: &Part| part.instance < document.patches.instances().len();
            for set in [&mut self.hidden, &mut self.see_through] {
                set.replace(set.list().into_iter().filter(is_left));
            }
            self.colors.retain(|part, _| is_left(part));
            self.recolourings += 1;
        }
    }

    fn index(&mut self, document: &Document) {
        self.tree = Tree::new(&document.scene);
        self.roster = roster(document)
            .map(|(name, shape, count)| (name.into(), shape.into(), count))
            .collect();
        let instances = document.patches.instances().iter().enumerate();
        self.annotations =
            instances.filter(|(_, i)| i.is_annotation).map(|(k, _)| Part::whole(k)).collect();
        self.edition += 1;
        self.deselect();
    }

    pub(crate) fn deselect(&mut self) {
        self.selected.replace([]);
        self.current = None;
    }

    /// Selects these parts alone, or if `toggles` adds them to the selection or takes them from it.
    pub(crate) fn select(&mut self, document: &Document, parts: &[Part], toggles: bool) {
        let adds = !toggles || !parts.iter().all(|&part| self.selected.contains(part));
        if toggles {
            self.selected.set(document, parts.iter().copied(), adds);
        } else {
            self.selected.replace(parts.iter().copied());
        }
        self.current = parts.first().copied().filter(|_| adds);
    }

    pub(crate) fn is_see_through(&self) -> bool {
        !self.selected.is_empty()
            && self.selected.iter().all(|part| self.see_through.contains(part))
    }

    pub(crate) fn apply(&mut self, document: &Document, action: PartAction) {
        match action {
            PartAction::ShowAll => {
                self.hidden
                    .replace(self.annotations.iter().copied().filter(|_| !self.shows_annotations));
            }
            PartAction::Annotations => {
                self.shows_annotations ^= true;
                self.hidden.set(
                    document,
                    self.annotations.iter().copied(),
                    !self.shows_annotations,
                );
            }
            _ if self.selected.is_empty() => {}
            PartAction::Hide => {
                let hides = !self.selected.iter().all(|part| self.hidden.contains(part));
                self.hidden.set(document, self.selected.iter(), hides);
            }
            PartAction::Isolate => {
                self.hidden.replace((0..document.patches.instances().len()).map(Part::whole));
                self.hidden.set(document, self.selected.iter(), false);
            }
            PartAction::SeeThrough => {
                let is_on = self.is_see_through();
                self.see_through.set(document, self.selected.iter(), !is_on);
            }
            PartAction::Recolour(color) => {
                self.colors.retain(|&part, _| !self.selected.contains(part));
                self.colors.extend(self.selected.iter().filter_map(|part| Some((part, color?))));
                self.recolourings += 1;
            }
        }
    }

    /// Shows the annotations that are these instances of the scene, and no others.
    pub(crate) fn annotate_with(&mut self, document: &Document, instances: &[usize]) {
        let drawn =
            instances.iter().filter_map(|&k| document.patches.instance_of(NodeId::Instance(k)));
        self.hidden.set(document, self.annotations.iter().copied(), true);
        self.hidden.set(document, drawn.map(Part::whole), false);
        self.shows_annotations = !instances.is_empty();
    }

    /// The parts that are shown, without the annotations.
    pub(crate) fn visible(&self, document: &Document) -> Vec<Part> {
        let instances = document.patches.instances().iter().enumerate();
        let of_instance = |(instance, _)| match self.hidden.within(instance).next() {
            None => vec![Part::whole(instance)],
            Some(_) => {
                let objects =
                    (0..parts::object_count(document, instance)).map(|k| Part::object(instance, k));
                objects.filter(|&part| !self.hidden.contains(part)).collect()
            }
        };
        instances.filter(|(_, instance)| !instance.is_annotation).flat_map(of_instance).collect()
    }

    /// A number that changes whenever [`Self::appearances`] does.
    pub(crate) fn appearance_revision(&self, marks_selection: bool) -> (u64, Option<u64>) {
        (
            self.see_through.revision() + self.recolourings,
            marks_selection.then(|| self.selected.revision()),
        )
    }

    /// Each instance comes before its objects, which have taken over what was set for it.
    pub(crate) fn appearances(&self, marks_selection: bool) -> Vec<(Part, Appearance)> {
        let selected = self.selected.iter().filter(|_| marks_selection);
        let mut parts: Vec<_> =
            selected.chain(self.see_through.iter()).chain(self.colors.keys().copied()).collect();
        parts.sort_unstable();
        parts.dedup();
        let of_part = |part: Part| {
            let color =
                self.colors.get(&part).or_else(|| self.colors.get(&Part::whole(part.instance)));
            let mut appearance = Appearance::default();
            appearance.color =
                color.map(|color| Vec3::from(color.map(egui::ecolor::linear_f32_from_gamma_u8)));
            appearance.opacity =
                if self.see_through.contains(part) { SEE_THROUGH_OPACITY } else { 1.0 };
            appearance.selected = marks_selection && self.selected.contains(part);
            (part, appearance)
        };
        parts.into_iter().map(of_part).collect()
    }
}
