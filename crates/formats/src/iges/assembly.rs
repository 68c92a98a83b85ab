//! What is drawn where: groups (402), subfigures (308) and their instances (408).

use glam::{DAffine3, DVec3};
use patchlight_scene::{Geometry, Instance, Object, Scene, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{self, Palette};
use super::entity::{Entity, MAX_DEPTH, Model, Parameters, Result};
use super::roles::{Role, Use, role, uses};
use super::shape::{Contents, is_colored};
use super::solid::Solid;
use super::surface::Surfaces;
use super::{chain, curve, trim};
use crate::limits::MAX_INSTANCES;
use crate::source::{Fault, Source};
use crate::warnings::Warnings;

pub(super) fn scene(model: &Model, source: Source<'_>, warnings: &mut Warnings) -> Scene {
    let mut reader = Reader {
        model,
        uses: uses(model),
        surfaces: Surfaces::new(model),
        palette: Palette::default(),
        faults: Vec::new(),
        figures: Vec::new(),
        defined: FxHashMap::default(),
        reached: vec![false; model.entities.len()],
        path: Vec::new(),
    };
    let mut root = Figure::default();
    // The second round finds what only a cycle refers to.
    for wanted in [Use::Free, Use::Member] {
        for entity in &model.entities {
            let holds = matches!(role(model, entity), Role::Group | Role::Definition);
            let is_root = reader.uses[entity.index()] == wanted && (wanted == Use::Free || holds);
            if is_root && !reader.reached[entity.index()] {
                reader.add(&mut root, entity, &Inherited::default());
            }
        }
    }
    reader.faults.into_iter().for_each(|fault| warnings.add(source, fault));
    reader.figures.push(root);
    let mut scene = flatten(model, reader.figures);
    scene.materials = reader.palette.materials;
    scene
}

/// The model itself, or a subfigure.
#[derive(Default)]
struct Figure {
    name: String,
    contents: Contents,
    /// Their shapes are indices of earlier figures.
    children: Vec<Instance>,
    /// How many instances there are below it.
    descendants: usize,
    /// How many levels of them.
    height: usize,
    /// The numbers of its members. One that is in several groups is drawn once.
    members: FxHashSet<usize>,
}

/// What a member takes from the groups around it.
#[derive(Clone, Default)]
struct Inherited {
    placement: DAffine3,
    material: Option<usize>,
    name: Option<String>,
}

struct Reader<'a> {
    model: &'a Model,
    uses: Vec<Use>,
    surfaces: Surfaces<'a>,
    palette: Palette,
    faults: Vec<Fault>,
    figures: Vec<Figure>,
    /// The figure for each definition's number.
    defined: FxHashMap<usize, usize>,
    reached: Vec<bool>,
    /// The groups and definitions that are being read.
    path: Vec<usize>,
}

