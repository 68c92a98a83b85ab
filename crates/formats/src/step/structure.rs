//! Which parts there are, what each holds, and where it places others.
//!
//! A part is a product's definition, or else a representation that no product claims. It has the
//! representations that are tied to it without a transform.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, is_shape, subject_of};
use super::entity::{Entity, Flaw, Result};
use super::external::{self, External};
use super::representation::{Representations, TRANSFORMED, related};
use super::shape::{Body, Class};
use super::styles::Styles;
use super::units::Units;

#[derive(Default)]
pub(super) struct Product<'a> {
    pub(super) name: String,
    pub(super) bodies: Vec<Body<'a>>,
    pub(super) children: Vec<Link<'a>>,
    /// The files that hold its shape, if this one does not.
    pub(super) externals: Vec<External<'a>>,
    representations: Vec<Entity<'a>>,
    /// The representations of its shape aspects.
    aspects: Vec<Entity<'a>>,
}

impl Product<'_> {
    /// Whether its shape is given in the coordinates of this context.
    pub(super) fn has_context(&self, context: Entity<'_>) -> bool {
        let contexts = self
            .representations
            .iter()
            .filter_map(|own| own.get::<3>("REPRESENTATION", 0).ok()?[2].entity().ok());
        contexts.into_iter().any(|own| own.index == context.index)
    }

    fn has_surfaces(&self) -> bool {
        self.bodies.iter().any(|body| body.class.has_surfaces())
    }
}

/// A part, placed in another.
pub(super) struct Link<'a> {
    pub(super) part: usize,
    pub(super) transform: DAffine3,
    pub(super) name: String,
    /// What makes the link.
    pub(super) entity: Entity<'a>,
}

/// From the index of an entity to the entities that go with it.
type Ties<'a> = FxHashMap<usize, Vec<Entity<'a>>>;

struct Builder<'a, 'b> {
    styles: &'b Styles,
    representations: Representations,
    flaws: &'b mut Vec<Flaw>,
    parts: Vec<Product<'a>>,
    /// How many of the parts have had their items read.
    filled: usize,
    /// The part of each product definition and representation.
    owners: FxHashMap<usize, usize>,
    /// The representations that products name directly.
    claimed: FxHashSet<usize>,
    /// For an occurrence, the relationships that place it.
    placements: Ties<'a>,
    /// For an occurrence, the representations that place it by mapped items.
    mappings: Ties<'a>,
    /// For a representation, those that share its coordinates.
    peers: Ties<'a>,
    /// For a representation, the relationships that place others in it, with no occurrence.
    inserts: Ties<'a>,
}

pub(super) fn parts<'a>(
    catalog: &Catalog<'a>,
    styles: &Styles,
    flaws: &mut Vec<Flaw>,
) -> Vec<Product<'a>> {
    let mut builder = Builder {
        styles,
        representations: Representations::new(catalog.contexts.first().copied()),
        flaws,
        parts: Vec::new(),
        filled: 0,
        owners: FxHashMap::default(),
        claimed: FxHashSet::default(),
        placements: Ties::default(),
        mappings: Ties::default(),
        peers: Ties::default(),
        inserts: Ties::default(),
    };
    builder.each(&catalog.definitions, "shape", Builder::define);
    builder.each(&catalog.placements, "placement", Builder::note_placement);
    let placing: FxHashSet<_> = builder.placements.values().flatten().map(|e| e.index).collect();
    let mut free = catalog.relationships.clone();
    free.retain(|relationship| !placing.contains(&relationship.index));
    builder.each(&free, "relationship", Builder::relate);
    (0..builder.parts.len()).for_each(|part| builder.spread(part));
    builder.fill();
    builder.occurrences(&catalog.occurrences);
    external::all(catalog).into_iter().for_each(|(owner, file)| builder.add_external(owner, file));

    // Without products that have a shape, whatever shapes there are will do.
    if !builder.has_surfaces() {
        for &representation in &catalog.representations {
            if !representation.is("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
                builder.part_showing(representation);
            }
        }
        builder.fill();
    }
    if !builder.has_surfaces() {
        let units = builder.representations.default_units;
        let body = |&entity| Body {
            entity,
            class: Class::Faces,
            units,
            material: None,
            is_hidden: styles.hides(entity),
        };
        let bodies = catalog.bodies.iter().map(body).collect();
        builder.parts.push(Product { bodies, ..Product::default() });
    }
    builder.flaws.append(&mut builder.representations.flaws);
    builder.parts
}

