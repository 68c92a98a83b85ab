//! What is drawn where: groups (402), subfigures (308), assemblies (184) and instances (408, 430).

use glam::{DAffine3, DVec3};
use patchlight_scene::{Assembly, Geometry, Instance, Object, Scene, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{self, Palette};
use super::entity::{Entity, MAX_DEPTH, Model, Parameters, Result};
use super::roles::{Role, Use, role, uses};
use super::shape::{Contents, is_colored};
use super::solid::Solid;
use super::surface::Surfaces;
use super::{curve, trim};
use crate::chain;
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
        warnings,
    };
    let mut root = Figure::default();
    // The second round finds what only a cycle refers to.
    for wanted in [Use::Free, Use::Member] {
        for entity in &model.entities {
            let holds =
                matches!(role(model, entity), Role::Group | Role::Definition | Role::Assembly);
            let is_root = reader.uses[entity.index()] == wanted && (wanted == Use::Free || holds);
            if is_root && !reader.reached[entity.index()] {
                reader.add(&mut root, entity, &Inherited::default());
            }
        }
    }
    reader.faults.into_iter().for_each(|fault| reader.warnings.add(source, fault));
    reader.figures.push(root);
    let mut scene = flatten(model, reader.figures, reader.warnings);
    scene.materials = reader.palette.materials;
    scene
}

/// The model itself, or a subfigure.
#[derive(Default)]
struct Figure {
    name: String,
    /// What is shown, and what is blanked.
    contents: [Contents; 2],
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
    /// Whether it is placed by an entity whose status counts in place of its own.
    is_placed: bool,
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
    warnings: &'a mut Warnings,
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
        // The status of a physical part of another entity means nothing.
        let is_hidden =
            entity.is_hidden && !outer.is_placed && (role == Role::Curve || !entity.is_dependent);
        let is_scaffold = entity.is_dependent && self.uses[entity.index()] == Use::Free;
        let role = match role {
            Role::Silent => return Ok(()),
            Role::Curve | Role::Omitted(_) if is_scaffold => return Ok(()),
            Role::Curve if !entity.is_geometry && self.path.is_empty() => {
                Role::Omitted("annotations")
            }
            role => role,
        };
        let contents = &mut figure.contents[usize::from(is_hidden)];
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
                contents.curves.push(object);
            }
            Role::Face => {
                let (mut face, is_rough) =
                    trim::face(&mut self.surfaces, entity, &outer.placement)?;
                if is_rough {
                    let message = "may be trimmed a little off: its boundaries have no curves in \
                                   space, and its surface's parameters are followed only roughly";
                    self.faults
                        .push(Fault::new(entity.span.clone(), format!("{entity} {message}")));
                }
                if material.is_none() && matches!(entity.kind, 143 | 144) {
                    let base = p.skip(usize::from(entity.kind == 143)).pointer()?;
                    material = self.palette.of(model, base);
                }
                face.material = material;
                contents.add_face(name, face);
            }
            Role::Solid => {
                let solid = Solid::new(&mut self.surfaces, &mut self.palette, &mut self.faults);
                contents.add_solid(name, solid.read(entity, outer.placement, material));
            }
            Role::Group => {
                let placement = outer.placement * model.transform(entity)?;
                self.add_members(
                    figure,
                    p,
                    &Inherited { placement, material, name: given, is_placed: false },
                )?;
            }
            Role::Definition | Role::Instance | Role::Assembly => {
                for (definition, placement) in placed(model, p)? {
                    let index = self.define(definition)?;
                    let child = &self.figures[index];
                    entity.check_depth(child.height)?;
                    let count = figure.descendants + child.descendants + 1;
                    entity.require(count <= MAX_INSTANCES, "there are over a million instances")?;
                    (figure.descendants, figure.height) =
                        (count, figure.height.max(child.height + 1));
                    let mut instance = Instance::new(index, outer.placement * placement);
                    instance.name = given.clone().unwrap_or_else(|| child.name.clone());
                    instance.material = material.or_else(|| self.palette.of(model, definition));
                    instance.hidden = is_hidden && role != Role::Definition;
                    figure.children.push(instance);
                }
            }
            Role::Omitted(plural) => self.warnings.omit(plural, usize::from(!entity.is_hidden)),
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
        if definition.kind == 308 {
            let p = &mut self.model.parameters(definition);
            self.add_members(&mut figure, p.skip(2), &Inherited::default())?;
        } else {
            self.enter(definition)?;
            self.add(
                &mut figure,
                definition,
                &Inherited { is_placed: true, ..Inherited::default() },
            );
            self.path.pop();
        }
        self.defined.insert(definition.number, self.figures.len());
        self.figures.push(figure);
        Ok(self.figures.len() - 1)
    }

    fn enter(&mut self, holder: &Entity) -> Result<()> {
        holder.require(!self.path.contains(&holder.number), "the references form a cycle")?;
        holder.require(self.path.len() < MAX_DEPTH, "the references nest too deeply")?;
        self.path.push(holder.number);
        Ok(())
    }

    /// Adds the counted list of pointers at `p`.
    fn add_members(
        &mut self,
        figure: &mut Figure,
        p: &mut Parameters<'_>,
        inherited: &Inherited,
    ) -> Result<()> {
        let holder = p.entity;
        let count = p.natural()?.min(p.remaining());
        self.model.spend(holder, count)?;
        self.enter(holder)?;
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

/// What the entity of `p` places, and where. A definition that nothing places stands for itself.
fn placed<'a>(model: &'a Model, p: &mut Parameters<'a>) -> Result<Vec<(&'a Entity, DAffine3)>> {
    let own = model.transform(p.entity)?;
    Ok(match p.entity.kind {
        184 => {
            let count = p.count()?;
            let items = p.list(count, Parameters::pointer)?;
            let whole = |matrix| Ok(model.transform(matrix)? * model.matrix(matrix)?);
            let matrices =
                p.list(count, |p| p.optional()?.map_or(Ok(DAffine3::IDENTITY), whole))?;
            items.into_iter().zip(matrices).map(|(item, matrix)| (item, own * matrix)).collect()
        }
        408 => {
            let (definition, offset, scale) = (p.pointer_to(308)?, p.point()?, p.real_or(1.0)?);
            // Some programs write 0 for the default.
            let scale = DAffine3::from_scale(DVec3::splat(if scale == 0.0 { 1.0 } else { scale }));
            let moved = DAffine3::from_translation(offset) * scale;
            vec![(definition, own * moved * model.transform(definition)?)]
        }
        430 => vec![(p.pointer()?, own)],
        _ => vec![(p.entity, own)],
    })
}

