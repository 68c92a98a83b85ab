//! The picked joint: its marks in the view, and its figures and tools in the card of readouts.

use egui::{Align2, Button, Color32, FontId, Label, Pos2, RichText, Ui};
use patchlight_patches::{Continuity, Joint, Mismatch};
use patchlight_render::Style;
use patchlight_scene::edit::Goal;

use crate::document::Document;
use crate::edit::{Editor, Match, PlacedSide};
use crate::fairing::{Fairing, part_of};
use crate::numbers::with_digits;
use crate::parts;
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::State;
use crate::theme::{self, ACCENT, CARD, MUTED, TEXT, WARNING};

const LETTERS: [&str; 2] = ["A", "B"];
/// An angle in radians, or a curvature times the model's size, that is only rounding.
const CRUMB: f64 = 1e-7;

fn color(mismatch: Mismatch) -> Color32 {
    let [r, g, b] = match mismatch.continuity {
        Continuity::G0 => Style::crease_color(mismatch.angle.to_degrees()),
        smooth => Style::joint_color(smooth),
    };
    Color32::from_rgb(r, g, b)
}

/// Paints the joints between curves, which the renderer has no lines for, and the picked joint.
pub(super) fn paint(stage: &Stage, projector: &Projector, state: &mut State) {
    let State { document: Some(document), fairing, assembly, .. } = state else { return };
    let painter = &stage.painter;
    for joint in fairing.curve_joints(&document.patches, &assembly.hidden) {
        let radius = if joint.mismatch.continuity == Continuity::G2 { 2.5 } else { 4.0 };
        if let Some(place) = projector.project(joint.point) {
            painter.circle(place, radius, color(joint.mismatch), (1.0, CARD));
        }
    }
    let Some(joint) = &fairing.joint else { return };
    for (width, color) in [(6.5, TEXT), (3.5, color(joint.mismatch))] {
        for line in &joint.lines {
            let places = line.iter().map(|&point| projector.project(point));
            painter.line(places.collect::<Option<Vec<Pos2>>>().unwrap_or_default(), (width, color));
        }
    }
    if let Some(place) = projector.project(joint.point).filter(|_| joint.lines.is_empty()) {
        painter.circle_stroke(place, 8.0, (1.5, TEXT));
    }
    for (k, point) in joint.within.into_iter().enumerate() {
        let Some(place) = projector.project(point) else { continue };
        let color = if fairing.moves_first == (k == 0) { ACCENT } else { TEXT };
        painter.circle(place, 10.0, CARD, (1.0, color));
        painter.text(place, Align2::CENTER_CENTER, LETTERS[k], FontId::proportional(13.5), color);
    }
}

pub(super) fn show(ui: &mut Ui, state: &mut State, editor: &mut Editor) {
    let State { document: Some(document), fairing, assembly, .. } = state else { return };
    let Some(joint) = fairing.joint.clone() else {
        return note(ui, "Click a joint to measure it, or to match its sides.", MUTED);
    };
    let Mismatch { continuity, angle, jump, .. } = joint.mismatch;
    let shown = |value: f64, size: f64| with_digits(if size < CRUMB { 0.0 } else { value }, 3);
    theme::caption(ui, "Joint");
    theme::figure(ui, "Continuity", &format!("{continuity:?}"));
    theme::figure(ui, "Largest angle", &format!("{}°", shown(angle.to_degrees(), angle)));
    let size = document.patches.bounds().diagonal();
    let unit = if document.scene.unit_m == Some(1e-3) { " /mm" } else { "" };
    theme::figure(ui, "Jump in curvature", &format!("{}{unit}", shown(jump, jump * size)));

    let sides = match joint.sides.map(|side| PlacedSide::of(document, side)) {
        [Ok(a), Ok(b)] => [a, b],
        [Err(why), _] | [_, Err(why)] => return note(ui, &format!("No matching: {why}."), MUTED),
    };
    theme::gap(ui);
    ui.columns(2, |columns| {
        for (k, ui) in columns.iter_mut().enumerate() {
            let part = part_of(&document.patches, joint.sides[k]);
            let button = Button::new(format!("Move {}", LETTERS[k]));
            let button = button.selected(fairing.moves_first == (k == 0));
            let name = parts::name(document, &assembly.tree, part);
            if ui
                .add_sized([ui.available_width(), theme::ROW], button)
                .on_hover_text(name)
                .clicked()
            {
                fairing.moves_first = k == 0;
            }
        }
    });
    tools(ui, (document, fairing), editor, &joint, sides);
    editor.kept.note.iter().for_each(|text| note(ui, text, WARNING));
    if editor.kept.had_no_effect {
        note(ui, &format!("Nothing has moved: the joint was already {continuity:?}."), MUTED);
    }
    if fairing.has_opened_seam {
        note(ui, "This has opened a seam with a neighbour that has other control points.", WARNING);
    }
}

fn tools(
    ui: &mut Ui,
    (document, fairing): (&Document, &mut Fairing),
    editor: &mut Editor,
    joint: &Joint,
    sides: [PlacedSide; 2],
) {
    let first = usize::from(!fairing.moves_first);
    let mut make = |editor: &mut Editor, goal| {
        let wanted = Match { moving: sides[first], fixed: sides[1 - first], goal };
        if editor.make_match(wanted)? {
            fairing.watch_seams(&document.patches);
        }
        Some(wanted)
    };
    ui.columns(2, |columns| {
        let goals = [
            (Goal::G1, "Give it the other side's tangents, by moving one row of points"),
            (Goal::G2, "Give it the other side's curvatures too, by moving two rows"),
        ];
        for (ui, (goal, hint)) in columns.iter_mut().zip(goals) {
            let button = Button::new(format!("Match to {goal:?}"));
            if ui
                .add_sized([ui.available_width(), theme::ROW], button)
                .on_hover_text(hint)
                .clicked()
            {
                make(editor, goal);
            }
        }
    });

    let kept = editor.kept.matches.iter().find(|kept| kept.joins(sides)).map(|kept| kept.goal);
    let reached = if joint.mismatch.continuity == Continuity::G2 { Goal::G2 } else { Goal::G1 };
    let (goal, mut is_kept) = (kept.unwrap_or(reached), kept.is_some());
    let check = ui.checkbox(&mut is_kept, format!("Keep {goal:?} while dragging"));
    if check.on_hover_text("Match it now, and again after every edit of either side").changed() {
        editor.kept.matches.retain(|kept| !kept.joins(sides));
        let made = is_kept.then(|| make(editor, goal)).flatten();
        editor.kept.matches.extend(made);
    }
}

/// For the Edit tab: the joints that edits keep smooth, if there are any.
pub(super) fn kept(ui: &mut Ui, editor: &mut Editor, is_card_shown: bool) {
    let count = editor.kept.matches.len();
    if count > 0 {
        let label = format!("Joints kept smooth: {count}");
        if theme::field(ui, &label, |ui| ui.button("Release").clicked()) {
            editor.kept.matches.clear();
        }
    }
    editor.kept.note.iter().filter(|_| !is_card_shown).for_each(|text| note(ui, text, WARNING));
}

fn note(ui: &mut Ui, text: &str, color: Color32) {
    ui.add(Label::new(RichText::new(text).small().color(color)).wrap());
}
