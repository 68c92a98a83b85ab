use patchlight_scene::{Geometry, Object};

/// The name and material that elements get.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Label {
    pub(super) name: String,
    pub(super) material: Option<usize>,
}

impl Label {
    pub(super) fn object(&self, geometry: Geometry) -> Object {
        let mut object = Object::new(&self.name, geometry);
        object.material = self.material;
        object
    }
}
