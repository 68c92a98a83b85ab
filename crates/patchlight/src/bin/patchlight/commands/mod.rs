//! The commands that open no window, a module each.

pub(crate) mod bench;
mod cells;
pub(crate) mod completions;
pub(crate) mod convert;
pub(crate) mod info;
pub(crate) mod measure;
pub(crate) mod mesh;
pub(crate) mod render;
pub(crate) mod section;
pub(crate) mod thumbnail;

use std::path::{Path, PathBuf};
use std::{panic, thread};

use anyhow::Result;
use patchlight_render::Renderer;

use crate::document::Document;
use crate::flags::{GpuFlags, LoadFlags, UsageError};
use crate::gpu::Gpu;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// Loads `files` while another thread opens the device, and puts them on it.
///
/// Refuses an `output` that would replace any file that was read.
fn prepare(
    files: &[PathBuf],
    output: Option<&Path>,
    load: &LoadFlags,
    gpu: &GpuFlags,
) -> Result<(Document, Gpu, Renderer)> {
    let (document, opened) = thread::scope(|scope| {
        let opening = scope.spawn(|| {
            let gpu = Gpu::open(&Gpu::instance(), gpu, None)?;
            let renderer = gpu.renderer(FORMAT);
            anyhow::Ok((gpu, renderer))
        });
        (Document::load(files, load), opening.join())
    });
    let document = document?;
    output.map_or(Ok(()), |output| spare_inputs(&document.files, output))?;
    let (gpu, mut renderer) = opened.unwrap_or_else(|cause| panic::resume_unwind(cause))?;
    let uploaded = document.upload(&gpu, &|_, _| {}).map(|model| renderer.set_model(model));
    gpu.check().and(uploaded)?;
    Ok((document, gpu, renderer))
}

/// Refuses an output that would replace one of the inputs.
fn spare_inputs(files: &[PathBuf], output: &Path) -> Result<(), UsageError> {
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    if files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == output)) {
        return Err(UsageError("the output would overwrite a file that the scene reads"));
    }
    Ok(())
}
