//! The menu of the selection, in the tree and in the view.

use egui::{Align, Button, Color32, Layout, Popup, PopupKind, RichText, Ui, vec2};

use crate::action::{Action, PartAction, Request};
use crate::assembly::Assembly;
use crate::stage::Stage;
use crate::state::State;
use crate::theme::{self, MUTED};

const COLORS: [(&str, [u8; 3]); 8] = [
    ("Red", [214, 69, 65]),
    ("Orange", [238, 140, 48]),
    ("Yellow", [236, 204, 70]),
    ("Green", [88, 176, 96]),
    ("Blue", [66, 128, 218]),
    ("Violet", [150, 104, 204]),
    ("White", [228, 230, 234]),
    ("Grey", [104, 110, 120]),
];

pub(super) fn show(
    ui: &mut Ui,
    assembly: &Assembly,
    offered: &[Request],
    actions: &mut Vec<Action>,
) {
    ui.set_width(204.0);
    let has_selection = !assembly.selected.is_empty();
    let is_hidden =
        has_selection && assembly.selected.iter().all(|part| assembly.hidden.contains(part));
    let items = [
        (if is_hidden { "Show" } else { "Hide" }, "X", Action::Parts(PartAction::Hide)),
        ("Isolate", "I", Action::Parts(PartAction::Isolate)),
        ("Show all", "U", Action::Parts(PartAction::ShowAll)),
        ("Fit", "Shift+F", Action::FitSelection),
        ("Export parts…", "Ctrl+E", Action::Request(Request::ExportMesh)),
        (
            if assembly.is_see_through() { "Opaque" } else { "See through" },
            "T",
            Action::Parts(PartAction::SeeThrough),
        ),
        ("Own colour", "", Action::Parts(PartAction::Recolour(None))),
    ];
    for (label, keys, action) in items.into_iter().filter(|item| item.2.is_possible(offered)) {
        if action == Action::Parts(PartAction::SeeThrough) {
            ui.separator();
        }
        let button =
            Button::new(label).shortcut_text(RichText::new(theme::keys(keys)).color(MUTED));
        let is_enabled = has_selection || action == Action::Parts(PartAction::ShowAll);
        actions.extend(ui.add_enabled(is_enabled, button).clicked().then_some(action));
    }
    ui.horizontal(|ui| {
        for (name, color @ [r, g, b]) in COLORS {
            let swatch =
                Button::new("").fill(Color32::from_rgb(r, g, b)).min_size(vec2(22.0, 22.0));
            let clicked = ui
                .add_enabled(has_selection, swatch)
                .accessible_name(name)
                .on_hover_text(name)
                .clicked();
            actions.extend(clicked.then_some(Action::Parts(PartAction::Recolour(Some(color)))));
        }
    });
}

pub(super) fn show_in_view(
    stage: &Stage,
    state: &mut State,
    offered: &[Request],
    actions: &mut Vec<Action>,
) {
    let Some(place) = state.menu_at else { return };
    let (layer, mut is_open) = (stage.painter.layer_id(), true);
    // A menu at another place is another menu, and is not closed by the click that opens it.
    Popup::new(
        layer.id.with(("menu", place.x.to_bits(), place.y.to_bits())),
        stage.context.clone(),
        place,
        layer,
    )
    .kind(PopupKind::Menu)
    .layout(Layout::top_down_justified(Align::Min))
    .style(|style: &mut egui::Style| {
        theme::apply(style);
        egui::containers::menu::menu_style(style);
    })
    .open_bool(&mut is_open)
    .show(|ui| show(ui, &state.assembly, offered, actions));
    state.menu_at = is_open.then_some(place);
}
