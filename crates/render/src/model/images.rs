//! The images of a scene's materials, on the GPU. `textures.wgsl` reads them.
//!
//! All triangles are one draw, and WebGPU has no arrays of bindings. So each image is stretched to a
//! square whose side is a power of two, and is a layer in the array texture of that **size class**.

use std::sync::{Arc, LazyLock};

use bytemuck::Zeroable;
use image::imageops::{FilterType, resize};
use image::{ImageBuffer, Rgba};
use patchlight_scene::{Image, Textures};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureView, TextureViewDimension};

use super::palette::{self, Palette};
use crate::gpu::Gpu;
use crate::layout::{Mapping, SMALLEST_IMAGE_PX};

/// The last has 8,192 pixels to a side, which is WebGPU's default limit.
pub(crate) const SIZE_CLASSES: usize = 6;
/// That is its default limit too.
const MOST_LAYERS: usize = 256;
/// For all images together, without their mipmaps: 1 GiB.
const MOST_TEXELS: u64 = 1 << 28;

#[derive(Debug)]
pub(crate) struct Images {
    /// A [`Mapping`] for each entry of the palette.
    pub(crate) mappings: wgpu::Buffer,
    pub(crate) sampler: wgpu::Sampler,
    pub(crate) arrays: [TextureView; SIZE_CLASSES],
    /// As `IMAGE_CLASSES` and `IMAGE_KINDS` in the shader.
    pub(crate) classes: u32,
    pub(crate) kinds: u32,
    /// How many images are drawn smaller than they are, or not at all.
    pub(crate) reduced: u64,
}

/// An image, and whether it is in sRGB.
type Layer<'a> = (&'a Arc<Image>, bool);

fn key((image, is_srgb): Layer) -> (*const Image, bool) {
    (Arc::as_ptr(image), is_srgb)
}

fn layers_of(textures: &Textures) -> [Option<Layer<'_>>; 4] {
    std::array::from_fn(|kind| Some((textures.images()[kind]?, kind == 0)))
}

impl Images {
    pub(crate) fn new(gpu: &Gpu, palette: &Palette) -> Self {
        let mut codes = FxHashMap::default();
        let mut distinct: Vec<_> = palette.textures.iter().flat_map(layers_of).flatten().collect();
        distinct.retain(|&layer| codes.insert(key(layer), 0).is_none());
        let side = |layer: &Layer| layer.0.size_px().max_element();
        let sides: Vec<_> = distinct.iter().map(side).collect();
        let places = places(&sides, gpu.device.limits().max_texture_dimension_2d);
        let (mut layers, mut reduced): ([Vec<Layer>; SIZE_CLASSES], _) = (Default::default(), 0);
        for (layer, class) in distinct.into_iter().zip(places) {
            reduced +=
                u64::from(class.is_none_or(|class| SMALLEST_IMAGE_PX << class < side(&layer)));
            if let Some(class) = class {
                codes.insert(key(layer), ((class + 1) << 8 | layers[class].len()) as u16);
                layers[class].push(layer);
            }
        }
        let (mut mappings, mut kinds) = (vec![Mapping::zeroed(); palette::SIZE], 0);
        for (mapping, textures) in mappings.iter_mut().zip(&palette.textures) {
            let images =
                layers_of(textures).map(|layer| layer.map_or(0, |layer| codes[&key(layer)]));
            kinds |= (0..4).map(|kind| u32::from(images[kind] != 0) << kind).sum::<u32>();
            *mapping = Mapping {
                transform: [
                    textures.scale.x,
                    textures.scale.y,
                    textures.offset.x,
                    textures.offset.y,
                ],
                images: [0, 2].map(|k| u32::from(images[k]) | u32::from(images[k + 1]) << 16),
                normal_strength: textures.normal_strength,
                clamped: u32::from(textures.clamped[0]) | u32::from(textures.clamped[1]) << 1,
            };
        }
        Self {
            mappings: gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: Some("mappings"),
                contents: bytemuck::cast_slice(&mappings),
                usage: BufferUsages::UNIFORM,
            }),
            sampler: gpu.mipmap_sampler(wgpu::AddressMode::Repeat),
            arrays: std::array::from_fn(|class| {
                upload(gpu, SMALLEST_IMAGE_PX << class, &layers[class])
            }),
            classes: (0..SIZE_CLASSES).map(|k| u32::from(!layers[k].is_empty()) << k).sum(),
            kinds,
            reduced: reduced + palette.untextured,
        }
    }
}