impl<'a> Builder<'a, '_> {
    fn each(
        &mut self,
        entities: &[Entity<'a>],
        noun: &str,
        mut read: impl FnMut(&mut Self, Entity<'a>) -> Result<()>,
    ) {
        for &entity in entities {
            if let Err(flaw) = read(self, entity) {
                self.flaws.push(flaw.costs(noun, entity));
            }
        }
    }

    fn has_surfaces(&self) -> bool {
        self.parts.iter().any(|part| part.has_surfaces() || !part.externals.is_empty())
    }

    /// A document of a part that has a shape here is a drawing, or that shape in another form.
    fn add_external(&mut self, owner: Entity<'a>, file: External<'a>) {
        let Some(&part) = self.owners.get(&owner.index) else { return };
        let part = &mut self.parts[part];
        let is_known = |other: &External<'_>| other.name == file.name;
        if !part.has_surfaces() && part.children.is_empty() && !part.externals.iter().any(is_known)
        {
            part.externals.push(file);
        }
    }

    fn define(&mut self, link: Entity<'a>) -> Result<()> {
        let ends = link.get("PROPERTY_DEFINITION_REPRESENTATION", 0);
        let ends = ends.and_then(|[property, shown]| Ok((property.entity()?, shown.entity()?)));
        if !link.is("SHAPE_DEFINITION_REPRESENTATION") {
            let is_main = |&(property, shown): &(Entity<'_>, _)| {
                property.is("PRODUCT_DEFINITION_SHAPE") && is_shape(shown)
            };
            if !ends.as_ref().is_ok_and(is_main) {
                return Ok(());
            }
        }
        let (property, representation) = ends?;
        let subject = subject_of(property)?;
        if subject.simple_kind() == "SHAPE_ASPECT" {
            let [_, _, whole] = subject.get("SHAPE_ASPECT", 0)?;
            let product = subject_of(whole.entity()?)?;
            if is_product(product) && is_shape(representation) {
                let part = self.part_of(product);
                self.parts[part].aspects.push(representation);
            }
        } else if !is_product(subject) {
            self.mappings.entry(subject.index).or_default().push(representation);
        } else if property.is("PRODUCT_DEFINITION_SHAPE") {
            let part = self.part_of(subject);
            self.parts[part].representations.push(representation);
            self.owners.entry(representation.index).or_insert(part);
            self.claimed.insert(representation.index);
        }
        Ok(())
    }

    fn note_placement(&mut self, link: Entity<'a>) -> Result<()> {
        let [relationship, property] = link.get("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0)?;
        let (occurrence, relationship) = (subject_of(property.entity()?)?, relationship.entity()?);
        self.placements.entry(occurrence.index).or_default().push(relationship);
        Ok(())
    }

    fn relate(&mut self, relationship: Entity<'a>) -> Result<()> {
        let [first, second] = related(relationship)?;
        if !is_shape(first) || !is_shape(second) {
            return Ok(());
        }
        if relationship.get::<1>(TRANSFORMED, 4).is_ok() {
            // The second holds the first, unless only the first is a product's.
            let claimed = [first, second].map(|side| self.claimed.contains(&side.index));
            let turned = claimed == [true, false] && second.simple_kind() != "SHAPE_REPRESENTATION";
            let holder = if turned { first } else { second };
            self.inserts.entry(holder.index).or_default().push(relationship);
        } else if relationship.is("SHAPE_REPRESENTATION_RELATIONSHIP") {
            self.peers.entry(first.index).or_default().push(second);
            self.peers.entry(second.index).or_default().push(first);
        }
        Ok(())
    }

    fn part_of(&mut self, product: Entity<'a>) -> usize {
        *self.owners.entry(product.index).or_insert_with(|| {
            let name = product_name(product).unwrap_or_default();
            self.parts.push(Product { name, ..Product::default() });
            self.parts.len() - 1
        })
    }

    fn part_showing(&mut self, representation: Entity<'a>) -> usize {
        if let Some(&part) = self.owners.get(&representation.index) {
            return part;
        }
        let name = representation.get("REPRESENTATION", 0).map(|[name]| name.name());
        let (name, representations) = (name.unwrap_or_default(), vec![representation]);
        self.parts.push(Product { name, representations, ..Product::default() });
        self.spread(self.parts.len() - 1);
        self.parts.len() - 1
    }

    /// Adds the peers of a part's representations, and theirs, short of other products' own.
    fn spread(&mut self, part: usize) {
        let all = &mut self.parts[part].representations;
        let mut seen = FxHashSet::default();
        all.retain(|representation| seen.insert(representation.index));
        let mut next = 0;
        while let Some(&representation) = all.get(next) {
            self.owners.entry(representation.index).or_insert(part);
            let peers = self.peers.get(&representation.index).map_or(&[][..], Vec::as_slice);
            if let Err(flaw) = representation.spend(peers.len()) {
                return self.flaws.push(flaw);
            }
            let free = peers.iter().filter(|peer| !self.claimed.contains(&peer.index));
            all.extend(free.filter(|peer| seen.insert(peer.index)));
            next += 1;
        }
    }

    /// Reads the items of the new parts, and of those that they lead to.
    fn fill(&mut self) {
        while let Some(Product { representations, aspects, .. }) = self.parts.get(self.filled) {
            let (part, own, aspects) = (self.filled, representations.clone(), aspects.clone());
            let mut seen = FxHashSet::default();
            self.each(&own, "shape", |this, shown| {
                let inserts = this.inserts.remove(&shown.index).unwrap_or_default();
                this.each(&inserts, "placement", |this, insert| this.insert(part, shown, insert));
                this.items(part, shown, false, &mut seen)
            });
            self.each(&aspects, "shape", |this, shown| this.items(part, shown, true, &mut seen));
            self.filled += 1;
        }
    }

    fn items(
        &mut self,
        part: usize,
        representation: Entity<'a>,
        of_aspect: bool,
        seen: &mut FxHashSet<usize>,
    ) -> Result<()> {
        representation.spend_on_text()?;
        let [_, items] = representation.get("REPRESENTATION", 0)?;
        let units = self.representations.units(representation);
        // The style of a part's first representation holds for those that are tied to it.
        let main = self.parts[part].representations.first().copied().unwrap_or(representation);
        let material = self.styles.of(representation).or(self.styles.of(main));
        let is_hidden = self.styles.hides(representation) || self.styles.hides(main);
        for item in items.list()? {
            let read = item.entity().and_then(|entity| {
                if !seen.insert(entity.index) {
                    return Ok(());
                }
                if !of_aspect && entity.is("MAPPED_ITEM") {
                    let (shown, transform) = self.representations.mapped(entity, units)?;
                    let shown = self.part_showing(shown);
                    let link = Link { part: shown, transform, name: entity.name(), entity };
                    self.parts[part].children.push(link);
                } else if !of_aspect && entity.is("SOLID_REPLICA") {
                    let link = self.replica(entity, units, material)?;
                    self.parts[part].children.push(link);
                } else if let Some(class) = Class::of(entity, of_aspect)? {
                    let is_hidden = is_hidden || self.styles.hides(entity);
                    self.parts[part].bodies.push(Body {
                        entity,
                        class,
                        units,
                        material,
                        is_hidden,
                    });
                }
                Ok(())
            });
            self.flaws.extend(read.err().map(|flaw| flaw.costs("an item of", representation)));
        }
        Ok(())
    }

    /// A replica places a part that holds only its parent.
    fn replica(
        &mut self,
        entity: Entity<'a>,
        units: Units,
        material: Option<usize>,
    ) -> Result<Link<'a>> {
        let (mut parent, mut transform, mut depth) = (entity, DAffine3::IDENTITY, 0);
        while parent.is("SOLID_REPLICA") {
            let [next, operator] = parent.get("SOLID_REPLICA", 1)?;
            transform *= units.placement(operator.entity()?)?;
            (parent, depth) = (next.entity()?, parent.descend(depth)?);
        }
        let part = *self.owners.entry(parent.index).or_insert_with(|| {
            let body =
                Body { entity: parent, class: Class::Faces, units, material, is_hidden: false };
            self.parts.push(Product {
                name: parent.name(),
                bodies: vec![body],
                ..Product::default()
            });
            self.parts.len() - 1
        });
        Ok(Link { part, transform, name: entity.name(), entity })
    }

    fn insert(&mut self, part: usize, holder: Entity<'a>, entity: Entity<'a>) -> Result<()> {
        let [first, second] = related(entity)?;
        let transform = self.representations.second_from_first(entity)?;
        let (shown, transform) = if second.index == holder.index {
            (first, transform)
        } else {
            (second, transform.inverse())
        };
        let child = self.part_showing(shown);
        // Between two forms of one part, it places nothing.
        if child != part {
            let link = Link { part: child, transform, name: String::new(), entity };
            self.parts[part].children.push(link);
        }
        Ok(())
    }

    fn occurrences(&mut self, occurrences: &[Entity<'a>]) {
        let links = self.parts.iter().enumerate().flat_map(|(index, part)| {
            part.children.iter().map(move |link| ([index, link.part], link.entity.index))
        });
        let (placed, mut seen): (FxHashSet<_>, FxHashSet<_>) = links.unzip();
        self.each(occurrences, "occurrence", |this, entity| {
            let [_, name, _, parent, child] = entity.get("PRODUCT_DEFINITION_RELATIONSHIP", 0)?;
            let pair = [this.part_of(parent.entity()?), this.part_of(child.entity()?)];
            let [parent, child] = pair;
            let placement = this.placements.get(&entity.index).and_then(|all| all.first());
            let transform = if let Some(&relationship) = placement {
                this.parent_from_child(relationship, pair)?
            } else if placed.contains(&pair) {
                return Ok(());
            } else {
                let before = this.parts[parent].children.len();
                for shown in this.mappings.remove(&entity.index).unwrap_or_default() {
                    this.items(parent, shown, false, &mut seen)?;
                }
                if this.parts[parent].children.len() > before {
                    return Ok(());
                }
                DAffine3::IDENTITY
            };
            let link = Link { part: child, transform, name: name.name(), entity };
            this.parts[parent].children.push(link);
            Ok(())
        });
        self.fill();
    }

    /// The child's representation should come first in a relationship, but the products decide.
    fn parent_from_child(
        &mut self,
        relationship: Entity<'a>,
        pair: [usize; 2],
    ) -> Result<DAffine3> {
        let sides = related(relationship)?;
        let [first, second] = sides.map(|side| self.owners.get(&side.index).copied());
        let [parent, child] = pair.map(Some);
        let turned = (first == parent || second == child) && first != child && second != parent;
        // The child may have no shape but the one that is placed here.
        let shown = sides[usize::from(turned)];
        if !self.owners.contains_key(&shown.index) {
            let part = self.part_showing(shown);
            let (transform, name) = (DAffine3::IDENTITY, self.parts[pair[1]].name.clone());
            let link = Link { part, transform, name, entity: relationship };
            self.parts[pair[1]].children.push(link);
        }
        let transform = self.representations.second_from_first(relationship)?;
        Ok(if turned { transform.inverse() } else { transform })
    }
}

fn is_product(entity: Entity<'_>) -> bool {
    entity.is("PRODUCT_DEFINITION") || entity.is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")
}

fn product_name(definition: Entity<'_>) -> Result<String> {
    let [_, _, formation] = definition.get("PRODUCT_DEFINITION", 0)?;
    let [_, _, product] = formation.entity()?.get("PRODUCT_DEFINITION_FORMATION", 0)?;
    let [id, name] = product.entity()?.get("PRODUCT", 0)?;
    Ok(Some(name.name()).filter(|name| !name.is_empty()).unwrap_or_else(|| id.name()))
}
