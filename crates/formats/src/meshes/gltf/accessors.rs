//! The numbers in a glTF file's buffers. No index, offset or count is trusted.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3};
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::buffer::View;
use gltf::json::validation::Checked::Valid;
use gltf::json::validation::USize64;
use gltf::json::{Accessor, Index, Root};
use percent_encoding::percent_decode_str;

use crate::Resolver;
use crate::images::embedded;
use crate::includes::read_linked;

/// Accessors may share their bytes, or have none. Any file may make this many numbers, and
const ALLOWANCE: usize = 1 << 24;
/// this many more for each byte that it has.
const NUMBERS_PER_BYTE: usize = 8;

pub(super) struct Accessors<'a> {
    root: &'a Root,
    buffers: Vec<Result<Cow<'a, [u8]>, String>>,
    /// The files that the buffers came from.
    pub(super) files: Vec<PathBuf>,
    room: usize,
}

impl<'a> Accessors<'a> {
    pub(super) fn new(
        root: &'a Root,
        file: &Path,
        binary: Option<&'a [u8]>,
        resolver: &dyn Resolver,
        mut size: usize,
    ) -> Self {
        let mut files = Vec::new();
        let mut load = |uri: Option<&str>| {
            let Some(uri) = uri else {
                return binary
                    .map(Cow::Borrowed)
                    .ok_or_else(|| "its buffer has no data".to_owned());
            };
            if let Some(bytes) = embedded(uri) {
                return bytes
                    .map(Cow::Owned)
                    .map_err(|error| format!("its buffer is not base64: {error}"));
            }
            let (path, bytes) =
                read_linked(file, &percent_decode_str(uri).decode_utf8_lossy(), resolver)?;
            if files.contains(&path) {
                return Err("two buffers name one file".to_owned());
            }
            files.push(path);
            size += bytes.len();
            Ok(Cow::Owned(bytes))
        };
        let buffers = root.buffers.iter().map(|buffer| load(buffer.uri.as_deref())).collect();
        Self {
            root,
            buffers,
            files,
            room: size.saturating_mul(NUMBERS_PER_BYTE).saturating_add(ALLOWANCE),
        }
    }

    /// The first three components of each element.
    pub(super) fn vectors(&mut self, index: Index<Accessor>) -> Result<Vec<DVec3>, String> {
        self.elements(index, 3, |values| DVec3::from_slice(values))
    }

    /// Texture coordinates, which glTF measures from the top of an image.
    pub(super) fn texture_points(&mut self, index: Index<Accessor>) -> Result<Vec<DVec2>, String> {
        self.elements(index, 2, |values| DVec2::new(values[0], 1.0 - values[1]))
    }

    /// All of a view.
    pub(super) fn bytes(&self, index: Index<View>) -> Result<&[u8], String> {
        let length = self.root.get(index).map_or(0, |view| size(view.byte_length));
        Ok(self.slices(index, USize64(0), 1, length.max(1))?.next().unwrap_or_default())
    }

    pub(super) fn indices(&mut self, index: Index<Accessor>) -> Result<Vec<u32>, String> {
        self.elements(index, 1, |values| values[0] as i64 as u32)
    }

    fn elements<T: Copy + Default>(
        &mut self,
        index: Index<Accessor>,
        least: usize,
        convert: fn(&[f64]) -> T,
    ) -> Result<Vec<T>, String> {
        let about = |why: &str| format!("accessor {index}: {why}");
        let accessor = self.root.get(index).ok_or_else(|| about("it is missing"))?;
        let (Valid(GenericComponentType(kind)), Valid(shape)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(about("its type is unknown"));
        };
        let (width, count) = (shape.multiplicity(), size(accessor.count));
        if !(least..=4).contains(&width) {
            return Err(about("its type does not suit its use"));
        }
        self.room = self
            .room
            .checked_sub(count.saturating_mul(least))
            .ok_or_else(|| about("it has far more numbers than the file has bytes"))?;
        let element = |bytes: &[u8]| {
            let mut values = [0.0; 4];
            values
                .iter_mut()
                .zip(bytes.chunks_exact(kind.size()))
                .for_each(|(value, bytes)| *value = number(bytes, kind, accessor.normalized));
            convert(&values)
        };
        let mut all = match accessor.buffer_view {
            Some(view) => self
                .slices(view, accessor.byte_offset.unwrap_or_default(), count, width * kind.size())
                .map_err(|why| about(&why))?
                .map(element)
                .collect(),
            None => vec![T::default(); count],
        };
        if let Some(sparse) = &accessor.sparse {
            let Valid(IndexComponentType(of_index)) = sparse.indices.component_type else {
                return Err(about("its type is unknown"));
            };
            let count = size(sparse.count).min(count);
            let places = self.slices(
                sparse.indices.buffer_view,
                sparse.indices.byte_offset,
                count,
                of_index.size(),
            );
            let values = self.slices(
                sparse.values.buffer_view,
                sparse.values.byte_offset,
                count,
                width * kind.size(),
            );
            for (place, value) in
                places.map_err(|why| about(&why))?.zip(values.map_err(|why| about(&why))?)
            {
                *all.get_mut(number(place, of_index, false) as usize)
                    .ok_or_else(|| about("a sparse index is out of range"))? = element(value);
            }
        }
        Ok(all)
    }

    /// The `length` bytes of each of `count` elements.
    fn slices(
        &self,
        view: Index<View>,
        offset: USize64,
        count: usize,
        length: usize,
    ) -> Result<impl Iterator<Item = &[u8]>, String> {
        let view = self.root.get(view).ok_or("its view is missing")?;
        let buffer =
            self.buffers.get(view.buffer.value()).ok_or("its buffer is missing")?.as_ref()?;
        let stride = view.byte_stride.map_or(length, |stride| stride.0.max(length));
        let needed = count
            .checked_sub(1)
            .map_or(0, |steps| steps.saturating_mul(stride).saturating_add(length));
        let bytes = || {
            buffer
                .get(size(view.byte_offset.unwrap_or_default())..)?
                .get(..size(view.byte_length))?
                .get(size(offset)..)?
                .get(..needed)
        };
        let bytes = bytes().ok_or_else(|| {
            format!("it reaches past its view, or past byte {} of its buffer", buffer.len())
        })?;
        Ok(bytes.chunks(stride).map(move |element| &element[..length]))
    }
}

fn size(value: USize64) -> usize {
    usize::try_from(value.0).unwrap_or(usize::MAX)
}

fn number(bytes: &[u8], kind: ComponentType, is_normalized: bool) -> f64 {
    let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    let (value, full) = match kind {
        ComponentType::F32 => return f32::from_bits(word).into(),
        ComponentType::I8 => (f64::from(word as i8), 127.0),
        ComponentType::I16 => (f64::from(word as i16), 32767.0),
        _ => (f64::from(word), f64::from(u32::MAX >> (32 - 8 * bytes.len()))),
    };
    if is_normalized { (value / full).max(-1.0) } else { value }
}
