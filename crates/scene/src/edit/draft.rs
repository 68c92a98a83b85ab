//! Editing what objects are made from, and making them again.

mod handles;
mod symmetry;
mod words;

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DVec3};
use patchlight_spline::project;

use super::{EditError, MISSING, PointId, control_points};
use crate::construction::{Construction, CurveForm, Interpolation, Recipe, Source, Sweep, image};
use crate::{Geometry, Object, Scene, Shape};

/// The steps along each span at which a curve is compared with a click.
const SAMPLES: u32 = 16;

/// A scene as it is edited: each constructed object gives way to its *parts*, which are plain
/// geometry. So no edit needs to know of constructions, and none can break one.
///
/// | Object | Parts |
/// |---|---|
/// | a surface made from curves | those curves |
/// | a curve through points, an arc or a conic | lines between its own points and tangents |
/// | a symmetric surface | each copy |
///
/// An object's first part takes its place, and the others follow the shape's last object.
#[derive(Clone, Debug)]
pub struct Draft {
    real: Arc<Scene>,
    scene: Arc<Scene>,
    /// For each shape. Those of one construction and part lie in a row, the original first.
    slots: Vec<Vec<Slot>>,
}

/// Where one copy of one part is shown.
#[derive(Clone, Debug)]
struct Slot {
    /// In the draft.
    object: usize,
    /// The real object that this copy belongs to, and all those of its construction.
    owner: usize,
    family: Range<usize>,
    construction: Arc<Construction>,
    /// An index into the recipe's sources, if it has any.
    part: usize,
    map: DMat3,
}

impl Slot {
    fn source(&self) -> Option<&Source> {
        self.construction.recipe().sources().get(self.part)
    }
}

