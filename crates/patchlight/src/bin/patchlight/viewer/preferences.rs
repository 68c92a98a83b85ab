//! What the window remembers between runs, in the user's folder for configuration.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;
use patchlight_viewer::Settings;
use serde::{Deserialize, Serialize};

use crate::document::short_name;
use crate::terminal::{self, plain};

const MOST_RECENT: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub(super) settings: Settings,
    /// The newest first.
    pub(super) recent: Vec<PathBuf>,
}

fn file() -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
    let usual =
        || if cfg!(windows) { named("APPDATA") } else { Some(named("HOME")?.join(in_home)) };
    Some(named("XDG_CONFIG_HOME").or_else(usual)?.join("patchlight").join("window.json"))
}

fn read(path: &Path) -> Result<Preferences> {
    Ok(if path.is_file() {
        serde_json::from_slice(&fs::read(path)?)?
    } else {
        Preferences::default()
    })
}

impl Preferences {
    pub(super) fn load() -> Self {
        let Some(path) = file() else { return Self::default() };
        read(&path).unwrap_or_else(|error| {
            terminal::message(&plain(&format!(
                "warning: {}: {error}; starting with the default settings",
                path.display()
            )));
            Self::default()
        })
    }

    /// Makes a change here and in the file, where other windows may have made theirs.
    pub(super) fn change(&mut self, change: impl Fn(&mut Self)) {
        change(self);
        let Some(path) = file() else { return };
        let mut stored = read(&path).unwrap_or_else(|_| self.clone());
        change(&mut stored);
        let write = || -> Result<()> {
            path.parent().map(fs::create_dir_all).transpose()?;
            let text = serde_json::to_string_pretty(&stored)?;
            Ok(patchlight_formats::write_atomically(&path, |out| writeln!(out, "{text}"))?)
        };
        if let Err(error) = write() {
            log::warn!("cannot keep the settings in {}: {error}", path.display());
        }
    }

    /// JSON has no way to hold a name that is not Unicode.
    pub(super) fn note_opened(&mut self, files: &[PathBuf]) {
        let files = files.iter().filter_map(|file| dunce::canonicalize(file).ok());
        let files: Vec<_> = files.filter(|file| file.to_str().is_some()).collect();
        if !self.recent.starts_with(&files) {
            self.change(|all| {
                all.recent.retain(|known| !files.contains(known));
                all.recent.splice(..0, files.iter().cloned());
                all.recent.truncate(MOST_RECENT);
            });
        }
    }

    /// Each with its folder, which tells files of one name apart.
    pub(super) fn recent_names(&self) -> Vec<String> {
        let name = |file: &PathBuf| {
            format!("{}  ({})", short_name(file), short_name(file.parent().unwrap_or(file)))
        };
        self.recent.iter().map(name).collect()
    }
}
