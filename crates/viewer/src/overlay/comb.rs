//! The curvature combs of curves, and their controls.

use egui::{Label, RichText, Slider, Ui};
use patchlight_render::Part;
use patchlight_spline::Comb;

use crate::edit::Editor;
use crate::figure::{Combs, MOST_COMBS, Pen, TEETH, combs_of};
use crate::numbers::number;
use crate::stage::Stage;
use crate::state::{State, Tab};
use crate::theme::{self, MUTED};

pub(super) fn controls(ui: &mut Ui, state: &mut State) {
    let State { document: Some(document), fairing, .. } = state else { return };
    theme::caption(ui, "Curves");
    theme::optional(ui, &mut fairing.comb_factor, "Curvature combs", || 1.0);
    let Some(factor) = &mut fairing.comb_factor else {
        fairing.comb_scale = None;
        return;
    };
    theme::field(ui, "Scale", |ui| {
        let slider = Slider::new(factor, 0.01..=100.0).logarithmic(true);
        ui.add(slider.custom_formatter(|x, _| number(x))).accessible_name("Comb scale");
    });
    let count = fairing.combs(&document.patches).len();
    let note = match fairing.comb_scale {
        None => "No curve in view bends.".to_owned(),
        Some(_) if count > MOST_COMBS => {
            format!("Only the first {MOST_COMBS} curves have combs.")
        }
        Some(_) => return,
    };
    ui.add(Label::new(RichText::new(note).small().color(MUTED)).wrap());
}

pub(super) fn paint(stage: &Stage, state: &mut State, editor: &Editor) {
    let State { document: Some(document), fairing, .. } = state else { return };
    if fairing.comb_factor.is_none() {
        return;
    }
    let all = fairing.combs(&document.patches).to_vec();
    let Some(occluders) = state.occluders(&state.style, state.view().camera) else { return };
    let mut pen = Pen::live(occluders, stage.rect, stage.context.pixels_per_point());
    let scale = draw(&mut pen, &all, state, editor);
    pen.finish().show(&stage.painter);
    state.fairing.comb_scale = scale;
}

/// Adds the combs, if they are on, to a screenshot or a line drawing.
pub(crate) fn add_to_figure(pen: &mut Pen<'_>, state: &State, editor: &Editor) {
    if let Some(document) = state.document.as_ref().filter(|_| state.fairing.comb_factor.is_some())
    {
        draw(pen, &combs_of(&document.patches), state, editor);
    }
}

/// Returns their scale, before the user's factor.
fn draw(pen: &mut Pen<'_>, all: &[(Part, Comb)], state: &State, editor: &Editor) -> Option<f64> {
    let source = (state.tab == Tab::Edit).then(|| editor.source_curve()).flatten();
    let source = source.map(|curve| Comb::new(&curve.to_beziers(), TEETH));
    let combs = Combs::new(all, &state.assembly.hidden, source.as_ref());
    let scale = state.fairing.comb_scale.or(combs.natural_scale)?;
    combs.draw(pen, scale * state.fairing.comb_factor?);
    Some(scale)
}
