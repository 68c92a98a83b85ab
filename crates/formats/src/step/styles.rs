//! The colours of surfaces, and what is hidden.

use glam::Vec3;
use patchlight_scene::Material;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, subject_of};
use super::entity::{Entity, Value};
use crate::color::{from_srgb, to_hex};

const NAMED: [(&str, [f32; 3]); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

#[derive(Default)]
pub(super) struct Styles {
    /// One for each distinct colour and transparency.
    pub(super) materials: Vec<Material>,
    /// From the index of an entity to that of its material.
    items: FxHashMap<usize, usize>,
    hidden: FxHashSet<usize>,
    pub(super) overrides: Vec<Override>,
    /// How many styles are for one face of one occurrence, which an instance cannot have.
    pub(super) unused: usize,
}

/// The style of one occurrence of a part.
pub(super) struct Override {
    /// The indices of the entities that place it, one for each level that is named.
    pub(super) links: Vec<usize>,
    pub(super) material: Option<usize>,
    pub(super) is_hidden: bool,
}

/// What a style gives to surfaces.
#[derive(Default)]
struct Finish {
    /// A name, and sRGB.
    color: Option<(String, Vec3)>,
    transparency: Option<f32>,
}

impl Styles {
    /// Reads styled items, of which later ones win. One that is faulty only goes without colour.
    pub(super) fn new(catalog: &Catalog<'_>) -> Self {
        let (mut styles, mut known) = (Self::default(), FxHashMap::default());
        let (invisible, occurrences) = (invisible(catalog), occurrences(catalog));
        for &entity in catalog.styled.iter().chain(&catalog.overriding) {
            let Ok([assignments, item]) = entity.get("STYLED_ITEM", 1) else { continue };
            let Ok(item) = item.entity() else { continue };
            let is_hidden = invisible.contains(&entity.index);
            // Backwards, so that the first of an item's assignments wins.
            let mut assignments: Vec<_> = assignments.entities().map(Some).collect();
            assignments.resize(assignments.len().max(1), None);
            for assignment in assignments.into_iter().rev() {
                let finish = assignment.map(|style| Finish::of(style, 0)).unwrap_or_default();
                let material = finish.material().map(|material| {
                    let key = (to_hex(material.color), material.transmission.to_bits());
                    *known.entry(key).or_insert_with(|| {
                        styles.materials.push(material);
                        styles.materials.len() - 1
                    })
                });
                let links = contexts(entity, assignment).flat_map(|c| links_of(c, &occurrences, 0));
                styles.add(item, Override { links: links.collect(), material, is_hidden });
            }
        }
        styles.hidden.extend(invisible);
        styles
    }

    fn add(&mut self, item: Entity<'_>, mut style: Override) {
        if !style.links.is_empty() {
            style.links.sort_unstable();
            style.links.dedup();
            match item.simple_kind().contains("FACE") && !item.simple_kind().contains("MODEL") {
                true => self.unused += 1,
                false => self.overrides.push(style),
            }
            return;
        }
        self.items.extend(style.material.map(|material| (item.index, material)));
        if style.is_hidden {
            self.hidden.insert(item.index);
        } else if style.material.is_some() {
            self.hidden.remove(&item.index);
        }
    }

    pub(super) fn of(&self, item: Entity<'_>) -> Option<usize> {
        self.items.get(&item.index).copied()
    }

    pub(super) fn hides(&self, item: Entity<'_>) -> bool {
        self.hidden.contains(&item.index)
    }
}

/// The indices of the styled items, items and representations that are invisible.
fn invisible(catalog: &Catalog<'_>) -> FxHashSet<usize> {
    const LAYER: &str = "PRESENTATION_LAYER_ASSIGNMENT";
    let lists = catalog.invisibilities.iter().filter_map(|e| e.get::<1>("INVISIBILITY", 0).ok());
    let mut found = FxHashSet::default();
    for entity in lists.flat_map(|[list]| list.entities()) {
        if found.insert(entity.index)
            && entity.is(LAYER)
            && let Ok([_, _, items]) = entity.get(LAYER, 0)
        {
            found.extend(items.entities().map(|item| item.index));
        }
    }
    found
}

/// The occurrence that each representation or relationship stands for, if it stands for one.
fn occurrences<'a>(catalog: &Catalog<'a>) -> FxHashMap<usize, Entity<'a>> {
    let pair = |own: Value<'a>, property: Value<'a>| {
        let subject = subject_of(property.entity().ok()?).ok()?;
        subject.simple_kind().contains("USAGE").then_some((own.entity().ok()?.index, subject))
    };
    let shapes = catalog.definitions.iter().filter_map(|link| {
        let [property, shown] = link.get("PROPERTY_DEFINITION_REPRESENTATION", 0).ok()?;
        pair(shown, property)
    });
    let placements = catalog.placements.iter().filter_map(|link| {
        let [relationship, property] =
            link.get("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0).ok()?;
        pair(relationship, property).map(|found| [found, (link.index, found.1)])
    });
    shapes.chain(placements.flatten()).collect()
}

