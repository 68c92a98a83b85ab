//! The objects that constructions make.

use std::ops::Range;
use std::sync::Arc;

use crate::construction::{Construction, Recipe};
use crate::{Geometry, Object, Shape};

impl Construction {
    /// The objects that it makes, with the name and material of `like`.
    pub fn objects(self: &Arc<Self>, like: &Object) -> Vec<Object> {
        let object = |geometry: &Geometry| Object {
            material: like.material,
            is_hole: like.is_hole,
            original_net: match self.recipe() {
                Recipe::Curve(source) => source.form.net(),
                _ => None,
            },
            construction: Some(self.clone()),
            ..Object::new(&like.name, geometry.clone())
        };
        self.made().iter().map(object).collect()
    }
}

impl Shape {
    /// Each run of objects that are still what their construction made.
    #[doc(hidden)]
    pub fn constructions(&self) -> Vec<(Range<usize>, &Arc<Construction>)> {
        let (mut found, mut next) = (Vec::new(), 0);
        while let Some(object) = self.objects.get(next) {
            let start = next;
            next += 1;
            let Some(construction) = &object.construction else { continue };
            let run = self.objects[start..].iter().take(construction.made().len());
            if run.map(|object| &object.geometry).eq(construction.made()) {
                next = start + construction.made().len();
                found.push((start..next, construction));
            }
        }
        found
    }
}
