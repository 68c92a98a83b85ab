//! The tree of instances and their objects. Only the rows in sight cost anything.

use std::collections::BTreeSet;

use egui::{Button, RichText, Role, ScrollArea, Ui, WidgetInfo, vec2};
use patchlight_render::Part;

use crate::action::Action;
use crate::document::Document;
use crate::parts::{self, object_count};
use crate::state::State;
use crate::theme::{self, MUTED, ROW, TEXT};

const INDENT: f32 = 16.0;

#[derive(Debug, Default)]
pub(super) struct Tree {
    open: BTreeSet<usize>,
}

/// The part in a row, given the open instances in order with their numbers of objects.
fn part_in(mut row: usize, open: &[(usize, usize)]) -> Part {
    for &(instance, objects) in open {
        if row <= instance {
            break;
        } else if row <= instance + objects {
            return Part::object(instance, row - instance - 1);
        }
        row -= objects;
    }
    Part::whole(row)
}

impl Tree {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        room: f32,
        state: &State,
        actions: &mut Vec<Action>,
    ) {
        let Some(document) = &state.document else { return };
        ui.horizontal(|ui| {
            let chosen = state.selected;
            let buttons = [
                ("Isolate", "Hide all but the selection", chosen.map(Action::Isolate)),
                ("Fit", "Fill the view with the selection", chosen.map(Action::FitPart)),
                (
                    "Show all",
                    "Show what is hidden",
                    (!state.hidden.is_empty()).then_some(Action::ShowAll),
                ),
            ];
            for (label, hint, action) in buttons {
                let button = ui.add_enabled(action.is_some(), Button::new(label));
                let button = button.on_hover_text(hint).on_disabled_hover_text(hint);
                actions.extend(action.filter(|_| button.clicked()));
            }
        });
        let instances = document.patches.instances().len();
        if instances == 1 {
            self.open.insert(0);
        }
        self.open.retain(|&instance| object_count(document, instance) > 1);
        let open: Vec<_> = self.open.iter().map(|&i| (i, object_count(document, i))).collect();
        let count = instances + open.iter().map(|(_, objects)| objects).sum::<usize>();
        ui.spacing_mut().item_spacing = vec2(2.0, 1.0);
        let height = (room - 240.0).max(3.0 * ROW);
        let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
        area.id_salt("tree").show_rows(ui, ROW, count, |ui, rows| {
            for part in rows.map(|row| part_in(row, &open)) {
                ui.horizontal(|ui| actions.extend(self.row(ui, state, document, part)));
            }
        });
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        state: &State,
        document: &Document,
        part: Part,
    ) -> Option<Action> {
        let Part { instance, object, .. } = part;
        let branches = object_count(document, instance) > 1;
        let is_open = self.open.contains(&instance);
        if object.is_none() && branches {
            let arrow = RichText::new(if is_open { "▾" } else { "▸" });
            let button = Button::new(arrow.monospace()).frame(false).min_size(vec2(INDENT, ROW));
            if ui.add(button).clicked() && !self.open.remove(&instance) {
                self.open.insert(instance);
            }
        } else {
            ui.add_space((INDENT + 2.0) * if object.is_some() { 2.0 } else { 1.0 });
        }
        let mut shown = !state.hidden.hides(part);
        let name = parts::name(document, part);
        let check = ui.checkbox(&mut shown, "").on_hover_text("Show or hide");
        // The box has no text of its own for a screen reader to say.
        check.widget_info(|| {
            WidgetInfo::selected(Role::CheckBox, true, shown, format!("Show {name}"))
        });
        let text = RichText::new(name).color(if shown { TEXT } else { MUTED });
        let selected =
            state.selected.is_some_and(|s| s == part || (!is_open && s.instance == instance));
        let name = theme::row(ui, ui.available_width(), selected, text);
        let asked = [
            (check.changed(), Action::Hide(part)),
            (name.double_clicked(), Action::FitPart(part)),
            (name.clicked(), Action::Select(part)),
        ];
        asked.into_iter().find_map(|(asked, action)| asked.then_some(action))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_found_without_listing_them() {
        let open = [(1, 100_000), (2, 2)];
        let rows = [0, 1, 2, 100_001, 100_002, 100_004, 100_005].map(|row| part_in(row, &open));
        let last = (1, Some(99_999));
        assert_eq!(
            rows.map(|part| (part.instance, part.object)),
            [(0, None), (1, None), (1, Some(0)), last, (2, None), (2, Some(1)), (3, None)]
        );
    }
}