/// The size class of each image, from its longer side. The largest shrink until all fit the budget,
/// and those that find their class full take a smaller one.
fn places(sides: &[u32], most_px: u32) -> Vec<Option<usize>> {
    let wanted = |side: u32| side.div_ceil(SMALLEST_IMAGE_PX).next_power_of_two().ilog2() as usize;
    let fits = |&top: &usize| {
        let texels = |&side: &u32| u64::from(SMALLEST_IMAGE_PX << wanted(side).min(top)).pow(2);
        SMALLEST_IMAGE_PX << top <= most_px && sides.iter().map(texels).sum::<u64>() <= MOST_TEXELS
    };
    let (top, mut counts) = ((0..SIZE_CLASSES).rfind(fits).unwrap_or(0), [0; SIZE_CLASSES]);
    let place = |&side: &u32| {
        // Two full classes of the smallest images take a third of the budget at most.
        let mut choices = (0..=wanted(side).min(top)).rev().chain([1]);
        choices.find(|&class| counts[class] < MOST_LAYERS).inspect(|&class| counts[class] += 1)
    };
    sides.iter().map(place).collect()
}

fn upload(gpu: &Gpu, side: u32, layers: &[Layer]) -> TextureView {
    let side = if layers.is_empty() { 1 } else { side };
    let size = [side, side, layers.len().max(1) as u32];
    let texture = gpu.mipmapped("images", size, side.ilog2() + 1, TextureFormat::Rgba8Unorm);
    for (layer, &(image, is_srgb)) in (0..).zip(layers) {
        let mut texels = stretched(image, side);
        for level in 0..=side.ilog2() {
            gpu.write_level(&texture, level, layer, &texels);
            texels = halved(&texels, (side >> level) as usize, is_srgb);
        }
        gpu.queue.submit([]);
    }
    let dimension = Some(TextureViewDimension::D2Array);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}

fn stretched(image: &Image, side: u32) -> Vec<u8> {
    let (width, height) = image.size_px().into();
    let source = ImageBuffer::<Rgba<u8>, _>::from_raw(width, height, image.rgba());
    resize(&source.expect("an image has all its pixels"), side, side, FilterType::Triangle)
        .into_raw()
}

/// The next mipmap. Colours are averaged as light, so that a fine pattern keeps its brightness.
fn halved(texels: &[u8], side: usize, is_srgb: bool) -> Vec<u8> {
    static LIGHT: LazyLock<[f32; 256]> = LazyLock::new(|| {
        let decode =
            |c: f32| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
        std::array::from_fn(|code| decode(code as f32 / 255.0))
    });
    let (light, mut smaller) = (&*LIGHT, vec![0; side / 2 * (side / 2) * 4]);
    let mean = |four: [u8; 4]| {
        if !is_srgb || four == [four[0]; 4] {
            return ((four.into_iter().map(u16::from).sum::<u16>() + 2) / 4) as u8;
        }
        let mean = four.into_iter().map(|code| light[usize::from(code)]).sum::<f32>() / 4.0;
        let above = light.partition_point(|&own| own < mean).clamp(1, 255);
        (above - usize::from(mean - light[above - 1] < light[above] - mean)) as u8
    };
    smaller.par_chunks_mut(2 * side).zip(texels.par_chunks(8 * side)).for_each(|(row, two)| {
        for (k, value) in row.iter_mut().enumerate() {
            *value = mean([0, 4, 4 * side, 4 * side + 4].map(|step| two[k / 4 * 8 + k % 4 + step]));
        }
    });
    smaller
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_images_shrink_first_and_a_full_class_overflows() {
        assert_eq!(places(&[1, 257, 16384], 8192), [Some(0), Some(1), Some(5)]);
        assert_eq!(places(&[8192, 8192, 8192, 8192, 300], 8192)[3..], [Some(4), Some(1)]);
        let many = places(&[16; 513], 8192);
        assert_eq!([255, 256, 512].map(|k| many[k]), [Some(0), Some(1), None]);
    }
}
