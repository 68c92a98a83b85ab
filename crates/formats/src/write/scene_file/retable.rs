//! Making one table give another geometry.

use patchlight_scene::Geometry;
use toml_edit::TableLike;

use super::value::{self, Keys};
use super::{geometry, merge};

/// The keys that can change while the rest of a table stays as it was written.
const INDEPENDENT: [&str; 7] =
    ["points", "patches", "bias", "tension", "smooth", "creases", "corners"];
/// The keys that say nothing of one copy's geometry.
const APART: [&str; 3] = ["name", "material", "symmetry"];

/// Changes a table that gives `old`, if that is known, to give `new`. Without `old`, or where the
/// kind changes, all keys are set, and those that have no more use become comments.
///
/// Returns the former kind, if that was a construction.
pub(super) fn change(
    table: &mut dyn TableLike,
    old: Option<&Geometry>,
    new: &Geometry,
) -> Result<Option<String>, String> {
    let (mut after, kind) = (table_of(new)?.keys, merge::string(table, "kind").to_owned());
    let is_direct = kind == "bezier" || value::string(&kind) == after[0].1;
    if let Some(old) = old.filter(|_| is_direct) {
        let before = table_of(old)?.keys;
        let differing: Keys =
            after.iter().filter(|entry| !before.contains(entry)).cloned().collect();
        let is_independent = |(key, _): &(&str, String)| {
            INDEPENDENT.contains(key)
                && (table.contains_key(key) || !INDEPENDENT[..2].contains(key))
        };
        if differing.iter().all(is_independent) {
            return merge::set_all(table, &differing).map(|()| None);
        }
    }
    let is_kept = |key: &str| APART.contains(&key) || after.iter().any(|(k, _)| *k == key);
    let unwanted: Vec<_> =
        table.iter().map(|(key, _)| key.to_owned()).filter(|key| !is_kept(key)).collect();
    unwanted.iter().for_each(|key| merge::retire_key(table, key, "kind"));
    if kind == "bspline" && old.is_some() {
        after.retain(|(key, value)| !is_implied(table, key, value));
    }
    merge::set_all(table, &after).map(|()| (!is_direct).then_some(kind))
}

/// Whether a B-spline's table says that already, by default or by another name.
fn is_implied(table: &dyn TableLike, key: &str, value: &str) -> bool {
    let written = table.contains_key(key).then(|| merge::string(table, key));
    matches!(
        (key, value.trim_matches('"'), written),
        ("degree", "3", None)
            | ("knots", "clamped", None | Some("open"))
            | ("knots", "periodic", Some("closed"))
    )
}

pub(super) fn table_of(geometry: &Geometry) -> Result<geometry::Table, String> {
    if matches!(geometry, Geometry::Brep(_)) {
        return Err("its trimmed faces differ from the scene's".into());
    }
    let tables = geometry::tables(geometry, &[]).map_err(|error| error.to_string())?;
    let [table] = tables.try_into().map_err(|_| "an edited object does not fit one table")?;
    Ok(table)
}
