use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use patchlight_spline::BSplineSurface;

use crate::construction::Construction;
use crate::{Camera, Environment, Geometry, Light, Material, Net, Smoothing};

/// Everything that there is to draw, and how to light it and look at it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// The geometry. A shape is drawn once for each instance of it.
    pub shapes: Vec<Shape>,
    /// The placed shapes.
    pub instances: Vec<Instance>,
    /// The nodes of the [`Tree`](crate::Tree) that hold instances, or other assemblies.
    pub assemblies: Vec<Assembly>,
    /// The materials that objects and instances refer to.
    pub materials: Vec<Material>,
    /// At most [`Light::MAX_COUNT`] are used. With none, studio lights follow the camera.
    pub lights: Vec<Light>,
    /// With none, there is a plain sky, or the studio if a textured material is metallic.
    pub environment: Option<Environment>,
    /// The view to start with. With none, the view is fitted to the geometry.
    pub camera: Option<Camera>,
    /// The views that the file names.
    pub views: Vec<SavedView>,
    /// The direction that is up.
    pub up: DVec3,
    /// The length of one unit in metres, if the file says.
    pub unit_m: Option<f64>,
}

/// Objects that are joined where they meet, and placed together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// The name that the file gives it; may be empty.
    pub name: String,
    /// The parts.
    pub objects: Vec<Object>,
}

/// Geometry with one name and one material.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// The name that the file gives it; may be empty.
    pub name: String,
    /// An index into [`Scene::materials`]; `None` for the default material.
    pub material: Option<usize>,
    /// The form.
    pub geometry: Geometry,
    /// The file's own control net, where `geometry` is a conversion with other control points.
    pub original_net: Option<Net>,
    /// For a spline surface, the texture coordinates at its parameters. With none, they run from 0
    /// to 1 over its domain.
    pub texture_surface: Option<BSplineSurface<DVec2>>,
    /// Whether it is not drawn. The faces of a cage then still shape the surface around them.
    #[doc(hidden)]
    pub is_hole: bool,
    /// How it was made. This counts only while `geometry` is what that makes.
    #[doc(hidden)]
    pub construction: Option<Arc<Construction>>,
}

/// A shape, placed in the world.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The name that the file gives it; may be empty.
    pub name: String,
    /// An index into [`Scene::shapes`].
    pub shape: usize,
    /// From the shape's coordinates to the world's. It may mirror.
    pub transform: DAffine3,
    /// An index into [`Scene::materials`] that overrides the materials of the shape's objects.
    pub material: Option<usize>,
    /// Whether its file hides it. It is then not drawn, measured or written, but a viewer can show it.
    pub hidden: bool,
    /// An index into [`Scene::assemblies`]; `None` at the top of the tree.
    pub parent: Option<usize>,
    /// Whether it is a dimension, a tolerance or a note rather than a part. Readers hide those.
    pub is_annotation: bool,
}

/// A way to look at a model, with the annotations that go with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SavedView {
    /// The name that the file gives it.
    pub name: String,
    /// The direction in which it looks.
    pub forward: DVec3,
    /// The direction that is up in the picture.
    pub up: DVec3,
    /// Indices into [`Scene::instances`].
    pub annotations: Vec<usize>,
}

impl SavedView {
    /// A view with no annotations.
    pub fn new(name: impl Into<String>, forward: DVec3, up: DVec3) -> Self {
        Self { name: name.into(), forward, up, annotations: Vec::new() }
    }
}

/// One occurrence of a group of parts. It only names them: instances have their own places in the
/// world.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assembly {
    /// The name of this occurrence; may be empty.
    pub name: String,
    /// The name of the product, which all its occurrences share; may be empty.
    pub part: String,
    /// The index of an earlier assembly; `None` at the top of the tree.
    pub parent: Option<usize>,
}

impl Assembly {
    /// An occurrence of `part` in `parent`.
    pub fn new(name: impl Into<String>, part: impl Into<String>, parent: Option<usize>) -> Self {
        Self { name: name.into(), part: part.into(), parent }
    }
}

impl Scene {
    /// An empty scene with z up.
    pub fn new() -> Self {
        Self {
            shapes: Vec::new(),
            instances: Vec::new(),
            assemblies: Vec::new(),
            materials: Vec::new(),
            lights: Vec::new(),
            environment: None,
            camera: None,
            views: Vec::new(),
            up: DVec3::Z,
            unit_m: None,
        }
    }

    /// A scene of one shape, drawn once where it lies.
    pub fn from_objects(objects: Vec<Object>) -> Self {
        Self {
            shapes: vec![Shape::new("", objects)],
            instances: vec![Instance::new(0, DAffine3::IDENTITY)],
            ..Self::new()
        }
    }

    /// An empty scene with this one's assemblies, materials, lights, camera, up direction and unit.
    #[doc(hidden)]
    pub fn setting(&self) -> Self {
        let (materials, lights) = (self.materials.clone(), self.lights.clone());
        let assemblies = self.assemblies.clone();
        Self {
            shapes: Vec::new(),
            instances: Vec::new(),
            assemblies,
            materials,
            lights,
            views: Vec::new(),
            environment: self.environment.clone(),
            ..*self
        }
    }

