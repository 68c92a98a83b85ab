//! The curvature combs of curves, and their controls.

use egui::{Color32, Label, Pos2, RichText, Slider, Ui};
use patchlight_spline::Comb;

use crate::edit::Editor;
use crate::fairing::{MOST_COMBS, TEETH};
use crate::numbers::number;
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::{State, Tab};
use crate::theme::{self, MUTED};

const COLOR: Color32 = Color32::from_rgb(64, 214, 190);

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

/// All combs have one scale, so that they can be compared where their curves meet.
pub(super) fn paint(stage: &Stage, projector: &Projector, state: &mut State, editor: &Editor) {
    let State { document: Some(document), fairing, assembly, tab, .. } = state else { return };
    let (Some(factor), known) = (fairing.comb_factor, fairing.comb_scale) else { return };
    let all = fairing.combs(&document.patches).iter().take(MOST_COMBS);
    let shown = all.filter(|(part, _)| !assembly.hidden.contains(*part));
    let source = (*tab == Tab::Edit).then(|| editor.source_curve()).flatten();
    let source = source.map(|curve| Comb::new(&curve.to_beziers(), TEETH));
    let combs: Vec<_> = shown.map(|(_, comb)| comb).chain(&source).collect();
    let scale = known.or_else(|| {
        let mut scales: Vec<_> = combs.iter().filter_map(|comb| comb.natural_scale()).collect();
        scales.sort_by(f64::total_cmp);
        scales.get(scales.len().saturating_sub(1) / 2).copied()
    });
    for (comb, scale) in combs.into_iter().filter_map(|comb| Some((comb, scale?))) {
        paint_one(stage, projector, comb, scale * factor);
    }
    fairing.comb_scale = scale;
}

fn paint_one(stage: &Stage, projector: &Projector, comb: &Comb, scale: f64) {
    let seen = |[root, tip]: [_; 2]| Some([projector.project(root)?, projector.project(tip)?]);
    let teeth: Vec<Option<[Pos2; 2]>> = comb.teeth(scale).map(seen).collect();
    for &tooth in teeth.iter().flatten() {
        stage.painter.line_segment(tooth, (1.0, COLOR.gamma_multiply(0.55)));
    }
    // Segment by segment, since a line's mitres would spike at a step.
    for pair in teeth.windows(2) {
        if let [Some([_, from]), Some([_, to])] = *pair {
            stage.painter.line_segment([from, to], (1.5, COLOR));
        }
    }
}
