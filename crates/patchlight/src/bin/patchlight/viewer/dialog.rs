//! The questions that must be answered before anything else.

use egui::{Context, Id, Modal, Ui};
use patchlight_viewer::theme::{self, MUTED};

use super::browser::Browser;
use super::buttons::{buttons, primary};
use super::chooser::{Choice, Chooser};
use super::export::Export;
use super::intent::{Departure, Reply};
use super::mesh_files::MeshFiles;

#[derive(Debug)]
pub(super) enum Dialog {
    Unsaved(Departure),
    /// The desktop's own file dialog.
    Choose(Chooser),
    Browse(Browser),
    Export(Export),
    Replace(Box<MeshFiles>),
}

impl Dialog {
    pub(super) fn show(&mut self, context: &Context) -> Option<Reply> {
        if let Self::Choose(chooser) = self
            && let Some(choice) = chooser.poll()
        {
            let mut browser = Browser::new(chooser.purpose, &chooser.stem);
            let reply = match choice {
                Choice::Made(reply) => Some(reply),
                Choice::Unsuitable(path) => browser.take_path(&path),
                Choice::Unavailable => None,
            };
            *self = Self::Browse(browser);
            if reply.is_some() {
                return reply;
            }
        }
        let name = match self {
            Self::Unsaved(_) => "question",
            Self::Choose(_) => "chooser",
            Self::Browse(_) => "browser",
            Self::Export(_) => "export",
            Self::Replace(_) => "replace",
        };
        let frame = theme::frame(18);
        let shown = Modal::new(Id::unique(name)).frame(frame).show(context, |ui| match self {
            Self::Unsaved(departure) => unsaved(ui, departure),
            Self::Choose(_) => waiting(ui),
            Self::Browse(browser) => browser.show(ui),
            Self::Export(export) => export.show(ui),
            Self::Replace(files) => files.ask(ui),
        });
        let escaped = context.input(|input| input.key_pressed(egui::Key::Escape));
        shown.inner.or(escaped.then_some(Reply::Cancel))
    }
}

/// The desktop's dialog may open behind the window, or never answer.
fn waiting(ui: &mut Ui) -> Option<Reply> {
    ui.set_width(260.0);
    ui.label("Choose a file in the other window.");
    buttons(ui, |ui| ui.button("Cancel").clicked().then_some(Reply::Cancel))
}

fn unsaved(ui: &mut Ui, departure: &Departure) -> Option<Reply> {
    ui.set_width(360.0);
    let (title, text, discard) = match departure {
        Departure::Quit => ("Save your edits?", "Quitting would lose them.", "Discard and quit"),
        Departure::Open(_) => {
            ("Save your edits?", "Opening other files would lose them.", "Discard and open")
        }
        Departure::Add(_) => (
            "Save your edits?",
            "Adding files reads the scene again, which would lose them.",
            "Discard and add",
        ),
        Departure::Reload => (
            "The file has changed on disk",
            "Reloading would lose your unsaved edits. If you keep them, saving will replace what \
             is on disk, and keep that as a backup.",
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
        let safe = ui.add(primary(label)).clicked().then_some(safe);
        let cancel = (!reloads && ui.button("Cancel").clicked()).then_some(Reply::Cancel);
        let discard = ui.button(discard).clicked().then_some(Reply::Discard);
        let default = enter.then_some(if reloads { Reply::Cancel } else { Reply::Save });
        safe.or(cancel).or(discard).or(default)
    })
}
