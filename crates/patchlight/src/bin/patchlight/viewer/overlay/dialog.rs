//! The questions that must be answered before anything else.

use std::path::PathBuf;

use egui::{Align, Context, Id, Layout, Modal, Ui};

use super::browser::Browser;
use crate::viewer::files::{Departure, Purpose};
use crate::viewer::theme::{self, MUTED};

#[derive(Debug)]
pub(in crate::viewer) enum Dialog {
    Unsaved(Departure),
    Browse(Browser),
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::viewer) enum Reply {
    Cancel,
    Discard,
    Save,
    Open(Vec<PathBuf>),
    /// If the file exists, the user has agreed to replace it.
    Write(Purpose, PathBuf),
}

impl Dialog {
    pub(super) fn show(&mut self, context: &Context) -> Option<Reply> {
        let name = if matches!(self, Self::Browse(_)) { "browser" } else { "question" };
        let frame = theme::frame(18);
        let shown = Modal::new(Id::unique(name)).frame(frame).show(context, |ui| match self {
            Self::Unsaved(departure) => unsaved(ui, departure),
            Self::Browse(browser) => browser.show(ui),
        });
        let escaped = context.input(|input| input.key_pressed(egui::Key::Escape));
        shown.inner.or(escaped.then_some(Reply::Cancel))
    }
}

fn unsaved(ui: &mut Ui, departure: &Departure) -> Option<Reply> {
    ui.set_width(360.0);
    let (title, text, discard) = match departure {
        Departure::Quit => ("Save your edits?", "Quitting would lose them.", "Discard and quit"),
        Departure::Open(_) => {
            ("Save your edits?", "Opening other files would lose them.", "Discard and open")
        }
        Departure::Reload => (
            "The file has changed on disk",
            "Reloading would lose your unsaved edits. If you keep them, saving will replace what \
             is on disk.",
            "Discard and reload",
        ),
    };
    ui.heading(title);
    ui.colored_label(MUTED, text);
    let enter = ui.input(|input| input.key_pressed(egui::Key::Enter));
    buttons(ui, |ui| {
        let reloads = *departure == Departure::Reload;
        let (label, safe) =
            if reloads { ("Keep my edits", Reply::Cancel) } else { ("Save", Reply::Save) };
        let safe = ui.add(theme::primary(label)).clicked().then_some(safe);
        let cancel = (!reloads && ui.button("Cancel").clicked()).then_some(Reply::Cancel);
        let discard = ui.button(discard).clicked().then_some(Reply::Discard);
        let default = enter.then_some(if reloads { Reply::Cancel } else { Reply::Save });
        safe.or(cancel).or(discard).or(default)
    })
}

/// A dialog's last row, filled from the right.
pub(super) fn buttons<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents).inner).inner
}
