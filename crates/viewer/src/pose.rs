//! Ways of looking that move the model. They are not edits, and so are never saved or undone.

use std::sync::Arc;

use glam::DVec3;
use patchlight_scene::Scene;

use crate::document::Document;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    /// 0 is assembled, and at 1 each part is twice as far from the centre.
    pub(crate) explosion: f64,
    /// In place of the scene's own.
    pub(crate) up: Option<DVec3>,
}

/// Makes the scene that is drawn from the one that is edited.
#[derive(Debug, Default)]
pub(crate) struct Poser {
    /// The pose of the document.
    pub(crate) applied: Pose,
    /// How far an explosion by 1 moves each instance.
    steps: Vec<DVec3>,
}

impl Poser {
    /// `scene` in `pose`, which is to replace the scene of `document`.
    pub(crate) fn posed(
        &mut self,
        document: &Document,
        scene: &Arc<Scene>,
        pose: Pose,
    ) -> Arc<Scene> {
        if self.applied.explosion == 0.0 && pose.explosion != 0.0 {
            self.steps = document.patches.explosion(&document.scene);
        }
        self.applied = pose;
        if pose == Pose::default() {
            return scene.clone();
        }
        let mut scene = Scene::clone(scene);
        scene.up = pose.up.unwrap_or(scene.up);
        for (instance, &step) in scene.instances.iter_mut().zip(&self.steps) {
            instance.transform.translation += pose.explosion * step;
        }
        Arc::new(scene)
    }
}
