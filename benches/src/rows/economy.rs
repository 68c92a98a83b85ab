//! Triangles on a sphere, against the fewest that any mesh with its vertices on it needs.

use std::f64::consts::PI;

use anyhow::Result;
use glam::DVec3;
use patchlight_render::View;

use crate::Setup;
use crate::stage::{Stage, view};
use crate::table::{Figure, Row, Target};

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let view = view(DVec3::new(2.0, -3.0, 1.5).normalize() * 4.0, DVec3::ZERO);
    let triangles = Stage::new(&setup.gpu, patchlight_testkit::sphere())?.triangles(view)?;
    Ok(vec![Row {
        what: "Triangles on a sphere".to_owned(),
        against: "the fewest possible",
        ours: Figure::Count(triangles),
        theirs: Figure::Count(fewest(&view)),
        target: Target::AtMost(1.8),
    }])
}

/// On the unit sphere, an equilateral triangle that sags by e covers 1.5 √3 e. The allowed e grows
/// with depth, and the sphere's area is spread evenly over depth, so the integral is a logarithm.
fn fewest(view: &View) -> f64 {
    let pixel = 2.0 * (0.5 * view.camera.fov_deg).to_radians().tan() / f64::from(view.size_px.y);
    let distance = view.camera.distance();
    let area_over_depth = 2.0 * PI * ((distance + 1.0) / (distance - 1.0)).ln();
    area_over_depth / (1.5 * 3f64.sqrt() * view.error_px * pixel)
}
