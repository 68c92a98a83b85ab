//! Square fields of pots, as `.bpt` files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use glam::{DAffine3, DVec3};
use patchlight_scene::{BezierPatch, Geometry};

/// The control points of a bicubic patch.
pub(crate) type Net = [DVec3; 16];

const SPACING: f64 = 7.0;

/// The patches of a file, scaled and moved to stand where the built-in pot does.
pub(crate) fn read(path: &Path) -> Result<Vec<Net>> {
    let scene = patchlight_formats::load(path)?.scene;
    let refusal = || format!("{}: the OpenGL peer draws only bicubic patches", path.display());
    let mut nets = Vec::new();
    for object in scene.shapes.iter().flat_map(|shape| &shape.objects) {
        let Geometry::Patches(patches) = &object.geometry else { bail!(refusal()) };
        for patch in patches {
            nets.push(bicubic(patch).with_context(refusal)?);
        }
    }
    let bounds = patchlight_scene::Aabb::of(nets.iter().flatten().copied());
    let scale = 6.5 / (bounds.max - bounds.min).max_element();
    let foot = bounds.center().with_z(bounds.min.z);
    Ok(nets.iter().map(|net| net.map(|point| (point - foot) * scale)).collect())
}

fn bicubic(patch: &BezierPatch) -> Option<Net> {
    let BezierPatch::Tensor(patch) = patch else { return None };
    let points = patch.points();
    (patch.degrees() == [3, 3] && points.iter().all(|point| point.w == 1.0))
        .then(|| std::array::from_fn(|k| points[k].truncate()))
}

fn side(count: usize) -> usize {
    (count as f64).sqrt().ceil() as usize
}

/// Where each pot of a field goes. Their sizes vary, so that no two have the same points.
pub(crate) fn places(count: usize) -> impl Iterator<Item = DAffine3> {
    let side = side(count);
    (0..count).map(move |k| {
        let [x, y] = [k / side, k % side].map(|i| (i as f64 - (side - 1) as f64 / 2.0) * SPACING);
        let scale = DVec3::splat(1.0 + 0.1 * (x + 3.0 * y).sin());
        DAffine3::from_translation(DVec3::new(x, y, -1.5)) * DAffine3::from_scale(scale)
    })
}

/// An eye from which a field of many pots fills the picture.
pub(crate) fn far_eye(count: usize) -> DVec3 {
    DVec3::new(5.625, -6.875, 5.625) * side(count) as f64
}

/// Writes a field of `count` pots into `folder`, in place of the previous one.
pub(crate) fn write(folder: &Path, pot: &[Net], count: usize) -> Result<PathBuf> {
    let path = folder.join("field.bpt");
    let mut file = BufWriter::new(File::create(&path)?);
    writeln!(file, "{}", count * pot.len())?;
    for place in places(count) {
        for net in pot {
            writeln!(file, "3 3")?;
            for DVec3 { x, y, z } in net.map(|point| place.transform_point3(point)) {
                writeln!(file, "{x:.5} {y:.5} {z:.5}")?;
            }
        }
    }
    file.flush()?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use patchlight_patches::PatchSet;

    use super::*;

    #[test]
    fn a_field_loads_with_its_pots_joined() {
        let folder = tempfile::tempdir().unwrap();
        let path = write(folder.path(), &crate::pot::pot(), 5).unwrap();
        let patches = PatchSet::new(&patchlight_formats::load(&path).unwrap().scene);
        // Four edges are open at the rim, four at the lid, and two at each end of each tube.
        assert_eq!((patches.patch_count(), patches.open_edge_count()), (5 * 32, 5 * 16));
        assert_eq!(read(&path).unwrap().len(), 5 * 32);
    }
}
