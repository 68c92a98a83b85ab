//! A step of dragging a control point, with its frame, against a frame of an orbit.

use anyhow::{Result, bail};
use glam::{DQuat, DVec3};
use patchlight_scene::{BezierPatch, Geometry, Scene};
use patchlight_testkit::scene_of;

use crate::stage::{Stage, view};
use crate::table::{Figure, Row, Target, median};
use crate::{Setup, field, pot};

const PATCHES: usize = 32_768;
const WARM_UP_STEPS: u32 = 4;
const STEPS: u32 = 24;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let pot = pot::pot();
    let count = PATCHES / pot.len();
    let nets = field::places(count).flat_map(|place| {
        pot.iter().map(move |net| net.map(|point| place.transform_point3(point).extend(1.0)))
    });
    let nets = nets.map(|net| patchlight_spline::TensorPatch::new([3, 3], net));
    let scene = scene_of(nets.collect::<Result<Vec<_>, _>>()?);
    let Geometry::Patches(patches) = &scene.shapes[0].objects[0].geometry else {
        bail!("the field is not made of patches");
    };
    // A corner of several patches, on a pot in the middle of the field.
    let grabbed = patches[(count / 2 + count.isqrt() / 2) * pot.len() + 5].points()[0];
    let is_grabbed = |point: &glam::DVec4| point.distance(grabbed) < 1e-9;
    let mut copies = Vec::new();
    for (patch, net) in patches.iter().enumerate() {
        copies.extend((0..16).filter(|&k| is_grabbed(&net.points()[k])).map(|k| (patch, k)));
    }

    let mut stage = Stage::new(&setup.gpu, scene)?;
    let (mut orbits, mut drags) = (Vec::new(), Vec::new());
    for step in 1..=WARM_UP_STEPS + STEPS {
        let turn = DQuat::from_rotation_z(0.02 * f64::from(step));
        let view = view(turn * field::far_eye(count), DVec3::ZERO);
        let point = grabbed + glam::DVec4::X * 0.01 * f64::from(step);
        let drag = |scene: &mut Scene| {
            let Geometry::Patches(patches) = &mut scene.shapes[0].objects[0].geometry else {
                return;
            };
            for &(patch, k) in &copies {
                if let BezierPatch::Tensor(net) = &mut patches[patch] {
                    *net = net.with_point(k, point).expect("a bicubic patch has 16 points");
                }
            }
        };
        let times = (stage.step_ms(&view, None)?, stage.step_ms(&view, Some(&drag))?);
        if step > WARM_UP_STEPS {
            orbits.push(times.0);
            drags.push(times.1);
        }
    }
    Ok(vec![Row {
        what: "A drag step and its frame, 32,768 patches".to_owned(),
        against: "an orbit frame",
        ours: Figure::Ms(median(drags)),
        theirs: Figure::Ms(median(orbits)),
        target: Target::AtMost(1.2),
    }])
}
