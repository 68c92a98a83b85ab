//! The tables that constructions are made from, and what edits change in them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use glam::DVec3;
use patchlight_scene::construction::{CurveForm, Interpolation, Recipe};
use patchlight_scene::{Geometry, Scene};

use super::value::{self, Keys};

/// The section and key of a table.
pub(super) type Origin = (&'static str, String);

/// What one table says, apart from its symmetry.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content<'a> {
    Plain(&'a Geometry),
    Curve(&'a CurveForm),
}

/// The tables of the outermost file that the scene's constructions stand on.
pub(super) fn contents(scene: &Scene) -> BTreeMap<Origin, Content<'_>> {
    let drawn: BTreeSet<_> = scene.instances.iter().map(|instance| instance.shape).collect();
    let mut contents = BTreeMap::new();
    for (_, construction) in drawn.into_iter().flat_map(|k| scene.shapes[k].constructions()) {
        let given = match construction.recipe() {
            Recipe::Given(definition, given) => {
                Some(("surface", definition, Content::Plain(given)))
            }
            _ => None,
        };
        let curves = construction.recipe().sources().iter().map(|source| match &source.form {
            CurveForm::Plain(plain) => ("curve", &source.definition, Content::Plain(plain)),
            form => ("curve", &source.definition, Content::Curve(form)),
        });
        for (section, definition, content) in curves.chain(given).filter(|own| own.1.file == 0) {
            contents.insert((section, definition.key.clone()), content);
        }
    }
    contents
}

/// The keys in which an edit has made `new` differ from `old`.
pub(super) fn changed_keys(old: &CurveForm, new: &CurveForm) -> io::Result<Keys> {
    let before = editable_keys(old)?;
    Ok(editable_keys(new)?.into_iter().filter(|entry| !before.contains(entry)).collect())
}

fn editable_keys(form: &CurveForm) -> io::Result<Keys> {
    let vectors = |all: &[DVec3]| {
        all.iter().copied().map(value::vector).collect::<io::Result<Vec<_>>>().map(value::list)
    };
    Ok(match form {
        CurveForm::Through(stops) => {
            let mut keys = vec![("points", vectors(&stops.points)?)];
            if let Some(parameters) = &stops.parameters {
                keys.push(("parameters", value::numbers(parameters)?));
            }
            if let Interpolation::Hermite { tangents } = &stops.method {
                keys.push(("tangents", vectors(tangents)?));
            }
            keys
        }
        &CurveForm::Arc { center, radii: [a, b], .. } => vec![
            ("center", value::vector(center)?),
            ("radius", value::pair([value::number(a)?, value::number(b)?])),
        ],
        CurveForm::Conic { points, .. } => vec![("points", vectors(points)?)],
        CurveForm::Plain(_) | CurveForm::Power { .. } => Keys::new(),
    })
}
