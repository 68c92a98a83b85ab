//! Parts whose shapes are in other files, as the recommended practice for external references has it.

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, subject_of};
use super::entity::{Entity, Value};

/// A file that holds a part's shape.
#[derive(Clone)]
pub(super) struct External<'a> {
    /// Its name as it is written.
    pub(super) name: String,
    pub(super) document: Entity<'a>,
}

/// Each file, with the product definition or the representation that it is for.
pub(super) fn all<'a>(catalog: &Catalog<'a>) -> Vec<(Entity<'a>, External<'a>)> {
    let mut pairs = Vec::new();
    for &reference in &catalog.references {
        if reference.simple_kind().starts_with("PRODUCT_DEFINITION") {
            let documents = reference.get::<1>("", 4).into_iter().flat_map(|[all]| all.entities());
            pairs.extend(documents.map(|document| (reference, document)));
        } else if let Ok([document, _, items]) = reference.get("DOCUMENT_REFERENCE", 0) {
            pairs.extend(items.entities().filter_map(|item| Some((item, document.entity().ok()?))));
        }
    }
    pairs.extend(catalog.definitions.iter().filter_map(|link| {
        let [property, shown] = link.get("PROPERTY_DEFINITION_REPRESENTATION", 0).ok()?;
        Some((shown.entity().ok()?, subject_of(property.entity().ok()?).ok()?))
    }));
    pairs.retain(|(_, document)| document.is("DOCUMENT_FILE"));

    let mut assigned = FxHashMap::default();
    for assignment in &catalog.identifications {
        let Ok([id, _, source, items]) = assignment.get("", 0) else { continue };
        let source = source.entity().and_then(|source| source.get("EXTERNAL_SOURCE", 0));
        let name = match (source.map(|[id]| id.name()).unwrap_or_default(), id.name()) {
            (source, id) if id.is_empty() => source,
            // The source is the file's folder, unless it is the name over again.
            (source, id) if source.is_empty() || source.ends_with(&id) => id,
            (source, id) => format!("{source}/{id}"),
        };
        assigned.extend(items.entities().map(|document| (document.index, name.clone())));
    }
    let named = |(owner, document): (_, Entity<'a>)| {
        let own = document.get::<2>("DOCUMENT", 0).into_iter().flatten().map(Value::name);
        let mut names = assigned.get(&document.index).cloned().into_iter().chain(own);
        Some((owner, External { name: names.find(|name| !name.is_empty())?, document }))
    };
    pairs.into_iter().filter_map(named).collect()
}
