//! The ways to make a surface from curves.

use glam::{DVec3, DVec4};
use patchlight_spline::{BSpline, BSplineSurface, Error};

/// What is done with the curves. Axes are unit vectors through the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are the keys of docs/scene-format.md")]
pub enum Sweep {
    /// A profile is turned by an angle in degrees.
    Revolve { axis: DVec3, angle: f64 },
    /// A profile is carried round the axis as a section in the xy plane goes round the origin.
    Swing { axis: DVec3 },
    /// A profile is slid.
    Extrude { offset: DVec3 },
    /// Two curves are joined by straight lines.
    Ruled { align: bool },
    /// A smooth surface passes through all the curves.
    Loft,
    /// A profile is carried along a rail.
    Rail,
}

impl Sweep {
    pub(super) fn surface(self, curves: &[BSpline<DVec4>]) -> Result<BSplineSurface<DVec4>, Error> {
        match (self, curves) {
            (Self::Revolve { axis, angle }, [profile]) => {
                BSplineSurface::revolution(profile, DVec3::ZERO, axis, angle.to_radians())
            }
            (Self::Swing { axis }, [profile, section]) => swung(profile, section, axis),
            (Self::Extrude { offset }, [profile]) => BSplineSurface::extrusion(profile, offset),
            (Self::Ruled { align: false }, [a, b]) => BSplineSurface::ruled(a, b),
            (Self::Ruled { align: true }, [a, b]) => BSplineSurface::ruled(a, &b.aligned_with(a)?),
            (Self::Loft, _) => BSplineSurface::loft(curves),
            (Self::Rail, [profile, rail]) => BSplineSurface::sweep(profile, rail),
            _ => Err(Error::Unsuitable { reason: "this surface takes another number of curves" }),
        }
    }
}

fn swung(
    profile: &BSpline<DVec4>,
    section: &BSpline<DVec4>,
    axis: DVec3,
) -> Result<BSplineSurface<DVec4>, Error> {
    let carry = |around: DVec4, point: DVec4| {
        let along = point.truncate().project_onto_normalized(axis);
        let out = point.truncate() - along;
        (around.w * along + around.x * out + around.y * axis.cross(out)).extend(around.w * point.w)
    };
    let rows = section.points().iter();
    let points = rows.flat_map(|&a| profile.points().iter().map(move |&p| carry(a, p))).collect();
    BSplineSurface::new([section.knots().clone(), profile.knots().clone()], points)
}