impl Reader<'_> {
    fn add(&mut self, figure: &mut Figure, entity: &Entity, outer: &Inherited) {
        self.reached[entity.index()] = true;
        let is_new = figure.members.insert(entity.number) || self.path.contains(&entity.number);
        if is_new && let Err(flaw) = self.try_add(figure, entity, outer) {
            self.faults.push(entity.left_out(&flaw));
        }
    }

    fn try_add(&mut self, figure: &mut Figure, entity: &Entity, outer: &Inherited) -> Result<()> {
        let (model, role) = (self.model, role(self.model, entity));
        let is_scaffold = entity.is_hidden
            || !entity.is_geometry && self.path.is_empty()
            || entity.is_dependent && self.uses[entity.index()] == Use::Free;
        if role == Role::Silent || role == Role::Curve && is_scaffold {
            return Ok(());
        }
        let p = &mut model.parameters(entity);
        let mut material = self.palette.of(model, entity).or(outer.material);
        let given = attributes::name(model, entity).or_else(|| outer.name.clone());
        let name = given.clone().unwrap_or_else(|| attributes::label(entity));
        match role {
            Role::Curve => {
                let mut segments = curve::read(model, entity)?;
                curve::place(&mut segments, &outer.placement);
                let spline = chain::joined(&segments, chain::width).map_err(|e| entity.flaw(e))?;
                let mut object = Object::new(name, Geometry::Curve(spline));
                object.material = material;
                figure.contents.curves.push(object);
            }
            Role::Face => {
                let mut face = trim::face(&mut self.surfaces, entity, &outer.placement)?;
                if material.is_none() && matches!(entity.kind, 143 | 144) {
                    let base = p.skip(usize::from(entity.kind == 143)).pointer()?;
                    material = self.palette.of(model, base);
                }
                face.material = material;
                figure.contents.add_face(name, face);
            }
            Role::Solid => {
                let solid = Solid::new(&mut self.surfaces, &mut self.palette, &mut self.faults);
                figure.contents.add_solid(name, solid.read(entity, outer.placement, material));
            }
            Role::Group => {
                let placement = outer.placement * model.transform(entity)?;
                self.add_members(figure, p, &Inherited { placement, material, name: given })?;
            }
            Role::Definition | Role::Instance => {
                let (definition, placement) = match role {
                    Role::Instance => (p.pointer_to(308)?, instance_transform(model, p)?),
                    _ => (entity, DAffine3::IDENTITY),
                };
                let index = self.define(definition)?;
                let child = &self.figures[index];
                entity.check_depth(child.height)?;
                let descendants = figure.descendants + child.descendants + 1;
                entity
                    .require(descendants <= MAX_INSTANCES, "there are over a million instances")?;
                figure.descendants = descendants;
                figure.height = figure.height.max(child.height + 1);
                let transform = outer.placement * placement * model.transform(definition)?;
                let mut instance = Instance::new(index, transform);
                instance.name = given.unwrap_or_else(|| child.name.clone());
                instance.material = material.or_else(|| self.palette.of(model, definition));
                figure.children.push(instance);
            }
            Role::Silent | Role::Unsupported => {
                return Err(entity.flaw("the type is not supported"));
            }
        }
        Ok(())
    }

    /// The index of a definition's figure.
    fn define(&mut self, definition: &Entity) -> Result<usize> {
        if let Some(&index) = self.defined.get(&definition.number) {
            return Ok(index);
        }
        self.reached[definition.index()] = true;
        let name = attributes::name(self.model, definition).unwrap_or_default();
        let mut figure = Figure { name, ..Figure::default() };
        let p = &mut self.model.parameters(definition);
        self.add_members(&mut figure, p.skip(2), &Inherited::default())?;
        self.defined.insert(definition.number, self.figures.len());
        self.figures.push(figure);
        Ok(self.figures.len() - 1)
    }

    /// Adds the counted list of pointers at `p`.
    fn add_members(
        &mut self,
        figure: &mut Figure,
        p: &mut Parameters<'_>,
        inherited: &Inherited,
    ) -> Result<()> {
        let holder = p.entity;
        holder.require(!self.path.contains(&holder.number), "the references form a cycle")?;
        holder.require(self.path.len() < MAX_DEPTH, "the references nest too deeply")?;
        let count = p.natural()?.min(p.remaining());
        self.model.spend(holder, count)?;
        self.path.push(holder.number);
        for _ in 0..count {
            match p.optional() {
                Ok(Some(member)) if self.uses[member.index()] != Use::Part => {
                    self.add(figure, member, inherited);
                }
                Ok(_) => {}
                Err(flaw) => self.faults.push(holder.part_left_out(&flaw)),
            }
        }
        self.path.pop();
        Ok(())
    }
}

fn instance_transform(model: &Model, p: &mut Parameters<'_>) -> Result<DAffine3> {
    let (offset, scale) = (p.point()?, p.real_or(1.0)?);
    // Some programs write 0 for the default.
    let scale = DAffine3::from_scale(DVec3::splat(if scale == 0.0 { 1.0 } else { scale }));
    Ok(model.transform(p.entity)? * DAffine3::from_translation(offset) * scale)
}

/// One shape for each figure that holds something, and one instance for each way down to it from
/// the last figure.
fn flatten(model: &Model, figures: Vec<Figure>) -> Scene {
    let has_faces = figures.iter().any(|figure| figure.contents.face_count() > 0);
    let mut scene = Scene::new();
    let mut nodes = Vec::new();
    for Figure { name, mut contents, children, .. } in figures {
        if has_faces {
            contents.thin_curves();
        }
        let objects = contents.into_objects(model.global.resolution);
        let shape = (!objects.is_empty()).then(|| {
            let is_colored = objects.iter().any(is_colored);
            scene.shapes.push(Shape::new(name, objects));
            (scene.shapes.len() - 1, is_colored)
        });
        nodes.push((shape, children));
    }
    let to_mm = DAffine3::from_scale(DVec3::splat(model.global.unit_mm));
    let mut pending = vec![Instance::new(nodes.len() - 1, to_mm)];
    while let Some(mut instance) = pending.pop() {
        let (shape, children) = &nodes[instance.shape];
        pending.extend(children.iter().rev().cloned().map(|mut child| {
            child.transform = instance.transform * child.transform;
            child.material = child.material.or(instance.material);
            child
        }));
        if let Some((shape, is_colored)) = *shape {
            instance.shape = shape;
            instance.material = instance.material.filter(|_| !is_colored);
            scene.instances.push(instance);
        }
    }
    scene
}
