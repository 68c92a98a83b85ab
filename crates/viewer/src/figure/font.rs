//! The widths and outlines of labels, in the viewer's typefaces.

use kurbo::{Affine, BezPath, Point};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// How far the baseline lies below the middle of a label, in ems: half the height of a digit.
pub(super) const BASELINE: f64 = 0.35;

/// Each character's typeface, glyph and advance.
fn glyphs(text: &str, size: Size) -> impl Iterator<Item = (FontRef<'static>, GlyphId, f64)> {
    let faces = [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR]
        .map(|bytes| FontRef::new(bytes).ok());
    text.chars().filter_map(move |c| {
        let (face, glyph) =
            faces.iter().flatten().find_map(|face| Some((face, face.charmap().map(c)?)))?;
        let advance = face.glyph_metrics(size, LocationRef::default()).advance_width(glyph)?;
        Some((face.clone(), glyph, advance.into()))
    })
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    glyphs(text, Size::new(size as f32)).map(|(.., advance)| advance).sum()
}

pub(super) fn outline(text: &str, size: f64, center: Point) -> BezPath {
    let (mut path, em) = (BezPath::new(), Size::new(size as f32));
    let mut x = center.x - 0.5 * width(text, size);
    for (face, glyph, advance) in glyphs(text, em) {
        let mut own = Outline::default();
        let drawn = face
            .outline_glyphs()
            .get(glyph)
            .map(|glyph| glyph.draw((em, LocationRef::default()), &mut own));
        if matches!(drawn, Some(Ok(_))) {
            path.extend(
                Affine::translate((x, center.y + BASELINE * size)) * Affine::FLIP_Y * own.0,
            );
        }
        x += advance;
    }
    path
}

/// A number as a subscript.
pub(super) fn subscript(index: usize) -> String {
    index
        .to_string()
        .bytes()
        .filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0')))
        .collect()
}

#[derive(Default)]
struct Outline(BezPath);

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