/// What a styled item, or one of its assignments, is confined to.
fn contexts<'a>(
    styled: Entity<'a>,
    assignment: Option<Entity<'a>>,
) -> impl Iterator<Item = Entity<'a>> {
    let attribute = |entity: Entity<'a>, kind: &str, inherited| {
        entity.is(kind).then(|| entity.get::<1>(kind, inherited).ok()).flatten()
    };
    let own = attribute(styled, "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM", 4);
    let other = assignment.and_then(|style| attribute(style, "PRESENTATION_STYLE_BY_CONTEXT", 1));
    let other = other.and_then(|[context]| context.entity().ok());
    own.into_iter().flat_map(|[list]| list.entities()).chain(other)
}

/// The indices of the entities that place what a context stands for. None if it is no occurrence.
fn links_of(context: Entity<'_>, known: &FxHashMap<usize, Entity<'_>>, depth: usize) -> Vec<usize> {
    const NESTED: &str = "SPECIFIED_HIGHER_USAGE_OCCURRENCE";
    let context = known.get(&context.index).copied().unwrap_or(context);
    if context.is(NESTED)
        && let (Ok([upper, next]), Ok(depth)) = (context.get(NESTED, 6), context.descend(depth))
    {
        let upper = upper.entity().into_iter().flat_map(|upper| links_of(upper, known, depth));
        return upper.chain(next.entity().map(|next| next.index)).collect();
    }
    let places = |kind: &str| kind.contains("USAGE") || kind.ends_with("TRANSFORMATION");
    let is_link = context.is("MAPPED_ITEM") || context.kinds().any(places);
    is_link.then_some(context.index).into_iter().collect()
}

impl Finish {
    fn of(style: Entity<'_>, depth: usize) -> Self {
        let (Ok(depth), Ok(())) = (style.descend(depth), style.spend(1)) else {
            return Self::default();
        };
        let kind = style.kind(&["COLOUR_RGB", "DRAUGHTING_PRE_DEFINED_COLOUR"]);
        let attribute = |index| style.get(kind, index).ok().map(|[value]| value);
        let one = |index| attribute(index).and_then(|value| value.entity().ok());
        let all = |index| attribute(index).into_iter().flat_map(Value::entities);
        let mut inner: Vec<_> = match kind {
            "PRESENTATION_STYLE_ASSIGNMENT" | "PRESENTATION_STYLE_BY_CONTEXT" => all(0).collect(),
            "SURFACE_SIDE_STYLE" | "FILL_AREA_STYLE" => all(1).collect(),
            "SURFACE_STYLE_FILL_AREA" => one(0).into_iter().collect(),
            "SURFACE_STYLE_USAGE" | "FILL_AREA_STYLE_COLOUR" | "SURFACE_STYLE_RENDERING" => {
                one(1).into_iter().collect()
            }
            "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => one(1).into_iter().chain(all(2)).collect(),
            "SURFACE_STYLE_TRANSPARENT" => {
                let share = attribute(0).and_then(|value| value.real().ok());
                return Self { transparency: share.map(|share| share as f32), color: None };
            }
            _ => return Self { color: color(style, kind), transparency: None },
        };
        // The style of the back counts only where the front has none.
        inner.sort_by_key(|usage| {
            usage.get("SURFACE_STYLE_USAGE", 0).is_ok_and(|[side]| side.is(".NEGATIVE."))
        });
        inner.into_iter().map(|style| Self::of(style, depth)).fold(Self::default(), |a, b| Self {
            color: a.color.or(b.color),
            transparency: a.transparency.or(b.transparency),
        })
    }

    fn material(self) -> Option<Material> {
        let transparency = self.transparency.filter(|&share| share > 0.0);
        let mut material = match self.color {
            Some((name, color)) => {
                let color = from_srgb(color.clamp(Vec3::ZERO, Vec3::ONE));
                let name =
                    if name.is_empty() { format!("color_{:06x}", to_hex(color)) } else { name };
                Material::new(name, color)
            }
            None => transparency.map(|_| Material::default())?,
        };
        // It is seen through, as CAD programs show it, and bends no light.
        if let Some(share) = transparency {
            (material.transmission, material.ior) = (share.min(1.0), 1.0);
        }
        Some(material)
    }
}

/// The name and the sRGB of a colour.
fn color(style: Entity<'_>, kind: &str) -> Option<(String, Vec3)> {
    match kind {
        "COLOUR_RGB" => {
            let [r, g, b] = style.get(kind, 1).ok()?.map(|c| c.real().ok().map(|c| c as f32));
            let [name] = style.get("COLOUR_SPECIFICATION", 0).ok()?;
            Some((name.name(), Vec3::new(r?, g?, b?)))
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let name = style.get::<1>("PRE_DEFINED_ITEM", 0).ok()?[0].name().to_lowercase();
            let color = NAMED.iter().find(|known| known.0 == name)?.1;
            Some((name, color.into()))
        }
        _ => None,
    }
}
