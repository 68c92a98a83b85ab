//! Compiled pipelines, kept between runs in the user's cache directory.
//!
//! The file is a checksum and then the driver's data. Any trouble with it only costs time, so none
//! is reported.

use std::hash::{DefaultHasher, Hasher};
use std::path::PathBuf;
use std::{env, fs};

/// A device's pipeline cache, which is saved when it is dropped.
#[derive(Debug)]
pub(crate) struct CacheFile {
    cache: wgpu::PipelineCache,
    path: PathBuf,
    /// The checksum of what the file holds.
    saved: Option<[u8; 8]>,
}

impl CacheFile {
    /// `None` if the device has no pipeline cache, or the user no directory for one.
    pub(crate) fn open(adapter: &wgpu::Adapter, device: &wgpu::Device) -> Option<Self> {
        device.features().contains(wgpu::Features::PIPELINE_CACHE).then_some(())?;
        let key = wgpu::util::pipeline_cache_key(&adapter.get_info())?;
        let path = directory()?.join("patchlight").join(key);
        let file = fs::read(&path).unwrap_or_default();
        let data = intact(&file);
        let descriptor = wgpu::PipelineCacheDescriptor { label: None, data, fallback: true };
        #[expect(unsafe_code, reason = "wgpu has no safe way to make a pipeline cache")]
        // SAFETY: `data` must have come from `PipelineCache::get_data`. Only `drop` writes the
        // file, and the checksum rules out damage since. wgpu discards another driver's data.
        let cache = unsafe { device.create_pipeline_cache(&descriptor) };
        Some(Self { cache, path, saved: data.map(checksum) })
    }

    pub(crate) fn cache(&self) -> &wgpu::PipelineCache {
        &self.cache
    }
}

impl Drop for CacheFile {
    fn drop(&mut self) {
        let Some(data) = self.cache.get_data() else { return };
        let sum = checksum(&data);
        if self.saved != Some(sum)
            && self.path.parent().is_some_and(|parent| fs::create_dir_all(parent).is_ok())
        {
            let _ = patchlight_formats::write_atomically(&self.path, |file| {
                file.write_all(&sum)?;
                file.write_all(&data)
            });
        }
    }
}

fn directory() -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    if cfg!(windows) {
        return named("LOCALAPPDATA");
    }
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    named("XDG_CACHE_HOME").or_else(|| Some(named("HOME")?.join(in_home)))
}

fn checksum(data: &[u8]) -> [u8; 8] {
    let mut hasher = DefaultHasher::new();
    hasher.write(data);
    hasher.finish().to_le_bytes()
}

/// The data in a file, unless it is damaged.
fn intact(file: &[u8]) -> Option<&[u8]> {
    let (sum, data) = file.split_first_chunk()?;
    (*sum == checksum(data)).then_some(data)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_file_never_reaches_the_driver() {
        let file = [&checksum(b"pipelines")[..], b"pipelines"].concat();
        assert_eq!(intact(&file), Some(&b"pipelines"[..]));
        for k in 0..file.len() {
            let mut changed = file.clone();
            changed[k] ^= 1;
            assert_eq!((intact(&changed), intact(&file[..k])), (None, None));
        }
    }
}
