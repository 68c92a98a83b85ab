//! Choosing parts by name.

use patchlight_scene::{Scene, Tree};

use crate::Error;

/// Which parts of a model to work on.
///
/// A name is a node's, its part's, or a path `a/b/c`, and covers all below that node. It may also be
/// an object's within a part, such as a group of an OBJ file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// If there are any, all else is left out.
    pub only: Vec<String>,
    /// These are left out, even if `only` has them.
    pub hide: Vec<String>,
}

impl Filter {
    /// Marks what is left out as hidden, so that all ids stay as they were.
    pub fn apply(&self, scene: &mut Scene) -> Result<(), Error> {
        for (instance, object) in self.left_out(scene)? {
            let instance = &mut scene.instances[instance];
            match object {
                Some(object) => scene.shapes[instance.shape].objects[object].is_hole = true,
                None => instance.hidden = true,
            }
        }
        Ok(())
    }

    /// The indices of the instances that it leaves out, each with that of an object unless all of it is.
    pub fn left_out(&self, scene: &Scene) -> Result<Vec<(usize, Option<usize>)>, Error> {
        if *self == Self::default() {
            return Ok(Vec::new());
        }
        let tree = Tree::new(scene);
        let [only, hide] = [&self.only, &self.hide].map(|names| covered(names, scene, &tree));
        let (only, hide) = (only?, hide?);
        // Instances share their shape, which stays whole if any of them is asked for as a node.
        let mut is_whole = vec![self.only.is_empty(); scene.shapes.len()];
        for (instance, _) in scene.instances.iter().zip(&only).filter(|(_, is_named)| **is_named) {
            is_whole.get_mut(instance.shape).into_iter().for_each(|whole| *whole = true);
        }
        let mut left_out = Vec::new();
        for (index, instance) in scene.instances.iter().enumerate() {
            let Some(shape) = scene.shapes.get(instance.shape) else { continue };
            let is_wanted = self.only.is_empty()
                || only[index]
                || shape.objects.iter().any(|o| self.only.contains(&o.name));
            let is_out = |name: &String| {
                self.hide.contains(name) || !(is_whole[instance.shape] || self.only.contains(name))
            };
            let objects =
                shape.objects.iter().enumerate().filter(|(_, object)| is_out(&object.name));
            if hide[index] || !is_wanted || objects.clone().count() == shape.objects.len() {
                left_out.push((index, None));
            } else {
                left_out.extend(objects.map(|(object, _)| (index, Some(object))));
            }
        }
        Ok(left_out)
    }
}

/// For each instance, whether it lies below a node with one of these names.
fn covered(names: &[String], scene: &Scene, tree: &Tree) -> Result<Vec<bool>, Error> {
    let mut is_covered = vec![false; scene.instances.len()];
    for name in names {
        let mut instances = tree.find(name).flat_map(|node| tree.instances(node)).peekable();
        let mut objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
        if name.is_empty() || (instances.peek().is_none() && !objects.any(|o| o.name == *name)) {
            return Err(Error::UnknownName(name.clone()));
        }
        instances.for_each(|index| is_covered[index] = true);
    }
    Ok(is_covered)
}
