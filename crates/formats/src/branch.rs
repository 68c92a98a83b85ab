//! Parts of a scene's tree, as readers copy them to each place where they occur.

use patchlight_scene::{Assembly, Instance, Scene};

/// Instances with the assemblies above them. Parents count from its own first assembly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Branch {
    pub(crate) assemblies: Vec<Assembly>,
    pub(crate) instances: Vec<Instance>,
}

impl From<Instance> for Branch {
    fn from(instance: Instance) -> Self {
        Self { assemblies: Vec::new(), instances: vec![instance] }
    }
}

impl Branch {
    /// Adds the shapes and materials of `scene` to `library`, which has no tree, and gives its tree.
    pub(crate) fn split_off(mut scene: Scene, library: &mut Scene) -> Self {
        // Its views would name the wrong instances.
        scene.views.clear();
        library.append(scene);
        Self::take(library)
    }

    pub(crate) fn take(scene: &mut Scene) -> Self {
        use std::mem::take;
        Self { assemblies: take(&mut scene.assemblies), instances: take(&mut scene.instances) }
    }

    /// Makes this the tree of `scene`.
    pub(crate) fn put(self, scene: &mut Scene) {
        (scene.assemblies, scene.instances) = (self.assemblies, self.instances);
    }

    /// The number of its nodes.
    pub(crate) fn size(&self) -> usize {
        self.assemblies.len() + self.instances.len()
    }

    pub(crate) fn add_assembly(&mut self, assembly: Assembly) -> Option<usize> {
        self.assemblies.push(assembly);
        Some(self.assemblies.len() - 1)
    }

    /// Adds a copy of `other` below `parent`, and gives the new instances.
    pub(crate) fn add_all(&mut self, other: &Self, parent: Option<usize>) -> &mut [Instance] {
        let (first_assembly, first_instance) = (self.assemblies.len(), self.instances.len());
        self.assemblies.extend_from_slice(&other.assemblies);
        self.instances.extend_from_slice(&other.instances);
        let parents = self.assemblies[first_assembly..].iter_mut().map(|a| &mut a.parent);
        for own in parents.chain(self.instances[first_instance..].iter_mut().map(|i| &mut i.parent))
        {
            *own = own.map(|index| index + first_assembly).or(parent);
        }
        &mut self.instances[first_instance..]
    }

    /// Adds a copy of `other` as the one node `place`, and gives the new instances. If `other` has
    /// a single root, that becomes the node.
    pub(crate) fn graft(&mut self, other: &Self, place: Assembly) -> &mut [Instance] {
        let parents = other.assemblies.iter().map(|a| a.parent);
        if parents.chain(other.instances.iter().map(|i| i.parent)).filter(Option::is_none).count()
            != 1
        {
            let parent = self.add_assembly(place);
            return self.add_all(other, parent);
        }
        let (root, first) = (self.assemblies.len(), self.instances.len());
        self.add_all(other, place.parent);
        let name = match self.assemblies.get_mut(root) {
            Some(assembly) => &mut assembly.name,
            None => &mut self.instances[first].name,
        };
        if !place.name.is_empty() {
            *name = place.name;
        }
        &mut self.instances[first..]
    }
}
