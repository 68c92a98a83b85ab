//! Loading on a thread of its own, so that the window stays alive.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Result, anyhow};
use patchlight_render::Renderer;

use crate::document::Document;
use crate::flags::LoadFlags;
use crate::gpu::Gpu;

/// What is being done, and the fraction done.
type Progress = (String, f64);

#[derive(Debug)]
pub(super) struct Loader {
    thread: JoinHandle<Result<(Document, Renderer)>>,
    progress: Arc<Mutex<Progress>>,
}

impl Loader {
    pub(super) fn start(
        files: Vec<PathBuf>,
        flags: LoadFlags,
        gpu: Gpu,
        format: wgpu::TextureFormat,
    ) -> Self {
        let progress = Arc::new(Mutex::new(Progress::default()));
        let shared = progress.clone();
        let thread = thread::spawn(move || {
            let report = |activity: &str, fraction| {
                *shared.lock().unwrap_or_else(PoisonError::into_inner) =
                    (activity.to_owned(), fraction);
            };
            let document = Document::load_watched(&files, &flags, &report)?;
            let model = document.upload(&gpu, &report)?;
            // Making a renderer builds compute pipelines, which the window should not wait for.
            let mut renderer = gpu.renderer(format);
            renderer.set_reuse(true);
            renderer.set_model(model);
            Ok((document, renderer))
        });
        Self { thread, progress }
    }

    pub(super) fn progress(&self) -> Progress {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub(super) fn finish(self) -> Result<(Document, Renderer)> {
        self.thread.join().map_err(|_| anyhow!("loading stopped on an internal error"))?
    }
}
