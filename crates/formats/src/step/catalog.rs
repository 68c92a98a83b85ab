//! The entities that reading starts from, found by their types.

use super::entity::{Entity, Result};
use super::file::File;

/// Each list is in the file's order.
#[derive(Default)]
pub(super) struct Catalog<'a> {
    /// Links from products and their aspects to representations.
    pub(super) definitions: Vec<Entity<'a>>,
    /// Uses of one product in another.
    pub(super) occurrences: Vec<Entity<'a>>,
    /// Links from occurrences to the relationships that place them.
    pub(super) placements: Vec<Entity<'a>>,
    pub(super) relationships: Vec<Entity<'a>>,
    pub(super) representations: Vec<Entity<'a>>,
    pub(super) contexts: Vec<Entity<'a>>,
    /// Solids and shell models.
    pub(super) bodies: Vec<Entity<'a>>,
    pub(super) styled: Vec<Entity<'a>>,
    pub(super) overriding: Vec<Entity<'a>>,
    pub(super) invisibilities: Vec<Entity<'a>>,
    /// Links from products to documents, and the names that documents have outside the file.
    pub(super) references: Vec<Entity<'a>>,
    pub(super) identifications: Vec<Entity<'a>>,
    /// Dimensions, tolerances and notes, as they are drawn.
    pub(super) annotations: Vec<Entity<'a>>,
    /// Sets of those, which are saved views if they hold a camera.
    pub(super) draughting_models: Vec<Entity<'a>>,
    pub(super) constructions: Vec<Entity<'a>>,
}

impl<'a> Catalog<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        let mut catalog = Self::default();
        for entity in file.entities() {
            // Splines are long, and there is no need to pass over their parts.
            let kinds = entity.kinds().take_while(|kind| !kind.starts_with("BOUNDED_"));
            for kind in kinds {
                if let Some(list) = catalog.list_for(kind)
                    && list.last().is_none_or(|last| last.index != entity.index)
                {
                    list.push(entity);
                }
            }
        }
        catalog
    }

    fn list_for(&mut self, kind: &str) -> Option<&mut Vec<Entity<'a>>> {
        Some(match kind {
            "SHAPE_DEFINITION_REPRESENTATION" | "PROPERTY_DEFINITION_REPRESENTATION" => {
                &mut self.definitions
            }
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
            | "ASSEMBLY_COMPONENT_USAGE"
            | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE" => &mut self.occurrences,
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => &mut self.placements,
            "SHAPE_REPRESENTATION_RELATIONSHIP"
            | "REPRESENTATION_RELATIONSHIP"
            | "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => &mut self.relationships,
            "GLOBAL_UNIT_ASSIGNED_CONTEXT" => &mut self.contexts,
            "MANIFOLD_SOLID_BREP"
            | "BREP_WITH_VOIDS"
            | "FACETED_BREP"
            | "SHELL_BASED_SURFACE_MODEL" => &mut self.bodies,
            "STYLED_ITEM" => &mut self.styled,
            "OVER_RIDING_STYLED_ITEM" | "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
                &mut self.overriding
            }
            "DRAUGHTING_MODEL" => &mut self.draughting_models,
            "INVISIBILITY" => &mut self.invisibilities,
            "APPLIED_DOCUMENT_REFERENCE"
            | "CC_DESIGN_SPECIFICATION_REFERENCE"
            | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => &mut self.references,
            "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT" => &mut self.identifications,
            "CONSTRUCTIVE_GEOMETRY_REPRESENTATION" => &mut self.constructions,
            _ if kind.ends_with("_OCCURRENCE") && kind.contains("ANNOTATION") => {
                &mut self.annotations
            }
            _ if names_shape(kind) => &mut self.representations,
            _ => return None,
        })
    }
}

/// Whether it represents a shape, rather than a drawing, a property or construction geometry.
pub(super) fn is_shape(representation: Entity<'_>) -> bool {
    representation.kinds().any(names_shape)
}

fn names_shape(kind: &str) -> bool {
    let stem = kind.strip_suffix("_PARAMETERS").and_then(|kind| kind.split("_WITH").next());
    stem.unwrap_or(kind).ends_with("SHAPE_REPRESENTATION")
}

/// What a property is a property of.
pub(super) fn subject_of(property: Entity<'_>) -> Result<Entity<'_>> {
    property.get::<3>("PROPERTY_DEFINITION", 0)?[2].entity()
}
