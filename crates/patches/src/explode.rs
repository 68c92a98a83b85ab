use glam::DVec3;
use patchlight_scene::{NodeId, Scene};

use crate::PatchSet;

impl PatchSet {
    /// For each instance of the `scene` that these were made from, how far an explosion by 1 moves it.
    ///
    /// Each part's distance from the centre of the model doubles. Annotations stay where they are.
    pub fn explosion(&self, scene: &Scene) -> Vec<DVec3> {
        let step = |index: usize| {
            let instance = &self.instances()[self.instance_of(NodeId::Instance(index))?];
            let center =
                instance.transform.transform_point3(self.shapes()[instance.shape].bounds.center());
            (!instance.is_annotation).then(|| center - self.bounds().center())
        };
        (0..scene.instances.len()).map(|index| step(index).unwrap_or_default()).collect()
    }
}
