//! Choosing files where the desktop has no dialog for it. This one is drawn by egui.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use egui::{Key, Label, RichText, ScrollArea, TextEdit, Ui};

use super::buttons::{buttons, focus_and_select, primary};
use super::intent::{Purpose, Reply};
use crate::document::short_name;
use crate::terminal::plain;
use patchlight_viewer::theme::{self, ACCENT, MUTED, ROW, TEXT, WARNING};

#[derive(Debug)]
struct Entry {
    name: OsString,
    is_folder: bool,
}

#[derive(Debug)]
pub(super) struct Browser {
    pub(super) purpose: Purpose,
    folder: PathBuf,
    entries: Vec<Entry>,
    /// The entries to open.
    marked: BTreeSet<usize>,
    typed: String,
    problem: Option<String>,
    /// A file that exists, while the user is asked whether to replace it.
    replacing: Option<PathBuf>,
    wants_focus: bool,
}

impl Browser {
    /// Starts in the folder of `stem`, and offers its name for a new file.
    pub(super) fn new(purpose: Purpose, stem: &Path) -> Self {
        let offered = format!("{}.{}", short_name(stem), purpose.extensions()[0]);
        let mut browser = Self {
            purpose,
            folder: PathBuf::new(),
            entries: Vec::new(),
            marked: BTreeSet::new(),
            typed: if purpose.reads() { String::new() } else { offered },
            problem: None,
            replacing: None,
            wants_focus: true,
        };
        let stem = path::absolute(stem).unwrap_or_default();
        browser.enter(stem.parent().unwrap_or(Path::new(".")));
        browser
    }

