//! From one file or several to one scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use patchlight_formats::{Diagnostic, DiagnosticKind, Loaded};
use patchlight_patches::PatchSet;
use patchlight_scene::{Environment, Smoothing};

use crate::{Error, Filter};

/// How files are opened. [`Document::new`](crate::Document::new) takes what comes of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Takes polygon meshes as the cages of this kind of surface, whatever the files say.
    pub smoothing: Option<Smoothing>,
    /// The parts to keep.
    pub filter: Filter,
    /// How far the parts move apart: 0 is assembled, and 1 about doubles the size of the model.
    pub explosion: f64,
    /// The surroundings, whatever the files say: `studio`, or the path of a Radiance `.hdr` file.
    pub environment: Option<PathBuf>,
}

impl Options {
    /// Reads files as one scene. `progress` is told the index of a file, and the share of it that is read.
    pub fn load(
        &self,
        paths: &[impl AsRef<Path>],
        progress: &(dyn Fn(usize, f64) + Sync),
    ) -> Result<Loaded, Error> {
        let load = |(index, path): (usize, &'_ Path)| {
            progress(index, 0.0);
            let loaded =
                patchlight_formats::load_with_progress(path, &|done| progress(index, done))?;
            Ok((path.to_owned(), loaded))
        };
        let files: Result<Vec<_>, Error> =
            paths.iter().map(AsRef::as_ref).enumerate().map(load).collect();
        self.merge(files?)
    }

    /// Makes one scene of files that have been read, each with its name.
    ///
    /// If there are several, each becomes a node. The scene has the first one's up direction, and a
    /// CAD file's format if there is one. Files that state their units are scaled to the first of those.
    pub fn merge(&self, files: Vec<(impl AsRef<Path>, Loaded)>) -> Result<Loaded, Error> {
        let are_several = files.len() > 1;
        let mut files = files.into_iter().map(|(name, mut loaded)| {
            if are_several {
                loaded
                    .scene
                    .enclose(&name.as_ref().file_name().unwrap_or_default().to_string_lossy());
            }
            (name, loaded)
        });
        let (first, mut all) = files.next().ok_or(Error::NoFile)?;
        for (_, mut loaded) in files {
            if loaded.format.is_cad() {
                all.format = loaded.format;
            }
            if let Some((unit_m, own_m)) = all.scene.unit_m.zip(loaded.scene.unit_m) {
                let scale = glam::DAffine3::from_scale(glam::DVec3::splat(own_m / unit_m));
                loaded.scene.instances.iter_mut().for_each(|i| i.transform = scale * i.transform);
            }
            all.scene.append(loaded.scene);
            all.files.extend(loaded.files);
            all.warnings.extend(loaded.warnings);
            all.notes.extend(loaded.notes);
        }
        self.smoothing.into_iter().for_each(|kind| all.scene.set_smoothing(kind));
        match &self.environment {
            Some(name) if name.as_os_str() == "studio" => {
                all.scene.environment = Some(Environment::Studio);
            }
            Some(path) => {
                let panorama = Arc::new(patchlight_formats::load_panorama(path)?);
                all.scene.environment = Some(Environment::Panorama(panorama));
                all.files.push(path.clone());
            }
            None => {}
        }
        let too_large =
            |error| Diagnostic::new(first.as_ref(), error).of_kind(DiagnosticKind::Limit);
        PatchSet::check_size(&all.scene).map_err(too_large)?;
        let annotations =
            all.scene.instances.iter().filter(|instance| instance.is_annotation).count();
        if annotations > 0 {
            let note = Diagnostic::new(
                first.as_ref(),
                format!("annotations, which commands draw only on request: {annotations}"),
            );
            all.notes.push(note.of_kind(DiagnosticKind::Hidden));
        }
        let hidden = all.scene.hidden_count();
        if hidden > 0 {
            let note =
                Diagnostic::new(first.as_ref(), format!("parts that the file hides: {hidden}"));
            all.notes.push(note.of_kind(DiagnosticKind::Hidden));
        }
        self.filter.apply(&mut all.scene)?;
        if self.explosion != 0.0 {
            let steps = PatchSet::new(&all.scene).explosion(&all.scene);
            for (instance, step) in all.scene.instances.iter_mut().zip(steps) {
                instance.transform.translation += self.explosion * step;
            }
        }
        Ok(all)
    }
}
