//! Matching one side of a joint to the other, once or after every edit.

use std::sync::Arc;

use glam::DAffine3;
use patchlight_patches::PatchSide;
use patchlight_scene::edit::{Draft, EditError, Goal, Side, SideJet, match_side};
use patchlight_scene::{Instance, Scene, Shape};

use crate::document::Document;
use crate::fairing::part_of;

const GONE: EditError = EditError::Unsuitable("one of the two sides is gone");
const CONSTRUCTED: EditError = EditError::Unsuitable(
    "that side is made by a construction. Move the other, or make it a plain B-spline first",
);
const TIED: EditError = EditError::Unsuitable("the side that is to stay moves with the other");

/// A side as one of the scene's instances places it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlacedSide {
    instance: usize,
    side: Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) moving: PlacedSide,
    pub(crate) fixed: PlacedSide,
    pub(crate) goal: Goal,
}

/// The matches that every edit is followed by.
#[derive(Debug, Default)]
pub(crate) struct Kept {
    pub(crate) matches: Vec<Match>,
    /// Why the last match was not made, or is kept no longer.
    pub(crate) note: Option<String>,
    /// Whether the last match moved nothing, until the next edit.
    pub(crate) had_no_effect: bool,
}

impl PlacedSide {
    pub(crate) fn of(document: &Document, side: PatchSide) -> Result<Self, EditError> {
        let part = part_of(&document.patches, side);
        let shape = document.patches.instances()[side.instance].shape;
        let piece = &document.patches.shapes()[shape].patches[side.patch];
        let (shape, object) = (&document.scene.shapes[shape], piece.object as usize);
        Ok(Self {
            instance: document.scene_instance(part).ok_or(GONE)?,
            side: Side::of_piece(shape, object, piece.face as usize, side.side)?,
        })
    }

    fn within(self, scene: &Scene) -> Result<(&Instance, &Shape), EditError> {
        let instance = scene.instances.get(self.instance).ok_or(GONE)?;
        Ok((instance, scene.shapes.get(instance.shape).ok_or(GONE)?))
    }

    /// In the coordinates of the shape of `other`.
    fn jet(self, scene: &Scene, other: Self) -> Result<SideJet, EditError> {
        let ((own, shape), (theirs, _)) = (self.within(scene)?, other.within(scene)?);
        let transform = match own.transform == theirs.transform {
            true => DAffine3::IDENTITY,
            false => theirs.transform.inverse() * own.transform,
        };
        self.side.jet(shape, transform)
    }

    /// Whether what `goal` depends on is the same in two versions of a scene.
    fn is_same(self, [a, b]: [&Scene; 2], goal: Goal) -> bool {
        let jets = self.jet(a, self).ok().zip(self.jet(b, self).ok());
        jets.is_some_and(|(a, b)| a.agrees_with(&b, goal.order()))
    }
}

impl Match {
    pub(crate) fn joins(&self, [a, b]: [PlacedSide; 2]) -> bool {
        [[a, b], [b, a]].contains(&[self.moving, self.fixed])
    }

    /// The scene with the match made. It is the very same if nothing had to move.
    fn made_in(self, scene: &Arc<Scene>) -> Result<Arc<Scene>, EditError> {
        if self.holds_in(scene) {
            return Ok(scene.clone());
        }
        let moved = self.moved_in(scene)?;
        if self.fixed.is_same([scene, &moved], self.goal) {
            return Ok(moved);
        }
        // The other side is a copy that follows. If it is a mirror image, they meet halfway, and
        // their curvatures then agree by symmetry.
        let tangent = Self { goal: Goal::G1, ..self };
        if tangent.holds_in(scene) {
            return Ok(scene.clone());
        }
        let moved = Self { goal: Goal::HalfG1, ..self }.moved_in(scene)?;
        if tangent.holds_in(&moved) { Ok(moved) } else { Err(TIED) }
    }

    fn holds_in(self, scene: &Scene) -> bool {
        let found = self.moving.within(scene).ok().zip(self.fixed.jet(scene, self.moving).ok());
        found.is_some_and(|((_, shape), fixed)| {
            match_side(&mut shape.clone(), self.moving.side, &fixed, self.goal) == Ok(false)
        })
    }

    /// The side that stays is read from the real scene, and the other is moved in its draft.
    fn moved_in(self, scene: &Arc<Scene>) -> Result<Arc<Scene>, EditError> {
        let (fixed, (instance, real)) =
            (self.fixed.jet(scene, self.moving)?, self.moving.within(scene)?);
        let edited = Draft::of(scene).edited(instance.shape, |draft| {
            let side = self.moving.side.in_draft(real, draft).ok_or(CONSTRUCTED)?;
            match_side(draft, side, &fixed, self.goal).map(drop)
        });
        edited.map(Arc::new)
    }
}

impl Kept {
    /// The scene with a new match, which takes the place of any that is kept for the same joint.
    pub(super) fn make(&mut self, wanted: Match, before: &Arc<Scene>) -> Option<Arc<Scene>> {
        let outcome = wanted.made_in(before);
        self.had_no_effect = false;
        self.note = outcome.as_ref().err().map(|why| format!("Not matched: {why}."));
        let (scene, count) = (outcome.ok()?, self.matches.len());
        self.matches.retain(|kept| !kept.joins([wanted.moving, wanted.fixed]));
        let was_kept = self.matches.len() < count;
        let is_same = Arc::ptr_eq(before, &scene);
        let scene = self.restored(before, scene);
        self.had_no_effect = is_same;
        self.matches.extend(was_kept.then_some(wanted));
        Some(scene)
    }

    /// Gives up the matches, whose objects may have been numbered anew.
    pub(super) fn let_go(&mut self) {
        if !std::mem::take(&mut self.matches).is_empty() {
            self.note =
                Some("Joints are no longer kept smooth, since objects have come or gone.".into());
        }
    }

    /// `scene`, an edit of `before`, with the matches made again. A side that alone was changed leads.
    pub(super) fn restored(&mut self, before: &Scene, mut scene: Arc<Scene>) -> Arc<Scene> {
        self.had_no_effect = false;
        let counts =
            |scene: &Scene| scene.shapes.iter().map(|shape| shape.objects.len()).sum::<usize>();
        if counts(before) != counts(&scene) {
            self.let_go();
        }
        self.matches.retain(|&kept| {
            let is_same = |side: PlacedSide| side.is_same([before, &scene], kept.goal);
            let swapped = Match { moving: kept.fixed, fixed: kept.moving, ..kept };
            let outcome = match (is_same(kept.moving), is_same(kept.fixed)) {
                (true, true) => return true,
                (false, true) => swapped.made_in(&scene).or_else(|_| kept.made_in(&scene)),
                _ => kept.made_in(&scene),
            };
            match &outcome {
                Ok(matched) => scene = matched.clone(),
                Err(why) => self.note = Some(format!("A joint is no longer kept smooth: {why}.")),
            }
            outcome.is_ok()
        });
        scene
    }
}