/// One shape for each figure that holds something, and one instance for each way down to it from
/// the last figure.
fn flatten(model: &Model, figures: Vec<Figure>, warnings: &mut Warnings) -> Scene {
    let has_faces = figures.iter().flat_map(|f| &f.contents).any(|all| all.face_count() > 0);
    let mut scene = Scene::new();
    let mut nodes = Vec::new();
    for Figure { name, contents: [mut shown, mut blanked], children, .. } in figures {
        if has_faces {
            let before = shown.curves.len();
            shown.thin_curves();
            warnings.omit("curves beside surfaces", before - shown.curves.len());
            blanked.curves.clear();
        }
        let shapes = [shown, blanked].map(|contents| {
            let objects = contents.into_objects(model.global.resolution);
            (!objects.is_empty()).then(|| {
                let is_colored = objects.iter().any(is_colored);
                scene.shapes.push(Shape::new(&name, objects));
                (scene.shapes.len() - 1, is_colored)
            })
        });
        nodes.push((name, shapes, children));
    }
    let to_mm = DAffine3::from_scale(DVec3::splat(model.global.unit_mm));
    let mut pending = vec![Instance::new(nodes.len() - 1, to_mm)];
    while let Some(mut outer) = pending.pop() {
        let (part, shapes, children) = &nodes[outer.shape];
        let is_model = outer.shape == nodes.len() - 1;
        if !is_model && (!children.is_empty() || shapes.iter().all(Option::is_some)) {
            scene.assemblies.push(Assembly::new(&outer.name, part, outer.parent));
            outer.parent = Some(scene.assemblies.len() - 1);
        }
        pending.extend(children.iter().rev().cloned().map(|mut child| {
            child.transform = outer.transform * child.transform;
            child.material = child.material.or(outer.material);
            child.hidden |= outer.hidden;
            child.parent = outer.parent;
            child
        }));
        for (shape, is_blanked) in shapes.iter().zip([false, true]) {
            let Some((shape, is_colored)) = *shape else { continue };
            let mut instance = outer.clone();
            (instance.shape, instance.hidden) = (shape, outer.hidden || is_blanked);
            instance.material = outer.material.filter(|_| !is_colored);
            scene.instances.push(instance);
        }
    }
    scene
}
