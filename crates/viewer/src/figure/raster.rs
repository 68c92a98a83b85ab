//! A figure painted over a picture, by the rasteriser that egui's text uses.

use egui::Color32;
use kurbo::{Affine, Shape, Stroke};
use patchlight_render::Picture;
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::{Pixmap, RenderContext, RenderSettings, Resources};

use super::font;
use super::marks::{CORNER, DASHES, Figure, Mark};

/// A stroke round the glyphs, in ems. The typeface is too light for a slide without it.
const EMBOLDENING: f64 = 0.03;

impl Figure {
    /// Paints the strokes, dots and labels over a picture of the same view.
    pub fn paint(&self, picture: &mut Picture) {
        if self.marks.is_empty() {
            return;
        }
        let [width, height] =
            picture.size_px.to_array().map(|side| u16::try_from(side).unwrap_or(u16::MAX));
        let mut context = RenderContext::new_with(
            width,
            height,
            RenderSettings { num_threads: 0, ..Default::default() },
        );
        context.set_transform(Affine::scale(self.pixels_per_point));
        self.marks.iter().for_each(|mark| draw(mark, self.accuracy(), &mut context));
        let mut layer = Pixmap::new(width, height);
        context.flush();
        context.render(&mut layer, &mut Resources::new());
        let pixels =
            picture.rgba.as_chunks_mut().0.iter_mut().zip(layer.data_as_u8_slice().as_chunks().0);
        pixels.filter(|(_, top)| top[3] > 0).for_each(|(below, top)| *below = over(*top, *below));
    }
}

fn draw(mark: &Mark, accuracy: f64, context: &mut RenderContext) {
    let (path, fill, stroke) = match mark {
        Mark::Stroke { path, width, color, is_dashed } => {
            let dashes = if *is_dashed { &DASHES[..] } else { &[] };
            (path.clone(), None, Some((Stroke::new(*width).with_dashes(0.0, dashes), color)))
        }
        Mark::Dot { circle, fill, rim } => {
            (circle.to_path(accuracy), Some(fill), Some((Stroke::new(rim.0), &rim.1)))
        }
        Mark::Plate { rect, fill } => {
            (rect.to_rounded_rect(CORNER).to_path(accuracy), Some(fill), None)
        }
        Mark::Text { center, text, size, color } => (
            font::outline(text, *size, *center),
            Some(color),
            Some((Stroke::new(EMBOLDENING * size), color)),
        ),
    };
    if let Some(color) = fill {
        context.set_paint(paint(*color));
        context.fill_path(&path);
    }
    if let Some((stroke, color)) = stroke {
        context.set_paint(paint(*color));
        context.set_stroke(stroke);
        context.stroke_path(&path);
    }
}

fn paint(color: Color32) -> AlphaColor<Srgb> {
    let [red, green, blue, alpha] = color.to_srgba_unmultiplied();
    AlphaColor::from_rgba8(red, green, blue, alpha)
}

/// Porter and Duff's "over", of a premultiplied colour on one with straight alpha.
fn over(top: [u8; 4], below: [u8; 4]) -> [u8; 4] {
    let [top, below] = [top, below].map(|color| color.map(|byte| f32::from(byte) / 255.0));
    let rest = below[3] * (1.0 - top[3]);
    let alpha = top[3] + rest;
    let [red, green, blue] = [0, 1, 2].map(|k| (top[k] + rest * below[k]) / alpha);
    [red, green, blue, alpha].map(|share| (255.0 * share).round() as u8)
}
