//! The user's files, read and joined into one patch set.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use patchlight_formats::{Loaded, Severity};
use patchlight_patches::PatchSet;
use patchlight_render::{Model, Part};
use patchlight_scene::Scene;

use crate::flags::LoadFlags;
use crate::gpu::Gpu;
use crate::terminal::{self, Progress, plain};

/// The parts of the progress bar that reading and joining take; uploading takes the rest.
const READING_SHARE: f64 = 0.3;
const JOINING_SHARE: f64 = 0.5;

#[derive(Debug)]
pub(crate) struct Document {
    /// The files' names, as plain text.
    pub(crate) name: String,
    pub(crate) scene: Arc<Scene>,
    pub(crate) patches: Arc<PatchSet>,
    /// Every file that was read, with those that others refer to.
    pub(crate) files: Vec<PathBuf>,
    /// Whether any of the files is a CAD program's.
    pub(crate) is_cad: bool,
    /// One line each.
    pub(crate) warnings: Vec<String>,
    /// Likewise, of what is sound but not shown.
    pub(crate) notes: Vec<String>,
}

impl Document {
    /// Loads `files`, or the built-in scene if there are none, with progress on the terminal.
    pub(crate) fn load(files: &[PathBuf], flags: &LoadFlags) -> Result<Self> {
        Self::load_watched(files, flags, &|_, _| {})
    }

    /// As [`Self::load`], and tells `watch` what is being done and the fraction done.
    pub(crate) fn load_watched(
        files: &[PathBuf],
        flags: &LoadFlags,
        watch: &(dyn Fn(&str, f64) + Sync),
    ) -> Result<Self> {
        let bar = Progress::new();
        let progress = |activity: &str, fraction: f64| {
            bar.set(activity, fraction);
            watch(activity, fraction);
        };
        let name = match files {
            [] => patchlight_scenes::DEFAULT.name.to_owned(),
            _ => files.iter().map(|path| short_name(path)).collect::<Vec<_>>().join(", "),
        };
        let Loaded { scene, warnings: diagnostics, notes, format, files, .. } =
            read(files, flags, &progress)?;
        let advance = |done: f64| progress("Joining patches", READING_SHARE + JOINING_SHARE * done);
        advance(0.0);
        let patches = PatchSet::with_progress(&scene, &advance);
        drop(bar);

        let mut warnings = Vec::new();
        for diagnostic in &diagnostics {
            terminal::message(&diagnostic.report(Severity::Warning));
            warnings.push(plain(&diagnostic.to_string()));
        }
        for warning in patches.warnings() {
            let line = plain(&format!("{name}: {warning}"));
            terminal::message(&format!("warning: {line}"));
            warnings.push(line);
        }
        let notes: Vec<_> = notes.iter().map(|note| plain(&note.to_string())).collect();
        notes.iter().for_each(|note| terminal::message(&format!("note: {note}")));
        ensure!(!patches.is_empty(), "{name}: there is nothing to draw");
        if flags.strict && !warnings.is_empty() {
            bail!("{name}: warnings are errors with --strict");
        }
        Ok(Self {
            name,
            scene: Arc::new(scene),
            patches: Arc::new(patches),
            files,
            is_cad: format.is_cad(),
            warnings,
            notes,
        })
    }

    /// The instances that the files hide.
    pub(crate) fn hidden(&self) -> impl Iterator<Item = Part> {
        let instances = self.patches.instances().iter().enumerate();
        instances.filter(|(_, instance)| instance.hidden).map(|(index, _)| Part::whole(index))
    }

    /// The last stage of loading, with progress as in [`Self::load_watched`].
    pub(crate) fn upload(&self, gpu: &Gpu, watch: &(dyn Fn(&str, f64) + Sync)) -> Result<Model> {
        const ACTIVITY: &str = "Sending patches to the GPU";
        let bar = Progress::new();
        let advance = |done: f64| {
            let fraction = 1.0 - (1.0 - READING_SHARE - JOINING_SHARE) * (1.0 - done);
            bar.set(ACTIVITY, fraction);
            watch(ACTIVITY, fraction);
        };
        advance(0.0);
        let (scene, patches) = (self.scene.clone(), self.patches.clone());
        Model::with_progress(&gpu.device, &gpu.queue, scene, patches, &advance)
            .map_err(|error| anyhow::Error::new(error).context(self.name.clone()))
    }
}

pub(crate) fn short_name(path: &Path) -> String {
    plain(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

/// The files as one scene, or the built-in one if there are none.
pub(crate) fn read(
    files: &[PathBuf],
    flags: &LoadFlags,
    progress: &(dyn Fn(&str, f64) + Sync),
) -> Result<Loaded> {
    let advance = |index: usize, fraction: f64| {
        let activity = format!("Reading {}", short_name(&files[index]));
        progress(&activity, READING_SHARE * (index as f64 + fraction) / files.len() as f64);
    };
    if !files.is_empty() {
        return Ok(flags.options().load(files, &advance)?);
    }
    let sample = patchlight_scenes::DEFAULT;
    let loaded = patchlight_formats::parse(Path::new(sample.name), sample.text.as_bytes())?;
    Ok(flags.options().merge(vec![(sample.name, loaded)])?)
}
