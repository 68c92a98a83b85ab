//! Graphical product and manufacturing information: dimensions, tolerances and notes as polylines
//! and triangles, and the saved views that show them.

use glam::{DAffine3, DVec3};
use patchlight_scene::{
    Assembly, Geometry, Instance, Material, Mesh, Object, SavedView, Scene, Shape,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::Catalog;
use super::context::Context;
use super::curves::is_curve;
use super::entity::{Entity, Flaw, Result, Value};
use super::path::joined;
use super::representation::Representations;
use super::styles::Styles;
use super::tessellated;
use super::units::Units;
use crate::color::from_hex;
use crate::words::plain_name;

/// Files mostly ask for black, which was meant for paper. This shows on light and on dark.
const COLOR: u32 = 0x38_9ce8;

/// Adds the annotations as hidden instances, and the views. `place` tells where the part with the
/// coordinates of a context lies. Returns how many annotations have something that cannot be drawn.
pub(super) fn add(
    scene: &mut Scene,
    catalog: &Catalog<'_>,
    styles: &Styles,
    place: &dyn Fn(Entity<'_>) -> DAffine3,
    flaws: &mut Vec<Flaw>,
) -> usize {
    let mut representations = Representations::new(catalog.contexts.first().copied());
    let models: Vec<_> =
        catalog.draughting_models.iter().map(|&model| (model, contents(model))).collect();
    let owners: FxHashMap<_, _> =
        models.iter().flat_map(|(model, all)| all.iter().map(|e| (e.index, *model))).collect();
    let frame = |model: Entity<'_>| {
        model
            .get("REPRESENTATION", 0)
            .and_then(|[_, _, context]| context.entity())
            .map(place)
            .unwrap_or_default()
    };

    let (mut instances, mut lacking) = (FxHashMap::default(), 0);
    let (parent, material) = (Some(scene.assemblies.len()), Some(scene.materials.len()));
    for &occurrence in catalog.annotations.iter().filter(|&&entity| !styles.hides(entity)) {
        let model = owners.get(&occurrence.index).copied();
        let units =
            model.map_or(representations.default_units, |model| representations.units(model));
        let mut drawing = Drawing { units, parts: Vec::new(), is_whole: true };
        let item = occurrence.get("STYLED_ITEM", 1).and_then(|[_, item]| item.entity());
        if let Err(flaw) = item.and_then(|item| drawing.add(item, DAffine3::IDENTITY, 0)) {
            flaws.push(flaw.costs("annotation", occurrence));
            continue;
        }
        lacking += usize::from(!drawing.is_whole);
        if !drawing.parts.is_empty() {
            let name = plain_name(&occurrence.name());
            let objects =
                drawing.parts.into_iter().map(|geometry| Object::new(&name, geometry)).collect();
            let mut instance =
                Instance::new(scene.shapes.len(), model.map(frame).unwrap_or_default());
            (instance.parent, instance.material, instance.hidden, instance.is_annotation) =
                (parent, material, true, true);
            instances.insert(occurrence.index, scene.instances.len());
            scene.shapes.push(Shape::new(name, objects));
            scene.instances.push(instance);
        }
    }
    if !instances.is_empty() {
        scene.assemblies.push(Assembly::new("Annotations", "", None));
        scene.materials.push_mut(Material::new("annotation", from_hex(COLOR))).roughness = 1.0;
    }
    for (model, all) in &models {
        for &camera in
            all.iter().filter(|item| item.kinds().any(|kind| kind.starts_with("CAMERA_MODEL_D3")))
        {
            match view(camera, representations.units(*model), frame(*model)) {
                Ok(mut view) => {
                    view.annotations =
                        all.iter().filter_map(|e| instances.get(&e.index)).copied().collect();
                    view.annotations.sort_unstable();
                    scene.views.push(view);
                }
                Err(flaw) => flaws.push(flaw.costs("view", camera)),
            }
        }
    }
    lacking
}

/// The items of a draughting model, with what its planes and callouts hold.
fn contents(model: Entity<'_>) -> Vec<Entity<'_>> {
    let mut all: Vec<_> = model
        .get("REPRESENTATION", 0)
        .into_iter()
        .flat_map(|[_, items]| items.entities())
        .collect();
    let mut seen = FxHashSet::default();
    all.retain(|entity| seen.insert(entity.index));
    let mut next = 0;
    while let Some(&entity) = all.get(next).filter(|entity| entity.spend_on_text().is_ok()) {
        let list = match entity.kind(&["ANNOTATION_PLANE", "DRAUGHTING_CALLOUT"]) {
            kind @ "ANNOTATION_PLANE" => entity.get::<1>(kind, 3).ok(),
            kind if kind.ends_with("CALLOUT") => entity.get("DRAUGHTING_CALLOUT", 1).ok(),
            _ => None,
        };
        all.extend(
            list.into_iter()
                .flat_map(|[list]| list.entities())
                .filter(|inner| seen.insert(inner.index)),
        );
        next += 1;
    }
    all
}

/// Only the direction is kept: programs disagree on where the window lies, and on its unit.
fn view(camera: Entity<'_>, units: Units, frame: DAffine3) -> Result<SavedView> {
    let [system] = camera.get("CAMERA_MODEL_D3", 1)?;
    let axes = (frame * units.placement(system.entity()?)?).matrix3;
    let name = Some(plain_name(&camera.name())).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| format!("view {}", camera.number()));
    Ok(SavedView::new(name, axes.z_axis.normalize(), axes.y_axis.normalize()))
}

/// What one annotation draws.
struct Drawing {
    units: Units,
    parts: Vec<Geometry>,
    is_whole: bool,
}

impl Drawing {
    fn add(&mut self, item: Entity<'_>, outer: DAffine3, depth: usize) -> Result<()> {
        const KINDS: [&str; 4] = [
            "TESSELLATED_GEOMETRIC_SET",
            "TESSELLATED_CURVE_SET",
            "GEOMETRIC_SET",
            "ANNOTATION_FILL_AREA",
        ];
        item.spend_on_text()?;
        let (depth, transform) =
            (item.descend(depth)?, outer * tessellated::placement(item, self.units)?);
        match item.kind(&KINDS) {
            kind @ "TESSELLATED_CURVE_SET" => {
                let [list, strips] = item.get(kind, 1)?;
                list.entity()?.spend_on_text()?;
                let points =
                    list.entity()?.get::<2>("COORDINATES_LIST", 1)?[1].each(Value::triple)?;
                let points: Vec<DVec3> = points
                    .iter()
                    .map(|&p| transform.transform_point3(p * self.units.length))
                    .collect();
                let strips = strips.each(|strip| {
                    strip.each(|index| Ok((index.count()? as u32).wrapping_sub(1)))
                })?;
                let ends: Vec<_> =
                    strips.iter().flat_map(|strip| strip.windows(2)).flatten().copied().collect();
                self.parts.push(Geometry::Mesh(item.check(Mesh::new(
                    points,
                    vec![2; ends.len() / 2],
                    ends,
                ))?));
            }
            kind if KINDS.contains(&kind) || kind == "GEOMETRIC_CURVE_SET" => {
                for member in item.get::<1>(kind, 1)?[0].list()? {
                    self.add(member.entity()?, transform, depth)?;
                }
            }
            _ if tessellated::KINDS[2..].contains(&item.kind(&tessellated::KINDS)) => {
                let mut flaws = Vec::new();
                for (_, mesh) in
                    tessellated::meshes(item, self.units, &Styles::default(), &mut flaws)?
                {
                    // Without its normals, which are not moved with it.
                    let points =
                        mesh.positions().iter().map(|&p| outer.transform_point3(p)).collect();
                    let moved =
                        Mesh::from_triangles(points, mesh.faces().flatten().copied().collect());
                    self.parts.push(Geometry::Mesh(item.check(moved)?));
                }
                return flaws.pop().map_or(Ok(()), Err);
            }
            _ if is_curve(item) => {
                let segment = Context::new(self.units).segment(item)?;
                self.parts.push(Geometry::Curve(item.check(joined(&[segment]))?));
            }
            _ => self.is_whole = false,
        }
        Ok(())
    }
}
