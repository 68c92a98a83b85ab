//! Parsers for the values of flags. An error here is a usage error.

use std::path::PathBuf;

use glam::{DVec3, DVec4, UVec2};
use patchlight_formats::{MeshFormat, SplineFormat};

use crate::pictures::PictureFormat;

type Parsed<T> = Result<T, &'static str>;

const LONGEST_SIDE_PX: u32 = 16_384;
/// With four samples each, these take 2 GB of colour and depth.
const MOST_PIXELS: u32 = 8192 * 8192;
/// Far below what `f32` vertices can show.
const LEAST_ERROR_PX: f64 = 1e-9;

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|x: &f64| x.is_finite())
}

pub(crate) fn number(text: &str) -> Parsed<f64> {
    finite(text).ok_or("expected a finite number")
}

pub(crate) fn section_path(path: PathBuf) -> Parsed<PathBuf> {
    let known = patchlight_formats::SectionFormat::of(&path).is_ok();
    known.then_some(path).ok_or("the name must end in .svg or .obj")
}

pub(crate) fn positive(text: &str) -> Parsed<f64> {
    finite(text).filter(|&x| x > 0.0).ok_or("expected a finite number above 0")
}

pub(crate) fn explosion(text: &str) -> Parsed<f64> {
    finite(text).filter(|x| (0.0..=1000.0).contains(x)).ok_or("expected a number from 0 to 1000")
}

pub(crate) fn pixel_error(text: &str) -> Parsed<f64> {
    finite(text).filter(|&x| x >= LEAST_ERROR_PX).ok_or("expected a finite number, at least 1e-9")
}

pub(crate) fn field_of_view(text: &str) -> Parsed<f64> {
    finite(text).filter(|&x| x > 0.0 && x < 180.0).ok_or("expected degrees above 0 and below 180")
}

pub(crate) fn point(text: &str) -> Parsed<DVec3> {
    match text.split(',').map(finite).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(z)] => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three finite numbers, such as 4,-3,2.5"),
    }
}

pub(crate) fn direction(text: &str) -> Parsed<DVec3> {
    match text {
        "x" | "X" => Ok(DVec3::X),
        "y" | "Y" => Ok(DVec3::Y),
        "z" | "Z" => Ok(DVec3::Z),
        _ => point(text)
            .ok()
            .and_then(DVec3::try_normalize)
            .ok_or("expected x, y, z, or a direction such as 0,-1,0"),
    }
}

/// `X,Y,Z,D` is the plane `X x + Y y + Z z = D`, as `Style::clip_plane` takes it.
pub(crate) fn plane(text: &str) -> Parsed<DVec4> {
    let parse = |(normal, offset)| {
        let normal = point(normal).or_else(|_| direction(normal)).ok()?;
        Some(normal.extend(-finite(offset)?) / normal.length()).filter(|plane| plane.is_finite())
    };
    text.rsplit_once(',')
        .and_then(parse)
        .ok_or("expected a normal and an offset, such as 0,-1,0,2.5 or z,2.5")
}

pub(crate) fn size(text: &str) -> Parsed<UVec2> {
    let side = |text: &str| text.parse().ok().filter(|&pixels| pixels > 0);
    let size = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)))
        .ok_or("expected a width and a height above 0, such as 1280x720")?;
    let fits = size.max_element() <= LONGEST_SIDE_PX && size.element_product() <= MOST_PIXELS;
    fits.then_some(size).ok_or("a picture has at most 16384 pixels a side, and 8192x8192 in all")
}

/// What lies behind the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Background {
    None,
    Color([u8; 3]),
}

pub(crate) fn background(text: &str) -> Parsed<Background> {
    if text == "none" { Ok(Background::None) } else { color(text).map(Background::Color) }
}

fn color(text: &str) -> Parsed<[u8; 3]> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let well_formed = digits.len() == 6 && digits.bytes().all(|c| c.is_ascii_hexdigit());
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, red, green, blue]) if well_formed => Ok([red, green, blue]),
        _ => Err("expected six hexadecimal digits, such as 20242c, or none"),
    }
}

pub(crate) fn samples(text: &str) -> Parsed<u32> {
    text.parse().ok().filter(|count| [1, 4].contains(count)).ok_or("expected 1 or 4")
}

/// Insisting on the extension keeps a slip of the hand from overwriting a model with a picture.
pub(crate) fn png_path(path: PathBuf) -> Parsed<PathBuf> {
    let is_png = path.extension().is_some_and(|e| e.eq_ignore_ascii_case("png"));
    is_png.then_some(path).ok_or("the name must end in .png")
}

pub(crate) fn picture_path(path: PathBuf) -> Parsed<PathBuf> {
    PictureFormat::of(&path).and(Some(path)).ok_or("the name must end in .png, .svg or .gif")
}

/// One parameter stands for both.
pub(crate) fn parameters(text: &str) -> Parsed<[f64; 2]> {
    let (u, v) = text.split_once(',').unwrap_or((text, text));
    finite(u).zip(finite(v)).map(Into::into).ok_or("expected a parameter, or two such as 0.3,0.6")
}

pub(crate) fn spline_path(path: PathBuf) -> Parsed<PathBuf> {
    let is_known = SplineFormat::of(&path).is_ok() || patchlight_formats::names_step(&path);
    is_known.then_some(path).ok_or("the name must end in .step, .toml or .obj")
}

pub(crate) fn mesh_path(path: PathBuf) -> Parsed<PathBuf> {
    MeshFormat::of(&path)
        .is_ok()
        .then_some(path)
        .ok_or("the name must end in .obj, .stl, .glb or .3mf")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn good_values_are_read() {
        assert_eq!(point("-1, 2e1,.5"), Ok(DVec3::new(-1.0, 20.0, 0.5)));
        assert_eq!(direction("y"), Ok(DVec3::Y));
        assert_eq!(direction("0,0,-3"), Ok(-DVec3::Z));
        assert_eq!(plane("0,-2,0,3"), Ok(DVec4::new(0.0, -1.0, 0.0, -1.5)));
        assert_eq!(plane("z,-1"), Ok(DVec4::new(0.0, 0.0, 1.0, 1.0)));
        assert_eq!(size("640x48"), Ok(UVec2::new(640, 48)));
        assert_eq!(color("#ff0a80"), Ok([255, 10, 128]));
    }

    #[test]
    fn bad_values_are_refused() {
        assert!(["0", "-1", "nan", "inf", ""].iter().all(|text| positive(text).is_err()));
        assert!(["1,2", "1,2,3,4", "1,nan,3", "1,,3"].iter().all(|text| point(text).is_err()));
        assert!(["0x5", "5", "5x-1", "5x5x5"].iter().all(|text| size(text).is_err()));
        assert!(["fff", "+12345", "gg0000", "ff00ff00"].iter().all(|text| color(text).is_err()));
        assert!(direction("0,0,0").is_err());
        assert!(["0,0,0,1", "1,0,0", "z", "z,nan"].iter().all(|text| plane(text).is_err()));
        assert!(field_of_view("180").is_err());
    }
}
