//! The tree of assemblies, parts and their objects. Only the rows in sight cost anything.

use egui::{Button, Checkbox, Key, RichText, ScrollArea, TextEdit, Ui, vec2};

use patchlight_render::Part;

use super::menu;
use super::rows::{Row, Rows};
use crate::action::{Action, PartAction, Request};
use crate::assembly::Assembly;
use crate::document::Document;
use crate::parts;
use crate::state::State;
use crate::text::{grouped, plain};
use crate::theme::{self, MUTED, ROW, TEXT};

const INDENT: f32 = 14.0;
/// Deeper rows are indented no further, so that their names keep some room.
const MOST_INDENTS: usize = 9;
const ROW_GAP: f32 = 1.0;
/// What the panel needs below the list, in points.
const FOOT: f32 = 44.0;

#[derive(Debug, Default)]
pub(super) struct Tree {
    rows: Rows,
    search: String,
    /// Where a range that is selected with Shift starts.
    anchor: Option<Row>,
    /// The rows that were in sight in the last pass.
    in_sight: std::ops::Range<usize>,
}

impl Tree {
    /// The viewer ends at the height `bottom`.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        bottom: f32,
        state: &mut State,
        offered: &[Request],
        actions: &mut Vec<Action>,
    ) {
        let State { document: Some(document), assembly, wants_search, .. } = state else { return };
        let before = assembly.selected.revision();
        let field = TextEdit::singleline(&mut self.search)
            .hint_text("Find a part")
            .desired_width(f32::INFINITY);
        let field = ui.add(field.margin(vec2(6.0, 4.0))).accessible_name("Find a part");
        if !ui.is_sizing_pass() && std::mem::take(wants_search) {
            field.request_focus();
        }
        let ended_with = |key| field.lost_focus() && ui.input(|input| input.key_pressed(key));
        if ended_with(Key::Escape) {
            self.search.clear();
        }
        self.rows.refresh(document, assembly, &self.search);
        if ended_with(Key::Enter) {
            let found: Vec<_> = self
                .rows
                .matches
                .iter()
                .flat_map(|row| row.parts(document, &assembly.tree))
                .collect();
            assembly.deselect();
            assembly.select(document, &found, true);
        }
        buttons(ui, assembly, actions);
        if !self.search.trim().is_empty() {
            let text = match self.rows.matches.len() {
                0 => "No part has that in its name.".to_owned(),
                count => format!("{} found. Enter selects them.", grouped(count as u64)),
            };
            ui.label(RichText::new(text).small().color(MUTED));
        }

        ui.spacing_mut().item_spacing = vec2(2.0, ROW_GAP);
        let height =
            (bottom - FOOT - ui.cursor().top()).clamp(3.0 * ROW, (bottom - FOOT).max(3.0 * ROW));
        let mut area =
            ScrollArea::vertical().id_salt("tree").min_scrolled_height(height).max_height(height);
        if let Some(index) = self.row_to_reveal(document, assembly) {
            area = area
                .vertical_scroll_offset((index as f32 * (ROW + ROW_GAP) - 0.5 * height).max(0.0));
        } else if field.changed() {
            area = area.vertical_scroll_offset(0.0);
        }
        area.show_rows(ui, ROW, self.rows.list.len(), |ui, range| {
            self.in_sight = range.clone();
            for index in range {
                let row = self.rows.list[index];
                ui.push_id((row.place, row.object), |ui| {
                    ui.horizontal(|ui| self.row(ui, row, (document, assembly), offered, actions))
                });
            }
        });
        if assembly.selected.revision() != before {
            if !state.measure.is_on {
                state.drop_picks();
            }
            ui.ctx().request_repaint();
        }
    }

    /// Unfolds the tree down to a part that was clicked in the view. Returns its index, if that is out of sight.
    fn row_to_reveal(&mut self, document: &Document, assembly: &mut Assembly) -> Option<usize> {
        let part = assembly.current.filter(|_| std::mem::take(&mut assembly.wants_reveal))?;
        let whole = Part::whole(part.instance);
        let part = if assembly.selected.contains(whole) { whole } else { part };
        let row = self.rows.reveal(document, &assembly.tree, part)?;
        if self.rows.matches.binary_search(&row).is_err() {
            self.search.clear();
        }
        self.rows.refresh(document, assembly, &self.search);
        self.anchor = Some(row);
        // The rows at the ends of the range are cut off.
        self.rows
            .list
            .binary_search(&row)
            .ok()
            .filter(|&index| index <= self.in_sight.start || index + 2 >= self.in_sight.end)
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        row: Row,
        (document, assembly): (&Document, &mut Assembly),
        offered: &[Request],
        actions: &mut Vec<Action>,
    ) {
        let (tree, tally) = (&assembly.tree, self.rows.tally(row, document, assembly));
        let node = row.node(tree);
        let name = match row.part(document, tree) {
            Some(part) => parts::name(document, tree, part),
            None if node.label().is_empty() => "Unnamed".to_owned(),
            None => plain(node.label()),
        };
        ui.add_space(
            INDENT * (node.depth + usize::from(row.object.is_some())).min(MOST_INDENTS) as f32,
        );
        if row.has_children(document, tree) && self.rows.matches.is_empty() {
            let (arrow, verb) =
                if self.rows.is_open(row) { ("▾", "Fold") } else { ("▸", "Unfold") };
            let button = Button::new(RichText::new(arrow).monospace())
                .frame(false)
                .min_size(vec2(INDENT, ROW));
            if ui.add(button).accessible_name(format!("{verb} {name}")).clicked() {
                self.rows.toggle(row);
                ui.ctx().request_repaint();
            }
        } else {
            ui.add_space(INDENT + 2.0);
        }

        let (mut is_whole, is_hidden) = (tally.veiled == 0, tally.hidden == tally.all);
        let is_mixed = !is_whole && !is_hidden;
        let check = ui.add(Checkbox::without_text(&mut is_whole).indeterminate(is_mixed));
        if check.accessible_name(format!("Show {name}")).on_hover_text("Show or hide").changed() {
            assembly.hidden.set(document, row.parts(document, tree), !is_whole);
            ui.ctx().request_repaint();
        }

        let is_selected = tally.all > 0 && tally.selected == tally.all;
        let text =
            RichText::new(name).color(if is_hidden { MUTED.gamma_multiply(0.7) } else { TEXT });
        let label = theme::row(ui, ui.available_width(), is_selected, text);
        if label.clicked() || (label.secondary_clicked() && !is_selected) {
            self.select(row, ui.input(|input| input.modifiers), document, assembly);
        }
        actions.extend(label.double_clicked().then_some(Action::FitSelection));
        label.context_menu(|ui| menu::show(ui, assembly, offered, actions));
    }

    fn select(
        &mut self,
        row: Row,
        modifiers: egui::Modifiers,
        document: &Document,
        assembly: &mut Assembly,
    ) {
        let tree = &assembly.tree;
        if let Some(anchor) = self.anchor.filter(|_| modifiers.shift) {
            // An unfolded branch stands for no more than those of its rows that are in the range.
            let list = &self.rows.list;
            let is_leaf = |index: usize| {
                list.get(index + 1).is_none_or(|next| {
                    list[index].object.is_some()
                        || next.place >= list[index].node(tree).branch().end
                })
            };
            let range =
                (0..list.len()).filter(|&k| (anchor.min(row)..=anchor.max(row)).contains(&list[k]));
            let parts: Vec<_> = range
                .filter(|&k| is_leaf(k) || list[k] == anchor.max(row))
                .flat_map(|k| list[k].parts(document, tree))
                .collect();
            return assembly.select(document, &parts, false);
        }
        let (id, is_assembly) = (row.node(tree).id, row.part(document, tree).is_none());
        assembly.select(document, &row.parts(document, tree), modifiers.command);
        assembly.named =
            (is_assembly && !modifiers.command).then_some((assembly.selected.revision(), id));
        self.anchor = Some(row);
    }
}

fn buttons(ui: &mut Ui, assembly: &Assembly, actions: &mut Vec<Action>) {
    let has_selection = !assembly.selected.is_empty();
    let buttons = [
        (
            "Hide",
            "Hide the selection, or show it again (X)",
            has_selection,
            Action::Parts(PartAction::Hide),
        ),
        (
            "Isolate",
            "Hide all but the selection (I)",
            has_selection,
            Action::Parts(PartAction::Isolate),
        ),
        (
            "Show all",
            "Show what is hidden (U)",
            !assembly.hidden.is_empty(),
            Action::Parts(PartAction::ShowAll),
        ),
        ("Fit", "Fill the view with the selection (Shift+F)", has_selection, Action::FitSelection),
    ];
    ui.horizontal(|ui| {
        for (label, hint, is_enabled, action) in buttons {
            let button = ui.add_enabled(is_enabled, Button::new(label));
            actions.extend(
                button.on_hover_text(hint).on_disabled_hover_text(hint).clicked().then_some(action),
            );
        }
    });
}
