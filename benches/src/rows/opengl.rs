//! Frame time against OpenGL 4 tessellation shaders, on the same file, cameras and pixel error.

use anyhow::Result;
use glam::DVec3;

use crate::peers::OpenGl;
use crate::stage::{Stage, view};
use crate::table::{Figure, Row, Target};
use crate::{Setup, field};

/// As many as the peer draws.
const FRAMES: u32 = 24;

const FIELDS: [(&str, usize, DVec3); 4] = [
    ("1 pot", 1, DVec3::new(5.0, -6.0, 5.0)),
    ("64 pots", 64, DVec3::new(45.0, -55.0, 45.0)),
    ("1,024 pots, far", 1024, DVec3::new(180.0, -220.0, 180.0)),
    ("1,024 pots, near", 1024, DVec3::new(15.0, -18.0, 18.0)),
];

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let Some(peer) = OpenGl::build(setup, "gl_tess", include_str!("../../peers/gl_tess.c"))? else {
        return Ok(Vec::new());
    };
    let row = |name: &str, times: [f64; 2], target| {
        let [ours, theirs] = times.map(Figure::Ms);
        let what = format!("Frame time, {name}");
        Row { what, against: "OpenGL tessellation", ours, theirs, target }
    };
    let (mut rows, mut means) = (Vec::new(), [1.0; 3]);
    for (name, pots, eye) in FIELDS {
        let path = field::write(setup.scratch.path(), &setup.pot, pots)?;
        let scene = patchlight_formats::load(&path)?.scene;
        let plain = Stage::new(&setup.plain_gpu, scene.clone())?.frame_ms(eye, FRAMES)?;
        let ours = Stage::new(&setup.gpu, scene)?.frame_ms(eye, FRAMES)?;
        let numbers = [view(eye, DVec3::ZERO).error_px, eye.x, eye.y, eye.z, 0.0, 0.0, 0.0];
        let theirs = peer.frame_ms(setup, &path, &numbers)?;
        rows.push(row(name, [ours, theirs], Target::Faster(1.5)));
        rows.push(row(&format!("{name}, no splat"), [plain, theirs], Target::Gain));
        for (mean, ms) in means.iter_mut().zip([ours, plain, theirs]) {
            *mean *= ms.powf(1.0 / FIELDS.len() as f64);
        }
    }
    rows.push(row("geometric mean", [means[0], means[2]], Target::Faster(2.0)));
    rows.push(row("geometric mean, no splat", [means[1], means[2]], Target::Gain));
    Ok(rows)
}
