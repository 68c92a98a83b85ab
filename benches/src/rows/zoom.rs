//! Triangles close to a surface at a grazing angle, against those of the whole view.

use anyhow::{Context, Result};
use glam::DVec3;
use patchlight_scene::{BezierPatch, Scene};
use patchlight_testkit::{Ball, sphere};

use crate::Setup;
use crate::stage::{Stage, view};
use crate::table::{Figure, Row, Target};

const WHOLE_DISTANCE: f64 = 4.0;
const SEED: u64 = 1;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let on_sphere = DVec3::new(0.6, -0.64, 0.48);
    let ball = Ball::mixed(3);
    let patches = ball.patches(SEED);
    let patch = patches.iter().find_map(|patch| match patch {
        BezierPatch::Tensor(patch) => Some(patch),
        BezierPatch::Triangle(_) => None,
    });
    let patch = patch.context("the ball has no tensor patch")?;
    let [spot, beside, ahead] =
        [(0.4, 0.6), (0.4001, 0.6), (0.4, 0.6001)].map(|(u, v)| patch.eval(u, v).project());
    let normal = (beside - spot).cross(ahead - spot).normalize();
    let outward = normal * normal.dot(spot).signum();

    let mut rows = zoom(setup, "sphere", sphere(), on_sphere, on_sphere)?;
    rows.extend(zoom(setup, "mixed patches", ball.scene(SEED), spot, outward)?);
    Ok(rows)
}

fn zoom(setup: &Setup, name: &str, scene: Scene, spot: DVec3, normal: DVec3) -> Result<Vec<Row>> {
    let mut stage = Stage::new(&setup.gpu, scene)?;
    let whole = stage.triangles(view(normal * WHOLE_DISTANCE, DVec3::ZERO))?;
    let grazing = (normal + 2.0 * normal.any_orthonormal_vector()).normalize();
    let row = |factor: f64| {
        let close = view(spot + grazing * WHOLE_DISTANCE / factor, spot);
        Ok(Row {
            what: format!("Triangles at {factor}× zoom, {name}"),
            against: "the whole view",
            ours: Figure::Count(stage.triangles(close)?),
            theirs: Figure::Count(whole),
            target: Target::AtMost(4.0),
        })
    };
    [30.0, 300.0].into_iter().map(row).collect()
}
