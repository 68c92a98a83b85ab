//! Parts, the assemblies that place them, and units.

use std::io;

use glam::DAffine3;
use patchlight_scene::brep::{CadModel, Part};

use super::records::{Id, Records, entity, list, real, text};
use super::styles::{Coat, Styles};
use super::topology::Topology;

/// The entities of a product that others refer to.
#[derive(Clone, Copy)]
struct Product {
    definition: Id,
    shape: Id,
    origin: Id,
}

/// A product in an assembly.
struct Occurrence<'a> {
    name: &'a str,
    product: Product,
    transform: DAffine3,
}

/// What all products share.
struct Common {
    product_context: Id,
    definition_context: Id,
    length: Id,
    units: String,
}

pub(super) fn write(model: &CadModel, name: &str, out: &mut Records<'_>) -> io::Result<()> {
    let (common, mut styles) = (Common::new(out, model.unit_m)?, Styles::new(&model.materials));
    let mut parts = Vec::new();
    for (index, part) in model.parts.iter().enumerate() {
        let name = match (part.name.as_str(), model.parts.len()) {
            ("", 1) => name.to_owned(),
            ("", _) => format!("part {}", index + 1),
            (own, _) => own.to_owned(),
        };
        parts.push(common.part(out, part, &name, &mut styles)?);
    }
    // Instances have their places in the world, so each assembly is a product that is used once,
    // where it lies. The last list is that of the top.
    let top = model.assemblies.len();
    let mut members: Vec<Vec<_>> = (0..=top).map(|_| Vec::new()).collect();
    for instance in &model.instances {
        let (product, transform) = (parts[instance.shape], instance.transform);
        let occurrence = Occurrence { name: &instance.name, product, transform };
        members[instance.parent.unwrap_or(top).min(top)].push(occurrence);
    }
    let mut inner = vec![0; top + 1];
    for (index, assembly) in model.assemblies.iter().enumerate().rev() {
        if members[index].is_empty() {
            continue;
        }
        let own = if assembly.part.is_empty() { &assembly.name } else { &assembly.part };
        let product = common.assembly(out, own, &in_order(&mut members[index], inner[index]))?;
        let parent = assembly.parent.filter(|&parent| parent < index).unwrap_or(top);
        members[parent].push(Occurrence {
            name: &assembly.name,
            product,
            transform: DAffine3::IDENTITY,
        });
        inner[parent] += 1;
    }
    if !matches!(&members[top][..], [only] if only.transform == DAffine3::IDENTITY) {
        common.assembly(out, name, &in_order(&mut members[top], inner[top]))?;
    }
    Ok(())
}

/// Takes the members of an assembly, of which the last `inner` were added backwards.
fn in_order<'a>(members: &mut Vec<Occurrence<'a>>, inner: usize) -> Vec<Occurrence<'a>> {
    let first = members.len() - inner;
    members[first..].reverse();
    std::mem::take(members)
}