/// What an edit has made of one part.
enum Revision<'a> {
    Curve(&'a Source, CurveForm),
    Given(&'a Arc<Construction>, Geometry),
}

impl Draft {
    /// The draft of a scene. Without constructions it is that scene.
    pub fn of(real: &Arc<Scene>) -> Self {
        let mut scene = real.clone();
        let mut slots = vec![Vec::new(); real.shapes.len()];
        for (index, shape) in real.shapes.iter().enumerate() {
            for (family, construction) in shape.constructions() {
                let objects = &mut Arc::make_mut(&mut scene).shapes[index].objects;
                slots[index].extend(lay_out(construction, family, objects));
            }
        }
        Self { real: real.clone(), scene, slots }
    }

    /// The scene with parts in place of constructed objects.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    fn slot(&self, shape: usize, object: usize) -> Option<&Slot> {
        self.slots.get(shape)?.iter().find(|slot| slot.object == object)
    }

    /// The real object that an object of the draft belongs to.
    pub fn owner(&self, shape: usize, object: usize) -> usize {
        self.slot(shape, object).map_or(object, |slot| slot.owner)
    }

    /// The part of a real object that is nearest to `place`: by its curve, or else its control points.
    pub fn part_near(&self, shape: usize, object: usize, place: DVec3) -> usize {
        let distance = |slot: &Slot| {
            let points: Vec<_> = match slot.source().and_then(|source| source.form.spline().ok()) {
                Some(curve) => {
                    let shares = || (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
                    let along = |[a, b]: [f64; 2]| shares().map(move |share| a + (b - a) * share);
                    let parameters = curve.knots().spans().flat_map(along);
                    parameters.map(|t| slot.map * project(curve.eval(t))).collect()
                }
                None => {
                    let part = &self.scene.shapes[shape].objects[slot.object];
                    control_points(&part.geometry).map(project).collect()
                }
            };
            points.iter().map(|point| point.distance(place)).fold(f64::INFINITY, f64::min)
        };
        let own = self.slots.get(shape).into_iter().flatten().filter(|slot| slot.owner == object);
        let parts = own.map(|slot| (distance(slot), slot.object));
        parts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(object, |nearest| nearest.1)
    }

    /// How the owner of a part is made and edited, unless it is plain.
    pub fn description(&self, shape: usize, object: usize) -> Option<String> {
        let slot = self.slot(shape, object).filter(|slot| !slot.construction.is_plain())?;
        Some(words::description(&slot.construction, slot.part))
    }

    /// The curve that a part stands for, where its copy lies.
    pub fn curve(&self, shape: usize, object: usize) -> Option<Geometry> {
        let slot = self.slot(shape, object)?;
        Some(image(&Geometry::Curve(slot.source()?.form.spline().ok()?), slot.map))
    }

    /// The real scene after a `change` to the geometry of a shape of the draft. All that is made
    /// from a changed part follows it, in every shape.
    pub fn edited(
        &self,
        shape: usize,
        change: impl FnOnce(&mut Shape) -> Result<(), EditError>,
    ) -> Result<Scene, EditError> {
        let before = self.scene.shapes.get(shape).ok_or(MISSING)?;
        let mut after = before.clone();
        change(&mut after)?;
        if after.objects.len() != before.objects.len() {
            return Err(EditError::Unsuitable("an edit cannot add or remove objects"));
        }

        let (mut revisions, mut is_part) = (Vec::new(), vec![false; after.objects.len()]);
        for copies in self.slots[shape].chunk_by(|a, b| (&a.family, a.part) == (&b.family, b.part))
        {
            copies.iter().for_each(|slot| is_part[slot.object] = true);
            let [old, new] = [before, &after].map(|shape| {
                let geometry = |slot: &Slot| &shape.objects[slot.object].geometry;
                copies.iter().map(geometry).collect::<Vec<_>>()
            });
            let first = &copies[0];
            let Some(mut edited) = symmetry::agreed(&old, &new, first.construction.maps())? else {
                continue;
            };
            if let &Recipe::Swept(Sweep::Revolve { axis, .. } | Sweep::Swing { axis }, _) =
                first.construction.recipe()
                && first.part == 0
            {
                edited = symmetry::meridian(old[0], edited, axis)?;
            }
            revisions.push(match first.source() {
                Some(old) => Revision::Curve(old, handles::followed(&old.form, edited)?),
                None => Revision::Given(&first.construction, edited),
            });
        }

        let mut scene = Scene::clone(&self.real);
        let objects = scene.shapes[shape].objects.iter_mut().zip(after.objects).zip(is_part);
        objects.filter(|(_, is_part)| !is_part).for_each(|((real, new), _)| *real = new);
        self.revised(scene, &revisions)
    }

    /// Makes again whatever in `scene`, a copy of the real one, depends on the `revisions`.
    fn revised(&self, mut scene: Scene, revisions: &[Revision<'_>]) -> Result<Scene, EditError> {
        for (shape, slots) in scene.shapes.iter_mut().zip(&self.slots) {
            // From the last, since a construction may come to make another number of objects.
            for slots in slots.chunk_by(|a, b| a.family == b.family).rev() {
                let Slot { family, construction, .. } = &slots[0];
                let Some(recipe) = revised_recipe(construction, revisions) else { continue };
                let geometry = recipe.geometry()?;
                if !control_points(&geometry).all(|point| point.is_finite()) {
                    return Err(EditError::Unsuitable("the result is too large to compute"));
                }
                let made = Construction::new(recipe, &geometry, construction.maps().to_vec());
                let objects = made.objects(&shape.objects[family.start]);
                shape.objects.splice(family.clone(), objects);
            }
        }
        Ok(scene)
    }

    /// The real scene, in which the owner of a part has forgotten its construction.
    pub fn made_plain(&self, shape: usize, object: usize) -> Scene {
        let mut scene = Scene::clone(&self.real);
        let Some(Slot { family, construction, .. }) = self.slot(shape, object) else {
            return scene;
        };
        // A curve remains the source of the surfaces that are made from it.
        if let Recipe::Curve(source) = construction.recipe() {
            let plain =
                CurveForm::Plain(scene.shapes[shape].objects[family.start].geometry.clone());
            let revised = self.revised(scene, &[Revision::Curve(source, plain)]);
            return revised.unwrap_or_else(|_| Scene::clone(&self.real));
        }
        for object in scene.shapes.iter_mut().flat_map(|shape| &mut shape.objects) {
            object.construction.take_if(|other| Arc::ptr_eq(other, construction));
        }
        scene
    }

    /// The real scene without the owner of a part and its symmetric copies. If that leaves the
    /// shape empty, its instances go too.
    pub fn without_object(&self, shape: usize, object: usize) -> Result<Scene, EditError> {
        let mut scene = Scene::clone(&self.real);
        let objects = &mut scene.shapes.get_mut(shape).ok_or(MISSING)?.objects;
        let family =
            self.slot(shape, object).map_or(object..object + 1, |slot| slot.family.clone());
        objects.get(family.clone()).ok_or(MISSING)?;
        objects.drain(family);
        if objects.is_empty() {
            let instances = &self.real.instances;
            let kept: Vec<_> =
                (0..instances.len()).filter(|&k| instances[k].shape != shape).collect();
            scene.instances.retain(|instance| instance.shape != shape);
            for view in &mut scene.views {
                let places = view.annotations.iter().filter_map(|k| kept.binary_search(k).ok());
                view.annotations = places.collect();
            }
        }
        if scene.instances.is_empty() {
            return Err(EditError::Unsuitable("a scene must keep at least one object"));
        }
        Ok(scene)
    }

    /// The real scene without one of the points that a curve passes through. `None` for any other
    /// kind of part.
    pub fn without_stop(&self, shape: usize, point: PointId) -> Option<Result<Scene, EditError>> {
        let source = self.slot(shape, point.object)?.source()?;
        let CurveForm::Through(mut stops) = source.form.clone() else { return None };
        if point.index >= stops.points.len() {
            return Some(Err(EditError::Unsuitable("a tangent goes only with its point")));
        }
        stops.points.remove(point.index);
        if let Some(parameters) = &mut stops.parameters {
            parameters.remove(point.index);
        }
        if let Interpolation::Hermite { tangents } = &mut stops.method {
            tangents.remove(point.index);
        }
        let revision = Revision::Curve(source, CurveForm::Through(stops));
        Some(self.revised(Scene::clone(&self.real), &[revision]))
    }
}

/// Puts the parts of a construction among `objects`, in place of its `family`.
fn lay_out(
    construction: &Arc<Construction>,
    family: Range<usize>,
    objects: &mut Vec<Object>,
) -> Vec<Slot> {
    let parts = match construction.recipe() {
        Recipe::Given(_, geometry) => vec![geometry.clone()],
        recipe => recipe.sources().iter().map(|source| handles::of(&source.form)).collect(),
    };
    let mut slots = Vec::new();
    for (part, geometry) in parts.iter().enumerate() {
        for (copy, &map) in construction.maps().iter().enumerate() {
            let owner = family.start + copy.min(family.len() - 1);
            let shown = Object::new(&objects[owner].name, image(geometry, map));
            let object = if part == 0 && copy < family.len() {
                objects[owner] = shown;
                owner
            } else {
                objects.push(shown);
                objects.len() - 1
            };
            let (family, construction) = (family.clone(), construction.clone());
            slots.push(Slot { object, owner, family, construction, part, map });
        }
    }
    slots
}

/// The recipe of a construction after the `revisions`, if any of them concerns it.
fn revised_recipe(construction: &Arc<Construction>, revisions: &[Revision<'_>]) -> Option<Recipe> {
    let mut recipe = None;
    for revision in revisions {
        let original = construction.recipe();
        match (revision, original) {
            (Revision::Given(own, geometry), Recipe::Given(definition, _))
                if Arc::ptr_eq(own, construction) =>
            {
                recipe = Some(Recipe::Given(definition.clone(), geometry.clone()));
            }
            (Revision::Curve(old, form), _) => {
                for (k, _) in original.sources().iter().enumerate().filter(|(_, own)| own == old) {
                    recipe.get_or_insert_with(|| original.clone()).sources_mut()[k].form =
                        form.clone();
                }
            }
            _ => {}
        }
    }
    recipe
}
