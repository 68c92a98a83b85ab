//! Colours.

use std::collections::BTreeMap;
use std::io;

use patchlight_scene::Material;

use super::records::{Id, Records, entity, real, text};
use crate::color::to_srgb;

/// What a colour is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Coat {
    Surface,
    Curve,
}

/// Writes each style once, and keeps the items that have been given one.
pub(super) struct Styles<'a> {
    materials: &'a [Material],
    known: BTreeMap<(usize, Coat), Id>,
    pub(super) items: Vec<Id>,
}

impl<'a> Styles<'a> {
    pub(super) fn new(materials: &'a [Material]) -> Self {
        Self { materials, known: BTreeMap::new(), items: Vec::new() }
    }

    pub(super) fn apply(
        &mut self,
        out: &mut Records<'_>,
        item: Id,
        material: Option<usize>,
        coat: Coat,
    ) -> io::Result<()> {
        let Some(index) = material.filter(|&index| index < self.materials.len()) else {
            return Ok(());
        };
        let style = match self.known.get(&(index, coat)) {
            Some(&style) => style,
            None => assignment(out, &self.materials[index], coat)?,
        };
        self.known.insert((index, coat), style);
        self.items.push(entity!(out, "STYLED_ITEM('color',({style}),{item})")?);
        Ok(())
    }
}

fn assignment(out: &mut Records<'_>, material: &Material, coat: Coat) -> io::Result<Id> {
    let [r, g, b] = to_srgb(material.color.saturate())
        .to_array()
        .map(|c| real((f64::from(c) * 1e6).round() / 1e6));
    let color = entity!(out, "COLOUR_RGB({},{},{},{})", text(&material.name), r?, g?, b?)?;
    let style = if coat == Coat::Curve {
        let font = entity!(out, "DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')")?;
        entity!(out, "CURVE_STYLE('',{font},POSITIVE_LENGTH_MEASURE(0.1),{color})")?
    } else {
        let fill = entity!(out, "FILL_AREA_STYLE_COLOUR('',{color})")?;
        let fill = entity!(out, "FILL_AREA_STYLE('',({fill}))")?;
        let fill = entity!(out, "SURFACE_STYLE_FILL_AREA({fill})")?;
        let side = entity!(out, "SURFACE_SIDE_STYLE('',({fill}))")?;
        entity!(out, "SURFACE_STYLE_USAGE(.BOTH.,{side})")?
    };
    entity!(out, "PRESENTATION_STYLE_ASSIGNMENT(({style}))")
}
