//! Recognises planes, spheres, cylinders and cones among splines, by linear least squares on points
//! and normals (Várady, Benkő and Kós, 1998). A guess stands only if all points lie on it.

use glam::{DMat3, DVec3};
use patchlight_scene::Aabb;

use super::form::SurfaceForm;

/// A point, and the unit normal there.
pub(super) type Sample = (DVec3, DVec3);

/// Points lie on a form if they are within this share of their own diagonal. Six digits do that.
const ON_FORM: f64 = 5e-6;

/// `slack` is how far the samples may be from the true surface.
pub(super) fn form(samples: &[Sample], slack: f64) -> Option<SurfaceForm> {
    let hull = Aabb::of(samples.iter().map(|sample| sample.0));
    let (middle, tolerance) = (hull.center(), ON_FORM * hull.diagonal() + slack);
    let mean =
        |of: &dyn Fn(&Sample) -> f64| samples.iter().map(of).sum::<f64>() / samples.len() as f64;
    let normal = samples.iter().map(|sample| sample.1).sum::<DVec3>() / samples.len() as f64;
    let scatter = |about: DVec3| samples.iter().map(|&(_, n)| outer(n - about)).sum::<DMat3>();
    // The point that makes the sum of some quadratic forms least, each about its own sample.
    let meeting = |weight: &dyn Fn(DVec3) -> DMat3| {
        let (sum, pull) =
            samples.iter().fold((DMat3::ZERO, DVec3::ZERO), |(sum, pull), &(p, n)| {
                (sum + weight(n), pull + weight(n) * (p - middle))
            });
        Some(middle + sum.try_inverse()? * pull).filter(|point| point.is_finite())
    };

    let plane =
        || Some(SurfaceForm::Plane { point: samples.first()?.0, normal: normal.try_normalize()? });
    // All normals pass through the centre.
    let sphere = || {
        let center = meeting(&|n| DMat3::IDENTITY - outer(n))?;
        Some(SurfaceForm::Sphere { center, radius: mean(&|s| s.0.distance(center)) })
    };
    // All normals cross the axis at right angles.
    let cylinder = || {
        let axis = least_axis(scatter(DVec3::ZERO))?;
        let center = meeting(&|n| outer(n.cross(axis)) + outer(axis))?;
        Some(SurfaceForm::Cylinder {
            center,
            axis,
            radius: mean(&|s| (s.0 - center).cross(axis).length()),
        })
    };
    // All normals have one angle to the axis, and all tangent planes pass through the apex.
    let cone = || {
        let (axis, apex) = (least_axis(scatter(normal))?, meeting(&outer)?);
        Some(SurfaceForm::Cone { apex, axis, half_angle: normal.dot(axis).abs().asin() })
    };
    let guesses: [&dyn Fn() -> Option<SurfaceForm>; 4] = [&plane, &sphere, &cylinder, &cone];
    let holds =
        |form: &SurfaceForm| samples.iter().all(|s| form.project(s.0).distance(s.0) <= tolerance);
    guesses.into_iter().filter_map(|guess| guess()).find(holds)
}

fn outer(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

/// The eigenvector of the least eigenvalue, of a symmetric matrix that is all but singular. Every
/// column of the adjugate lies along it.
fn least_axis(matrix: DMat3) -> Option<DVec3> {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
    let columns = [y.cross(z), z.cross(x), x.cross(y)];
    let axis =
        columns.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()?;
    Some(axis * axis[axis.abs().max_position()].signum())
}