    /// Goes on as if `path` had been typed, and so may have a question about it.
    pub(super) fn take_path(&mut self, path: &Path) -> Option<Reply> {
        self.enter(path.parent()?);
        self.typed = path.file_name()?.to_string_lossy().into_owned();
        self.problem.is_none().then(|| self.accept())?
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => {
                self.problem = Some(format!("Cannot list {}: {error}", short_name(folder)));
                return;
            }
        };
        self.folder = dunce::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let entries = listing
            .flatten()
            .map(|entry| Entry { name: entry.file_name(), is_folder: entry.path().is_dir() })
            .filter(|entry| !entry.name.as_encoded_bytes().starts_with(b"."))
            .filter(|entry| entry.is_folder || self.purpose.suits(entry.name.as_ref()));
        let parent = self.folder.parent().map(|_| Entry { name: "..".into(), is_folder: true });
        self.entries = entries.collect();
        self.entries.sort_by_cached_key(|e| (!e.is_folder, e.name.to_ascii_lowercase()));
        self.entries.splice(..0, parent);
        self.marked.clear();
        self.problem = None;
    }

    /// Acts on the typed name, or else on the marked entries.
    fn accept(&mut self) -> Option<Reply> {
        self.wants_focus = true;
        let typed = Path::new(self.typed.trim());
        if typed.as_os_str().is_empty() {
            let marked = self.marked.iter().map(|&i| self.folder.join(&self.entries[i].name));
            return (!self.marked.is_empty()).then(|| Reply::Open(marked.collect()));
        }
        let at_home = typed.strip_prefix("~").ok().zip(env::home_dir());
        let mut path = at_home.map_or_else(|| self.folder.join(typed), |(p, home)| home.join(p));
        if path.is_dir() {
            self.typed.clear();
            self.enter(&path);
            return None;
        }
        if self.purpose.reads() {
            self.problem = Some(format!("There is no file {}", short_name(&path)));
            return path.exists().then(|| Reply::Open(vec![path]));
        }
        if path.extension().is_none() {
            path.set_extension(self.purpose.extensions()[0]);
        }
        if !self.purpose.suits(&path) {
            let endings = self.purpose.extensions().join(" or .");
            self.problem = Some(format!("The name must end in .{endings}"));
        } else if !path.parent().is_some_and(Path::is_dir) {
            self.problem = Some("That folder does not exist".into());
        } else if path.exists() {
            self.replacing = Some(path);
        } else {
            return Some(Reply::Write(self.purpose, path));
        }
        None
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Reply> {
        let [title, verb, hint] = self.purpose.words();
        let room = ui.ctx().content_rect().size();
        ui.set_width((room.x - 80.0).clamp(200.0, 480.0));
        ui.heading(title);
        let folder = plain(&self.folder.to_string_lossy());
        ui.add(Label::new(RichText::new(folder).color(MUTED)).truncate());
        ui.separator();
        let mut accepted = self.list(ui, (room.y - 240.0).clamp(50.0, 280.0));
        ui.separator();
        accepted |= self.name_field(ui);

        if let Some(path) = self.replacing.clone() {
            ui.colored_label(WARNING, format!("{} exists. Replace it?", short_name(&path)));
            return buttons(ui, |ui| {
                let replace = ui.button("Replace").clicked();
                if ui.add(primary("Keep it")).clicked() {
                    (self.replacing, self.wants_focus) = (None, true);
                }
                replace.then_some(Reply::Write(self.purpose, path))
            });
        }
        match &self.problem {
            Some(problem) => ui.colored_label(WARNING, problem),
            None => ui.colored_label(MUTED, theme::keys(hint)),
        };
        let cancelled = buttons(ui, |ui| {
            accepted |= ui.add(primary(verb)).clicked();
            ui.button("Cancel").clicked()
        });
        if accepted { self.accept() } else { cancelled.then_some(Reply::Cancel) }
    }

    /// Returns whether Enter was pressed.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let field = TextEdit::singleline(&mut self.typed).hint_text("A name or a path");
        let mut field = field.desired_width(f32::INFINITY).margin(6).show(ui);
        if field.response.changed() {
            (self.problem, self.replacing) = (None, None);
        }
        let entered = field.response.lost_focus() && ui.input(|i| i.key_pressed(Key::Enter));
        if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
            focus_and_select(ui, &mut field, &self.typed);
        }
        entered
    }

    /// Returns whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui, height: f32) -> bool {
        let mut clicked = None;
        let area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
        let area = area.min_scrolled_height(height).max_height(height);
        area.show_rows(ui, ROW, self.entries.len(), |ui, rows| {
            for index in rows {
                let Entry { name, is_folder } = &self.entries[index];
                let (slash, color) = if *is_folder { ("/", ACCENT) } else { ("", TEXT) };
                let text = RichText::new(plain(&name.to_string_lossy()) + slash).color(color);
                let response =
                    theme::row(ui, ui.available_width(), self.marked.contains(&index), text);
                if response.clicked() {
                    clicked = Some((index, response.double_clicked()));
                }
            }
        });
        let Some((index, twice)) = clicked else { return false };
        let (entry, modifiers) = (&self.entries[index], ui.input(|input| input.modifiers));
        (self.replacing, self.wants_focus) = (None, true);
        if entry.is_folder {
            // The second click of a double click lands in the folder that the first has opened.
            if !twice {
                self.enter(&self.folder.join(&entry.name));
            }
            return false;
        }
        if !self.purpose.reads() {
            self.typed = entry.name.to_string_lossy().into_owned();
            return false;
        }
        self.typed.clear();
        let again = twice && self.marked.contains(&index);
        match self.marked.first() {
            Some(&first) if modifiers.shift => {
                self.marked.extend(first.min(index)..=first.max(index));
            }
            _ if modifiers.command => self.marked = &self.marked ^ &BTreeSet::from([index]),
            _ => self.marked = BTreeSet::from([index]),
        }
        again && modifiers.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typing(purpose: Purpose, folder: &Path, name: &str) -> (Option<Reply>, Browser) {
        let mut browser =
            Browser { typed: name.into(), ..Browser::new(purpose, &folder.join("a")) };
        (browser.accept(), browser)
    }

    #[test]
    fn no_file_is_replaced_unasked_and_a_scene_never_takes_another_format_s_name() {
        let folder = tempfile::tempdir().unwrap();
        let folder = &folder.path().canonicalize().unwrap();
        fs::write(folder.join("a.obj"), "").unwrap();

        let (reply, _) = typing(Purpose::Scene, folder, "b");
        assert_eq!(reply, Some(Reply::Write(Purpose::Scene, folder.join("b.toml"))));
        let (reply, browser) = typing(Purpose::Scene, folder, "a.obj");
        assert!(reply.is_none() && browser.problem.is_some() && browser.replacing.is_none());
        let (reply, browser) = typing(Purpose::Mesh, folder, "a.obj");
        assert_eq!((reply, browser.replacing), (None, Some(folder.join("a.obj"))));
    }

    #[test]
    fn folders_come_first_and_several_files_open_together() {
        let folder = tempfile::tempdir().unwrap();
        let folder = &folder.path().canonicalize().unwrap();
        fs::create_dir(folder.join("z")).unwrap();
        for name in ["B.STEP", "a.obj", "notes.txt"] {
            fs::write(folder.join(name), "").unwrap();
        }
        let (reply, mut browser) = typing(Purpose::Open, folder, "");
        assert_eq!(reply, None);
        let names: Vec<_> = browser.entries.iter().map(|entry| &entry.name).collect();
        assert_eq!(names, ["..", "z", "a.obj", "B.STEP"]);
        browser.marked = BTreeSet::from([2, 3]);
        let both = vec![folder.join("a.obj"), folder.join("B.STEP")];
        assert_eq!(browser.accept(), Some(Reply::Open(both)));
    }
}
