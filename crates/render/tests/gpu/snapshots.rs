//! Small pictures that guard the look. `UPDATE_SNAPSHOTS=1` writes them anew; look at the result.

use std::error::Error;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use glam::{DVec3, UVec2};
use patchlight_render::{Picture, Style};
use patchlight_scene::Scene;
use patchlight_testkit::{Ball, sphere, torus};

use crate::support::{renderer, view};

/// Adapters differ in rounding, and in which samples a triangle's edge covers.
const LEVELS: u8 = 12;
const SHARE_OF_PIXELS: f64 = 0.01;

type Outcome = Result<(), Box<dyn Error>>;

fn check(name: &str, scene: &Scene, adjust: impl Fn(&mut Style)) -> Outcome {
    let mut view = view(DVec3::new(2.2, -2.6, 1.8), DVec3::ZERO);
    (view.size_px, view.error_px) = (UVec2::new(160, 120), 0.5);
    let mut style = Style::default();
    style.samples = 4;
    adjust(&mut style);
    let picture = renderer(scene).picture(&view, &style)?;

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        write(&path, &picture)?;
    }
    let mut expected = vec![0; picture.rgba.len()];
    png::Decoder::new(BufReader::new(File::open(&path)?)).read_info()?.next_frame(&mut expected)?;
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > LEVELS);
    let changed = picture.rgba.chunks(4).zip(expected.chunks(4)).filter(differs).count();
    if changed as f64 > SHARE_OF_PIXELS * f64::from(view.size_px.element_product()) {
        let drawn = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        write(&drawn, &picture)?;
        panic!("{changed} pixels differ between {} and {}", path.display(), drawn.display());
    }
    Ok(())
}

fn write(path: &Path, picture: &Picture) -> Outcome {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.size_px.x, picture.size_px.y);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(&picture.rgba)?;
    Ok(fs::write(path, bytes)?)
}

#[test]
fn shaded() -> Outcome {
    check("shaded", &Ball::mixed(3).scene(1), |_| {})
}

#[test]
fn wireframe() -> Outcome {
    check("wireframe", &sphere(), |style| style.wireframe = true)
}

#[test]
fn nets() -> Outcome {
    check("nets", &torus(), |style| style.nets = true)
}
