//! The card of legends and measurements. It is there only while it has something to say.

use super::{joint, measures};
use crate::edit::Editor;
use crate::stage::Stage;
use egui::{Align2, Color32, Mesh, Sense, TextStyle, Ui, pos2, vec2};
use patchlight_patches::Continuity;
use patchlight_render::{Mode, Style};

use super::status::Status;

use crate::numbers::number;
use crate::state::State;
use crate::text::grouped;
use crate::theme::{self, MUTED};

const WIDTH: f32 = 280.0;
const JOINTS: [(Continuity, &str); 3] = [
    (Continuity::G0, "G0  a crease"),
    (Continuity::G1, "G1  tangent"),
    (Continuity::G2, "G2  curvature too"),
];

/// Returns whether it is there.
pub(super) fn show(
    stage: &Stage,
    state: &mut State,
    editor: &mut Editor,
    status: &Status<'_>,
) -> bool {
    let style = state.style;
    let given = style.curvature_range.map(|range| [0.0, range]);
    let legend = legend_words(style.mode, given.or(status.curvature_scale).unwrap_or([0.0, 1.0]));
    let has_measures = measures::has_any(state);
    if legend.is_none() && !style.joints && !style.open_edges && !has_measures {
        return false;
    }
    // On a phone it lies under the button that unfolds the panel.
    let shift = vec2(0.0, if stage.is_narrow() { 40.0 } else { 0.0 });
    stage.shifted_card("readouts", (Align2::LEFT_TOP, shift), 12, |ui| {
        ui.set_width(WIDTH);
        let Some(document) = &state.document else { return };
        if let Some((title, ticks)) = legend {
            theme::caption(ui, title);
            scale(ui, ticks, |t| style.mode.legend_color(t).unwrap_or_default());
        }
        if style.joints || style.open_edges {
            theme::caption(ui, "Edges");
        }
        if style.joints {
            // Counting measures every joint, so it waits for the end of a drag.
            if state.joint_counts.is_none() && !ui.input(|input| input.pointer.any_down()) {
                state.joint_counts = Some(document.patches.joint_counts());
            }
            for (joint, label) in JOINTS {
                let count = state.joint_counts.map(|counts| counts[joint as usize]);
                swatch(ui, Style::joint_color(joint), label, count);
                if joint == Continuity::G0 {
                    let ticks = ["0.1°", "1°", "10°"].map(String::from);
                    scale(ui, ticks, |t| Style::crease_color(10_f64.powf(t.into())));
                }
            }
        }
        if style.open_edges {
            swatch(
                ui,
                Style::OPEN_EDGE_COLOR,
                "Open",
                Some(document.patches.open_edge_count() as u64),
            );
        }
        if style.joints {
            joint::show(ui, state, editor);
        }
        if has_measures {
            measures::show(ui, stage, state);
        }
    });
    true
}

/// A legend's title, and what its left end, middle and right end stand for.
fn legend_words(mode: Mode, [floor, range]: [f64; 2]) -> Option<(&'static str, [String; 3])> {
    let middle = if floor > 0.0 { format!("±{}", number(floor)) } else { number(0.0) };
    let signed = [number(-range), middle, number(range)];
    match mode {
        Mode::Gaussian => Some(("Gaussian curvature", signed)),
        Mode::Mean => Some(("Mean curvature", signed)),
        Mode::Draft => Some(("Draft angle", ["-10°", "0°", "10°"].map(String::from))),
        Mode::Levels => Some(("Segments of a patch", ["1", "6", "32"].map(String::from))),
        _ => None,
    }
}

/// A bar with the colours from -1 to 1.
fn scale(ui: &mut Ui, ticks: [String; 3], color: impl Fn(f32) -> [u8; 3]) {
    const STEPS: u32 = 32;
    let (area, _) = ui.allocate_exact_size(vec2(WIDTH, 30.0), Sense::hover());
    let mut bar = Mesh::default();
    for step in 0..=STEPS {
        let t = step as f32 / STEPS as f32;
        let [r, g, b] = color(2.0 * t - 1.0);
        for y in [area.top(), area.top() + 12.0] {
            bar.colored_vertex(pos2(area.left() + t * WIDTH, y), Color32::from_rgb(r, g, b));
        }
    }
    (0..2 * STEPS).for_each(|first| bar.add_triangle(first, first + 1, first + 2));
    ui.painter().add(bar);
    let places = [Align2::LEFT_BOTTOM, Align2::CENTER_BOTTOM, Align2::RIGHT_BOTTOM];
    for (tick, place) in ticks.into_iter().zip(places) {
        let font = TextStyle::Monospace.resolve(ui.style());
        ui.painter().text(place.pos_in_rect(&area), place, tick, font, MUTED);
    }
}

fn swatch(ui: &mut Ui, [r, g, b]: [u8; 3], label: &str, count: Option<u64>) {
    let corner = ui.cursor().min;
    ui.painter().hline(
        corner.x..=corner.x + 14.0,
        corner.y + 8.0,
        (3.0, Color32::from_rgb(r, g, b)),
    );
    let indented = egui::Frame::new().inner_margin(egui::Margin { left: 22, ..Default::default() });
    indented.show(ui, |ui| theme::figure(ui, label, &count.map_or("–".into(), grouped)));
}
