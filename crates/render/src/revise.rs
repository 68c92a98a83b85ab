//! Follows edits that others make.

use std::sync::Arc;

use patchlight_patches::{Change, PatchSet};
use patchlight_scene::Scene;

use crate::{Error, Renderer};

impl Renderer {
    /// Lets `edit` change the model's patches in place, and uploads only what it changed.
    ///
    /// `edit` gets the scene that the patches were made from. It returns the one that they now stand
    /// for, and what [`PatchSet::update`] said. Drop your own clones of
    /// [`Model::patches`](crate::Model::patches) first, or the patches have to be copied. What was
    /// hidden stays hidden. After an error nothing is drawn, until another edit succeeds.
    pub fn revise(
        &mut self,
        edit: impl FnOnce(&Scene, &mut PatchSet) -> (Arc<Scene>, Vec<Change>),
    ) -> Result<(), Error> {
        let was_refused = self.refused.is_some();
        let mut model = self.model.take().or(self.refused.take()).ok_or(Error::NoModel)?;
        let before = Arc::clone(model.scene());
        if let Some(changes) = model.follow(&self.gpu, was_refused, edit) {
            self.tessellator.follow(&changes);
            self.keeper.follow(&changes);
            self.painter.follow(&before, &model, &changes);
            self.model = Some(model);
            return Ok(());
        }
        let fresh = model.uploaded_again(&self.gpu);
        self.refused = Some(model);
        fresh.map(|fresh| self.set_model(fresh))
    }

    /// [`Self::revise`] to an edited version of the model's scene, and back again if that fails.
    ///
    /// After an error the previous scene is still shown, unless the device has failed.
    pub fn update(&mut self, scene: Arc<Scene>) -> Result<(), Error> {
        let before = Arc::clone(self.model().ok_or(Error::NoModel)?.scene());
        let to = |scene: Arc<Scene>| {
            move |old: &Scene, patches: &mut PatchSet| {
                let changes = patches.update(old, &scene);
                (scene, changes)
            }
        };
        self.revise(to(scene)).or_else(|error| self.revise(to(before)).and(Err(error)))
    }
}
