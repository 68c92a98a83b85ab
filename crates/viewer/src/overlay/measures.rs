//! The measures of the picks and of the selection, in the card of readouts.

use egui::{
    Align, Button, CollapsingHeader, Color32, CursorIcon, Event, Label, Layout, RichText, Sense, Ui,
};
use patchlight_patches::Inspection;
use patchlight_scene::Node;

use crate::assembly::Assembly;
use crate::document::Document;
use crate::measure::{Lines, PICK_COLORS, Units};
use crate::numbers::number;
use crate::parts;
use crate::settings::Unit;
use crate::stage::Stage;
use crate::state::{State, Tab};
use crate::text::{grouped, plain};
use crate::theme::{self, MUTED, TEXT, WARNING};

pub(super) fn has_any(state: &State) -> bool {
    state.measure.is_on || (state.tab != Tab::Edit && !state.assembly.selected.is_empty())
}

pub(super) fn show(ui: &mut Ui, stage: &Stage, state: &mut State) {
    let State { document: Some(document), measure, assembly, settings, .. } = state else { return };
    let units = Units::new(document, settings.unit);
    let reading = measure.reading(document, ui.ctx()).cloned();
    let mut blocks = Vec::new();
    if let Some(reading) = &reading {
        blocks
            .extend(reading.relation.map(|relation| (Lines::of_relation(&relation, units), TEXT)));
        let colors = if measure.is_on { PICK_COLORS } else { [TEXT; 2] };
        blocks.extend(reading.of_picks(measure.picks(), units).into_iter().zip(colors));
    }
    if !measure.is_on {
        let mass = measure.mass(document, &assembly.selected, ui.ctx());
        blocks.push((Lines::of_mass(selection_name(document, assembly), mass, units), TEXT));
    }
    blocks.iter().for_each(|(lines, color)| block(ui, lines, *color));

    let hint = match measure.picks().len() {
        1.. if reading.is_none() => "Measuring…",
        0 if measure.is_on => {
            "Click a face, an edge or a point. An edge offers its ends, middle and centre."
        }
        1 if measure.is_on => "Click another for the distance and the angle.",
        _ => "",
    };
    note(ui, hint, MUTED);
    if state.pose.explosion != 0.0 {
        note(ui, "Positions and distances are those of the exploded view.", WARNING);
    }
    if let Some(found) = &state.probe {
        let header = CollapsingHeader::new("Surface at the point")
            .id_salt(assembly.edition)
            .default_open(document.scene.unit_m.is_none());
        header.show_unindented(ui, |ui| surface(ui, document, found));
    }

    ui.add_space(4.0);
    ui.horizontal(|ui| {
        if document.scene.unit_m.is_some() {
            for unit in [Unit::Millimetre, Unit::Inch] {
                ui.selectable_value(&mut settings.unit, unit, unit.symbol());
            }
        } else {
            ui.label(RichText::new("The file gives no unit").small().color(MUTED));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let button = ui.add_enabled(!blocks.is_empty(), Button::new("Copy"));
            let has_keys = stage.has_keys() && !ui.ctx().text_edit_focused() && !blocks.is_empty();
            let is_typed = has_keys && ui.input(|input| input.events.contains(&Event::Copy));
            if button.on_hover_text(theme::keys("Copy all of these (Ctrl+C)")).clicked() || is_typed
            {
                ui.ctx().copy_text(blocks.iter().map(|(lines, _)| lines.text()).collect());
            }
        });
    });
}

/// That of the part, or of the assembly that has just the selected parts, or else their number.
fn selection_name(
    document: &Document,
    Assembly { tree, selected, named, .. }: &Assembly,
) -> String {
    let assembly = named
        .filter(|(revision, _)| *revision == selected.revision())
        .and_then(|(_, id)| tree.node(id));
    match (assembly.map(Node::label).filter(|label| !label.is_empty()), selected.iter().next()) {
        (Some(label), _) => plain(label),
        (None, Some(part)) if selected.len() == 1 => parts::name(document, tree, part),
        _ => format!("{} parts", grouped(selected.len() as u64)),
    }
}

fn note(ui: &mut Ui, text: &str, color: Color32) {
    if !text.is_empty() {
        ui.add(Label::new(RichText::new(text).small().color(color)).wrap());
    }
}

fn block(ui: &mut Ui, lines: &Lines, color: Color32) {
    theme::gap(ui);
    ui.add(Label::new(RichText::new(&lines.title).heading().color(color)).truncate());
    for (name, value) in &lines.rows {
        let row = ui.scope(|ui| theme::figure(ui, name, value)).response.interact(Sense::CLICK);
        if row.on_hover_cursor(CursorIcon::Copy).on_hover_text("Click to copy").clicked() {
            ui.ctx().copy_text(value.clone());
        }
    }
}

/// In the model's own unit.
fn surface(ui: &mut Ui, document: &Document, found: &Inspection) {
    // Rounding leaves crumbs where a value is zero.
    let list = |values: &[f64], size: f64| {
        let shown = values.iter().map(|&x| number(if x.abs() < 1e-8 * size { 0.0 } else { x }));
        shown.collect::<Vec<_>>().join(", ")
    };
    let (size, [m, n]) = (document.patches.bounds().diagonal(), found.degrees);
    let degrees = if found.is_triangle { format!("{m}, triangle") } else { format!("{m} × {n}") };
    theme::figure(ui, "Point", &list(&found.point.to_array(), size));
    theme::figure(ui, "Normal", &Units::direction(found.normal));
    theme::figure(ui, "Degrees", &degrees);
    theme::figure(ui, "u, v", &list(&found.parameters.to_array(), 1.0));
    match &found.curvature {
        Some(curvature) => {
            theme::figure(ui, "Principal", &list(&curvature.principal, size.recip()));
            theme::figure(ui, "Gaussian", &list(&[curvature.gaussian], size.powi(-2)));
            theme::figure(ui, "Mean", &list(&[curvature.mean], size.recip()));
        }
        None => theme::figure(ui, "Curvature", "undefined here"),
    }
}