impl Common {
    fn new(out: &mut Records<'_>, unit_m: Option<f64>) -> io::Result<Self> {
        let application = entity!(out, "APPLICATION_CONTEXT('automotive design')")?;
        entity!(
            out,
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        )?;
        let length = length_unit(out, unit_m.unwrap_or(1e-3))?;
        let angle = entity!(out, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")?;
        let solid_angle = entity!(out, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")?;
        Ok(Self {
            product_context: entity!(out, "PRODUCT_CONTEXT('',{application},'mechanical')")?,
            definition_context: entity!(
                out,
                "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
            )?,
            length,
            units: list([length, angle, solid_angle]),
        })
    }

    /// A space in which points within `tolerance` are one.
    fn space(&self, out: &mut Records<'_>, tolerance: f64) -> io::Result<Id> {
        let uncertainty = entity!(
            out,
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_accuracy_value','')",
            real(tolerance)?,
            self.length
        )?;
        entity!(
            out,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
            self.units
        )
    }

    /// A product whose shape has an origin and other `frames`.
    fn product(
        &self,
        out: &mut Records<'_>,
        name: &str,
        frames: &[Id],
        space: Id,
    ) -> io::Result<Product> {
        let (name, origin) = (text(name), out.placement(&DAffine3::IDENTITY)?);
        let product = entity!(out, "PRODUCT({name},{name},'',({}))", self.product_context)?;
        entity!(out, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")?;
        let version = entity!(out, "PRODUCT_DEFINITION_FORMATION('','',{product})")?;
        let definition =
            entity!(out, "PRODUCT_DEFINITION('design','',{version},{})", self.definition_context)?;
        let property = entity!(out, "PRODUCT_DEFINITION_SHAPE('','',{definition})")?;
        let items = list([origin].iter().chain(frames));
        let shape = entity!(out, "SHAPE_REPRESENTATION({name},{items},{space})")?;
        entity!(out, "SHAPE_DEFINITION_REPRESENTATION({property},{shape})")?;
        Ok(Product { definition, shape, origin })
    }

    fn part(
        &self,
        out: &mut Records<'_>,
        part: &Part,
        name: &str,
        styles: &mut Styles<'_>,
    ) -> io::Result<Product> {
        let (space, mut topology) =
            (self.space(out, part.brep.tolerance)?, Topology::new(&part.brep));
        let product = self.product(out, name, &[], space)?;
        let [mut solids, mut sheets, mut curves] = [const { Vec::new() }; 3];
        for body in &part.bodies {
            (if body.is_solid { &mut solids } else { &mut sheets })
                .push(topology.body(out, body, styles)?);
        }
        for (name, material, curve) in &part.curves {
            let id = *curves.push_mut(out.spline_curve(&text(name), curve)?);
            styles.apply(out, id, *material, Coat::Curve)?;
        }
        if !curves.is_empty() {
            curves = vec![entity!(out, "GEOMETRIC_CURVE_SET('',{})", list(curves))?];
        }
        let kinds = ["ADVANCED_BREP", "MANIFOLD_SURFACE", "GEOMETRICALLY_BOUNDED_WIREFRAME"];
        for (kind, items) in
            kinds.iter().zip([solids, sheets, curves]).filter(|(_, items)| !items.is_empty())
        {
            let own = entity!(out, "{kind}_SHAPE_REPRESENTATION('',{},{space})", list(items))?;
            entity!(out, "SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{own})", product.shape)?;
        }
        if !styles.items.is_empty() {
            let items = list(styles.items.drain(..));
            entity!(
                out,
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{space})"
            )?;
        }
        Ok(product)
    }

    fn assembly(
        &self,
        out: &mut Records<'_>,
        name: &str,
        members: &[Occurrence<'_>],
    ) -> io::Result<Product> {
        // It has no geometry, so any tolerance does.
        let space = self.space(out, 1e-7)?;
        let frames = members.iter().map(|member| out.placement(&member.transform));
        let frames = frames.collect::<io::Result<Vec<_>>>()?;
        let whole = self.product(out, name, &frames, space)?;
        for (index, (member, frame)) in members.iter().zip(frames).enumerate() {
            let Product { definition, shape, origin } = member.product;
            let usage = entity!(
                out,
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',{},{definition},$)",
                index + 1,
                text(member.name),
                whole.definition
            )?;
            let property = entity!(out, "PRODUCT_DEFINITION_SHAPE('','',{usage})")?;
            let motion = entity!(out, "ITEM_DEFINED_TRANSFORMATION('','',{origin},{frame})")?;
            let relation = entity!(
                out,
                "(REPRESENTATION_RELATIONSHIP('','',{shape},{})\n\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})SHAPE_REPRESENTATION_RELATIONSHIP())",
                whole.shape
            )?;
            entity!(out, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})")?;
        }
        Ok(whole)
    }
}

fn length_unit(out: &mut Records<'_>, metres: f64) -> io::Result<Id> {
    let prefixes = [(1e-6, ".MICRO."), (1e-3, ".MILLI."), (1e-2, ".CENTI."), (1.0, "$")];
    if let Some((_, prefix)) = prefixes.iter().find(|(size, _)| *size == metres) {
        return entity!(out, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))");
    }
    let names = [(0.0254, "INCH"), (0.3048, "FOOT")];
    let name = names.iter().find(|(size, _)| *size == metres).map_or("UNIT", |(_, name)| name);
    let millimetre = length_unit(out, 1e-3)?;
    let size = entity!(
        out,
        "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{millimetre})",
        real(metres * 1e3)?
    )?;
    let dimensions = entity!(out, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
    entity!(out, "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({dimensions}))")
}