    /// The instances that are not hidden.
    pub fn shown(&self) -> impl Iterator<Item = &Instance> + Clone {
        self.instances.iter().filter(|instance| !instance.hidden)
    }

    /// The number of the instances that are hidden, apart from annotations.
    pub fn hidden_count(&self) -> usize {
        self.instances.iter().filter(|instance| instance.hidden && !instance.is_annotation).count()
    }

    /// Whether any material has an image.
    pub fn has_textures(&self) -> bool {
        self.materials.iter().any(|material| !material.textures.is_empty())
    }

    /// Makes every mesh the cage of this kind of surface.
    pub fn set_smoothing(&mut self, smoothing: Smoothing) {
        let annotations = self.instances.iter().filter(|instance| instance.is_annotation);
        let plain: BTreeSet<_> = annotations.map(|instance| instance.shape).collect();
        let shapes = self.shapes.iter_mut().enumerate().filter(|(index, _)| !plain.contains(index));
        for object in shapes.flat_map(|(_, shape)| &mut shape.objects) {
            if let Geometry::Mesh(mesh) = &mut object.geometry {
                *mesh = std::mem::take(mesh).with_smoothing(smoothing);
            }
        }
    }

    /// Puts all that the scene has into a new assembly, such as one for its file.
    pub fn enclose(&mut self, name: &str) {
        self.parents().for_each(|parent| *parent = Some(parent.map_or(0, |k| k.saturating_add(1))));
        self.assemblies.insert(0, Assembly::new(name, name, None));
    }

    fn parents(&mut self) -> impl Iterator<Item = &mut Option<usize>> {
        let of_instances = self.instances.iter_mut().map(|instance| &mut instance.parent);
        self.assemblies.iter_mut().map(|assembly| &mut assembly.parent).chain(of_instances)
    }

    /// Adds the shapes, tree and materials of `other`, renumbering them.
    ///
    /// The camera, the lights and the unit are taken from `other` only if this scene has none, and
    /// the up direction only if it has no shapes. Nothing is scaled.
    pub fn append(&mut self, mut other: Self) {
        let (first_shape, first_material) = (self.shapes.len(), self.materials.len());
        let renumber = |material: &mut Option<usize>| {
            *material = material.map(|index| index.saturating_add(first_material));
        };
        for object in other.shapes.iter_mut().flat_map(|shape| &mut shape.objects) {
            renumber(&mut object.material);
            if let Geometry::Brep(brep) = &mut object.geometry {
                brep.faces.iter_mut().for_each(|face| renumber(&mut face.material));
            }
        }
        for instance in &mut other.instances {
            instance.shape = instance.shape.saturating_add(first_shape);
            renumber(&mut instance.material);
        }
        for parent in other.parents().flatten() {
            *parent = parent.saturating_add(self.assemblies.len());
        }
        for instance in other.views.iter_mut().flat_map(|view| &mut view.annotations) {
            *instance = instance.saturating_add(self.instances.len());
        }
        self.views.append(&mut other.views);
        if self.shapes.is_empty() {
            self.up = other.up;
        }
        if self.lights.is_empty() {
            self.lights = other.lights;
        }
        self.environment = self.environment.take().or(other.environment);
        self.camera = self.camera.or(other.camera);
        self.unit_m = self.unit_m.or(other.unit_m);
        self.shapes.append(&mut other.shapes);
        self.instances.append(&mut other.instances);
        self.assemblies.append(&mut other.assemblies);
        self.materials.append(&mut other.materials);
    }
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}

impl Shape {
    /// A shape made of `objects`.
    pub fn new(name: impl Into<String>, objects: Vec<Object>) -> Self {
        Self { name: name.into(), objects }
    }
}

impl Object {
    /// An object with the default material.
    pub fn new(name: impl Into<String>, geometry: Geometry) -> Self {
        Self {
            name: name.into(),
            material: None,
            geometry,
            original_net: None,
            texture_surface: None,
            is_hole: false,
            construction: None,
        }
    }

    /// The control net as the file gives it.
    pub fn net(&self) -> Net {
        self.original_net.clone().unwrap_or_else(|| self.geometry.net())
    }
}

impl Instance {
    /// An unnamed instance that keeps the shape's own materials.
    pub fn new(shape: usize, transform: DAffine3) -> Self {
        Self {
            name: String::new(),
            shape,
            transform,
            material: None,
            hidden: false,
            parent: None,
            is_annotation: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn append_renumbers_and_keeps_the_first_up() {
        let part = |up| {
            let mut scene = Scene::from_objects(vec![Object::new("", Geometry::Patches(vec![]))]);
            scene.materials.push(Material::default());
            scene.shapes[0].objects[0].material = Some(0);
            scene.instances[0].material = Some(0);
            Scene { up, ..scene }
        };
        let mut scene = Scene::new();
        scene.append(part(DVec3::Y));
        scene.append(part(DVec3::X));
        assert_eq!((scene.instances[1].shape, scene.instances[1].material), (1, Some(1)));
        assert_eq!(scene.shapes[1].objects[0].material, Some(1));
        assert_eq!(scene.up, DVec3::Y);
    }
}
