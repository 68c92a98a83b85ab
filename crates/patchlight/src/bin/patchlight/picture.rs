//! Saving a picture as PNG.

use std::path::Path;

use anyhow::Result;
use patchlight_render::Picture;

pub(crate) fn save(picture: &Picture, path: &Path) -> Result<()> {
    Ok(patchlight::save_png(picture, path)?)
}
